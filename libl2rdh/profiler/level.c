#include "profiler/level.h"

#include "profiler/search.h"

#include <string.h>

enum {
    MOST_WAYS = 1 << 28
}; /* a list of older stamps must fit well within L2_OLDEST */

struct batch {
    size_t count;
    struct l2_sample samples[L2_STRETCH];
};

bool l2_level_init(struct l2_sweep_level *level, const l2rdh_config *config, size_t index,
                   bool avx2, struct l2_budget *budget)
{
    uint64_t sets = config->tracked[index].sets;
    uint32_t ways = config->tracked[index].ways;
    if (sets > UINT32_MAX || ways > MOST_WAYS) {
        budget->failure = L2RDH_ERROR_GEOMETRY;
        return false;
    }
    uint32_t size = (ways + L2_STACK_STEP - 1) / L2_STACK_STEP * L2_STACK_STEP;
    level->modulus = l2_modulus_of(sets);
    level->index = index;
    level->cutoff = config->cutoff;
    level->stride = (size_t)level->cutoff + 1 + (size > L2_WINDOW ? size : L2_WINDOW) + 1;
    level->counts = l2_budget_take(budget, level->stride, L2_ARRIVAL_TYPES * sizeof(uint64_t));
    if (!level->counts || !l2_recency_init(&level->recency, sets, size, budget) ||
        !l2_sampler_init(&level->sampler, sets, size, config->seed, avx2, budget))
        return false;
    for (size_t set = 0; set < sets; set++)
        level->recency.sets[set].clock = l2_sampler_first_clock(set);
    return true;
}

/* For a window with no more lines than the stack's size. Returns the line's depth. */
L2_NOINLINE static uint32_t use_older(const struct l2_recency *recency, size_t set,
                                      uint32_t distance, uint32_t depth)
{
    const struct l2_recent *recent = &recency->sets[set];
    if (distance >= L2_WINDOW && distance < L2_COLD_DISTANCE)
        depth += l2_recency_recall(recency, set, recent->clock - distance);
    if (recent->window >> (L2_WINDOW - 1) && distance != L2_WINDOW - 1)
        l2_recency_retire(recency, set);
    return (uint32_t)l2_min(depth, recency->size);
}

/* For a set that is awake, once it has taken the reference. */
L2_INLINE void sample(struct l2_sweep_level *level, struct batch *batch, size_t set,
                      uint32_t distance, uint32_t depth, uint32_t type)
{
    struct l2_sampler *sampler = &level->sampler;
    uint32_t clock = level->recency.sets[set].clock - 1, *stack = l2_sampler_stack(sampler, set);
    if (L2_RARELY(clock % L2_SAMPLER_PERIOD == 0) && !sampler->opening) {
        l2_sampler_take(sampler, batch->samples, batch->count);
        batch->count = 0;
        l2_recency_list(&level->recency, set, stack);
        return;
    }
    uint32_t row = (uint32_t)l2_min(l2_min(depth, sampler->size), L2_SAMPLER_DEPTH);
    batch->samples[batch->count] =
        (struct l2_sample){(uint32_t)set, clock, clock - (distance & ~L2_COLD_DISTANCE),
                           type ? L2_SAMPLER_DEPTH + 1 : row};
    batch->count += distance != 0;
    L2_PREFETCH(stack);
    L2_PREFETCH(stack + sampler->size - 1);
}

L2_INLINE void measure(struct l2_sweep_level *level, const struct l2_arrival *arrivals,
                       size_t count, bool masked, bool avx2)
{
    struct batch batch;
    batch.count = 0;
    /* Local copies, which the stores in the loop cannot alias. */
    const struct l2_modulus modulus = level->modulus;
    struct l2_recent *const sets = level->recency.sets;
    const size_t index = level->index, stride = level->stride, cutoff = level->cutoff;
    const uint32_t size = level->recency.size;
    const uint32_t awake = level->sampler.opening ? L2_SAMPLER_PERIOD : L2_SAMPLER_TURN;
    uint64_t *const all_counts = level->counts;
    uint32_t distances[L2_STRETCH], depths[L2_STRETCH];
    const struct l2_sweep_level *nl = level->next;
    struct l2_recent *nsets = nl->recency.sets;
    uint64_t nmask = nl->modulus.sets - 1;

    for (const struct l2_arrival *arrival = arrivals; arrival < arrivals + count; arrival++) {
        size_t set = l2_set_of(modulus, arrival->line, masked);
        struct l2_recent *recent = &sets[set];
        uint32_t clock = recent->clock, *stamp = &arrival->stamps[index];
        uint32_t distance = (clock - *stamp) | arrival->cold;
        uint64_t window = recent->window;
        uint64_t later = l2_low_bits(window, (uint32_t)l2_min(distance, L2_WINDOW), avx2),
                 earlier = window ^ later;
        uint32_t depth = l2_count_bits(later);

        /* The lowest earlier bit is the line's own. */
        uint64_t others = later | (earlier & (earlier - 1));
        bool leaves_window = (others >> (L2_WINDOW - 1)) | ((int32_t)distance >= L2_WINDOW);
        if (L2_RARELY(leaves_window && l2_count_bits(window) <= size))
            depth = use_older(&level->recency, set, distance, depth);
        recent->window = others << 1 | 1;
        recent->clock = *stamp = clock + 1;

        distances[arrival - arrivals] = distance;
        depths[arrival - arrivals] = depth;
        L2_PREFETCH(&nsets[arrival->line & nmask]);
        if (L2_RARELY(clock % L2_SAMPLER_PERIOD < awake))
            sample(level, &batch, set, distance, depth, arrival->type);
    }
    for (size_t i = 0; i < count; i++) {
        uint64_t *counts = all_counts + arrivals[i].type * stride;
        counts[l2_min(distances[i], cutoff)]++;
        counts[cutoff + 1 + depths[i]]++;
    }
    l2_sampler_take(&level->sampler, batch.samples, batch.count);
}

static void measure_portable(struct l2_sweep_level *level, const struct l2_arrival *arrivals,
                             size_t count)
{
    measure(level, arrivals, count, false, false);
}

L2_AVX2 static void measure_avx2(struct l2_sweep_level *level, const struct l2_arrival *arrivals,
                                 size_t count)
{
    if (level->modulus.reciprocal)
        measure(level, arrivals, count, false, true);
    else
        measure(level, arrivals, count, true, true);
}

void l2_level_take(struct l2_sweep_level *level, const struct l2_stream *stream)
{
    struct l2_sampler *sampler = &level->sampler;
    for (size_t done = 0, count; done < stream->count; done += count) {
        /* The opening ends at the same reference however the stream is cut. */
        count =
            (size_t)l2_min(stream->count - done, sampler->opening ? sampler->opening : L2_STRETCH);
        (sampler->avx2 ? measure_avx2 : measure_portable)(level, stream->arrivals + done, count);
        sampler->opening -= l2_min(count, sampler->opening);
    }
}

static void export_counts(const uint64_t *counts, size_t last, l2rdh_histogram *histogram)
{
    for (size_t bin = 0; bin <= last; bin++)
        histogram->bins[l2_min(bin, histogram->cutoff)] += (double)counts[bin];
}

void l2_level_export(const struct l2_sweep_level *level, l2rdh_profile *profile)
{
    l2rdh_histogram **views = profile->levels[level->index].views;
    const uint64_t *depths = level->counts + level->cutoff + 1;
    size_t deepest = level->stride - level->cutoff - 2;
    export_counts(level->counts, level->cutoff, views[L2_VIEW_RDH]);
    export_counts(depths, deepest, views[L2_VIEW_SDH]);
    export_counts(depths + L2_ARRIVAL_WRITE_BACK * level->stride, deepest,
                  views[L2_VIEW_WRITE_BACK_SDH]);
    l2_sampler_export(&level->sampler, depths, deepest, views[L2_VIEW_RANDOM_SDH]);
    for (int view = L2_VIEW_RDH; view <= L2_VIEW_RANDOM_SDH; view++)
        views[view]->cold = profile->counts[L2_COLD];
}

void l2_level_reset(struct l2_sweep_level *level)
{
    memset(level->counts, 0, level->stride * L2_ARRIVAL_TYPES * sizeof(uint64_t));
    l2_sampler_reset(&level->sampler);
}
