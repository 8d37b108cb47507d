#include "base/error.h"
#include "base/geometry.h"
#include "profile/profile.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum setting {
    LINE_SIZE,
    DATA_CACHE,
    INSTRUCTION_CACHE,
    WRITE_BACKS,
    CUTOFF,
    SETTINGS
};

/* Words one of the settings that profiles must share; equal settings get equal words. */
static struct l2_text describe_setting(const l2rdh_config *config, enum setting setting)
{
    static const char *const write_backs[] = {"no write-backs", "write-backs before the fill",
                                              "write-backs after the fill"};
    struct l2_text words;
    char *text = words.text;
    if (setting == LINE_SIZE)
        snprintf(text, sizeof words, "%" PRIu32 "-byte lines", config->line_size);
    else if (setting == DATA_CACHE)
        snprintf(text, sizeof words, "L1 %.50s",
                 l2_cache_text(&config->l1, config->line_size).text);
    else if (setting == INSTRUCTION_CACHE && config->l1i.sets)
        snprintf(text, sizeof words, "L1I %.50s",
                 l2_cache_text(&config->l1i, config->line_size).text);
    else if (setting == INSTRUCTION_CACHE)
        snprintf(text, sizeof words, "no L1I");
    else if (setting == WRITE_BACKS)
        snprintf(text, sizeof words, "%s", write_backs[config->write_backs]);
    else
        snprintf(text, sizeof words, "cutoff %" PRIu32, config->cutoff);
    return words;
}

static l2rdh_status check_inputs(const l2rdh_profile *const *profiles, const double *weights,
                                 size_t count, l2rdh_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (!profiles[i])
            return l2_report(error, L2RDH_ERROR_ARGUMENT);
        if (weights && !l2_are_counts(&weights[i], 1))
            return l2_fail(error, L2RDH_ERROR_ARGUMENT,
                           "weight %zu is negative, too large or not a number", i + 1);
        for (enum setting setting = LINE_SIZE; setting < SETTINGS; setting++) {
            struct l2_text first = describe_setting(profiles[0]->config, setting);
            struct l2_text other = describe_setting(profiles[i]->config, setting);
            if (strcmp(first.text, other.text) != 0)
                return l2_fail(error, L2RDH_ERROR_MISMATCH,
                               "profile %zu has %s, but the first has %s", i + 1, other.text,
                               first.text);
        }
    }
    return L2RDH_OK;
}

/* A profile of zeros that tracks what all of them track, or NULL. */
static l2rdh_profile *new_sum(const l2rdh_profile *const *profiles, size_t count)
{
    l2rdh_config *common;
    if (l2_config_copy(profiles[0]->config, &common) != L2RDH_OK)
        return NULL;
    size_t kept = 0;
    for (size_t level = 0; level < common->tracked_count; level++) {
        l2rdh_cache tracked = common->tracked[level];
        for (size_t i = 1; i < count; i++) {
            uint32_t ways = l2_config_tracked_ways(profiles[i]->config, tracked.sets);
            tracked.ways = ways < tracked.ways ? ways : tracked.ways;
        }
        if (tracked.ways)
            common->tracked[kept++] = tracked;
    }
    common->tracked_count = kept;
    l2rdh_profile *sum = l2_profile_new(common);
    l2rdh_config_free(common);
    return sum;
}

static l2rdh_status add(l2rdh_profile *sum, const l2rdh_profile *part, double weight)
{
    for (int count = 0; count < L2_COUNTS; count++)
        sum->counts[count] += weight * part->counts[count];
    for (size_t level = 0; level < sum->config->tracked_count; level++) {
        size_t own = l2_config_level(part->config, sum->config->tracked[level].sets);
        for (int view = 0; view < L2_VIEWS; view++)
            l2_histogram_add(sum->levels[level].views[view], part->levels[own].views[view], weight);
    }
    l2rdh_status status = l2_table_add(sum->rst, part->rst, weight);
    return status ? status : l2_table_add(sum->hit_rdh, part->hit_rdh, weight);
}

static l2rdh_status add_all(l2rdh_profile *sum, const l2rdh_profile *const *profiles,
                            const double *weights, size_t count)
{
    bool all_have_instructions = true;
    for (size_t i = 0; i < count; i++) {
        double weight = weights ? weights[i] : 1;
        l2rdh_status status = add(sum, profiles[i], weight);
        if (status)
            return status;
        if (profiles[i]->counts[L2_INSTRUCTIONS] == 0 &&
            weight * l2_profile_references(profiles[i]) > 0)
            all_have_instructions = false;
    }
    /* A partial count would overstate the misses per instruction. */
    if (!all_have_instructions)
        sum->counts[L2_INSTRUCTIONS] = 0;
    l2_profile_finish(sum);

    bool fits = l2_profile_references(sum) < L2_COUNT_LIMIT;
    for (int i = 0; i < L2_COUNTS; i++)
        fits &= sum->counts[i] < L2_COUNT_LIMIT;
    return fits ? L2RDH_OK : L2RDH_ERROR_OVERFLOW;
}

l2rdh_status l2rdh_profile_merge(const l2rdh_profile *const *profiles, const double *weights,
                                 size_t count, l2rdh_profile **merged, l2rdh_error *error)
{
    if (!profiles || !count || !merged)
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    l2rdh_status status = check_inputs(profiles, weights, count, error);
    if (status)
        return status;
    l2rdh_profile *sum = new_sum(profiles, count);
    status = sum ? add_all(sum, profiles, weights, count) : L2RDH_ERROR_NO_MEMORY;
    if (status)
        l2rdh_profile_free(sum);
    else
        *merged = sum;
    return l2_report(error, status);
}
