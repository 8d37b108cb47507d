#include "args/suggest.h"

#include <ctype.h>
#include <string.h>

/* Insertions, deletions, changes and swaps, ignoring case; more than `most` comes back as any
 * larger number. The small bound keeps the search short. */
static size_t edits(const char *typed, const char *name, size_t most)
{
    for (; *typed && tolower((unsigned char)*typed) == *name; typed++)
        name++;
    if (!*typed || !*name)
        return strlen(typed) + strlen(name);
    if (!most)
        return 1;

    size_t ways[] = {
        edits(typed + 1, name + 1, most - 1),
        edits(typed + 1, name, most - 1),
        edits(typed, name + 1, most - 1),
        typed[0] == name[1] && typed[1] == name[0] ? edits(typed + 2, name + 2, most - 1) : most,
    };
    size_t least = most;
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++)
        if (ways[i] < least)
            least = ways[i];
    return least + 1;
}

void suggestion_offer(struct suggestion *suggestion, const char *name)
{
    size_t length = strlen(suggestion->typed), most = length > 4 ? 2 : length > 1;
    size_t distance = edits(suggestion->typed, name, most);
    if (distance > most && length > 2 && strstr(name, suggestion->typed))
        distance = most;
    if (distance <= most && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = name;
        suggestion->distance = distance;
    }
}
