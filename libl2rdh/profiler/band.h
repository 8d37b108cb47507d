/* Neighbouring levels that take a stretch together: L2_LANES of them where vectors allow,
 * else one. */
#ifndef L2RDH_PROFILER_BAND_H
#define L2RDH_PROFILER_BAND_H

#include "profiler/advance.h"
#include "profiler/classify.h"

struct l2_band {
    struct l2_sweep_level *levels;
    size_t width;
    enum l2_kernels kernels;
    struct l2_rules rules;
    uint64_t *counts; /* of each level in turn */
};

/* Makes a band, and its levels, from the tracked set count `first` on. */
bool l2_band_init(struct l2_band *band, struct l2_sweep_level *levels, const l2rdh_config *config,
                  size_t first, enum l2_kernels kernels, struct l2_budget *budget);

/* `findings` is only room to work in. */
void l2_band_take(const struct l2_band *band, const struct l2_stream *stream,
                  struct l2_findings *findings);

/* Has the sets take turns at being sampled from now on. */
void l2_band_end_opening(struct l2_band *band);

#endif
