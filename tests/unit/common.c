#include "unit/common.h"

#include <string.h>

l2rdh_config *make_config(uint64_t sets, uint32_t ways, uint32_t cutoff)
{
    l2rdh_config *config;
    ck_ok(l2rdh_config_new(&config));
    ck_ok(l2rdh_config_set_l1(config, &(l2rdh_cache){.sets = sets, .ways = ways}));
    ck_ok(l2rdh_config_set_cutoff(config, cutoff));
    ck_ok(l2rdh_config_clear_tracked(config));
    return config;
}

l2rdh_config *make_busy_config(void)
{
    l2rdh_config *config = make_config(4, 2, 40);
    ck_ok(l2rdh_config_set_l1i(config, &(l2rdh_cache){.sets = 2, .ways = 3}));
    ck_ok(l2rdh_config_set_write_backs(config, L2RDH_WRITE_BACKS_AFTER_FILL));
    ck_ok(l2rdh_config_track(config, 1, 70));
    ck_ok(l2rdh_config_track(config, 8, 32));
    ck_ok(l2rdh_config_track(config, 12, 5));
    return config;
}

l2rdh_profiler *make_profiler(const l2rdh_config *config)
{
    l2rdh_profiler *profiler;
    ck_ok(l2rdh_profiler_new(config, &profiler));
    return profiler;
}

l2rdh_profile *finish(l2rdh_profiler *profiler)
{
    l2rdh_profile *profile;
    ck_ok(l2rdh_profiler_snapshot(profiler, &profile));
    l2rdh_profiler_free(profiler);
    return profile;
}

l2rdh_profile *profile_of(const l2rdh_config *config, const l2rdh_access *accesses, size_t count)
{
    l2rdh_profiler *profiler = make_profiler(config);
    ck_ok(l2rdh_profiler_feed_accesses(profiler, accesses, count, NULL));
    return finish(profiler);
}

l2rdh_profile *profile_of_letters(const l2rdh_config *config, const char *letters)
{
    l2rdh_profiler *profiler = make_profiler(config);
    for (; *letters; letters++)
        ck_ok(l2rdh_profiler_feed_address(profiler, 64 * (uint64_t)(*letters - 'A')));
    return finish(profiler);
}

l2rdh_access *random_accesses(uint64_t seed, size_t count, uint32_t lines)
{
    static const uint64_t bases[] = {0, 0x7ffc00000000, UINT64_MAX - 0x3fff};
    l2rdh_access *accesses = calloc(count, sizeof *accesses);
    ck_assert_ptr_nonnull(accesses);
    uint64_t state = seed, line = 0, base = 0;
    uint32_t phase = 0, span = 1;
    for (size_t i = 0; i < count; i++) {
        if (draw(&state, 400) == 0 || i == 0) {
            phase = draw(&state, 4);
            span = 1 + draw(&state, lines);
            base = bases[draw(&state, 3)];
        }
        if (draw(&state, 3))
            line = phase == 0   ? draw(&state, 12)
                   : phase == 1 ? i % span
                   : phase == 2 ? 16 * (i % (1 + span / 16))
                                : draw(&state, lines);
        accesses[i].address = base + 64 * line + draw(&state, 64);
        accesses[i].size = draw(&state, 20) ? 1 : 1 + draw(&state, 150);
        accesses[i].kind = (uint16_t)(draw(&state, 5) % 3);
    }
    return accesses;
}

l2rdh_results *simulate(const l2rdh_config *config, const l2rdh_cache *l2s, size_t l2_count,
                        const l2rdh_access *accesses, size_t count)
{
    l2rdh_simulator *simulator;
    l2rdh_results *results;
    ck_ok(l2rdh_simulator_new(config, l2s, l2_count, &simulator));
    ck_ok(l2rdh_simulator_feed_accesses(simulator, accesses, count, NULL));
    ck_ok(l2rdh_simulator_snapshot(simulator, &results));
    l2rdh_simulator_free(simulator);
    return results;
}

l2rdh_histogram *make_histogram(uint32_t cutoff, double cold, const double *bins, size_t count)
{
    l2rdh_histogram *histogram;
    ck_ok(l2rdh_histogram_new(cutoff, &histogram));
    ck_ok(l2rdh_histogram_set_bins(histogram, 0, bins, count));
    ck_ok(l2rdh_histogram_set_cold(histogram, cold));
    return histogram;
}

void check_histogram(const l2rdh_histogram *histogram, double cold, const double *bins,
                     size_t count)
{
    ck_near(l2rdh_histogram_cold(histogram), cold);
    ck_assert_uint_le(count, l2rdh_histogram_cutoff(histogram) + 1);
    for (size_t bin = 0; bin <= l2rdh_histogram_cutoff(histogram); bin++)
        ck_near(l2rdh_histogram_bins(histogram)[bin], bin < count ? bins[bin] : 0);
}

double profile_metric(const l2rdh_profile *profile, l2rdh_metric metric)
{
    double value = -1;
    ck_ok(l2rdh_profile_get(profile, metric, &value));
    return value;
}

double predicted(const l2rdh_profile *profile, l2rdh_cache l2, l2rdh_method method,
                 l2rdh_metric metric)
{
    l2rdh_results *results;
    ck_ok(l2rdh_predict(profile, &l2, 1, method, &results, NULL));
    double value = row_metric(results, 0, metric);
    l2rdh_results_free(results);
    return value;
}

double cell(const l2rdh_table *table, uint32_t row, uint32_t column)
{
    double values[64];
    ck_assert_uint_lt(column, LENGTH(values));
    ck_ok(l2rdh_table_get_row(table, row, values, column + 1));
    return values[column];
}

uint8_t *encode(const l2rdh_profile *profile, size_t *size)
{
    ck_ok(l2rdh_profile_encode(profile, NULL, 0, size));
    uint8_t *data = malloc(*size + 1); /* room for a test to append a byte */
    ck_ok(l2rdh_profile_encode(profile, data, *size, size));
    return data;
}

void check_same_and_free(l2rdh_profile *profile, const l2rdh_profile *expected)
{
    size_t size, expected_size;
    uint8_t *data = encode(profile, &size), *expected_data = encode(expected, &expected_size);
    ck_assert_msg(size == expected_size && !memcmp(data, expected_data, size), "profiles differ");
    free(data);
    free(expected_data);
    l2rdh_profile_free(profile);
}
