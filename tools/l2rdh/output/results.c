#include "output/results.h"

#include "output/grid.h"

#include <inttypes.h>
#include <math.h>

static void fill_row(struct row *row, const struct study *study, const struct lane *lane,
                     const struct answer *answer)
{
    row->count = 0;
    row_caches(row, &lane->l1, answer_l2(answer), study->plan.line_size);
    row_string(row, "method", l2rdh_method_name(answer_method(answer)));
    for (l2rdh_metric metric = 0; l2rdh_metric_name(metric); metric++)
        row_number(row, l2rdh_metric_name(metric), answer_get(answer, metric));
    if (study->options->window.interval)
        row_number(row, "interval", study_interval(study));
}

static struct text count_text(const struct answer *answer, l2rdh_metric metric)
{
    return rounded_text(answer_get(answer, metric), 0);
}

/* "N accesses, M misses (P%)", after `lead`, if the answer has those figures. */
static void put_misses(FILE *stream, const char *lead, const struct answer *answer,
                       l2rdh_metric whole, l2rdh_metric misses)
{
    double references = answer_get(answer, whole), missed = answer_get(answer, misses);
    if (!isnan(references))
        fprintf(stream, "%s%.0f %s, %.0f misses (%s)\n", lead, references, l2rdh_metric_name(whole),
                missed, percent_text(references > 0 ? missed / references : 0, 2).text);
}

/* The figures that no L2 changes. */
static void put_heading(FILE *stream, const struct study *study, const struct lane *lane,
                        const struct answer *answer)
{
    uint32_t line_size = study->plan.line_size;
    const l2rdh_cache *l1i =
        lane->profile ? l2rdh_config_l1i(l2rdh_profile_config(lane->profile)) : &study->plan.l1i;
    if (study->options->window.interval)
        fprintf(stream, "Interval %" PRIu64 "\n", study->interval.number);
    put_misses(stream, short_text("L1 %s: ", cache_text(&lane->l1, line_size).text).text, answer,
               L2RDH_METRIC_ACCESSES, L2RDH_METRIC_L1_MISSES);
    put_misses(stream, "  ", answer, L2RDH_METRIC_LOADS, L2RDH_METRIC_LOAD_MISSES);
    put_misses(stream, "  ", answer, L2RDH_METRIC_STORES, L2RDH_METRIC_STORE_MISSES);
    struct text lead = {"  "};
    if (l1i && l1i->sets)
        lead = short_text("L1I %s: ", cache_text(l1i, line_size).text);
    put_misses(stream, lead.text, answer, L2RDH_METRIC_FETCHES, L2RDH_METRIC_FETCH_MISSES);

    static const struct {
        l2rdh_metric metric;
        const char *name;
    } others[] = {{L2RDH_METRIC_COLD_MISSES, "cold misses"},
                  {L2RDH_METRIC_WRITE_BACKS, "write-backs"},
                  {L2RDH_METRIC_INSTRUCTIONS, "instructions"}};
    for (size_t i = 0; i < LENGTH(others); i++)
        if (!isnan(answer_get(answer, others[i].metric)))
            fprintf(stream, "%s %s, ", count_text(answer, others[i].metric).text, others[i].name);
    fprintf(stream, "%" PRIu32 "-byte lines\n", line_size);
}

static void add_l2_cells(struct table *table, const struct answer *answer, uint32_t line_size)
{
    const l2rdh_cache *l2 = answer_l2(answer);
    if (!l2)
        return;
    table_cell(table, size_text(cache_size(l2, line_size)).text);
    table_cell(table, short_text("%" PRIu32, l2->ways).text);
    table_cell(table, short_text("%" PRIu64, l2->sets).text);
    table_cell(table, l2rdh_policy_name((l2rdh_policy)l2->policy));
    table_cell(table, l2rdh_method_name(answer_method(answer)));
    table_cell(table, count_text(answer, L2RDH_METRIC_L2_ACCESSES).text);
    table_cell(table, count_text(answer, L2RDH_METRIC_L2_MISSES).text);
    table_cell(table, percent_text(answer_get(answer, L2RDH_METRIC_L2_MISS_RATE), 2).text);
    table_cell(table, percent_text(answer_get(answer, L2RDH_METRIC_GLOBAL_MISS_RATE), 3).text);
    table_cell(table, rounded_text(answer_get(answer, L2RDH_METRIC_L2_MPKI), 2).text);
    table_cell(table, count_text(answer, L2RDH_METRIC_WRITE_BACK_MISSES).text);
}

/* Intervals have no heading each, so their rows carry the L1's figures. */
static void put_rows(struct results_view *view, const struct study *study, const struct lane *lane,
                     const struct answer *answers, size_t count)
{
    struct table *table = &view->table;
    bool intervals = study->options->window.interval;
    uint32_t line_size = study->plan.line_size;
    if (!table->rows)
        table_header(table, "interval|L1|L1 accesses|L1 misses|L2|ways|sets|<policy|<method|"
                            "accesses|misses|miss rate|global|MPKI|write-back misses");
    for (const struct answer *answer = answers; answer < answers + count; answer++) {
        table_cell(table, rounded_text(study_interval(study), 0).text);
        table_cell(table, intervals ? cache_text(&lane->l1, line_size).text : "");
        table_cell(table, intervals ? count_text(answer, L2RDH_METRIC_ACCESSES).text : "");
        table_cell(table, intervals ? count_text(answer, L2RDH_METRIC_L1_MISSES).text : "");
        add_l2_cells(table, answer, line_size);
        table_end_row(table);
    }
    table_print(table, intervals ? view->printer.stream : printer_block(&view->printer));
    if (!intervals)
        table_free(table);
}

static void put_table(struct results_view *view, const struct study *study, const struct lane *lane,
                      const struct answer *answers, size_t count)
{
    const struct options *options = study->options;
    bool grid = !options->given[OPTION_ROWS] && grid_suits(answers, count, study->plan.line_size);
    if (grid || !options->window.interval) {
        /* The paper's rows know nothing of fetches and write-backs. */
        const struct answer *fullest = answers;
        while (fullest + 1 < answers + count && answer_method(fullest) == L2RDH_METHOD_PAPER)
            fullest++;
        put_heading(printer_block(&view->printer), study, lane, fullest);
    }
    if (grid)
        grid_print(&view->printer, answers, count, study->plan.line_size);
    else if (options->window.interval || answer_l2(answers))
        put_rows(view, study, lane, answers, count);
}

int results_print(struct results_view *view, const struct study *study, const struct lane *lane,
                  const struct answer *answers, size_t count)
{
    struct row row;
    if (view->printer.form == FORM_TABLE) {
        if (count)
            put_table(view, study, lane, answers, count);
    } else if (!count) {
        fill_row(&row, study, lane, &(struct answer){0});
        printer_begin(&view->printer, &row);
    } else {
        for (size_t i = 0; i < count; i++) {
            fill_row(&row, study, lane, &answers[i]);
            printer_row(&view->printer, &row);
        }
    }
    return printer_flush(&view->printer);
}

int results_close(struct results_view *view, int status)
{
    table_free(&view->table);
    return printer_close(&view->printer, status);
}
