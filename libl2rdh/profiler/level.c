#include "profiler/level.h"

#include "profiler/stack_avx2.h"

#include <string.h>

enum {
    PREFETCH_AHEAD = 8
};

/* An arrival that changes its set's stack. */
struct move {
    uint32_t set, distance, id, type;
};

/* Gives each arrival its reuse distance. A reuse at distance 0 is on top of its stack already; with
 * many sets most are, and they end here. */
L2_INLINE size_t find_moves(const struct l2_sweep_level *level, const struct l2_stream *stream,
                            struct move *moves, bool masked)
{
    const struct l2_modulus modulus = level->modulus;
    struct l2_set_clock *clocks = level->clocks;
    size_t index = level->index;
    struct move *next = moves;
    for (size_t i = 0, count = stream->count; i < count; i++) {
        struct l2_arrival arrival = stream->arrivals[i];
        size_t set = l2_set_of(modulus, arrival.line, masked);
        uint32_t now = clocks[set].references, distance = now - arrival.stamps[index];
        arrival.stamps[index] = clocks[set].references = now + 1;
        *next = (struct move){(uint32_t)set, distance, arrival.id, arrival.type};
        next += (distance | arrival.type) != 0;
    }
    return (size_t)(next - moves);
}

L2_INLINE void run(struct l2_sweep_level *level, const struct l2_stream *stream, uint32_t size,
                   l2_promote_fn *promote, l2_find_fn *find)
{
    struct move moves[L2_STRETCH + PREFETCH_AHEAD];
    size_t count = level->modulus.reciprocal ? find_moves(level, stream, moves, false)
                                             : find_moves(level, stream, moves, true);
    memset(&moves[count], 0, PREFETCH_AHEAD * sizeof *moves);

    uint32_t *stacks = level->stacks, cutoff = level->cutoff;
    uint64_t *distances = level->distances, *depths = level->depths;
    struct l2_set_clock *clocks = level->clocks;
    for (size_t i = 0; i < count; i++) {
        const uint32_t *ahead = &stacks[(size_t)moves[i + PREFETCH_AHEAD].set * size];
        L2_PREFETCH(ahead);
        L2_PREFETCH(ahead + size - 1);

        struct move move = moves[i];
        uint32_t *stack = &stacks[(size_t)move.set * size];
        uint32_t depth = promote(stack, size, move.id);
        depths[(size_t)move.type * (size + 1) + depth]++;
        distances[move.type * (cutoff + 1) + l2_min(move.distance, cutoff)]++;
        uint32_t phase = clocks[move.set].phase++ % L2_SAMPLER_PERIOD;
        if (L2_RARELY(phase < level->sampler.awake))
            l2_sampler_observe(&level->sampler, move.set, phase, stack, depth, move.id,
                               move.type == L2_ARRIVAL_REUSE, find);
    }
}

static void run_portable(struct l2_sweep_level *level, const struct l2_stream *stream)
{
    run(level, stream, level->size, l2_stack_promote, l2_stack_find);
}

#if L2_HAVE_AVX2
L2_AVX2 static void run_avx2(struct l2_sweep_level *level, const struct l2_stream *stream)
{
    if (level->size == 32)
        run(level, stream, 32, l2_stack_promote_32, l2_stack_find_32);
    else
        run(level, stream, level->size, l2_stack_promote_avx2, l2_stack_find_avx2);
}
#else
#define run_avx2 run_portable
#endif

bool l2_level_init(struct l2_sweep_level *level, const l2rdh_config *config, size_t index,
                   bool avx2, struct l2_budget *budget)
{
    uint64_t sets = config->tracked[index].sets, ways = config->tracked[index].ways;
    if (sets > UINT32_MAX || ways > INT32_MAX) {
        budget->failure = L2RDH_ERROR_GEOMETRY;
        return false;
    }
    uint32_t size = (uint32_t)(ways + L2_STACK_STEP - 1) / L2_STACK_STEP * L2_STACK_STEP;
    level->run = avx2 ? run_avx2 : run_portable;
    level->modulus = l2_modulus_of(sets);
    level->index = index;
    level->cutoff = config->cutoff;
    level->size = size;
    level->stacks = l2_budget_take(budget, sets, size * sizeof(uint32_t));
    level->clocks = l2_budget_take(budget, sets, sizeof *level->clocks);
    level->distances =
        l2_budget_take(budget, level->cutoff + 1, L2_ARRIVAL_TYPES * sizeof(uint64_t));
    level->depths = l2_budget_take(budget, size + 1, L2_ARRIVAL_TYPES * sizeof(uint64_t));
    if (!level->stacks || !level->clocks || !level->distances || !level->depths ||
        !l2_sampler_init(&level->sampler, sets, size, config->seed, budget))
        return false;
    for (size_t set = 0; set < sets; set++)
        level->clocks[set].phase = l2_sampler_first_phase(set);
    return true;
}

static void export_counts(const uint64_t *counts, uint32_t last, l2rdh_histogram *histogram)
{
    for (size_t bin = 0; bin <= last; bin++)
        histogram->bins[l2_min(bin, histogram->cutoff)] += (double)counts[bin];
}

void l2_level_export(const struct l2_sweep_level *level, l2rdh_profile *profile)
{
    l2rdh_histogram **views = profile->levels[level->index].views;
    const uint64_t *write_backs = &level->depths[L2_ARRIVAL_WRITE_BACK * ((size_t)level->size + 1)];
    export_counts(level->distances, level->cutoff, views[L2_VIEW_RDH]);
    export_counts(level->depths, level->size, views[L2_VIEW_SDH]);
    export_counts(write_backs, level->size, views[L2_VIEW_WRITE_BACK_SDH]);
    l2_sampler_export(&level->sampler, level->depths, views[L2_VIEW_RANDOM_SDH]);

    double cold = profile->counts[L2_COLD];
    double on_top =
        l2_profile_l2_accesses(profile) - cold - l2rdh_histogram_total(views[L2_VIEW_SDH]);
    for (int view = L2_VIEW_RDH; view <= L2_VIEW_RANDOM_SDH; view++) {
        views[view]->cold = cold;
        views[view]->bins[0] += on_top;
    }
}

void l2_level_reset(struct l2_sweep_level *level)
{
    memset(level->distances, 0, (level->cutoff + 1) * sizeof(uint64_t) * L2_ARRIVAL_TYPES);
    memset(level->depths, 0, (level->size + 1) * sizeof(uint64_t) * L2_ARRIVAL_TYPES);
    l2_sampler_reset(&level->sampler);
}
