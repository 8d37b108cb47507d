/* Generates the inline code that appends words to the stream: a few instructions an access, and no
 * call but the occasional checkpoint. */
#ifndef TOOLS_VALGRIND_EMIT_H
#define TOOLS_VALGRIND_EMIT_H

#include "wire.h"

#include <pub_tool_basics.h>
#include <pub_tool_tooliface.h>

/* The state of one superblock's translation. */
typedef struct emitter {
    IRSB *out;
    IRExpr *base;      /* Holds the cursor as it was `offset` words ago. */
    UInt offset;       /* Words written past `base`. */
    UInt words;        /* The most that the block can have written so far. */
    Bool cursor_moved; /* Since the last commit. */
    UInt instructions; /* Counted since the last commit. */
} emitter;

/* Makes room for the block's words; comes before any of them. */
void emit_prologue(emitter *code);

/* Appends an access. `guard` is the condition under which it happens, or NULL for always. */
void emit_access(emitter *code, enum wire_kind kind, IRExpr *address, Int size, IRExpr *guard);

/* Publishes the words and instructions so far; comes before each way out of the block. */
void emit_commit(emitter *code);

#endif
