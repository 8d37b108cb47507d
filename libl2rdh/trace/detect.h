/* From a source of bytes to a reader that is ready to decode. */
#ifndef L2RDH_TRACE_DETECT_H
#define L2RDH_TRACE_DETECT_H

#include "trace/reader.h"
#include "trace/source/layers.h"

/* Undoes the wrappers and lists them, finds the format unless it is set, and starts it. With
 * `read_ahead`, the wrappers are undone on a thread. */
l2rdh_status l2_detect(struct l2_reader *reader, bool read_ahead,
                       char wrappers[L2_WRAPPER_NAMES_SIZE]);

#endif
