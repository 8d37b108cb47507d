/* The kernel that turns what each arrival found in its set into histogram bins. */
#ifndef L2RDH_PROFILER_CLASSIFY_H
#define L2RDH_PROFILER_CLASSIFY_H

#include "profiler/cpu.h"
#include "profiler/stream.h"

/* For each arrival of a stretch, at one level. */
struct l2_findings {
    /* In: the set as the arrival found it, and the reuse distance. */
    uint64_t windows[L2_STRETCH];
    uint32_t clocks[L2_STRETCH];
    uint32_t distances[L2_STRETCH];
    /* Out: the two counters to raise. The depth counts the window alone. */
    uint32_t distance_bins[L2_STRETCH];
    uint32_t depth_bins[L2_STRETCH];
    /* Out, a bit each: whether it needs the list of older stamps, and whether its set is sampled.
     */
    uint8_t older[L2_STRETCH / 8];
    uint8_t awake[L2_STRETCH / 8];
};

/* A level's counters: for each type of arrival `stride` bins, distances to the cutoff then depths.
 */
struct l2_rules {
    uint32_t cutoff, stride;
    uint32_t size;  /* of the stacks */
    uint32_t awake; /* a set is sampled while its phase is below this */
};

/* It may read and write up to the next multiple of 16 arrivals. */
typedef void l2_classify_fn(struct l2_findings *findings, const uint32_t *types, size_t count,
                            struct l2_rules rules);

l2_classify_fn l2_classify;
#if L2_HAVE_VECTORS
l2_classify_fn l2_classify_avx2, l2_classify_avx512;
#else
#define l2_classify_avx2 l2_classify
#define l2_classify_avx512 l2_classify
#endif

#endif
