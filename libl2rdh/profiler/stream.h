/* A stretch of the references that reach the L2. */
#ifndef L2RDH_PROFILER_STREAM_H
#define L2RDH_PROFILER_STREAM_H

#include <l2rdh/api.h>

enum {
    /* Few enough that their records stay in the host's L1 through every level of the sweep. */
    L2_MISSES_PER_STRETCH = 256,
    L2_STRETCH = 2 * L2_MISSES_PER_STRETCH /* each may bring a write-back */
};

enum l2_arrival_type {
    L2_ARRIVAL_REUSE,
    L2_ARRIVAL_COLD,
    L2_ARRIVAL_WRITE_BACK,
    L2_ARRIVAL_TYPES
};

/* Set in the distance of a first reference, and in no other. */
#define L2_COLD_DISTANCE (1U << 31)

struct l2_arrival {
    uint64_t line;
    uint32_t *stamps; /* in the line's record */
    uint32_t cold;    /* L2_COLD_DISTANCE or 0 */
    uint32_t type;
};

struct l2_stream {
    size_t count;
    struct l2_arrival arrivals[L2_STRETCH];
};

#endif
