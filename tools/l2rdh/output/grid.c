#include "output/grid.h"

#include "output/table.h"

#include <inttypes.h>

enum {
    MOST_ROWS_WITHOUT_GRID = 8,
    MOST_WAY_COUNTS = 12
};

#define FULLY_ASSOCIATIVE UINT64_MAX

/* The answers of one policy and method; with `all`, every one. */
struct grid {
    const struct answer *answers;
    size_t count;
    uint32_t line_size;
    bool all;
    uint32_t policy;
    l2rdh_method asked;
};

enum axis {
    SIZES,
    WAYS
};

/* Fully associative caches share one column, unless their way count has one anyway. */
static bool has_column(const struct grid *grid, uint32_t ways)
{
    for (size_t i = 0; i < grid->count; i++) {
        const l2rdh_cache *l2 = answer_l2(&grid->answers[i]);
        if (l2->sets > 1 && l2->ways == ways)
            return true;
    }
    return false;
}

/* Where the answer lies along an axis, or 0 if it is not in this grid. */
static uint64_t place(const struct grid *grid, size_t index, enum axis axis)
{
    const struct answer *answer = &grid->answers[index];
    const l2rdh_cache *l2 = answer_l2(answer);
    if (!l2 || (!grid->all && (l2->policy != grid->policy || answer->asked != grid->asked)))
        return 0;
    if (axis == SIZES)
        return cache_size(l2, grid->line_size);
    return l2->sets == 1 && !has_column(grid, l2->ways) ? FULLY_ASSOCIATIVE : l2->ways;
}

/* The next place in use after `last`, or 0. */
static uint64_t next_place(const struct grid *grid, enum axis axis, uint64_t last)
{
    uint64_t next = 0;
    for (size_t i = 0; i < grid->count; i++) {
        uint64_t candidate = place(grid, i, axis);
        if (candidate > last && (!next || candidate < next))
            next = candidate;
    }
    return next;
}

static size_t count_places(const struct grid *grid, enum axis axis)
{
    size_t count = 0;
    for (uint64_t at = 0; (at = next_place(grid, axis, at));)
        count++;
    return count;
}

bool grid_suits(const struct answer *answers, size_t count, uint32_t line_size)
{
    struct grid grid = {.answers = answers, .count = count, .line_size = line_size, .all = true};
    size_t sizes = count_places(&grid, SIZES), ways = count_places(&grid, WAYS);
    return count > MOST_ROWS_WITHOUT_GRID && sizes > 1 && ways > 1 && ways <= MOST_WAY_COUNTS &&
           2 * count > sizes * ways;
}

static struct text cell_text(const struct grid *grid, uint64_t size, uint64_t ways)
{
    for (size_t i = 0; i < grid->count; i++) {
        const struct answer *answer = &grid->answers[i];
        if (place(grid, i, SIZES) == size && place(grid, i, WAYS) == ways)
            return short_text("%s%s", answer_is_estimate(answer) ? "~" : "",
                              percent_text(answer_get(answer, L2RDH_METRIC_L2_MISS_RATE), 2).text);
    }
    return (struct text){"-"};
}

static void put_title(FILE *stream, const struct grid *grid)
{
    fprintf(stream, "L2 miss rate, %s", l2rdh_policy_name((l2rdh_policy)grid->policy));
    const char *separator = ": ";
    for (l2rdh_method method = L2RDH_METHOD_SIMULATED; method > L2RDH_METHOD_AUTO; method--) {
        for (size_t i = 0; i < grid->count; i++) {
            const struct answer *answer = &grid->answers[i];
            if (!place(grid, i, SIZES) || answer_method(answer) != method)
                continue;
            fprintf(stream, answer_is_estimate(answer) ? "%s~ %s estimate" : "%s%s", separator,
                    l2rdh_method_name(method));
            separator = ", ";
            break;
        }
    }
    putc('\n', stream);
}

static void put_grid(FILE *stream, const struct grid *grid)
{
    struct table table = {0};
    table_cell(&table, "size");
    for (uint64_t ways = 0; (ways = next_place(grid, WAYS, ways));)
        table_cell(&table, ways == FULLY_ASSOCIATIVE
                               ? "full"
                               : short_text("%" PRIu64 " way%s", ways, plural(ways, "s")).text);
    table_end_row(&table);
    for (uint64_t size = 0; (size = next_place(grid, SIZES, size));) {
        table_cell(&table, size_text(size).text);
        for (uint64_t ways = 0; (ways = next_place(grid, WAYS, ways));)
            table_cell(&table, cell_text(grid, size, ways).text);
        table_end_row(&table);
    }
    put_title(stream, grid);
    table_print(&table, stream);
    table_free(&table);
}

void grid_print(struct printer *printer, const struct answer *answers, size_t count,
                uint32_t line_size)
{
    struct grid grid = {.answers = answers, .count = count, .line_size = line_size};
    for (; l2rdh_policy_name((l2rdh_policy)grid.policy); grid.policy++)
        for (grid.asked = 0; l2rdh_method_name(grid.asked); grid.asked++)
            if (next_place(&grid, SIZES, 0))
                put_grid(printer_block(printer), &grid);
}
