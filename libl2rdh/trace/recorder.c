/* Writes l2rdh's own recordings. */
#include <l2rdh/trace.h>

#include "base/access.h"
#include "base/bytes.h"
#include "base/checksum.h"
#include "base/error.h"
#include "base/output.h"
#include "trace/recording.h"

#include <stdlib.h>
#include <string.h>

struct l2rdh_recorder {
    struct l2_output output;
    l2rdh_status status; /* L2RDH_END once it is finished */
    l2rdh_error failure;
    uint32_t checksum;
    uint64_t accesses, sizes;
    /* The block being made. Its operands are moved up to its tags when it is written. */
    size_t count, operands_size;
    uint64_t bases[L2_BASES];
    size_t last_use[L2_DATA_BASES];
    uint8_t block[L2_BLOCK_HEADER_SIZE + L2_BLOCK_ACCESSES * (1 + L2_LONGEST_OPERANDS) +
                  L2_BLOCK_CHECKSUM_SIZE];
};

/* Whether a difference is a signed number of this many bytes, from 1 to 7. */
static inline bool fits(uint64_t difference, unsigned width)
{
    return !((difference + (1ULL << (8 * width - 1))) >> 8 * width);
}

/* The nearest base if it is near, otherwise the one least recently used. So each base comes to
 * follow one region, such as the stack or an array. */
static inline unsigned choose_base(l2rdh_recorder *recorder, size_t index, uint64_t address)
{
    uint64_t least = UINT64_MAX;
    const uint64_t near = 1 << 15;
#pragma GCC unroll 4
    for (unsigned i = 0; i < L2_DATA_BASES; i++) {
        uint64_t difference = address - recorder->bases[i];
        uint64_t distance = difference >> 63 ? ~difference : difference;
        uint64_t far_mask = 0 - (uint64_t)(distance >= near);
        uint64_t cost = (distance & ~far_mask) | ((near + recorder->last_use[i]) & far_mask);
        uint64_t choice = cost * L2_DATA_BASES + i;
        least = choice < least ? choice : least;
    }
    unsigned base = least % L2_DATA_BASES;
    recorder->last_use[base] = index + 1;
    return base;
}

/* Stores the tag of access `index` of the block, and its operands. Returns where they end. */
static inline uint8_t *encode(l2rdh_recorder *recorder, size_t index, const l2rdh_access *access,
                              uint8_t *operands)
{
    uint32_t size = access->size;
    unsigned tag, base;
    bool size_follows, is_data = access->kind <= L2RDH_KIND_STORE;
    bool is_fetch = access->kind == L2RDH_KIND_FETCH;
    if (is_data) {
        base = choose_base(recorder, index, access->address);
        size_follows = (size & (size - 1)) | size >> L2_DATA_SIZE_FOLLOWS;
        unsigned code = size_follows ? L2_DATA_SIZE_FOLLOWS : (unsigned)__builtin_ctz(size);
        tag = code << L2_TAG_DATA_SIZE_SHIFT | base << L2_TAG_BASE_SHIFT |
              (unsigned)access->kind << L2_TAG_KIND_SHIFT;
    } else {
        base = is_fetch ? L2_FETCH_BASE : L2_INSTRUCTIONS_BASE;
        size_follows = !is_fetch || size >= L2_CODE_SIZE_FOLLOWS;
        unsigned code = !is_fetch      ? L2_CODE_INSTRUCTIONS
                        : size_follows ? L2_CODE_SIZE_FOLLOWS
                                       : size;
        tag = L2_FIRST_CODE_TAG | code << L2_TAG_CODE_SIZE_SHIFT;
    }
    uint64_t difference = access->address - recorder->bases[base];
    recorder->bases[base] = access->address + (is_fetch ? size : 0);
    tag += (unsigned)(!fits(difference, 1) + (is_data ? !fits(difference, 2) : difference != 0) +
                      !fits(difference, 4));

    recorder->block[L2_BLOCK_HEADER_SIZE + index] = (uint8_t)tag;
    /* Unrolled, this is one store, which l2_store() is not. */
#pragma GCC unroll 8
    for (unsigned i = 0; i < sizeof difference; i++)
        operands[i] = (uint8_t)(difference >> 8 * i);
    operands += l2_tag_width(tag);
    return size_follows ? operands + l2_store_varint(operands, size) : operands;
}

/* Takes as many of the accesses as the block has room for, and returns how many. */
static size_t append(l2rdh_recorder *recorder, const l2rdh_access *accesses, size_t count)
{
    size_t first = recorder->count, room = L2_BLOCK_ACCESSES - first;
    count = count < room ? count : room;
    uint8_t *start = recorder->block + L2_BLOCK_HEADER_SIZE + L2_BLOCK_ACCESSES;
    uint8_t *operands = start + recorder->operands_size;
    uint64_t sizes = 0;
    for (size_t i = 0; i < count; i++) {
        sizes += accesses[i].size;
        operands = encode(recorder, first + i, &accesses[i], operands);
    }
    recorder->count += count;
    recorder->sizes += sizes;
    recorder->operands_size = (size_t)(operands - start);
    return count;
}

static void write_block(l2rdh_recorder *recorder, size_t count, size_t body_size)
{
    size_t size = L2_BLOCK_HEADER_SIZE + body_size;
    l2_store(recorder->block, count, 4);
    l2_store(recorder->block + 4, body_size, 4);
    recorder->checksum = l2_crc32(recorder->checksum, recorder->block, size);
    l2_store(recorder->block + size, recorder->checksum, L2_BLOCK_CHECKSUM_SIZE);
    if (!recorder->status)
        recorder->status = l2_output_write(&recorder->output, recorder->block,
                                           size + L2_BLOCK_CHECKSUM_SIZE, &recorder->failure);
}

static void flush(l2rdh_recorder *recorder)
{
    uint8_t *tags = recorder->block + L2_BLOCK_HEADER_SIZE;
    memmove(tags + recorder->count, tags + L2_BLOCK_ACCESSES, recorder->operands_size);
    write_block(recorder, recorder->count, recorder->count + recorder->operands_size);
    recorder->accesses += recorder->count;
    recorder->count = recorder->operands_size = 0;
    memset(recorder->bases, 0, sizeof recorder->bases);
    memset(recorder->last_use, 0, sizeof recorder->last_use);
}

static l2rdh_status report(const l2rdh_recorder *recorder, l2rdh_error *error)
{
    if (recorder->status && error)
        *error = recorder->failure;
    return recorder->status;
}

l2rdh_status l2rdh_recorder_new(const char *path, l2rdh_recorder **recorder, l2rdh_error *error)
{
    if (!path || !recorder)
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    l2rdh_recorder *made = calloc(1, sizeof *made);
    if (!made)
        return l2_report(error, L2RDH_ERROR_NO_MEMORY);
    uint8_t header[L2_RECORDING_HEADER_SIZE] = L2_RECORDING_MAGIC;
    l2_store(header + L2_MAGIC_SIZE, L2_RECORDING_VERSION, 4);
    made->checksum = l2_crc32(0, header, sizeof header);
    l2rdh_status status = l2_output_open(&made->output, path, error);
    if (!status)
        status = l2_output_write(&made->output, header, sizeof header, error);
    if (status)
        l2rdh_recorder_free(made);
    else
        *recorder = made;
    return status;
}

void l2rdh_recorder_free(l2rdh_recorder *recorder)
{
    if (recorder)
        l2_output_close(&recorder->output);
    free(recorder);
}

l2rdh_status l2rdh_recorder_write(l2rdh_recorder *recorder, const l2rdh_access *accesses,
                                  size_t count, l2rdh_error *error)
{
    if (!recorder || recorder->status == L2RDH_END || (!accesses && count))
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    for (size_t i = 0; i < count; i++)
        if (!l2_access_is_valid(&accesses[i]))
            return l2_fail(error, L2RDH_ERROR_ARGUMENT,
                           "access %zu has size 0, an unknown kind or reserved bits set", i);
    for (size_t done = 0; done < count && !recorder->status;) {
        done += append(recorder, accesses + done, count - done);
        if (recorder->count == L2_BLOCK_ACCESSES)
            flush(recorder);
    }
    return report(recorder, error);
}

l2rdh_status l2rdh_recorder_finish(l2rdh_recorder *recorder, l2rdh_error *error)
{
    if (!recorder || recorder->status == L2RDH_END)
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    if (recorder->count)
        flush(recorder);
    l2_store(recorder->block + L2_BLOCK_HEADER_SIZE, recorder->accesses, 8);
    l2_store(recorder->block + L2_BLOCK_HEADER_SIZE + 8, recorder->sizes, 8);
    write_block(recorder, 0, L2_END_MARK_SIZE);
    if (!recorder->status)
        recorder->status = l2_output_commit(&recorder->output, &recorder->failure);
    if (recorder->status)
        return report(recorder, error);
    recorder->status = L2RDH_END;
    return L2RDH_OK;
}
