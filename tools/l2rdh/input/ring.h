/* Decodes a source in batches; if it has a thread for that, a few ahead of its user. */
#ifndef TOOLS_INPUT_RING_H
#define TOOLS_INPUT_RING_H

#include "input/source.h"

enum {
    BATCH_CAPACITY = 4096
};

struct batch {
    size_t count;
    struct totals totals; /* From the start of the source to the end of this batch. */
    uint64_t bytes_read;
    l2rdh_access accesses[BATCH_CAPACITY];
};

struct ring;

/* Reading ends by itself once `goal` data accesses, or instructions, have been delivered, so that
 * nothing waits for, or complains of, what lies beyond. The source is the ring's until it stops. */
int ring_start(struct source *source, bool in_instructions, uint64_t goal, struct ring **ring);

/* Hands back the last batch and takes the next. L2RDH_OK with NULL means that none has come for a
 * moment. The end, or a fault, follows the last batch. */
l2rdh_status ring_next(struct ring *ring, struct batch **batch, l2rdh_error *error);

/* Ends the thread, even if it waits on a stalled pipe, and frees the ring. */
void ring_stop(struct ring *ring);

#endif
