/* The buffer that generated code appends words to, and the pipe that drains it. Valgrind runs one
 * thread at a time, so nothing here is locked. */
#ifndef TOOLS_VALGRIND_STREAM_H
#define TOOLS_VALGRIND_STREAM_H

#include "wire.h"

#include <pub_tool_basics.h>

/* A block that starts with the cursor below the mark has room for this many words. */
#define STREAM_BLOCK_WORDS 16384

/* The part that generated code reads and writes. */
struct stream {
    ULong *cursor;      /* Where the next word goes. */
    ULong *mark;        /* Once the cursor is here or beyond, stream_checkpoint() is due. */
    ULong instructions; /* Run, but not yet sent. */
};

extern struct stream stream;

/* Takes over `fd`, moves it out of the program's reach, and returns its new number. */
Int stream_open(Int fd);

/* Closes the pipe; words are dropped from here on. */
void stream_close(void);

/* Appends the instruction count, sends the buffer if it is full, and moves the mark on. */
void stream_checkpoint(void);

/* Sends everything. */
void stream_flush(void);

/* Sends everything, and then an event. */
void stream_event(enum wire_event event, ULong payload);

#endif
