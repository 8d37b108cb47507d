/* The public face of the simulator: accesses in, rows out. It shares no code with the profiler. */
#include "base/access.h"
#include "base/geometry.h"
#include "base/results.h"
#include "simulator/hierarchy.h"

#include <l2rdh/simulator.h>
#include <stdlib.h>

struct l2rdh_simulator {
    unsigned line_shift;
    uint64_t instructions;
    size_t row_count;
    size_t hierarchy_count; /* one for all L2s, or one for each if they are inclusive */
    struct l2_hierarchy hierarchies[];
};

static l2rdh_status check(const l2rdh_config *config, const l2rdh_cache *l2s, size_t count)
{
    if ((count && !l2s) || (config->unified && config->l1i.sets))
        return L2RDH_ERROR_ARGUMENT;
    l2rdh_status status = l2_config_check(config);
    for (size_t i = 0; !status && i < count; i++)
        status = l2_cache_check(&l2s[i], config->line_size, NULL);
    return status;
}

l2rdh_status l2rdh_simulator_new(const l2rdh_config *config, const l2rdh_cache *l2s, size_t count,
                                 l2rdh_simulator **simulator)
{
    l2rdh_config defaults = l2_config_defaults();
    if (!config)
        config = &defaults;
    l2rdh_status status = simulator ? check(config, l2s, count) : L2RDH_ERROR_ARGUMENT;
    if (status)
        return status;

    bool apart = config->inclusive && count;
    size_t hierarchies = apart ? count : 1;
    l2rdh_simulator *made = NULL;
    if (hierarchies <= PTRDIFF_MAX / sizeof *made->hierarchies)
        made = calloc(1, sizeof *made + hierarchies * sizeof *made->hierarchies);
    if (!made)
        return L2RDH_ERROR_NO_MEMORY;
    while (config->line_size >> made->line_shift > 1)
        made->line_shift++;
    made->row_count = count ? count : 1;
    made->hierarchy_count = hierarchies;
    for (size_t i = 0; i < hierarchies; i++) {
        if (!l2_hierarchy_init(&made->hierarchies[i], config, apart ? &l2s[i] : l2s,
                               apart ? 1 : count)) {
            l2rdh_simulator_free(made);
            return L2RDH_ERROR_NO_MEMORY;
        }
    }
    *simulator = made;
    return L2RDH_OK;
}

void l2rdh_simulator_free(l2rdh_simulator *simulator)
{
    for (size_t i = 0; simulator && i < simulator->hierarchy_count; i++)
        l2_hierarchy_release(&simulator->hierarchies[i]);
    free(simulator);
}

static void reference(l2rdh_simulator *simulator, uint64_t line, l2rdh_kind kind)
{
    for (size_t i = 0; i < simulator->hierarchy_count; i++)
        l2_hierarchy_reference(&simulator->hierarchies[i], line, kind);
}

static void feed(l2rdh_simulator *simulator, const l2rdh_access *access)
{
    if (access->kind == L2RDH_KIND_INSTRUCTIONS) {
        simulator->instructions += access->size;
        return;
    }
    if (access->kind == L2RDH_KIND_FETCH) {
        simulator->instructions++;
        if (!l2_hierarchy_takes_fetches(simulator->hierarchies))
            return;
    }
    uint64_t line = access->address >> simulator->line_shift;
    uint64_t last = l2_access_last_byte(access) >> simulator->line_shift;
    do /* `line <= last` would never end at the highest line */
        reference(simulator, line, (l2rdh_kind)access->kind);
    while (line++ != last);
}

l2rdh_status l2rdh_simulator_feed_addresses(l2rdh_simulator *simulator, const uint64_t *addresses,
                                            size_t count, size_t *fed)
{
    bool valid = simulator && (addresses || !count);
    for (size_t i = 0; valid && i < count; i++)
        reference(simulator, addresses[i] >> simulator->line_shift, L2RDH_KIND_LOAD);
    if (fed)
        *fed = valid ? count : 0;
    return valid ? L2RDH_OK : L2RDH_ERROR_ARGUMENT;
}

l2rdh_status l2rdh_simulator_feed_accesses(l2rdh_simulator *simulator, const l2rdh_access *accesses,
                                           size_t count, size_t *fed)
{
    size_t done = 0;
    for (; simulator && accesses && done < count && l2_access_is_valid(&accesses[done]); done++)
        feed(simulator, &accesses[done]);
    if (fed)
        *fed = done;
    return simulator && done == count ? L2RDH_OK : L2RDH_ERROR_ARGUMENT;
}

l2rdh_status l2rdh_simulator_flush(l2rdh_simulator *simulator)
{
    if (!simulator)
        return L2RDH_ERROR_ARGUMENT;
    for (size_t i = 0; i < simulator->hierarchy_count; i++)
        l2_hierarchy_flush(&simulator->hierarchies[i]);
    return L2RDH_OK;
}

l2rdh_status l2rdh_simulator_reset_counts(l2rdh_simulator *simulator)
{
    if (!simulator)
        return L2RDH_ERROR_ARGUMENT;
    simulator->instructions = 0;
    for (size_t i = 0; i < simulator->hierarchy_count; i++)
        l2_hierarchy_reset_counts(&simulator->hierarchies[i]);
    return L2RDH_OK;
}

static double sum_of_kinds(const uint64_t *counts, bool with_fetches)
{
    return (double)(counts[L2RDH_KIND_LOAD] + counts[L2RDH_KIND_STORE] +
                    (with_fetches ? counts[L2RDH_KIND_FETCH] : 0));
}

static void set_l1_figures(struct l2_row *row, const struct l2_hierarchy *hierarchy)
{
    const struct l2_l1_counts *counts = &hierarchy->counts;
    l2_row_set(row, L2RDH_METRIC_ACCESSES, sum_of_kinds(counts->references, hierarchy->unified));
    l2_row_set(row, L2RDH_METRIC_L1_MISSES, sum_of_kinds(counts->misses, hierarchy->unified));
    l2_row_set(row, L2RDH_METRIC_LOADS, (double)counts->references[L2RDH_KIND_LOAD]);
    l2_row_set(row, L2RDH_METRIC_LOAD_MISSES, (double)counts->misses[L2RDH_KIND_LOAD]);
    l2_row_set(row, L2RDH_METRIC_STORES, (double)counts->references[L2RDH_KIND_STORE]);
    l2_row_set(row, L2RDH_METRIC_STORE_MISSES, (double)counts->misses[L2RDH_KIND_STORE]);
    if (l2_hierarchy_takes_fetches(hierarchy)) {
        l2_row_set(row, L2RDH_METRIC_FETCHES, (double)counts->references[L2RDH_KIND_FETCH]);
        l2_row_set(row, L2RDH_METRIC_FETCH_MISSES, (double)counts->misses[L2RDH_KIND_FETCH]);
    }
    if (hierarchy->write_backs != L2RDH_WRITE_BACKS_NONE)
        l2_row_set(row, L2RDH_METRIC_WRITE_BACKS, (double)counts->write_backs);
}

static void set_l2_figures(struct l2_row *row, const struct l2_hierarchy *hierarchy,
                           const struct l2_second_level *l2)
{
    row->l2 = l2->store.shape;
    l2_row_set(row, L2RDH_METRIC_L2_ACCESSES, sum_of_kinds(hierarchy->counts.misses, true));
    l2_row_set_l2_misses(row, (double)l2->misses, sum_of_kinds(hierarchy->counts.references, true));
    if (hierarchy->write_backs != L2RDH_WRITE_BACKS_NONE)
        l2_row_set(row, L2RDH_METRIC_WRITE_BACK_MISSES, (double)l2->write_back_misses);
}

l2rdh_status l2rdh_simulator_snapshot(const l2rdh_simulator *simulator, l2rdh_results **results)
{
    if (!simulator || !results)
        return L2RDH_ERROR_ARGUMENT;
    l2rdh_results *made = l2_results_new(simulator->row_count);
    if (!made)
        return L2RDH_ERROR_NO_MEMORY;
    bool apart = simulator->hierarchy_count > 1;
    for (size_t i = 0; i < made->count; i++) {
        const struct l2_hierarchy *hierarchy = &simulator->hierarchies[apart ? i : 0];
        struct l2_row *row = &made->rows[i];
        row->method = L2RDH_METHOD_SIMULATED;
        if (simulator->instructions)
            l2_row_set(row, L2RDH_METRIC_INSTRUCTIONS, (double)simulator->instructions);
        set_l1_figures(row, hierarchy);
        if (hierarchy->l2_count)
            set_l2_figures(row, hierarchy, &hierarchy->l2s[apart ? 0 : i]);
    }
    *results = made;
    return L2RDH_OK;
}
