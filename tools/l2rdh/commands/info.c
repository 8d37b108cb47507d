#include "args/values.h"
#include "base/message.h"
#include "commands/commands.h"
#include "input/pass.h"
#include "output/printer.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void add_records(struct row *row, const struct source *source)
{
    const struct totals *totals = &source->totals;
    const struct {
        const char *name;
        uint64_t count;
    } counts[] = {
        {"load_records", totals->data - totals->stores},
        {"store_records", totals->stores},
        {"fetch_records", totals->fetches},
        {"prefetch_records", source_counter(source, L2RDH_TRACE_PREFETCHES)},
        {"flush_records", source_counter(source, L2RDH_TRACE_FLUSHES)},
        {"ignored_records", source_counter(source, L2RDH_TRACE_IGNORED)},
        {"bad_records", source_counter(source, L2RDH_TRACE_BAD_RECORDS)},
    };
    for (size_t i = 0; i < LENGTH(counts); i++)
        row_number(row, counts[i].name, source->profile ? NAN : (double)counts[i].count);
}

static void add_metrics(struct row *row, const struct source *source)
{
    static const l2rdh_metric metrics[] = {L2RDH_METRIC_ACCESSES,    L2RDH_METRIC_L1_MISSES,
                                           L2RDH_METRIC_L2_ACCESSES, L2RDH_METRIC_COLD_MISSES,
                                           L2RDH_METRIC_FETCHES,     L2RDH_METRIC_FETCH_MISSES,
                                           L2RDH_METRIC_WRITE_BACKS, L2RDH_METRIC_INSTRUCTIONS};
    for (size_t i = 0; i < LENGTH(metrics); i++) {
        double value = NAN;
        if (metrics[i] == L2RDH_METRIC_INSTRUCTIONS && source->totals.instructions)
            value = (double)source->totals.instructions;
        l2rdh_profile_get(source->profile, metrics[i], &value);
        row_number(row, l2rdh_metric_name(metrics[i]), value);
    }
}

static void add_cache(struct row *row, const char *size, const char *ways, const l2rdh_cache *cache,
                      uint32_t line_size)
{
    row_size(row, size, cache ? cache_size(cache, line_size) : 0);
    row_size(row, ways, cache ? cache->ways : 0);
}

/* "64x32 128x32": sets and the most ways. The caller frees it. */
static char *tracked_text(const l2rdh_config *config)
{
    char *text = NULL;
    const l2rdh_cache *cache;
    for (size_t i = 0; (cache = l2rdh_config_tracked(config, i)); i++) {
        char *longer = long_text("%s%s%" PRIu64 "x%" PRIu32, text ? text : "", text ? " " : "",
                                 cache->sets, cache->ways);
        free(text);
        text = longer;
    }
    return text;
}

static void put_list(FILE *stream, const struct row *row)
{
    for (const struct cell *cell = row->cells; cell < row->cells + row->count; cell++) {
        const char *value = cell->string ? cell->string : cell->number.text;
        if (!*value)
            continue;
        struct text name = short_text("%s", cell->name);
        for (char *gap; (gap = strchr(name.text, '_'));)
            *gap = ' ';
        fprintf(stream, "%-18s", name.text);
        put_safe(stream, value);
        putc('\n', stream);
    }
}

static int describe(struct printer *printer, const struct source *source)
{
    const l2rdh_config *config = l2rdh_profile_config(source->profile);
    uint32_t line_size = l2rdh_config_line_size(config);
    struct text write_backs = values_write_backs(l2rdh_config_write_backs(config));
    char *tracked = tracked_text(config);

    struct row row = {0};
    row_string(&row, "input", source->name);
    row_string(&row, "format", source->trace ? l2rdh_trace_format(source->trace) : "program");
    row_string(&row, "compression", l2rdh_trace_compression(source->trace));
    add_records(&row, source);
    row_size(&row, "line_size", line_size);
    add_cache(&row, "l1_size", "l1_ways", l2rdh_config_l1(config), line_size);
    add_cache(&row, "l1i_size", "l1i_ways", l2rdh_config_l1i(config), line_size);
    row_string(&row, "write_back_mode", config ? write_backs.text : NULL);
    row_size(&row, "cutoff", l2rdh_config_cutoff(config));
    row_string(&row, "tracked", tracked);
    add_metrics(&row, source);

    if (printer->form == FORM_TABLE)
        put_list(printer_block(printer), &row);
    else
        printer_row(printer, &row);
    free(tracked);
    return printer_flush(printer);
}

static int read_to_end(struct source *source)
{
    if (source->profile)
        return 0;
    int status = pass_count(source);
    if (!status && !source->totals.data)
        note("%s has no data accesses", source->name);
    return status;
}

int run_info(const struct options *options)
{
    struct printer printer;
    int status = printer_open(&printer, options), worst = 0;
    /* An input that fails does not cost the others their rows. */
    for (size_t i = 0; !status && i < options_input_count(options); i++) {
        struct source source;
        int outcome = source_open(&source, options, options_input(options, i));
        if (!outcome)
            outcome = read_to_end(&source);
        if (!outcome)
            status = describe(&printer, &source);
        outcome = source_close(&source, outcome);
        worst = outcome > worst ? outcome : worst;
    }
    status = printer_close(&printer, status || printer.begun ? status : worst);
    return status ? status : worst;
}
