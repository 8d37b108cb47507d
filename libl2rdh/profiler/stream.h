/* A stretch of the references that reach the L2. */
#ifndef L2RDH_PROFILER_STREAM_H
#define L2RDH_PROFILER_STREAM_H

#include <l2rdh/api.h>

enum {
    /* Few enough that their records stay in the host's L1 through every level of the sweep. */
    L2_MISSES_PER_STRETCH = 192,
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

/* An array for each field, as vectors like it. */
struct l2_stream {
    size_t count;
    uint64_t lines[L2_STRETCH];
    uint32_t *stamps[L2_STRETCH]; /* the line's, one for each level */
    uint32_t types[L2_STRETCH];
    uint32_t colds[L2_STRETCH]; /* L2_COLD_DISTANCE or 0 */
};

static inline void l2_stream_put(struct l2_stream *stream, size_t place, uint64_t line,
                                 uint32_t *stamps, enum l2_arrival_type type)
{
    stream->lines[place] = line;
    stream->stamps[place] = stamps;
    stream->types[place] = type;
    stream->colds[place] = (type & L2_ARRIVAL_COLD) * L2_COLD_DISTANCE;
}

#endif
