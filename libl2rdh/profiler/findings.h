/* What the arrivals of a stretch found in their sets, at the levels of one band. */
#ifndef L2RDH_PROFILER_FINDINGS_H
#define L2RDH_PROFILER_FINDINGS_H

#include "profiler/stream.h"

enum {
    L2_LANES = 8, /* the levels of a wide band; a narrow one has one */
    L2_FINDINGS = L2_STRETCH * L2_LANES
};

/* Arrival by arrival, and within each level by level. */
struct l2_findings {
    /* From advance.h: the set as the arrival found it, and the reuse distance. */
    uint64_t windows[L2_FINDINGS];
    uint32_t clocks[L2_FINDINGS];
    uint32_t distances[L2_FINDINGS];
    uint32_t rows[L2_FINDINGS]; /* of counters: L2_ARRIVAL_TYPES for each level, then the type */
    /* From classify.h: the two counters to raise. The depth counts the window alone. */
    uint32_t distance_bins[L2_FINDINGS];
    uint32_t depth_bins[L2_FINDINGS];
    /* Also, a bit each: whether it needs the list of older stamps, and whether it is sampled. */
    uint8_t older[L2_FINDINGS / 8];
    uint8_t awake[L2_FINDINGS / 8];
};

#endif
