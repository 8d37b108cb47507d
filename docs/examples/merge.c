/* Saves the profiles of two phases of a program, loads them, and merges them with weights. */
#include "must.h"

/* Profiles ten passes over an array, with one access to each line. */
static void save_phase(uint64_t bytes, const char *path)
{
    l2rdh_profiler *profiler;
    must(l2rdh_profiler_new(NULL, &profiler));
    for (uint64_t offset = 0; offset < 10 * bytes; offset += 64)
        must(l2rdh_profiler_feed_address(profiler, offset % bytes));

    l2rdh_profile *profile;
    l2rdh_error error;
    must(l2rdh_profiler_snapshot(profiler, &profile));
    must_explain(l2rdh_profile_save(profile, path, &error), &error);
    l2rdh_profile_free(profile);
    l2rdh_profiler_free(profiler);
}

int main(void)
{
    save_phase(64 * 1024, "small.l2p");
    save_phase(256 * 1024, "large.l2p");

    l2rdh_profile *small, *large, *whole;
    l2rdh_error error;
    must_explain(l2rdh_profile_load("small.l2p", &small, &error), &error);
    must_explain(l2rdh_profile_load("large.l2p", &large, &error), &error);

    const l2rdh_profile *phases[] = {small, large};
    const double weights[] = {3, 1}; /* The small phase runs three times. */
    must_explain(l2rdh_profile_merge(phases, weights, 2, &whole, &error), &error);

    /* In 128 KiB, 1024 of the small phase's 10240 accesses miss, and all 40960 of the large. */
    const l2rdh_cache l2 = {.sets = 256, .ways = 8, .policy = L2RDH_POLICY_LRU};
    l2rdh_results *results;
    double accesses, misses;
    must_explain(l2rdh_predict(whole, &l2, 1, L2RDH_METHOD_AUTO, &results, &error), &error);
    must(l2rdh_results_get(results, 0, L2RDH_METRIC_L2_ACCESSES, &accesses));
    must(l2rdh_results_get(results, 0, L2RDH_METRIC_L2_MISSES, &misses));
    printf("%.0f of %.0f L2 accesses miss\n", misses, accesses);

    l2rdh_results_free(results);
    l2rdh_profile_free(whole);
    l2rdh_profile_free(large);
    l2rdh_profile_free(small);
    return 0;
}
