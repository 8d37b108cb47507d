/* One set count of the sweep: the reuse and stack distances of the L2's stream in each set. */
#ifndef L2RDH_PROFILER_LEVEL_H
#define L2RDH_PROFILER_LEVEL_H

#include "profile/profile.h"
#include "profiler/modulus.h"
#include "profiler/sampler.h"
#include "profiler/stream.h"

/* Both wrap. */
struct l2_set_clock {
    uint32_t references;
    uint32_t phase; /* the sampler's */
};

struct l2_sweep_level {
    void (*run)(struct l2_sweep_level *level, const struct l2_stream *stream);
    struct l2_modulus modulus;
    size_t index; /* of its stamp in a record */
    uint32_t cutoff;
    uint32_t size; /* of a stack: the tracked ways, rounded up */
    struct l2_set_clock *clocks;
    uint32_t *stacks;
    /* For each type of arrival. Reuses at distance 0 are not counted, but known from the rest. */
    uint64_t *distances, *depths;
    struct l2_sampler sampler;
};

bool l2_level_init(struct l2_sweep_level *level, const l2rdh_config *config, size_t index,
                   bool avx2, struct l2_budget *budget);

/* Fills in the level of a profile whose counts are set. */
void l2_level_export(const struct l2_sweep_level *level, l2rdh_profile *profile);

void l2_level_reset(struct l2_sweep_level *level);

#endif
