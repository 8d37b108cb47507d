#include "profiler/sweep.h"

bool l2_sweep_init(struct l2_sweep *sweep, const l2rdh_config *config, enum l2_kernels kernels,
                   struct l2_budget *budget)
{
    sweep->count = config->tracked_count;
    sweep->levels = l2_budget_take(budget, sweep->count, sizeof *sweep->levels);
    sweep->bands = l2_budget_take(budget, sweep->count, sizeof *sweep->bands);
    sweep->findings = l2_budget_take(budget, 1, sizeof *sweep->findings);
    bool ready = sweep->levels && sweep->bands && sweep->findings;
    for (size_t first = 0; ready && first < sweep->count;) {
        struct l2_band *band = &sweep->bands[sweep->band_count++];
        ready = l2_band_init(band, sweep->levels, config, first, kernels, budget);
        first += band->width;
    }
    return ready;
}

void l2_sweep_take(const struct l2_sweep *sweep, const struct l2_stream *stream)
{
    for (size_t i = 0; i < sweep->band_count; i++)
        l2_band_take(&sweep->bands[i], stream, sweep->findings);
}

void l2_sweep_end_opening(const struct l2_sweep *sweep)
{
    for (size_t i = 0; i < sweep->band_count; i++)
        l2_band_end_opening(&sweep->bands[i]);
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
