#include "profile/consistency.h"

#include <float.h>

/* Weighted merges round, so sums of the same references may differ in their last digits. */
static bool at_most(double part, double whole)
{
    return part <= whole * (1 + 1e-6) + DBL_MIN;
}

static bool same(double left, double right)
{
    return at_most(left, right) && at_most(right, left);
}

static bool counts_agree(const l2rdh_profile *profile)
{
    const l2rdh_config *config = profile->config;
    const double *counts = profile->counts;
    if (config->l1.ways <= config->cutoff &&
        !same(counts[L2_DATA_MISSES], l2_histogram_tail(profile->sdh, config->l1.ways)))
        return false;
    return l2_profile_references(profile) < L2_COUNT_LIMIT &&
           at_most(counts[L2_DATA_COLD], counts[L2_DATA_MISSES]) &&
           at_most(counts[L2_DATA_MISSES], l2rdh_histogram_total(profile->rdh)) &&
           at_most(counts[L2_FETCH_MISSES], counts[L2_FETCHES]) &&
           at_most(counts[L2_COLD], l2_profile_l2_accesses(profile)) &&
           (config->l1i.sets || counts[L2_FETCHES] == 0) &&
           at_most(counts[L2_WRITE_BACKS], config->write_backs ? counts[L2_DATA_MISSES] : 0);
}

static bool tables_agree(const l2rdh_profile *profile)
{
    for (uint32_t distance = 0; distance <= profile->config->cutoff; distance++) {
        const struct l2_span *row = &profile->hit_rdh->rows[distance];
        double hit_total = l2_sum(row->cells, row->count), rst_total = profile->rdh->bins[distance];
        if (!same(hit_total, rst_total) || (hit_total == 0) != (rst_total == 0))
            return false;
    }
    return true;
}

static bool level_agrees(const l2rdh_profile *profile, const struct l2_level *level)
{
    for (int view = 0; view < L2_VIEWS; view++) {
        bool demand = view != L2_VIEW_WRITE_BACK_SDH;
        double total = demand ? l2_profile_l2_accesses(profile) : profile->counts[L2_WRITE_BACKS];
        if (!same(l2rdh_histogram_total(level->views[view]), total) ||
            !same(level->views[view]->cold, demand ? profile->counts[L2_COLD] : 0))
            return false;
    }
    return true;
}

bool l2_profile_is_consistent(const l2rdh_profile *profile)
{
    for (size_t level = 0; level < profile->config->tracked_count; level++)
        if (!level_agrees(profile, &profile->levels[level]))
            return false;
    return counts_agree(profile) && tables_agree(profile);
}
