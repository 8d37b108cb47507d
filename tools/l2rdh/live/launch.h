/* The command line that runs a program under our Valgrind tool. */
#ifndef TOOLS_LIVE_LAUNCH_H
#define TOOLS_LIVE_LAUNCH_H

#include <l2rdh/status.h>
#include <limits.h>

typedef struct live_launch {
    char **argv; /* Valgrind's; it borrows the program's arguments and the options below. */
    char **envp;
    char tool_option[PATH_MAX + 256];
    char stack_option[48];
    char fd_option[32];
} live_launch;

/* Checks that Valgrind, the tool and the program exist. `launch` starts zeroed, and is released
 * whatever the status. The tool will write to `fd`. */
l2rdh_status live_launch_prepare(live_launch *launch, char *const argv[], bool want_fetches, int fd,
                                 l2rdh_error *error);

void live_launch_release(live_launch *launch);

#endif
