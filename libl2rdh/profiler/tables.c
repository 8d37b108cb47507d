#include "profiler/tables.h"

#include <math.h>
#include <string.h>

bool l2_tables_init(struct l2_tables *tables, uint32_t cutoff, struct l2_budget *budget)
{
    size_t count = l2_tables_counter(cutoff + 1, 0, L2_BY_STACK);
    tables->cutoff = cutoff;
    tables->counters = l2_budget_keep(budget, count, sizeof(uint16_t));
    tables->carries = l2_budget_take(budget, count, sizeof(uint64_t));
    tables->carried = l2_budget_take(budget, cutoff + 1, sizeof(uint32_t));
    return tables->counters && tables->carries && tables->carried;
}

L2_NOINLINE static void carry(const struct l2_tables *tables, uint32_t counter)
{
    uint32_t row = (uint32_t)sqrt(counter); /* the row, or the one after it */
    row -= l2_tables_counter(row, 0, L2_BY_STACK) > counter;
    uint32_t column = (uint32_t)(counter - l2_tables_counter(row, 0, L2_BY_STACK)) / L2_TABLE_KINDS;
    if (tables->carried[row] <= column)
        tables->carried[row] = column + 1;
    tables->carries[counter] += UINT16_MAX + 1;
}

void l2_tables_count(const struct l2_tables *tables, const struct l2_tally *tallies, size_t count)
{
    uint16_t *counters = tables->counters;
    for (size_t i = 0; i < count; i++) {
        struct l2_tally tally = tallies[i];
        if (L2_RARELY(!++counters[tally.counters[L2_BY_STACK]]))
            carry(tables, tally.counters[L2_BY_STACK]);
        if (L2_RARELY(!++counters[tally.counters[L2_BY_MISSES]]))
            carry(tables, tally.counters[L2_BY_MISSES]);
    }
}

static uint64_t read_cell(const struct l2_tables *tables, uint32_t row, uint32_t column,
                          enum l2_table_kind kind)
{
    size_t counter = l2_tables_counter(row, column, kind);
    return tables->counters[counter] +
           (column < tables->carried[row] ? tables->carries[counter] : 0);
}

/* How many columns of a row may hold anything. Most of a row is empty, and is passed in strides. */
static uint32_t used_columns(const struct l2_tables *tables, uint32_t row)
{
    enum {
        STRIDE = 8
    };
    const uint16_t *counters = &tables->counters[l2_tables_counter(row, 0, L2_BY_STACK)];
    uint32_t end = (uint32_t)l2_min(row + 1, tables->columns);
    for (; end >= tables->carried[row] + STRIDE; end -= STRIDE) {
        uint64_t words[STRIDE / 2];
        memcpy(words, counters + (end - STRIDE) * L2_TABLE_KINDS, sizeof words);
        if (words[0] | words[1] | words[2] | words[3])
            break;
    }
    return end;
}

/* Adds the row's sum to `counted`. */
static l2rdh_status export_row(const struct l2_tables *tables, uint32_t row, uint32_t end,
                               enum l2_table_kind kind, struct l2_span *span, uint64_t *counted)
{
    uint32_t first = 0;
    while (end && !read_cell(tables, row, end - 1, kind))
        end--;
    while (first < end && !read_cell(tables, row, first, kind))
        first++;
    bool mirrored = kind == L2_BY_MISSES; /* the hits are the row less the misses */
    l2rdh_status status = l2_span_cover(span, mirrored ? row + 1 - end : first, end - first);
    uint64_t sum = 0;
    for (uint32_t column = first; !status && column < end; column++) {
        uint64_t count = read_cell(tables, row, column, kind);
        span->cells[mirrored ? end - 1 - column : column - first] = (double)(int64_t)count;
        sum += count;
    }
    *counted += sum;
    return status;
}

l2rdh_status l2_tables_export(const struct l2_tables *tables, uint64_t reuses,
                              l2rdh_profile *profile)
{
    l2rdh_table *exported[L2_TABLE_KINDS] = {profile->rst, profile->hit_rdh};
    uint64_t counted[L2_TABLE_KINDS] = {0, 0};
    l2rdh_status status = L2RDH_OK;
    for (uint32_t row = 1; row <= tables->cutoff; row++) {
        uint32_t end = used_columns(tables, row);
        for (enum l2_table_kind kind = 0; !status && kind < L2_TABLE_KINDS; kind++)
            status = export_row(tables, row, end, kind, &exported[kind]->rows[row], &counted[kind]);
    }
    for (enum l2_table_kind kind = 0; !status && kind < L2_TABLE_KINDS; kind++)
        status =
            l2rdh_table_set_row(exported[kind], 0, &(double){(double)(reuses - counted[kind])}, 1);
    return status;
}

void l2_tables_reset(struct l2_tables *tables)
{
    for (uint32_t row = 0; row <= tables->cutoff; row++) {
        size_t start = l2_tables_counter(row, 0, L2_BY_STACK);
        memset(&tables->counters[start], 0,
               sizeof(uint16_t) * L2_TABLE_KINDS * used_columns(tables, row));
        memset(&tables->carries[start], 0,
               sizeof(uint64_t) * L2_TABLE_KINDS * tables->carried[row]);
        tables->carried[row] = 0;
    }
}
