/* The ways of feeding a profiler, and taking profiles on the way. */
#include "unit/common.h"

#include <pthread.h>

enum {
    COUNT = 60000
};

START_TEST(addresses_one_at_a_time_equal_a_batch)
{
    l2rdh_config *config = make_config(_i ? 8 : 6, 1U << _i, 64);
    ck_ok(l2rdh_config_track(config, 16, 32));
    l2rdh_access *accesses = random_accesses(1, COUNT, 3000);
    uint64_t *addresses = malloc(COUNT * sizeof *addresses);
    l2rdh_profiler *single = make_profiler(config), *batch = make_profiler(config);
    for (size_t i = 0; i < COUNT; i++) {
        addresses[i] = accesses[i].address;
        accesses[i] = (l2rdh_access){.address = addresses[i], .size = 1};
        l2rdh_profiler_feed_address(single, addresses[i]);
    }
    size_t fed;
    ck_ok(l2rdh_profiler_feed_addresses(batch, addresses, COUNT, &fed));
    ck_assert_uint_eq(fed, COUNT);
    l2rdh_profile *expected = profile_of(config, accesses, COUNT);
    check_same_and_free(finish(single), expected);
    check_same_and_free(finish(batch), expected);
    l2rdh_profile_free(expected);
    l2rdh_config_free(config);
    free(addresses);
    free(accesses);
}
END_TEST

START_TEST(neither_cuts_nor_snapshots_change_the_result)
{
    l2rdh_config *config = make_busy_config();
    if (_i & 1)
        ck_ok(l2rdh_config_set_l1i(config, NULL));
    if (_i & 2)
        ck_ok(l2rdh_config_set_write_backs(config, L2RDH_WRITE_BACKS_NONE));
    l2rdh_access *accesses = random_accesses(2, COUNT, 3000);
    l2rdh_profiler *profiler = make_profiler(config);
    uint64_t state = 3;
    for (size_t done = 0, run; done < COUNT; done += run) {
        const l2rdh_access *next = &accesses[done];
        run = draw(&state, 50) ? 1 : draw(&state, (uint32_t)(COUNT - done) / 20 + 1);
        if (run == 1) {
            ck_ok(l2rdh_profiler_feed_access(profiler, next->address, next->size, next->kind));
            continue;
        }
        l2rdh_profile *midway;
        ck_ok(l2rdh_profiler_feed_accesses(profiler, next, run, NULL));
        ck_ok(l2rdh_profiler_snapshot(profiler, &midway));
        l2rdh_profile_free(midway);
    }
    l2rdh_profile *expected = profile_of(config, accesses, COUNT);
    check_same_and_free(finish(profiler), expected);
    l2rdh_profile_free(expected);
    l2rdh_config_free(config);
    free(accesses);
}
END_TEST

START_TEST(a_batch_stops_at_an_invalid_access)
{
    static const l2rdh_access invalid[] = {{64, 0, 0, 0},
                                           {64, 1, L2RDH_KIND_WRITE_BACK, 0},
                                           {64, 1, 0, 1},
                                           {64, 0, L2RDH_KIND_FETCH, 0},
                                           {64, 1, L2RDH_KIND_INSTRUCTIONS, 1}};
    const l2rdh_access accesses[] = {{0, 1, 0, 0}, {128, 1, 1, 0}, invalid[_i], {192, 1, 0, 0}};
    l2rdh_profiler *profiler = make_profiler(NULL);
    size_t fed;
    ck_status(l2rdh_profiler_feed_accesses(profiler, accesses, 4, &fed), L2RDH_ERROR_ARGUMENT);
    ck_assert_uint_eq(fed, 2);
    ck_status(l2rdh_profiler_feed_addresses(profiler, NULL, 1, &fed), L2RDH_ERROR_ARGUMENT);
    ck_assert_uint_eq(fed, 0);
    ck_status(l2rdh_profiler_feed_access(profiler, 0, 1, (l2rdh_kind)0x10000),
              L2RDH_ERROR_ARGUMENT);
    ck_ok(l2rdh_profiler_feed_accesses(profiler, NULL, 0, NULL));
    ck_ok(l2rdh_profiler_feed_address(profiler, 0));
    l2rdh_profile *profile = finish(profiler);
    check_histogram(l2rdh_profile_l1_rdh(profile), 2, BINS(1));
    l2rdh_profile_free(profile);
}
END_TEST

START_TEST(instructions_are_counted_with_or_without_fetches)
{
    static const l2rdh_access accesses[] = {{60, 8, L2RDH_KIND_FETCH, 0},
                                            {0, 4, L2RDH_KIND_LOAD, 0},
                                            {0, 499, L2RDH_KIND_INSTRUCTIONS, 0}};
    l2rdh_profile *profile = profile_of(NULL, accesses, LENGTH(accesses));
    ck_near(profile_metric(profile, L2RDH_METRIC_ACCESSES), 1);
    ck_near(profile_metric(profile, L2RDH_METRIC_INSTRUCTIONS), 500);
    ck_near(predicted(profile, (l2rdh_cache){64, 4, 0}, L2RDH_METHOD_AUTO, L2RDH_METRIC_L2_MPKI),
            2);
    double value;
    ck_status(l2rdh_profile_get(profile, L2RDH_METRIC_FETCHES, &value), L2RDH_ERROR_UNAVAILABLE);
    l2rdh_profile_free(profile);
    profile = profile_of_letters(NULL, "AB");
    ck_status(l2rdh_profile_get(profile, L2RDH_METRIC_INSTRUCTIONS, &value),
              L2RDH_ERROR_UNAVAILABLE);
    l2rdh_profile_free(profile);
}
END_TEST

START_TEST(only_the_simulator_takes_other_hierarchies)
{
    l2rdh_config *config = make_config(4, 4, 8);
    l2rdh_cache fifo = {4, 4, L2RDH_POLICY_FIFO};
    ck_ok(_i == 0   ? l2rdh_config_set_l1(config, &fifo)
          : _i == 1 ? l2rdh_config_set_l1i(config, &fifo)
          : _i == 2 ? l2rdh_config_set_unified(config, true)
                    : l2rdh_config_set_inclusive(config, true));
    l2rdh_profiler *profiler = NULL;
    ck_status(l2rdh_profiler_new(config, &profiler), L2RDH_ERROR_NO_MODEL);
    ck_assert_ptr_null(profiler);
    l2rdh_config_free(config);
}
END_TEST

struct job {
    pthread_t thread;
    const l2rdh_config *config;
    const l2rdh_access *accesses;
    l2rdh_profile *profile;
};

static void *run_job(void *argument)
{
    struct job *job = argument;
    l2rdh_profiler *profiler = NULL;
    if (!l2rdh_profiler_new(job->config, &profiler) &&
        !l2rdh_profiler_feed_accesses(profiler, job->accesses, COUNT, NULL))
        l2rdh_profiler_snapshot(profiler, &job->profile);
    l2rdh_profiler_free(profiler);
    return NULL;
}

START_TEST(separate_handles_work_in_separate_threads)
{
    l2rdh_config *config = make_busy_config();
    struct job jobs[4];
    l2rdh_access *accesses = random_accesses(4, COUNT * LENGTH(jobs), 3000);
    for (size_t i = 0; i < LENGTH(jobs); i++) {
        jobs[i] = (struct job){.config = config, .accesses = accesses + i * COUNT};
        ck_assert_int_eq(pthread_create(&jobs[i].thread, NULL, run_job, &jobs[i]), 0);
    }
    for (size_t i = 0; i < LENGTH(jobs); i++) {
        ck_assert_int_eq(pthread_join(jobs[i].thread, NULL), 0);
        check_same_and_free(profile_of(config, jobs[i].accesses, COUNT), jobs[i].profile);
        l2rdh_profile_free(jobs[i].profile);
    }
    l2rdh_config_free(config);
    free(accesses);
}
END_TEST

Suite *feed_suite(void)
{
    Suite *suite = suite_create("feed");
    TCase *tests = add_case(suite, "feed");
    tcase_add_loop_test(tests, addresses_one_at_a_time_equal_a_batch, 0, 4);
    tcase_add_loop_test(tests, neither_cuts_nor_snapshots_change_the_result, 0, 4);
    tcase_add_loop_test(tests, a_batch_stops_at_an_invalid_access, 0, 5);
    tcase_add_test(tests, instructions_are_counted_with_or_without_fetches);
    tcase_add_loop_test(tests, only_the_simulator_takes_other_hierarchies, 0, 4);
    tcase_add_test(tests, separate_handles_work_in_separate_threads);
    return suite;
}
