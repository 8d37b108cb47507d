#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* for sched_getaffinity() */
#endif

#include "input/threads.h"

#include <sched.h>
#include <string.h>
#include <unistd.h>

uint32_t threads_allowed(const struct options *options)
{
    if (options->threads)
        return options->threads;
#ifdef CPU_COUNT
    cpu_set_t cores;
    if (!sched_getaffinity(0, sizeof cores, &cores))
        return (uint32_t)CPU_COUNT(&cores);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 1 ? (uint32_t)online : 1;
}

/* These cost about as much to decode as to pass between cores. */
static bool is_cheap(const char *format)
{
    return !strcmp(format, "u64") || !strcmp(format, "u32") || !strcmp(format, "dinero-bin");
}

/* The dearest parts come first: decompressing, decoding, then the sweeps. */
struct threads threads_share(const struct options *options, const l2rdh_trace *trace)
{
    uint32_t spare = threads_allowed(options) - 1;
    /* A program or a pipe may stall, which must not hold up the progress line or a signal. So each
     * has a decoder, though that of a program has too little work to count. */
    if (!trace)
        return (struct threads){.decoder = true, .sweeps = spare};
    uint64_t file_size = 0;
    l2rdh_trace_get(trace, L2RDH_TRACE_BYTES_TOTAL, &file_size);
    if (spare && file_size && strcmp(l2rdh_trace_compression(trace), "none") != 0)
        spare--;
    bool decoder = !file_size || spare > (is_cheap(l2rdh_trace_format(trace)) ? 1 : 0);
    return (struct threads){.decoder = decoder, .sweeps = spare - (decoder && spare)};
}
