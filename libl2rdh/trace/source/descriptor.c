/* The bottom of every stack: a file or a pipe. */
#include "trace/source/layers.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static l2rdh_status fail(struct l2_stream *stream, int number)
{
    /* The name goes in front later, so drop the ": " that follows an empty one. */
    l2_describe_errno(stream->cause, "", "read", number);
    return l2_fail(stream->cause, L2RDH_ERROR_IO, "%s", stream->cause->message + strlen(": "));
}

static l2rdh_status pull(struct l2_stream *stream, size_t room)
{
    struct pollfd source = {.fd = *(int *)stream->state, .events = POLLIN};
    ssize_t size = read(source.fd, stream->end, room);
    if (size >= 0) {
        stream->end += size;
        return size ? L2RDH_OK : L2RDH_END;
    }
    if (errno == EAGAIN && poll(&source, 1, -1) >= 0)
        return L2RDH_OK;
    return errno == EINTR ? L2RDH_OK : fail(stream, errno);
}

l2rdh_status l2_push_descriptor(struct l2_stream **top, int fd, uint64_t *total, l2rdh_error *cause)
{
    static const struct l2_layer layer = {.state_size = sizeof fd, .pull = pull};
    l2rdh_status status = l2_stream_push(top, &layer, cause);
    if (status)
        return status;
    *(int *)(*top)->state = fd;

    struct stat file;
    off_t start = fstat(fd, &file) == 0 && S_ISREG(file.st_mode) ? lseek(fd, 0, SEEK_CUR) : -1;
    *total = start >= 0 && start < file.st_size ? (uint64_t)(file.st_size - start) : 0;
    return L2RDH_OK;
}
