/* The caches that the options name, with defaults filled in. */
#ifndef TOOLS_STUDY_PLAN_H
#define TOOLS_STUDY_PLAN_H

#include "args/options.h"

struct caches {
    l2rdh_cache *items;
    size_t count;
};

/* The owner frees `items`. */
void caches_append(struct caches *caches, const l2rdh_cache *cache);

/* Adds 64K..4M:4,8,16 for each policy up to `last`, less what very long lines make impossible. */
void caches_add_sweep(struct caches *caches, uint32_t line_size, l2rdh_policy last);

/* One L1 and its L2s. The study fills in, and frees, the rest. */
struct lane {
    l2rdh_cache l1;
    struct caches l2s;
    l2rdh_profiler *profiler;
    l2rdh_simulator *simulator;
    l2rdh_profile *profile;
    l2rdh_results *simulated;
};

struct plan {
    uint32_t line_size;
    l2rdh_cache l1i; /* No sets if there is none. */
    struct lane *lanes;
    size_t count;
};

/* Finds, before the input is opened, the mistakes that no saved profile could put right. */
int plan_precheck(const struct options *options);

/* `saved` is the config of a saved profile, which the options must not contradict, or NULL. Free
 * the plan even after a failure. */
int plan_make(struct plan *plan, const struct options *options, const l2rdh_config *saved);
void plan_free(struct plan *plan);

#endif
