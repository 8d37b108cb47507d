/* The examples' error handling. The library itself never prints or exits. */
#ifndef EXAMPLES_MUST_H
#define EXAMPLES_MUST_H

#include <l2rdh.h>
#include <stdio.h>
#include <stdlib.h>

/* For a call that takes an l2rdh_error, which names the cause and the place. */
static inline void must_explain(l2rdh_status status, const l2rdh_error *error)
{
    if (status == L2RDH_OK)
        return;
    fprintf(stderr, "error: %s\n", error ? error->message : l2rdh_status_message(status));
    exit(EXIT_FAILURE);
}

static inline void must(l2rdh_status status)
{
    must_explain(status, NULL);
}

#endif
