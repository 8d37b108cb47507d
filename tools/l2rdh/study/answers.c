#include "study/answers.h"

#include "base/message.h"

#include <math.h>
#include <stdlib.h>

double answer_get(const struct answer *answer, l2rdh_metric metric)
{
    double value;
    return l2rdh_results_get(answer->results, answer->row, metric, &value) ? NAN : value;
}

const l2rdh_cache *answer_l2(const struct answer *answer)
{
    return l2rdh_results_l2(answer->results, answer->row);
}

l2rdh_method answer_method(const struct answer *answer)
{
    return l2rdh_results_method(answer->results, answer->row);
}

bool answer_is_estimate(const struct answer *answer)
{
    return answer_method(answer) < L2RDH_METHOD_EXACT;
}

static l2rdh_status ask(const struct lane *lane, size_t cache, l2rdh_method method,
                        l2rdh_error *error)
{
    l2rdh_method chosen;
    return l2rdh_predict_method(lane->profile, &lane->l2s.items[cache], method, &chosen, error);
}

static int refuse(const struct study *study, const struct lane *lane, size_t cache)
{
    l2rdh_error error;
    return study_refuse(study, ask(lane, cache, study->options->methods[0], &error), &error);
}

static int check_lane(const struct study *study, const struct lane *lane)
{
    const struct options *options = study->options;
    bool any = false;
    for (size_t cache = 0; cache < lane->l2s.count; cache++) {
        bool answered = false;
        for (size_t i = 0; i < options->method_count; i++)
            answered |= !ask(lane, cache, options->methods[i], NULL);
        if (!answered && options->given[OPTION_L2])
            return refuse(study, lane, cache);
        any |= answered;
    }
    return any ? 0 : refuse(study, lane, 0);
}

static void note_gaps(const struct study *study, const struct lane *lane, l2rdh_method method)
{
    /* Unless the user chose the methods, it goes without saying that Random is never exact. */
    bool chosen = study->options->given[OPTION_METHOD];
    size_t gaps = 0;
    l2rdh_error error;
    for (size_t cache = lane->l2s.count; cache--;) {
        bool random = lane->l2s.items[cache].policy == L2RDH_POLICY_RANDOM;
        if (chosen || !random || method != L2RDH_METHOD_EXACT)
            gaps += ask(lane, cache, method, &error) != L2RDH_OK;
    }
    if (gaps)
        note("left out %zu L2%s that method %s cannot answer behind L1 %s (%s%s)", gaps,
             plural(gaps, "s"), l2rdh_method_name(method),
             cache_text(&lane->l1, study->plan.line_size).text, gaps > 1 ? "the first, " : "",
             error.message);
}

int answers_check(const struct study *study)
{
    const struct options *options = study->options;
    const struct plan *plan = &study->plan;
    for (size_t i = 0; i < plan->count; i++) {
        int status = check_lane(study, &plan->lanes[i]);
        if (status)
            return status;
    }
    for (size_t i = 0; i < plan->count; i++)
        for (size_t j = 0; j < options->method_count; j++)
            note_gaps(study, &plan->lanes[i], options->methods[j]);
    return 0;
}

static int predict(const struct lane *lane, l2rdh_method method, l2rdh_results **results)
{
    struct caches answerable = {0};
    for (size_t cache = 0; cache < lane->l2s.count; cache++)
        if (!ask(lane, cache, method, NULL))
            caches_append(&answerable, &lane->l2s.items[cache]);
    l2rdh_error error;
    l2rdh_status status = L2RDH_OK;
    if (answerable.count)
        status = l2rdh_predict(lane->profile, answerable.items, answerable.count, method, results,
                               &error);
    free(answerable.items);
    return check(status, &error);
}

int answers_predict(struct study *study, const struct lane *lane, struct answers *answers)
{
    const struct options *options = study->options;
    *answers = (struct answers){0};
    for (size_t i = 0; i < options->method_count; i++) {
        if (study_has_nothing_for(study, lane, options->methods[i]))
            continue;
        int status = predict(lane, options->methods[i], &answers->owned[i]);
        if (status)
            return status;
    }

    size_t rows[MOST_METHODS] = {0};
    answers->items = grow(NULL, 0, lane->l2s.count * options->method_count, sizeof(struct answer));
    for (size_t cache = 0; cache < lane->l2s.count; cache++)
        for (size_t i = 0; i < options->method_count; i++)
            if (answers->owned[i] && !ask(lane, cache, options->methods[i], NULL))
                answers->items[answers->count++] =
                    (struct answer){answers->owned[i], rows[i]++, options->methods[i], cache};
    for (size_t i = 0; i < answers->count; i++)
        study_note_method(study, answer_method(&answers->items[i]));
    return 0;
}

void answers_simulated(const struct lane *lane, struct answers *answers)
{
    *answers = (struct answers){.count = l2rdh_results_count(lane->simulated)};
    answers->items = grow(NULL, 0, answers->count, sizeof *answers->items);
    for (size_t i = 0; i < answers->count; i++)
        answers->items[i] = (struct answer){lane->simulated, i, L2RDH_METHOD_SIMULATED, i};
}

void answers_free(struct answers *answers)
{
    for (size_t i = 0; i < MOST_METHODS; i++)
        l2rdh_results_free(answers->owned[i]);
    free(answers->items);
}
