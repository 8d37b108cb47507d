/* An LRU L1, in two steps. Most references repeat their set's last line, and end at its `top`.
 * The others are queued, and search the ways later. */
#ifndef L2RDH_PROFILER_L1_H
#define L2RDH_PROFILER_L1_H

#include "profiler/modulus.h"
#include "profiler/tables.h"

#include <l2rdh/access.h>

/* What an unused set has on top. With one-byte lines it is also a real line, which is why a
 * reference to it is always queued. */
#define L2_NO_LINE UINT64_MAX

enum {
    L2_QUEUE = 512,
    L2_KIND_SHIFT = 62
};

struct l2_top {
    uint64_t line;
    uint64_t clock; /* references to the set so far */
};

struct l2_queued {
    uint64_t line;
    uint64_t clock_and_kind;
};

/* A resident line. The first way's `clock` and `misses` are brought up to date when it moves. */
struct l2_way {
    uint64_t line;
    uint64_t clock;  /* of its last reference */
    uint64_t misses; /* the set's, just after that reference */
    uint32_t frame;  /* where it lies in the cache, whatever its rank */
    uint32_t dirty;
};

/* All in terms of the set that missed. Once the set is full, each miss has a victim. */
struct l2_miss {
    uint64_t line, clock;
    uint64_t number; /* earlier misses */
    uint32_t set;
    uint32_t kind;
    struct l2_way victim; /* without one, only the frame is set */
};

struct l2_l1 {
    struct l2_modulus modulus;
    uint32_t way_count;
    struct l2_top *tops;
    struct l2_way *ways; /* for each set, most recent first */
    uint64_t *misses;    /* for each set */
};

bool l2_l1_init(struct l2_l1 *l1, const l2rdh_cache *cache, struct l2_budget *budget);

/* Since it was made. */
struct l2_l1_totals {
    uint64_t references, misses;
    uint64_t most_misses; /* in any one set */
};

struct l2_l1_totals l2_l1_totals(const struct l2_l1 *l1);

/* Writes the reference to `queue`, and tells whether it must stay there. Free of branches, since
 * nothing predicts the answer. */
L2_INLINE bool l2_l1_touch(struct l2_top *top, uint64_t line, uint64_t kind,
                           struct l2_queued *queue)
{
    struct l2_top before = *top;
    top->line = line;
    top->clock = before.clock + 1;
    queue->line = line;
    queue->clock_and_kind = before.clock | kind << L2_KIND_SHIFT;
    return before.line != line;
}

/* Runs queued references through the ways of the data cache, or of the instruction cache that
 * follows it in `l1s`. Counts the data hits in the tables, and returns how many misses it wrote. */
size_t l2_l1_resolve(struct l2_l1 l1s[2], const struct l2_queued *queue, size_t count,
                     const struct l2_tables *tables, struct l2_miss *misses);

#endif
