#include "profiler/l1.h"

bool l2_l1_init(struct l2_l1 *l1, const l2rdh_cache *cache, struct l2_budget *budget)
{
    uint64_t lines = cache->sets * cache->ways;
    if (lines > UINT32_MAX) { /* frames have 32 bits */
        budget->failure = L2RDH_ERROR_GEOMETRY;
        return false;
    }
    l1->modulus = l2_modulus_of(cache->sets);
    l1->way_count = cache->ways;
    l1->ranks = l2_budget_take(budget, lines, sizeof *l1->ranks);
    l1->frames = l2_budget_take(budget, lines, sizeof *l1->frames);
    l1->dirty = l2_budget_take(budget, lines, sizeof *l1->dirty);
    l1->misses = l2_budget_take(budget, cache->sets, sizeof *l1->misses);
    l1->tops.lines = l2_budget_take(budget, cache->sets, sizeof(uint64_t));
    l1->tops.clocks = l2_budget_take(budget, cache->sets, sizeof(uint64_t));
    if (!l1->ranks || !l1->frames || !l1->dirty || !l1->misses || !l1->tops.lines ||
        !l1->tops.clocks)
        return false;
    for (size_t set = 0; set < cache->sets; set++)
        l1->tops.lines[set] = L2_NO_LINE;
    for (size_t frame = 0; frame < lines; frame++)
        l1->ranks[frame] = (struct l2_rank){L2_NO_LINE, frame};
    return true;
}

struct l2_l1_totals l2_l1_totals(const struct l2_l1 *l1)
{
    struct l2_l1_totals totals = {0, 0, 0};
    for (size_t set = 0; set < l1->modulus.sets; set++) {
        totals.references += l1->tops.clocks[set];
        totals.misses += l1->misses[set];
        if (totals.most_misses < l1->misses[set])
            totals.most_misses = l1->misses[set];
    }
    return totals;
}

/* Where the loop below writes. */
struct outputs {
    struct l2_tally *tally;
    struct l2_miss *miss;
};

L2_INLINE void resolve(const struct l2_l1 *l1, uint32_t ways, uint64_t line,
                       uint64_t clock_and_kind, uint64_t cutoff, struct outputs *out, bool plain,
                       bool tallied)
{
    uint64_t clock = clock_and_kind & (((uint64_t)1 << L2_KIND_SHIFT) - 1);
    uint8_t kind = (uint8_t)(clock_and_kind >> L2_KIND_SHIFT);
    bool stores = !plain && kind == L2RDH_KIND_STORE;
    size_t set = l2_set_of(l1->modulus, line, plain);
    struct l2_rank *ranks = &l1->ranks[set * ways], moving = ranks[0];
    uint64_t misses = l1->misses[set];
    if (!plain && moving.line == line && misses) {
        l1->dirty[moving.frame] |= stores;
        return;
    }

    l1->frames[moving.frame] = (struct l2_frame){clock - 1, misses};
#pragma GCC unroll 8
    for (uint32_t depth = 1; depth < ways; depth++) {
        struct l2_rank here = ranks[depth];
        ranks[depth] = moving;
        moving = here;
        /* A set has as many lines as it has had misses, until it is full. */
        if (here.line == line && (plain || depth < misses)) {
            struct l2_frame last = l1->frames[here.frame];
            ranks[0] = here;
            if (!plain)
                l1->dirty[here.frame] |= stores;
            if (tallied)
                *out->tally++ =
                    l2_tables_locate(cutoff, clock - last.clock - 1, depth, misses - last.misses);
            return;
        }
    }
    struct l2_frame last = l1->frames[moving.frame];
    *out->miss++ =
        (struct l2_miss){.line = line,
                         .clock = clock,
                         .number = misses,
                         .victim_line = moving.line,
                         .victim_clock = last.clock,
                         .set = (uint32_t)set,
                         .frame = (uint32_t)moving.frame,
                         .victim_outlasted = (uint16_t)l2_min(misses - last.misses, cutoff),
                         .victim_dirty = plain ? 0 : l1->dirty[moving.frame],
                         .kind = kind};
    ranks[0] = (struct l2_rank){line, moving.frame};
    if (!plain)
        l1->dirty[moving.frame] = stores;
    l1->misses[set] = misses + 1;
}

L2_NOINLINE static struct outputs resolve_fetch(const struct l2_l1 *l1, uint64_t line,
                                                uint64_t clock_and_kind, struct outputs out)
{
    resolve(l1, l1->way_count, line, clock_and_kind, 0, &out, false, false);
    return out;
}

L2_INLINE struct outputs resolve_all(const struct l2_l1 l1s[2], uint32_t ways,
                                     const struct l2_queue *queue, size_t count, uint64_t cutoff,
                                     struct outputs out, bool plain)
{
    const struct l2_l1 data = l1s[0]; /* a local copy, which the stores in the loop cannot alias */
    for (size_t i = 0; i < count; i++) {
        if (!plain && queue->clocks[i] >> L2_KIND_SHIFT == L2RDH_KIND_FETCH)
            out = resolve_fetch(&l1s[1], queue->lines[i], queue->clocks[i], out);
        else
            resolve(&data, ways, queue->lines[i], queue->clocks[i], cutoff, &out, plain, true);
    }
    return out;
}

size_t l2_l1_resolve(struct l2_l1 l1s[2], bool plain, const struct l2_queue *queue, size_t count,
                     const struct l2_tables *tables, struct l2_miss *misses)
{
    struct l2_tally tallies[L2_QUEUE];
    struct outputs out = {tallies, misses};
    uint32_t ways = l1s[0].way_count;
    if (plain && ways == 4) /* the usual way counts get a loop that is unrolled */
        out = resolve_all(l1s, 4, queue, count, tables->cutoff, out, true);
    else if (plain && ways == 8)
        out = resolve_all(l1s, 8, queue, count, tables->cutoff, out, true);
    else if (plain)
        out = resolve_all(l1s, ways, queue, count, tables->cutoff, out, true);
    else
        out = resolve_all(l1s, ways, queue, count, tables->cutoff, out, false);
    l2_tables_count(tables, tallies, (size_t)(out.tally - tallies));
    return (size_t)(out.miss - misses);
}
