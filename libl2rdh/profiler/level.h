/* One set count of the sweep: the reuse and stack distances of the L2's stream in each set. */
#ifndef L2RDH_PROFILER_LEVEL_H
#define L2RDH_PROFILER_LEVEL_H

#include "profile/profile.h"
#include "profiler/classify.h"
#include "profiler/modulus.h"
#include "profiler/recency.h"
#include "profiler/sampler.h"

struct l2_sweep_level {
    struct l2_modulus modulus;
    size_t index; /* of its stamp in a record */
    struct l2_rules rules;
    l2_classify_fn *classify;
    struct l2_recency recency;
    struct l2_sampler sampler;
    uint64_t *counts;
};

bool l2_level_init(struct l2_sweep_level *level, const l2rdh_config *config, size_t index,
                   enum l2_kernels kernels, struct l2_budget *budget);

/* `findings` is only room to work in. */
void l2_level_take(struct l2_sweep_level *level, const struct l2_stream *stream,
                   struct l2_findings *findings);

/* Has the sets take turns at being sampled from now on. */
void l2_level_end_opening(struct l2_sweep_level *level);

/* Fills in the level of a profile whose counts are set. */
void l2_level_export(const struct l2_sweep_level *level, l2rdh_profile *profile);

void l2_level_reset(struct l2_sweep_level *level);

#endif
