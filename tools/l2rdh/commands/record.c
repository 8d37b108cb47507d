#include "base/message.h"
#include "commands/commands.h"
#include "input/pass.h"
#include "output/target.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

/* A recorder replaces a regular file by name, so it cannot append,
 * nor fill one that has no name. */
static int check_stdout(void)
{
    struct stat file;
    if (!fstat(STDOUT_FILENO, &file) && S_ISREG(file.st_mode) && (file.st_size || !file.st_nlink))
        return misuse("record -o - needs a pipe or a new file; name the file with -o instead");
    return 0;
}

int run_record(const struct options *options)
{
    bool to_stdout = !strcmp(options->output, "-");
    int status = target_check(options, options->output);
    if (!status && to_stdout)
        status = check_stdout();
    if (status)
        return status;

    struct source source;
    status = source_open(&source, options, NULL);
    if (!status)
        status = record(&source, to_stdout ? "/dev/stdout" : options->output);
    return source_close(&source, status);
}
