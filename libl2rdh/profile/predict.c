/* Rows of predictions. */
#include <l2rdh/predict.h>

#include "base/error.h"
#include "profile/method.h"
#include "profile/paper.h"
#include "profile/refined.h"

#include <math.h>

static void fill_from_sweep(const l2rdh_profile *profile, struct l2_row *row, double references)
{
    double misses;
    if (row->method == L2RDH_METHOD_EXACT) {
        l2rdh_histogram *const *views =
            profile->levels[l2_config_level(profile->config, row->l2.sets)].views;
        misses = l2_histogram_tail(views[L2_VIEW_SDH], row->l2.ways);
        if (profile->config->write_backs)
            l2_row_set(row, L2RDH_METRIC_WRITE_BACK_MISSES,
                       l2_histogram_tail(views[L2_VIEW_WRITE_BACK_SDH], row->l2.ways));
    } else {
        misses = l2_refined_misses(profile, &row->l2);
    }
    /* Fractional counts may round past their total. */
    l2_row_set_l2_misses(row, fmin(misses, l2_profile_l2_accesses(profile)), references);
}

/* Fills the paper's row `first`, and each later one that can use the same RDH. */
static l2rdh_status fill_from_paper(struct l2_paper *paper, l2rdh_results *results, size_t first)
{
    const double *counts = paper->profile->counts;
    uint64_t sets = results->rows[first].l2.sets;
    l2rdh_histogram *rdh = NULL;
    l2rdh_status status = l2_paper_rdh(paper, sets, &rdh);
    for (size_t i = first; !status && i < results->count; i++) {
        struct l2_row *row = &results->rows[i];
        if (row->method != L2RDH_METHOD_PAPER || row->l2.sets != sets)
            continue;
        double rate = l2_solve_miss_rate(rdh, row->l2.ways, row->l2.policy);
        l2_row_set(row, L2RDH_METRIC_L2_ACCESSES, counts[L2_DATA_MISSES]);
        l2_row_set(row, L2RDH_METRIC_COLD_MISSES, counts[L2_DATA_COLD]);
        l2_row_set_l2_misses(row, rate * counts[L2_DATA_MISSES],
                             row->values[L2RDH_METRIC_ACCESSES]);
    }
    l2rdh_histogram_free(rdh);
    return status;
}

static l2rdh_status fill_rows(const l2rdh_profile *profile, l2rdh_results *results)
{
    struct l2_paper paper = {.profile = profile};
    double references = l2_profile_references(profile), misses;
    l2rdh_status status = L2RDH_OK;
    for (size_t i = 0; !status && i < results->count; i++) {
        struct l2_row *row = &results->rows[i];
        if (row->method != L2RDH_METHOD_PAPER)
            fill_from_sweep(profile, row, references);
        else if (l2_row_get(row, L2RDH_METRIC_L2_MISSES, &misses) != L2RDH_OK)
            status = fill_from_paper(&paper, results, i);
    }
    l2_paper_release(&paper);
    return status;
}

static l2rdh_status start_rows(const l2rdh_profile *profile, const l2rdh_cache *l2s,
                               l2rdh_method method, l2rdh_results *results, l2rdh_error *error)
{
    struct l2_row common = l2_profile_row(profile);
    l2rdh_status status = L2RDH_OK;
    for (size_t i = 0; !status && i < results->count; i++) {
        struct l2_row *row = &results->rows[i];
        *row = common;
        row->l2 = l2s[i];
        status = l2rdh_predict_method(profile, &l2s[i], method, &row->method, error);
    }
    /* The rows are either all the paper's or none. */
    return status ? status : l2_require_references(profile, results->rows[0].method, error);
}

l2rdh_status l2rdh_predict(const l2rdh_profile *profile, const l2rdh_cache *l2s, size_t count,
                           l2rdh_method method, l2rdh_results **results, l2rdh_error *error)
{
    if (!profile || !l2s || !count || !results)
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    l2rdh_results *made = l2_results_new(count);
    if (!made)
        return l2_report(error, L2RDH_ERROR_NO_MEMORY);
    l2rdh_status status = start_rows(profile, l2s, method, made, error);
    if (!status)
        status = l2_report(error, fill_rows(profile, made));
    if (status)
        l2rdh_results_free(made);
    else
        *results = made;
    return status;
}
