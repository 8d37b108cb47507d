/**
 * @file
 * @brief Counts of references by distance.
 */
#ifndef L2RDH_HISTOGRAM_H
#define L2RDH_HISTOGRAM_H

#include <l2rdh/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Bins 0 to a cutoff, the last meaning "the cutoff or more", and a count of cold (first) references
 * that is in no bin. Every value is finite and not negative. One thread changes it at a time; any
 * number may read it.
 */
typedef struct l2rdh_histogram l2rdh_histogram;

/**
 * Makes a histogram of zeros.
 * @param cutoff The last bin, at least 1.
 * @param[out] histogram The caller frees it with l2rdh_histogram_free().
 * @return #L2RDH_OK, #L2RDH_ERROR_ARGUMENT or #L2RDH_ERROR_NO_MEMORY.
 */
L2RDH_API l2rdh_status l2rdh_histogram_new(uint32_t cutoff, l2rdh_histogram **histogram);

/**
 * Releases a histogram.
 * @param histogram Optional.
 */
L2RDH_API void l2rdh_histogram_free(l2rdh_histogram *histogram);

/**
 * Copies values into consecutive bins.
 * @param histogram The histogram.
 * @param first The first bin to set.
 * @param values Each from 0 to 1e100, so that no sum overflows.
 * @param count How many; they must not run past the cutoff.
 * @return #L2RDH_OK or #L2RDH_ERROR_ARGUMENT.
 */
L2RDH_API l2rdh_status l2rdh_histogram_set_bins(l2rdh_histogram *histogram, uint32_t first,
                                                const double *values, size_t count);

/**
 * Sets the count of cold references.
 * @param histogram The histogram.
 * @param cold From 0 to 1e100.
 * @return #L2RDH_OK or #L2RDH_ERROR_ARGUMENT.
 */
L2RDH_API l2rdh_status l2rdh_histogram_set_cold(l2rdh_histogram *histogram, double cold);

/**
 * Reads the cutoff.
 * @param histogram The histogram.
 * @return The last bin.
 */
L2RDH_API uint32_t l2rdh_histogram_cutoff(const l2rdh_histogram *histogram);

/**
 * Reads the bins.
 * @param histogram The histogram.
 * @return `cutoff + 1` values, borrowed from the histogram.
 */
L2RDH_API const double *l2rdh_histogram_bins(const l2rdh_histogram *histogram);

/**
 * Reads the count of cold references.
 * @param histogram The histogram.
 * @return The count.
 */
L2RDH_API double l2rdh_histogram_cold(const l2rdh_histogram *histogram);

/**
 * Adds up a histogram.
 * @param histogram The histogram.
 * @return The sum of the bins and the cold references.
 */
L2RDH_API double l2rdh_histogram_total(const l2rdh_histogram *histogram);

#ifdef __cplusplus
}
#endif

#endif
