/* A sweep's miss rates, by size and ways: one grid for each policy and method asked for. */
#ifndef TOOLS_OUTPUT_GRID_H
#define TOOLS_OUTPUT_GRID_H

#include "output/printer.h"
#include "study/answers.h"

/* False for a few caches, and for any that would leave a grid mostly blank or too wide. */
bool grid_suits(const struct answer *answers, size_t count, uint32_t line_size);

void grid_print(struct printer *printer, const struct answer *answers, size_t count,
                uint32_t line_size);

#endif
