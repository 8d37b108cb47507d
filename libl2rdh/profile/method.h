#ifndef L2RDH_PROFILE_METHOD_H
#define L2RDH_PROFILE_METHOD_H

#include "profile/profile.h"

/* As l2rdh_predict_method(), for the histograms of a set count. `method` is request and answer. */
l2rdh_status l2_histogram_method(const l2rdh_profile *profile, uint64_t sets, l2rdh_method *method,
                                 l2rdh_error *error);

/* Fails if the profile holds nothing that the method would count. */
l2rdh_status l2_require_references(const l2rdh_profile *profile, l2rdh_method method,
                                   l2rdh_error *error);

#endif
