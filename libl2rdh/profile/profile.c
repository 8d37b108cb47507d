#include "profile/profile.h"

#include <stdlib.h>

static bool allocate_parts(l2rdh_profile *profile)
{
    const l2rdh_config *config = profile->config;
    profile->rst = l2_table_new(config->cutoff);
    profile->hit_rdh = l2_table_new(config->cutoff);
    profile->rdh = l2_histogram_new(config->cutoff);
    profile->sdh = l2_histogram_new(config->cutoff);
    for (size_t level = 0; level < config->tracked_count; level++)
        for (int view = 0; view < L2_VIEWS; view++) {
            uint32_t cutoff = view == L2_VIEW_RDH ? config->cutoff : config->tracked[level].ways;
            profile->levels[level].views[view] = l2_histogram_new(cutoff);
            if (!profile->levels[level].views[view])
                return false;
        }
    return profile->rst && profile->hit_rdh && profile->rdh && profile->sdh;
}

l2rdh_profile *l2_profile_new(const l2rdh_config *config)
{
    l2rdh_config shaping = {.line_size = config->line_size,
                            .l1 = config->l1,
                            .l1i = config->l1i,
                            .write_backs = config->write_backs,
                            .cutoff = config->cutoff,
                            .tracked = config->tracked,
                            .tracked_count = config->tracked_count};
    l2rdh_profile *profile =
        calloc(1, sizeof *profile + config->tracked_count * sizeof(struct l2_level));
    if (profile && !l2_config_copy(&shaping, &profile->config) && allocate_parts(profile))
        return profile;
    l2rdh_profile_free(profile);
    return NULL;
}

void l2_profile_finish(l2rdh_profile *profile)
{
    profile->rdh->cold = profile->sdh->cold = profile->counts[L2_DATA_COLD];
    for (uint32_t distance = 0; distance <= profile->rst->cutoff; distance++) {
        const struct l2_span *row = &profile->rst->rows[distance];
        profile->rdh->bins[distance] = l2_sum(row->cells, row->count);
        for (uint32_t i = 0; i < row->count; i++)
            profile->sdh->bins[row->first + i] += row->cells[i];
    }
}

double l2_profile_references(const l2rdh_profile *profile)
{
    return l2rdh_histogram_total(profile->rdh) + profile->counts[L2_FETCHES];
}

double l2_profile_l2_accesses(const l2rdh_profile *profile)
{
    return profile->counts[L2_DATA_MISSES] + profile->counts[L2_FETCH_MISSES];
}

struct l2_row l2_profile_row(const l2rdh_profile *profile)
{
    const double *counts = profile->counts;
    struct l2_row row = {0};
    l2_row_set(&row, L2RDH_METRIC_ACCESSES, l2rdh_histogram_total(profile->rdh));
    l2_row_set(&row, L2RDH_METRIC_L1_MISSES, counts[L2_DATA_MISSES]);
    l2_row_set(&row, L2RDH_METRIC_L2_ACCESSES, l2_profile_l2_accesses(profile));
    l2_row_set(&row, L2RDH_METRIC_COLD_MISSES, counts[L2_COLD]);
    if (counts[L2_INSTRUCTIONS] > 0)
        l2_row_set(&row, L2RDH_METRIC_INSTRUCTIONS, counts[L2_INSTRUCTIONS]);
    if (profile->config->l1i.sets) {
        l2_row_set(&row, L2RDH_METRIC_FETCHES, counts[L2_FETCHES]);
        l2_row_set(&row, L2RDH_METRIC_FETCH_MISSES, counts[L2_FETCH_MISSES]);
    }
    if (profile->config->write_backs)
        l2_row_set(&row, L2RDH_METRIC_WRITE_BACKS, counts[L2_WRITE_BACKS]);
    return row;
}

void l2rdh_profile_free(l2rdh_profile *profile)
{
    if (!profile)
        return;
    for (size_t level = 0; profile->config && level < profile->config->tracked_count; level++)
        for (int view = 0; view < L2_VIEWS; view++)
            l2rdh_histogram_free(profile->levels[level].views[view]);
    l2rdh_histogram_free(profile->rdh);
    l2rdh_histogram_free(profile->sdh);
    l2rdh_table_free(profile->rst);
    l2rdh_table_free(profile->hit_rdh);
    l2rdh_config_free(profile->config);
    free(profile);
}

l2rdh_status l2rdh_profile_get(const l2rdh_profile *profile, l2rdh_metric metric, double *value)
{
    if (!profile)
        return L2RDH_ERROR_ARGUMENT;
    struct l2_row row = l2_profile_row(profile);
    return l2_row_get(&row, metric, value);
}

const l2rdh_config *l2rdh_profile_config(const l2rdh_profile *profile)
{
    return profile ? profile->config : NULL;
}

const l2rdh_histogram *l2rdh_profile_l1_rdh(const l2rdh_profile *profile)
{
    return profile ? profile->rdh : NULL;
}

const l2rdh_histogram *l2rdh_profile_l1_sdh(const l2rdh_profile *profile)
{
    return profile ? profile->sdh : NULL;
}

const l2rdh_table *l2rdh_profile_rst(const l2rdh_profile *profile)
{
    return profile ? profile->rst : NULL;
}

const l2rdh_table *l2rdh_profile_hit_rdh(const l2rdh_profile *profile)
{
    return profile ? profile->hit_rdh : NULL;
}
