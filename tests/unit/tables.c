/* The paper's tables against the oracle. */
#include "unit/common.h"
#include "unit/oracle.h"

static void check_conservation(const l2rdh_profile *profile, uint32_t ways, uint64_t l2_sets)
{
    double misses = profile_metric(profile, L2RDH_METRIC_L1_MISSES);
    l2rdh_histogram *missed, *rdh;
    ck_ok(l2rdh_model_miss_rdh(l2rdh_profile_l1_rdh(profile), l2rdh_profile_rst(profile), ways,
                               &missed));
    ck_assert_double_eq(l2rdh_histogram_total(missed), misses);
    ck_ok(l2rdh_predict_rdh(profile, l2_sets, L2RDH_METHOD_PAPER, &rdh, NULL, NULL));
    ck_assert_double_eq_tol(l2rdh_histogram_total(rdh), misses, 1e-7);
    ck_assert_double_eq(l2rdh_histogram_cold(rdh), l2rdh_histogram_cold(missed));
    l2rdh_histogram_free(missed);
    l2rdh_histogram_free(rdh);
}

START_TEST(random_traces_and_geometries)
{
    static const uint32_t cutoffs[] = {1, 2, 7, 63, 64, 65, 300},
                          line_sizes[] = {64, 64, 1, 16, 4096};
    uint64_t state = (uint64_t)_i + 1;
    uint32_t cutoff = cutoffs[draw(&state, LENGTH(cutoffs))];
    uint32_t sets = _i % 2 ? 1U << draw(&state, 6) : 1 + draw(&state, 40);
    uint32_t ways = 1 + draw(&state, _i % 3 ? 8 : 40);
    l2rdh_config *config = make_config(sets, ways, cutoff);
    ck_ok(l2rdh_config_set_line_size(config, line_sizes[_i % 5]));
    ck_ok(l2rdh_config_set_portable(config, draw(&state, 2)));
    ck_ok(l2rdh_config_set_write_backs(config, (l2rdh_write_backs)draw(&state, 3)));
    size_t count = 4000, warm_up = draw(&state, 2) * draw(&state, 3000);
    l2rdh_access *accesses = random_accesses((uint64_t)_i, count, 1 + draw(&state, 2000));

    l2rdh_profiler *profiler = make_profiler(config);
    ck_ok(l2rdh_profiler_feed_accesses(profiler, accesses, warm_up, NULL));
    ck_ok(l2rdh_profiler_reset_counts(profiler));
    ck_ok(l2rdh_profiler_feed_accesses(profiler, accesses + warm_up, count - warm_up, NULL));
    l2rdh_profile *profile = finish(profiler);
    check_tables_with_oracle(profile, accesses, count, warm_up, 1);
    if (ways <= cutoff)
        check_conservation(profile, ways, sets + draw(&state, 100));
    l2rdh_profile_free(profile);
    l2rdh_config_free(config);
    free(accesses);
}
END_TEST

/* The loops that are compiled for these way counts. */
START_TEST(the_usual_shapes)
{
    l2rdh_config *config = make_config(8, 4U << _i, 100);
    l2rdh_access *accesses = random_accesses(9, 8000, 300);
    l2rdh_profile *profile = profile_of(config, accesses, 8000);
    check_tables_with_oracle(profile, accesses, 8000, 0, 1);
    l2rdh_profile_free(profile);
    l2rdh_config_free(config);
    free(accesses);
}
END_TEST

static void check_lines(uint64_t sets, uint32_t cutoff, size_t count,
                        uint64_t (*line)(size_t, uint64_t *))
{
    uint64_t state = 5;
    l2rdh_access *accesses = calloc(count, sizeof *accesses);
    for (size_t i = 0; i < count; i++)
        accesses[i] = (l2rdh_access){.address = 64 * line(i, &state), .size = 1};
    l2rdh_config *config = make_config(sets, 2, cutoff);
    l2rdh_profile *profile = profile_of(config, accesses, count);
    check_tables_with_oracle(profile, accesses, count, 0, 1);
    l2rdh_profile_free(profile);
    l2rdh_config_free(config);
    free(accesses);
}

/* Three lines thrash the set, and now and then one of many others comes by. */
static uint64_t rare_among_thrashing(size_t i, uint64_t *state)
{
    return draw(state, 70) ? i % 3 : 3 + draw(state, 500);
}

START_TEST(victims_that_lie_far_apart_are_tidied_and_dropped)
{
    check_lines(1, _i ? 150 : 1024, 80000, rare_among_thrashing);
}
END_TEST

static uint64_t widening_strides(size_t i, uint64_t *state)
{
    uint64_t n = draw(state, 3) ? i : draw(state, (uint32_t)i + 1);
    return n % 512 + (n / 512 << 32);
}

START_TEST(the_line_index_grows)
{
    check_lines(512, 100, 150000, widening_strides);
}
END_TEST

/* Six lines in turn: each reuse has five others, all misses, in its epoch. */
START_TEST(counters_carry_and_reset)
{
    l2rdh_config *config = make_config(1, 2, 40);
    l2rdh_profiler *profiler = make_profiler(config);
    for (uint64_t i = 0; i < 6 * 50000; i++) {
        if (i == 6 * 20000)
            ck_ok(l2rdh_profiler_reset_counts(profiler));
        l2rdh_profiler_feed_address(profiler, 64 * (i % 6));
    }
    l2rdh_profile *profile = finish(profiler);
    check_histogram(l2rdh_profile_l1_sdh(profile), 0, BINS(0, 0, 0, 0, 0, 6 * 30000));
    ck_near(cell(l2rdh_profile_hit_rdh(profile), 5, 0), 6 * 30000);
    l2rdh_profile_free(profile);
    l2rdh_config_free(config);
}
END_TEST

START_TEST(the_lowest_and_highest_addresses_are_lines_like_any_other)
{
    static const l2rdh_access accesses[] = {{UINT64_MAX, 1, 0, 0},
                                            {UINT64_MAX, 8, 0, 0},
                                            {0, 1, 0, 0},
                                            {UINT64_MAX - 1, 4, 1, 0},
                                            {0, 1, 0, 0}};
    l2rdh_config *config = make_config(1 + (uint64_t)_i / 2, 2, 8);
    ck_ok(l2rdh_config_set_line_size(config, _i % 2 ? 1 : 2));
    for (size_t first = 0; first <= 2; first += 2) {
        l2rdh_profile *profile = profile_of(config, accesses + first, LENGTH(accesses) - first);
        check_tables_with_oracle(profile, accesses + first, LENGTH(accesses) - first, 0, 1);
        l2rdh_profile_free(profile);
    }
    l2rdh_config_free(config);
}
END_TEST

START_TEST(an_access_may_span_more_lines_than_a_batch_holds)
{
    static const l2rdh_access accesses[] = {
        {640, 1, 0, 0}, {5, 200000, 1, 0}, {9000, 70000, 0, 0}, {700, 2, 0, 0}};
    l2rdh_config *config = make_config(2, 2, 1000);
    l2rdh_profile *profile = profile_of(config, accesses, LENGTH(accesses));
    check_tables_with_oracle(profile, accesses, LENGTH(accesses), 0, 1);
    l2rdh_profile_free(profile);
    l2rdh_config_free(config);
}
END_TEST

Suite *tables_suite(void)
{
    Suite *suite = suite_create("tables");
    TCase *tests = add_case(suite, "tables");
    tcase_add_loop_test(tests, random_traces_and_geometries, 0, 60);
    tcase_add_loop_test(tests, victims_that_lie_far_apart_are_tidied_and_dropped, 0, 2);
    tcase_add_loop_test(tests, the_usual_shapes, 0, 2);
    tcase_add_test(tests, the_line_index_grows);
    tcase_add_test(tests, counters_carry_and_reset);
    tcase_add_loop_test(tests, the_lowest_and_highest_addresses_are_lines_like_any_other, 0, 6);
    tcase_add_test(tests, an_access_may_span_more_lines_than_a_batch_holds);
    return suite;
}
