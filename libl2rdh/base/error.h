/* Filling in the caller's optional l2rdh_error. */
#ifndef L2RDH_BASE_ERROR_H
#define L2RDH_BASE_ERROR_H

#include <l2rdh/status.h>

#ifdef __GNUC__
#define L2_PRINTF(text, first) __attribute__((format(printf, text, first)))
#else
#define L2_PRINTF(text, first)
#endif

/* Sets the message. One that is too long loses its middle, so the cause survives a long path. */
void l2_describe(l2rdh_error *error, const char *format, ...) L2_PRINTF(2, 3);

/* Sets "PATH: cannot ACTION: REASON" from an errno value. */
void l2_describe_errno(l2rdh_error *error, const char *path, const char *action, int number);

/* Sets the message and yields the status; a macro, so that analyzers see which status it is. */
#define l2_fail(error, status, ...) (l2_describe((error), __VA_ARGS__), (status))

/* Passes a status on, with its standard message if it is a failure. */
static inline l2rdh_status l2_report(l2rdh_error *error, l2rdh_status status)
{
    if (status != L2RDH_OK)
        l2_describe(error, "%s", l2rdh_status_message(status));
    return status;
}

#endif
