#include "profiler/classify.h"

#include "profiler/recency.h"
#include "profiler/sampler.h"

#include <string.h>

void l2_classify(struct l2_findings *findings, size_t count, struct l2_rules rules)
{
    memset(findings->older, 0, (count + 7) / 8);
    memset(findings->awake, 0, (count + 7) / 8);
    for (size_t i = 0; i < count; i++) {
        uint64_t window = findings->windows[i];
        uint32_t distance = findings->distances[i], first = findings->rows[i] * rules.stride;
        uint32_t depth = l2_count_bits(window & (l2_own_bit(distance) - 1));
        findings->distance_bins[i] = first + (uint32_t)l2_min(distance, rules.cutoff);
        findings->depth_bins[i] = first + rules.cutoff + 1 + depth;

        bool leaves = (window >> (L2_WINDOW - 1)) | ((int32_t)distance >= L2_WINDOW);
        bool older = leaves & (l2_count_bits(window) <= rules.size);
        bool awake = findings->clocks[i] % L2_SAMPLER_PERIOD < rules.awake;
        findings->older[i / 8] |= (uint8_t)(older << i % 8);
        findings->awake[i / 8] |= (uint8_t)(awake << i % 8);
    }
}
