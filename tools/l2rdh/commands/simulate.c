#include "commands/commands.h"
#include "output/results.h"

struct simulation {
    struct study study;
    struct results_view view;
};

static int print_lanes(void *context)
{
    struct simulation *simulation = context;
    const struct study *study = &simulation->study;
    int status = 0;
    for (size_t i = 0; !status && i < study->plan.count; i++) {
        const struct lane *lane = &study->plan.lanes[i];
        struct answers answers;
        answers_simulated(lane, &answers);
        status = results_print(&simulation->view, study, lane, answers.items, answers.count);
        answers_free(&answers);
    }
    return status;
}

int run_simulate(const struct options *options)
{
    struct simulation simulation = {0};
    int status =
        study_open(&simulation.study, options, options_input(options, 0), STUDY_SIMULATION);
    if (!status)
        status = printer_open(&simulation.view.printer, options);
    if (!status)
        status = study_run(&simulation.study, print_lanes, &simulation);
    return study_close(&simulation.study, results_close(&simulation.view, status));
}
