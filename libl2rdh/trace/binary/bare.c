/* Little-endian addresses and nothing else. Each is a load of one byte. */
#include "base/bytes.h"
#include "trace/formats.h"

static inline l2rdh_status decode(struct l2_reader *reader, size_t size)
{
    size_t count = l2_reader_records(reader, size, reader->limit);
    const uint8_t *bytes = reader->stream->next;
    l2rdh_access *out = reader->out;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++, bytes += size)
        out = l2_put(out, size == 4 ? l2_load32(bytes) : l2_load64(bytes), 1, L2RDH_KIND_LOAD);
    reader->stream->next = bytes;
    reader->out = out;
    return L2RDH_OK;
}

static l2rdh_status decode32(struct l2_reader *reader)
{
    return decode(reader, 4);
}

static l2rdh_status decode64(struct l2_reader *reader)
{
    return decode(reader, 8);
}

const struct l2_format l2_format_u32 = {.name = "u32", .decode = decode32, .bare_size = 4};
const struct l2_format l2_format_u64 = {.name = "u64", .decode = decode64, .bare_size = 8};
