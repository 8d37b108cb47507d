/* The inside of a profile, for those who build one: the profiler, the decoder and the merge. */
#ifndef L2RDH_PROFILE_PROFILE_H
#define L2RDH_PROFILE_PROFILE_H

#include <l2rdh/profile.h>

#include "base/config.h"
#include "base/histogram.h"
#include "base/results.h"
#include "base/table.h"

/* Up to here a double holds every whole number. */
#define L2_COUNT_LIMIT 9007199254740992.0

/* Both enums are in the order of the file format. */
enum l2_count {
    L2_INSTRUCTIONS,
    L2_DATA_COLD,   /* first references, as the data cache saw them */
    L2_DATA_MISSES, /* cold ones included */
    L2_FETCHES,
    L2_FETCH_MISSES,
    L2_WRITE_BACKS,
    L2_COLD, /* first references, as the L2 saw them */
    L2_COUNTS
};

/* The L2's stream as one set count sees it. All but the first end at the tracked ways. */
enum l2_view {
    L2_VIEW_RDH,
    L2_VIEW_SDH,
    L2_VIEW_RANDOM_SDH, /* an estimate, of depths in the stack of Random replacement */
    L2_VIEW_WRITE_BACK_SDH,
    L2_VIEWS
};

struct l2_level {
    l2rdh_histogram *views[L2_VIEWS];
};

struct l2rdh_profile {
    l2rdh_config *config;
    double counts[L2_COUNTS];
    l2rdh_table *rst, *hit_rdh;
    l2rdh_histogram *rdh, *sdh; /* the sums of RST */
    struct l2_level levels[];   /* one for each tracked set count */
};

/* A profile of zeros with those settings of `config` that shape the counts, or NULL. */
l2rdh_profile *l2_profile_new(const l2rdh_config *config);

/* Works out the L1's histograms, once the table and the counts are filled in. */
void l2_profile_finish(l2rdh_profile *profile);

/* References to every L1. */
double l2_profile_references(const l2rdh_profile *profile);

/* Demand references to the L2. */
double l2_profile_l2_accesses(const l2rdh_profile *profile);

/* A row with the figures that depend on no L2. */
struct l2_row l2_profile_row(const l2rdh_profile *profile);

#endif
