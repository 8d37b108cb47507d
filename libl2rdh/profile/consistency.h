#ifndef L2RDH_PROFILE_CONSISTENCY_H
#define L2RDH_PROFILE_CONSISTENCY_H

#include "profile/profile.h"

/* Whether the parts of a finished profile agree as those of a measured one do. Predictions count
 * on it, and a checksum cannot tell. */
bool l2_profile_is_consistent(const l2rdh_profile *profile);

#endif
