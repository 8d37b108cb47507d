/* Making a simulator from a literal, and reading its counts. */
#ifndef TESTS_SIMULATOR_SETUP_H
#define TESTS_SIMULATOR_SETUP_H

#include "support.h"

/* clang-format off */
#define LRU(sets, ways) {(sets), (ways), L2RDH_POLICY_LRU}
/* clang-format on */

/* A hierarchy as a literal. Zeros mean 64-byte lines, no instruction cache and every option off. */
struct setup {
    uint32_t line_size;
    l2rdh_cache l1, l1i;
    l2rdh_write_backs write_backs;
    bool unified, inclusive;
    uint64_t seed;
};

static inline l2rdh_config *config_of(struct setup setup)
{
    l2rdh_config *config = NULL;
    ck_ok(l2rdh_config_new(&config));
    ck_ok(l2rdh_config_set_line_size(config, setup.line_size ? setup.line_size : 64));
    ck_ok(l2rdh_config_set_l1(config, &setup.l1));
    ck_ok(l2rdh_config_set_l1i(config, setup.l1i.sets ? &setup.l1i : NULL));
    ck_ok(l2rdh_config_set_write_backs(config, setup.write_backs));
    ck_ok(l2rdh_config_set_unified(config, setup.unified));
    ck_ok(l2rdh_config_set_inclusive(config, setup.inclusive));
    ck_ok(l2rdh_config_set_seed(config, setup.seed));
    return config;
}

static inline l2rdh_simulator *simulator_of(struct setup setup, const l2rdh_cache *l2s,
                                            size_t count)
{
    l2rdh_config *config = config_of(setup);
    l2rdh_simulator *simulator = NULL;
    ck_ok(l2rdh_simulator_new(config, l2s, count, &simulator));
    l2rdh_config_free(config);
    return simulator;
}

/* One figure of the counts so far, or -1 if the row lacks it. */
static inline int64_t count_of(const l2rdh_simulator *simulator, size_t row, l2rdh_metric metric)
{
    l2rdh_results *results = NULL;
    double value = -1;
    ck_ok(l2rdh_simulator_snapshot(simulator, &results));
    ck_assert_int_ne(l2rdh_results_get(results, row, metric, &value), L2RDH_ERROR_ARGUMENT);
    l2rdh_results_free(results);
    return (int64_t)value;
}

#endif
