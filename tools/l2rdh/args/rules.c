#include "args/rules.h"

#include "base/message.h"

#include <string.h>

static int check_operands(const struct options *options)
{
    const struct command_entry *command = &command_table[options->command];
    const struct words *files = &options->inputs;
    const char *problem = NULL;
    size_t from_stdin = 0;
    for (size_t i = 0; i < files->count; i++)
        from_stdin += !strcmp(files->items[i], "-");

    if (options->program && command->operands == MANY_FILES)
        problem = "takes no program";
    else if (options->program ? !options->program[0] : command->operands == PROGRAM_ONLY)
        problem = "needs a program after --";
    else if (options->program && files->count)
        problem = "takes a file or a program, not both";
    else if (!options->program && !files->count)
        problem = "needs an input";
    else if (files->count > 1 && command->operands == ONE_INPUT)
        problem = "takes one input (a program goes after --)";
    else if (from_stdin > 1)
        problem = "can read stdin only once";
    else if (!options->output && !option_applies(OPTION_CSV, options->command))
        problem = "needs -o FILE";
    if (!problem)
        return 0;
    return misuse("%s %s; usage: l2rdh %s %s", command->name, problem, command->name,
                  command->synopsis);
}

static int check_pairs(const struct options *options)
{
    static const struct {
        enum option one, other;
        bool needed;
    } pairs[] = {
        {OPTION_CSV, OPTION_JSON, false},         {OPTION_UNIFIED, OPTION_L1I, false},
        {OPTION_FLUSH, OPTION_INTERVAL, false},   {OPTION_INCLUSIVE, OPTION_L2, true},
        {OPTION_FLUSH, OPTION_WRITE_BACKS, true},
    };
    for (size_t i = 0; i < LENGTH(pairs); i++)
        if (options->given[pairs[i].one] && options->given[pairs[i].other] != pairs[i].needed)
            return misuse("--%s %s --%s", option_table[pairs[i].one].name,
                          pairs[i].needed ? "needs" : "cannot be combined with",
                          option_table[pairs[i].other].name);
    return 0;
}

static int check_values(const struct options *options)
{
    const bool *given = options->given;
    if (options->program && (given[OPTION_FORMAT] || given[OPTION_SKIP_BAD]))
        return misuse("--format and --skip-bad apply to a trace, not to a program");
    if ((given[OPTION_MAX_MISS_RATE] || options->command == COMMAND_REPORT) &&
        options->method_count > 1)
        return misuse("%s takes a single --method",
                      given[OPTION_MAX_MISS_RATE] ? "--max-miss-rate" : "report");
    if (options->command == COMMAND_HISTOGRAM && options->kind < KIND_L2_RDH &&
        (given[OPTION_L2] || given[OPTION_METHOD]))
        return misuse("--l2 and --method apply only to --kind l2-rdh and l2-sdh");
    if (options->command == COMMAND_VALIDATE && options_ask_for(options, L2RDH_METHOD_AUTO) &&
        options->method_count > 1)
        return misuse("validate takes --method auto only alone, or its means would count twice");
    if (given[OPTION_WEIGHTS] && options->weight_count != options->inputs.count)
        return misuse("--weights has %zu number%s for %zu profile%s", options->weight_count,
                      plural(options->weight_count, "s"), options->inputs.count,
                      plural(options->inputs.count, "s"));
    return 0;
}

int rules_check(const struct options *options)
{
    int status = check_operands(options);
    if (!status)
        status = check_pairs(options);
    return status ? status : check_values(options);
}
