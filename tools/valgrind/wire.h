/*
 * What the Valgrind tool sends down its pipe: 64-bit words in the machine's byte order. Both ends
 * come from one build, so this is no stable format.
 *
 *   bits 63..8  payload: an address (user addresses have 56 bits at most) or an event's number
 *   bits  7..2  detail: an access's size, or which event
 *   bits  1..0  kind
 */
#ifndef TOOLS_VALGRIND_WIRE_H
#define TOOLS_VALGRIND_WIRE_H

#define WIRE_VERSION 1

#define WIRE_OPTION_FD "--pipe-fd"
#define WIRE_OPTION_FETCHES "--fetches"

enum {
    WIRE_KIND_BITS = 2,
    WIRE_TAG_BITS = 8,
    WIRE_MAX_DETAIL = 63
};

enum wire_kind {
    WIRE_LOAD,
    WIRE_STORE,
    WIRE_FETCH,
    WIRE_EVENT
};

enum wire_event {
    WIRE_START,        /* A program begins, the first or after an exec; payload WIRE_VERSION. */
    WIRE_FINISH,       /* It has ended, and nothing was lost. */
    WIRE_INSTRUCTIONS, /* This many instructions ran; only when fetches are off. */
    WIRE_SIZE,         /* The size of the next access, whose own detail is 0. */
    WIRE_THREAD,       /* A further thread was created. */
    WIRE_FORK          /* A child process was created. */
};

#define WIRE_WORD(payload, detail, kind)                                                           \
    ((unsigned long long)(payload) << WIRE_TAG_BITS | (unsigned)(detail) << WIRE_KIND_BITS |       \
     (unsigned)(kind))

#endif
