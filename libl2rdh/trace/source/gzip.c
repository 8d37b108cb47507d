/* gzip goes to zlib directly, since libarchive checks neither a member's CRC nor its length. */
#include "trace/source/layers.h"

#define ZLIB_CONST
#include <zlib.h>

struct gzip {
    z_stream inflater;
    bool between_members;
    bool has_output; /* the last call ran out of room, so the next needs no input */
};

/* Zeros may pad a member, as on tape. Anything else must be another member. */
static l2rdh_status find_member(struct l2_stream *stream)
{
    struct gzip *gzip = stream->state;
    struct l2_stream *below = stream->below;
    while (l2_stream_need(below, 1) && !*below->next)
        below->next++;
    if (!l2_stream_size(below))
        return below->status;
    if (*below->next != 0x1f)
        return l2_fail(stream->cause, L2RDH_ERROR_CORRUPT,
                       "other data follows the gzip data, at offset %llu",
                       (unsigned long long)l2_stream_position(below));
    gzip->between_members = false;
    inflateReset(&gzip->inflater);
    return L2RDH_OK;
}

static l2rdh_status pull(struct l2_stream *stream, size_t room)
{
    struct gzip *gzip = stream->state;
    struct l2_stream *below = stream->below;
    if (gzip->between_members)
        return find_member(stream);
    if (!gzip->has_output && !l2_stream_need(below, 1)) {
        if (l2_stream_failed(below))
            return below->status;
        return l2_fail(stream->cause, L2RDH_ERROR_TRUNCATED,
                       "the gzip data is truncated at offset %llu",
                       (unsigned long long)l2_stream_position(below));
    }

    z_stream *inflater = &gzip->inflater;
    inflater->next_in = below->next;
    inflater->avail_in = (uInt)l2_stream_size(below);
    inflater->next_out = stream->end;
    inflater->avail_out = (uInt)room;
    int result = inflate(inflater, Z_NO_FLUSH);
    below->next = inflater->next_in;
    stream->end = inflater->next_out;
    gzip->between_members = result == Z_STREAM_END;
    gzip->has_output = result == Z_OK && !inflater->avail_out;

    if (result == Z_OK || result == Z_STREAM_END || result == Z_BUF_ERROR)
        return L2RDH_OK;
    if (result == Z_MEM_ERROR)
        return l2_report(stream->cause, L2RDH_ERROR_NO_MEMORY);
    return l2_fail(
        stream->cause, L2RDH_ERROR_CORRUPT, "the gzip data is damaged before offset %llu: %s",
        (unsigned long long)l2_stream_position(below), inflater->msg ? inflater->msg : "no detail");
}

static void close_gzip(struct l2_stream *stream)
{
    inflateEnd(&((struct gzip *)stream->state)->inflater);
}

l2rdh_status l2_push_gzip(struct l2_stream **top, const struct l2_wrapper *wrapper)
{
    (void)wrapper;
    static const struct l2_layer layer = {sizeof(struct gzip), pull, close_gzip};
    l2rdh_status status = l2_stream_push(top, &layer, (*top)->cause);
    if (status)
        return status;
    struct gzip *gzip = (*top)->state;
    const int gzip_only = 16;
    if (inflateInit2(&gzip->inflater, MAX_WBITS + gzip_only) != Z_OK)
        return l2_report((*top)->cause, L2RDH_ERROR_NO_MEMORY);
    return L2RDH_OK;
}
