/* The estimate of Random replacement at one set count, for all way counts at once.
 *
 * Random is a stack algorithm (Mattson et al., 1970): if the first w entries of a stack are the
 * cache of w ways, a reference at depth d is a miss for every w up to d. So one stack per set
 * simulates them all. That costs more than the LRU stack, so each set takes turns: it copies its
 * LRU stack, lets the copy settle, is counted for a while and then rests. The samples tell how deep
 * Random finds a line that LRU found at a given depth, and the exact LRU histogram weighs them. */
#ifndef L2RDH_PROFILER_SAMPLER_H
#define L2RDH_PROFILER_SAMPLER_H

#include "base/histogram.h"
#include "profiler/budget.h"
#include "profiler/stack.h"

/* In references that change the set's stack. These trade time for noise; none is a fit. */
enum {
    L2_SAMPLER_DEPTH = 32, /* deeper stacks settle too slowly, and never rest */
    L2_SAMPLER_SETTLING = 4 * L2_SAMPLER_DEPTH,
    L2_SAMPLER_TURN = 3 * L2_SAMPLER_SETTLING, /* the settling included */
    L2_SAMPLER_PERIOD = 4096,
    L2_SAMPLER_WEIGHT = L2_SAMPLER_PERIOD / (L2_SAMPLER_TURN - L2_SAMPLER_SETTLING),
    L2_SAMPLER_OPENING = 16384 /* over all sets: no set rests before, so short traces count whole */
};

struct l2_sampler {
    uint32_t *stacks;
    uint32_t size;    /* of a stack */
    uint32_t awake;   /* a set is simulated while its phase is below this */
    uint64_t opening; /* references left until sets begin to rest */
    uint64_t random;
    uint64_t *samples; /* weights, by LRU depth (up to L2_SAMPLER_DEPTH) and then Random depth */
};

bool l2_sampler_init(struct l2_sampler *sampler, uint64_t sets, uint32_t size, uint64_t seed,
                     struct l2_budget *budget);

/* Where in the period a set starts. Sets are spread evenly, so all times are sampled alike. */
static inline uint32_t l2_sampler_first_phase(size_t set)
{
    return (uint32_t)((set * (uint64_t)0x9e3779b9U & UINT32_MAX) * L2_SAMPLER_PERIOD >> 32);
}

/* Moves `id` to the top from `depth`. The way that each smaller cache gives up is uniform. */
L2_INLINE void l2_sampler_promote(struct l2_sampler *sampler, uint32_t *stack, uint32_t depth,
                                  uint32_t id)
{
    uint64_t random = sampler->random;
    for (uint32_t hole = depth; hole;) {
        random = random * 6364136223846793005U + 1442695040888963407U;
        uint32_t victim = (uint32_t)((random >> 32) * hole >> 32);
        if (hole < sampler->size)
            stack[hole] = stack[victim];
        hole = victim;
    }
    stack[0] = id;
    sampler->random = random;
}

/* Takes a reference to a set that is awake, after its LRU stack has. Only reuses are counted. */
L2_INLINE void l2_sampler_observe(struct l2_sampler *sampler, size_t set, uint32_t phase,
                                  const uint32_t *lru_stack, uint32_t lru_depth, uint32_t id,
                                  bool reuse, l2_find_fn *find)
{
    uint32_t size = sampler->size, *stack = &sampler->stacks[set * size];
    uint64_t weight = phase < L2_SAMPLER_SETTLING ? 0 : L2_SAMPLER_WEIGHT;
    if (sampler->opening) {
        weight = 1;
        if (!--sampler->opening)
            sampler->awake = L2_SAMPLER_TURN;
    } else if (!phase) {
        for (uint32_t depth = 0; depth < size; depth++)
            stack[depth] = lru_stack[depth];
        return;
    }
    uint32_t depth = find(stack, size, id);
    sampler->samples[l2_min(lru_depth, L2_SAMPLER_DEPTH) * (size + 1) + depth] +=
        reuse ? weight : 0;
    /* A cache with an empty way evicts nothing. */
    if (L2_RARELY(!stack[size - 1]) && depth == size)
        depth = find(stack, size, 0);
    l2_sampler_promote(sampler, stack, depth, id);
}

/* Estimates the depths under Random from `lru`, the reuses at LRU depths 0 to the stack's size. */
void l2_sampler_export(const struct l2_sampler *sampler, const uint64_t *lru, l2rdh_histogram *sdh);

void l2_sampler_reset(struct l2_sampler *sampler);

#endif
