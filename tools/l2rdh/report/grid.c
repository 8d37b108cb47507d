/* The miss rates as a table of sizes by ways, one for each policy. */
#include "figures.h"

enum {
    MOST_COLUMNS = 10 /* what fits a printed page; the rest go into further tables */
};

/* White for the lowest rate, a light blue for the highest: black text stays legible on all. */
static double lightness(const struct sweep *sweep, const struct answer *answer, double most_misses)
{
    double span = most_misses - sweep->fewest->misses;
    /* Differences too small to matter must not look large. */
    if (span < most_misses / 4)
        span = most_misses / 4;
    return span > 0 ? 100 - 28 * (answer->misses - sweep->fewest->misses) / span : 100;
}

static void add_cell(struct page *page, const struct sweep *sweep, const struct answer *answer,
                     double most_misses)
{
    if (!answer) {
        page_add(page, "<td title=\"not in the sweep\">–</td>");
        return;
    }
    bool exact = answer_is_exact(answer);
    page_add(page,
             "<td class=\"%s%s\" style=\"background:hsl(202,70%%,%.0f%%)\" "
             "title=\"%s\">%s&#8239;%s</td>",
             exact ? "exact" : "estimated", answer == sweep->choice ? " choice" : "",
             lightness(sweep, answer, most_misses), sweep_answer_label(sweep, answer).text,
             exact ? "=" : "≈", label_percent(answer->miss_rate).text);
}

static void add_table(struct page *page, const struct sweep *sweep, uint32_t policy, size_t first,
                      double most_misses)
{
    size_t end =
        first + MOST_COLUMNS < sweep->column_count ? first + MOST_COLUMNS : sweep->column_count;
    page_add(page,
             "<div class=\"scroll\"><table class=\"grid\"><caption>%s</caption>\n"
             "<thead><tr><th>Size (bytes)</th>",
             sweep_policy_label(sweep, policy).text);
    for (size_t column = first; column < end; column++)
        page_add(page, "<th scope=\"col\">%s</th>", sweep_column_label(sweep, column).text);
    page_add(page, "</tr></thead><tbody>\n");
    for (size_t row = 0; row < sweep->size_count; row++) {
        page_add(page, "<tr><th scope=\"row\">%s</th>", label_size(sweep->sizes[row]).text);
        for (size_t column = first; column < end; column++)
            add_cell(page, sweep, sweep_find(sweep, policy, row, column), most_misses);
        page_add(page, "</tr>\n");
    }
    page_add(page, "</tbody></table></div>\n");
}

void add_grid(struct page *page, const struct sweep *sweep)
{
    double most_misses = 0;
    for (size_t i = 0; i < sweep->count; i++)
        if (sweep->answers[i].misses > most_misses)
            most_misses = sweep->answers[i].misses;
    page_add(page, FIGURE_OPEN("Miss rate by size and ways"));
    for (uint32_t policy = 0; policy < SWEEP_POLICIES; policy++)
        for (size_t first = 0; sweep->has_policy[policy] && first < sweep->column_count;
             first += MOST_COLUMNS)
            add_table(page, sweep, policy, first, most_misses);
    page_add(
        page, FIGURE_CAPTION
        "L2 misses per L2 access; darker is more. A rate marked = is exact: simulation gives the "
        "same count. One marked <i>≈</i> is estimated. The frame marks the smallest L2 within 5%% "
        "of the fewest misses." FIGURE_CLOSE);
}
