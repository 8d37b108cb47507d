/* The command line, parsed. Its strings are borrowed from argv. */
#ifndef TOOLS_ARGS_OPTIONS_H
#define TOOLS_ARGS_OPTIONS_H

#include "args/catalog.h"

#include <l2rdh.h>

enum {
    MOST_METHODS = L2RDH_METHOD_EXACT + 1
};

struct words {
    const char **items;
    size_t count;
};

/* In the order of --kind's choices. */
enum histogram_kind {
    KIND_L1_RDH,
    KIND_L1_SDH,
    KIND_RST,
    KIND_HIT_RDH,
    KIND_MISS_RDH,
    KIND_L2_RDH,
    KIND_L2_SDH
};

/* Zero means none. No count passes 2^60, so their sums do not overflow. */
struct window {
    uint64_t skip, warmup, limit, interval;
    bool in_instructions;
};

struct options {
    char *const *argv;
    enum command command;
    bool given[OPTION_COUNT];
    struct words inputs;  /* Files. Empty if there is a program. */
    char *const *program; /* NULL-terminated, or NULL. */
    struct words l1, l2, l1i;
    const char *output, *format;
    uint32_t line_size, cutoff, threads;
    uint64_t seed, memory_limit;
    l2rdh_write_backs write_backs;
    l2rdh_method methods[MOST_METHODS];
    size_t method_count;
    enum histogram_kind kind;
    double max_miss_rate;
    double *weights;
    size_t weight_count;
    struct window window;
};

/* `argv` starts at the subcommand. Call options_free() whatever this returns. */
int options_parse(struct options *options, char *const argv[]);
void options_free(struct options *options);

/* A program counts as one input, whose path is NULL. */
size_t options_input_count(const struct options *options);
const char *options_input(const struct options *options, size_t index);

bool options_ask_for(const struct options *options, l2rdh_method method);

#endif
