#include "base/message.h"
#include "commands/commands.h"
#include "output/target.h"
#include "study/study.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool has_many_files(const struct study *study)
{
    return study->plan.count > 1 || study->options->window.interval;
}

/* The L1 and the interval go before the extension: app.32K-4.000007.l2p. The caller frees it. */
static char *file_name(const struct study *study, size_t lane, uint64_t interval)
{
    const char *path = study->options->output, *slash = strrchr(path, '/');
    const char *base = slash ? slash + 1 : path, *extension = strrchr(base, '.');
    if (!extension || extension == base)
        extension = strchr(base, '\0');

    const l2rdh_cache *l1 = &study->plan.lanes[lane].l1;
    struct text cache =
        short_text(".%s-%" PRIu32, size_text(cache_size(l1, study->plan.line_size)).text, l1->ways);
    return long_text(
        "%.*s%s%s%s", (int)(extension - path), path, study->plan.count > 1 ? cache.text : "",
        study->options->window.interval ? short_text(".%06" PRIu64, interval).text : "", extension);
}

static int check_files(const struct study *study, uint64_t interval)
{
    int status = 0;
    for (size_t lane = 0; !status && lane < study->plan.count; lane++) {
        char *path = file_name(study, lane, interval);
        status = target_check(study->options, path);
        free(path);
    }
    return status;
}

static int save_files(void *context)
{
    const struct study *study = context;
    int status = study->interval.number ? check_files(study, study->interval.number) : 0;
    for (size_t lane = 0; !status && lane < study->plan.count; lane++) {
        char *path = file_name(study, lane, study->interval.number);
        status = target_save_profile(path, study->plan.lanes[lane].profile);
        free(path);
    }
    return status;
}

static void note_files(const struct study *study)
{
    for (size_t lane = 0; lane < study->plan.count; lane++) {
        char *first = file_name(study, lane, 0),
             *last = file_name(study, lane, study->interval.number);
        char *next = file_name(study, lane, study->interval.number + 1);
        note("wrote %s%s%s", first, study->interval.number ? " to " : "",
             study->interval.number ? last : "");
        /* A wildcard would take it in with the new files. */
        if (study->options->window.interval && access(next, F_OK) == 0)
            say("%s is left from an earlier run", next);
        free(first);
        free(last);
        free(next);
    }
}

int run_profile(const struct options *options)
{
    struct study study;
    int status = study_open(&study, options, options_input(options, 0),
                            STUDY_PROFILE | STUDY_SWEEP | STUDY_EMPTY_INTERVALS);
    if (!status && has_many_files(&study) && !strcmp(options->output, "-"))
        status = misuse("several L1s or intervals need a file each, so -o cannot be -");
    if (!status)
        status = check_files(&study, 0);
    if (!status)
        status = study_run(&study, save_files, &study);
    if (!status && has_many_files(&study))
        note_files(&study);
    return study_close(&study, status);
}
