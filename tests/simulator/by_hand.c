/* Traces short enough to follow on paper. In them "a" loads line 0, "B" stores to line 1, and "2"
 * fetches from line 2. */
#include "suites.h"

static void play(l2rdh_simulator *simulator, const char *trace)
{
    for (; *trace; trace++) {
        int first = *trace >= 'a' ? 'a' : *trace >= 'A' ? 'A' : '0';
        l2rdh_access access = {.address = 64 * (uint64_t)(*trace - first), .size = 1};
        access.kind = first == 'a'   ? L2RDH_KIND_LOAD
                      : first == 'A' ? L2RDH_KIND_STORE
                                     : L2RDH_KIND_FETCH;
        ck_ok(l2rdh_simulator_feed_accesses(simulator, &access, 1, NULL));
    }
}

static const struct {
    l2rdh_cache cache;
    const char *trace, *outcomes;
} policy_cases[] = {
    /* The second a saves it under LRU; FIFO evicts it all the same. */
    {{1, 2, L2RDH_POLICY_LRU}, "abacab", "MM.M.M"},
    {{1, 2, L2RDH_POLICY_FIFO}, "abacab", "MM.MMM"},
    /* After abcda the tree points at c, where LRU would take b. Then e points it at b, and the hit
     * on b at d. */
    {{1, 4, L2RDH_POLICY_PLRU}, "abcdaebcd", "MMMM.M.MM"},
    {{1, 4, L2RDH_POLICY_LRU}, "abcdaebcd", "MMMM.MMMM"},
    {{1, 1, L2RDH_POLICY_PLRU}, "aaba", "M.MM"},
    /* Empty ways fill first, wherever the tree or the dice point. */
    {{1, 4, L2RDH_POLICY_PLRU}, "abacdabcd", "MM.MM...."},
    {{1, 8, L2RDH_POLICY_RANDOM}, "abcdefghabcdefgh", "MMMMMMMM........"},
    /* With three sets, a and d collide and b is left alone. */
    {{3, 1, L2RDH_POLICY_LRU}, "abdab", "MMMM."},
};

START_TEST(policies_evict_the_right_line)
{
    l2rdh_simulator *simulator =
        simulator_of((struct setup){.l1 = policy_cases[_i].cache}, NULL, 0);
    char outcomes[32] = "";
    for (size_t i = 0; policy_cases[_i].trace[i]; i++) {
        ck_ok(l2rdh_simulator_reset_counts(simulator));
        play(simulator, (char[]){policy_cases[_i].trace[i], 0});
        outcomes[i] = count_of(simulator, 0, L2RDH_METRIC_L1_MISSES) ? 'M' : '.';
    }
    ck_assert_str_eq(outcomes, policy_cases[_i].outcomes);
    l2rdh_simulator_free(simulator);
}

static int64_t random_loop_misses(uint64_t seed)
{
    l2rdh_cache l2 = {1, 3, L2RDH_POLICY_RANDOM};
    l2rdh_simulator *simulator =
        simulator_of((struct setup){.l1 = LRU(1, 1), .seed = seed}, &l2, 1);
    uint64_t loop[4000];
    for (size_t i = 0; i < LENGTH(loop); i++)
        loop[i] = 64 * (i % 4);
    for (int round = 0; round < 30; round++)
        ck_ok(l2rdh_simulator_feed_addresses(simulator, loop, LENGTH(loop), NULL));
    int64_t misses = count_of(simulator, 0, L2RDH_METRIC_L2_MISSES);
    l2rdh_simulator_free(simulator);
    return misses;
}

/* In a loop over 4 lines in 3 ways, the victim is next needed 1, 2 or 3 references later with equal
 * chance, so half of 120000 miss. The standard deviation is 100. */
START_TEST(random_is_fair_and_follows_its_seed)
{
    int64_t misses = random_loop_misses(0);
    ck_assert_int_lt(llabs(misses - 60000), 500);
    ck_assert_int_eq(random_loop_misses(0), misses);
    ck_assert_int_ne(random_loop_misses(1), misses);
}

/* With one line in each cache, "Aba" sends the L2 a, [a], b, a or else a, b, [a], a. */
START_TEST(write_backs_go_before_or_after_the_fill)
{
    static const int64_t expected[][3] = {{3, -1, -1}, {3, 1, 0}, {2, 1, 1}};
    struct setup setup = {.l1 = LRU(1, 1), .write_backs = (l2rdh_write_backs)_i};
    l2rdh_simulator *simulator = simulator_of(setup, &setup.l1, 1);
    play(simulator, "Aba");
    ck_count(simulator, L2_ACCESSES, 3);
    ck_count(simulator, L2_MISSES, expected[_i][0]);
    ck_count(simulator, WRITE_BACKS, expected[_i][1]);
    ck_count(simulator, WRITE_BACK_MISSES, expected[_i][2]);
    l2rdh_simulator_free(simulator);
}

/* The L2 sees a, b, [a], c, a: the write-back makes b the victim of c. */
START_TEST(a_write_back_renews_its_line)
{
    struct setup setup = {.l1 = LRU(1, 1), .write_backs = L2RDH_WRITE_BACKS_AFTER_FILL};
    l2rdh_simulator *simulator = simulator_of(setup, &(l2rdh_cache){1, 2, 0}, 1);
    play(simulator, "Abca");
    ck_count(simulator, L2_MISSES, 3);
    l2rdh_simulator_free(simulator);
}

START_TEST(a_flush_cleans_lines_and_keeps_them)
{
    struct setup setup = {.l1 = LRU(2, 2), .write_backs = L2RDH_WRITE_BACKS_BEFORE_FILL};
    l2rdh_simulator *simulator = simulator_of(setup, &(l2rdh_cache){1, 1, 0}, 1);
    play(simulator, "ABbc");
    ck_count(simulator, WRITE_BACKS, 0);
    ck_ok(l2rdh_simulator_flush(simulator));
    ck_ok(l2rdh_simulator_flush(simulator));
    play(simulator, "abc");
    ck_count(simulator, WRITE_BACKS, 2);
    ck_count(simulator, WRITE_BACK_MISSES, 2);
    ck_count(simulator, L1_MISSES, 3);
    l2rdh_simulator_free(simulator);
}

/* The L2 never sees the hit on a, so c evicts a from it. If it is inclusive, c takes the way that a
 * leaves in the L1, b survives, and the last a misses; the dirty a went to memory. */
START_TEST(an_inclusive_l2_evicts_from_the_l1)
{
    struct setup setup = {
        .l1 = LRU(1, 2), .inclusive = _i, .write_backs = L2RDH_WRITE_BACKS_AFTER_FILL};
    l2rdh_simulator *simulator = simulator_of(setup, &setup.l1, 1);
    play(simulator, "Abacb");
    ck_count(simulator, L1_MISSES, setup.inclusive ? 3 : 4);
    ck_count(simulator, WRITE_BACKS, setup.inclusive ? 0 : 1);
    play(simulator, "a");
    ck_count(simulator, L1_MISSES, setup.inclusive ? 4 : 5);
    l2rdh_simulator_free(simulator);
}

static const struct {
    struct setup setup;
    int64_t accesses, misses, fetches, fetch_misses, l2_accesses, l2_misses;
    double global_miss_rate;
} fetch_cases[] = {
    {{.l1 = LRU(1, 1)}, 2, 1, -1, -1, 1, 1, 1.0 / 2},
    {{.l1 = LRU(1, 1), .l1i = LRU(1, 1)}, 2, 1, 3, 2, 3, 2, 2.0 / 5},
    {{.l1 = LRU(1, 1), .unified = true}, 5, 3, 3, 2, 3, 2, 2.0 / 5},
};

START_TEST(fetches_go_where_a_cache_takes_them)
{
    l2rdh_simulator *simulator = simulator_of(fetch_cases[_i].setup, &(l2rdh_cache){4, 4, 0}, 1);
    play(simulator, "0a11A");
    l2rdh_access more = {.size = 497, .kind = L2RDH_KIND_INSTRUCTIONS};
    ck_ok(l2rdh_simulator_feed_accesses(simulator, &more, 1, NULL));
    ck_count(simulator, ACCESSES, fetch_cases[_i].accesses);
    ck_count(simulator, L1_MISSES, fetch_cases[_i].misses);
    ck_count(simulator, FETCHES, fetch_cases[_i].fetches);
    ck_count(simulator, FETCH_MISSES, fetch_cases[_i].fetch_misses);
    ck_count(simulator, L2_ACCESSES, fetch_cases[_i].l2_accesses);
    ck_count(simulator, L2_MISSES, fetch_cases[_i].l2_misses);
    ck_count(simulator, INSTRUCTIONS, 500);
    ck_count(simulator, L2_MPKI, 2 * fetch_cases[_i].l2_misses);
    l2rdh_results *results = NULL;
    ck_ok(l2rdh_simulator_snapshot(simulator, &results));
    ck_assert_double_eq(row_metric(results, 0, L2RDH_METRIC_GLOBAL_MISS_RATE),
                        fetch_cases[_i].global_miss_rate);
    ck_assert_int_eq(l2rdh_results_method(results, 0), L2RDH_METHOD_SIMULATED);
    l2rdh_results_free(results);
    l2rdh_simulator_free(simulator);
}

static const struct {
    uint32_t line_size, size;
    uint64_t address;
    int64_t references;
} span_cases[] = {
    {64, 64, 0, 1},         {64, 2, 63, 2},        {64, 130, 63, 4},
    {64, 9, UINT64_MAX, 1}, {1, 9, UINT64_MAX, 1}, {1, 9, UINT64_MAX - 2, 3},
};

START_TEST(an_access_is_a_reference_to_each_line)
{
    struct setup setup = {.line_size = span_cases[_i].line_size, .l1 = LRU(3, 2)};
    l2rdh_simulator *simulator = simulator_of(setup, NULL, 0);
    l2rdh_access access = {span_cases[_i].address, span_cases[_i].size, L2RDH_KIND_STORE, 0};
    ck_ok(l2rdh_simulator_feed_accesses(simulator, &access, 1, NULL));
    ck_ok(l2rdh_simulator_feed_addresses(simulator, &access.address, 1, NULL));
    ck_count(simulator, STORES, span_cases[_i].references);
    ck_count(simulator, STORE_MISSES, span_cases[_i].references);
    ck_count(simulator, LOADS, 1);
    ck_count(simulator, LOAD_MISSES, 0);
    l2rdh_simulator_free(simulator);
}

START_TEST(a_reset_keeps_the_lines)
{
    l2rdh_simulator *simulator =
        simulator_of((struct setup){.l1 = LRU(1, 1)}, &(l2rdh_cache){1, 2, 0}, 1);
    play(simulator, "0ab");
    ck_ok(l2rdh_simulator_reset_counts(simulator));
    ck_count(simulator, L2_MISS_RATE, 0);
    play(simulator, "ba");
    ck_count(simulator, ACCESSES, 2);
    ck_count(simulator, L1_MISSES, 1);
    ck_count(simulator, L2_MISSES, 0);
    ck_count(simulator, INSTRUCTIONS, -1);
    l2rdh_simulator_free(simulator);
}

/* The default L1 has 128 sets of 4 ways, so a fifth line 8 KiB on evicts the oldest. */
START_TEST(the_default_l1_alone_gives_one_row)
{
    static const uint64_t addresses[] = {0, 8192, 16384, 24576, 4096, 63, 32768, 8192};
    l2rdh_simulator *simulator = NULL;
    l2rdh_results *results = NULL;
    ck_ok(l2rdh_simulator_new(NULL, NULL, 0, &simulator));
    ck_ok(l2rdh_simulator_feed_addresses(simulator, addresses, LENGTH(addresses), NULL));
    ck_count(simulator, L2_ACCESSES, -1);
    ck_count(simulator, L2_MISSES, -1);
    ck_ok(l2rdh_simulator_snapshot(simulator, &results));
    l2rdh_simulator_free(simulator);
    ck_assert_uint_eq(l2rdh_results_count(results), 1);
    ck_assert_ptr_null(l2rdh_results_l2(results, 0));
    ck_assert_double_eq(row_metric(results, 0, L2RDH_METRIC_L1_MISSES), 7);
    l2rdh_results_free(results);
}

Suite *by_hand_suite(void)
{
    Suite *suite = suite_create("simulator");
    TCase *tests = add_case(suite, "by hand");
    tcase_add_loop_test(tests, policies_evict_the_right_line, 0, LENGTH(policy_cases));
    tcase_add_test(tests, random_is_fair_and_follows_its_seed);
    tcase_add_loop_test(tests, write_backs_go_before_or_after_the_fill, 0, 3);
    tcase_add_test(tests, a_write_back_renews_its_line);
    tcase_add_test(tests, a_flush_cleans_lines_and_keeps_them);
    tcase_add_loop_test(tests, an_inclusive_l2_evicts_from_the_l1, 0, 2);
    tcase_add_loop_test(tests, fetches_go_where_a_cache_takes_them, 0, LENGTH(fetch_cases));
    tcase_add_loop_test(tests, an_access_is_a_reference_to_each_line, 0, LENGTH(span_cases));
    tcase_add_test(tests, a_reset_keeps_the_lines);
    tcase_add_test(tests, the_default_l1_alone_gives_one_row);
    return suite;
}
