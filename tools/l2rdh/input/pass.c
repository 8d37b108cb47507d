#include "input/pass.h"

#include "base/message.h"
#include "base/signals.h"
#include "input/progress.h"
#include "input/ring.h"

#include <inttypes.h>

#define NEVER (UINT64_MAX - 1)

/* A stretch runs between two boundaries: it is the skip, the warm-up or an interval. */
struct pass {
    struct source *source;
    const struct consumer *consumer;
    struct window window;
    uint64_t start, end; /* Where counting begins and ends, in the window's unit. */
    uint64_t from, to;   /* The bounds of this stretch. */
    struct totals seen, at_from;
    uint64_t interval;
    bool counted; /* An earlier interval had references. */
    bool at_end;
};

static uint64_t position(const struct pass *pass, const struct totals *totals)
{
    return pass->window.in_instructions ? totals->instructions : totals->data;
}

/* The position that must have been read before a boundary can be placed. */
static uint64_t reach(const struct pass *pass, uint64_t boundary)
{
    return boundary + pass->window.in_instructions;
}

static bool stretch_is_empty(const struct pass *pass)
{
    return pass->seen.data == pass->at_from.data &&
           (!pass->consumer->fetch_option || pass->seen.fetches == pass->at_from.fetches);
}

static void begin_stretch(struct pass *pass, uint64_t from)
{
    uint64_t interval = pass->window.interval;
    pass->from = from;
    pass->at_from = pass->seen;
    if (from < pass->start)
        pass->to = from < pass->window.skip ? pass->window.skip : pass->start;
    else
        pass->to = interval && interval < pass->end - from ? from + interval : pass->end;
}

static int complete(struct pass *pass)
{
    const struct consumer *consumer = pass->consumer;
    struct interval interval = {.number = pass->interval++,
                                .end = position(pass, &pass->seen) - pass->start,
                                .empty = stretch_is_empty(pass)};
    pass->counted |= !interval.empty;
    message_set_status_line(NULL);
    return consumer->complete ? consumer->complete(consumer->context, &interval) : 0;
}

/* The last stretch stays open, to be completed once the source has been stopped and judged. */
static int cross_boundary(struct pass *pass)
{
    const struct consumer *consumer = pass->consumer;
    pass->at_end = pass->to == pass->end;
    if (pass->at_end)
        return 0;
    int status = pass->from >= pass->start ? complete(pass) : 0;
    if (!status && pass->from >= pass->window.skip && consumer->reset)
        status = consumer->reset(consumer->context);
    begin_stretch(pass, pass->to);
    return status;
}

static int feed(const struct pass *pass, const l2rdh_access *accesses, size_t count)
{
    const struct consumer *consumer = pass->consumer;
    if (!count || pass->from < pass->window.skip || !consumer->feed)
        return 0;
    return consumer->feed(consumer->context, accesses, count);
}

/* Feeds up to the boundary, which lies in the batch, and moves `*next` there. */
static int feed_to_boundary(struct pass *pass, l2rdh_access **next)
{
    l2rdh_access *first = *next, *access = first;
    for (struct totals with = pass->seen; position(pass, &with) < reach(pass, pass->to);) {
        totals_add(&with, access);
        if (position(pass, &with) > pass->to)
            break;
        pass->seen = with;
        access++;
    }
    *next = access;
    int status = feed(pass, first, (size_t)(access - first));
    if (status || position(pass, &pass->seen) == pass->to)
        return status;

    /* The boundary falls inside a count of instructions, which is split there. */
    l2rdh_access part = *access;
    part.size = (uint32_t)(pass->to - pass->seen.instructions);
    access->size -= part.size;
    totals_add(&pass->seen, &part);
    return feed(pass, &part, 1);
}

/* The batch's totals tell whether it holds a boundary, so most batches are not looked into. */
static int take_batch(struct pass *pass, struct batch *batch)
{
    l2rdh_access *next = batch->accesses;
    while (position(pass, &batch->totals) >= reach(pass, pass->to)) {
        int status = feed_to_boundary(pass, &next);
        if (!status)
            status = cross_boundary(pass);
        if (status || pass->at_end)
            return status;
    }
    pass->seen = batch->totals;
    return feed(pass, next, (size_t)(batch->accesses + batch->count - next));
}

/* The run ends with the file or at the limit, whichever is nearer. */
static double share_done(const struct pass *pass, uint64_t bytes_read, uint64_t bytes_total)
{
    double of_file = bytes_total ? (double)bytes_read / (double)bytes_total : 0;
    double of_limit =
        pass->window.limit ? (double)position(pass, &pass->seen) / (double)pass->end : 0;
    return of_file > of_limit ? of_file : of_limit;
}

static int read_source(struct pass *pass)
{
    struct source *source = pass->source;
    struct progress progress = progress_start(source->options->given[OPTION_QUIET]);
    uint64_t bytes_read = 0, bytes_total = source_counter(source, L2RDH_TRACE_BYTES_TOTAL);
    struct ring *ring;
    int status = ring_start(source, pass->window.in_instructions, reach(pass, pass->end), &ring);
    if (status)
        return status;

    while (!status && !pass->at_end && !signals_pending()) {
        struct batch *batch;
        l2rdh_error error;
        l2rdh_status read = ring_next(ring, &batch, &error);
        if (read == L2RDH_END)
            break;
        status = batch ? take_batch(pass, batch) : check(read, &error);
        bytes_read = batch ? batch->bytes_read : bytes_read;
        progress_update(&progress, pass->seen.data, share_done(pass, bytes_read, bytes_total));
    }
    ring_stop(ring);
    message_set_status_line(NULL);
    return signals_pending() ? 1 : status;
}

static int run(struct pass *pass, struct source *source, const struct consumer *consumer)
{
    const struct window *window = &source->options->window;
    *pass = (struct pass){.source = source, .consumer = consumer, .window = *window};
    pass->start = window->skip + window->warmup;
    pass->end = window->limit ? pass->start + window->limit : NEVER;
    begin_stretch(pass, 0);
    /* Fetches place instruction boundaries exactly, but a recording must not get them unasked. */
    bool for_boundaries = window->in_instructions && source->options->command != COMMAND_RECORD;
    int status = source_start(source, consumer->fetch_option || for_boundaries);
    return status ? status : read_source(pass);
}

static int judge(const struct pass *pass)
{
    const char *name = pass->source->name, *fetch_option = pass->consumer->fetch_option;
    const char *part = pass->at_end ? " before the limit" : "";
    const struct totals *seen = &pass->seen;
    uint64_t length = position(pass, seen);

    if (!seen->data && !(fetch_option && seen->fetches))
        return fail("%s has no data accesses%s", name, part);
    if (pass->window.in_instructions && !length)
        return fail("%s has no instructions for --unit instructions to count", name);
    if (fetch_option && !seen->fetches)
        return fail("%s has no instruction fetches%s, which %s needs%s", name, part, fetch_option,
                    seen->instructions ? "; record it with --fetches" : "");
    if (pass->counted || (pass->from >= pass->start && !stretch_is_empty(pass)))
        return 0;
    if (length > pass->start)
        return fail("%s has no data accesses in the window", name);
    return fail(
        "nothing is left of %s: it has %" PRIu64 " %s, and --skip and --warmup take %" PRIu64, name,
        length, pass->window.in_instructions ? "instructions" : "data accesses", pass->start);
}

int pass_run(struct source *source, const struct consumer *consumer)
{
    struct pass pass;
    int status = run(&pass, source, consumer);
    if (status)
        return status;
    source_note_left_out(source);
    status = judge(&pass);
    if (!status && pass.window.in_instructions && !pass.seen.fetches)
        note("%s counts instructions in lumps, so a boundary may be some hundred accesses late; "
             "'record --fetches' makes them exact",
             source->name);
    bool has_rest =
        pass.seen.data != pass.at_from.data || pass.seen.instructions != pass.at_from.instructions;
    return status || !has_rest ? status : complete(&pass);
}

int pass_count(struct source *source)
{
    struct pass pass;
    return run(&pass, source, &(struct consumer){0});
}
