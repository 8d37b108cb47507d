/* The definitions, followed to the letter: each reference walks back through its set's past. */
#ifndef TESTS_UNIT_ORACLE_H
#define TESTS_UNIT_ORACLE_H

#include <l2rdh.h>

/* Checks the tables, histograms and counts of the data cache. The profile must be of the accesses
 * from `warm_up` on, times `weight`. */
void check_tables_with_oracle(const l2rdh_profile *profile, const l2rdh_access *accesses,
                              size_t count, size_t warm_up, double weight);

/* A reference that reaches the L2. */
struct arrival {
    uint64_t address;
    l2rdh_kind kind;
};

/* Checks the exact RDH and SDH of every tracked set count against the L2's stream. */
void check_sweep_with_oracle(const l2rdh_profile *profile, const struct arrival *stream,
                             size_t count);

#endif
