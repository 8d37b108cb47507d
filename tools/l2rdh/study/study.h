/* One input, measured for every L1 at once by a profiler, a simulator or both. */
#ifndef TOOLS_STUDY_STUDY_H
#define TOOLS_STUDY_STUDY_H

#include "input/pass.h"
#include "study/plan.h"

enum study_needs {
    STUDY_PROFILE = 1 << 0,
    STUDY_SWEEP = 1 << 1, /* The profile tracks L2s. */
    STUDY_SIMULATION = 1 << 2,
    STUDY_TAKES_SAVED = 1 << 3, /* A saved profile will do as input. */
    STUDY_EMPTY_INTERVALS = 1 << 4
};

/* Called once per interval, or once in all, when each lane holds its profile or its results. */
typedef int study_callback(void *context);

struct study {
    const struct options *options;
    unsigned needs;
    struct source source;
    struct plan plan;
    struct interval interval;

    study_callback *callback;
    void *context;
    uint64_t empty_intervals;
    bool noted_paper;
};

/*
 * A NULL path means the program. No access is read yet; each lane's profile is the saved one, or an
 * empty one that tells what will be measured. Close the study even after a failure.
 */
int study_open(struct study *study, const struct options *options, const char *path,
               unsigned needs);
int study_run(struct study *study, study_callback *callback, void *context);

/* As source_close(). */
int study_close(struct study *study, int status);

/* As check(), for what l2rdh_predict_method() returned. */
int study_refuse(const struct study *study, l2rdh_status status, const l2rdh_error *error);

/* The interval's number, or NaN without --interval. */
double study_interval(const struct study *study);

/* Replaces `*sum`, which may be NULL, by itself plus `weight` times the profile. */
l2rdh_status profile_add(l2rdh_profile **sum, const l2rdh_profile *profile, double weight,
                         l2rdh_error *error);

/* STUDY_SWEEP, unless the paper's method is the only one asked for. */
unsigned study_sweep_for_methods(const struct options *options);

/* True of the paper's method in an interval that holds only fetches, which it does not see. */
bool study_has_nothing_for(const struct study *study, const struct lane *lane, l2rdh_method method);

/* Call it when `method` is used. Says, once, if the method ignores part of the hierarchy. */
void study_note_method(struct study *study, l2rdh_method method);

#endif
