/* DynamoRIO's drmemtrace records from a 64-bit tracer: a type, a size and an address. */
#include "base/bytes.h"
#include "trace/formats.h"

enum {
    RECORD_SIZE = 12,
    SIZE_OFFSET = 2,
    ADDRESS_OFFSET = 4,
    LARGEST_BUNDLE = 8,
    HEADER_TYPE = 25,
    FOOTER_TYPE = 26,
    TYPES = 50
};

/* The first three are l2rdh's kinds. */
enum role {
    LD, /* load */
    ST, /* store */
    IF, /* instruction fetch */
    PF, /* prefetch */
    FL, /* flush */
    NO, /* bookkeeping */
    BUNDLE,
    REPEAT, /* an instruction that was not fetched again */
    MAYBE   /* a repeat if it has the last instruction's address, otherwise a fetch */
};

// clang-format off
static const uint8_t roles[TYPES] = {
    /*  0 */ LD,    ST, PF, PF, PF, PF, PF, PF,     PF, PF,
    /* 10 */ IF,    IF, IF, IF, IF, IF, IF, BUNDLE, FL, NO,
    /* 20 */ FL,    NO, NO, NO, NO, NO, NO, PF,     NO, REPEAT,
    /* 30 */ MAYBE, IF, PF, PF, PF, PF, PF, PF,     PF, PF,
    /* 40 */ PF,    PF, PF, PF, PF, PF, PF, NO,     IF, IF};
// clang-format on

struct drmemtrace {
    uint64_t pc, next_pc; /* where the last instruction starts and ends */
    bool at_footer;
};

static void fetch(struct l2_reader *reader, uint64_t address, unsigned size)
{
    struct drmemtrace *state = reader->state;
    state->pc = address;
    state->next_pc = address + size;
    /* In a filtered trace, size 0 only gives the pc of the accesses that follow. */
    if (size)
        reader->out = l2_put(reader->out, address, size, L2RDH_KIND_FETCH);
}

static l2rdh_status decode_record(struct l2_reader *reader, const uint8_t *record)
{
    struct drmemtrace *state = reader->state;
    unsigned type = l2_load16(record), size = l2_load16(record + SIZE_OFFSET);
    uint64_t address = l2_load64(record + ADDRESS_OFFSET);
    if (type >= TYPES)
        return l2_reader_reject(reader, record, "unknown record type");
    enum role role = roles[type];
    if (role == MAYBE)
        role = address == state->pc ? REPEAT : IF;

    if (role == IF)
        fetch(reader, address, size);
    else if (role <= ST) /* The tracer gives xsave and xrstor no size. */
        reader->out = l2_put(reader->out, address, size ? size : 1, role);
    else if (role == BUNDLE && size > LARGEST_BUNDLE)
        return l2_reader_reject(reader, record, "a bundle of more than 8 instructions");
    else if (role == BUNDLE)
        for (unsigned i = 0; i < size; i++)
            fetch(reader, state->next_pc, record[ADDRESS_OFFSET + i]);
    else if (role != NO)
        reader->counters[role == PF   ? L2RDH_TRACE_PREFETCHES
                         : role == FL ? L2RDH_TRACE_FLUSHES
                                      : L2RDH_TRACE_IGNORED]++;
    return L2RDH_OK;
}

static l2rdh_status decode(struct l2_reader *reader)
{
    struct drmemtrace *state = reader->state;
    const uint8_t *record = reader->stream->next, *end = reader->stream->end;
    l2rdh_status status = L2RDH_OK;
    for (; !status && end - record >= RECORD_SIZE && reader->out < reader->goal;
         record += RECORD_SIZE)
        status = decode_record(reader, record);
    if (record != reader->stream->next)
        state->at_footer = l2_load16(record - RECORD_SIZE) == FOOTER_TYPE;
    reader->stream->next = record;
    return status;
}

static l2rdh_status finish(struct l2_reader *reader)
{
    if (((struct drmemtrace *)reader->state)->at_footer)
        return L2RDH_OK;
    return l2_reader_fail(reader, L2RDH_ERROR_TRUNCATED,
                          "the trace is truncated: it has no footer");
}

/* The header's value is a version, and so small; a 32-bit tracer's next record would be there. */
bool l2_is_drmemtrace(struct l2_stream *stream)
{
    if (!l2_stream_need(stream, RECORD_SIZE) || l2_load32(stream->next) != HEADER_TYPE)
        return false;
    uint64_t version = l2_load64(stream->next + ADDRESS_OFFSET);
    return version && version <= UINT8_MAX;
}

static l2rdh_status start(struct l2_reader *reader)
{
    if (l2_is_drmemtrace(reader->stream) || l2_stream_size(reader->stream) < RECORD_SIZE)
        return L2RDH_OK;
    return l2_reader_fail(reader, L2RDH_ERROR_FORMAT,
                          "no header of a 64-bit trace; raw and 32-bit traces are not supported");
}

const struct l2_format l2_format_drmemtrace = {.name = "drmemtrace",
                                               .state_size = sizeof(struct drmemtrace),
                                               .start = start,
                                               .decode = decode,
                                               .finish = finish};
