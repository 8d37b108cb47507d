/* Fuzzes the profile loader. Whatever loads must also save, load again and predict. */
#include "fuzz.h"

#include <l2rdh.h>

#include "base/bytes.h"
#include "base/checksum.h"
#include "base/magic.h"

#include <math.h>
#include <string.h>

enum {
    LENGTH_OFFSET = L2_MAGIC_SIZE + 4,
    CHECKSUM_SIZE = 4,
    FRAME_SIZE = LENGTH_OFFSET + 8 + CHECKSUM_SIZE
};

static void save_and_load(const l2rdh_profile *profile)
{
    size_t size = 0;
    (void)l2rdh_profile_encode(profile, NULL, 0, &size);
    REQUIRE(size);
    uint8_t *bytes = malloc(size);
    l2rdh_profile *copy;
    REQUIRE(bytes && !l2rdh_profile_encode(profile, bytes, size, &size));
    REQUIRE(!l2rdh_profile_decode(bytes, size, &copy, NULL));
    l2rdh_profile_free(copy);
    free(bytes);
}

static void predict(const l2rdh_profile *profile, l2rdh_method method, uint64_t sets,
                    l2rdh_policy policy)
{
    l2rdh_cache l2 = {.sets = sets, .ways = 4, .policy = policy};
    l2rdh_results *results;
    if (l2rdh_predict(profile, &l2, 1, method, &results, NULL))
        return;
    double rate;
    if (!l2rdh_results_get(results, 0, L2RDH_METRIC_L2_MISS_RATE, &rate))
        REQUIRE(!isnan(rate));
    l2rdh_results_free(results);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    l2rdh_profile *profile = NULL;
    (void)l2rdh_profile_decode(data, size, &profile, NULL);
    l2rdh_profile_free(profile);
    if (size < FRAME_SIZE)
        return 0;

    /* With the right length and checksum, the fuzzer reaches the body. */
    uint8_t *bytes = malloc(size);
    REQUIRE(bytes);
    memcpy(bytes, data, size);
    l2_store(bytes + LENGTH_OFFSET, size, 8);
    l2_store(bytes + size - CHECKSUM_SIZE, l2_crc32(0, bytes, size - CHECKSUM_SIZE), CHECKSUM_SIZE);
    if (!l2rdh_profile_decode(bytes, size, &profile, NULL)) {
        save_and_load(profile);
        predict(profile, L2RDH_METHOD_AUTO, 128, L2RDH_POLICY_LRU);
        predict(profile, L2RDH_METHOD_AUTO, 384, L2RDH_POLICY_RANDOM);
        predict(profile, L2RDH_METHOD_PAPER, 256, L2RDH_POLICY_LRU);
        l2rdh_profile_free(profile);
    }
    free(bytes);
    return 0;
}
