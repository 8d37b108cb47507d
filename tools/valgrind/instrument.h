/* Finds the memory accesses in a superblock. */
#ifndef TOOLS_VALGRIND_INSTRUMENT_H
#define TOOLS_VALGRIND_INSTRUMENT_H

#include <pub_tool_basics.h>
#include <pub_tool_tooliface.h>

/* Returns a copy of the block that also appends its accesses to the stream, in program order.
 * Instructions are sent as fetches, or else only counted. */
IRSB *instrument_block(const IRSB *in, Bool fetches);

#endif
