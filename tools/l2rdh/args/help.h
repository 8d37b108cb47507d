/* The text of --help. Bash completion reads its lines of commands, options and formats. */
#ifndef TOOLS_ARGS_HELP_H
#define TOOLS_ARGS_HELP_H

#include "args/catalog.h"

#include <stdio.h>

void help_overview(FILE *stream);
void help_command(FILE *stream, enum command command);

#endif
