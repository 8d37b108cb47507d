#include "launch.h"

#include "failure.h"
#include "locate.h"
#include "valgrind/wire.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/*
 * Valgrind runs "ITS-FOLDER/TOOL-PLATFORM", so a tool elsewhere is named by climbing to the root,
 * where a spare ".." does no harm. Pointing VALGRIND_LIB at our folder would need a copy of
 * Valgrind's preload library there, and LD_PRELOAD cannot name a path that has a space.
 */
#define UP_FOUR "../../../../"
#define UP_TO_ROOT UP_FOUR UP_FOUR UP_FOUR UP_FOUR UP_FOUR UP_FOUR UP_FOUR UP_FOUR

static char *const FIXED_ARGUMENTS[] = {
    LIVE_VALGRIND,
    "--command-line-only=yes", /* Neither VALGRIND_OPTS nor .valgrindrc. */
    "--quiet",
    "--vgdb=no",                 /* Its files in /tmp would outlive a killed program. */
    "--trace-children=yes",      /* Follows exec; the tool turns it off in forked children. */
    "--fair-sched=try",          /* Threads take turns, so a spin-wait cannot starve the rest. */
    "--sim-hints=fallback-llsc", /* Our stores between a linked pair could fail it for ever. */
};

static size_t count_strings(char *const list[])
{
    size_t count = 0;
    while (list && list[count])
        count++;
    return count;
}

/* Left alone, Valgrind caps the main stack at 16 MiB, whatever `ulimit -s` says. */
static unsigned long long stack_bytes(void)
{
    const unsigned long long least = 1ULL << 20, most = 4ULL << 30;
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) != 0 || limit.rlim_cur > most)
        return most;
    return limit.rlim_cur > least ? limit.rlim_cur : least;
}

static char **make_arguments(live_launch *launch, char *const argv[], bool want_fetches)
{
    char *const own[] = {launch->tool_option, launch->stack_option, launch->fd_option,
                         want_fetches ? WIRE_OPTION_FETCHES "=yes" : WIRE_OPTION_FETCHES "=no",
                         "--"};
    size_t program_bytes = (count_strings(argv) + 1) * sizeof *argv;
    char **all = malloc(sizeof FIXED_ARGUMENTS + sizeof own + program_bytes);
    if (all) {
        void *next = mempcpy(all, FIXED_ARGUMENTS, sizeof FIXED_ARGUMENTS);
        memcpy(mempcpy(next, own, sizeof own), argv, program_bytes);
    }
    return all;
}

/* A VALGRIND_LIB meant for another Valgrind would pair our tool with the wrong support files. */
static char **make_environment(void)
{
    static const char dropped[] = "VALGRIND_LIB=";
    size_t count = count_strings(environ), kept = 0;
    char **all = calloc(count + 1, sizeof *all);
    for (size_t i = 0; all && i < count; i++)
        if (strncmp(environ[i], dropped, sizeof dropped - 1) != 0)
            all[kept++] = environ[i];
    return all;
}

l2rdh_status live_launch_prepare(live_launch *launch, char *const argv[], bool want_fetches, int fd,
                                 l2rdh_error *error)
{
    char stem[PATH_MAX];
    l2rdh_status status = live_locate_tool(stem, error);
    if (status == L2RDH_OK)
        status = live_locate_program(argv[0], error);
    if (status != L2RDH_OK)
        return status;

    snprintf(launch->tool_option, sizeof launch->tool_option, "--tool=" UP_TO_ROOT "%s", stem);
    snprintf(launch->stack_option, sizeof launch->stack_option, "--main-stacksize=%llu",
             stack_bytes());
    snprintf(launch->fd_option, sizeof launch->fd_option, WIRE_OPTION_FD "=%d", fd);
    launch->argv = make_arguments(launch, argv, want_fetches);
    launch->envp = make_environment();
    if (!launch->argv || !launch->envp)
        return live_fail(error, L2RDH_ERROR_NO_MEMORY, "out of memory");
    return L2RDH_OK;
}

void live_launch_release(live_launch *launch)
{
    free(launch->argv);
    free(launch->envp);
}
