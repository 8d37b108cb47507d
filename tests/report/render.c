/* What the command cannot bring about: refusals, partial answers and failed allocations. */
#include "failing_allocator.h"
#include "report/report.h"
#include "simulator/setup.h"

#include <string.h>

static l2rdh_profile *profile_of(size_t references)
{
    l2rdh_config *config = config_of((struct setup){.l1 = LRU(2, 2)});
    l2rdh_profiler *profiler = NULL;
    l2rdh_profile *profile = NULL;
    uint64_t seed = 1;
    ck_ok(l2rdh_config_set_cutoff(config, 16));
    ck_ok(l2rdh_profiler_new(config, &profiler));
    while (references--)
        ck_ok(l2rdh_profiler_feed_address(profiler, draw(&seed, 2000)));
    ck_ok(l2rdh_profiler_snapshot(profiler, &profile));
    l2rdh_profiler_free(profiler);
    l2rdh_config_free(config);
    return profile;
}

static const l2rdh_cache l2s[] = {
    {64, 2, L2RDH_POLICY_FIFO}, {64, 2, L2RDH_POLICY_LRU}, {64, 2, L2RDH_POLICY_RANDOM}};

static l2rdh_status render(const l2rdh_profile *profile, size_t l2_count, char **page,
                           l2rdh_error *error)
{
    struct report_input input = {.source = "</title></code><b>",
                                 .profiles = &profile,
                                 .profile_count = 1,
                                 .l2s = l2s,
                                 .l2_count = l2_count};
    size_t size;
    return report_render(&input, page, &size, error);
}

START_TEST(every_allocation_may_fail)
{
    l2rdh_profile *profile = profile_of(200);
    char *page = NULL;
    long failing = 0;
    for (bool reached = true; reached;) {
        l2rdh_error error = {""};
        fail_allocation_after(failing++);
        l2rdh_status status = render(profile, LENGTH(l2s), &page, &error);
        reached = allocation_failed();
        ck_status(status, reached ? L2RDH_ERROR_NO_MEMORY : L2RDH_OK);
        ck_assert(reached == (page == NULL) && reached == (*error.message != 0));
    }
    ck_assert_int_gt(failing, 10);
    free(page);
    l2rdh_profile_free(profile);
}

START_TEST(an_l2_without_an_answer_is_named)
{
    l2rdh_profile *profile = profile_of(200);
    l2rdh_error error = {""};
    char *page = NULL;
    ck_status(render(profile, 0, &page, NULL), L2RDH_ERROR_ARGUMENT);
    ck_status(render(profile, 1, &page, &error), L2RDH_ERROR_NO_MODEL);
    ck_assert_ptr_nonnull(strstr(error.message, "8K:2:fifo"));
    ck_ok(render(profile, 2, &page, NULL));
    ck_assert_ptr_nonnull(strstr(page, "<li>8K:2:fifo"));
    ck_assert_ptr_nonnull(strstr(page, "The L2 asked about: <b>8K, 2 ways, LRU</b>"));
    ck_assert_ptr_nonnull(strstr(page, "&#60;/title&#62;&#60;/code&#62;&#60;b&#62;"));
    free(page);
    l2rdh_profile_free(profile);
}

START_TEST(an_empty_profile_is_refused)
{
    l2rdh_profile *profile = profile_of(0);
    char *page = NULL;
    ck_status(render(profile, LENGTH(l2s), &page, NULL), L2RDH_ERROR_EMPTY);
    ck_assert_ptr_null(page);
    l2rdh_profile_free(profile);
}

int main(void)
{
    Suite *suite = suite_create("report");
    TCase *tests = add_case(suite, "render");
    tcase_add_test(tests, every_allocation_may_fail);
    tcase_add_test(tests, an_l2_without_an_answer_is_named);
    tcase_add_test(tests, an_empty_profile_is_refused);
    return run_suites(srunner_create(suite));
}
