/* Finds the name that a mistyped one was meant to be. */
#ifndef TOOLS_ARGS_SUGGEST_H
#define TOOLS_ARGS_SUGGEST_H

#include <stddef.h>

/* Set `typed`, offer each name, then read `best`: NULL if none came near. */
struct suggestion {
    const char *typed, *best;
    size_t distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *name);

#endif
