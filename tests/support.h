/* Small helpers for every Check program. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <check.h>
#include <l2rdh.h>
#include <stdlib.h>

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define ck_status(call, expected) ck_assert_int_eq((call), (expected))
#define ck_ok(call) ck_status((call), L2RDH_OK)

/* A seeded 64-bit linear congruential generator; the high half of its state is the draw. */
static inline uint32_t draw(uint64_t *state, uint32_t bound)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((*state >> 32) * bound >> 32);
}

static inline double row_metric(const l2rdh_results *results, size_t row, l2rdh_metric metric)
{
    double value = -1;
    ck_ok(l2rdh_results_get(results, row, metric, &value));
    return value;
}

/* Adds a test case whose time limit allows for sanitizers on a busy machine. */
static inline TCase *add_case(Suite *suite, const char *name)
{
    TCase *test_case = tcase_create(name);
    tcase_set_timeout(test_case, 300);
    suite_add_tcase(suite, test_case);
    return test_case;
}

/* Runs and frees the suites, and gives main() its status. */
static inline int run_suites(SRunner *runner)
{
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

#endif
