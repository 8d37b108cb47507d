/* What an LRU L1 does to reuse distances: it drops its hits (Eq. 5), which shortens the epochs of
 * the references that remain (Eq. 6). */
#include <l2rdh/model.h>

#include "base/histogram.h"
#include "base/table.h"

/* Adds to `result` what becomes of `mass` references at `distance`, whose row sums to `total`. */
typedef void spread_fn(l2rdh_histogram *result, uint32_t distance, double mass,
                       const struct l2_span *row, double total, uint32_t ways);

static l2rdh_status spread_bins(const l2rdh_histogram *histogram, const l2rdh_table *table,
                                spread_fn *spread, uint32_t ways, l2rdh_histogram **result)
{
    if (!histogram || !table || !result)
        return L2RDH_ERROR_ARGUMENT;
    if (histogram->cutoff != table->cutoff)
        return L2RDH_ERROR_MISMATCH;
    l2rdh_histogram *made = l2_histogram_new(histogram->cutoff);
    if (!made)
        return L2RDH_ERROR_NO_MEMORY;
    made->cold = histogram->cold;
    for (uint32_t distance = 0; distance <= histogram->cutoff; distance++) {
        if (histogram->bins[distance] == 0)
            continue;
        const struct l2_span *row = &table->rows[distance];
        double total = l2_sum(row->cells, row->count);
        if (total == 0) {
            l2rdh_histogram_free(made);
            return L2RDH_ERROR_MISMATCH;
        }
        spread(made, distance, histogram->bins[distance], row, total, ways);
    }
    *result = made;
    return L2RDH_OK;
}

static void keep_misses(l2rdh_histogram *result, uint32_t distance, double mass,
                        const struct l2_span *row, double total, uint32_t ways)
{
    uint32_t hits = ways > row->first ? ways - row->first : 0;
    double missed = hits < row->count ? l2_sum(row->cells + hits, row->count - hits) : 0;
    /* A measured row sums to its bin, and then whole counts stay whole. */
    result->bins[distance] = mass == total ? missed : mass * (missed / total);
}

static void subtract_hits(l2rdh_histogram *result, uint32_t distance, double mass,
                          const struct l2_span *row, double total, uint32_t ways)
{
    (void)ways;
    for (uint32_t i = 0; i < row->count; i++)
        result->bins[distance - row->first - i] += mass * (row->cells[i] / total);
}

l2rdh_status l2rdh_model_miss_rdh(const l2rdh_histogram *rdh, const l2rdh_table *rst,
                                  uint32_t l1_ways, l2rdh_histogram **miss_rdh)
{
    /* With more ways than the cutoff, the last column would mix hits and misses. */
    if (!l1_ways || l1_ways > l2rdh_table_cutoff(rst))
        return L2RDH_ERROR_ARGUMENT;
    return spread_bins(rdh, rst, keep_misses, l1_ways, miss_rdh);
}

l2rdh_status l2rdh_model_migrate(const l2rdh_histogram *miss_rdh, const l2rdh_table *hit_rdh,
                                 l2rdh_histogram **l2_rdh)
{
    return spread_bins(miss_rdh, hit_rdh, subtract_hits, 0, l2_rdh);
}
