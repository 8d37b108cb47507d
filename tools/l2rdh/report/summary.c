/* The words and numbers above the figures. */
#include "figures.h"

#include <inttypes.h>
#include <math.h>

enum {
    MOST_CAUSES = 4 /* of L2s without an answer */
};

/* NAN if the profile lacks it. */
static double count_of(const struct sweep *sweep, l2rdh_metric metric)
{
    double value;
    return l2rdh_profile_get(sweep->profile, metric, &value) == L2RDH_OK ? value : NAN;
}

static struct label miss_rate(const struct sweep *sweep, l2rdh_metric misses,
                              l2rdh_metric references)
{
    double whole = count_of(sweep, references);
    return label_percent(whole > 0 ? count_of(sweep, misses) / whole : 0);
}

void add_comparison(struct page *page, const struct sweep *sweeps, size_t count)
{
    page_add(
        page,
        "<div class=\"scroll\"><table class=\"l1s\"><thead><tr><th>L1</th><th>L1 miss rate</th>"
        "<th>Smallest L2 within 5%%</th><th>Its misses</th></tr></thead><tbody>\n");
    for (size_t i = 0; i < count; i++) {
        const struct sweep *sweep = &sweeps[i];
        page_add(
            page,
            "<tr><th><a href=\"#l1-%zu\">%s</a></th><td>%s</td><td>%s</td><td>%s (%s)</td></tr>\n",
            i + 1, label_cache(l2rdh_config_l1(sweep->config), sweep->line_size).text,
            miss_rate(sweep, L2RDH_METRIC_L1_MISSES, L2RDH_METRIC_ACCESSES).text,
            label_cache(&sweep->choice->l2, sweep->line_size).text,
            label_count(sweep->choice->misses).text,
            answer_is_exact(sweep->choice) ? "exact" : "estimated");
    }
    page_add(page, "</tbody></table></div>\n");
}

static void add_choice(struct page *page, const struct sweep *sweep)
{
    const struct answer *choice = sweep->choice;
    page_add(page,
             "<div class=\"answer\"><p>%s: <b>%s</b></p>\n<p>%s (%s): %s of L2 accesses, %s of all "
             "references",
             sweep->count > 1 ? "The smallest L2 within 5% of the fewest misses"
                              : "The L2 asked about",
             label_cache(&choice->l2, sweep->line_size).text,
             label_plural(choice->misses, "miss", "misses").text, label_method(choice->method),
             label_percent(choice->miss_rate).text, label_percent(choice->global_miss_rate).text);
    if (!isnan(choice->mpki))
        page_add(page, ", %s per thousand instructions", label_count(choice->mpki).text);
    page_add(page, ".");
    if (choice->misses <= sweep->cold_misses && choice->misses > 0)
        page_add(page, " All of them are cold misses, which no L2 avoids.");
    if (choice != sweep->fewest)
        page_add(page, " The fewest in the sweep are %s (%s), at %s.",
                 label_count(sweep->fewest->misses).text, label_method(sweep->fewest->method),
                 label_cache(&sweep->fewest->l2, sweep->line_size).text);
    if (sweep->size_count > 1 && choice->size == sweep->sizes[sweep->size_count - 1] &&
        choice->misses > 1.05 * sweep->cold_misses)
        page_add(page, " This is the largest size in the sweep; a larger one may miss less.");
    page_add(page, "</p></div>\n");
}

static void add_fact(struct page *page, const char *name, const char *value)
{
    page_add(page, "<div><dt>%s</dt><dd>%s</dd></div>\n", name, value);
}

static void add_count(struct page *page, const struct sweep *sweep, const char *name,
                      l2rdh_metric metric)
{
    if (!isnan(count_of(sweep, metric)))
        add_fact(page, name, label_count(count_of(sweep, metric)).text);
}

static void add_facts(struct page *page, const struct sweep *sweep)
{
    const l2rdh_cache *l1i = l2rdh_config_l1i(sweep->config);
    l2rdh_write_backs write_backs = l2rdh_config_write_backs(sweep->config);
    page_add(page, "<dl class=\"facts\">\n");
    add_count(page, sweep, "Instructions", L2RDH_METRIC_INSTRUCTIONS);
    add_count(page, sweep, "Data references", L2RDH_METRIC_ACCESSES);
    add_count(page, sweep, "L1 misses", L2RDH_METRIC_L1_MISSES);
    add_fact(page, "L1 miss rate",
             miss_rate(sweep, L2RDH_METRIC_L1_MISSES, L2RDH_METRIC_ACCESSES).text);
    if (l1i) {
        add_fact(page, "L1 instruction cache", label_cache(l1i, sweep->line_size).text);
        add_count(page, sweep, "Fetch references", L2RDH_METRIC_FETCHES);
        add_count(page, sweep, "Fetch misses", L2RDH_METRIC_FETCH_MISSES);
        add_count(page, sweep, "L2 accesses", L2RDH_METRIC_L2_ACCESSES);
    }
    add_count(page, sweep, "Cold misses", L2RDH_METRIC_COLD_MISSES);
    if (write_backs == L2RDH_WRITE_BACKS_NONE)
        add_fact(page, "Write-backs", "off");
    else
        add_count(page, sweep,
                  write_backs == L2RDH_WRITE_BACKS_BEFORE_FILL ? "Write-backs, before the fill"
                                                               : "Write-backs, after the fill",
                  L2RDH_METRIC_WRITE_BACKS);
    add_fact(page, "Line size", label_plural(sweep->line_size, "byte", "bytes").text);
    add_fact(page, "Cutoff", label_printf("%" PRIu32, l2rdh_config_cutoff(sweep->config)).text);
    page_add(page, "</dl>\n");
}

static void add_unanswered(struct page *page, const struct sweep *sweep,
                           const struct report_input *input)
{
    size_t count = 0;
    for (size_t i = 0; i < input->l2_count; i++) {
        l2rdh_method chosen;
        l2rdh_error cause;
        if (!l2rdh_predict_method(sweep->profile, &input->l2s[i], input->method, &chosen, &cause) ||
            ++count > MOST_CAUSES)
            continue;
        page_add(page, "%s<li>",
                 count == 1 ? "<div class=\"note\">Left out, for lack of an answer:<ul>\n" : "");
        page_add_text(page, cause.message);
        page_add(page, "</li>\n");
    }
    if (count > MOST_CAUSES)
        page_add(page, "<li>and %zu more</li>\n", count - MOST_CAUSES);
    if (count)
        page_add(page, "</ul></div>\n");
}

void add_summary(struct page *page, const struct sweep *sweep, const struct report_input *input)
{
    if (sweep->l2_accesses > 0)
        add_choice(page, sweep);
    else
        page_add(page, "<div class=\"answer\"><p>No reference misses the L1, so the choice of L2 "
                       "makes no difference.</p></div>\n");
    add_facts(page, sweep);
    const char *ignored = sweep_ignored_by_paper(sweep);
    if (ignored && sweep->choice->method == L2RDH_METHOD_PAPER)
        page_add(page,
                 "<p class=\"note\">The paper’s method ignores %s: the L2 miss rates here are "
                 "those of data references alone.</p>\n",
                 ignored);
    add_unanswered(page, sweep, input);
}
