#include "common.h"

#include <unistd.h>

struct piped fill_pipe(const void *bytes, size_t size, bool keep_open)
{
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    ck_assert_int_eq(write(ends[1], bytes, size), (ssize_t)size);
    struct piped piped = {.reader = ends[0], .writer = keep_open ? ends[1] : -1};
    if (!keep_open)
        close(ends[1]);
    ck_ok(l2rdh_trace_new(&piped.trace));
    return piped;
}

void close_pipe(struct piped *piped)
{
    l2rdh_trace_free(piped->trace);
    ck_assert_int_eq(close(piped->reader), 0);
    if (piped->writer >= 0)
        close(piped->writer);
}

int main(void)
{
    SRunner *runner = srunner_create(reading_suite());
    srunner_add_suite(runner, recording_suite());
    return run_suites(runner);
}
