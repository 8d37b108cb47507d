/* The profiler is a pipeline. Each step runs over a batch, in a loop of its own:
 *
 *     feed.c     every reference    the top of its L1 set; repeats end here
 *     l1.c       the queued ones    the L1's ways; hits end here
 *     history.c  the misses         the line's record, and its distances in the L1
 *     sweep.c    the L2's stream    distances at every tracked set count
 *
 * Memory for the worst case is reserved before a reference is accepted, so the later steps cannot
 * fail, and a failure never costs a reference that was. */
#ifndef L2RDH_PROFILER_PROFILER_H
#define L2RDH_PROFILER_PROFILER_H

#include <l2rdh/profiler.h>

#include "profiler/history.h"
#include "profiler/sweep.h"

struct l2rdh_profiler {
    size_t queued;
    size_t limit; /* how far the reserved memory lets the queue fill */
    unsigned line_bits;
    bool plain;          /* a power of two of sets, lines over a byte, and no callback */
    struct l2_l1 l1s[2]; /* data, then instructions or all zeros */
    uint64_t instructions;

    l2rdh_config *config;
    l2rdh_miss_callback callback;
    void *context;
    uint64_t at_reset[L2_COUNTS], accesses_at_reset;
    struct l2_budget budget;
    struct l2_tables tables;
    struct l2_history history;
    struct l2_sweep sweep;

    size_t opening; /* misses left until the sweep's sets take turns at being sampled */
    size_t miss_count;
    struct l2_queue queue;
    struct l2_miss misses[L2_QUEUE + L2_MISSES_PER_STRETCH];
    struct l2_stream stream;
};

/* Runs the queue through the L1s and tells the callback. Takes misses further a stretch at a time.
 */
void l2_pipeline_advance(l2rdh_profiler *profiler);

/* Takes everything to the end. */
void l2_pipeline_flush(l2rdh_profiler *profiler);

/* Empties the queue, and reserves memory for a queue's worth of references or for `references`. */
l2rdh_status l2_pipeline_make_room(l2rdh_profiler *profiler, uint64_t references);

#endif
