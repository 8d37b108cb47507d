/**
 * @file
 * @brief Named caches, reference by reference: the truth that estimates are held to.
 */
#ifndef L2RDH_SIMULATOR_H
#define L2RDH_SIMULATOR_H

#include <l2rdh/access.h>
#include <l2rdh/config.h>
#include <l2rdh/results.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * An L1 over any number of alternative L2s. Each L2 behaves as if it were the only one. One thread
 * uses it at a time.
 */
typedef struct l2rdh_simulator l2rdh_simulator;

/**
 * Makes a simulator with empty caches. It allocates nothing while it is fed.
 * @param config Copied. NULL means the defaults.
 * @param l2s Optional if `count` is 0.
 * @param count How many L2s; 0 simulates the L1 alone.
 * @param[out] simulator The caller frees it with l2rdh_simulator_free().
 * @return #L2RDH_OK, #L2RDH_ERROR_GEOMETRY, #L2RDH_ERROR_NO_MEMORY, or #L2RDH_ERROR_ARGUMENT, which
 *         a unified L1 beside an instruction cache gives too.
 */
L2RDH_API l2rdh_status l2rdh_simulator_new(const l2rdh_config *config, const l2rdh_cache *l2s,
                                           size_t count, l2rdh_simulator **simulator);

/**
 * Releases a simulator. Results taken from it live on.
 * @param simulator Optional.
 */
L2RDH_API void l2rdh_simulator_free(l2rdh_simulator *simulator);

/**
 * Feeds a batch of one-byte loads.
 * @param simulator The simulator.
 * @param addresses Optional if `count` is 0.
 * @param count How many.
 * @param[out] fed Optional, and set on failure too: how many were counted, from the first on.
 * @return #L2RDH_OK or #L2RDH_ERROR_ARGUMENT.
 */
L2RDH_API l2rdh_status l2rdh_simulator_feed_addresses(l2rdh_simulator *simulator,
                                                      const uint64_t *addresses, size_t count,
                                                      size_t *fed);

/**
 * Feeds a batch of accesses, up to the first that is invalid.
 * @param simulator The simulator.
 * @param accesses Optional if `count` is 0.
 * @param count How many.
 * @param[out] fed Optional, and set on failure too: how many were counted, from the first on.
 * @return #L2RDH_OK or #L2RDH_ERROR_ARGUMENT.
 */
L2RDH_API l2rdh_status l2rdh_simulator_feed_accesses(l2rdh_simulator *simulator,
                                                     const l2rdh_access *accesses, size_t count,
                                                     size_t *fed);

/**
 * Writes back every dirty line of the L1 and keeps it, clean, as Dinero IV does at the end of a
 * trace. With write-backs off it does nothing.
 * @param simulator The simulator.
 * @return #L2RDH_OK or #L2RDH_ERROR_ARGUMENT.
 */
L2RDH_API l2rdh_status l2rdh_simulator_flush(l2rdh_simulator *simulator);

/**
 * Takes the counts since the start or the last reset. Feeding may go on.
 * @param simulator The simulator.
 * @param[out] results One row per L2, in order, or one row without L2 figures for an L1 alone; the
 *             caller frees them.
 * @return #L2RDH_OK, #L2RDH_ERROR_ARGUMENT or #L2RDH_ERROR_NO_MEMORY.
 */
L2RDH_API l2rdh_status l2rdh_simulator_snapshot(const l2rdh_simulator *simulator,
                                                l2rdh_results **results);

/**
 * Zeroes the counts and keeps what the caches hold.
 * @param simulator The simulator.
 * @return #L2RDH_OK or #L2RDH_ERROR_ARGUMENT.
 */
L2RDH_API l2rdh_status l2rdh_simulator_reset_counts(l2rdh_simulator *simulator);

#ifdef __cplusplus
}
#endif

#endif
