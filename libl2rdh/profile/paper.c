#include "profile/paper.h"

#include <l2rdh/model.h>

static l2rdh_status migrate(const l2rdh_profile *profile, l2rdh_histogram **migrated)
{
    l2rdh_histogram *missed = NULL;
    l2rdh_status status =
        l2rdh_model_miss_rdh(profile->rdh, profile->rst, profile->config->l1.ways, &missed);
    if (!status)
        status = l2rdh_model_migrate(missed, profile->hit_rdh, migrated);
    l2rdh_histogram_free(missed);
    return status;
}

l2rdh_status l2_paper_rdh(struct l2_paper *paper, uint64_t sets, l2rdh_histogram **rdh)
{
    l2rdh_status status = paper->migrated ? L2RDH_OK : migrate(paper->profile, &paper->migrated);
    if (status)
        return status;
    return l2rdh_model_adjust_sets(paper->migrated, paper->profile->config->l1.sets, sets, rdh);
}

void l2_paper_release(struct l2_paper *paper)
{
    l2rdh_histogram_free(paper->migrated);
}

double l2_solve_miss_rate(const l2rdh_histogram *rdh, uint32_t ways, uint32_t policy)
{
    double rate = 0; /* the solvers leave it alone if the histogram is empty */
    if (policy == L2RDH_POLICY_LRU)
        l2rdh_model_statstack(rdh, ways, &rate, NULL);
    else
        l2rdh_model_statcache(rdh, ways, &rate);
    return rate;
}
