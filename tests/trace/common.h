/* What the suites of libl2rdh-trace share. */
#ifndef TESTS_TRACE_COMMON_H
#define TESTS_TRACE_COMMON_H

#include <l2rdh/trace.h>

#include "support.h"

Suite *reading_suite(void);
Suite *recording_suite(void);

/* A reader of a pipe that holds these bytes. It is not open yet. */
struct piped {
    l2rdh_trace *trace;
    int reader, writer;
};

struct piped fill_pipe(const void *bytes, size_t size, bool keep_open);
void close_pipe(struct piped *piped);

#endif
