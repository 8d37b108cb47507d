/*
 * Runs the paper's equations on your own numbers: here those of its Fig. 8, the references
 * A B C B D C A in an L1 of one set and two ways.
 */
#include "must.h"

enum {
    CUTOFF = 5
};

/* Puts one reference in a row that has no other. */
static void mark(l2rdh_table *table, uint32_t row, size_t column)
{
    double values[CUTOFF + 1] = {0};
    values[column] = 1;
    must(l2rdh_table_set_row(table, row, values, CUTOFF + 1));
}

static void print(const char *name, const l2rdh_histogram *histogram)
{
    printf("%s: cold %g, bins", name, l2rdh_histogram_cold(histogram));
    for (int bin = 0; bin <= CUTOFF; bin++)
        printf(" %g", l2rdh_histogram_bins(histogram)[bin]);
    printf("\n");
}

int main(void)
{
    const double reuses[CUTOFF + 1] = {0, 1, 1, 0, 0, 1}; /* B, C and A. */
    l2rdh_histogram *rdh;
    must(l2rdh_histogram_new(CUTOFF, &rdh));
    must(l2rdh_histogram_set_bins(rdh, 0, reuses, CUTOFF + 1));
    must(l2rdh_histogram_set_cold(rdh, 4));

    l2rdh_table *rst, *hit_rdh;
    must(l2rdh_table_new(CUTOFF, &rst));
    mark(rst, 1, 1); /* Reuse distance, stack distance. */
    mark(rst, 2, 2);
    mark(rst, 5, 3);
    must(l2rdh_table_new(CUTOFF, &hit_rdh));
    mark(hit_rdh, 1, 0); /* Reuse distance, L1 hits in between. */
    mark(hit_rdh, 2, 1);
    mark(hit_rdh, 5, 1);

    l2rdh_histogram *misses, *one_set, *two_sets;
    double miss_rate;
    must(l2rdh_model_miss_rdh(rdh, rst, 2, &misses));
    must(l2rdh_model_migrate(misses, hit_rdh, &one_set));
    must(l2rdh_model_adjust_sets(one_set, 1, 2, &two_sets));
    must(l2rdh_model_statstack(two_sets, 2, &miss_rate, NULL));

    print("MissRDH", misses);
    print("L2 RDH, one set", one_set);
    print("L2 RDH, two sets", two_sets);
    printf("LRU miss rate, two sets of two ways: %.5f\n", miss_rate);

    l2rdh_histogram_free(two_sets);
    l2rdh_histogram_free(one_set);
    l2rdh_histogram_free(misses);
    l2rdh_table_free(hit_rdh);
    l2rdh_table_free(rst);
    l2rdh_histogram_free(rdh);
    return 0;
}
