#include "study/study.h"

#include "base/message.h"
#include "input/threads.h"

#include <inttypes.h>
#include <math.h>

static l2rdh_status configure_sweep(const struct study *study, const struct lane *lane,
                                    l2rdh_config *config)
{
    const struct options *options = study->options;
    bool wanted = study->needs & STUDY_SWEEP, only_named = options->given[OPTION_NO_SWEEP];
    l2rdh_status status = !wanted || only_named ? l2rdh_config_clear_tracked(config) : L2RDH_OK;
    if (!wanted || (only_named && !options->given[OPTION_L2]))
        return status;
    for (size_t i = 0; !status && i < lane->l2s.count; i++)
        status = l2rdh_config_track(config, lane->l2s.items[i].sets, lane->l2s.items[i].ways);
    return status;
}

static l2rdh_status configure(const struct study *study, const struct lane *lane,
                              l2rdh_config *config)
{
    const struct options *options = study->options;
    const struct plan *plan = &study->plan;
    /* These take every value that the options can hold. The L1s share the memory limit. */
    l2rdh_config_set_line_size(config, plan->line_size);
    l2rdh_config_set_write_backs(config, options->write_backs);
    l2rdh_config_set_seed(config, options->seed);
    l2rdh_config_set_unified(config, options->given[OPTION_UNIFIED]);
    l2rdh_config_set_inclusive(config, options->given[OPTION_INCLUSIVE]);
    l2rdh_config_set_memory_limit(config, (options->memory_limit + plan->count - 1) / plan->count);
    if (options->cutoff)
        l2rdh_config_set_cutoff(config, options->cutoff);
    /* A second thread takes memory, and whether a limit is met should not depend on the machine. */
    if (!options->memory_limit &&
        lane - plan->lanes < threads_share(options, study->source.trace).sweeps)
        l2rdh_config_set_threads(config, 2);

    l2rdh_status status = l2rdh_config_set_l1(config, &lane->l1);
    if (!status && plan->l1i.sets)
        status = l2rdh_config_set_l1i(config, &plan->l1i);
    return status ? status : configure_sweep(study, lane, config);
}

static int check_lane(const struct study *study, const struct lane *lane, l2rdh_status status)
{
    if (!status)
        return 0;
    if (status == L2RDH_ERROR_GEOMETRY)
        return misuse(
            "a cache is too large: an L1 must have under 2^32 lines, an L2 under 2^32 sets");
    bool of_sweep = study->needs & STUDY_SWEEP && !study->options->given[OPTION_NO_SWEEP] &&
                    option_applies(OPTION_NO_SWEEP, study->options->command);
    const char *advice = "";
    if (status == L2RDH_ERROR_MEMORY_LIMIT)
        advice = of_sweep ? "; raise --memory-limit, or try --no-sweep" : "; raise --memory-limit";
    return fail("%s, L1 %s: %s%s", study->source.name,
                cache_text(&lane->l1, study->plan.line_size).text, l2rdh_status_message(status),
                advice);
}

static l2rdh_status take_snapshot(const struct study *study, struct lane *lane)
{
    l2rdh_profile_free(lane->profile);
    l2rdh_results_free(lane->simulated);
    lane->profile = NULL;
    lane->simulated = NULL;
    l2rdh_status status = L2RDH_OK;
    if (lane->profiler)
        status = l2rdh_profiler_snapshot(lane->profiler, &lane->profile);
    if (!status && study->options->given[OPTION_FLUSH])
        status = l2rdh_simulator_flush(lane->simulator);
    if (!status && lane->simulator)
        status = l2rdh_simulator_snapshot(lane->simulator, &lane->simulated);
    return status;
}

static int equip(const struct study *study, struct lane *lane)
{
    l2rdh_config *config = NULL;
    l2rdh_status status = l2rdh_config_new(&config);
    if (!status)
        status = configure(study, lane, config);
    if (!status && study->needs & STUDY_PROFILE)
        status = l2rdh_profiler_new(config, &lane->profiler);
    if (!status && study->needs & STUDY_SIMULATION)
        status = l2rdh_simulator_new(config, lane->l2s.items, lane->l2s.count, &lane->simulator);
    l2rdh_config_free(config);
    return check_lane(study, lane, status ? status : take_snapshot(study, lane));
}

int study_open(struct study *study, const struct options *options, const char *path, unsigned needs)
{
    *study = (struct study){.options = options, .needs = needs};
    int status = plan_precheck(options);
    if (!status)
        status = source_open(&study->source, options, path);
    if (status)
        return status;

    l2rdh_profile *saved = study->source.profile;
    if (saved && !(needs & STUDY_TAKES_SAVED))
        return fail("%s is a saved profile, and %s needs a trace or a program", study->source.name,
                    command_table[options->command].name);
    status = plan_make(&study->plan, options, l2rdh_profile_config(saved));
    for (size_t i = 0; !status && i < study->plan.count; i++) {
        if (saved)
            study->plan.lanes[i].profile = saved;
        else
            status = equip(study, &study->plan.lanes[i]);
    }
    return status;
}

static int feed(void *context, const l2rdh_access *accesses, size_t count)
{
    const struct study *study = context;
    for (size_t i = 0; i < study->plan.count; i++) {
        const struct lane *lane = &study->plan.lanes[i];
        l2rdh_status status = L2RDH_OK;
        if (lane->profiler)
            status = l2rdh_profiler_feed_accesses(lane->profiler, accesses, count, NULL);
        if (!status && lane->simulator)
            status = l2rdh_simulator_feed_accesses(lane->simulator, accesses, count, NULL);
        if (status)
            return check_lane(study, lane, status);
    }
    return 0;
}

static int reset(void *context)
{
    const struct study *study = context;
    for (size_t i = 0; i < study->plan.count; i++) {
        const struct lane *lane = &study->plan.lanes[i];
        if (lane->profiler)
            l2rdh_profiler_reset_counts(lane->profiler);
        if (lane->simulator)
            l2rdh_simulator_reset_counts(lane->simulator);
    }
    return 0;
}

static int complete(void *context, const struct interval *interval)
{
    struct study *study = context;
    if (interval->empty && !(study->needs & STUDY_EMPTY_INTERVALS)) {
        study->empty_intervals++;
        return 0;
    }
    study->interval = *interval;
    int status = 0;
    for (size_t i = 0; !status && i < study->plan.count; i++) {
        struct lane *lane = &study->plan.lanes[i];
        status = check_lane(study, lane, take_snapshot(study, lane));
    }
    return status ? status : study->callback(study->context);
}

static bool has_no(const l2rdh_profile *profile, l2rdh_metric metric)
{
    double count = 0;
    l2rdh_profile_get(profile, metric, &count);
    return count == 0;
}

int study_run(struct study *study, study_callback *callback, void *context)
{
    const l2rdh_profile *saved = study->source.profile;
    if (saved && has_no(saved, L2RDH_METRIC_ACCESSES) && has_no(saved, L2RDH_METRIC_FETCHES))
        return fail("%s has no data accesses", study->source.name);
    if (saved)
        return callback(context);

    const bool *given = study->options->given;
    struct consumer consumer = {
        .context = study, .feed = feed, .reset = reset, .complete = complete};
    if (given[OPTION_L1I] || given[OPTION_UNIFIED])
        consumer.fetch_option = given[OPTION_L1I] ? "--l1i" : "--unified";
    study->callback = callback;
    study->context = context;
    int status = pass_run(&study->source, &consumer);
    if (!status && study->empty_intervals)
        note("left out %" PRIu64 " interval%s with no data accesses", study->empty_intervals,
             plural(study->empty_intervals, "s"));
    return status;
}

int study_close(struct study *study, int status)
{
    for (size_t i = 0; i < study->plan.count; i++) {
        struct lane *lane = &study->plan.lanes[i];
        if (lane->profile != study->source.profile)
            l2rdh_profile_free(lane->profile);
        l2rdh_results_free(lane->simulated);
        l2rdh_profiler_free(lane->profiler);
        l2rdh_simulator_free(lane->simulator);
    }
    plan_free(&study->plan);
    return source_close(&study->source, status);
}

int study_refuse(const struct study *study, l2rdh_status status, const l2rdh_error *error)
{
    /* A saved profile may lack something. All else follows from the command line alone. */
    if (!status || (study->source.profile && status == L2RDH_ERROR_UNAVAILABLE))
        return check(status, error);
    return misuse("%s", error->message);
}

double study_interval(const struct study *study)
{
    return study->options->window.interval ? (double)study->interval.number : NAN;
}

l2rdh_status profile_add(l2rdh_profile **sum, const l2rdh_profile *profile, double weight,
                         l2rdh_error *error)
{
    const l2rdh_profile *profiles[] = {*sum, profile};
    const double weights[] = {1, weight};
    size_t first = *sum ? 0 : 1;
    l2rdh_profile *merged;
    l2rdh_status status =
        l2rdh_profile_merge(profiles + first, weights + first, 2 - first, &merged, error);
    if (!status) {
        l2rdh_profile_free(*sum);
        *sum = merged;
    }
    return status;
}

unsigned study_sweep_for_methods(const struct options *options)
{
    return options->method_count == 1 && options->methods[0] == L2RDH_METHOD_PAPER ? 0
                                                                                   : STUDY_SWEEP;
}

bool study_has_nothing_for(const struct study *study, const struct lane *lane, l2rdh_method method)
{
    const l2rdh_config *config = l2rdh_profile_config(lane->profile);
    bool paper = method == L2RDH_METHOD_PAPER || !l2rdh_config_tracked(config, 0);
    return paper && study->options->window.interval && has_no(lane->profile, L2RDH_METRIC_ACCESSES);
}

void study_note_method(struct study *study, l2rdh_method method)
{
    if (method != L2RDH_METHOD_PAPER || study->noted_paper)
        return;
    study->noted_paper = true;
    const l2rdh_config *config = l2rdh_profile_config(study->plan.lanes[0].profile);
    bool l1i = l2rdh_config_l1i(config), write_backs = l2rdh_config_write_backs(config);
    if (l1i || write_backs)
        note("the paper method sees data references alone, so its figures ignore %s%s%s",
             l1i ? "--l1i" : "", l1i && write_backs ? " and " : "",
             write_backs ? "--write-backs" : "");
}
