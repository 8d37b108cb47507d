#include "base/message.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static bool quiet, status_line_shown;

void message_set_quiet(void)
{
    quiet = true;
}

void message_set_status_line(const char *line)
{
    if (line || status_line_shown) {
        fprintf(stderr, "\r%s\033[K", line ? line : "");
        fflush(stderr);
    }
    status_line_shown = line != NULL;
}

__attribute__((format(printf, 1, 0))) static void say_list(const char *format, va_list arguments)
{
    char line[8192];
    vsnprintf(line, sizeof line, format, arguments);
    message_set_status_line(NULL);
    fputs("l2rdh: ", stderr);
    put_safe(stderr, line);
    putc('\n', stderr);
}

void say(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say_list(format, arguments);
    va_end(arguments);
}

void note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!quiet)
        say_list(format, arguments);
    va_end(arguments);
}

int check(l2rdh_status status, const l2rdh_error *error)
{
    return status ? fail("%s", error ? error->message : l2rdh_status_message(status)) : 0;
}

void *grow(void *array, size_t old, size_t count, size_t size)
{
    char *grown = count < SIZE_MAX / size ? realloc(array, count * size + 1) : NULL;
    if (!grown)
        exit(check(L2RDH_ERROR_NO_MEMORY, NULL));
    memset(grown + old * size, 0, (count - old) * size);
    return grown;
}

char *long_text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = grow(NULL, 0, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}
