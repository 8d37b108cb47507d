/* Eq. 7 and 8. The result holds the coefficients of the polynomial sum h(r) (q + p x)^r. Horner's
 * rule builds it from sums of positive terms alone: there is no binomial coefficient to overflow,
 * and no power of p to underflow while it still matters. */
#include <l2rdh/config.h>
#include <l2rdh/model.h>

#include "base/histogram.h"

#include <float.h>

static void thin(const l2rdh_histogram *rdh, double same, double other, double *bins)
{
    uint32_t degree = 0;
    bins[0] = rdh->bins[rdh->cutoff];
    for (uint32_t distance = rdh->cutoff; distance-- > 0;) {
        for (uint32_t k = ++degree; k > 0; k--)
            bins[k] = other * bins[k] + same * bins[k - 1];
        bins[0] = other * bins[0] + rdh->bins[distance];
        /* Subnormal numbers are slow, and too small to matter. */
        while (degree && bins[degree] < DBL_MIN)
            bins[degree--] = 0;
    }
}

l2rdh_status l2rdh_model_adjust_sets(const l2rdh_histogram *rdh, uint64_t l1_sets, uint64_t l2_sets,
                                     l2rdh_histogram **adjusted)
{
    if (!rdh || !adjusted || rdh->cutoff > L2RDH_MAX_CUTOFF)
        return L2RDH_ERROR_ARGUMENT;
    if (!l1_sets || !l2_sets)
        return L2RDH_ERROR_GEOMETRY;
    if (l2_sets < l1_sets)
        return L2RDH_ERROR_SET_RATIO;
    if (l2_sets == l1_sets)
        return l2_histogram_copy(rdh, adjusted);

    l2rdh_histogram *made = l2_histogram_new(rdh->cutoff);
    if (!made)
        return L2RDH_ERROR_NO_MEMORY;
    made->cold = rdh->cold;
    thin(rdh, (double)l1_sets / (double)l2_sets, (double)(l2_sets - l1_sets) / (double)l2_sets,
         made->bins);
    *adjusted = made;
    return L2RDH_OK;
}
