#include "trace/binary/saved_profile.h"

#include "trace/formats.h"

#include <stdlib.h>
#include <string.h>

/* Far above any real profile; it stops a small compressed file from taking all memory. */
#define LARGEST_PROFILE ((size_t)1 << 30)

struct collected {
    size_t size, capacity;
    uint8_t bytes[];
};

static l2rdh_status collect(struct l2_reader *reader)
{
    struct l2_stream *stream = reader->stream;
    struct collected *whole = reader->state;
    size_t size = whole->size + l2_stream_size(stream);
    if (size > LARGEST_PROFILE)
        return l2_fail(&reader->error, L2RDH_ERROR_CORRUPT, "the profile is larger than 1 GiB");
    if (size > whole->capacity) {
        whole = realloc(whole, sizeof *whole + size + size / 2);
        if (!whole)
            return l2_report(&reader->error, L2RDH_ERROR_NO_MEMORY);
        whole->capacity = size + size / 2;
        reader->state = whole;
    }
    memcpy(whole->bytes + whole->size, stream->next, l2_stream_size(stream));
    whole->size = size;
    stream->next = stream->end;
    return L2RDH_OK;
}

l2rdh_status l2_read_saved_profile(struct l2_reader *reader, l2rdh_profile **profile)
{
    if (reader->format != &l2_format_profile)
        return l2_fail(&reader->error, L2RDH_ERROR_FORMAT, "this is a %s trace, not a profile",
                       reader->format->name);
    while (l2_stream_need(reader->stream, 1)) {
        l2rdh_status status = collect(reader);
        if (status)
            return status;
    }
    if (l2_stream_failed(reader->stream))
        return l2_reader_pass_on(reader);
    const struct collected *whole = reader->state;
    return l2rdh_profile_decode(whole->bytes, whole->size, profile, &reader->error);
}

static l2rdh_status decode(struct l2_reader *reader)
{
    return l2_fail(&reader->error, L2RDH_ERROR_FORMAT,
                   "this is a saved profile, which holds no accesses");
}

const struct l2_format l2_format_profile = {
    .name = "profile", .state_size = sizeof(struct collected), .decode = decode};
