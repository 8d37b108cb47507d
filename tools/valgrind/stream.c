#include "stream.h"

#include <pub_tool_libcassert.h>
#include <pub_tool_libcfile.h>
#include <pub_tool_libcprint.h>
#include <pub_tool_libcproc.h>

enum {
    /* Instruction counts are this far apart, which bounds how far they lag behind the accesses. */
    CHECKPOINT_WORDS = 256,
    /* Large enough to make the system call cheap, small enough to stay in the CPU's cache. */
    BATCH_WORDS = 16384,
    /* After a block's words may come a count and an event. */
    BUFFER_WORDS = BATCH_WORDS + CHECKPOINT_WORDS + STREAM_BLOCK_WORDS + 2
};

static ULong buffer[BUFFER_WORDS];
static Int pipe_fd = -1;

struct stream stream = {buffer, buffer + CHECKPOINT_WORDS, 0};

/* Valgrind keeps the highest few descriptors for itself, fills them from below, and refuses to let
 * the program close or replace any of them. Ours stays open across exec. */
Int stream_open(Int fd)
{
    struct vki_rlimit limit;
    VG_(getrlimit)(VKI_RLIMIT_NOFILE, &limit);
    pipe_fd = (Int)limit.rlim_cur - 1;
    if (sr_isError(VG_(dup2)(fd, pipe_fd))) {
        VG_(fmsg)("%s must name an open descriptor; the l2rdh command sets it\n", WIRE_OPTION_FD);
        VG_(exit)(1);
    }
    if (fd != pipe_fd)
        VG_(close)(fd);
    return pipe_fd;
}

void stream_close(void)
{
    if (pipe_fd >= 0)
        VG_(close)(pipe_fd);
    pipe_fd = -1;
}

static void send_buffer(void)
{
    const HChar *next = (const HChar *)buffer;
    const HChar *end = (const HChar *)stream.cursor;
    while (pipe_fd >= 0 && next < end) {
        Int written = VG_(write)(pipe_fd, next, (Int)(end - next));
        if (written > 0)
            next += written;
        else if (written != -VKI_EINTR)
            VG_(exit)(1); /* The reader is gone, so nobody wants the rest of the run. */
    }
    stream.cursor = buffer;
    stream.mark = buffer + CHECKPOINT_WORDS;
}

static void append_instructions(void)
{
    if (stream.instructions)
        *stream.cursor++ = WIRE_WORD(stream.instructions, WIRE_INSTRUCTIONS, WIRE_EVENT);
    stream.instructions = 0;
}

void stream_checkpoint(void)
{
    append_instructions();
    if (stream.cursor >= buffer + BATCH_WORDS)
        send_buffer();
    else
        stream.mark = stream.cursor + CHECKPOINT_WORDS;
}

void stream_flush(void)
{
    append_instructions();
    send_buffer();
}

void stream_event(enum wire_event event, ULong payload)
{
    append_instructions();
    *stream.cursor++ = WIRE_WORD(payload, event, WIRE_EVENT);
    send_buffer();
}
