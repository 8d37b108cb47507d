#include "base/histogram.h"

#include <stdlib.h>
#include <string.h>

bool l2_are_counts(const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!(values[i] >= 0 && values[i] <= 1e100))
            return false;
    return true;
}

double l2_sum(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

l2rdh_histogram *l2_histogram_new(uint32_t cutoff)
{
    uint64_t size = sizeof(l2rdh_histogram) + ((uint64_t)cutoff + 1) * sizeof(double);
    l2rdh_histogram *histogram = size == (size_t)size ? calloc(1, (size_t)size) : NULL;
    if (histogram)
        histogram->cutoff = cutoff;
    return histogram;
}

void l2_histogram_add(l2rdh_histogram *sum, const l2rdh_histogram *part, double weight)
{
    sum->cold += weight * part->cold;
    for (size_t bin = 0; bin <= part->cutoff; bin++)
        sum->bins[bin < sum->cutoff ? bin : sum->cutoff] += weight * part->bins[bin];
}

l2rdh_status l2_histogram_copy(const l2rdh_histogram *histogram, l2rdh_histogram **copy)
{
    l2rdh_status status = l2rdh_histogram_new(histogram->cutoff, copy);
    if (!status)
        l2_histogram_add(*copy, histogram, 1);
    return status;
}

double l2_histogram_tail(const l2rdh_histogram *histogram, uint32_t first)
{
    return histogram->cold + l2_sum(histogram->bins + first, (size_t)histogram->cutoff + 1 - first);
}

l2rdh_status l2rdh_histogram_new(uint32_t cutoff, l2rdh_histogram **histogram)
{
    if (!cutoff || !histogram)
        return L2RDH_ERROR_ARGUMENT;
    l2rdh_histogram *made = l2_histogram_new(cutoff);
    if (!made)
        return L2RDH_ERROR_NO_MEMORY;
    *histogram = made;
    return L2RDH_OK;
}

void l2rdh_histogram_free(l2rdh_histogram *histogram)
{
    free(histogram);
}

l2rdh_status l2rdh_histogram_set_bins(l2rdh_histogram *histogram, uint32_t first,
                                      const double *values, size_t count)
{
    if (!histogram || !values || first > histogram->cutoff ||
        count > (size_t)(histogram->cutoff - first) + 1 || !l2_are_counts(values, count))
        return L2RDH_ERROR_ARGUMENT;
    memmove(histogram->bins + first, values, count * sizeof *values);
    return L2RDH_OK;
}

l2rdh_status l2rdh_histogram_set_cold(l2rdh_histogram *histogram, double cold)
{
    if (!histogram || !l2_are_counts(&cold, 1))
        return L2RDH_ERROR_ARGUMENT;
    histogram->cold = cold;
    return L2RDH_OK;
}

uint32_t l2rdh_histogram_cutoff(const l2rdh_histogram *histogram)
{
    return histogram ? histogram->cutoff : 0;
}

const double *l2rdh_histogram_bins(const l2rdh_histogram *histogram)
{
    return histogram ? histogram->bins : NULL;
}

double l2rdh_histogram_cold(const l2rdh_histogram *histogram)
{
    return histogram ? histogram->cold : 0;
}

double l2rdh_histogram_total(const l2rdh_histogram *histogram)
{
    return histogram ? l2_histogram_tail(histogram, 0) : 0;
}
