#include "profiler/level.h"

#include "base/bytes.h"
#include "profiler/search.h"

#include <string.h>

enum {
    MOST_WAYS = 1 << 28
}; /* a list of older stamps must fit well within L2_OLDEST */

bool l2_level_init(struct l2_sweep_level *level, const l2rdh_config *config, size_t index,
                   enum l2_kernels kernels, struct l2_budget *budget)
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
    level->rules =
        (struct l2_rules){.cutoff = config->cutoff,
                          .stride = config->cutoff + 1 + (size > L2_WINDOW ? size : L2_WINDOW) + 1,
                          .size = size,
                          .awake = L2_SAMPLER_PERIOD};
    level->classify = kernels == L2_KERNELS_AVX512 ? l2_classify_avx512
                      : kernels == L2_KERNELS_AVX2 ? l2_classify_avx2
                                                   : l2_classify;
    level->counts =
        l2_budget_keep(budget, level->rules.stride, L2_ARRIVAL_TYPES * sizeof(uint64_t));
    if (!level->counts || !l2_recency_init(&level->recency, sets, size, budget) ||
        !l2_sampler_init(&level->sampler, sets, size, config->seed, kernels, budget))
        return false;
    for (size_t set = 0; set < sets; set++)
        level->recency.sets[set].clock = l2_sampler_first_clock(set);
    return true;
}

/* The one part that must go arrival by arrival: each set's window and clock, each line's stamp. */
L2_INLINE void advance_sets(const struct l2_sweep_level *level, const struct l2_stream *stream,
                            struct l2_findings *findings, bool masked)
{
    /* Local copies, which the stores in the loop cannot alias. */
    const struct l2_modulus modulus = level->modulus;
    struct l2_recent *const sets = level->recency.sets;
    const size_t index = level->index, count = stream->count;
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++) {
        struct l2_recent *recent = &sets[l2_set_of(modulus, stream->lines[i], masked)];
        uint32_t clock = recent->clock, *stamp = &stream->stamps[i][index];
        uint32_t distance = (clock - *stamp) | stream->colds[i];
        uint64_t window = recent->window;
        findings->windows[i] = window;
        findings->clocks[i] = clock;
        findings->distances[i] = distance;
        recent->window = (window ^ l2_own_bit(distance)) << 1 | 1;
        recent->clock = *stamp = clock + 1;
    }
}

/* Completes the depth of an arrival whose window holds no more lines than the stack's size. */
static void use_older(const struct l2_sweep_level *level, size_t set, struct l2_findings *findings,
                      size_t i)
{
    uint32_t clock = findings->clocks[i], distance = findings->distances[i];
    if ((int32_t)distance >= L2_WINDOW) {
        uint32_t room = level->rules.size - l2_count_bits(findings->windows[i]);
        findings->depth_bins[i] += (uint32_t)l2_min(
            l2_recency_recall(&level->recency, set, clock, clock - distance), room);
    }
    if (findings->windows[i] >> (L2_WINDOW - 1) && distance != L2_WINDOW - 1)
        l2_recency_retire(&level->recency, set, clock - (L2_WINDOW - 1));
}

/* For an arrival whose set is awake, once its depth is complete. */
L2_INLINE struct l2_sample make_sample(const struct l2_sweep_level *level, size_t set,
                                       uint32_t type, const struct l2_findings *findings, size_t i)
{
    const uint32_t *stack = l2_sampler_stack(&level->sampler, set);
    L2_PREFETCH(stack);
    L2_PREFETCH(stack + level->rules.size - 1);
    uint32_t clock = findings->clocks[i], depth = findings->depth_bins[i] - level->rules.cutoff - 1;
    uint32_t row = (uint32_t)l2_min(depth, l2_min(level->rules.size, L2_SAMPLER_DEPTH));
    return (struct l2_sample){(uint32_t)set, clock,
                              clock - (findings->distances[i] & ~L2_COLD_DISTANCE),
                              type ? L2_SAMPLER_DEPTH + 1 : row};
}

/* The kernel's marks for 64 arrivals from `first`. */
L2_INLINE uint64_t marks_from(const uint8_t *marks, size_t first, size_t count)
{
    return l2_load64(&marks[first / 8]) & (l2_own_bit((uint32_t)(count - first)) - 1);
}

static void prefetch_older(const struct l2_sweep_level *level, const struct l2_stream *stream,
                           const struct l2_findings *findings)
{
    for (size_t first = 0; first < stream->count; first += 64)
        for (uint64_t marks = marks_from(findings->older, first, stream->count); marks;
             marks &= marks - 1)
            l2_recency_prefetch(
                &level->recency,
                l2_set_of(level->modulus, stream->lines[first + l2_lowest_bit(marks)], false));
}

/* Visits, in order, the few arrivals that the kernel marked. */
static void follow_up(struct l2_sweep_level *level, const struct l2_stream *stream,
                      struct l2_findings *findings)
{
    struct l2_sampler *sampler = &level->sampler;
    struct l2_sample samples[L2_STRETCH];
    size_t sampled = 0;
    for (size_t first = 0; first < stream->count; first += 64) {
        uint64_t older = marks_from(findings->older, first, stream->count);
        uint64_t awake = marks_from(findings->awake, first, stream->count);
        for (uint64_t marked = older | awake; marked; marked &= marked - 1) {
            size_t bit = l2_lowest_bit(marked), i = first + bit;
            size_t set = l2_set_of(level->modulus, stream->lines[i], false);
            if (L2_RARELY(findings->clocks[i] % L2_SAMPLER_PERIOD == 0) && sampler->taking_turns) {
                l2_sampler_take(sampler, samples, sampled);
                sampled = 0;
                l2_recency_list(&level->recency, set, findings->clocks[i], findings->windows[i],
                                l2_sampler_stack(sampler, set));
            }
            if (older >> bit & 1)
                use_older(level, set, findings, i);
            if (awake >> bit & 1) {
                samples[sampled] = make_sample(level, set, stream->types[i], findings, i);
                sampled += findings->distances[i] != 0;
            }
        }
    }
    l2_sampler_take(sampler, samples, sampled);
}

/* Both in one loop: runs of the same bin wait on each other, and the two waits overlap. */
static void count_bins(uint64_t *counts, const struct l2_findings *findings, size_t count)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        counts[findings->distance_bins[i]]++;
        counts[findings->depth_bins[i]]++;
    }
}

void l2_level_take(struct l2_sweep_level *level, const struct l2_stream *stream,
                   struct l2_findings *findings)
{
    if (level->modulus.reciprocal)
        advance_sets(level, stream, findings, false);
    else
        advance_sets(level, stream, findings, true);
    level->classify(findings, stream->types, stream->count, level->rules);
    prefetch_older(level, stream, findings);
    follow_up(level, stream, findings);
    count_bins(level->counts, findings, stream->count);
}

void l2_level_end_opening(struct l2_sweep_level *level)
{
    if (level->rules.size <= L2_SAMPLER_DEPTH) {
        level->sampler.taking_turns = true;
        level->rules.awake = L2_SAMPLER_TURN;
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
    const uint64_t *depths = level->counts + level->rules.cutoff + 1;
    size_t deepest = (size_t)level->rules.stride - level->rules.cutoff - 2;
    export_counts(level->counts, level->rules.cutoff, views[L2_VIEW_RDH]);
    export_counts(depths, deepest, views[L2_VIEW_SDH]);
    export_counts(depths + L2_ARRIVAL_WRITE_BACK * (size_t)level->rules.stride, deepest,
                  views[L2_VIEW_WRITE_BACK_SDH]);
    l2_sampler_export(&level->sampler, depths, deepest, views[L2_VIEW_RANDOM_SDH]);
    for (int view = L2_VIEW_RDH; view <= L2_VIEW_RANDOM_SDH; view++)
        views[view]->cold = profile->counts[L2_COLD];
}

void l2_level_reset(struct l2_sweep_level *level)
{
    memset(level->counts, 0, (size_t)level->rules.stride * L2_ARRIVAL_TYPES * sizeof(uint64_t));
    l2_sampler_reset(&level->sampler);
}
