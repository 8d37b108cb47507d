#include "profiler/history.h"

bool l2_history_init(struct l2_history *history, const l2rdh_config *config, bool avx2,
                     struct l2_budget *budget)
{
    history->ways = config->l1.ways;
    history->order = config->write_backs;
    history->avx2 = avx2;
    l2_lines_init(&history->lines, config->tracked_count);
    history->residents =
        l2_budget_take(budget, config->l1.sets * config->l1.ways, sizeof(uint32_t));
    return history->residents &&
           l2_victims_init(&history->victims, (size_t)config->l1.sets, config->cutoff, budget);
}

l2rdh_status l2_history_reserve(struct l2_history *history, uint64_t more, struct l2_budget *budget)
{
    l2rdh_status status = l2_lines_reserve(&history->lines, more, budget);
    return status ? status : l2_victims_reserve(&history->victims, more, budget);
}

/* A look-up reads a slot and then a record, both at random. Two passes ahead of it overlap the
 * waits for a whole stretch. */
L2_INLINE void prefetch(const struct l2_lines *lines, const struct l2_miss *misses, size_t count,
                        uint32_t *hashes)
{
    for (size_t i = 0; i < count; i++) {
        hashes[i] = l2_line_hash(misses[i].line);
        L2_PREFETCH(l2_lines_home(lines, hashes[i]));
    }
    for (size_t i = 0; i < count; i++)
        L2_PREFETCH(l2_lines_record(lines, l2_lines_home(lines, hashes[i])->id));
}

L2_INLINE struct l2_tally measure_return(struct l2_history *history, const struct l2_miss *miss,
                                         const struct l2_record *record,
                                         const struct l2_tables *tables)
{
    uint64_t later = l2_victims_remove(&history->victims, miss->set, record->evicted);
    struct l2_tally tally =
        l2_tables_locate(tables->cutoff, miss->clock - record->clock - 1, history->ways + later,
                         miss->number - record->evicted + record->outlasted);
    L2_PREFETCH(&tables->counters[tally.counters[L2_BY_STACK]]);
    L2_PREFETCH(&tables->counters[tally.counters[L2_BY_MISSES]]);
    return tally;
}

L2_INLINE struct l2_arrival evict(struct l2_history *history, const struct l2_miss *miss)
{
    uint32_t id = history->residents[miss->victim.frame];
    struct l2_record *record = l2_lines_record(&history->lines, id);
    record->clock = miss->victim.clock;
    record->evicted = miss->number;
    record->outlasted = (uint32_t)l2_min(miss->number - miss->victim.misses, L2RDH_MAX_CUTOFF);
    l2_victims_add(&history->victims, miss->set, miss->number);
    return (struct l2_arrival){miss->victim.line, record->stamps, 0, L2_ARRIVAL_WRITE_BACK};
}

L2_INLINE void take(struct l2_history *history, const struct l2_miss *misses, size_t count,
                    const struct l2_tables *tables, struct l2_stream *stream)
{
    uint32_t hashes[L2_MISSES_PER_STRETCH];
    prefetch(&history->lines, misses, count, hashes);

    struct l2_tally tallies[L2_MISSES_PER_STRETCH], *tally = tallies;
    struct l2_arrival *next = stream->arrivals;
    for (size_t i = 0; i < count; i++) {
        const struct l2_miss *miss = &misses[i];
        uint32_t known = history->lines.count;
        uint32_t id = l2_lines_intern(&history->lines, miss->line, hashes[i]);
        struct l2_record *record = l2_lines_record(&history->lines, id);
        uint32_t cold = id > known;
        *next++ = (struct l2_arrival){miss->line, record->stamps, cold * L2_COLD_DISTANCE,
                                      cold * L2_ARRIVAL_COLD};
        if (miss->kind == L2RDH_KIND_FETCH)
            continue;
        if (record->evicted)
            *tally++ = measure_return(history, miss, record, tables);
        else
            history->data_cold++;
        if (miss->number >= history->ways) {
            struct l2_arrival write_back = evict(history, miss);
            if (history->order && miss->victim.dirty) {
                bool before = history->order == L2RDH_WRITE_BACKS_BEFORE_FILL;
                *next = next[-1];
                next[before ? -1 : 0] = write_back;
                next++;
                history->write_backs++;
            }
        }
        history->residents[miss->victim.frame] = id;
    }
    stream->count = (size_t)(next - stream->arrivals);
    l2_tables_count(tables, tallies, (size_t)(tally - tallies));
}

L2_AVX2 static void take_avx2(struct l2_history *history, const struct l2_miss *misses,
                              size_t count, const struct l2_tables *tables,
                              struct l2_stream *stream)
{
    take(history, misses, count, tables, stream);
}

void l2_history_take(struct l2_history *history, const struct l2_miss *misses, size_t count,
                     const struct l2_tables *tables, struct l2_stream *stream)
{
    if (history->avx2)
        take_avx2(history, misses, count, tables, stream);
    else
        take(history, misses, count, tables, stream);
}
