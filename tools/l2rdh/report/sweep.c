#include "sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int order(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

static int compare_numbers(const void *a, const void *b)
{
    return order(*(const uint64_t *)a, *(const uint64_t *)b);
}

static int compare_answers(const void *left, const void *right)
{
    const struct answer *a = left, *b = right;
    return 4 * order(a->size, b->size) + 2 * order(a->l2.ways, b->l2.ways) +
           order(a->l2.policy, b->l2.policy);
}

/* Sorts, drops repeats and returns how many are left. */
static size_t sort_distinct(void *items, size_t count, size_t size,
                            int (*compare)(const void *, const void *))
{
    char *bytes = items;
    size_t kept = 0;
    qsort(items, count, size, compare);
    for (size_t i = 0; i < count; i++)
        if (!kept || compare(bytes + (kept - 1) * size, bytes + i * size) != 0)
            memmove(bytes + kept++ * size, bytes + i * size, size);
    return kept;
}

static double figure(const l2rdh_results *results, size_t row, l2rdh_metric metric)
{
    double value;
    return l2rdh_results_get(results, row, metric, &value) == L2RDH_OK ? value : NAN;
}

static void take_answers(struct sweep *sweep, const l2rdh_results *results)
{
    size_t count = l2rdh_results_count(results);
    for (size_t row = 0; row < count; row++) {
        l2rdh_cache l2 = *l2rdh_results_l2(results, row);
        sweep->has_policy[l2.policy] = true;
        sweep->answers[row] = (struct answer){
            .l2 = l2,
            .size = l2.sets * l2.ways * sweep->line_size,
            .method = l2rdh_results_method(results, row),
            .misses = figure(results, row, L2RDH_METRIC_L2_MISSES),
            .miss_rate = figure(results, row, L2RDH_METRIC_L2_MISS_RATE),
            .global_miss_rate = figure(results, row, L2RDH_METRIC_GLOBAL_MISS_RATE),
            .mpki = figure(results, row, L2RDH_METRIC_L2_MPKI),
        };
    }
    sweep->count = sort_distinct(sweep->answers, count, sizeof *sweep->answers, compare_answers);
    sweep->l2_accesses = figure(results, 0, L2RDH_METRIC_L2_ACCESSES);
    sweep->cold_misses = figure(results, 0, L2RDH_METRIC_COLD_MISSES);
}

/* A cache of one set joins the column of its ways if there is one, as 1K:16 does in 1K..64K:16. */
static void list_rows_and_columns(struct sweep *sweep)
{
    size_t columns = 0;
    for (size_t i = 0; i < sweep->count; i++) {
        sweep->sizes[i] = sweep->answers[i].size;
        if (sweep->answers[i].l2.sets > 1)
            sweep->columns[columns++] = sweep->answers[i].l2.ways;
    }
    sweep->size_count =
        sort_distinct(sweep->sizes, sweep->count, sizeof(uint64_t), compare_numbers);
    columns = sort_distinct(sweep->columns, columns, sizeof(uint64_t), compare_numbers);

    bool needs_full = false;
    for (size_t i = 0; i < sweep->count; i++) {
        uint64_t ways = sweep->answers[i].l2.ways;
        needs_full |= !bsearch(&ways, sweep->columns, columns, sizeof ways, compare_numbers);
    }
    if (needs_full)
        sweep->columns[columns++] = SWEEP_FULL;
    sweep->column_count = columns;
}

static void choose(struct sweep *sweep)
{
    sweep->fewest = sweep->choice = sweep->answers;
    for (size_t i = 0; i < sweep->count; i++)
        if (sweep->answers[i].misses < sweep->fewest->misses)
            sweep->fewest = &sweep->answers[i];
    /* In whole factors, so that a count exactly 5% above is within. */
    while (20 * sweep->choice->misses > 21 * sweep->fewest->misses)
        sweep->choice++;
}

/* Predicts the L2s that have an answer. With none, the first is asked for, to get the cause. */
static l2rdh_status predict(struct sweep *sweep, const struct report_input *input, l2rdh_cache *l2s,
                            l2rdh_error *error)
{
    size_t count = 0;
    l2rdh_method chosen;
    for (size_t i = 0; i < input->l2_count; i++)
        if (!l2rdh_predict_method(sweep->profile, &input->l2s[i], input->method, &chosen, NULL))
            l2s[count++] = input->l2s[i];
    l2rdh_results *results = NULL;
    l2rdh_status status = l2rdh_predict(sweep->profile, count ? l2s : input->l2s, count ? count : 1,
                                        input->method, &results, error);
    if (status)
        return status;
    take_answers(sweep, results);
    l2rdh_results_free(results);
    list_rows_and_columns(sweep);
    choose(sweep);
    return L2RDH_OK;
}

l2rdh_status sweep_init(struct sweep *sweep, const l2rdh_profile *profile,
                        const struct report_input *input, l2rdh_error *error)
{
    const l2rdh_config *config = l2rdh_profile_config(profile);
    *sweep = (struct sweep){
        .profile = profile,
        .config = config,
        .line_size = l2rdh_config_line_size(config),
        .answers = calloc(input->l2_count, sizeof *sweep->answers),
        .sizes = calloc(input->l2_count, sizeof *sweep->sizes),
        .columns = calloc(input->l2_count, sizeof *sweep->columns),
    };
    l2rdh_cache *l2s = calloc(input->l2_count, sizeof *l2s);
    bool allocated = sweep->answers && sweep->sizes && sweep->columns && l2s;
    l2rdh_status status = allocated ? predict(sweep, input, l2s, error) : L2RDH_ERROR_NO_MEMORY;
    free(l2s);
    return status;
}

void sweep_release(struct sweep *sweep)
{
    free(sweep->answers);
    free(sweep->sizes);
    free(sweep->columns);
}

const struct answer *sweep_find(const struct sweep *sweep, uint32_t policy, size_t row,
                                size_t column)
{
    uint64_t size = sweep->sizes[row], ways = sweep->columns[column];
    if (ways == SWEEP_FULL)
        ways = size / sweep->line_size;
    if (ways > UINT32_MAX)
        return NULL;
    struct answer key = {.size = size, .l2 = {.ways = (uint32_t)ways, .policy = policy}};
    return bsearch(&key, sweep->answers, sweep->count, sizeof key, compare_answers);
}

struct label sweep_policy_label(const struct sweep *sweep, uint32_t policy)
{
    bool exact = false, estimated = false;
    for (const struct answer *answer = sweep->answers; answer < sweep->answers + sweep->count;
         answer++) {
        exact |= answer->l2.policy == policy && answer_is_exact(answer);
        estimated |= answer->l2.policy == policy && !answer_is_exact(answer);
    }
    return label_printf("%s replacement (%s)", label_policy(policy),
                        !estimated ? "exact"
                        : exact    ? "partly estimated"
                                   : "estimated");
}

struct label sweep_column_label(const struct sweep *sweep, size_t column)
{
    uint64_t ways = sweep->columns[column];
    return ways == SWEEP_FULL ? label_printf("fully associative")
                              : label_plural((double)ways, "way", "ways");
}

struct label sweep_answer_label(const struct sweep *sweep, const struct answer *answer)
{
    return label_printf("%s: %s, %s (%s)", label_cache(&answer->l2, sweep->line_size).text,
                        label_percent(answer->miss_rate).text,
                        label_plural(answer->misses, "miss", "misses").text,
                        label_method(answer->method));
}

const char *sweep_ignored_by_paper(const struct sweep *sweep)
{
    bool write_backs = l2rdh_config_write_backs(sweep->config) != L2RDH_WRITE_BACKS_NONE;
    if (l2rdh_config_l1i(sweep->config))
        return write_backs ? "the L1 instruction cache and write-backs"
                           : "the L1 instruction cache";
    return write_backs ? "write-backs" : NULL;
}
