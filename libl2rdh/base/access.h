/* The rules of an l2rdh_access, for all who accept one. */
#ifndef L2RDH_BASE_ACCESS_H
#define L2RDH_BASE_ACCESS_H

#include <l2rdh/access.h>

static inline bool l2_access_is_valid(const l2rdh_access *access)
{
    return access->size && access->kind <= L2RDH_KIND_INSTRUCTIONS && !access->reserved;
}

/* The last byte of a valid access, which stops at the top of the address space. */
static inline uint64_t l2_access_last_byte(const l2rdh_access *access)
{
    uint64_t last = access->address + (access->size - 1);
    return last < access->address ? UINT64_MAX : last;
}

#endif
