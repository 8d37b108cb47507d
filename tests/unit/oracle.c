#include "unit/oracle.h"

#include "unit/common.h"

#include <string.h>

struct past {
    uint64_t line;
    long previous; /* in the same set, or -1 */
    bool missed;
    bool reused;
};

struct walker {
    struct past *pasts;
    long count, capacity;
    long *latest; /* for each set, plus 1 */
    uint64_t sets;
    uint32_t ways;
};

struct epoch {
    bool cold;
    size_t references, lines, misses;
};

static struct walker make_walker(uint64_t sets, uint32_t ways)
{
    return (struct walker){.latest = calloc(sets, sizeof(long)), .sets = sets, .ways = ways};
}

static void free_walker(struct walker *walker)
{
    free(walker->pasts);
    free(walker->latest);
}

static struct epoch walk(struct walker *walker, uint64_t line)
{
    if (walker->count == walker->capacity) {
        walker->capacity = 2 * walker->capacity + 1;
        struct past *pasts = realloc(walker->pasts, (size_t)walker->capacity * sizeof *pasts);
        ck_assert_ptr_nonnull(pasts);
        memset(pasts + walker->count, 0,
               (size_t)(walker->capacity - walker->count) * sizeof *pasts);
        walker->pasts = pasts;
    }
    long *latest = &walker->latest[line % walker->sets], at = *latest - 1;
    struct epoch epoch = {0};
    for (; at >= 0 && walker->pasts[at].line != line; at = walker->pasts[at].previous) {
        epoch.references++;
        epoch.lines += !walker->pasts[at].reused; /* each line counts at its latest reference */
        epoch.misses += walker->pasts[at].missed;
    }
    epoch.cold = at < 0;
    if (!epoch.cold)
        walker->pasts[at].reused = true;
    bool missed = epoch.cold || epoch.lines >= walker->ways;
    walker->pasts[walker->count] = (struct past){line, *latest - 1, missed, false};
    *latest = ++walker->count;
    return epoch;
}

static size_t at_most(size_t value, size_t limit)
{
    return value < limit ? value : limit;
}

static void check_table(const l2rdh_table *table, const double *expected, size_t side)
{
    double *row = malloc(side * sizeof *row);
    for (uint32_t i = 0; i < side; i++) {
        ck_ok(l2rdh_table_get_row(table, i, row, side));
        for (size_t j = 0; j < side; j++)
            if (row[j] != expected[i * side + j])
                ck_abort_msg("cell [%u][%zu] is %g, not %g", i, j, row[j], expected[i * side + j]);
    }
    free(row);
}

void check_tables_with_oracle(const l2rdh_profile *profile, const l2rdh_access *accesses,
                              size_t count, size_t warm_up, double weight)
{
    const l2rdh_config *config = l2rdh_profile_config(profile);
    size_t cutoff = l2rdh_config_cutoff(config), side = cutoff + 1;
    uint64_t line_size = l2rdh_config_line_size(config);
    struct walker walker =
        make_walker(l2rdh_config_l1(config)->sets, l2rdh_config_l1(config)->ways);
    double *rst = calloc(2 * side * (side + 1), sizeof *rst), *hit_rdh = rst + side * side;
    double *rdh = hit_rdh + side * side, *sdh = rdh + side, cold = 0, misses = 0, references = 0;

    for (size_t i = 0; i < count; i++) {
        if (accesses[i].kind > L2RDH_KIND_STORE)
            continue;
        double worth = i < warm_up ? 0 : weight;
        for (uint64_t offset = 0; offset < accesses[i].size; offset++) {
            uint64_t byte = accesses[i].address + offset;
            if (byte < offset || (offset && byte % line_size))
                continue;
            struct epoch epoch = walk(&walker, byte / line_size);
            references += worth;
            misses += worth * walker.pasts[walker.count - 1].missed;
            if (epoch.cold) {
                cold += worth;
                continue;
            }
            size_t row = at_most(epoch.references, cutoff), depth = at_most(epoch.lines, cutoff);
            rdh[row] += worth;
            sdh[depth] += worth;
            rst[row * side + depth] += worth;
            hit_rdh[row * side + row - at_most(epoch.misses, cutoff)] += worth;
        }
    }
    ck_near(profile_metric(profile, L2RDH_METRIC_ACCESSES), references);
    ck_near(profile_metric(profile, L2RDH_METRIC_L1_MISSES), misses);
    check_histogram(l2rdh_profile_l1_rdh(profile), cold, rdh, side);
    check_histogram(l2rdh_profile_l1_sdh(profile), cold, sdh, side);
    check_table(l2rdh_profile_rst(profile), rst, side);
    check_table(l2rdh_profile_hit_rdh(profile), hit_rdh, side);
    free(rst);
    free_walker(&walker);
}

static void check_level(const l2rdh_profile *profile, const l2rdh_cache *tracked,
                        const struct arrival *stream, size_t count)
{
    const l2rdh_config *config = l2rdh_profile_config(profile);
    size_t cutoff = l2rdh_config_cutoff(config);
    struct walker walker = make_walker(tracked->sets, tracked->ways);
    double *rdh = calloc(cutoff + tracked->ways + 2, sizeof *rdh), *sdh = rdh + cutoff + 1,
           cold = 0;
    for (size_t i = 0; i < count; i++) {
        struct epoch epoch = walk(&walker, stream[i].address / l2rdh_config_line_size(config));
        cold += epoch.cold;
        if (!epoch.cold && stream[i].kind != L2RDH_KIND_WRITE_BACK) {
            rdh[at_most(epoch.references, cutoff)]++;
            sdh[at_most(epoch.lines, tracked->ways)]++;
        }
    }
    l2rdh_histogram *measured;
    ck_ok(l2rdh_predict_rdh(profile, tracked->sets, L2RDH_METHOD_EXACT, &measured, NULL, NULL));
    check_histogram(measured, cold, rdh, cutoff + 1);
    l2rdh_histogram_free(measured);
    ck_ok(l2rdh_predict_sdh(profile, tracked->sets, L2RDH_METHOD_EXACT, &measured, NULL, NULL));
    check_histogram(measured, cold, sdh, tracked->ways + 1);
    l2rdh_histogram_free(measured);
    free(rdh);
    free_walker(&walker);
}

void check_sweep_with_oracle(const l2rdh_profile *profile, const struct arrival *stream,
                             size_t count)
{
    const l2rdh_cache *tracked;
    for (size_t i = 0; (tracked = l2rdh_config_tracked(l2rdh_profile_config(profile), i)); i++)
        check_level(profile, tracked, stream, count);
}
