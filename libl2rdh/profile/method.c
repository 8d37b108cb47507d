/* Which method can answer a question from a profile, and the reason where none can. */
#include "profile/method.h"

#include "base/error.h"
#include "base/geometry.h"

#include <l2rdh/predict.h>

#include <inttypes.h>

static l2rdh_status check_paper(const l2rdh_config *config, uint64_t sets, const char *subject,
                                l2rdh_error *error)
{
    if (config->cutoff < config->l1.ways)
        return l2_fail(error, L2RDH_ERROR_UNAVAILABLE,
                       "the paper's method needs a cutoff of at least the L1's %" PRIu32
                       " ways, not %" PRIu32,
                       config->l1.ways, config->cutoff);
    if (sets < config->l1.sets)
        return l2_fail(error, L2RDH_ERROR_SET_RATIO,
                       "%s: the paper's method needs at least the L1's %" PRIu64
                       " sets, not %" PRIu64,
                       subject, config->l1.sets, sets);
    return L2RDH_OK;
}

static l2rdh_method resolve(l2rdh_method method, bool exact, bool refined)
{
    if (method != L2RDH_METHOD_AUTO)
        return method;
    return exact ? L2RDH_METHOD_EXACT : refined ? L2RDH_METHOD_REFINED : L2RDH_METHOD_PAPER;
}

l2rdh_status l2rdh_predict_method(const l2rdh_profile *profile, const l2rdh_cache *l2,
                                  l2rdh_method method, l2rdh_method *chosen, l2rdh_error *error)
{
    if (!profile || !chosen || (unsigned)method > L2RDH_METHOD_EXACT)
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    const l2rdh_config *config = profile->config;
    l2rdh_status status = l2_cache_check(l2, config->line_size, error);
    if (status)
        return status;

    struct l2_text name = l2_cache_text(l2, config->line_size);
    bool lru = l2->policy == L2RDH_POLICY_LRU;
    if (!lru && l2->policy != L2RDH_POLICY_RANDOM)
        return l2_fail(error, L2RDH_ERROR_NO_MODEL, "%s: this policy has no model; simulate it",
                       name.text);
    bool tracked = l2->ways <= l2_config_tracked_ways(config, l2->sets);
    method = resolve(method, lru && tracked, config->tracked_count > 0);

    if (method == L2RDH_METHOD_EXACT && !lru)
        return l2_fail(error, L2RDH_ERROR_UNAVAILABLE,
                       "%s: only LRU has an exact answer; use the refined method, or simulate it",
                       name.text);
    if (method == L2RDH_METHOD_EXACT && !tracked)
        return l2_fail(error, L2RDH_ERROR_UNAVAILABLE,
                       "%s: the profile did not track %" PRIu64 " sets of %" PRIu32
                       " ways; name this L2 when profiling, or take an estimate",
                       name.text, l2->sets, l2->ways);
    if (method == L2RDH_METHOD_REFINED && !config->tracked_count)
        return l2_fail(error, L2RDH_ERROR_UNAVAILABLE,
                       "%s: the refined method needs a profile made with the sweep", name.text);
    if (method == L2RDH_METHOD_PAPER)
        status = check_paper(config, l2->sets, name.text, error);
    if (!status)
        *chosen = method;
    return status;
}

l2rdh_status l2_histogram_method(const l2rdh_profile *profile, uint64_t sets, l2rdh_method *method,
                                 l2rdh_error *error)
{
    if ((unsigned)*method > L2RDH_METHOD_EXACT)
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    if (!sets)
        return l2_fail(error, L2RDH_ERROR_GEOMETRY, "a cache needs at least one set");

    const l2rdh_config *config = profile->config;
    bool exact = l2_config_tracked_ways(config, sets) > 0;
    bool refined = exact || l2_config_level(config, sets) > 0;
    *method = resolve(*method, exact, refined);
    if (*method == L2RDH_METHOD_PAPER)
        return check_paper(config, sets, "the L2's histogram", error);
    if (*method == L2RDH_METHOD_EXACT ? exact : refined)
        return L2RDH_OK;
    return l2_fail(error, L2RDH_ERROR_UNAVAILABLE,
                   "the profile did not track %" PRIu64 " sets%s; name this L2 when profiling",
                   sets, refined ? "" : " or fewer");
}

l2rdh_status l2_require_references(const l2rdh_profile *profile, l2rdh_method method,
                                   l2rdh_error *error)
{
    double references = method == L2RDH_METHOD_PAPER ? l2rdh_histogram_total(profile->rdh)
                                                     : l2_profile_references(profile);
    if (references > 0)
        return L2RDH_OK;
    return l2_fail(error, L2RDH_ERROR_EMPTY, "the profile is empty: it holds no data references");
}
