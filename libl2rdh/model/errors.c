/* The paper's measures of error, Eq. 9 to 11. */
#include <l2rdh/model.h>

#include "base/histogram.h"

#include <math.h>

static double sum_of_differences(const double *left, const double *right, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += fabs(left[i] - right[i]);
    return sum;
}

l2rdh_status l2rdh_model_histogram_error(const l2rdh_histogram *estimate,
                                         const l2rdh_histogram *truth, double *value)
{
    if (!estimate || !truth || !value)
        return L2RDH_ERROR_ARGUMENT;
    if (estimate->cutoff != truth->cutoff)
        return L2RDH_ERROR_MISMATCH;
    double total = l2rdh_histogram_total(truth);
    if (total == 0)
        return L2RDH_ERROR_EMPTY;
    double in_bins = sum_of_differences(estimate->bins, truth->bins, (size_t)truth->cutoff + 1);
    double error = (in_bins + fabs(estimate->cold - truth->cold)) / total;
    if (!isfinite(error))
        return L2RDH_ERROR_OVERFLOW;
    *value = error;
    return L2RDH_OK;
}

l2rdh_status l2rdh_model_mean_error(const double *estimates, const double *truths, size_t count,
                                    double *value)
{
    if (!estimates || !truths || !value || !l2_are_counts(estimates, count) ||
        !l2_are_counts(truths, count))
        return L2RDH_ERROR_ARGUMENT;
    if (!count)
        return L2RDH_ERROR_EMPTY;
    *value = sum_of_differences(estimates, truths, count) / (double)count;
    return L2RDH_OK;
}
