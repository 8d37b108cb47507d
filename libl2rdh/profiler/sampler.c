#include "profiler/sampler.h"

#include <string.h>

static uint64_t sample_count(const struct l2_sampler *sampler)
{
    return (L2_SAMPLER_DEPTH + 1) * ((uint64_t)sampler->size + 1);
}

bool l2_sampler_init(struct l2_sampler *sampler, uint64_t sets, uint32_t size, uint64_t seed,
                     struct l2_budget *budget)
{
    sampler->size = size;
    sampler->awake = L2_SAMPLER_PERIOD;
    sampler->opening = size > L2_SAMPLER_DEPTH ? UINT64_MAX : L2_SAMPLER_OPENING;
    sampler->random = l2_scramble(seed) + l2_scramble(~sets);
    sampler->stacks = l2_budget_take(budget, sets, size * sizeof(uint32_t));
    sampler->samples = l2_budget_take(budget, sample_count(sampler), sizeof(uint64_t));
    return sampler->stacks && sampler->samples;
}

static uint64_t total(const uint64_t *counts, size_t first, size_t last)
{
    uint64_t sum = 0;
    for (size_t i = first; i <= last; i++)
        sum += counts[i];
    return sum;
}

void l2_sampler_export(const struct l2_sampler *sampler, const uint64_t *lru, l2rdh_histogram *sdh)
{
    size_t size = sampler->size, last = (size_t)l2_min(size, L2_SAMPLER_DEPTH);
    for (size_t row = 0; row <= last; row++) {
        const uint64_t *samples = &sampler->samples[row * (size + 1)];
        double reuses = (double)total(lru, row, row == last ? size : row);
        double weight = (double)total(samples, 0, size);
        if (weight == 0) { /* too rare to have been sampled, or on top under both policies */
            sdh->bins[l2_min(row, sdh->cutoff)] += reuses;
            continue;
        }
        for (size_t depth = 0; depth <= size; depth++)
            sdh->bins[l2_min(depth, sdh->cutoff)] += (double)samples[depth] * (reuses / weight);
    }
}

void l2_sampler_reset(struct l2_sampler *sampler)
{
    memset(sampler->samples, 0, (size_t)sample_count(sampler) * sizeof(uint64_t));
}
