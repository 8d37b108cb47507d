/* Turns the words of the Valgrind tool into accesses. */
#ifndef TOOLS_LIVE_DECODER_H
#define TOOLS_LIVE_DECODER_H

#include <l2rdh/access.h>
#include <sys/types.h>

#define LIVE_DECODER_WORDS 8192

/* Starts zeroed. */
typedef struct live_decoder {
    uint64_t starts, threads, forks; /* Events so far. */
    bool finished;                   /* The tool said that the stream is whole. */
    bool foreign;                    /* A word came that this release's tool does not send. */
    uint32_t large_size;
    size_t next;  /* The first word not yet decoded. */
    size_t bytes; /* How much of `words` is filled; a pipe may cut the last one. */
    uint64_t words[LIVE_DECODER_WORDS];
} live_decoder;

/* Decodes buffered words, and returns how many accesses they gave; 0 if they are used up. */
size_t live_decoder_take(live_decoder *decoder, l2rdh_access *accesses, size_t capacity);

/* Refills a used-up buffer with one read(), and returns as that does. */
ssize_t live_decoder_fill(live_decoder *decoder, int fd);

#endif
