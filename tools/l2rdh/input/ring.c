#include "input/ring.h"

#include "base/message.h"
#include "base/signals.h"
#include "input/threads.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/*
 * A side that has to sleep is woken only when half the ring is ready for it, since a wake-up costs
 * about as much as a batch. The taker also wakes by the clock, so a stalled source holds nothing
 * up.
 */
enum {
    SLOTS = 16,
    PATIENCE_NS = 50 * 1000 * 1000,
    SECOND_NS = 1000 * 1000 * 1000
};

struct ring {
    struct batch slots[SLOTS];
    struct source *source;
    uint64_t goal;
    pthread_t thread;
    bool in_instructions;
    bool direct;  /* There is no thread, and the taker decodes. */
    bool holding; /* The taker has slot `taken`. */

    pthread_mutex_t lock; /* Guards the rest. */
    pthread_cond_t has_batches, has_room;
    uint64_t filled, taken;
    bool stopping;
    l2rdh_status status; /* Not L2RDH_OK once the thread is done. */
    l2rdh_error error;   /* The thread's until then. */
};

static l2rdh_status fill(struct ring *ring, struct batch *batch)
{
    struct source *source = ring->source;
    uint64_t done = ring->in_instructions ? source->totals.instructions : source->totals.data;
    if (done >= ring->goal)
        return L2RDH_END;
    uint64_t left = ring->goal - done;
    l2rdh_status status =
        source_read(source, batch->accesses, left < BATCH_CAPACITY ? (size_t)left : BATCH_CAPACITY,
                    &batch->count, &ring->error);
    batch->totals = source->totals;
    batch->bytes_read = source_counter(source, L2RDH_TRACE_BYTES_READ);
    return status;
}

static void *decode(void *argument)
{
    struct ring *ring = argument;
    for (l2rdh_status status = L2RDH_OK; !status;) {
        status = fill(ring, &ring->slots[ring->filled % SLOTS]);

        pthread_mutex_lock(&ring->lock);
        ring->filled += !status;
        if (status || ring->filled - ring->taken == SLOTS / 2)
            pthread_cond_signal(&ring->has_batches);
        while (!status && !ring->stopping && ring->filled - ring->taken == SLOTS)
            pthread_cond_wait(&ring->has_room, &ring->lock);
        if (ring->stopping)
            status = L2RDH_END;
        ring->status = status;
        pthread_mutex_unlock(&ring->lock);
    }
    return NULL;
}

static void destroy(struct ring *ring)
{
    pthread_cond_destroy(&ring->has_room);
    pthread_cond_destroy(&ring->has_batches);
    pthread_mutex_destroy(&ring->lock);
    free(ring);
}

int ring_start(struct source *source, bool in_instructions, uint64_t goal, struct ring **ring)
{
    /* Not grow(), whose exit would leave a recording's temporary file behind. */
    struct ring *made = calloc(1, sizeof *made);
    if (!made)
        return fail("%s", l2rdh_status_message(L2RDH_ERROR_NO_MEMORY));
    made->source = source;
    made->in_instructions = in_instructions;
    made->goal = goal;
    pthread_mutex_init(&made->lock, NULL);
    pthread_cond_init(&made->has_batches, NULL);
    pthread_cond_init(&made->has_room, NULL);

    made->direct = !threads_share(source->options, source->trace).decoder;
    int cause = made->direct ? 0 : pthread_create(&made->thread, NULL, decode, made);
    if (cause) {
        destroy(made);
        return fail("cannot start a thread: %s", strerror(cause));
    }
    *ring = made;
    return 0;
}

static void wait_for_batches(struct ring *ring)
{
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += PATIENCE_NS;
    until.tv_sec += until.tv_nsec / SECOND_NS;
    until.tv_nsec %= SECOND_NS;
    pthread_cond_timedwait(&ring->has_batches, &ring->lock, &until);
}

static l2rdh_status take(struct ring *ring, struct batch **batch)
{
    pthread_mutex_lock(&ring->lock);
    ring->taken += ring->holding;
    if (ring->filled - ring->taken == SLOTS / 2)
        pthread_cond_signal(&ring->has_room);
    if (ring->filled == ring->taken && !ring->status)
        wait_for_batches(ring);
    ring->holding = ring->filled != ring->taken;
    *batch = ring->holding ? &ring->slots[ring->taken % SLOTS] : NULL;
    l2rdh_status status = ring->holding ? L2RDH_OK : ring->status;
    pthread_mutex_unlock(&ring->lock);
    return status;
}

l2rdh_status ring_next(struct ring *ring, struct batch **batch, l2rdh_error *error)
{
    *batch = &ring->slots[0];
    l2rdh_status status = ring->direct ? fill(ring, *batch) : take(ring, batch);
    if (status)
        *batch = NULL;
    if (status && status != L2RDH_END)
        *error = ring->error;
    return status;
}

static void end_thread(struct ring *ring)
{
    pthread_mutex_lock(&ring->lock);
    ring->stopping = true;
    pthread_cond_signal(&ring->has_room);
    bool running = !ring->status;
    if (running || ring->source->program)
        source_cut_off(ring->source);
    if (running)
        pthread_kill(ring->thread, SIGNAL_WAKE);
    pthread_mutex_unlock(&ring->lock);
    pthread_join(ring->thread, NULL);
}

void ring_stop(struct ring *ring)
{
    if (!ring->direct)
        end_thread(ring);
    destroy(ring);
}
