/*
 * The keeper: a process between us and the program, so that nothing outlives the run.
 *
 * The program has to stay in our process group to use the terminal, so it cannot be killed as a
 * group; and after SIGKILL we can do nothing ourselves. The keeper adopts the program's orphans,
 * and kills all its descendants when the program ends or our end of a socket closes.
 */
#ifndef TOOLS_LIVE_KEEPER_H
#define TOOLS_LIVE_KEEPER_H

#include "launch.h"

#include <sys/types.h>

/* The two ends of a pipe or a socket pair, in the order that pipe() gives them. */
enum {
    OUR_END,
    THEIR_END
};

/*
 * Forks the keeper, which starts the launch with data[THEIR_END] open. The end of input on the
 * `control` socket tells it to kill. It answers there with the program's wait status, an int, once
 * no process is left, and exits. Returns its pid, or -1 with errno set.
 */
pid_t live_keeper_start(const live_launch *launch, const int data[2], const int control[2]);

#endif
