#include "base/message.h"
#include "base/signals.h"
#include "commands/commands.h"
#include "input/pass.h"
#include "output/target.h"

#include <string.h>

static int append(void *recorder, const l2rdh_access *accesses, size_t count)
{
    l2rdh_error error;
    return check(l2rdh_recorder_write(recorder, accesses, count, &error), &error);
}

static int record(struct source *source, const char *path)
{
    l2rdh_recorder *recorder = NULL;
    l2rdh_error error;
    int status = check(l2rdh_recorder_new(path, &recorder, &error), &error);
    struct consumer consumer = {
        .context = recorder,
        .fetch_option = source->options->given[OPTION_FETCHES] ? "--fetches" : NULL,
        .feed = append,
    };
    if (!status)
        status = pass_run(source, &consumer);
    if (!status)
        status = check(l2rdh_recorder_finish(recorder, &error), &error);
    l2rdh_recorder_free(recorder);
    return status;
}

int run_record(const struct options *options)
{
    int status = target_check(options, options->output);
    if (status)
        return status;

    const char *path = strcmp(options->output, "-") != 0 ? options->output : "/dev/stdout";
    struct source source;
    target_hold_signals(path);
    status = source_open(&source, options, NULL);
    if (!status)
        status = record(&source, path);
    status = source_close(&source, status);
    signals_release();
    return status;
}
