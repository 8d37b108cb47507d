/* Figures from the paper, and from an independent implementation of its model. */
#include "unit/common.h"

#include <stdio.h>

static l2rdh_histogram *miss_rdh_of(const l2rdh_profile *profile)
{
    l2rdh_histogram *missed;
    ck_ok(l2rdh_model_miss_rdh(l2rdh_profile_l1_rdh(profile), l2rdh_profile_rst(profile), 2,
                               &missed));
    return missed;
}

static l2rdh_histogram *paper_rdh_of(const l2rdh_profile *profile, uint64_t sets)
{
    l2rdh_histogram *rdh;
    ck_ok(l2rdh_predict_rdh(profile, sets, L2RDH_METHOD_PAPER, &rdh, NULL, NULL));
    return rdh;
}

START_TEST(figure_8)
{
    l2rdh_config *config = make_config(1, 2, 1024);
    l2rdh_profile *profile = profile_of_letters(config, "ABCBDCA");
    const l2rdh_table *rst = l2rdh_profile_rst(profile), *hits = l2rdh_profile_hit_rdh(profile);
    check_histogram(l2rdh_profile_l1_rdh(profile), 4, BINS(0, 1, 1, 0, 0, 1));
    check_histogram(l2rdh_profile_l1_sdh(profile), 4, BINS(0, 1, 1, 1));
    ck_assert(cell(rst, 1, 1) == 1 && cell(rst, 2, 2) == 1 && cell(rst, 5, 3) == 1);
    ck_assert(cell(hits, 1, 0) == 1 && cell(hits, 2, 1) == 1 && cell(hits, 5, 1) == 1);

    l2rdh_histogram *steps[] = {miss_rdh_of(profile), paper_rdh_of(profile, 1),
                                paper_rdh_of(profile, 2)};
    check_histogram(steps[0], 4, BINS(0, 0, 1, 0, 0, 1));
    check_histogram(steps[1], 4, BINS(0, 1, 0, 0, 1));
    check_histogram(steps[2], 4, BINS(0.5625, 0.75, 0.375, 0.25, 0.0625));
    for (size_t i = 0; i < LENGTH(steps); i++)
        l2rdh_histogram_free(steps[i]);
    l2rdh_profile_free(profile);
    l2rdh_config_free(config);
}
END_TEST

static FILE *open_gcc_trace(void)
{
    char path[4096];
    const char *folder = getenv("L2RDH_TRACES");
    snprintf(path, sizeof path, "%s/course/gcc_trace.txt", folder ? folder : "");
    return folder ? fopen(path, "r") : NULL;
}

static l2rdh_profile *profile_gcc_trace(uint32_t cutoff, const l2rdh_cache *l2)
{
    l2rdh_config *config = make_config(16, 2, cutoff);
    ck_ok(l2rdh_config_track(config, l2->sets, l2->ways));
    l2rdh_profiler *profiler = make_profiler(config);
    l2rdh_config_free(config);
    FILE *file = open_gcc_trace();
    ck_assert_ptr_nonnull(file);
    for (char line[64]; fgets(line, sizeof line, file);)
        l2rdh_profiler_feed_address(profiler, strtoull(line + 2, NULL, 16));
    fclose(file);
    return finish(profiler);
}

static const struct {
    uint32_t cutoff;
    l2rdh_cache l2;
    double at_2, at_4, statstack, statcache, misses;
} gcc_values[] = {
    {1024, {16, 8, 0}, 1558.3799, 569.0971, 0.247150, 0.334938, 3149},
    {1024, {64, 4, 0}, 1059.7890, 328.5848, 0.184785, 0.239974, 2041},
    {32, {16, 8, 0}, 1560.9190, 572.8197, 0.241997, 0.309150, 3149},
    {32, {64, 4, 0}, 1068.0395, 363.8085, 0.125510, 0.205200, 2041},
};

START_TEST(gcc_trace)
{
    l2rdh_cache l2 = gcc_values[_i].l2;
    l2rdh_profile *profile = profile_gcc_trace(gcc_values[_i].cutoff, &l2);
    ck_near(profile_metric(profile, L2RDH_METRIC_ACCESSES), 100000);
    ck_near(profile_metric(profile, L2RDH_METRIC_L1_MISSES), 11584);
    ck_near(profile_metric(profile, L2RDH_METRIC_COLD_MISSES), 1452);
    ck_near(cell(l2rdh_profile_rst(profile), 4, 1), 742);
    ck_near(cell(l2rdh_profile_hit_rdh(profile), 4, 2), 276);

    l2rdh_histogram *missed = miss_rdh_of(profile), *rdh = paper_rdh_of(profile, l2.sets);
    ck_near(l2rdh_histogram_bins(missed)[4], 431);
    ck_assert_double_eq_tol(l2rdh_histogram_bins(rdh)[2], gcc_values[_i].at_2, 1e-4);
    ck_assert_double_eq_tol(l2rdh_histogram_bins(rdh)[4], gcc_values[_i].at_4, 1e-4);
    ck_near(predicted(profile, l2, L2RDH_METHOD_EXACT, L2RDH_METRIC_L2_MISSES),
            gcc_values[_i].misses);
    ck_assert_double_eq_tol(predicted(profile, l2, L2RDH_METHOD_PAPER, L2RDH_METRIC_L2_MISS_RATE),
                            gcc_values[_i].statstack, 1e-6);
    l2.policy = L2RDH_POLICY_RANDOM;
    ck_assert_double_eq_tol(predicted(profile, l2, L2RDH_METHOD_PAPER, L2RDH_METRIC_L2_MISS_RATE),
                            gcc_values[_i].statcache, 1e-6);
    l2rdh_histogram_free(missed);
    l2rdh_histogram_free(rdh);
    l2rdh_profile_free(profile);
}
END_TEST

Suite *check_values_suite(void)
{
    Suite *suite = suite_create("check_values");
    TCase *tests = add_case(suite, "check_values");
    tcase_add_test(tests, figure_8);
    FILE *file = open_gcc_trace();
    if (file) {
        fclose(file);
        tcase_add_loop_test(tests, gcc_trace, 0, LENGTH(gcc_values));
    } else {
        puts("SKIP: the check values on course/gcc_trace.txt need L2RDH_TRACES");
        fflush(stdout);
    }
    return suite;
}
