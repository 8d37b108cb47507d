/* What one profile answers for the L2s asked about, arranged by policy, size and ways. */
#ifndef REPORT_SWEEP_H
#define REPORT_SWEEP_H

#include "label.h"
#include "report.h"

enum {
    /* As a way count: the column of fully associative caches, whose ways vary with their size. */
    SWEEP_FULL = 0,
    SWEEP_POLICIES = L2RDH_POLICY_RANDOM + 1 /* those that have a model */
};

struct answer {
    l2rdh_cache l2;
    uint64_t size;
    l2rdh_method method;
    double misses, miss_rate, global_miss_rate;
    double mpki; /* NAN without instructions */
};

struct sweep {
    const l2rdh_profile *profile;
    const l2rdh_config *config;
    uint32_t line_size;

    struct answer *answers; /* at least one, by size, then ways, then policy; none twice */
    size_t count;
    uint64_t *sizes, *columns; /* rising; a column is a way count, with SWEEP_FULL last */
    size_t size_count, column_count;
    bool has_policy[SWEEP_POLICIES];

    /* Alike for all answers, since either all of them or none come from the paper's method. */
    double l2_accesses, cold_misses;

    const struct answer *fewest; /* the first with the fewest misses */
    const struct answer *choice; /* the first within 5% of those */
};

/* The sweep must be released even after a failure. */
l2rdh_status sweep_init(struct sweep *sweep, const l2rdh_profile *profile,
                        const struct report_input *input, l2rdh_error *error);

void sweep_release(struct sweep *sweep);

/* The answer at a row and a column, or NULL. */
const struct answer *sweep_find(const struct sweep *sweep, uint32_t policy, size_t row,
                                size_t column);

/* "LRU replacement (exact)", or how far it is estimated. */
struct label sweep_policy_label(const struct sweep *sweep, uint32_t policy);

/* "8 ways" or "fully associative". */
struct label sweep_column_label(const struct sweep *sweep, size_t column);

/* "512K, 8 ways, LRU: 12.34%, 5,678 misses (exact)". */
struct label sweep_answer_label(const struct sweep *sweep, const struct answer *answer);

/* The parts of this hierarchy that the paper's method leaves out, in words, or NULL if none. */
const char *sweep_ignored_by_paper(const struct sweep *sweep);

static inline bool answer_is_exact(const struct answer *answer)
{
    return answer->method == L2RDH_METHOD_EXACT;
}

#endif
