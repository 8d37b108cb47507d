/* An L2's histograms, measured or predicted. */
#include <l2rdh/model.h>
#include <l2rdh/predict.h>

#include "base/error.h"
#include "profile/method.h"
#include "profile/paper.h"

typedef l2rdh_status make_fn(const l2rdh_profile *profile, uint64_t sets, l2rdh_method method,
                             l2rdh_histogram **histogram);

static l2rdh_status make_rdh(const l2rdh_profile *profile, uint64_t sets, l2rdh_method method,
                             l2rdh_histogram **rdh)
{
    if (method == L2RDH_METHOD_PAPER) {
        struct l2_paper paper = {.profile = profile};
        l2rdh_status status = l2_paper_rdh(&paper, sets, rdh);
        l2_paper_release(&paper);
        return status;
    }
    const l2rdh_config *config = profile->config;
    size_t level = l2_config_level(config, sets) - !l2_config_tracked_ways(config, sets);
    return l2rdh_model_adjust_sets(profile->levels[level].views[L2_VIEW_RDH],
                                   config->tracked[level].sets, sets, rdh);
}

static l2rdh_status make_sdh(const l2rdh_profile *profile, uint64_t sets, l2rdh_method method,
                             l2rdh_histogram **sdh)
{
    if (method == L2RDH_METHOD_EXACT) {
        const struct l2_level *level = &profile->levels[l2_config_level(profile->config, sets)];
        return l2_histogram_copy(level->views[L2_VIEW_SDH], sdh);
    }
    l2rdh_histogram *rdh = NULL;
    double miss_rate;
    l2rdh_status status = make_rdh(profile, sets, method, &rdh);
    if (!status)
        status = l2rdh_model_statstack(rdh, 1, &miss_rate, sdh);
    if (status == L2RDH_ERROR_EMPTY) /* nothing missed the L1 */
        status = l2rdh_histogram_new(profile->config->cutoff, sdh);
    l2rdh_histogram_free(rdh);
    return status;
}

static l2rdh_status predict(make_fn *make, const l2rdh_profile *profile, uint64_t sets,
                            l2rdh_method method, l2rdh_histogram **histogram, l2rdh_method *chosen,
                            l2rdh_error *error)
{
    if (!profile || !histogram)
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    l2rdh_status status = l2_histogram_method(profile, sets, &method, error);
    if (!status)
        status = l2_require_references(profile, method, error);
    if (!status)
        status = l2_report(error, make(profile, sets, method, histogram));
    if (!status && chosen)
        *chosen = method;
    return status;
}

l2rdh_status l2rdh_predict_rdh(const l2rdh_profile *profile, uint64_t sets, l2rdh_method method,
                               l2rdh_histogram **rdh, l2rdh_method *chosen, l2rdh_error *error)
{
    return predict(make_rdh, profile, sets, method, rdh, chosen, error);
}

l2rdh_status l2rdh_predict_sdh(const l2rdh_profile *profile, uint64_t sets, l2rdh_method method,
                               l2rdh_histogram **sdh, l2rdh_method *chosen, l2rdh_error *error)
{
    return predict(make_sdh, profile, sets, method, sdh, chosen, error);
}
