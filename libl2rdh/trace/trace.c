/* The public handle: its life cycle, its batches and its totals. */
#include "trace/binary/saved_profile.h"
#include "trace/detect.h"
#include "trace/formats.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum {
    SPILL_SIZE = 2 * L2_MOST_PER_RECORD,
    LARGEST_BATCH = 0xffff /* so that a batch's count of each kind fits in 16 bits */
};

struct l2rdh_trace {
    struct l2_reader reader;
    char *name; /* NULL until it is open */
    int own_fd; /* -1 if the descriptor is the caller's */
    bool may_start_thread;
    uint64_t source_size;
    char wrappers[L2_WRAPPER_NAMES_SIZE];
    l2rdh_error stream_cause;
    l2rdh_status status; /* what follows the spill */
    /* A decoder never splits a record, so callers with little room are served from here. */
    const l2rdh_access *spill_next, *spill_end;
    l2rdh_access spill[SPILL_SIZE];
};

l2rdh_status l2rdh_trace_new(l2rdh_trace **trace)
{
    if (!trace)
        return L2RDH_ERROR_ARGUMENT;
    l2rdh_trace *made = calloc(1, sizeof *made);
    if (!made)
        return L2RDH_ERROR_NO_MEMORY;
    made->own_fd = -1;
    *trace = made;
    return L2RDH_OK;
}

static void close_source(l2rdh_trace *trace)
{
    while (trace->reader.stream)
        trace->reader.stream = l2_stream_pop(trace->reader.stream);
    free(trace->reader.state);
    free(trace->name);
    trace->reader.state = trace->name = NULL;
    trace->source_size = 0;
}

void l2rdh_trace_free(l2rdh_trace *trace)
{
    if (!trace)
        return;
    close_source(trace);
    if (trace->own_fd >= 0)
        close(trace->own_fd);
    free(trace);
}

l2rdh_status l2rdh_trace_set_format(l2rdh_trace *trace, const char *name, l2rdh_error *error)
{
    if (!trace || trace->name)
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    char names[sizeof error->message] = "";
    const struct l2_format *format = NULL;
    for (size_t i = 0; name && (format = l2_format_at(i)) && strcasecmp(format->name, name) != 0;
         i++) {
        size_t length = strlen(names);
        snprintf(names + length, sizeof names - length, "%s%s", i ? ", " : "", format->name);
    }
    if (name && !format)
        return l2_fail(error, L2RDH_ERROR_ARGUMENT, "unknown format '%.40s'; the formats are %s",
                       name, names);
    trace->reader.format = format;
    return L2RDH_OK;
}

l2rdh_status l2rdh_trace_set_skip_bad(l2rdh_trace *trace, bool skip_bad)
{
    if (!trace || trace->name)
        return L2RDH_ERROR_ARGUMENT;
    trace->reader.skip_bad = skip_bad;
    return L2RDH_OK;
}

l2rdh_status l2rdh_trace_set_threads(l2rdh_trace *trace, uint32_t threads)
{
    if (!trace || trace->name || !threads)
        return L2RDH_ERROR_ARGUMENT;
    trace->may_start_thread = threads > 1;
    return L2RDH_OK;
}

l2rdh_status l2rdh_trace_open_fd(l2rdh_trace *trace, int fd, const char *name, l2rdh_error *error)
{
    if (!trace || trace->name || fd < 0 || !name)
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    struct l2_reader *reader = &trace->reader;
    const struct l2_format *named = reader->format;
    trace->name = strdup(name);
    l2rdh_status status = L2RDH_ERROR_NO_MEMORY;
    if (trace->name)
        status = l2_push_descriptor(&reader->stream, fd, &trace->source_size, &trace->stream_cause);
    bool read_ahead = trace->may_start_thread && trace->source_size;
    status =
        status ? l2_report(&reader->error, status) : l2_detect(reader, read_ahead, trace->wrappers);
    if (!status)
        return L2RDH_OK;
    close_source(trace);
    reader->format = named;
    return l2_fail(error, status, "%s: %s", name, reader->error.message);
}

l2rdh_status l2rdh_trace_open(l2rdh_trace *trace, const char *path, l2rdh_error *error)
{
    if (!trace || trace->name || !path)
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    int fd;
    do
        fd = open(path, O_RDONLY | O_CLOEXEC);
    while (fd < 0 && errno == EINTR);
    if (fd < 0) {
        l2_describe_errno(error, path, "open", errno);
        return L2RDH_ERROR_IO;
    }
    l2rdh_status status = l2rdh_trace_open_fd(trace, fd, path, error);
    if (status)
        close(fd);
    else
        trace->own_fd = fd;
    return status;
}

const char *l2rdh_trace_format(const l2rdh_trace *trace)
{
    return trace && trace->name ? trace->reader.format->name : NULL;
}

const char *l2rdh_trace_compression(const l2rdh_trace *trace)
{
    return trace && trace->name ? trace->wrappers : NULL;
}

static size_t decode(l2rdh_trace *trace, l2rdh_access *accesses, size_t capacity, size_t wanted)
{
    if (trace->status)
        return 0;
    size_t room = capacity < LARGEST_BATCH ? capacity : LARGEST_BATCH;
    size_t safe = room - (L2_MOST_PER_BINARY_RECORD - 1);
    trace->reader.out = accesses;
    trace->reader.goal = accesses + (wanted < safe ? wanted : safe);
    trace->reader.limit = accesses + room;
    trace->status = l2_reader_fill(&trace->reader);
    return (size_t)(trace->reader.out - accesses);
}

static size_t take(l2rdh_trace *trace, l2rdh_access *accesses, size_t capacity)
{
    if (trace->spill_next == trace->spill_end) {
        if (capacity >= SPILL_SIZE)
            return decode(trace, accesses, capacity, capacity);
        trace->spill_next = trace->spill;
        trace->spill_end = trace->spill + decode(trace, trace->spill, SPILL_SIZE, capacity);
    }
    size_t held = (size_t)(trace->spill_end - trace->spill_next);
    size_t count = held < capacity ? held : capacity;
    memcpy(accesses, trace->spill_next, count * sizeof *accesses);
    trace->spill_next += count;
    return count;
}

/* The four kinds are counted in the four quarters of one word, which keeps it in a register. */
static void tally(struct l2_reader *reader, const l2rdh_access *accesses, size_t count)
{
    static const uint64_t one[] = {1, 1ULL << 16, 1ULL << 32, 1ULL << 48};
    uint64_t kinds = 0, *counters = reader->counters;
    if (reader->format->bare_size)
        kinds = count;
    else
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++)
            kinds += one[accesses[i].kind];
    counters[L2RDH_TRACE_LOADS] += (uint16_t)kinds;
    counters[L2RDH_TRACE_STORES] += (uint16_t)(kinds >> 16);
    counters[L2RDH_TRACE_FETCHES] += (uint16_t)(kinds >> 32);
    uint64_t instructions = (uint16_t)(kinds >> 32);
    for (size_t i = 0; kinds >> 48 && i < count; i++)
        instructions += accesses[i].kind == L2RDH_KIND_INSTRUCTIONS ? accesses[i].size : 0;
    counters[L2RDH_TRACE_INSTRUCTIONS] += instructions;
}

l2rdh_status l2rdh_trace_read(l2rdh_trace *trace, l2rdh_access *accesses, size_t capacity,
                              size_t *count, l2rdh_error *error)
{
    if (count)
        *count = 0;
    if (!trace || !trace->name || !accesses || !capacity || !count)
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    *count = take(trace, accesses, capacity);
    tally(&trace->reader, accesses, *count);
    if (*count)
        return L2RDH_OK;
    if (trace->status == L2RDH_END)
        return L2RDH_END;
    return l2_fail(error, trace->status, "%s: %s", trace->name, trace->reader.error.message);
}

l2rdh_status l2rdh_trace_read_profile(l2rdh_trace *trace, l2rdh_profile **profile,
                                      l2rdh_error *error)
{
    if (!trace || !trace->name || !profile)
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    l2rdh_status status = l2_read_saved_profile(&trace->reader, profile);
    if (status)
        return l2_fail(error, status, "%s: %s", trace->name, trace->reader.error.message);
    return L2RDH_OK;
}

l2rdh_status l2rdh_trace_get(const l2rdh_trace *trace, l2rdh_trace_counter counter, uint64_t *value)
{
    if (!trace || !value || (unsigned)counter > L2RDH_TRACE_BYTES_TOTAL)
        return L2RDH_ERROR_ARGUMENT;
    if (counter == L2RDH_TRACE_BYTES_TOTAL)
        *value = trace->source_size;
    else if (counter == L2RDH_TRACE_BYTES_READ)
        *value = trace->name ? l2_source_position(trace->reader.stream) : 0;
    else
        *value = trace->reader.counters[counter];
    return L2RDH_OK;
}
