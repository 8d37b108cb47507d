/* UTF-16, as PowerShell and Excel write it, turned into UTF-8. */
#include "trace/source/layers.h"

enum {
    LONGEST_UNIT = 3, /* in UTF-8 */
    LEAST_SAMPLE = 8,
    MOST_SAMPLE = 256
};

struct utf16 {
    size_t low;   /* which byte of a unit is the low one */
    size_t given; /* bytes of the next character that are already in the window */
};

/* No record holds a surrogate, so each is converted by itself. */
static uint8_t *store_utf8(uint8_t *to, unsigned unit)
{
    if (unit < 0x80) {
        *to++ = (uint8_t)unit;
        return to;
    }
    if (unit < 0x800) {
        *to++ = (uint8_t)(0xc0 | unit >> 6);
    } else {
        *to++ = (uint8_t)(0xe0 | unit >> 12);
        *to++ = (uint8_t)(0x80 | (unit >> 6 & 0x3f));
    }
    *to++ = (uint8_t)(0x80 | (unit & 0x3f));
    return to;
}

static l2rdh_status pull(struct l2_stream *stream, size_t room)
{
    struct l2_stream *below = stream->below;
    if (!l2_stream_need(below, 2)) {
        if (l2_stream_failed(below) || !l2_stream_size(below))
            return below->status;
        return l2_fail(stream->cause, L2RDH_ERROR_TRUNCATED,
                       "the UTF-16 text is truncated within a character");
    }
    struct utf16 *utf16 = stream->state;
    size_t low = utf16->low;
    const uint8_t *from = below->next, *last = below->end - 2;
    uint8_t *to = stream->end, *limit = to + room;
    if (room < LONGEST_UNIT || utf16->given) {
        /* The window is all but full, so the next character goes in a byte at a time. */
        uint8_t bytes[LONGEST_UNIT];
        const uint8_t *end = store_utf8(bytes, from[low] | (unsigned)from[!low] << 8);
        *to++ = bytes[utf16->given++];
        if (bytes + utf16->given == end) {
            utf16->given = 0;
            from += 2;
        }
    } else {
        for (; from <= last && limit - to >= LONGEST_UNIT; from += 2)
            to = store_utf8(to, from[low] | (unsigned)from[!low] << 8);
    }
    below->next = from;
    stream->end = to;
    return L2RDH_OK;
}

/* Whether the stream starts with a line of ASCII text that has a zero beside each character. */
static bool is_unmarked(struct l2_stream *stream, size_t low)
{
    for (size_t i = 0; i < MOST_SAMPLE; i += 2) {
        if (!l2_stream_need(stream, i + 2))
            return i >= LEAST_SAMPLE;
        uint8_t byte = stream->next[i + low];
        bool ends_line = byte == '\n' || byte == '\r';
        if (stream->next[i + !low] || byte > '~' || (byte < ' ' && byte != '\t' && !ends_line))
            return false;
        if (ends_line && i >= LEAST_SAMPLE)
            break;
    }
    return true;
}

l2rdh_status l2_push_utf16(struct l2_stream **top)
{
    static const struct l2_layer layer = {.state_size = sizeof(struct utf16), .pull = pull};
    static const char *const marks[] = {"\xff\xfe", "\xfe\xff"};
    for (size_t low = 0; low < 2; low++)
        if (l2_stream_starts_with(*top, marks[low], 2) || is_unmarked(*top, low)) {
            l2rdh_status status = l2_stream_push(top, &layer, (*top)->cause);
            if (!status)
                ((struct utf16 *)(*top)->state)->low = low;
            return status;
        }
    return L2RDH_OK;
}
