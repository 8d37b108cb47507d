/* The HTML report: finished profiles in, one self-contained page out. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include <l2rdh.h>

/* One interval. A rate is a fraction, or NAN if the interval had no reference to divide by. */
struct report_point {
    double end; /* where it ends, counted from the start of the measured run; rising */
    double l1_miss_rate;
    double l2_miss_rate;
};

/* The miss rates over time of one L1 and one L2. */
struct report_series {
    size_t profile; /* the L1, as an index into the profiles */
    l2rdh_cache l2;
    l2rdh_method method; /* how the L2's rates were obtained; not "auto" */
    const struct report_point *points;
    size_t count;
};

/* Text may hold any bytes; the page shows it as text. */
struct report_input {
    const char *source;  /* the trace's path or the program's command line: the title */
    const char *command; /* optional: the command line that made the report */

    const l2rdh_profile *const *profiles; /* one per L1, each of the whole run */
    size_t profile_count;

    /* The sweep, in any order. The page lists those that a profile cannot answer,
     * with the cause. */
    const l2rdh_cache *l2s;
    size_t l2_count;
    l2rdh_method method;

    /* Optional: the L2 whose reuse distances are drawn. Without it the page picks one. */
    const l2rdh_cache *focus;

    const struct report_series *series; /* optional if the count is 0 */
    size_t series_count;
    const char *series_unit; /* what a point's end counts: "accesses" or "instructions" */
};

/* Makes the page, which the caller releases with free(). Fails as l2rdh_predict() does if a profile
 * is empty or can answer for none of the L2s. */
l2rdh_status report_render(const struct report_input *input, char **page, size_t *size,
                           l2rdh_error *error);

#endif
