/* One input: a trace, a saved profile or a live program. */
#ifndef TOOLS_INPUT_SOURCE_H
#define TOOLS_INPUT_SOURCE_H

#include "args/options.h"
#include "live/program.h"

#include <l2rdh/trace.h>

/* Running totals of the records delivered. Data accesses are loads and stores. */
struct totals {
    uint64_t data, stores, fetches, instructions;
};

struct source {
    const struct options *options;
    const char *name;
    int fd; /* Ours to close while `trace` is set. */
    l2rdh_trace *trace;
    l2rdh_profile *profile; /* Set if the file is a saved profile. */
    live_program *program;  /* Set once it has started. */
    struct totals totals;
};

/* A NULL path means the program, which only source_start() runs. Close it even after a failure. */
int source_open(struct source *source, const struct options *options, const char *path);
int source_start(struct source *source, bool want_fetches);

/* As l2rdh_trace_read(). It prints nothing, so it may run on another thread. */
l2rdh_status source_read(struct source *source, l2rdh_access *accesses, size_t capacity,
                         size_t *count, l2rdh_error *error);

/* From another thread: makes every read end soon, though a blocked one also needs a signal. */
void source_cut_off(struct source *source);

/* Zero for a program. */
uint64_t source_counter(const struct source *source, l2rdh_trace_counter counter);

/* Tells of the records left out of a trace. */
void source_note_left_out(const struct source *source);

/* Tells how a program ended. Returns `status`, or 1 if that is 0 and the program failed. */
int source_close(struct source *source, int status);

static inline void totals_add(struct totals *totals, const l2rdh_access *access)
{
    totals->data += access->kind <= L2RDH_KIND_STORE;
    totals->stores += access->kind == L2RDH_KIND_STORE;
    totals->fetches += access->kind == L2RDH_KIND_FETCH;
    totals->instructions += (access->kind == L2RDH_KIND_FETCH) +
                            (uint64_t)(access->kind == L2RDH_KIND_INSTRUCTIONS) * access->size;
}

#endif
