/* Which parts of a pass get a thread of their own. */
#ifndef TOOLS_INPUT_THREADS_H
#define TOOLS_INPUT_THREADS_H

#include "args/options.h"

#include <l2rdh/trace.h>

struct threads {
    bool decoder;
    uint32_t sweeps; /* How many profilers may have a second thread. */
};

/* --threads, or the cores that this process may run on. */
uint32_t threads_allowed(const struct options *options);

/* For an open trace that was allowed them all, or for a program if `trace` is NULL. */
struct threads threads_share(const struct options *options, const l2rdh_trace *trace);

#endif
