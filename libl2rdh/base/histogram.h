#ifndef L2RDH_BASE_HISTOGRAM_H
#define L2RDH_BASE_HISTOGRAM_H

#include <l2rdh/histogram.h>

struct l2rdh_histogram {
    uint32_t cutoff;
    double cold;
    double bins[];
};

/* Whether each value is a count that callers may supply: no NaN, and no sum can overflow. */
bool l2_are_counts(const double *values, size_t count);

double l2_sum(const double *values, size_t count);

/* A histogram of zeros, or NULL. */
l2rdh_histogram *l2_histogram_new(uint32_t cutoff);

/* Adds `weight` times `part`, whose bins past the sum's cutoff go into its last bin. */
void l2_histogram_add(l2rdh_histogram *sum, const l2rdh_histogram *part, double weight);

l2rdh_status l2_histogram_copy(const l2rdh_histogram *histogram, l2rdh_histogram **copy);

/* The cold references and those in bins from `first` on. */
double l2_histogram_tail(const l2rdh_histogram *histogram, uint32_t first);

#endif
