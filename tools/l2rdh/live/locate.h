/* Finding the executables that a live run needs. */
#ifndef TOOLS_LIVE_LOCATE_H
#define TOOLS_LIVE_LOCATE_H

#include <l2rdh/status.h>
#include <limits.h>

/* Checks for Valgrind, and gives the tool's absolute path without its "-PLATFORM" ending. */
l2rdh_status live_locate_tool(char stem[PATH_MAX], l2rdh_error *error);

/* Checks that `name`, a path or a command in PATH, is a file that Valgrind can run. */
l2rdh_status live_locate_program(const char *name, l2rdh_error *error);

#endif
