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

/* For each set. */
struct l2_tops {
    uint64_t *lines;
    uint64_t *clocks; /* references so far */
};

struct l2_queue {
    uint64_t lines[L2_QUEUE];
    uint64_t clocks[L2_QUEUE]; /* with the kind in the top bits */
};

/* A place in a set's LRU order. */
struct l2_rank {
    uint64_t line;
    uint64_t frame; /* where the line lies in the cache, whatever its rank */
};

/* A resident line's last reference. That of a set's first line is filled in when it is displaced.
 */
struct l2_frame {
    uint64_t clock;
    uint64_t misses; /* the set's, just after it */
};

/* All in terms of the set that missed. Once the set is full, each miss has a victim. */
struct l2_miss {
    uint64_t line, clock;
    uint64_t number; /* earlier misses */
    uint64_t victim_line, victim_clock;
    uint32_t set, frame;
    uint16_t victim_outlasted; /* misses since its last reference, up to the largest cutoff */
    uint8_t victim_dirty;
    uint8_t kind;
};

struct l2_l1 {
    struct l2_modulus modulus;
    uint32_t way_count;
    struct l2_tops tops;
    struct l2_rank *ranks; /* for each set, most recent first */
    struct l2_frame *frames;
    uint8_t *dirty;   /* for each frame */
    uint64_t *misses; /* for each set */
};

bool l2_l1_init(struct l2_l1 *l1, const l2rdh_cache *cache, struct l2_budget *budget);

/* Since it was made. */
struct l2_l1_totals {
    uint64_t references, misses;
    uint64_t most_misses; /* in any one set */
};

struct l2_l1_totals l2_l1_totals(const struct l2_l1 *l1);

/* Writes the reference at `place` in the queue, and tells whether it must stay there. Free of
 * branches, since nothing predicts the answer. */
L2_INLINE bool l2_l1_touch(struct l2_tops tops, size_t set, uint64_t line, uint64_t kind,
                           struct l2_queue *queue, size_t place)
{
    bool differs = tops.lines[set] != line;
    tops.lines[set] = queue->lines[place] = line;
    queue->clocks[place] = tops.clocks[set]++ | kind << L2_KIND_SHIFT;
    return differs;
}

/* Runs queued references through the ways of the data cache, or of the instruction cache that
 * follows it in `l1s`. Counts the data hits in the tables, and returns how many misses it wrote.
 * `plain` promises a power of two of sets, lines over a byte, no fetches and no write-backs. */
size_t l2_l1_resolve(struct l2_l1 l1s[2], bool plain, const struct l2_queue *queue, size_t count,
                     const struct l2_tables *tables, struct l2_miss *misses);

#endif
