#include "profiler/sweep.h"

bool l2_sweep_init(struct l2_sweep *sweep, const l2rdh_config *config, bool avx2,
                   struct l2_budget *budget)
{
    sweep->count = config->tracked_count;
    sweep->levels = l2_budget_take(budget, sweep->count, sizeof *sweep->levels);
    bool ready = sweep->levels != NULL;
    for (size_t i = 0; ready && i < sweep->count; i++)
        ready = l2_level_init(&sweep->levels[i], config, i, avx2, budget);
    return ready;
}

void l2_sweep_end_opening(struct l2_sweep *sweep)
{
    for (size_t i = 0; i < sweep->count; i++)
        l2_level_end_opening(&sweep->levels[i]);
}

static void age(const struct l2_sweep_level *level, const struct l2_lines *lines)
{
    for (uint32_t id = 1; id <= lines->count; id++) {
        struct l2_record *record = l2_lines_record(lines, id);
        uint32_t *stamp = &record->stamps[level->index];
        *stamp = l2_recency_aged_stamp(&level->recency,
                                       l2_set_of(level->modulus, record->line, false), *stamp);
    }
    for (size_t set = 0; set < level->modulus.sets; set++)
        l2_recency_age(&level->recency, set);
}

void l2_sweep_take(struct l2_sweep *sweep, const struct l2_stream *stream,
                   const struct l2_lines *lines)
{
    for (size_t i = 0; i < sweep->count; i++)
        l2_level_take(&sweep->levels[i], stream, &sweep->findings);
    sweep->since_aging += stream->count;
    if (sweep->since_aging >= L2_AGING_PERIOD) {
        sweep->since_aging = 0;
        for (size_t i = 0; i < sweep->count; i++)
            age(&sweep->levels[i], lines);
    }
}
