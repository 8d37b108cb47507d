#include "base/table.h"

#include "base/histogram.h"

#include <l2rdh/config.h>

#include <stdlib.h>
#include <string.h>

l2rdh_table *l2_table_new(uint32_t cutoff)
{
    l2rdh_table *table = calloc(1, sizeof *table + ((size_t)cutoff + 1) * sizeof(struct l2_span));
    if (table)
        table->cutoff = cutoff;
    return table;
}

l2rdh_status l2_span_cover(struct l2_span *span, uint32_t first, uint32_t count)
{
    if (!count)
        return L2RDH_OK;
    uint32_t end = first + count;
    if (span->count) {
        first = first < span->first ? first : span->first;
        end = end > span->first + span->count ? end : span->first + span->count;
        if (end - first == span->count)
            return L2RDH_OK;
    }
    double *cells = calloc(end - first, sizeof *cells);
    if (!cells)
        return L2RDH_ERROR_NO_MEMORY;
    if (span->count)
        memcpy(cells + (span->first - first), span->cells, span->count * sizeof *cells);
    free(span->cells);
    *span = (struct l2_span){first, end - first, cells};
    return L2RDH_OK;
}

l2rdh_status l2_table_add(l2rdh_table *sum, const l2rdh_table *part, double weight)
{
    for (uint32_t row = 0; row <= sum->cutoff; row++) {
        struct l2_span *to = &sum->rows[row];
        const struct l2_span *from = &part->rows[row];
        l2rdh_status status = l2_span_cover(to, from->first, from->count);
        if (status)
            return status;
        for (uint32_t i = 0; i < from->count; i++)
            to->cells[from->first - to->first + i] += weight * from->cells[i];
    }
    return L2RDH_OK;
}

l2rdh_status l2rdh_table_new(uint32_t cutoff, l2rdh_table **table)
{
    if (!cutoff || cutoff > L2RDH_MAX_CUTOFF || !table)
        return L2RDH_ERROR_ARGUMENT;
    l2rdh_table *made = l2_table_new(cutoff);
    if (!made)
        return L2RDH_ERROR_NO_MEMORY;
    *table = made;
    return L2RDH_OK;
}

void l2rdh_table_free(l2rdh_table *table)
{
    for (uint32_t row = 0; table && row <= table->cutoff; row++)
        free(table->rows[row].cells);
    free(table);
}

uint32_t l2rdh_table_cutoff(const l2rdh_table *table)
{
    return table ? table->cutoff : 0;
}

static bool is_row(const l2rdh_table *table, uint32_t row, const double *values, size_t count)
{
    return table && values && row <= table->cutoff && count <= table->cutoff + 1;
}

l2rdh_status l2rdh_table_set_row(l2rdh_table *table, uint32_t row, const double *values,
                                 size_t count)
{
    if (!is_row(table, row, values, count) || !l2_are_counts(values, count))
        return L2RDH_ERROR_ARGUMENT;
    uint32_t first = 0, end = (uint32_t)count;
    while (end && values[end - 1] == 0)
        end--;
    while (first < end && values[first] == 0)
        first++;
    if (end > row + 1)
        return L2RDH_ERROR_ARGUMENT;

    struct l2_span span = {0};
    l2rdh_status status = l2_span_cover(&span, first, end - first);
    if (status)
        return status;
    if (span.count)
        memcpy(span.cells, values + first, span.count * sizeof *values);
    free(table->rows[row].cells);
    table->rows[row] = span;
    return L2RDH_OK;
}

l2rdh_status l2rdh_table_get_row(const l2rdh_table *table, uint32_t row, double *values,
                                 size_t count)
{
    if (!is_row(table, row, values, count))
        return L2RDH_ERROR_ARGUMENT;
    const struct l2_span *span = &table->rows[row];
    memset(values, 0, count * sizeof *values);
    for (uint32_t i = 0; i < span->count && span->first + i < count; i++)
        values[span->first + i] = span->cells[i];
    return L2RDH_OK;
}

l2rdh_status l2rdh_table_normalize(const l2rdh_table *table, l2rdh_table **normalized)
{
    if (!table || !normalized)
        return L2RDH_ERROR_ARGUMENT;
    l2rdh_table *made = l2_table_new(table->cutoff);
    if (!made || l2_table_add(made, table, 1) != L2RDH_OK) {
        l2rdh_table_free(made);
        return L2RDH_ERROR_NO_MEMORY;
    }
    for (uint32_t row = 0; row <= made->cutoff; row++) {
        struct l2_span *span = &made->rows[row];
        double total = l2_sum(span->cells, span->count);
        for (uint32_t i = 0; total > 0 && i < span->count; i++)
            span->cells[i] /= total;
    }
    *normalized = made;
    return L2RDH_OK;
}
