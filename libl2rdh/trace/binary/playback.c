/* Reads l2rdh's own recordings. */
#include "base/bytes.h"
#include "base/checksum.h"
#include "trace/formats.h"
#include "trace/recording.h"

#include <string.h>

/* What a tag means, in the form that decodes without a branch. */
struct tag {
    uint64_t mask, sign; /* of the difference */
    uint32_t size;       /* 0 if it follows */
    uint16_t kind;
    uint8_t base, width;
    uint64_t fetch_mask; /* a fetch moves its base past itself */
};

struct playback {
    struct tag tags[256];
    bool in_recording; /* between a header and its end mark */
    uint32_t checksum;
    uint64_t accesses, sizes;
    /* The block at the start of the window, once it is checked; `count` is 0 until then. */
    size_t count, body_size, decoded, operands_at;
    uint64_t bases[L2_BASES];
};

static struct tag describe_tag(unsigned value)
{
    struct tag tag = {.width = (uint8_t)l2_tag_width(value)};
    if (tag.width) {
        tag.sign = 1ULL << (8 * tag.width - 1);
        tag.mask = 2 * tag.sign - 1;
    }
    if (value < L2_FIRST_CODE_TAG) {
        unsigned code = value >> L2_TAG_DATA_SIZE_SHIFT;
        tag.kind = value >> L2_TAG_KIND_SHIFT & 1;
        tag.base = value >> L2_TAG_BASE_SHIFT & (L2_DATA_BASES - 1);
        tag.size = code == L2_DATA_SIZE_FOLLOWS ? 0 : 1U << code;
        return tag;
    }
    unsigned code = (value - L2_FIRST_CODE_TAG) >> L2_TAG_CODE_SIZE_SHIFT;
    bool is_fetch = code != L2_CODE_INSTRUCTIONS;
    tag.kind = is_fetch ? L2RDH_KIND_FETCH : L2RDH_KIND_INSTRUCTIONS;
    tag.base = is_fetch ? L2_FETCH_BASE : L2_INSTRUCTIONS_BASE;
    tag.size = code == L2_CODE_SIZE_FOLLOWS ? 0 : code;
    tag.fetch_mask = is_fetch ? UINT64_MAX : 0;
    return tag;
}

static l2rdh_status damaged(struct l2_reader *reader, const char *fault)
{
    return l2_reader_fail(reader, L2RDH_ERROR_CORRUPT, fault);
}

static l2rdh_status read_header(struct l2_reader *reader)
{
    struct playback *playback = reader->state;
    const uint8_t *header = reader->stream->next;
    size_t size = l2_stream_size(reader->stream);
    if (memcmp(header, L2_RECORDING_MAGIC, size < L2_MAGIC_SIZE ? size : L2_MAGIC_SIZE) != 0)
        return l2_stream_position(reader->stream)
                   ? damaged(reader, "other data follows the recording")
                   : l2_reader_fail(reader, L2RDH_ERROR_FORMAT,
                                    "not a recording, or one that was copied as text");
    if (size < L2_RECORDING_HEADER_SIZE)
        return L2RDH_OK;
    uint32_t version = l2_load32(header + L2_MAGIC_SIZE);
    if (version > L2_RECORDING_VERSION)
        return l2_fail(&reader->error, L2RDH_ERROR_VERSION,
                       "the recording has version %lu, and this release reads up to %d",
                       (unsigned long)version, L2_RECORDING_VERSION);
    if (!version)
        return damaged(reader, "the version is 0");
    playback->in_recording = true;
    playback->checksum = l2_crc32(0, header, L2_RECORDING_HEADER_SIZE);
    playback->accesses = playback->sizes = 0;
    reader->stream->next += L2_RECORDING_HEADER_SIZE;
    return L2RDH_OK;
}

static void leave_block(struct l2_reader *reader)
{
    struct playback *playback = reader->state;
    reader->stream->next += L2_BLOCK_HEADER_SIZE + playback->body_size + L2_BLOCK_CHECKSUM_SIZE;
    playback->count = 0;
}

static l2rdh_status read_end_mark(struct l2_reader *reader, const uint8_t *body)
{
    struct playback *playback = reader->state;
    if (l2_load64(body) != playback->accesses || l2_load64(body + 8) != playback->sizes)
        return damaged(reader, "the totals in the end mark are wrong");
    playback->in_recording = false;
    leave_block(reader);
    return L2RDH_OK;
}

/* Does nothing until the window has the whole block. */
static l2rdh_status enter_block(struct l2_reader *reader)
{
    struct playback *playback = reader->state;
    const uint8_t *block = reader->stream->next;
    size_t held = l2_stream_size(reader->stream);
    if (held < L2_BLOCK_HEADER_SIZE)
        return L2RDH_OK;
    size_t count = l2_load32(block), size = l2_load32(block + 4);
    if (count
            ? count > L2_BLOCK_ACCESSES || size < count || size > count * (1 + L2_LONGEST_OPERANDS)
            : size != L2_END_MARK_SIZE)
        return damaged(reader, "the header of a block is damaged");
    if (held < L2_BLOCK_HEADER_SIZE + size + L2_BLOCK_CHECKSUM_SIZE)
        return L2RDH_OK;
    playback->checksum = l2_crc32(playback->checksum, block, L2_BLOCK_HEADER_SIZE + size);
    if (playback->checksum != l2_load32(block + L2_BLOCK_HEADER_SIZE + size))
        return damaged(reader, "the checksum of a block is wrong");

    playback->count = playback->operands_at = count;
    playback->body_size = size;
    playback->decoded = 0;
    playback->accesses += count;
    memset(playback->bases, 0, sizeof playback->bases);
    return count ? L2RDH_OK : read_end_mark(reader, block + L2_BLOCK_HEADER_SIZE);
}

/* 0 if it is malformed. Not inlined, so that the loop's own pointer can stay in a register. */
static __attribute__((noinline)) uint32_t read_size(const uint8_t *next, const uint8_t *end,
                                                    const uint8_t **after)
{
    uint64_t size;
    *after = next;
    return l2_load_varint(after, end, &size) && size <= UINT32_MAX ? (uint32_t)size : 0;
}

static l2rdh_status decode_block(struct l2_reader *reader)
{
    struct playback *playback = reader->state;
    const uint8_t *body = reader->stream->next + L2_BLOCK_HEADER_SIZE;
    const uint8_t *operands = body + playback->operands_at, *end = body + playback->body_size;
    size_t left = playback->count - playback->decoded, room = (size_t)(reader->limit - reader->out);
    const uint8_t *next = body + playback->decoded, *stop = next + (left < room ? left : room);
    l2rdh_access *out = reader->out;
    uint64_t sizes = 0;
    for (; next < stop; next++) {
        const struct tag *tag = &playback->tags[*next];
        uint64_t difference = ((l2_load64(operands) & tag->mask) ^ tag->sign) - tag->sign;
        uint64_t address = playback->bases[tag->base] + difference, size = tag->size;
        operands += tag->width;
        if (__builtin_expect(!size, false)) {
            const uint8_t *after;
            size = read_size(operands, end, &after);
            operands = after;
        }
        if (!size || operands > end)
            break;
        playback->bases[tag->base] = address + (size & tag->fetch_mask);
        sizes += size;
        out = l2_put(out, address, size, tag->kind);
    }
    reader->out = out;
    playback->sizes += sizes;
    playback->decoded = (size_t)(next - body);
    playback->operands_at = (size_t)(operands - body);
    if (next < stop || (left <= room && operands != end))
        return damaged(reader, "the accesses of a block are malformed");
    if (left <= room)
        leave_block(reader);
    return L2RDH_OK;
}

static l2rdh_status decode(struct l2_reader *reader)
{
    struct playback *playback = reader->state;
    if (!playback->in_recording)
        return read_header(reader);
    l2rdh_status status = playback->count ? L2RDH_OK : enter_block(reader);
    return status || !playback->count ? status : decode_block(reader);
}

static l2rdh_status start(struct l2_reader *reader)
{
    struct playback *playback = reader->state;
    for (unsigned value = 0; value < 256; value++)
        playback->tags[value] = describe_tag(value);
    l2_stream_need(reader->stream, L2_RECORDING_HEADER_SIZE);
    return read_header(reader);
}

static l2rdh_status finish(struct l2_reader *reader)
{
    if (!((struct playback *)reader->state)->in_recording)
        return L2RDH_OK;
    return l2_reader_fail(reader, L2RDH_ERROR_TRUNCATED,
                          "the recording is truncated: it has no end mark");
}

const struct l2_format l2_format_recording = {.name = "l2rdh",
                                              .state_size = sizeof(struct playback),
                                              .start = start,
                                              .decode = decode,
                                              .finish = finish};
