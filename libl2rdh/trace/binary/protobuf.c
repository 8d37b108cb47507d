#include "trace/binary/protobuf.h"

#include "base/bytes.h"

enum wire_type {
    VARINT = 0,
    FIXED64 = 1,
    DELIMITED = 2,
    FIXED32 = 5
};

static bool read_field(const uint8_t **next, const uint8_t *end, struct l2_message *message)
{
    uint64_t tag, value = 0;
    if (!l2_load_varint(next, end, &tag) || tag >> 3 == 0)
        return false;
    uint64_t number = tag >> 3, type = tag & 7;
    if ((type == VARINT || type == DELIMITED) && !l2_load_varint(next, end, &value))
        return false;
    if (type == VARINT) {
        if (number < L2_MESSAGE_FIELDS) {
            message->present |= 1U << number;
            message->values[number] = value;
        }
        return true;
    }
    if (type != DELIMITED && type != FIXED64 && type != FIXED32)
        return false;
    uint64_t size = type == DELIMITED ? value : type == FIXED64 ? 8 : 4;
    if (size > (uint64_t)(end - *next))
        return false;
    *next += size;
    return true;
}

l2rdh_status l2_message_read(const uint8_t **next, const uint8_t *end, size_t longest,
                             struct l2_message *message)
{
    const uint8_t *field = *next;
    uint64_t size;
    if (!l2_load_varint(&field, end, &size))
        return end - *next < L2_LONGEST_VARINT ? L2RDH_ERROR_TRUNCATED : L2RDH_ERROR_CORRUPT;
    if (size > longest)
        return L2RDH_ERROR_CORRUPT;
    if (size > (uint64_t)(end - field))
        return L2RDH_ERROR_TRUNCATED;
    *next = field + size;
    *message = (struct l2_message){.well_formed = true};
    while (field < *next && message->well_formed)
        message->well_formed = read_field(&field, *next, message);
    return L2RDH_OK;
}
