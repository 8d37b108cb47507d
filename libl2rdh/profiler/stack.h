/* The portable kernels for a stack of line ids: most recent first, 0 where it is empty. */
#ifndef L2RDH_PROFILER_STACK_H
#define L2RDH_PROFILER_STACK_H

#include "profiler/cpu.h"

enum {
    L2_STACK_STEP = 8
}; /* every stack's size is a multiple of this */

/* Each returns the depth at which it found `id`, or the stack's size. */
typedef uint32_t l2_promote_fn(uint32_t *stack, uint32_t size, uint32_t id);
typedef uint32_t l2_find_fn(const uint32_t *stack, uint32_t size, uint32_t id);

/* Moves `id` to the top, or pushes it. */
L2_INLINE uint32_t l2_stack_promote(uint32_t *stack, uint32_t size, uint32_t id)
{
    uint32_t depth = 0;
    for (uint32_t moving = id; depth < size; depth++) {
        uint32_t here = stack[depth];
        stack[depth] = moving;
        if (here == id)
            break;
        moving = here;
    }
    return depth;
}

L2_INLINE uint32_t l2_stack_find(const uint32_t *stack, uint32_t size, uint32_t id)
{
    uint32_t depth = 0;
    while (depth < size && stack[depth] != id)
        depth++;
    return depth;
}

#endif
