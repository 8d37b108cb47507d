/* The L1s and the L2s behind them: what one reference does to each. */
#ifndef L2RDH_SIMULATOR_HIERARCHY_H
#define L2RDH_SIMULATOR_HIERARCHY_H

#include "base/config.h"
#include "simulator/store.h"

#include <l2rdh/access.h>

struct l2_second_level {
    struct l2_store store;
    uint64_t misses, write_back_misses;
};

/* The arrays are indexed by kind. */
struct l2_l1_counts {
    uint64_t references[L2RDH_KIND_FETCH + 1], misses[L2RDH_KIND_FETCH + 1];
    uint64_t write_backs;
};

/* L2s that are not inclusive cannot affect the L1s, so any number of them share one pair. */
struct l2_hierarchy {
    struct l2_store l1, l1i;
    struct l2_l1_counts counts;
    struct l2_second_level *l2s;
    size_t l2_count; /* at most 1 if inclusive */
    l2rdh_write_backs write_backs;
    bool unified, inclusive;
};

/* Makes empty caches. Fails only for lack of memory, and must be released even then. */
bool l2_hierarchy_init(struct l2_hierarchy *hierarchy, const l2rdh_config *config,
                       const l2rdh_cache *l2s, size_t count);

void l2_hierarchy_release(struct l2_hierarchy *hierarchy);

static inline bool l2_hierarchy_takes_fetches(const struct l2_hierarchy *hierarchy)
{
    return hierarchy->unified || hierarchy->l1i.ways;
}

/* A load, a store, or a fetch if the hierarchy takes those. */
void l2_hierarchy_reference(struct l2_hierarchy *hierarchy, uint64_t line, l2rdh_kind kind);

void l2_hierarchy_flush(struct l2_hierarchy *hierarchy);

void l2_hierarchy_reset_counts(struct l2_hierarchy *hierarchy);

#endif
