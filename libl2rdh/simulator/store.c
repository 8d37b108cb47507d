#include "simulator/store.h"

#include "base/geometry.h"

#include <stdlib.h>

bool l2_store_init(struct l2_store *store, const l2rdh_cache *shape, uint64_t seed)
{
    *store = (struct l2_store){.shape = *shape, .random = seed};
    uint64_t lines = shape->sets * shape->ways;
    if (lines <= PTRDIFF_MAX / sizeof *store->ways)
        store->ways = calloc((size_t)lines, sizeof *store->ways);
    return store->ways != NULL;
}

void l2_store_release(struct l2_store *store)
{
    free(store->ways);
}

static struct l2_way *set_of(const struct l2_store *store, uint64_t line)
{
    uint64_t sets = store->shape.sets;
    uint64_t set = l2_is_power_of_two(sets) ? line & (sets - 1) : line % sets;
    return store->ways + set * store->shape.ways;
}

struct l2_way *l2_store_find(const struct l2_store *store, uint64_t line)
{
    struct l2_way *set = set_of(store, line);
    for (uint32_t i = 0; i < store->shape.ways; i++)
        if (set[i].line == line && set[i].valid)
            return &set[i];
    return NULL;
}

/* The root is node 1, node n has children 2n and 2n + 1, and way w is leaf `ways + w`. */
static void point_tree_away(struct l2_way *set, uint32_t ways, const struct l2_way *way)
{
    for (uint64_t node = ways + (uint64_t)(way - set); node > 1; node /= 2)
        set[node / 2].upper = node % 2 == 0;
}

static struct l2_way *follow_tree(struct l2_way *set, uint32_t ways)
{
    uint64_t node = 1;
    while (node < ways)
        node = 2 * node + set[node].upper;
    return &set[node - ways];
}

void l2_store_touch(struct l2_store *store, struct l2_way *way)
{
    if (store->shape.policy == L2RDH_POLICY_LRU)
        way->stamp = ++store->clock;
    else if (store->shape.policy == L2RDH_POLICY_PLRU)
        point_tree_away(set_of(store, way->line), store->shape.ways, way);
}

/* SplitMix64 (Steele, Lea and Flood, 2014), for which every seed is as good as any other. */
static uint64_t next_random(uint64_t *state)
{
    uint64_t bits = *state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

struct l2_way *l2_store_victim(struct l2_store *store, uint64_t line)
{
    struct l2_way *set = set_of(store, line), *oldest = set;
    uint32_t ways = store->shape.ways;
    for (struct l2_way *way = set; way < set + ways; way++) {
        if (!way->valid)
            return way;
        if (way->stamp < oldest->stamp)
            oldest = way;
    }
    if (store->shape.policy == L2RDH_POLICY_RANDOM)
        return &set[(next_random(&store->random) >> 32) * ways >> 32];
    return store->shape.policy == L2RDH_POLICY_PLRU ? follow_tree(set, ways) : oldest;
}

void l2_store_fill(struct l2_store *store, struct l2_way *way, uint64_t line)
{
    way->line = line;
    way->valid = true;
    way->dirty = false;
    way->stamp = ++store->clock;
    l2_store_touch(store, way);
}
