/**
 * @file
 * @brief What every header needs: the standard types and the export mark.
 */
#ifndef L2RDH_API_H
#define L2RDH_API_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifndef L2RDH_API
#ifdef __GNUC__
/** Marks an exported function. Define it as nothing to compile the sources in and hide them. */
#define L2RDH_API __attribute__((visibility("default")))
#else
/** Marks an exported function. */
#define L2RDH_API
#endif
#endif

#endif
