/* The file that -o names. "-" is stdout. */
#ifndef TOOLS_OUTPUT_TARGET_H
#define TOOLS_OUTPUT_TARGET_H

#include "args/options.h"

/* Before a long run: refuses a path that is an input or cannot be written. Changes nothing. */
int target_check(const struct options *options, const char *path);

/* True of a pipe or a device. Writing it may block for good, so signals must not be held. */
bool target_is_written_in_place(const char *path);

/* Whole or not at all. */
int target_save(const char *path, const void *data, size_t size);
int target_save_profile(const char *path, const l2rdh_profile *profile);

/* Fails if anything written to stdout was lost; without a word if its reader has gone. */
int target_flush_stdout(void);

#endif
