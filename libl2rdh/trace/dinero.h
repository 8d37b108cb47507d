/* The access types of Dinero IV, which its three formats share. */
#ifndef L2RDH_TRACE_DINERO_H
#define L2RDH_TRACE_DINERO_H

#include <l2rdh/access.h>

/* Types 0, 1 and 2 are l2rdh's kinds of the same numbers. */
enum {
    L2_DINERO_MISCELLANEOUS = 3, /* a read that triggers no prefetch */
    L2_DINERO_COPY_BACK = 4,
    L2_DINERO_INVALIDATE = 5
};

/* The kind of a type up to L2_DINERO_MISCELLANEOUS. */
static inline unsigned l2_dinero_kind(unsigned type)
{
    return type == L2_DINERO_MISCELLANEOUS ? L2RDH_KIND_LOAD : type;
}

#endif
