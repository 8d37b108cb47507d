/* The page around the figures. */
#include "figures.h"

#include <stdio.h>
#include <stdlib.h>

static const char style[] =
    "body{font:15px/1.45 Helvetica,Arial,sans-serif;color:#222;background:#fff;max-width:1040px;"
    "margin:0 auto;padding:20px 16px;print-color-adjust:exact;-webkit-print-color-adjust:exact}\n"
    "h1{font-size:24px;margin:0 0 6px}\n"
    "h2{font-size:19px;margin:28px 0 12px;padding-bottom:4px;border-bottom:1px solid #222}\n"
    "h3{font-size:16px;margin:0 0 10px}\n"
    "h2,h3{break-after:avoid}\n"
    "p{margin:4px 0}\n"
    "a{color:#005a8d}\n"
    "code{font-size:13px;white-space:pre-wrap;overflow-wrap:anywhere;unicode-bidi:isolate}\n"
    "figure{margin:28px 0 0;break-inside:avoid}\n"
    "figcaption,footer{font-size:13px;color:#444;margin-top:8px}\n"
    "footer{margin-top:32px;padding-top:8px;border-top:1px solid #ccc}\n"
    ".panels{display:flex;flex-wrap:wrap;align-items:flex-start;gap:12px 24px}\n"
    "svg{width:calc(50% - 12px);height:auto}\n"
    ".strip:hover{fill-opacity:.08}\n"
    ".cell:hover,.point:hover{stroke:#000;stroke-width:1.5}\n"
    ".answer{background:#eef6fb;border-left:4px solid #0072b2;padding:8px 14px}\n"
    ".answer p:first-child{font-size:17px}\n"
    ".note{color:#8a3b00}\n"
    ".note ul{margin:0}\n"
    ".facts{display:flex;flex-wrap:wrap;gap:8px 28px;margin:14px 0}\n"
    "dt{font-size:12px;color:#555}\n"
    "dd{margin:0}\n"
    ".scroll{flex:1 1 auto;min-width:calc(50% - 12px);max-width:100%;overflow-x:auto}\n"
    ".scroll:only-child{flex-grow:0}\n"
    "table{border-collapse:collapse;font-size:13px;font-variant-numeric:tabular-nums}\n"
    "caption{text-align:left;font-weight:bold}\n"
    "th,td{padding:3px 7px;text-align:right;white-space:nowrap}\n"
    "th{font-weight:normal}\n"
    "thead th{border-bottom:1px solid #222}\n"
    ".grid{width:100%}\n"
    ".l1s{margin-top:16px;font-size:14px}\n"
    ".l1s th,.l1s td{padding:3px 20px 3px 0;text-align:left;white-space:normal}\n"
    ".estimated{font-style:italic}\n"
    ".choice{font-weight:bold;outline:2px solid #222;outline-offset:-2px}\n"
    "@media screen and (max-width:760px){svg{width:100%;max-width:520px}}\n"
    "@media print{body{font-size:13px;padding:0}table{font-size:10px}th,td{padding:2px 4px}"
    ".scroll{overflow:visible}section+section{break-before:page}}\n";

/* The policy backs up the escaping: the page can run no script and load nothing. */
static void add_head(struct page *page, const struct report_input *input)
{
    page_add(page, "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
                   "<meta http-equiv=\"Content-Security-Policy\" "
                   "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
                   "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                   "<title>L2 cache report: ");
    page_add_text(page, input->source);
    page_add(page,
             "</title>\n<style>\n%s</style></head><body>\n"
             "<h1>L2 cache report</h1>\n<p><code id=\"source\">",
             style);
    page_add_text(page, input->source);
    page_add(page, "</code></p>\n");
}

static void add_foot(struct page *page, const struct report_input *input)
{
    page_add(page,
             "<footer><p>Hover over a figure for its values. In sizes, K, M and G are binary. The "
             "paper is Ling, Ge and Wang, arXiv 1907.05068. Not modelled: out-of-order effects, "
             "prefetching, coherence and physical addresses.</p>\n<p>Made by l2rdh %s",
             l2rdh_version());
    if (input->command) {
        page_add(page, ": <code id=\"command\">");
        page_add_text(page, input->command);
        page_add(page, "</code>");
    }
    page_add(page, "</p></footer>\n</body></html>\n");
}

static void add_section(struct page *page, const struct sweep *sweep,
                        const struct report_input *input, size_t index)
{
    page_add(page, "<section id=\"l1-%zu\"><h2>L1 data cache: %s</h2>\n", index + 1,
             label_cache(l2rdh_config_l1(sweep->config), sweep->line_size).text);
    add_summary(page, sweep, input);
    if (sweep->l2_accesses > 0) {
        add_curves(page, sweep);
        add_grid(page, sweep);
    }
    add_timeline(page, input, index);
    add_steps(page, sweep, input->focus);
    add_heat_maps(page, sweep);
    page_add(page, "</section>\n");
}

static void add_page(struct page *page, const struct report_input *input, l2rdh_error *cause)
{
    size_t count = input->profile_count;
    struct sweep *sweeps = page_allocate(page, count, sizeof *sweeps);
    if (!sweeps)
        return;
    for (size_t i = 0; !page->status && i < count; i++)
        page_check(page, sweep_init(&sweeps[i], input->profiles[i], input, cause));
    add_head(page, input);
    if (!page->status && count > 1)
        add_comparison(page, sweeps, count);
    for (size_t i = 0; !page->status && i < count; i++)
        add_section(page, &sweeps[i], input, i);
    add_foot(page, input);
    for (size_t i = 0; i < count; i++)
        sweep_release(&sweeps[i]);
    free(sweeps);
}

l2rdh_status report_render(const struct report_input *input, char **page, size_t *size,
                           l2rdh_error *error)
{
    struct page made = {0};
    l2rdh_error cause = {""};
    if (input->source && input->profile_count && input->l2_count)
        add_page(&made, input, &cause);
    else
        made.status = L2RDH_ERROR_ARGUMENT;
    if (made.status) {
        if (error)
            snprintf(error->message, sizeof error->message, "%s",
                     *cause.message ? cause.message : l2rdh_status_message(made.status));
        free(made.data);
        return made.status;
    }
    *page = made.data;
    *size = made.size;
    return L2RDH_OK;
}
