/* The rows of predict and simulate, in any form. */
#ifndef TOOLS_OUTPUT_RESULTS_H
#define TOOLS_OUTPUT_RESULTS_H

#include "output/printer.h"
#include "output/table.h"
#include "study/answers.h"

/* Starts zeroed. */
struct results_view {
    struct printer printer;
    struct table table; /* One table runs through all intervals. */
};

/* `answers` are those of one lane, in the study's present interval. There may be none. */
int results_print(struct results_view *view, const struct study *study, const struct lane *lane,
                  const struct answer *answers, size_t count);

/* As printer_close(). */
int results_close(struct results_view *view, int status);

#endif
