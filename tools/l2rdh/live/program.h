/* Runs a program under Valgrind and reads its accesses, as l2rdh_trace_read() reads a file's. */
#ifndef TOOLS_LIVE_PROGRAM_H
#define TOOLS_LIVE_PROGRAM_H

#include <l2rdh/access.h>
#include <l2rdh/status.h>
#include <stdio.h>

typedef struct live_program live_program;

typedef enum live_ending {
    LIVE_EXITED,   /* By itself; `code` is its exit status. */
    LIVE_SIGNALED, /* By a signal that we did not send; `code` is the signal. */
    LIVE_STOPPED   /* By live_program_stop(), before the last access was read. */
} live_ending;

/* The counts cover the part of the run that has been read. */
typedef struct live_outcome {
    live_ending ending;
    int code;
    uint64_t threads; /* At least 1. All of them are in the stream, interleaved. */
    uint64_t execs;   /* Each one is followed: the stream goes on with the new program. */
    uint64_t forks;   /* Child processes. Their accesses are NOT in the stream. */
} live_outcome;

/*
 * Starts argv[0], looked up in PATH, with our stdin, and with our stderr as its stdout and stderr.
 * `argv` ends with NULL and must outlive the handle. With `want_fetches` each instruction is a
 * L2RDH_KIND_FETCH; without, L2RDH_KIND_INSTRUCTIONS records count them. Fails with
 * L2RDH_ERROR_UNAVAILABLE without Valgrind, and L2RDH_ERROR_IO if the program cannot run.
 * No signal handler is installed or needed: however we die, the program and its children do too.
 */
l2rdh_status live_program_start(char *const argv[], bool want_fetches, live_program **program,
                                l2rdh_error *error);

/*
 * Waits for the next accesses: `count` is at least 1 with L2RDH_OK, otherwise 0. L2RDH_END follows
 * a stop or the program's end, even if the program failed; an error means that Valgrind did.
 * Any one thread may call it at a time.
 */
l2rdh_status live_program_read(live_program *program, l2rdh_access *accesses, size_t capacity,
                               size_t *count, l2rdh_error *error);

/* Kills the program and its children, and unblocks a read. Safe in a signal handler, from any
 * thread and repeatedly, until live_program_free(). */
void live_program_stop(live_program *program);

/* Tells how the run ended, first stopping it if it has not. No read may be in progress, here and
 * in the two calls below. */
live_outcome live_program_outcome(live_program *program);

/*
 * Prints what the user must know of the outcome, as "l2rdh: ..." lines: a failure or a death by
 * signal, threads, execs, and children that were not measured. Prints nothing for a plain run.
 * Returns false if the program failed; a stop is no failure.
 */
bool live_program_explain(live_program *program, FILE *stream);

/* Stops the program if need be, and returns once none of its processes is left. Takes NULL. */
void live_program_free(live_program *program);

#endif
