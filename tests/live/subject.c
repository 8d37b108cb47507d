/* The program that the tests run: `subject ACTION [ARGUMENT]...`. */
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

/* Far more stores than starting a program takes, so that tests can count calls of work(). */
enum {
    STORES = 1000000
};

static void *work(void *unused)
{
    static volatile int cell;
    for (int i = 0; i < STORES; i++)
        cell = i;
    (void)cell;
    return unused;
}

static int echo(char **arguments)
{
    for (; *arguments; arguments++)
        printf("<%s>\n", *arguments);
    return 0;
}

static int ask(char **arguments)
{
    char line[64];
    (void)arguments;
    return fgets(line, sizeof line, stdin) ? echo((char *[]){line, NULL}) : 1;
}

static int work_once(char **arguments)
{
    work(arguments);
    return 0;
}

/* Takes 32 MiB of stack, a page at a time. */
static int recurse(char **arguments)
{
    static int depth;
    volatile char page[4096];
    page[0] = 0;
    return (++depth < 8192 ? recurse(arguments) : 0) + page[0];
}

static int three_threads(char **arguments)
{
    pthread_t threads[2];
    for (int i = 0; i < 2; i++)
        pthread_create(&threads[i], NULL, work, NULL);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return work_once(arguments);
}

/* Works, and then execs the arguments; if that fails, works again. */
static int work_and_exec(char **arguments)
{
    work(NULL);
    execvp(arguments[0], arguments);
    return work_once(arguments);
}

static int work_and_fork(char **arguments)
{
    if (fork() == 0)
        _exit(work_and_exec(arguments));
    wait(NULL);
    return work_once(arguments);
}

/* Closes every descriptor above 2 that it may, points each at a file, and goes on as above. */
static int take_descriptors(char **arguments)
{
    struct rlimit limit;
    getrlimit(RLIMIT_NOFILE, &limit);
    int end = (int)limit.rlim_cur;
    for (int fd = 3; fd < end + 64; fd++)
        close(fd);
    int file = open(arguments[0], O_WRONLY | O_CREAT, 0600);
    for (int fd = 4; fd < end; fd++)
        dup2(file, fd);
    work(NULL);
    for (int fd = 3; fd < end; fd++)
        close(fd);
    return work_and_exec(arguments + 1);
}

static int die(char **arguments)
{
    work(NULL);
    return raise((int)strtol(arguments[0], NULL, 10));
}

/* Leaves a child, and an orphan in a session of its own; all ignore polite signals. Then it says
 * so, and returns, spins or sleeps. It turns a terminal's echo off. */
static int breed(char **arguments)
{
    struct termios terminal;
    if (tcgetattr(STDIN_FILENO, &terminal) == 0) {
        terminal.c_lflag &= ~(tcflag_t)ECHO;
        tcsetattr(STDIN_FILENO, TCSANOW, &terminal);
    }
    signal(SIGINT, SIG_IGN);
    signal(SIGTERM, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
    if (fork() == 0)
        execlp("sleep", "sleep", "300", (char *)NULL);
    if (fork() == 0) {
        if (setsid() > 0 && fork() == 0)
            sleep(300);
        _exit(0);
    }
    wait(NULL);
    fputs("ready\n", stderr);
    while (strcmp(arguments[0], "spin") == 0)
        work(NULL);
    work(NULL);
    return strcmp(arguments[0], "sleep") == 0 ? (int)sleep(300) : 0;
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        int (*run)(char **);
    } actions[] = {{"echo", echo},
                   {"ask", ask},
                   {"work", work_once},
                   {"threads", three_threads},
                   {"exec", work_and_exec},
                   {"fork", work_and_fork},
                   {"die", die},
                   {"descriptors", take_descriptors},
                   {"breed", breed},
                   {"recurse", recurse}};
    for (size_t i = 0; argc > 1 && i < sizeof actions / sizeof *actions; i++)
        if (strcmp(argv[1], actions[i].name) == 0)
            return actions[i].run(argv + 2);
    return 42;
}
