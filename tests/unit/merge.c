/* Adding profiles up. */
#include "unit/common.h"
#include "unit/oracle.h"

#include <math.h>

static l2rdh_status merge_two(const l2rdh_profile *first, const l2rdh_profile *second,
                              const double *weights, l2rdh_profile **merged, l2rdh_error *error)
{
    return l2rdh_profile_merge((const l2rdh_profile *[]){first, second}, weights, 2, merged, error);
}

START_TEST(intervals_add_up_to_the_whole_run)
{
    l2rdh_config *config = make_busy_config();
    l2rdh_access *accesses = random_accesses(1, 9000, 500);
    l2rdh_profiler *profiler = make_profiler(config);
    l2rdh_profile *parts[3], *sum;
    for (size_t i = 0; i < LENGTH(parts); i++) {
        ck_ok(l2rdh_profiler_feed_accesses(profiler, accesses + 3000 * i, 3000, NULL));
        ck_ok(l2rdh_profiler_snapshot(profiler, &parts[i]));
        ck_ok(l2rdh_profiler_reset_counts(profiler));
    }
    ck_ok(
        l2rdh_profile_merge((const l2rdh_profile *const *)parts, NULL, LENGTH(parts), &sum, NULL));
    check_tables_with_oracle(sum, accesses, 9000, 0, 1);
    const l2rdh_cache l2 = {8, 6, 0};
    l2rdh_results *simulated = simulate(config, &l2, 1, accesses, 9000);
    for (l2rdh_metric metric = 0; metric <= L2RDH_METRIC_WRITE_BACK_MISSES; metric++)
        if (metric != L2RDH_METRIC_COLD_MISSES)
            ck_near(predicted(sum, l2, L2RDH_METHOD_EXACT, metric),
                    row_metric(simulated, 0, metric));
    for (size_t i = 0; i < LENGTH(parts); i++)
        l2rdh_profile_free(parts[i]);
    l2rdh_results_free(simulated);
    l2rdh_profile_free(sum);
    l2rdh_profiler_free(profiler);
    l2rdh_config_free(config);
    free(accesses);
}
END_TEST

START_TEST(weights_scale_and_the_common_sweep_remains)
{
    l2rdh_config *config = make_config(1, 1, 4);
    ck_ok(l2rdh_config_track(config, 1, 2));
    l2rdh_profile *first = profile_of_letters(config, "ABAB"), *sum;
    ck_ok(l2rdh_config_track(config, 1, 8));
    ck_ok(l2rdh_config_track(config, 2, 8));
    l2rdh_profile *second = profile_of_letters(config, "ABCDA");
    ck_ok(merge_two(second, first, (double[]){0.75, 0.25}, &sum, NULL));
    check_histogram(l2rdh_profile_l1_rdh(sum), 0.25 * 2 + 0.75 * 4, BINS(0, 0.5, 0, 0.75));
    ck_assert_uint_eq(l2rdh_config_tracked(l2rdh_profile_config(sum), 0)->ways, 2);
    ck_assert_ptr_null(l2rdh_config_tracked(l2rdh_profile_config(sum), 1));
    ck_near(predicted(sum, (l2rdh_cache){1, 2, 0}, L2RDH_METHOD_EXACT, L2RDH_METRIC_L2_MISSES),
            0.25 * 2 + 0.75 * 5);
    l2rdh_profile_free(sum);
    ck_status(merge_two(first, second, (double[]){1, -1}, &sum, NULL), L2RDH_ERROR_ARGUMENT);
    ck_status(merge_two(first, second, (double[]){NAN, 1}, &sum, NULL), L2RDH_ERROR_ARGUMENT);
    ck_status(merge_two(first, NULL, NULL, &sum, NULL), L2RDH_ERROR_ARGUMENT);
    l2rdh_profile_free(first);
    l2rdh_profile_free(second);
    l2rdh_config_free(config);
}
END_TEST

START_TEST(unlike_profiles_are_refused_with_the_difference)
{
    static const char *const messages[] = {
        "profile 2 has 32-byte lines, but the first has 64-byte lines",
        "profile 2 has L1 1K:4, but the first has L1 1K:2",
        "profile 2 has L1I 1K:4, but the first has no L1I",
        "profile 2 has write-backs after the fill, but the first has no write-backs",
        "profile 2 has cutoff 5, but the first has cutoff 4",
    };
    const l2rdh_cache other = {4, 4, 0};
    l2rdh_config *config = make_config(8, 2, 4);
    l2rdh_profile *first = profile_of_letters(config, "A"), *sum = NULL;
    ck_ok(_i == 0   ? l2rdh_config_set_line_size(config, 32)
          : _i == 1 ? l2rdh_config_set_l1(config, &other)
          : _i == 2 ? l2rdh_config_set_l1i(config, &other)
          : _i == 3 ? l2rdh_config_set_write_backs(config, L2RDH_WRITE_BACKS_AFTER_FILL)
                    : l2rdh_config_set_cutoff(config, 5));
    l2rdh_profile *second = profile_of_letters(config, "A");
    l2rdh_error error;
    ck_status(merge_two(first, second, NULL, &sum, &error), L2RDH_ERROR_MISMATCH);
    ck_assert_str_eq(error.message, messages[_i]);
    ck_assert_ptr_null(sum);
    l2rdh_profile_free(first);
    l2rdh_profile_free(second);
    l2rdh_config_free(config);
}
END_TEST

START_TEST(instructions_survive_only_if_every_part_has_them)
{
    static const l2rdh_access accesses[] = {{0, 1, L2RDH_KIND_FETCH, 0},
                                            {0, 1, L2RDH_KIND_LOAD, 0}};
    l2rdh_profile *with = profile_of(NULL, accesses, 2), *sum;
    l2rdh_profile *without = profile_of(NULL, accesses + 1, (size_t)_i);
    ck_ok(merge_two(with, without, NULL, &sum, NULL));
    double value;
    ck_status(l2rdh_profile_get(sum, L2RDH_METRIC_INSTRUCTIONS, &value),
              _i ? L2RDH_ERROR_UNAVAILABLE : L2RDH_OK);
    l2rdh_profile_free(with);
    l2rdh_profile_free(without);
    l2rdh_profile_free(sum);
}
END_TEST

START_TEST(counts_stay_exact_through_a_file_until_they_overflow)
{
    l2rdh_config *config = make_config(1, 1, 4);
    l2rdh_profile *unit = profile_of_letters(config, "AA"), *sum, *decoded;
    ck_ok(merge_two(unit, unit, (double[]){ldexp(1, 51), 1}, &sum, NULL));
    size_t size;
    uint8_t *data = encode(sum, &size);
    ck_ok(l2rdh_profile_decode(data, size, &decoded, NULL));
    ck_assert_uint_eq((uint64_t)profile_metric(decoded, L2RDH_METRIC_ACCESSES),
                      ((uint64_t)1 << 52) + 2);
    l2rdh_profile_free(sum);
    ck_status(merge_two(decoded, decoded, NULL, &sum, NULL), L2RDH_ERROR_OVERFLOW);
    l2rdh_profile_free(decoded);
    l2rdh_profile_free(unit);
    l2rdh_config_free(config);
    free(data);
}
END_TEST

Suite *merge_suite(void)
{
    Suite *suite = suite_create("merge");
    TCase *tests = add_case(suite, "merge");
    tcase_add_test(tests, intervals_add_up_to_the_whole_run);
    tcase_add_test(tests, weights_scale_and_the_common_sweep_remains);
    tcase_add_loop_test(tests, unlike_profiles_are_refused_with_the_difference, 0, 5);
    tcase_add_loop_test(tests, instructions_survive_only_if_every_part_has_them, 0, 2);
    tcase_add_test(tests, counts_stay_exact_through_a_file_until_they_overflow);
    return suite;
}
