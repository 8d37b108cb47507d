/* The first bytes of l2rdh's own files. As in PNG, they show up a transfer in text mode. */
#ifndef L2RDH_BASE_MAGIC_H
#define L2RDH_BASE_MAGIC_H

#define L2_PROFILE_MAGIC "\x89L2P\r\n\x1a\n"
#define L2_RECORDING_MAGIC "\x89L2R\r\n\x1a\n"
#define L2_MAGIC_SIZE 8

#endif
