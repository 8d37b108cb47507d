#ifndef L2RDH_BASE_TABLE_H
#define L2RDH_BASE_TABLE_H

#include <l2rdh/table.h>

/* Columns `first` to `first + count - 1` of a row. The others are 0, as most of a real table is. */
struct l2_span {
    uint32_t first, count;
    double *cells;
};

struct l2rdh_table {
    uint32_t cutoff;
    struct l2_span rows[];
};

/* A table of zeros, or NULL. */
l2rdh_table *l2_table_new(uint32_t cutoff);

/* Widens a span with zeros until it covers `count` columns from `first`. */
l2rdh_status l2_span_cover(struct l2_span *span, uint32_t first, uint32_t count);

/* Adds `weight` times `part`, which has the same cutoff. */
l2rdh_status l2_table_add(l2rdh_table *sum, const l2rdh_table *part, double weight);

#endif
