/*
 * One pass over a source, cut by --skip, --warmup, --limit and --interval.
 *
 * A boundary at N data accesses lies right after the Nth. A boundary at N instructions lies right
 * before the next instruction, so that each keeps its data accesses.
 */
#ifndef TOOLS_INPUT_PASS_H
#define TOOLS_INPUT_PASS_H

#include "input/source.h"

struct interval {
    uint64_t number; /* From 0. */
    uint64_t end;    /* In the window's unit, from where counting began. */
    bool empty;      /* Of references. A whole run never is. */
};

/* Each callback returns an exit status, and any may be NULL. */
struct consumer {
    void *context;
    const char *fetch_option; /* The option that makes fetches references, or NULL. */
    int (*feed)(void *context, const l2rdh_access *accesses, size_t count);
    /* The warm-up or an interval is over. */
    int (*reset)(void *context);
    /* An interval is complete; without --interval, the whole run is. */
    int (*complete)(void *context, const struct interval *interval);
};

/* Fails if the input lacks what the options need, or the window holds no references. */
int pass_run(struct source *source, const struct consumer *consumer);

/* Reads up to --limit for the sake of the source's totals. Any content will do. */
int pass_count(struct source *source);

#endif
