/* Filling in the caller's l2rdh_error. */
#ifndef TOOLS_LIVE_FAILURE_H
#define TOOLS_LIVE_FAILURE_H

#include <l2rdh/status.h>
#include <stdio.h>

/* Sets the message and yields the status. Names are cut with "%.200s", so that the cause fits. */
#define live_fail(error, status, ...)                                                              \
    ((error) ? (void)snprintf((error)->message, sizeof((error)->message), __VA_ARGS__) : (void)0,  \
     (status))

#endif
