/* One set count of the sweep: the reuse and stack distances of the L2's stream in each set. */
#ifndef L2RDH_PROFILER_LEVEL_H
#define L2RDH_PROFILER_LEVEL_H

#include "profile/profile.h"
#include "profiler/modulus.h"
#include "profiler/recency.h"
#include "profiler/sampler.h"
#include "profiler/stream.h"

struct l2_sweep_level {
    struct l2_modulus modulus;
    const struct l2_sweep_level *next; /* the one measured after it, or itself */
    size_t index;                      /* of its stamp in a record */
    uint32_t cutoff;
    struct l2_recency recency;
    struct l2_sampler sampler;
    /* For each type of arrival, `stride` bins: distances to the cutoff, then depths. */
    uint64_t *counts;
    size_t stride;
};

bool l2_level_init(struct l2_sweep_level *level, const l2rdh_config *config, size_t index,
                   bool avx2, struct l2_budget *budget);

void l2_level_take(struct l2_sweep_level *level, const struct l2_stream *stream);

/* Fills in the level of a profile whose counts are set. */
void l2_level_export(const struct l2_sweep_level *level, l2rdh_profile *profile);

void l2_level_reset(struct l2_sweep_level *level);

#endif
