/* CRC-32 as in gzip and PNG. Both libraries link this module. */
#ifndef L2RDH_BASE_CHECKSUM_H
#define L2RDH_BASE_CHECKSUM_H

#include <l2rdh/api.h>

/* Continues `crc`, which starts at 0. Each call takes a few microseconds to set up. */
uint32_t l2_crc32(uint32_t crc, const void *data, size_t size);

#endif
