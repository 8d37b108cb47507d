/* The counters behind RST and Hit-RDH.
 *
 * Both are triangles stored column by column: RST by stack distance, Hit-RDH by the misses in the
 * epoch. L1 hits have few of either, so they stay within a few pages. */
#ifndef L2RDH_PROFILER_TABLES_H
#define L2RDH_PROFILER_TABLES_H

#include "profile/profile.h"
#include "profiler/budget.h"
#include "profiler/cpu.h"

struct l2_tables {
    uint64_t cutoff;
    uint64_t *by_stack, *by_misses;
    uint32_t *column_starts; /* cell (row, column) is at column_starts[column] + row */
};

bool l2_tables_init(struct l2_tables *tables, uint32_t cutoff, struct l2_budget *budget);

/* Counts a reuse. Those at distance 0 are left to l2_tables_export(). */
L2_INLINE void l2_tables_count(const struct l2_tables *tables, uint64_t reuse, uint64_t stack,
                               uint64_t misses)
{
    uint64_t row = l2_min(reuse, tables->cutoff);
    tables->by_stack[tables->column_starts[l2_min(stack, tables->cutoff)] + row]++;
    tables->by_misses[tables->column_starts[l2_min(misses, tables->cutoff)] + row]++;
}

/* Fills the profile's tables. Of the `reuses`, all that were not counted are at distance 0. */
l2rdh_status l2_tables_export(const struct l2_tables *tables, uint64_t reuses,
                              l2rdh_profile *profile);

void l2_tables_reset(struct l2_tables *tables);

#endif
