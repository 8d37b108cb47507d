#include "base/output.h"

#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MOST_LINKS = 40,
    LONGEST_LINK = 4096,
    MOST_NAMES_TRIED = 10000
};

static l2rdh_status failed(const struct l2_output *output, const char *action, l2rdh_error *error)
{
    if (errno == ENOMEM)
        return l2_report(error, L2RDH_ERROR_NO_MEMORY);
    l2_describe_errno(error, output->name, action, errno);
    return L2RDH_ERROR_IO;
}

/* The path of `name` as seen from the folder that holds `path`. */
static char *beside(const char *path, const char *name)
{
    const char *slash = strrchr(path, '/');
    size_t folder = slash && name[0] != '/' ? (size_t)(slash - path) + 1 : 0;
    size_t length = strlen(name) + 1;
    char *joined = malloc(folder + length);
    if (!joined) {
        errno = ENOMEM;
        return NULL;
    }
    memcpy(joined, path, folder);
    memcpy(joined + folder, name, length);
    return joined;
}

/* Unlike realpath(), this also follows a link to a file that does not exist yet. */
static char *follow_links(const char *path)
{
    char *target = beside("", path);
    for (int links = 0; target && links < MOST_LINKS; links++) {
        char link[LONGEST_LINK + 1];
        ssize_t length = readlink(target, link, LONGEST_LINK);
        if (length < 0)
            break;
        link[length] = '\0';
        char *next = beside(target, link);
        free(target);
        target = next;
    }
    return target;
}

/* Not mkstemp(), whose files ignore the umask. */
static bool create_temporary(struct l2_output *output)
{
    for (int attempt = 0; attempt < MOST_NAMES_TRIED; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".l2rdh-%ld-%d.tmp", (long)getpid(), attempt);
        char *path = beside(output->target, name);
        if (!path)
            return false;
        output->fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (output->fd >= 0) {
            output->temporary = path;
            return true;
        }
        int cause = errno;
        free(path);
        errno = cause;
        if (cause != EEXIST)
            break;
    }
    return false;
}

l2rdh_status l2_output_open(struct l2_output *output, const char *path, l2rdh_error *error)
{
    *output = (struct l2_output){.fd = -1, .name = beside("", path)};
    if (!output->name)
        return l2_report(error, L2RDH_ERROR_NO_MEMORY);

    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (!exists && (errno != ENOENT || !*path))
        return failed(output, "create", error);
    if (exists && !S_ISREG(old.st_mode)) {
        output->fd = open(path, O_WRONLY | O_CLOEXEC);
        return output->fd < 0 ? failed(output, "write", error) : L2RDH_OK;
    }
    /* A rename would replace a file that its owner has protected. */
    if (exists && access(path, W_OK) != 0)
        return failed(output, "write", error);
    output->target = follow_links(path);
    if (!output->target || !create_temporary(output))
        return failed(output, "create", error);
    if (exists)
        (void)fchmod(output->fd, old.st_mode & 0777); /* some file systems have no modes */
    return L2RDH_OK;
}

l2rdh_status l2_output_write(struct l2_output *output, const void *data, size_t size,
                             l2rdh_error *error)
{
    for (const char *next = data; size;) {
        ssize_t written = write(output->fd, next, size);
        if (written < 0 && errno != EINTR)
            return failed(output, "write", error);
        if (written > 0) {
            next += written;
            size -= (size_t)written;
        }
    }
    return L2RDH_OK;
}

l2rdh_status l2_output_commit(struct l2_output *output, l2rdh_error *error)
{
    if (output->temporary && fsync(output->fd) != 0 && errno != EINVAL)
        return failed(output, "write", error);
    int fd = output->fd;
    output->fd = -1;
    if (close(fd) != 0)
        return failed(output, "write", error);
    if (output->temporary && rename(output->temporary, output->target) != 0)
        return failed(output, "replace", error);
    free(output->temporary);
    output->temporary = NULL;
    return L2RDH_OK;
}

void l2_output_close(struct l2_output *output)
{
    if (output->fd >= 0)
        close(output->fd);
    if (output->temporary)
        unlink(output->temporary);
    free(output->name);
    free(output->target);
    free(output->temporary);
    *output = (struct l2_output){.fd = -1};
}
