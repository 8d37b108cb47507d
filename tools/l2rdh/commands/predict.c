#include "base/message.h"
#include "commands/commands.h"
#include "output/results.h"

#include <inttypes.h>

struct prediction {
    struct study study;
    struct results_view view;
    bool goal_missed;
};

static double miss_rate(const struct answer *answer)
{
    return answer_get(answer, L2RDH_METRIC_L2_MISS_RATE);
}

/* Of equal sizes, fewer ways are cheaper; of equal shapes, the lower miss rate wins. */
static bool is_smaller(const struct answer *one, const struct answer *other)
{
    const l2rdh_cache *a = answer_l2(one), *b = answer_l2(other);
    if (cache_size(a, 1) != cache_size(b, 1))
        return cache_size(a, 1) < cache_size(b, 1);
    return a->ways != b->ways ? a->ways < b->ways : miss_rate(one) < miss_rate(other);
}

static int print_smallest(struct prediction *prediction, const struct lane *lane,
                          const struct answers *answers)
{
    const struct study *study = &prediction->study;
    double goal = study->options->max_miss_rate;
    uint32_t line_size = study->plan.line_size;
    const struct answer *smallest = NULL, *best = answers->items;
    for (const struct answer *answer = best; answer < answers->items + answers->count; answer++) {
        if (miss_rate(answer) <= goal && (!smallest || is_smaller(answer, smallest)))
            smallest = answer;
        if (miss_rate(answer) < miss_rate(best))
            best = answer;
    }

    int status = results_print(&prediction->view, study, lane, smallest, smallest ? 1 : 0);
    bool intervals = study->options->window.interval;
    if (!smallest) {
        prediction->goal_missed = true;
        say("%sno L2 behind L1 %s has a miss rate of at most %g%%; the best is %s, with %s",
            intervals ? short_text("interval %" PRIu64 ": ", study->interval.number).text : "",
            cache_text(&lane->l1, line_size).text, 100 * goal,
            cache_text(answer_l2(best), line_size).text, percent_text(miss_rate(best), 2).text);
    } else if (prediction->view.printer.form == FORM_TABLE && !intervals) {
        fprintf(printer_block(&prediction->view.printer),
                "The smallest L2 with a miss rate of at most %g%% is %s%s.\n", 100 * goal,
                cache_text(answer_l2(smallest), line_size).text,
                answer_is_estimate(smallest) ? ", by estimate" : "");
    }
    return status;
}

static int print_lanes(void *context)
{
    struct prediction *prediction = context;
    struct study *study = &prediction->study;
    int status = 0;
    for (size_t i = 0; !status && i < study->plan.count; i++) {
        const struct lane *lane = &study->plan.lanes[i];
        struct answers answers;
        status = answers_predict(study, lane, &answers);
        if (!status && answers.count && study->options->given[OPTION_MAX_MISS_RATE])
            status = print_smallest(prediction, lane, &answers);
        else if (!status)
            status = results_print(&prediction->view, study, lane, answers.items, answers.count);
        answers_free(&answers);
    }
    return status;
}

int run_predict(const struct options *options)
{
    struct prediction prediction = {0};
    int status = study_open(&prediction.study, options, options_input(options, 0),
                            STUDY_PROFILE | STUDY_TAKES_SAVED | study_sweep_for_methods(options));
    if (!status)
        status = answers_check(&prediction.study);
    if (!status)
        status = printer_open(&prediction.view.printer, options);
    if (!status)
        status = study_run(&prediction.study, print_lanes, &prediction);
    status = results_close(&prediction.view, status);
    return study_close(&prediction.study, status ? status : prediction.goal_missed);
}
