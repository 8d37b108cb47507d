/* StatCache (Berg and Hagersten), Eq. 1, with cold misses added.
 *
 * The miss rate that a guess R implies is concave in R and at most 1. So Newton's method, started
 * at 1, falls steadily to the largest fixed point and never reaches the false one at 0. */
#include <l2rdh/model.h>

#include "model/solver.h"

#include <math.h>

enum {
    MOST_STEPS = 200 /* a double root, the slowest case, gains a bit a step */
};

struct survivors {
    double count;    /* reuses that hit */
    double distance; /* the sum of their distances */
};

/* A line outlives each reference in its epoch with probability `each`. */
static struct survivors count_survivors(const l2rdh_histogram *rdh, double each)
{
    struct survivors survivors = {0, 0};
    double chance = 1, distance = 0;
    for (size_t bin = 0; bin <= rdh->cutoff && chance > 1e-20; bin++) {
        double hits = rdh->bins[bin] * chance;
        survivors.count += hits;
        survivors.distance += hits * distance++;
        chance *= each;
    }
    return survivors;
}

static double solve(const l2rdh_histogram *rdh, double total, uint32_t ways)
{
    if (ways == 1)
        return l2_histogram_tail(rdh, 1) / total;
    double decay = -log1p(-1.0 / ways);
    if (rdh->cold == 0 && decay * count_survivors(rdh, 1).distance <= total)
        return 0;

    double rate = 1;
    for (int i = 0; i < MOST_STEPS; i++) {
        struct survivors survivors = count_survivors(rdh, exp(-decay * rate));
        double excess = rate - (1 - survivors.count / total);
        double slope = 1 - decay * (survivors.distance / total);
        if (excess <= 0 || slope <= 0)
            break;
        rate -= excess / slope;
        if (excess / slope <= 1e-10 * rate || rate <= 0)
            break;
    }
    return fmax(rate, rdh->cold / total);
}

l2rdh_status l2rdh_model_statcache(const l2rdh_histogram *rdh, uint32_t ways, double *miss_rate)
{
    double total;
    l2rdh_status status = l2_solver_check(rdh, ways, miss_rate, &total);
    if (!status)
        *miss_rate = fmin(solve(rdh, total, ways), 1);
    return status;
}
