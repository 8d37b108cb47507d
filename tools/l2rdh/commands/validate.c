#include "base/message.h"
#include "commands/commands.h"
#include "output/printer.h"
#include "output/table.h"
#include "study/accuracy.h"
#include "study/answers.h"

#include <math.h>

struct validation {
    struct study study;
    struct accuracy accuracy;
    bool checked;
};

static const char *policy_name(const struct verdict *verdict)
{
    return l2rdh_policy_name((l2rdh_policy)verdict->l2.policy);
}

static void put_row(struct printer *printer, const struct verdict *verdict, enum scope scope,
                    uint32_t line_size)
{
    static const char *const scope_names[] = {"input", "config", "policy", "overall"};
    bool has_caches = scope <= SCOPE_CONFIG;
    struct row row = {0};
    row_string(&row, "scope", scope_names[scope]);
    row_string(&row, "input", verdict->input);
    row_caches(&row, has_caches ? &verdict->l1 : NULL, has_caches ? &verdict->l2 : NULL, line_size);
    if (scope == SCOPE_POLICY)
        row.cells[row.count - 1].string = policy_name(verdict);
    row_string(&row, "method", l2rdh_method_name(verdict->method));
    row_size(&row, "cases", verdict->cases);
    const struct {
        const char *name;
        double value;
    } figures[] = {
        {"l2_miss_rate", verdict->rate},
        {"simulated_miss_rate", verdict->simulated_rate},
        {"error", verdict->error},
        {"worst_error", verdict->worst_error},
        {"histogram_error", verdict->histogram_error},
        {"solver_miss_rate", verdict->solver_rate},
        {"solver_error", verdict->solver_error},
        {"worst_solver_error", verdict->worst_solver_error},
        {"l2_accesses", verdict->l2_accesses},
        {"l2_misses", verdict->l2_misses},
        {"simulated_misses", verdict->simulated_misses},
    };
    for (size_t i = 0; i < LENGTH(figures); i++)
        row_number(&row, figures[i].name, figures[i].value);
    printer_row(printer, &row);
}

static void add_table_row(struct table *table, const struct verdict *verdict, enum scope scope,
                          uint32_t line_size)
{
    bool has_caches = scope <= SCOPE_CONFIG, is_mean = scope != SCOPE_INPUT;
    table_cell(table, has_caches ? cache_text(&verdict->l1, line_size).text : "");
    table_cell(table, has_caches              ? cache_text(&verdict->l2, line_size).text
                      : scope == SCOPE_POLICY ? policy_name(verdict)
                                              : "all");
    table_cell(table, l2rdh_method_name(verdict->method));
    table_cell(table, is_mean ? short_text("%zu", verdict->cases).text : "");
    table_cell(table, percent_text(verdict->rate, 2).text);
    table_cell(table, percent_text(verdict->simulated_rate, 2).text);
    table_cell(table, rounded_text(100 * verdict->error, 2).text);
    table_cell(table, rounded_text(is_mean ? 100 * verdict->worst_error : NAN, 2).text);
    table_cell(table, rounded_text(100 * verdict->solver_error, 2).text);
    table_cell(table, rounded_text(is_mean ? 100 * verdict->worst_solver_error : NAN, 2).text);
    table_cell(table, rounded_text(verdict->histogram_error, 3).text);
    table_end_row(table);
}

static void end_table(struct printer *printer, struct table *table, const char *title)
{
    FILE *stream = printer_block(printer);
    put_safe(stream, title);
    putc('\n', stream);
    table_print(table, stream);
    table_free(table);
}

/* A table for each input, one of configurations if it would say more, and one of totals. */
static void put_tables(struct printer *printer, const struct accuracy *accuracy)
{
    struct table table = {0};
    for (enum scope scope = 0; scope < SCOPE_COUNT; scope++) {
        const struct verdict *verdicts = accuracy->scopes[scope].items;
        size_t count = accuracy->scopes[scope].count;
        if (scope == SCOPE_CONFIG && count == accuracy->scopes[SCOPE_INPUT].count)
            continue;
        for (size_t i = 0; i < count; i++) {
            if (!table.rows)
                table_header(&table, "<L1|<L2|<method|cases|miss rate|simulated|error|worst|"
                                     "vs solver|worst|HE");
            add_table_row(&table, &verdicts[i], scope, accuracy->line_size);
            if (scope == SCOPE_INPUT &&
                (i + 1 == count || verdicts[i + 1].input != verdicts[i].input))
                end_table(printer, &table, verdicts[i].input);
        }
        if (scope == SCOPE_CONFIG || scope == SCOPE_OVERALL)
            end_table(printer, &table, scope == SCOPE_CONFIG ? "Means by configuration" : "Means");
    }
    fputs("error      points of L2 miss rate from simulation\n"
          "vs solver  points from StatStack or StatCache on the true L2 RDH, as in the paper\n"
          "HE         histogram error against the true L2 RDH, from 0 to 2\n",
          printer_block(printer));
}

static void print(struct printer *printer, const struct accuracy *accuracy)
{
    if (printer->form == FORM_TABLE) {
        put_tables(printer, accuracy);
        return;
    }
    for (enum scope scope = 0; scope < SCOPE_COUNT; scope++)
        for (size_t i = 0; i < accuracy->scopes[scope].count; i++)
            put_row(printer, &accuracy->scopes[scope].items[i], scope, accuracy->line_size);
}

static int add_cases(void *context)
{
    struct validation *validation = context;
    return accuracy_add(&validation->accuracy, &validation->study);
}

static int validate_input(struct validation *validation, const struct options *options,
                          const char *path)
{
    struct study *study = &validation->study;
    int status = study_open(study, options, path, STUDY_PROFILE | STUDY_SWEEP | STUDY_SIMULATION);
    /* The same holds for every input, and is said once. */
    if (!status && !validation->checked) {
        status = answers_check(study);
        validation->checked = true;
    } else {
        study->noted_paper = true;
    }
    if (!status)
        status = study_run(study, add_cases, validation);
    return study_close(study, status);
}

int run_validate(const struct options *options)
{
    struct validation validation = {0};
    struct printer printer;
    int status = printer_open(&printer, options), failure = 0;
    /* An input that fails does not cost the others their results. */
    for (size_t i = 0; !status && i < options_input_count(options); i++) {
        int outcome = validate_input(&validation, options, options_input(options, i));
        if (outcome == EXIT_USAGE)
            status = outcome;
        else if (outcome)
            failure = outcome;
    }
    if (!status && !validation.accuracy.scopes[SCOPE_INPUT].count)
        status = failure;
    if (!status) {
        accuracy_summarize(&validation.accuracy);
        print(&printer, &validation.accuracy);
    }
    accuracy_free(&validation.accuracy);
    status = printer_close(&printer, status);
    return status ? status : failure;
}
