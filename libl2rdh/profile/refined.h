#ifndef L2RDH_PROFILE_REFINED_H
#define L2RDH_PROFILE_REFINED_H

#include "profile/profile.h"

/* The best estimate of an LRU or Random L2's demand misses, from a profile with a sweep. */
double l2_refined_misses(const l2rdh_profile *profile, const l2rdh_cache *l2);

#endif
