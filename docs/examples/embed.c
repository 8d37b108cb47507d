/*
 * A tiny timing simulator that embeds the profiler. The profiler serves as its L1, through the miss
 * callback, and afterwards prices every L2 without another run.
 */
#include "must.h"

enum {
    ARRAY_BYTES = 128 * 1024,
    L2_CYCLES = 10,
    MEMORY_CYCLES = 100
};

struct core {
    l2rdh_profiler *profiler;
    long cycles;
    long write_backs;
};

static void on_l1_miss(void *context, uint64_t address, l2rdh_kind kind)
{
    struct core *core = context;
    (void)address;
    if (kind == L2RDH_KIND_WRITE_BACK)
        core->write_backs++; /* Buffered, so the core does not wait. */
    else
        core->cycles += L2_CYCLES;
}

/* The hook: one call in the simulator's load and store path. */
static void access_memory(struct core *core, uint64_t address, l2rdh_kind kind)
{
    core->cycles++;
    must(l2rdh_profiler_feed_access(core->profiler, address, 8, kind));
}

/* The simulated program copies one array to the next: 32768 accesses to 4096 lines. */
static void run_program(struct core *core)
{
    core->cycles = core->write_backs = 0;
    for (uint64_t offset = 0; offset < ARRAY_BYTES; offset += 8) {
        access_memory(core, offset, L2RDH_KIND_LOAD);
        access_memory(core, ARRAY_BYTES + offset, L2RDH_KIND_STORE);
    }
}

static void price_l2(const struct core *core, const l2rdh_profile *profile, int kib)
{
    l2rdh_cache l2;
    l2rdh_results *results;
    double misses;
    must(l2rdh_cache_from_size((uint64_t)kib * 1024, 8, L2RDH_POLICY_LRU, 64, &l2, NULL));
    must(l2rdh_predict(profile, &l2, 1, L2RDH_METHOD_EXACT, &results, NULL));
    must(l2rdh_results_get(results, 0, L2RDH_METRIC_L2_MISSES, &misses));
    printf("%d KiB L2: %.0f misses, %ld cycles\n", kib, misses,
           core->cycles + (long)misses * MEMORY_CYCLES);
    l2rdh_results_free(results);
}

int main(void)
{
    struct core core = {0};
    l2rdh_config *config;
    must(l2rdh_config_new(&config));
    must(l2rdh_config_set_write_backs(config, L2RDH_WRITE_BACKS_BEFORE_FILL));
    must(l2rdh_profiler_new(config, &core.profiler));
    l2rdh_config_free(config);
    must(l2rdh_profiler_set_miss_callback(core.profiler, on_l1_miss, &core));

    run_program(&core); /* Warms the caches up. */
    must(l2rdh_profiler_reset_counts(core.profiler));
    run_program(&core);
    printf("perfect L2: %ld cycles, %ld write-backs\n", core.cycles, core.write_backs);

    l2rdh_profile *profile;
    must(l2rdh_profiler_snapshot(core.profiler, &profile));
    price_l2(&core, profile, 128);
    price_l2(&core, profile, 256);

    l2rdh_profile_free(profile);
    l2rdh_profiler_free(core.profiler);
    return 0;
}
