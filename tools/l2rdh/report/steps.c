/* The steps of the paper's model, from the L1's reuse distances to an L2's. */
#include "bars.h"
#include "figures.h"

#include <math.h>

/* A histogram is NULL where the profile cannot give it, and the error then says why. */
struct steps {
    const l2rdh_cache *l2;
    l2rdh_histogram *misses, *migrated, *predicted, *measured;
    l2rdh_error no_prediction, no_measurement;
};

static bool can_answer(const struct sweep *sweep, const l2rdh_cache *l2, l2rdh_method method)
{
    l2rdh_method chosen;
    return l2rdh_predict_method(sweep->profile, l2, method, &chosen, NULL) == L2RDH_OK;
}

/* Prefers an L2 that has both histograms to compare, and then the nearest to the chosen one. */
static const l2rdh_cache *pick_focus(const struct sweep *sweep)
{
    const struct answer *best = sweep->choice;
    double best_score = -INFINITY;
    for (const struct answer *answer = sweep->answers; answer < sweep->answers + sweep->count;
         answer++) {
        l2rdh_cache direct_mapped = {.sets = answer->l2.sets, .ways = 1};
        double score = 2000 * can_answer(sweep, &direct_mapped, L2RDH_METHOD_PAPER) +
                       1000 * can_answer(sweep, &direct_mapped, L2RDH_METHOD_EXACT) -
                       fabs(log2((double)answer->size / (double)sweep->choice->size));
        if (score > best_score || (score == best_score && answer == sweep->choice)) {
            best = answer;
            best_score = score;
        }
    }
    return &best->l2;
}

/* A step that the profile cannot take is left out; only lack of memory fails the page. */
static bool attempt(struct page *page, l2rdh_status status)
{
    if (status == L2RDH_ERROR_NO_MEMORY)
        page_check(page, status);
    return status == L2RDH_OK;
}

static void compute(struct page *page, const struct sweep *sweep, struct steps *steps)
{
    const l2rdh_profile *profile = sweep->profile;
    if (attempt(page,
                l2rdh_model_miss_rdh(l2rdh_profile_l1_rdh(profile), l2rdh_profile_rst(profile),
                                     l2rdh_config_l1(sweep->config)->ways, &steps->misses)))
        attempt(page, l2rdh_model_migrate(steps->misses, l2rdh_profile_hit_rdh(profile),
                                          &steps->migrated));
    attempt(page, l2rdh_predict_rdh(profile, steps->l2->sets, L2RDH_METHOD_PAPER, &steps->predicted,
                                    NULL, &steps->no_prediction));
    attempt(page, l2rdh_predict_rdh(profile, steps->l2->sets, L2RDH_METHOD_EXACT, &steps->measured,
                                    NULL, &steps->no_measurement));
}

static struct label sets_label(const l2rdh_cache *cache)
{
    return label_plural((double)cache->sets, "set", "sets");
}

static void add_panels(struct page *page, const struct sweep *sweep, const struct steps *steps)
{
    const struct bars panels[] = {
        {"l1-rdh", {"L1 RDH: all data references"}, l2rdh_profile_l1_rdh(sweep->profile), NULL},
        {"miss-rdh", {"MissRDH: those that miss the L1"}, steps->misses, NULL},
        {"migrated-rdh",
         label_printf("L2 RDH at the L1’s %s", sets_label(l2rdh_config_l1(sweep->config)).text),
         NULL, steps->migrated},
        {"l2-rdh", label_printf("L2 RDH at %s", sets_label(steps->l2).text), steps->measured,
         steps->predicted},
    };
    char letter = 'a';
    for (size_t i = 0; i < sizeof panels / sizeof *panels; i++) {
        struct bars bars = panels[i];
        bars.title = label_printf("(%c) %s", letter, panels[i].title.text);
        if (l2rdh_histogram_total(bars.measured) + l2rdh_histogram_total(bars.predicted) > 0) {
            add_bars(page, &bars);
            letter++;
        }
    }
}

static void add_miss_rate(struct page *page, const struct sweep *sweep, const l2rdh_cache *l2,
                          l2rdh_method method)
{
    l2rdh_results *results = NULL;
    double rate;
    if (attempt(page, l2rdh_predict(sweep->profile, l2, 1, method, &results, NULL)) &&
        l2rdh_results_get(results, 0, L2RDH_METRIC_L2_MISS_RATE, &rate) == L2RDH_OK)
        page_add(page, "<div><dt>Miss rate (%s)</dt><dd>%s</dd></div>\n",
                 label_method(l2rdh_results_method(results, 0)), label_percent(rate).text);
    l2rdh_results_free(results);
}

static void add_verdict(struct page *page, const struct sweep *sweep, const struct steps *steps)
{
    double error;
    page_add(page, "<dl class=\"facts\"><div><dt>L2 drawn</dt><dd>%s</dd></div>\n",
             label_cache(steps->l2, sweep->line_size).text);
    if (steps->predicted && steps->measured &&
        l2rdh_model_histogram_error(steps->predicted, steps->measured, &error) == L2RDH_OK)
        page_add(page, "<div><dt>Histogram error</dt><dd>%s</dd></div>\n",
                 label_percent(error).text);
    add_miss_rate(page, sweep, steps->l2, L2RDH_METHOD_PAPER);
    if (l2rdh_config_tracked(sweep->config, 0))
        add_miss_rate(page, sweep, steps->l2, L2RDH_METHOD_AUTO);
    page_add(page, "</dl>\n");
}

static void add_absence(struct page *page, const char *what, const l2rdh_error *cause)
{
    page_add(page, " <span class=\"note\">There is no %s (", what);
    page_add_text(page, cause->message);
    page_add(page, ").</span>");
}

static void add_caption(struct page *page, const struct sweep *sweep, const struct steps *steps)
{
    page_add(page,
             "<figcaption>Reuse distance histograms (RDH). The paper’s method keeps the references "
             "that miss "
             "the L1, shortens each distance by the L1 hits within it, and spreads the result "
             "over the L2’s sets. Distances at or beyond the cutoff and cold references stand "
             "apart, as totals.");
    if (steps->predicted && steps->measured)
        page_add(page,
                 " The histogram error adds up the absolute differences at every distance, as a "
                 "share of the measured references; it lies between 0 and 200%%.");
    if (!steps->predicted)
        add_absence(page, "prediction by the paper’s method", &steps->no_prediction);
    if (!steps->measured)
        add_absence(page, "measured L2 histogram", &steps->no_measurement);
    const char *ignored = sweep_ignored_by_paper(sweep);
    if (ignored && steps->predicted)
        page_add(page, " <span class=\"note\">The paper’s method ignores %s%s.</span>", ignored,
                 steps->measured ? ", which the measured L2 histogram reflects" : "");
}

void add_steps(struct page *page, const struct sweep *sweep, const l2rdh_cache *focus)
{
    struct steps steps = {.l2 = focus ? focus : pick_focus(sweep)};
    compute(page, sweep, &steps);
    page_add(page, FIGURE_OPEN("From the L1’s reuse distances to the L2’s"));
    add_panels(page, sweep, &steps);
    page_add(page, "</div>");
    if (sweep->l2_accesses > 0) {
        add_verdict(page, sweep, &steps);
        add_caption(page, sweep, &steps);
    } else {
        page_add(page,
                 "<figcaption>The L1’s reuse distance histogram (RDH). The later steps are empty.");
    }
    page_add(page, FIGURE_CLOSE);
    l2rdh_histogram_free(steps.misses);
    l2rdh_histogram_free(steps.migrated);
    l2rdh_histogram_free(steps.predicted);
    l2rdh_histogram_free(steps.measured);
}
