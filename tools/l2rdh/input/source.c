#include "input/source.h"

#include "base/message.h"
#include "base/signals.h"
#include "input/threads.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

static int refuse_trace_options(const struct source *source)
{
    static const enum option for_traces[] = {OPTION_SKIP,     OPTION_WARMUP,       OPTION_LIMIT,
                                             OPTION_INTERVAL, OPTION_UNIT,         OPTION_SKIP_BAD,
                                             OPTION_NO_SWEEP, OPTION_MEMORY_LIMIT, OPTION_SEED};
    for (size_t i = 0; i < LENGTH(for_traces); i++)
        if (source->options->given[for_traces[i]])
            return misuse("--%s needs a trace, and %s is a saved profile",
                          option_table[for_traces[i]].name, source->name);
    return 0;
}

static int open_trace(struct source *source)
{
    const struct options *options = source->options;
    l2rdh_error error;
    l2rdh_trace_set_skip_bad(source->trace, options->given[OPTION_SKIP_BAD]);
    l2rdh_trace_set_threads(source->trace, threads_allowed(options));
    l2rdh_status status = l2rdh_trace_set_format(source->trace, options->format, &error);
    if (!status)
        status = l2rdh_trace_open_fd(source->trace, source->fd, source->name, &error);
    if (!status && !strcmp(l2rdh_trace_format(source->trace), "profile"))
        status = l2rdh_trace_read_profile(source->trace, &source->profile, &error);
    return source->profile ? refuse_trace_options(source) : check(status, &error);
}

int source_open(struct source *source, const struct options *options, const char *path)
{
    *source = (struct source){.options = options, .name = path ? path : options->program[0]};
    if (!path)
        return 0;
    if (!strcmp(path, "-")) {
        source->name = "stdin";
        source->fd = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
    } else {
        source->fd = open(path, O_RDONLY | O_CLOEXEC);
    }
    if (source->fd < 0)
        return fail("%s: cannot open: %s", source->name, strerror(errno));
    int status = check(l2rdh_trace_new(&source->trace), NULL);
    if (status)
        close(source->fd);
    return status ? status : open_trace(source);
}

int source_start(struct source *source, bool want_fetches)
{
    l2rdh_error error;
    if (source->trace)
        return 0;
    return check(
        live_program_start(source->options->program, want_fetches, &source->program, &error),
        &error);
}

uint64_t source_counter(const struct source *source, l2rdh_trace_counter counter)
{
    uint64_t value = 0;
    l2rdh_trace_get(source->trace, counter, &value);
    return value;
}

l2rdh_status source_read(struct source *source, l2rdh_access *accesses, size_t capacity,
                         size_t *count, l2rdh_error *error)
{
    l2rdh_status status;
    struct totals totals = source->totals;
    if (source->program) {
        status = live_program_read(source->program, accesses, capacity, count, error);
        for (size_t i = 0; i < *count; i++)
            totals_add(&totals, &accesses[i]);
    } else {
        status = l2rdh_trace_read(source->trace, accesses, capacity, count, error);
        totals.stores = source_counter(source, L2RDH_TRACE_STORES);
        totals.data = source_counter(source, L2RDH_TRACE_LOADS) + totals.stores;
        totals.fetches = source_counter(source, L2RDH_TRACE_FETCHES);
        totals.instructions = source_counter(source, L2RDH_TRACE_INSTRUCTIONS);
    }
    source->totals = totals;
    return status;
}

void source_cut_off(struct source *source)
{
    if (source->program) {
        live_program_stop(source->program);
        return;
    }
    /* The reader retries an interrupted read, and then finds the end of this empty file. */
    int empty = open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (empty >= 0) {
        dup2(empty, source->fd);
        close(empty);
    }
}

void source_note_left_out(const struct source *source)
{
    static const struct {
        l2rdh_trace_counter counter;
        const char *verb, *adjective;
    } kinds[] = {
        {L2RDH_TRACE_PREFETCHES, "left out", "prefetch"},
        {L2RDH_TRACE_FLUSHES, "left out", "flush or invalidate"},
        {L2RDH_TRACE_IGNORED, "left out", "non-access"},
        {L2RDH_TRACE_BAD_RECORDS, "skipped", "malformed"},
    };
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        uint64_t count = source_counter(source, kinds[i].counter);
        if (count)
            note("%s: %s %" PRIu64 " %s record%s", source->name, kinds[i].verb, count,
                 kinds[i].adjective, plural(count, "s"));
    }
}

static bool explain_program(const struct source *source)
{
    live_outcome outcome = live_program_outcome(source->program);
    bool failed = outcome.ending != LIVE_STOPPED && outcome.code != 0;
    /* Unmeasured children make the answer partial, which is more than a note. */
    if (!failed && !outcome.forks && source->options->given[OPTION_QUIET])
        return true;
    return live_program_explain(source->program, stderr);
}

int source_close(struct source *source, int status)
{
    if (source->program && !signals_pending() && !explain_program(source) && !status)
        status = 1;
    live_program_free(source->program);
    l2rdh_profile_free(source->profile);
    if (source->trace) {
        l2rdh_trace_free(source->trace);
        close(source->fd);
    }
    *source = (struct source){0};
    return status;
}
