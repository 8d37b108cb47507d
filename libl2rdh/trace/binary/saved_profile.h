/* A saved profile in the place of a trace. */
#ifndef L2RDH_TRACE_SAVED_PROFILE_H
#define L2RDH_TRACE_SAVED_PROFILE_H

#include "trace/reader.h"

/* Reads the rest of the stream and decodes it. A later call decodes the same bytes again. */
l2rdh_status l2_read_saved_profile(struct l2_reader *reader, l2rdh_profile **profile);

#endif
