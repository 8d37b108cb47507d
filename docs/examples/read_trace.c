/* Profiles the trace on standard input, in any format and compression. Needs libl2rdh-trace. */
#include "must.h"
#include <l2rdh/trace.h>

int main(void)
{
    l2rdh_trace *trace;
    l2rdh_profiler *profiler;
    l2rdh_error error;
    must(l2rdh_trace_new(&trace));
    must_explain(l2rdh_trace_open_fd(trace, 0, "standard input", &error), &error);
    must(l2rdh_profiler_new(NULL, &profiler));

    l2rdh_access batch[1024];
    size_t count;
    l2rdh_status status;
    while ((status = l2rdh_trace_read(trace, batch, 1024, &count, &error)) != L2RDH_END) {
        must_explain(status, &error);
        must(l2rdh_profiler_feed_accesses(profiler, batch, count, NULL));
    }

    l2rdh_profile *profile;
    double accesses, misses;
    must(l2rdh_profiler_snapshot(profiler, &profile));
    must(l2rdh_profile_get(profile, L2RDH_METRIC_ACCESSES, &accesses));
    must(l2rdh_profile_get(profile, L2RDH_METRIC_L1_MISSES, &misses));
    printf("compression %s: %.0f accesses, %.0f L1 misses\n", l2rdh_trace_compression(trace),
           accesses, misses);

    l2rdh_profile_free(profile);
    l2rdh_profiler_free(profiler);
    l2rdh_trace_free(trace);
    return 0;
}
