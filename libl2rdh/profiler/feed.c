/* The entry points that take references. Each has a short path for the plain case, and leaves all
 * else to feed_any(). */
#include "base/access.h"
#include "profiler/profiler.h"

static size_t room(const l2rdh_profiler *profiler)
{
    return (size_t)(profiler->limit - profiler->next);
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
            profiler->limit += l2_min(count, L2_QUEUE);
        }
        struct l2_top *top = &l1->tops[l2_set_of(l1->modulus, line, false)];
        bool differs = l2_l1_touch(top, line, access->kind, profiler->next);
        profiler->next += differs | dirties | (line == L2_NO_LINE);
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
    l2rdh_status status = l1->tops ? feed_lines(profiler, l1, &access) : L2RDH_OK;
    profiler->instructions += fetch && !status;
    if (profiler->callback && profiler->next != profiler->queue)
        l2_pipeline_advance(profiler);
    return status;
}

l2rdh_status l2rdh_profiler_feed_address(l2rdh_profiler *profiler, uint64_t address)
{
    if (L2_RARELY(!profiler || !profiler->plain || profiler->next == profiler->limit))
        return feed_any(profiler, (l2rdh_access){.address = address, .size = 1});
    const struct l2_l1 *l1 = &profiler->l1s[0];
    struct l2_queued *next = profiler->next;
    uint64_t line = address >> profiler->line_bits;
    struct l2_top *top = &l1->tops[l2_set_of(l1->modulus, line, true)];
    profiler->next = next + l2_l1_touch(top, line, L2RDH_KIND_LOAD, next);
    return L2RDH_OK;
}

/* Feeds as many as there is surely room for, and returns how many. */
static size_t feed_plain_addresses(l2rdh_profiler *profiler, const uint64_t *addresses,
                                   size_t count)
{
    const struct l2_l1 l1 = profiler->l1s[0];
    const unsigned line_bits = profiler->line_bits;
    struct l2_queued *next = profiler->next;
    count = (size_t)l2_min(count, room(profiler));
    for (size_t i = 0; i < count; i++) {
        uint64_t line = addresses[i] >> line_bits;
        l2_prefetch_ahead(&addresses[i]);
        next +=
            l2_l1_touch(&l1.tops[l2_set_of(l1.modulus, line, true)], line, L2RDH_KIND_LOAD, next);
    }
    profiler->next = next;
    return count;
}

/* As above, but it also stops at an access that is not a load or store within one line. */
static size_t feed_plain_accesses(l2rdh_profiler *profiler, const l2rdh_access *accesses,
                                  size_t count)
{
    const struct l2_l1 l1 = profiler->l1s[0];
    const unsigned line_bits = profiler->line_bits;
    const uint64_t line_size = (uint64_t)1 << line_bits, dirties = profiler->history.order != 0;
    struct l2_queued *next = profiler->next;
    size_t i = 0;
    for (count = (size_t)l2_min(count, room(profiler)); i < count; i++) {
        l2rdh_access access = accesses[i];
        uint64_t line = access.address >> line_bits, kind = access.kind;
        uint64_t reach = (access.address & (line_size - 1)) + (uint32_t)(access.size - 1);
        if (L2_RARELY(reach >= line_size || kind > L2RDH_KIND_STORE || access.reserved))
            break;
        struct l2_top *top = &l1.tops[l2_set_of(l1.modulus, line, true)];
        next += l2_l1_touch(top, line, kind, next) | (kind & dirties);
    }
    profiler->next = next;
    return i;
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
        /* Short runs would cost more in loop exits than a full queue saves. */
        if (room(profiler) < L2_QUEUE / 2 && (status = l2_pipeline_make_room(profiler, 0)))
            break;
        size_t run = 0;
        if (profiler->plain)
            run = addresses ? feed_plain_addresses(profiler, addresses + done, count - done)
                            : feed_plain_accesses(profiler, accesses + done, count - done);
        if (!run) {
            status = feed_any(profiler, addresses ? (l2rdh_access){addresses[done], 1, 0, 0}
                                                  : accesses[done]);
            run = !status;
        }
        done += run;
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
