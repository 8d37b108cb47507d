#include "profiler/l1.h"

bool l2_l1_init(struct l2_l1 *l1, const l2rdh_cache *cache, struct l2_budget *budget)
{
    if (cache->sets * cache->ways > UINT32_MAX) { /* frames have 32 bits */
        budget->failure = L2RDH_ERROR_GEOMETRY;
        return false;
    }
    l1->modulus = l2_modulus_of(cache->sets);
    l1->way_count = cache->ways;
    l1->ways = l2_budget_take(budget, cache->sets * cache->ways, sizeof *l1->ways);
    l1->misses = l2_budget_take(budget, cache->sets, sizeof *l1->misses);
    l1->tops = l2_budget_take(budget, cache->sets, sizeof *l1->tops);
    if (!l1->ways || !l1->misses || !l1->tops)
        return false;
    for (size_t set = 0; set < cache->sets; set++)
        l1->tops[set].line = L2_NO_LINE;
    return true;
}

struct l2_l1_totals l2_l1_totals(const struct l2_l1 *l1)
{
    struct l2_l1_totals totals = {0, 0, 0};
    for (size_t set = 0; set < l1->modulus.sets; set++) {
        totals.references += l1->tops[set].clock;
        totals.misses += l1->misses[set];
        if (totals.most_misses < l1->misses[set])
            totals.most_misses = l1->misses[set];
    }
    return totals;
}

/* Returns whether the reference missed. `tally` is NULL for the instruction cache. */
L2_INLINE bool resolve(const struct l2_l1 *l1, uint64_t line, uint64_t clock, uint32_t kind,
                       uint64_t cutoff, struct l2_tally **tally, struct l2_miss *miss)
{
    size_t set = l2_set_of(l1->modulus, line, false);
    struct l2_way *ways = &l1->ways[set * l1->way_count];
    uint64_t misses = l1->misses[set];
    uint32_t stores = kind == L2RDH_KIND_STORE;
    if (L2_RARELY(ways[0].line == line && misses)) {
        ways[0].dirty |= stores;
        return false;
    }

    struct l2_way moving = {ways[0].line, clock - 1, misses, ways[0].frame, ways[0].dirty};
    uint32_t filled = (uint32_t)l2_min(misses, l1->way_count);
    ways[0].line = line;
    for (uint32_t depth = 1; depth < filled; depth++) {
        struct l2_way here = ways[depth];
        ways[depth] = moving;
        moving = here;
        if (here.line == line) {
            ways[0].frame = here.frame;
            ways[0].dirty = here.dirty | stores;
            if (tally)
                *(*tally)++ =
                    l2_tables_locate(cutoff, clock - here.clock - 1, depth, misses - here.misses);
            return false;
        }
    }
    if (L2_RARELY(filled < l1->way_count)) {
        if (filled)
            ways[filled] = moving;
        moving = (struct l2_way){.frame = (uint32_t)set * l1->way_count + filled};
    }
    ways[0].frame = moving.frame;
    ways[0].dirty = stores;
    l1->misses[set] = misses + 1;
    *miss = (struct l2_miss){line, clock, misses, (uint32_t)set, kind, moving};
    return true;
}

size_t l2_l1_resolve(struct l2_l1 l1s[2], const struct l2_queued *queue, size_t count,
                     const struct l2_tables *tables, struct l2_miss *misses)
{
    /* Local copies, which the stores in the loop cannot alias. */
    const struct l2_l1 data = l1s[0];
    const uint64_t cutoff = tables->cutoff;
    struct l2_tally tallies[L2_QUEUE], *tally = tallies;
    struct l2_miss *next = misses;
    for (size_t i = 0; i < count; i++) {
        uint32_t kind = (uint32_t)(queue[i].clock_and_kind >> L2_KIND_SHIFT);
        uint64_t clock = queue[i].clock_and_kind & (((uint64_t)1 << L2_KIND_SHIFT) - 1);
        if (L2_RARELY(kind == L2RDH_KIND_FETCH))
            next += resolve(&l1s[1], queue[i].line, clock, kind, cutoff, NULL, next);
        else
            next += resolve(&data, queue[i].line, clock, kind, cutoff, &tally, next);
    }
    l2_tables_count(tables, tallies, (size_t)(tally - tallies));
    return (size_t)(next - misses);
}
