/* Reading a profile from bytes that nobody vouches for. */
#include "base/bytes.h"
#include "base/checksum.h"
#include "base/error.h"
#include "profile/consistency.h"
#include "profile/format.h"

#include <inttypes.h>
#include <string.h>

/* The first failure sticks; after it every number reads as 0 and the position stays. */
struct reader {
    const uint8_t *next, *end;
    l2rdh_status status;
};

static bool require(struct reader *reader, bool condition)
{
    if (!condition && !reader->status)
        reader->status = L2RDH_ERROR_CORRUPT;
    return !reader->status;
}

static void note(struct reader *reader, l2rdh_status status)
{
    if (status == L2RDH_ERROR_NO_MEMORY && !reader->status)
        reader->status = status;
    require(reader, !status);
}

static inline uint64_t get_number(struct reader *reader, uint64_t most)
{
    uint64_t number = 0;
    bool valid = !reader->status && l2_load_varint(&reader->next, reader->end, &number);
    return require(reader, valid && number <= most) ? number : 0;
}

static double get_double(struct reader *reader)
{
    double value = 0;
    if (require(reader, reader->end - reader->next >= 8)) {
        uint64_t bits = l2_load64(reader->next);
        memcpy(&value, &bits, sizeof value);
        reader->next += sizeof bits;
    }
    return require(reader, value > 0 && value < L2_COUNT_LIMIT) ? value : 0;
}

/* Fills values that are all 0 so far. */
static void get_series(struct reader *reader, double *values, size_t count)
{
    size_t i = 0;
    while (i < count && !reader->status) {
        uint64_t token = get_number(reader, 2 * (uint64_t)L2_COUNT_LIMIT - 2);
        /* Runs and small counts alternate at random, so no branch tells them apart. */
        uint64_t is_run = token & 1, half = token >> 1, run = half & -is_run;
        values[i] = token == L2_TOKEN_DOUBLE ? get_double(reader) : (double)(int64_t)(half - run);
        require(reader, run < L2_LONGEST_RUN);
        i += (size_t)run + 1;
    }
    require(reader, i == count);
}

static l2rdh_cache get_cache(struct reader *reader)
{
    l2rdh_cache cache = {.sets = get_number(reader, UINT64_MAX)};
    cache.ways = (uint32_t)get_number(reader, UINT32_MAX);
    return cache;
}

static void get_config(struct reader *reader, l2rdh_config *config)
{
    note(reader, l2rdh_config_set_line_size(config, (uint32_t)get_number(reader, UINT32_MAX)));
    l2rdh_cache l1 = get_cache(reader), l1i = get_cache(reader);
    note(reader, l2rdh_config_set_l1(config, &l1));
    note(reader, l2rdh_config_set_l1i(config, l1i.sets || l1i.ways ? &l1i : NULL));
    config->write_backs = (l2rdh_write_backs)get_number(reader, L2RDH_WRITE_BACKS_AFTER_FILL);
    note(reader, l2rdh_config_set_cutoff(config, (uint32_t)get_number(reader, UINT32_MAX)));

    uint64_t bins = 0, previous_sets = 0;
    for (uint64_t left = get_number(reader, UINT64_MAX); left && !reader->status; left--) {
        l2rdh_cache tracked = get_cache(reader);
        bins += config->cutoff + (uint64_t)tracked.ways * (L2_VIEWS - 1);
        bool bins_fit = bins / L2_LONGEST_RUN <= (uint64_t)(reader->end - reader->next);
        if (require(reader, tracked.sets > previous_sets && bins_fit))
            note(reader, l2rdh_config_track(config, tracked.sets, tracked.ways));
        previous_sets = tracked.sets;
    }
}

static void get_table(struct reader *reader, l2rdh_table *table)
{
    for (uint32_t row = 0; row <= table->cutoff; row++) {
        uint32_t count = (uint32_t)get_number(reader, row + 1);
        if (!count)
            continue;
        uint32_t first = (uint32_t)get_number(reader, row + 1 - count);
        note(reader, l2_span_cover(&table->rows[row], first, count));
        get_series(reader, table->rows[row].cells, count);
    }
}

static l2rdh_profile *get_body(struct reader *reader)
{
    l2rdh_config defaults = l2_config_defaults(), *config = NULL;
    note(reader, l2_config_copy(&defaults, &config));
    if (config)
        get_config(reader, config);
    l2rdh_profile *profile = reader->status ? NULL : l2_profile_new(config);
    l2rdh_config_free(config);
    if (!profile) {
        note(reader, L2RDH_ERROR_NO_MEMORY);
        return NULL;
    }

    get_series(reader, profile->counts, L2_COUNTS);
    get_table(reader, profile->rst);
    get_table(reader, profile->hit_rdh);
    for (size_t level = 0; level < profile->config->tracked_count; level++)
        for (int view = 0; view < L2_VIEWS; view++) {
            l2rdh_histogram *histogram = profile->levels[level].views[view];
            get_series(reader, &histogram->cold, 1);
            get_series(reader, histogram->bins, (size_t)histogram->cutoff + 1);
        }
    if (require(reader, reader->next == reader->end))
        l2_profile_finish(profile);
    return profile;
}

l2rdh_status l2_format_read_header(const uint8_t *data, size_t size, uint64_t *length,
                                   l2rdh_error *error)
{
    if (!size)
        return l2_fail(error, L2RDH_ERROR_TRUNCATED, "truncated profile: it is empty");
    if (memcmp(data, L2_PROFILE_MAGIC, size < L2_MAGIC_SIZE ? size : L2_MAGIC_SIZE) != 0)
        return l2_fail(error, L2RDH_ERROR_FORMAT, "not an l2rdh profile");
    if (size < L2_HEADER_SIZE)
        return l2_fail(error, L2RDH_ERROR_TRUNCATED,
                       "truncated profile: it ends inside its header, at byte %zu", size);
    uint32_t version = l2_load32(data + L2_VERSION_OFFSET);
    if (version > L2_FORMAT_VERSION)
        return l2_fail(error, L2RDH_ERROR_VERSION,
                       "the profile has format version %" PRIu32
                       " and this release reads up to %d; it needs a newer l2rdh",
                       version, L2_FORMAT_VERSION);
    *length = l2_load64(data + L2_LENGTH_OFFSET);
    if (!version || *length < L2_HEADER_SIZE + L2_CHECKSUM_SIZE)
        return l2_fail(error, L2RDH_ERROR_CORRUPT, "corrupt profile: its header is invalid");
    return L2RDH_OK;
}

static l2rdh_status check_frame(const uint8_t *data, size_t size, l2rdh_error *error)
{
    uint64_t length;
    l2rdh_status status = l2_format_read_header(data, size, &length, error);
    if (status)
        return status;
    if (size < length)
        return l2_fail(error, L2RDH_ERROR_TRUNCATED,
                       "truncated profile: it has %zu of its %" PRIu64 " bytes", size, length);
    if (size > length)
        return l2_fail(error, L2RDH_ERROR_CORRUPT,
                       "corrupt profile: more data follows its end at byte %" PRIu64, length);
    size_t end = size - L2_CHECKSUM_SIZE;
    if (l2_crc32(0, data, end) != l2_load32(data + end))
        return l2_fail(error, L2RDH_ERROR_CORRUPT, "corrupt profile: its checksum is wrong");
    return L2RDH_OK;
}

l2rdh_status l2rdh_profile_decode(const void *data, size_t size, l2rdh_profile **profile,
                                  l2rdh_error *error)
{
    if (!data || !profile)
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    const uint8_t *bytes = data;
    l2rdh_status status = check_frame(bytes, size, error);
    if (status)
        return status;

    struct reader reader = {bytes + L2_HEADER_SIZE, bytes + size - L2_CHECKSUM_SIZE, L2RDH_OK};
    l2rdh_profile *made = get_body(&reader);
    if (reader.status == L2RDH_ERROR_CORRUPT)
        status = l2_fail(error, reader.status, "corrupt profile: an invalid value before byte %td",
                         reader.next - bytes);
    else if (reader.status)
        status = l2_report(error, reader.status);
    else if (!l2_profile_is_consistent(made))
        status = l2_fail(error, L2RDH_ERROR_CORRUPT, "corrupt profile: its counts do not add up");
    if (status)
        l2rdh_profile_free(made);
    else
        *profile = made;
    return status;
}
