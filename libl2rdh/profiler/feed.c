/* The entry points that take references. Each has a short path for the plain case, and leaves all
 * else to feed_any(). */
#include "base/access.h"
#include "profiler/profiler.h"

enum {
    STRIDE = 8
}; /* addresses to a line of the host's cache */

static size_t room(const l2rdh_profiler *profiler)
{
    return profiler->limit - profiler->queued;
}

static l2rdh_status feed_lines(l2rdh_profiler *profiler, const struct l2_l1 *l1,
                               const l2rdh_access *access)
{
    uint64_t line = access->address >> profiler->line_bits;
    uint64_t count = (l2_access_last_byte(access) >> profiler->line_bits) - line + 1;
    l2rdh_status status =
        count > room(profiler) ? l2_pipeline_make_room(profiler, count) : L2RDH_OK;
    if (status)
        return status;

    /* The ways hold the dirty bits, so they must see even a store that repeats. */
    bool dirties = access->kind == L2RDH_KIND_STORE && profiler->history.order;
    for (; count; count--, line++) {
        if (!room(profiler)) { /* a huge access, whose memory is reserved */
            l2_pipeline_advance(profiler);
            profiler->limit = (size_t)l2_min(count, L2_QUEUE);
        }
        bool differs = l2_l1_touch(l1->tops, l2_set_of(l1->modulus, line, false), line,
                                   access->kind, &profiler->queue, profiler->queued);
        profiler->queued += differs | dirties | (line == L2_NO_LINE);
    }
    return L2RDH_OK;
}

L2_NOINLINE static l2rdh_status feed_any(l2rdh_profiler *profiler, l2rdh_access access)
{
    if (!profiler || !l2_access_is_valid(&access))
        return L2RDH_ERROR_ARGUMENT;
    if (access.kind == L2RDH_KIND_INSTRUCTIONS) {
        profiler->instructions += access.size;
        return L2RDH_OK;
    }
    bool fetch = access.kind == L2RDH_KIND_FETCH;
    const struct l2_l1 *l1 = &profiler->l1s[fetch];
    l2rdh_status status = l1->way_count ? feed_lines(profiler, l1, &access) : L2RDH_OK;
    profiler->instructions += fetch && !status;
    if (profiler->callback && profiler->queued)
        l2_pipeline_advance(profiler);
    return status;
}

/* What the short paths need, in a copy that their stores cannot alias. */
struct front {
    struct l2_tops tops;
    uint64_t set_mask;
    unsigned line_bits;
    struct l2_queue *queue;
};

L2_INLINE struct front front_of(l2rdh_profiler *profiler, bool instructions)
{
    const struct l2_l1 *l1 = &profiler->l1s[instructions];
    return (struct front){l1->tops, l1->modulus.sets - 1, profiler->line_bits, &profiler->queue};
}

L2_INLINE bool touch(struct front front, uint64_t address, uint64_t kind, size_t place)
{
    uint64_t line = address >> front.line_bits;
    return l2_l1_touch(front.tops, (size_t)(line & front.set_mask), line, kind, front.queue, place);
}

l2rdh_status l2rdh_profiler_feed_address(l2rdh_profiler *profiler, uint64_t address)
{
    if (L2_RARELY(!profiler || !profiler->plain || !room(profiler)))
        return feed_any(profiler, (l2rdh_access){.address = address, .size = 1});
    size_t queued = profiler->queued;
    profiler->queued = queued + touch(front_of(profiler, false), address, L2RDH_KIND_LOAD, queued);
    return L2RDH_OK;
}

/* Feeds as many as there is surely room for, a stride at a time, and returns how many. */
static size_t feed_plain_addresses(l2rdh_profiler *profiler, const uint64_t *addresses,
                                   size_t count)
{
    const struct front data = front_of(profiler, false);
    size_t queued = profiler->queued, done = 0;
    for (size_t last = profiler->limit - STRIDE; done + STRIDE <= count && queued <= last;
         done += STRIDE) {
        l2_prefetch_ahead(&addresses[done]);
#pragma GCC unroll 8
        for (size_t i = 0; i < STRIDE; i++)
            queued += touch(data, addresses[done + i], L2RDH_KIND_LOAD, queued);
    }
    profiler->queued = queued;
    return done;
}

/* Feeds loads, stores and fetches while there is room and each lies within one line. */
L2_INLINE size_t feed_plain_accesses(l2rdh_profiler *profiler, const l2rdh_access *accesses,
                                     size_t count)
{
    const struct front data = front_of(profiler, false), code = front_of(profiler, true);
    const uint64_t last_byte = ((uint64_t)1 << data.line_bits) - 1,
                   dirties = profiler->history.order != 0;
    size_t queued = profiler->queued, done = 0, fetches = 0;
    for (size_t limit = profiler->limit; done < count && queued < limit; done++) {
        const l2rdh_access *access = &accesses[done];
        uint64_t kind = access->kind | (uint32_t)access->reserved << 16;
        l2_prefetch_ahead(access);
        /* A size of 0 wraps, and fails the test too. */
        if (L2_RARELY((access->address & last_byte) + (uint32_t)(access->size - 1) > last_byte))
            break;
        if (!L2_RARELY(kind > L2RDH_KIND_STORE)) {
            queued += touch(data, access->address, kind, queued) | (kind & dirties);
            continue;
        }
        if (kind != L2RDH_KIND_FETCH)
            break;
        fetches++;
        if (code.tops.lines)
            queued += touch(code, access->address, kind, queued);
    }
    profiler->queued = queued;
    profiler->instructions += fetches;
    return done;
}

l2rdh_status l2rdh_profiler_feed_access(l2rdh_profiler *profiler, uint64_t address, uint32_t size,
                                        l2rdh_kind kind)
{
    if ((unsigned)kind > UINT16_MAX)
        return L2RDH_ERROR_ARGUMENT;
    l2rdh_access access = {.address = address, .size = size, .kind = (uint16_t)kind};
    if (profiler && profiler->plain && feed_plain_accesses(profiler, &access, 1))
        return L2RDH_OK;
    return feed_any(profiler, access);
}

/* Feeds a batch of addresses, or of accesses if `addresses` is NULL. */
L2_INLINE l2rdh_status feed_batch(l2rdh_profiler *profiler, const uint64_t *addresses,
                                  const l2rdh_access *accesses, size_t count, size_t *fed)
{
    l2rdh_status status =
        profiler && (addresses || accesses || !count) ? L2RDH_OK : L2RDH_ERROR_ARGUMENT;
    size_t done = 0;
    while (!status && done < count) {
        if (room(profiler) < STRIDE && (status = l2_pipeline_make_room(profiler, 0)))
            break;
        if (profiler->plain)
            done += addresses ? feed_plain_addresses(profiler, addresses + done, count - done)
                              : feed_plain_accesses(profiler, accesses + done, count - done);
        if (done < count) {
            status = feed_any(profiler, addresses ? (l2rdh_access){addresses[done], 1, 0, 0}
                                                  : accesses[done]);
            done += !status;
        }
    }
    if (fed)
        *fed = done;
    return status;
}

l2rdh_status l2rdh_profiler_feed_addresses(l2rdh_profiler *profiler, const uint64_t *addresses,
                                           size_t count, size_t *fed)
{
    return feed_batch(profiler, addresses, NULL, count, fed);
}

l2rdh_status l2rdh_profiler_feed_accesses(l2rdh_profiler *profiler, const l2rdh_access *accesses,
                                          size_t count, size_t *fed)
{
    return feed_batch(profiler, NULL, accesses, count, fed);
}
