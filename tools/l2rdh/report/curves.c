/* Miss rate against L2 size: a panel per policy, a curve per way count. */
#include "figures.h"
#include "plot.h"

#include <stdlib.h>

static const struct pen cold_pen = {.colour = INK_GREY, .stroke = STROKE_DOTTED};

static double cold_percentage(const struct sweep *sweep)
{
    return 100 * sweep->cold_misses / sweep->l2_accesses;
}

static struct axis size_axis(const struct sweep *sweep)
{
    struct axis axis = {.title = "L2 size (bytes)",
                        .logarithmic = true,
                        .low = (double)sweep->sizes[0],
                        .high = (double)sweep->sizes[sweep->size_count - 1],
                        .start = 0.04,
                        .end = 0.97};
    size_t stride = sweep->size_count / AXIS_MOST_TICKS + 1;
    for (size_t row = 0; row < sweep->size_count; row += stride)
        axis_add_tick(&axis, axis_at(&axis, (double)sweep->sizes[row]),
                      label_size(sweep->sizes[row]).text, false);
    return axis;
}

/* One scale for all policies, so that their panels compare at a glance. */
static struct axis rate_axis(const struct sweep *sweep)
{
    struct extent rates = {0};
    for (size_t i = 0; i < sweep->count; i++)
        extent_add(&rates, 100 * sweep->answers[i].miss_rate);
    struct axis axis = axis_of_rates("L2 miss rate (% of L2 accesses)", &rates);
    if (axis.logarithmic)
        axis.title = "L2 miss rate (%, log scale)";
    return axis;
}

static double row_at(const struct plot *plot, const struct sweep *sweep, size_t row)
{
    return axis_at(&plot->x, (double)sweep->sizes[row]);
}

/* Markers hide each other where curves meet, so each size also has a strip that lists them all. */
static void draw_strips(const struct plot *plot, const struct sweep *sweep, uint32_t policy)
{
    for (size_t row = 0; row < sweep->size_count; row++) {
        double at = row_at(plot, sweep, row);
        plot_open_strip(plot, row ? (row_at(plot, sweep, row - 1) + at) / 2 : 0,
                        row + 1 < sweep->size_count ? (at + row_at(plot, sweep, row + 1)) / 2 : 1);
        page_add(plot->page, "%s, %s", label_size(sweep->sizes[row]).text, label_policy(policy));
        for (size_t column = 0; column < sweep->column_count; column++) {
            const struct answer *answer = sweep_find(sweep, policy, row, column);
            if (answer)
                page_add(plot->page, "\n%s: %s (%s)", sweep_column_label(sweep, column).text,
                         label_percent(answer->miss_rate).text,
                         answer_is_exact(answer) ? "exact" : "estimated");
        }
        plot_close_strip(plot);
    }
}

/* A curve is solid, with filled markers in the legend, only if every point of it is exact. */
static bool curve_pen(const struct sweep *sweep, uint32_t policy, size_t column, struct pen *pen)
{
    bool has_points = false;
    *pen = ink_series(column, sweep->column_count);
    for (size_t row = 0; row < sweep->size_count; row++) {
        const struct answer *answer = sweep_find(sweep, policy, row, column);
        has_points |= answer != NULL;
        pen->hollow |= answer && !answer_is_exact(answer);
    }
    pen->stroke = pen->hollow ? STROKE_DASHED : STROKE_SOLID;
    return has_points;
}

static void draw_curve(const struct plot *plot, const struct sweep *sweep, uint32_t policy,
                       size_t column, bool markers)
{
    struct pen pen;
    if (!curve_pen(sweep, policy, column, &pen))
        return;
    if (!markers)
        ink_open_line(plot->page, &pen);
    char command = 'M';
    for (size_t row = 0; row < sweep->size_count; row++) {
        const struct answer *answer = sweep_find(sweep, policy, row, column);
        if (!answer)
            continue;
        double x = plot_x(plot, row_at(plot, sweep, row));
        double y = plot_y(plot, axis_at(&plot->y, 100 * answer->miss_rate));
        pen.hollow = !answer_is_exact(answer);
        if (markers)
            ink_marker(plot->page, &pen, x, y, sweep_answer_label(sweep, answer).text);
        else
            page_add(plot->page, "%c%.1f %.1f", command, x, y);
        command = 'L';
    }
    if (!markers)
        page_add(plot->page, "\"/>\n");
}

static void draw_panel(struct page *page, const struct sweep *sweep, uint32_t policy,
                       struct key *keys)
{
    struct plot plot = {.page = page,
                        .name = "curves",
                        .title = sweep_policy_label(sweep, policy),
                        .x = size_axis(sweep),
                        .y = rate_axis(sweep),
                        .keys = keys};
    for (size_t column = 0; column < sweep->column_count; column++)
        if (curve_pen(sweep, policy, column, &keys[plot.key_count].pen))
            keys[plot.key_count++].label = sweep_column_label(sweep, column);
    double cold = cold_percentage(sweep);
    bool shows_cold = cold > 0 && cold >= plot.y.low;
    if (shows_cold)
        keys[plot.key_count++] = (struct key){label_printf("cold misses"), cold_pen};

    plot_open(&plot);
    draw_strips(&plot, sweep, policy);
    if (shows_cold)
        plot_level(&plot, &cold_pen, axis_at(&plot.y, cold));
    for (int markers = 0; markers < 2; markers++)
        for (size_t column = 0; column < sweep->column_count; column++)
            draw_curve(&plot, sweep, policy, column, markers);
    plot_close(&plot);
}

void add_curves(struct page *page, const struct sweep *sweep)
{
    struct key *keys = page_allocate(page, sweep->column_count + 1, sizeof *keys);
    page_add(page, FIGURE_OPEN("Miss rate against L2 size"));
    for (uint32_t policy = 0; keys && policy < SWEEP_POLICIES; policy++)
        if (sweep->has_policy[policy])
            draw_panel(page, sweep, policy, keys);
    page_add(page,
             FIGURE_CAPTION
             "L2 misses per L2 access. Filled markers are exact, and hollow ones "
             "estimated. Cold misses, which no L2 avoids, are %s of the accesses." FIGURE_CLOSE,
             label_percent(cold_percentage(sweep) / 100).text);
    free(keys);
}
