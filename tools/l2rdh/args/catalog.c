#include "args/catalog.h"

/* The sets of commands that options.def names. */
enum {
#define COMMAND(id, ...) id = 1 << COMMAND_##id,
#include "args/commands.def"
#undef COMMAND
#define SET(id, commands) id = (commands),
#include "args/options.def"
};

const struct command_entry command_table[COMMAND_COUNT] = {
#define COMMAND(id, ...) {__VA_ARGS__},
#include "args/commands.def"
#undef COMMAND
};

const struct option_entry option_table[OPTION_COUNT] = {
#define OPTION(id, ...) {__VA_ARGS__},
#include "args/options.def"
};

bool option_applies(enum option option, enum command command)
{
    return option_table[option].commands >> command & 1;
}

const char *option_group(enum option option)
{
    const char *groups[OPTION_COUNT], *current = "";
#define GROUP(title) current = (title);
#define OPTION(id, ...) groups[OPTION_##id] = current;
#include "args/options.def"
    return groups[option];
}
