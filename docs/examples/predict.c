/* Predicts the miss rates of several L2s from one pass over addresses. */
#include "must.h"

int main(void)
{
    l2rdh_profiler *profiler;
    must(l2rdh_profiler_new(NULL, &profiler)); /* A 32 KiB, 4-way L1 with 64-byte lines. */

    /* Ten passes over 256 KiB: an L2 that holds it all misses only in the first. */
    for (int pass = 0; pass < 10; pass++)
        for (uint64_t address = 0; address < 256 * 1024; address += 8)
            must(l2rdh_profiler_feed_address(profiler, address));

    l2rdh_profile *profile;
    must(l2rdh_profiler_snapshot(profiler, &profile));
    l2rdh_profiler_free(profiler);

    l2rdh_cache l2s[3];
    size_t count;
    l2rdh_error error;
    must_explain(l2rdh_cache_parse("128K..512K:8", 64, l2s, 3, &count, &error), &error);

    l2rdh_results *results;
    must_explain(l2rdh_predict(profile, l2s, count, L2RDH_METHOD_AUTO, &results, &error), &error);
    for (size_t row = 0; row < count; row++) {
        double rate;
        must(l2rdh_results_get(results, row, L2RDH_METRIC_L2_MISS_RATE, &rate));
        printf("%d KiB: miss rate %.2f (%s)\n", (int)(l2s[row].sets * l2s[row].ways * 64 / 1024),
               rate, l2rdh_method_name(l2rdh_results_method(results, row)));
    }

    l2rdh_results_free(results);
    l2rdh_profile_free(profile);
    return 0;
}
