/* Histograms and tables for people, in bins that widen with distance. */
#ifndef TOOLS_OUTPUT_BARS_H
#define TOOLS_OUTPUT_BARS_H

#include <l2rdh.h>
#include <stdio.h>

/* With `normalize`, shares stand in for counts. */
void bars_print(FILE *stream, const l2rdh_histogram *histogram, bool normalize);

/* `columns` says what the table's columns count. */
void matrix_print(FILE *stream, const l2rdh_table *table, const char *columns, bool normalize);

#endif
