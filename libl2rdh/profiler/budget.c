#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* for madvise() */
#endif

#include "profiler/budget.h"

#include <stdlib.h>
#include <sys/mman.h>

enum {
    ALIGNMENT = 64,
    HUGE_PAGE = 2 << 20,
    POOL = 8 * HUGE_PAGE
};

struct l2_block {
    struct l2_block *next;
    void *memory;
    size_t size;
};

static void *refuse(struct l2_budget *budget, l2rdh_status cause)
{
    budget->failure = cause;
    return NULL;
}

void *l2_budget_take(struct l2_budget *budget, uint64_t count, uint64_t size)
{
    const size_t overhead = sizeof(struct l2_block) + ALIGNMENT;
    if (size && count > (PTRDIFF_MAX - overhead) / size)
        return refuse(budget, L2RDH_ERROR_NO_MEMORY);
    size_t total = (size_t)(count * size) + overhead;
    if (budget->limit && budget->used + total > budget->limit)
        return refuse(budget, L2RDH_ERROR_MEMORY_LIMIT);
    struct l2_block *block = calloc(1, total);
    if (!block)
        return refuse(budget, L2RDH_ERROR_NO_MEMORY);

    char *start = (char *)(block + 1);
    *block = (struct l2_block){budget->blocks, start + (-(uintptr_t)start % ALIGNMENT), total};
    budget->blocks = block;
    budget->used += total;
    return block->memory;
}

void *l2_budget_keep(struct l2_budget *budget, uint64_t count, uint64_t size)
{
#if defined MADV_HUGEPAGE && !defined __SANITIZE_ADDRESS__ /* which must see each array apart */
    if (!budget->limit && count && size && count <= POOL / 4 / size) {
        size_t bytes = (size_t)(count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
        if (bytes > budget->pool_size) {
            char *memory = l2_budget_take(budget, 1, POOL + HUGE_PAGE);
            if (!memory)
                return NULL;
            budget->pool = memory + (-(uintptr_t)memory % HUGE_PAGE);
            budget->pool_size = POOL;
            (void)madvise(budget->pool, POOL, MADV_HUGEPAGE); /* only a wish */
        }
        budget->pool += bytes;
        budget->pool_size -= bytes;
        return budget->pool - bytes;
    }
#endif
    return l2_budget_take(budget, count, size);
}

void l2_budget_return(struct l2_budget *budget, void *memory)
{
    struct l2_block **link = &budget->blocks;
    while (*link && (*link)->memory != memory)
        link = &(*link)->next;
    struct l2_block *block = *link;
    if (block) {
        *link = block->next;
        budget->used -= block->size;
        free(block);
    }
}

void l2_budget_release(struct l2_budget *budget)
{
    while (budget->blocks)
        l2_budget_return(budget, budget->blocks->memory);
}
