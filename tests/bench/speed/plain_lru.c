/* The yardstick: a two-level LRU simulator for one geometry, with nothing else in its loop.
 *
 *     plain-lru TRACE.u64 L1_SETS L1_WAYS L2_SETS L2_WAYS
 *
 * Prints the references, the misses of each level, and nanoseconds per reference. */
#include "common.h"

#include <string.h>

struct level {
    size_t sets, ways, misses;
    uint64_t *stacks;
};

static inline int hits(struct level *level, uint64_t line)
{
    size_t mask = level->sets - 1;
    uint64_t *way =
        &level->stacks[(level->sets & mask ? line % level->sets : line & mask) * level->ways];
    uint64_t pushed = *way;
    if (pushed == line)
        return 1;
    *way = line;
    for (const uint64_t *end = way + level->ways; ++way < end;) {
        uint64_t next = *way;
        *way = pushed;
        if (next == line)
            return 1;
        pushed = next;
    }
    level->misses++;
    return 0;
}

static struct level empty_level(char **shape)
{
    struct level level = {strtoul(shape[0], NULL, 10), strtoul(shape[1], NULL, 10), 0, NULL};
    size_t size = level.sets * level.ways * sizeof *level.stacks;
    level.stacks = size ? malloc(size) : NULL;
    require(level.stacks != NULL, "cannot make the cache");
    memset(level.stacks, 0xff, size);
    return level;
}

int main(int argc, char **argv)
{
    require(argc == 6, "usage: plain-lru TRACE.u64 L1_SETS L1_WAYS L2_SETS L2_WAYS");
    size_t count, l1_misses = 0, l2_misses = 0;
    uint64_t *addresses = read_addresses(argv[1], &count);
    double best = 0;
    for (int try = 0; try < TRIES; try++) {
        struct level l1 = empty_level(argv + 2), l2 = empty_level(argv + 4);
        double started = seconds_now();
        for (size_t i = 0; i < count; i++)
            if (!hits(&l1, addresses[i] / 64))
                hits(&l2, addresses[i] / 64);
        keep_best(&best, started);
        l1_misses = l1.misses;
        l2_misses = l2.misses;
        free(l1.stacks);
        free(l2.stacks);
    }
    printf("%zu %zu %zu %.3f\n", count, l1_misses, l2_misses, 1e9 * best / (double)count);
    free(addresses);
    return 0;
}
