/* The miss rates over time: a panel for the L1, and one for each L2. */
#include "figures.h"
#include "plot.h"

#include <math.h>

enum {
    MOST_STEPS = 190 /* two pixels each */
};

/* One interval, or several neighbours where there are too many to draw. Rates are percentages, and
 * NAN if no interval has one. */
struct step {
    double from, to;
    double mean, least, most;
};

struct timeline {
    struct plot plot;
    struct step steps[MOST_STEPS];
    size_t count;
    const char *unit;
};

static size_t intervals_per_step(const struct report_series *series)
{
    return (series->count + MOST_STEPS - 1) / MOST_STEPS;
}

static struct step make_step(const struct report_series *series, size_t first, bool of_l2)
{
    struct step step = {first ? series->points[first - 1].end : 0, 0, 0, NAN, NAN};
    size_t end = first + intervals_per_step(series), rates = 0;
    for (size_t i = first; i < end && i < series->count; i++) {
        const struct report_point *point = &series->points[i];
        double rate = 100 * (of_l2 ? point->l2_miss_rate : point->l1_miss_rate);
        step.to = point->end;
        if (isnan(rate))
            continue;
        rates++;
        step.mean += rate;
        step.least = fmin(step.least, rate);
        step.most = fmax(step.most, rate);
    }
    step.mean = rates ? step.mean / (double)rates : NAN;
    return step;
}

static struct box box_of(const struct plot *plot, const struct step *step)
{
    return (struct box){axis_at(&plot->x, step->from), axis_at(&plot->x, step->to),
                        axis_at(&plot->y, step->least), axis_at(&plot->y, step->most)};
}

static void draw_line(const struct timeline *timeline, const struct pen *pen)
{
    const struct plot *plot = &timeline->plot;
    ink_open_line(plot->page, pen);
    for (size_t i = 0; i < timeline->count; i++) {
        const struct step *step = &timeline->steps[i];
        struct box box = box_of(plot, step);
        bool joined = i && !isnan(step[-1].mean);
        if (!isnan(step->mean))
            page_add(plot->page, "%c%.1f %.1fH%.1f", joined ? 'L' : 'M', plot_x(plot, box.x0),
                     plot_y(plot, axis_at(&plot->y, step->mean)), plot_x(plot, box.x1));
    }
    page_add(plot->page, "\"/>\n");
}

static void draw_strip(const struct timeline *timeline, const struct step *step)
{
    const struct plot *plot = &timeline->plot;
    struct box box = box_of(plot, step);
    if (step->most > step->least)
        plot_box(plot, box, 0xc5e3f5, NULL);
    plot_open_strip(plot, box.x0, box.x1);
    page_add(plot->page, "%s %s–%s: %s", timeline->unit, label_count(step->from).text,
             label_count(step->to).text,
             isnan(step->mean) ? "no references" : label_percent(step->mean / 100).text);
    if (step->most > step->least)
        page_add(plot->page, " on average, %s to %s", label_percent(step->least / 100).text,
                 label_percent(step->most / 100).text);
    plot_close_strip(plot);
}

static void draw_panel(struct page *page, const struct report_input *input,
                       const struct report_series *series, bool of_l2)
{
    bool instructions = input->series_unit && input->series_unit[0] == 'i';
    struct timeline timeline = {.unit = instructions ? "instructions" : "accesses"};
    double most = NAN;
    for (size_t first = 0; first < series->count; first += intervals_per_step(series)) {
        timeline.steps[timeline.count] = make_step(series, first, of_l2);
        most = fmax(most, timeline.steps[timeline.count++].most);
    }

    if (of_l2 && isnan(most))
        return; /* nothing ever reached the L2 */

    const l2rdh_config *config = l2rdh_profile_config(input->profiles[series->profile]);
    bool exact = !of_l2 || series->method == L2RDH_METHOD_EXACT;
    struct label x_title = label_printf("Time (%s)", timeline.unit);
    timeline.plot = (struct plot){
        .page = page,
        .name = of_l2 ? "l2-time" : "l1-time",
        .title = label_printf("L%d %s (%s)", 1 + of_l2,
                              label_cache(of_l2 ? &series->l2 : l2rdh_config_l1(config),
                                          l2rdh_config_line_size(config))
                                  .text,
                              exact ? "exact" : "estimated"),
        .x = axis_linear(x_title.text, series->points[series->count - 1].end),
        .y = axis_linear(
            of_l2 ? "L2 miss rate (% of L2 accesses)" : "L1 miss rate (% of references)", most),
    };
    plot_open(&timeline.plot);
    for (size_t i = 0; i < timeline.count; i++)
        draw_strip(&timeline, &timeline.steps[i]);
    draw_line(&timeline, &(struct pen){.colour = INK_BLUE, .stroke = STROKE_SOLID});
    plot_close(&timeline.plot);
}

void add_timeline(struct page *page, const struct report_input *input, size_t index)
{
    const struct report_series *first = NULL;
    for (size_t i = 0; i < input->series_count; i++) {
        const struct report_series *series = &input->series[i];
        if (series->profile != index || !series->count)
            continue;
        if (!first) {
            first = series;
            page_add(page, FIGURE_OPEN("Miss rate over time"));
            draw_panel(page, input, series, false);
        }
        draw_panel(page, input, series, true);
    }
    if (!first)
        return;
    page_add(page,
             FIGURE_CAPTION "%s. The caches keep their lines from one to the next, and a gap is "
                            "a time without references.",
             label_plural((double)first->count, "interval", "intervals").text);
    if (intervals_per_step(first) > 1)
        page_add(page,
                 " Each step is the mean of the rates of %zu intervals; the band spans their "
                 "lowest and highest.",
                 intervals_per_step(first));
    page_add(page, FIGURE_CLOSE);
}
