/* What one simulated cache holds, and its replacement policy. */
#ifndef L2RDH_SIMULATOR_STORE_H
#define L2RDH_SIMULATOR_STORE_H

#include <l2rdh/cache.h>

/* All zeros is an empty way. */
struct l2_way {
    uint64_t line;
    uint64_t stamp; /* when it was filled or, under LRU, last used */
    bool valid, dirty;
    /* PLRU keeps node n of the set's tree in way n. True: the victim is in its upper half. */
    bool upper;
};

struct l2_store {
    l2rdh_cache shape;
    struct l2_way *ways; /* set after set; NULL for a cache that is not there */
    uint64_t clock, random;
};

/* Makes an empty cache of a checked shape. Fails only for lack of memory. */
bool l2_store_init(struct l2_store *store, const l2rdh_cache *shape, uint64_t seed);

void l2_store_release(struct l2_store *store);

/* Returns the way that holds the line, or NULL. It is no use of the line. */
struct l2_way *l2_store_find(const struct l2_store *store, uint64_t line);

/* Tells the policy of a hit. */
void l2_store_touch(struct l2_store *store, struct l2_way *way);

/* Picks the way that a missing line will take: the first empty one, or else the policy's choice. */
struct l2_way *l2_store_victim(struct l2_store *store, uint64_t line);

/* Puts a clean line in a way of its set. */
void l2_store_fill(struct l2_store *store, struct l2_way *way, uint64_t line);

#endif
