#include "profiler/sweep.h"

bool l2_sweep_init(struct l2_sweep *sweep, const l2rdh_config *config, enum l2_kernels kernels,
                   struct l2_budget *budget)
{
    sweep->count = config->tracked_count;
    sweep->levels = l2_budget_take(budget, sweep->count, sizeof *sweep->levels);
    sweep->findings = l2_budget_take(budget, 1, sizeof *sweep->findings);
    bool ready = sweep->levels && sweep->findings;
    for (size_t i = 0; ready && i < sweep->count; i++)
        ready = l2_level_init(&sweep->levels[i], config, i, kernels, budget);
    return ready;
}

void l2_sweep_take(const struct l2_sweep *sweep, const struct l2_stream *stream)
{
    for (size_t i = 0; i < sweep->count; i++)
        l2_level_take(&sweep->levels[i], stream, sweep->findings);
}

void l2_sweep_end_opening(const struct l2_sweep *sweep)
{
    for (size_t i = 0; i < sweep->count; i++)
        l2_level_end_opening(&sweep->levels[i]);
}

static void age(const struct l2_sweep_level *level, const struct l2_lines *lines)
{
    for (uint32_t id = 1; id <= lines->count; id++) {
        size_t set = l2_set_of(level->modulus, l2_lines_record(lines, id)->line, false);
        uint32_t *stamp = &l2_lines_stamps(lines, id)[level->index];
        *stamp = l2_recency_aged_stamp(&level->recency, set, *stamp);
    }
    for (size_t set = 0; set < level->modulus.sets; set++)
        l2_recency_age(&level->recency, set);
}

void l2_sweep_age(const struct l2_sweep *sweep, const struct l2_lines *lines)
{
    for (size_t i = 0; i < sweep->count; i++)
        age(&sweep->levels[i], lines);
}
