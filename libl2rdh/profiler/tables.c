#include "profiler/tables.h"

static size_t cell_count(const struct l2_tables *tables)
{
    return (size_t)((tables->cutoff + 1) * (tables->cutoff + 2) / 2);
}

bool l2_tables_init(struct l2_tables *tables, uint32_t cutoff, struct l2_budget *budget)
{
    tables->cutoff = cutoff;
    tables->by_stack = l2_budget_take(budget, cell_count(tables), sizeof(uint64_t));
    tables->by_misses = l2_budget_take(budget, cell_count(tables), sizeof(uint64_t));
    tables->column_starts = l2_budget_take(budget, cutoff + 1, sizeof(uint32_t));
    if (!tables->by_stack || !tables->by_misses || !tables->column_starts)
        return false;
    for (uint32_t column = 0; column <= cutoff; column++)
        tables->column_starts[column] = column * (2 * cutoff + 1 - column) / 2;
    return true;
}

/* `mirrored` turns a count of misses into the count of hits, `row - misses`. */
static l2rdh_status export_row(const struct l2_tables *tables, const uint64_t *cells, uint32_t row,
                               bool mirrored, struct l2_span *span)
{
    const uint32_t *starts = tables->column_starts;
    uint32_t first = 0, end = row + 1;
    while (end && !cells[starts[end - 1] + row])
        end--;
    while (first < end && !cells[starts[first] + row])
        first++;
    l2rdh_status status = l2_span_cover(span, mirrored ? row + 1 - end : first, end - first);
    for (uint32_t column = first; !status && column < end; column++)
        span->cells[mirrored ? end - 1 - column : column - first] =
            (double)(int64_t)cells[starts[column] + row];
    return status;
}

static l2rdh_status export_table(const struct l2_tables *tables, const uint64_t *cells,
                                 bool mirrored, uint64_t reuses, l2rdh_table *table)
{
    double repeats = (double)reuses;
    for (uint32_t row = 1; row <= table->cutoff; row++) {
        l2rdh_status status = export_row(tables, cells, row, mirrored, &table->rows[row]);
        if (status)
            return status;
        repeats -= l2_sum(table->rows[row].cells, table->rows[row].count);
    }
    return l2rdh_table_set_row(table, 0, &repeats, 1);
}

l2rdh_status l2_tables_export(const struct l2_tables *tables, uint64_t reuses,
                              l2rdh_profile *profile)
{
    l2rdh_status status = export_table(tables, tables->by_stack, false, reuses, profile->rst);
    return status ? status
                  : export_table(tables, tables->by_misses, true, reuses, profile->hit_rdh);
}

void l2_tables_reset(struct l2_tables *tables)
{
    /* Not memset(), which would touch every page. */
    for (size_t cell = 0, count = cell_count(tables); cell < count; cell++) {
        if (tables->by_stack[cell])
            tables->by_stack[cell] = 0;
        if (tables->by_misses[cell])
            tables->by_misses[cell] = 0;
    }
}
