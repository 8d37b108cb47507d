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

static void age(const struct l2_sweep *sweep, struct l2_record *record)
{
    for (size_t i = 0; i < sweep->count; i++) {
        const struct l2_sweep_level *level = &sweep->levels[i];
        uint32_t now = level->clocks[l2_set_of(level->modulus, record->line, false)].references;
        if (now - record->stamps[i] > level->cutoff)
            record->stamps[i] = now - level->cutoff;
    }
}

void l2_sweep_take(struct l2_sweep *sweep, const struct l2_stream *stream,
                   const struct l2_lines *lines)
{
    for (size_t i = 0; i < sweep->count; i++)
        sweep->levels[i].run(&sweep->levels[i], stream);
    sweep->since_aging += stream->count;
    if (sweep->since_aging >= L2_AGING_PERIOD) {
        sweep->since_aging = 0;
        for (uint32_t id = 1; id <= lines->count; id++)
            age(sweep, l2_lines_record(lines, id));
    }
}
