#include "program.h"

#include "decoder.h"
#include "failure.h"
#include "keeper.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

/* The most that Linux allows without privileges.
 * It lets each side run through the other's pauses. */
#define PIPE_BYTES (1 << 20)

struct live_program {
    const char *name;
    int data[2], control[2];
    pid_t keeper; /* 0 once it is reaped. */
    atomic_bool stop_asked;
    bool ended_itself; /* The stream ran out with no stop asked. */
    bool has_status;
    int wait_status;
    bool has_terminal;
    struct termios terminal;
    live_decoder decoder;
};

static void close_end(int *fd)
{
    if (*fd >= 0)
        close(*fd);
    *fd = -1;
}

/* Makes both ends close on exec, and keeps them off 0, 1 and 2,
 * which our caller may have closed. */
static bool set_aside(int ends[2])
{
    for (int i = 0; i < 2; i++) {
        int moved = fcntl(ends[i], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
        if (moved < 0)
            return false;
        close(ends[i]);
        ends[i] = moved;
    }
    return true;
}

static bool open_channels(live_program *program)
{
    if (pipe(program->data) != 0 || !set_aside(program->data))
        return false;
#ifdef F_SETPIPE_SZ
    fcntl(program->data[OUR_END], F_SETPIPE_SZ, PIPE_BYTES); /* A refusal only costs speed. */
#endif
    return socketpair(AF_UNIX, SOCK_STREAM, 0, program->control) == 0 &&
           set_aside(program->control);
}

static l2rdh_status system_failure(const live_program *program, l2rdh_error *error)
{
    return live_fail(error, L2RDH_ERROR_IO, "cannot run '%.200s': %s", program->name,
                     strerror(errno));
}

static bool owns_terminal(void)
{
    return tcgetpgrp(STDIN_FILENO) == getpgrp();
}

static l2rdh_status spawn(live_program *program, char *const argv[], bool want_fetches,
                          l2rdh_error *error)
{
    if (!open_channels(program))
        return system_failure(program, error);
    program->has_terminal = owns_terminal() && tcgetattr(STDIN_FILENO, &program->terminal) == 0;

    live_launch launch = {0};
    l2rdh_status status =
        live_launch_prepare(&launch, argv, want_fetches, program->data[THEIR_END], error);
    if (status == L2RDH_OK) {
        program->keeper = live_keeper_start(&launch, program->data, program->control);
        if (program->keeper < 0)
            status = system_failure(program, error);
    }
    live_launch_release(&launch);
    close_end(&program->data[THEIR_END]);
    close_end(&program->control[THEIR_END]);
    return status;
}

l2rdh_status live_program_start(char *const argv[], bool want_fetches, live_program **program,
                                l2rdh_error *error)
{
    *program = NULL;
    if (!argv || !argv[0])
        return live_fail(error, L2RDH_ERROR_ARGUMENT, "no program was named");
    live_program *made = calloc(1, sizeof *made);
    if (!made)
        return live_fail(error, L2RDH_ERROR_NO_MEMORY, "out of memory");
    made->name = argv[0];
    made->data[0] = made->data[1] = made->control[0] = made->control[1] = -1;

    l2rdh_status status = spawn(made, argv, want_fetches, error);
    if (status == L2RDH_OK)
        *program = made;
    else
        live_program_free(made);
    return status;
}

/* The keeper kills the pipe's only writer, which is what unblocks a read. */
void live_program_stop(live_program *program)
{
    int saved = errno;
    atomic_store(&program->stop_asked, true);
    shutdown(program->control[OUR_END], SHUT_WR);
    errno = saved;
}

/* Waits until no process of the run is left. */
static void reap(live_program *program)
{
    if (program->keeper <= 0)
        return;
    ssize_t got;
    do
        got = recv(program->control[OUR_END], &program->wait_status, sizeof(int), MSG_WAITALL);
    while (got < 0 && errno == EINTR);
    program->has_status = got == sizeof(int);
    while (waitpid(program->keeper, NULL, 0) < 0 && errno == EINTR)
        continue;
    program->keeper = 0;

    /* A killed program had no chance to turn echo or line editing back on. */
    if (program->has_terminal && program->has_status && WIFSIGNALED(program->wait_status) &&
        owns_terminal())
        tcsetattr(STDIN_FILENO, TCSANOW, &program->terminal);
}

/* Tells a whole stream from one that Valgrind cut short. */
static l2rdh_status judge_end(live_program *program, l2rdh_error *error)
{
    reap(program);
    if (atomic_load(&program->stop_asked))
        return L2RDH_END;
    program->ended_itself = true;
    if (!program->has_status)
        return live_fail(error, L2RDH_ERROR_IO,
                         "lost '%.200s': the process that watches it was killed or could not fork",
                         program->name);
    if (program->decoder.finished || WIFSIGNALED(program->wait_status))
        return L2RDH_END;
    if (program->decoder.starts == 0)
        return live_fail(error, L2RDH_ERROR_IO,
                         "Valgrind could not start '%.200s' (status %d); it must be a 64-bit "
                         "program for this machine or a script, and not setuid",
                         program->name, WEXITSTATUS(program->wait_status));
    return live_fail(error, L2RDH_ERROR_TRUNCATED,
                     "Valgrind gave up on '%.200s' before its end (status %d), so its accesses "
                     "are incomplete",
                     program->name, WEXITSTATUS(program->wait_status));
}

l2rdh_status live_program_read(live_program *program, l2rdh_access *accesses, size_t capacity,
                               size_t *count, l2rdh_error *error)
{
    *count = 0;
    if (capacity == 0)
        return live_fail(error, L2RDH_ERROR_ARGUMENT, "there is no room for an access");
    while (!atomic_load(&program->stop_asked)) {
        size_t taken = live_decoder_take(&program->decoder, accesses, capacity);
        if (program->decoder.foreign)
            return live_fail(error, L2RDH_ERROR_VERSION,
                             "the Valgrind tool is from another release of l2rdh; install again");
        *count = taken;
        if (taken > 0)
            return L2RDH_OK;
        ssize_t got = live_decoder_fill(&program->decoder, program->data[OUR_END]);
        if (got == 0)
            return judge_end(program, error);
        if (got < 0 && errno != EINTR)
            return system_failure(program, error);
    }
    return L2RDH_END;
}

live_outcome live_program_outcome(live_program *program)
{
    live_program_stop(program);
    reap(program);
    const live_decoder *seen = &program->decoder;
    live_outcome outcome = {.ending = LIVE_STOPPED,
                            .threads = seen->threads + 1,
                            .execs = seen->starts ? seen->starts - 1 : 0,
                            .forks = seen->forks};
    if (program->ended_itself && program->has_status) {
        int status = program->wait_status;
        outcome.ending = WIFSIGNALED(status) ? LIVE_SIGNALED : LIVE_EXITED;
        outcome.code = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
    }
    return outcome;
}

bool live_program_explain(live_program *program, FILE *stream)
{
    live_outcome run = live_program_outcome(program);
    const char *name = program->name;
    if (run.execs)
        fprintf(stream,
                "l2rdh: note: '%s' replaced itself by exec (%" PRIu64 " in all); the accesses "
                "before and after are measured as one run\n",
                name, run.execs);
    if (run.threads > 1)
        fprintf(stream,
                "l2rdh: note: '%s' ran %" PRIu64 " threads; they are measured in turns, as on one "
                "core\n",
                name, run.threads);
    if (run.forks)
        fprintf(stream,
                "l2rdh: warning: '%s' started %" PRIu64 " child process%s, whose accesses are not "
                "measured; if it is a wrapper, name the real program or start it with exec\n",
                name, run.forks, run.forks == 1 ? "" : "es");
    if (run.ending == LIVE_SIGNALED)
        fprintf(stream, "l2rdh: '%s' was killed by signal %d (%s)\n", name, run.code,
                strsignal(run.code));
    else if (run.code != 0 && program->decoder.finished) /* Otherwise the status is Valgrind's. */
        fprintf(stream, "l2rdh: '%s' exited with status %d\n", name, run.code);
    return run.code == 0;
}

void live_program_free(live_program *program)
{
    if (!program)
        return;
    live_program_stop(program);
    reap(program);
    for (int i = 0; i < 2; i++) {
        close_end(&program->data[i]);
        close_end(&program->control[i]);
    }
    free(program);
}
