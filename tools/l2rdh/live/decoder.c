#include "decoder.h"

#include "valgrind/wire.h"

#include <string.h>
#include <unistd.h>

_Static_assert(WIRE_LOAD == (int)L2RDH_KIND_LOAD && WIRE_STORE == (int)L2RDH_KIND_STORE &&
                   WIRE_FETCH == (int)L2RDH_KIND_FETCH,
               "kinds pass through unchanged");

/* Returns how many accesses the event gives, 0 or 1. */
static size_t take_event(live_decoder *decoder, uint32_t event, uint64_t payload,
                         l2rdh_access *access)
{
    switch (event) {
    case WIRE_INSTRUCTIONS:
        /* The tool sends its count at least once a time slice, so it fits. */
        *access = (l2rdh_access){.size = (uint32_t)payload, .kind = L2RDH_KIND_INSTRUCTIONS};
        return 1;
    case WIRE_SIZE:
        decoder->large_size = (uint32_t)payload;
        break;
    case WIRE_START:
        decoder->starts++;
        decoder->foreign |= payload != WIRE_VERSION;
        break;
    case WIRE_FINISH:
        decoder->finished = true;
        break;
    case WIRE_THREAD:
        decoder->threads++;
        break;
    case WIRE_FORK:
        decoder->forks++;
        break;
    default:
        decoder->foreign = true;
    }
    return 0;
}

size_t live_decoder_take(live_decoder *decoder, l2rdh_access *accesses, size_t capacity)
{
    size_t next = decoder->next, end = decoder->bytes / sizeof(uint64_t), count = 0;
    while (next < end && count < capacity) {
        uint64_t word = decoder->words[next++], payload = word >> WIRE_TAG_BITS;
        uint32_t detail = (word >> WIRE_KIND_BITS) & WIRE_MAX_DETAIL;
        uint16_t kind = word & ((1U << WIRE_KIND_BITS) - 1);
        if (kind == WIRE_EVENT)
            count += take_event(decoder, detail, payload, &accesses[count]);
        else
            accesses[count++] =
                (l2rdh_access){payload, detail ? detail : decoder->large_size, kind, 0};
    }
    decoder->next = next;
    return count;
}

ssize_t live_decoder_fill(live_decoder *decoder, int fd)
{
    char *start = (char *)decoder->words;
    decoder->bytes %= sizeof(uint64_t);
    memmove(start, decoder->words + decoder->next, decoder->bytes);
    decoder->next = 0;
    ssize_t got = read(fd, start + decoder->bytes, sizeof decoder->words - decoder->bytes);
    if (got > 0)
        decoder->bytes += (size_t)got;
    return got;
}
