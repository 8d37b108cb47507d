/* The recording format, as its writer and its reader share it. See docs/recording-format.md. */
#ifndef L2RDH_TRACE_RECORDING_H
#define L2RDH_TRACE_RECORDING_H

#include <l2rdh/access.h>

#include "base/magic.h"

enum {
    L2_RECORDING_VERSION = 1,
    L2_RECORDING_HEADER_SIZE = L2_MAGIC_SIZE + 4,
    L2_BLOCK_HEADER_SIZE = 8, /* the count of accesses, and the size of the body */
    L2_BLOCK_CHECKSUM_SIZE = 4,
    L2_BLOCK_ACCESSES = 32768,
    L2_LONGEST_OPERANDS = 8 + 5, /* of an access: a difference and a size */
    L2_END_MARK_SIZE = 16        /* the count of accesses, and the sum of their sizes */
};

/* An address is stored as its difference from one of these bases. */
enum {
    L2_DATA_BASES = 4,
    L2_FETCH_BASE = L2_DATA_BASES,
    L2_INSTRUCTIONS_BASE,
    L2_BASES
};

/* The fields of a tag. The low two bits of every tag choose the width of the difference. */
enum {
    L2_TAG_KIND_SHIFT = 2,
    L2_TAG_BASE_SHIFT = 3,
    L2_TAG_DATA_SIZE_SHIFT = 5,
    L2_DATA_SIZE_FOLLOWS = 5, /* smaller codes are powers of two */
    L2_FIRST_CODE_TAG = 0xc0,
    L2_TAG_CODE_SIZE_SHIFT = 2,
    L2_CODE_INSTRUCTIONS = 0,
    L2_CODE_SIZE_FOLLOWS = 15 /* the codes between are the sizes of fetches */
};

/* The bytes of a tag's difference. */
static inline unsigned l2_tag_width(unsigned tag)
{
    unsigned code = tag & 3;
    return tag >= L2_FIRST_CODE_TAG && code < 2 ? code : 1U << code;
}

#endif
