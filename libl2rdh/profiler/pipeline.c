/* Moves references from one step of the profiler to the next. */
#include "profiler/profiler.h"

#include <string.h>

static void tell(const l2rdh_profiler *profiler, const struct l2_miss *miss)
{
    l2rdh_write_backs order = miss->victim_dirty ? profiler->history.order : L2RDH_WRITE_BACKS_NONE;
    uint64_t victim = miss->victim_line << profiler->line_bits;
    if (order == L2RDH_WRITE_BACKS_BEFORE_FILL)
        profiler->callback(profiler->context, victim, L2RDH_KIND_WRITE_BACK);
    profiler->callback(profiler->context, miss->line << profiler->line_bits,
                       (l2rdh_kind)miss->kind);
    if (order == L2RDH_WRITE_BACKS_AFTER_FILL)
        profiler->callback(profiler->context, victim, L2RDH_KIND_WRITE_BACK);
}

/* Takes misses on while at least `fewest` wait. */
static void take_misses(l2rdh_profiler *profiler, size_t fewest)
{
    const struct l2_miss *next = profiler->misses;
    size_t left = profiler->miss_count;
    while (left >= fewest) {
        size_t count = (size_t)l2_min(left, L2_MISSES_PER_STRETCH);
        /* The opening ends at the same miss however the stream is cut. */
        if (profiler->opening && count > profiler->opening)
            count = profiler->opening;
        l2_history_take(&profiler->history, next, count, &profiler->tables, &profiler->stream);
        l2_sweep_take(&profiler->sweep, &profiler->stream, &profiler->history.lines);
        if (profiler->opening && !(profiler->opening -= count))
            l2_sweep_end_opening(&profiler->sweep);
        next += count;
        left -= count;
    }
    if (left < profiler->miss_count)
        memmove(profiler->misses, next, left * sizeof *next);
    profiler->miss_count = left;
}

void l2_pipeline_advance(l2rdh_profiler *profiler)
{
    struct l2_miss *misses = &profiler->misses[profiler->miss_count];
    bool plain = profiler->plain && !profiler->l1s[1].way_count && !profiler->history.order;
    size_t count = l2_l1_resolve(profiler->l1s, plain, &profiler->queue, profiler->queued,
                                 &profiler->tables, misses);
    profiler->limit -= profiler->queued;
    profiler->queued = 0;
    for (size_t i = 0; profiler->callback && i < count; i++)
        tell(profiler, &misses[i]);
    profiler->miss_count += count;
    take_misses(profiler, L2_MISSES_PER_STRETCH / 2);
}

void l2_pipeline_flush(l2rdh_profiler *profiler)
{
    l2_pipeline_advance(profiler);
    take_misses(profiler, 1);
}

l2rdh_status l2_pipeline_make_room(l2rdh_profiler *profiler, uint64_t references)
{
    l2_pipeline_advance(profiler);
    uint64_t misses = profiler->miss_count + (references > L2_QUEUE ? references : L2_QUEUE);
    l2rdh_status status = l2_history_reserve(&profiler->history, misses, &profiler->budget);
    if (!status)
        profiler->limit = L2_QUEUE;
    return status;
}
