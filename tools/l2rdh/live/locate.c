#include "locate.h"

#include "failure.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define TOOL_ENDING "-" LIVE_PLATFORM
#define TOOL_FILE "l2rdh" TOOL_ENDING

/* Gives 0 or an errno value. Valgrind loads programs itself, so it must be able to read them. */
static int check_executable(const char *path)
{
    struct stat file;
    if (stat(path, &file) != 0)
        return errno;
    if (S_ISDIR(file.st_mode))
        return EISDIR;
    return access(path, R_OK | X_OK) == 0 ? 0 : errno;
}

/* The folder of the running command; in a build tree, libtool keeps it one further down. */
static bool own_folder(char folder[PATH_MAX])
{
    if (!realpath("/proc/self/exe", folder))
        return false;
    *strrchr(folder, '/') = '\0';
    char *last = strrchr(folder, '/');
    if (last && strcmp(last, "/.libs") == 0)
        *last = '\0';
    return true;
}

/* Walks from `folder` as one would from the configured bindir to the tool's configured folder, so
 * that an installed tree can be staged, moved or given another prefix. */
static const char *climb_to_common_parent(char folder[PATH_MAX])
{
    static const char from[] = LIVE_BINDIR "/", to[] = LIVE_TOOLDIR "/";
    size_t common = 0;
    for (size_t i = 0; from[i] && from[i] == to[i]; i++)
        if (from[i] == '/')
            common = i + 1;
    for (size_t i = common; from[i]; i++) {
        char *last = strrchr(folder, '/');
        if (last && from[i] == '/' && i > 0 && from[i - 1] != '/')
            *last = '\0';
    }
    return to + common;
}

static bool has_tool(const char *folder, const char *below, char stem[PATH_MAX])
{
    int length = snprintf(stem, PATH_MAX, "%s/%s" TOOL_FILE, folder, below);
    if (length >= PATH_MAX || check_executable(stem) != 0)
        return false;
    stem[(size_t)length - strlen(TOOL_ENDING)] = '\0';
    return true;
}

l2rdh_status live_locate_tool(char stem[PATH_MAX], l2rdh_error *error)
{
    if (LIVE_VALGRIND[0] == '\0')
        return live_fail(error, L2RDH_ERROR_UNAVAILABLE,
                         "this l2rdh was built without Valgrind, so it cannot run programs; "
                         "install Valgrind and build again, or give a trace");
    if (check_executable(LIVE_VALGRIND) != 0)
        return live_fail(error, L2RDH_ERROR_UNAVAILABLE,
                         "%.200s is missing; install Valgrind to run programs", LIVE_VALGRIND);

    char folder[PATH_MAX];
    if (own_folder(folder)) {
        if (has_tool(folder, "../tools/valgrind/", stem))
            return L2RDH_OK;
        const char *below = climb_to_common_parent(folder);
        if (has_tool(folder, below, stem))
            return L2RDH_OK;
    }
    if (has_tool(LIVE_TOOLDIR, "", stem))
        return L2RDH_OK;
    return live_fail(error, L2RDH_ERROR_UNAVAILABLE,
                     "the Valgrind tool " TOOL_FILE " is neither beside this command nor in %.200s",
                     LIVE_TOOLDIR);
}

/* Like a shell, prefers "permission denied" to "not found" when no entry will do. */
static int search_path(const char *name)
{
    int problem = ENOENT;
    for (const char *entry = getenv("PATH"); entry;) {
        char path[PATH_MAX];
        int length = (int)strcspn(entry, ":");
        if (snprintf(path, sizeof path, "%.*s%s%s", length, entry, length ? "/" : "", name) <
            PATH_MAX) {
            int found = check_executable(path);
            if (found == 0)
                return 0;
            if (found == EACCES && access(path, F_OK) == 0)
                problem = found;
        }
        entry = entry[length] ? entry + length + 1 : NULL;
    }
    return problem;
}

l2rdh_status live_locate_program(const char *name, l2rdh_error *error)
{
    bool is_path = strchr(name, '/') != NULL;
    int problem = is_path ? check_executable(name) : search_path(name);
    if (problem == 0)
        return L2RDH_OK;
    if (is_path || problem != ENOENT)
        return live_fail(error, L2RDH_ERROR_IO, "cannot run '%.200s': %s", name, strerror(problem));
    return live_fail(error, L2RDH_ERROR_IO, "cannot run '%.200s': not found in PATH%s", name,
                     check_executable(name) == 0 ? "; put ./ before it to run the one here" : "");
}
