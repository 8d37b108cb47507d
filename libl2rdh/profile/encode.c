#include "base/bytes.h"
#include "base/checksum.h"
#include "profile/format.h"
#include "profile/profile.h"

#include <string.h>

struct writer {
    uint8_t *data; /* NULL while measuring */
    size_t size;
};

static void put_number(struct writer *writer, uint64_t number)
{
    uint8_t scratch[L2_LONGEST_VARINT];
    writer->size += l2_store_varint(writer->data ? writer->data + writer->size : scratch, number);
}

static void put_double(struct writer *writer, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_number(writer, L2_TOKEN_DOUBLE);
    if (writer->data)
        l2_store(writer->data + writer->size, bits, sizeof bits);
    writer->size += sizeof bits;
}

static void put_series(struct writer *writer, const double *values, size_t count)
{
    for (size_t i = 0; i < count;) {
        size_t zeros = 0;
        while (zeros < L2_LONGEST_RUN && i + zeros < count && values[i + zeros] == 0)
            zeros++;
        int64_t whole = (int64_t)values[i];
        if (zeros)
            put_number(writer, 2 * zeros - 1);
        else if ((double)whole == values[i])
            put_number(writer, 2 * (uint64_t)whole);
        else
            put_double(writer, values[i]);
        i += zeros ? zeros : 1;
    }
}

static void put_cache(struct writer *writer, const l2rdh_cache *cache)
{
    put_number(writer, cache->sets);
    put_number(writer, cache->ways);
}

static void put_config(struct writer *writer, const l2rdh_config *config)
{
    put_number(writer, config->line_size);
    put_cache(writer, &config->l1);
    put_cache(writer, &config->l1i);
    put_number(writer, config->write_backs);
    put_number(writer, config->cutoff);
    put_number(writer, config->tracked_count);
    for (size_t level = 0; level < config->tracked_count; level++)
        put_cache(writer, &config->tracked[level]);
}

static void put_table(struct writer *writer, const l2rdh_table *table)
{
    for (uint32_t row = 0; row <= table->cutoff; row++) {
        const struct l2_span *span = &table->rows[row];
        put_number(writer, span->count);
        if (span->count)
            put_number(writer, span->first);
        put_series(writer, span->cells, span->count);
    }
}

/* Writes what lies between the header and the checksum, and returns where it ends. */
static size_t put_body(const l2rdh_profile *profile, void *data)
{
    struct writer writer = {data, L2_HEADER_SIZE};
    put_config(&writer, profile->config);
    put_series(&writer, profile->counts, L2_COUNTS);
    put_table(&writer, profile->rst);
    put_table(&writer, profile->hit_rdh);
    for (size_t level = 0; level < profile->config->tracked_count; level++)
        for (int view = 0; view < L2_VIEWS; view++) {
            const l2rdh_histogram *histogram = profile->levels[level].views[view];
            put_series(&writer, &histogram->cold, 1);
            put_series(&writer, histogram->bins, (size_t)histogram->cutoff + 1);
        }
    return writer.size;
}

l2rdh_status l2rdh_profile_encode(const l2rdh_profile *profile, void *data, size_t capacity,
                                  size_t *size)
{
    if (!profile || !size)
        return L2RDH_ERROR_ARGUMENT;
    size_t end = put_body(profile, NULL), length = end + L2_CHECKSUM_SIZE;
    if (data && capacity < length)
        return L2RDH_ERROR_ARGUMENT;
    if (data) {
        uint8_t *bytes = data;
        l2_store(bytes, l2_load64((const uint8_t *)L2_PROFILE_MAGIC), L2_MAGIC_SIZE);
        l2_store(bytes + L2_VERSION_OFFSET, L2_FORMAT_VERSION, 4);
        l2_store(bytes + L2_LENGTH_OFFSET, length, 8);
        put_body(profile, bytes);
        l2_store(bytes + end, l2_crc32(0, bytes, end), L2_CHECKSUM_SIZE);
    }
    *size = length;
    return L2RDH_OK;
}
