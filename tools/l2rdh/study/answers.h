/* Rows of results from several methods, in one list. */
#ifndef TOOLS_STUDY_ANSWERS_H
#define TOOLS_STUDY_ANSWERS_H

#include "study/study.h"

/* Where `results` is NULL, every figure is missing. */
struct answer {
    const l2rdh_results *results;
    size_t row;
    l2rdh_method asked;
    size_t cache; /* Its place among the lane's L2s. */
};

/* NaN if the figure is missing. */
double answer_get(const struct answer *answer, l2rdh_metric metric);
const l2rdh_cache *answer_l2(const struct answer *answer);
l2rdh_method answer_method(const struct answer *answer);
bool answer_is_estimate(const struct answer *answer);

/* Ordered by cache, then by method as asked. */
struct answers {
    struct answer *items;
    size_t count;
    l2rdh_results *owned[MOST_METHODS];
};

/*
 * Before the pass: says what the methods cannot answer. A cache that --l2 names and that no method
 * answers is an error, and so is a lane without any answer.
 */
int answers_check(const struct study *study);

/* Whatever the methods can answer for the lane's L2s. Free the list even after a failure. */
int answers_predict(struct study *study, const struct lane *lane, struct answers *answers);

/* The lane's simulated rows. */
void answers_simulated(const struct lane *lane, struct answers *answers);

void answers_free(struct answers *answers);

#endif
