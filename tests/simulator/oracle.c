/* The simulator against a naive one, on seeded random traces and hierarchies. The oracle runs one
 * L2 at a time, walks accesses byte by byte, and finds the PLRU victim without a tree. */
#include "suites.h"

enum {
    MOST_SETS = 7,
    MOST_WAYS = 8,
    LINE = 16,
    TRACE = 1500,
    L2S = 3
};

struct slot {
    uint64_t line;
    int filled, used; /* `filled` is 0 while it is empty */
    bool dirty;
};

struct naive_cache {
    l2rdh_cache shape;
    struct slot slots[MOST_SETS][MOST_WAYS];
};

struct oracle {
    struct setup setup;
    struct naive_cache l1, l1i, l2;
    int now;
    int64_t counts[L2RDH_METRIC_STORE_MISSES + 1];
};

static struct slot *holder(struct naive_cache *cache, uint64_t line)
{
    for (size_t set = 0; set < MOST_SETS; set++)
        for (size_t way = 0; way < MOST_WAYS; way++)
            if (cache->slots[set][way].filled && cache->slots[set][way].line == line)
                return &cache->slots[set][way];
    return NULL;
}

static int last_use(const struct slot *slots, uint32_t count)
{
    int last = 0;
    for (uint32_t i = 0; i < count; i++)
        last = slots[i].used > last ? slots[i].used : last;
    return last;
}

static struct slot *victim(struct naive_cache *cache, uint64_t line)
{
    struct slot *set = cache->slots[line % cache->shape.sets], *best = set;
    for (uint32_t i = 0; i < cache->shape.ways; i++)
        if (!set[i].filled)
            return &set[i];
    if (cache->shape.policy == L2RDH_POLICY_PLRU) {
        /* Tree PLRU keeps to the half that does not hold the latest use. */
        for (uint32_t half = cache->shape.ways / 2; half; half /= 2)
            best += last_use(best, half) > last_use(best + half, half) ? half : 0;
        return best;
    }
    bool fifo = cache->shape.policy == L2RDH_POLICY_FIFO;
    for (uint32_t i = 1; i < cache->shape.ways; i++)
        if (fifo ? set[i].filled < best->filled : set[i].used < best->used)
            best = &set[i];
    return best;
}

static void reach_l2(struct oracle *oracle, uint64_t line, l2rdh_metric total, l2rdh_metric misses)
{
    oracle->counts[total]++;
    struct slot *slot = holder(&oracle->l2, line);
    if (!slot) {
        oracle->counts[misses]++;
        slot = victim(&oracle->l2, line);
        struct slot *copies[] = {holder(&oracle->l1, slot->line), holder(&oracle->l1i, slot->line)};
        for (size_t i = 0; i < 2; i++)
            if (oracle->setup.inclusive && slot->filled && copies[i])
                *copies[i] = (struct slot){0};
        *slot = (struct slot){.line = line, .filled = ++oracle->now};
    }
    slot->used = ++oracle->now;
}

static void clean(struct oracle *oracle, const struct slot *slot)
{
    if (slot->dirty && oracle->setup.write_backs)
        reach_l2(oracle, slot->line, L2RDH_METRIC_WRITE_BACKS, L2RDH_METRIC_WRITE_BACK_MISSES);
}

static void refer(struct oracle *oracle, uint64_t line, uint16_t kind)
{
    static const l2rdh_metric totals[] = {L2RDH_METRIC_LOADS, L2RDH_METRIC_STORES,
                                          L2RDH_METRIC_FETCHES};
    bool split = kind == L2RDH_KIND_FETCH && !oracle->setup.unified;
    struct naive_cache *l1 = split ? &oracle->l1i : &oracle->l1;
    if (!l1->shape.sets)
        return;
    struct slot *slot = holder(l1, line);
    oracle->counts[totals[kind]]++;
    oracle->counts[totals[kind] + 1] += !slot;
    oracle->counts[L2RDH_METRIC_ACCESSES] += !split;
    oracle->counts[L2RDH_METRIC_L1_MISSES] += !split && !slot;
    if (!slot) {
        bool early =
            oracle->setup.write_backs == L2RDH_WRITE_BACKS_BEFORE_FILL && !oracle->setup.inclusive;
        if (early)
            clean(oracle, victim(l1, line));
        reach_l2(oracle, line, L2RDH_METRIC_L2_ACCESSES, L2RDH_METRIC_L2_MISSES);
        slot = victim(l1, line);
        if (!early)
            clean(oracle, slot);
        *slot = (struct slot){.line = line, .filled = ++oracle->now};
    }
    slot->used = ++oracle->now;
    slot->dirty |= kind == L2RDH_KIND_STORE;
}

static void run_oracle(struct oracle *oracle, const l2rdh_access *trace)
{
    for (const l2rdh_access *access = trace; access < trace + TRACE; access++)
        for (uint64_t byte = access->address; byte < access->address + access->size; byte++)
            if (byte == access->address || byte % LINE == 0)
                refer(oracle, byte / LINE, access->kind);
    for (size_t set = 0; set < MOST_SETS; set++)
        for (size_t way = 0; way < MOST_WAYS; way++)
            clean(oracle, &oracle->l1.slots[set][way]);
}

static l2rdh_cache any_cache(uint64_t *seed, uint32_t most_sets)
{
    static const uint32_t policies[] = {L2RDH_POLICY_LRU, L2RDH_POLICY_FIFO, L2RDH_POLICY_PLRU};
    l2rdh_cache cache = {.policy = policies[draw(seed, 3)]};
    cache.sets = 1 + draw(seed, most_sets);
    cache.ways =
        cache.policy == L2RDH_POLICY_PLRU ? 1U << draw(seed, 4) : 1 + draw(seed, MOST_WAYS);
    return cache;
}

/* Every 18 rounds go through each L1 arrangement with each kind of write-back and inclusion. */
static struct setup any_setup(uint64_t *seed, int round)
{
    struct setup setup = {.line_size = LINE, .l1 = any_cache(seed, 3), .seed = (uint64_t)round};
    if (round % 3 == 1)
        setup.l1i = any_cache(seed, 2);
    setup.unified = round % 3 == 2;
    setup.write_backs = (l2rdh_write_backs)(round / 3 % 3);
    setup.inclusive = round / 9 % 2;
    return setup;
}

static void any_trace(uint64_t *seed, l2rdh_access *trace)
{
    for (size_t i = 0; i < TRACE; i++) {
        trace[i] = (l2rdh_access){.address = draw(seed, 1 + draw(seed, 80 * LINE))};
        trace[i].size = 1 + draw(seed, draw(seed, 8) ? 8 : 3 * LINE);
        trace[i].kind = (uint16_t)draw(seed, 3);
    }
}

static l2rdh_simulator *run(struct setup setup, const l2rdh_cache *l2s, size_t count,
                            const l2rdh_access *trace)
{
    l2rdh_simulator *simulator = simulator_of(setup, l2s, count);
    ck_ok(l2rdh_simulator_feed_accesses(simulator, trace, TRACE, NULL));
    ck_ok(l2rdh_simulator_flush(simulator));
    return simulator;
}

START_TEST(every_count_equals_the_oracle)
{
    static const l2rdh_metric metrics[] = {L2RDH_METRIC_ACCESSES,    L2RDH_METRIC_L1_MISSES,
                                           L2RDH_METRIC_L2_ACCESSES, L2RDH_METRIC_L2_MISSES,
                                           L2RDH_METRIC_FETCHES,     L2RDH_METRIC_FETCH_MISSES,
                                           L2RDH_METRIC_WRITE_BACKS, L2RDH_METRIC_WRITE_BACK_MISSES,
                                           L2RDH_METRIC_LOADS,       L2RDH_METRIC_LOAD_MISSES,
                                           L2RDH_METRIC_STORES,      L2RDH_METRIC_STORE_MISSES};
    uint64_t seed = (uint64_t)_i;
    l2rdh_access trace[TRACE];
    any_trace(&seed, trace);
    struct setup setup = any_setup(&seed, _i);
    l2rdh_cache l2s[L2S];
    for (size_t row = 0; row < L2S; row++)
        l2s[row] = any_cache(&seed, MOST_SETS);

    l2rdh_simulator *simulator = run(setup, l2s, L2S, trace);
    for (size_t row = 0; row < L2S; row++) {
        struct oracle oracle = {
            .setup = setup, .l1.shape = setup.l1, .l1i.shape = setup.l1i, .l2.shape = l2s[row]};
        run_oracle(&oracle, trace);
        for (size_t i = 0; i < LENGTH(metrics); i++) {
            int64_t count = count_of(simulator, row, metrics[i]);
            ck_assert_msg((count < 0 ? 0 : count) == oracle.counts[metrics[i]], "%s of row %zu",
                          l2rdh_metric_name(metrics[i]), row);
        }
    }
    l2rdh_simulator_free(simulator);
}

START_TEST(a_random_l2_ignores_its_neighbours)
{
    static const l2rdh_cache l2s[L2S] = {
        {2, 5, L2RDH_POLICY_RANDOM}, {4, 4, L2RDH_POLICY_LRU}, {3, 8, L2RDH_POLICY_RANDOM}};
    uint64_t seed = (uint64_t)_i;
    l2rdh_access trace[TRACE];
    any_trace(&seed, trace);
    struct setup setup = any_setup(&seed, _i);
    setup.l1.policy = L2RDH_POLICY_RANDOM;

    l2rdh_simulator *together = run(setup, l2s, L2S, trace);
    for (size_t row = 0; row < L2S; row++) {
        l2rdh_simulator *alone = run(setup, &l2s[row], 1, trace);
        ck_count(alone, L1_MISSES, count_of(together, row, L2RDH_METRIC_L1_MISSES));
        ck_count(alone, L2_MISSES, count_of(together, row, L2RDH_METRIC_L2_MISSES));
        l2rdh_simulator_free(alone);
    }
    l2rdh_simulator_free(together);
}

Suite *oracle_suite(void)
{
    Suite *suite = suite_create("simulator oracle");
    TCase *tests = add_case(suite, "random traces");
    tcase_add_loop_test(tests, every_count_equals_the_oracle, 0, 72);
    tcase_add_loop_test(tests, a_random_l2_ignores_its_neighbours, 0, 18);
    return suite;
}
