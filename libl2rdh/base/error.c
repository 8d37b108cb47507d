#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static bool continues_utf8(char byte)
{
    return ((unsigned char)byte & 0xc0) == 0x80;
}

void l2_describe(l2rdh_error *error, const char *format, ...)
{
    if (!error)
        return;
    char whole[6000]; /* the longest path and a cause; also lets an argument be error->message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(whole, sizeof whole, format, arguments);
    va_end(arguments);

    size_t length = strlen(whole);
    if (length < sizeof error->message) {
        memcpy(error->message, whole, length + 1);
        return;
    }
    size_t head = sizeof error->message / 4, tail = length - (sizeof error->message - head - 4);
    while (head && continues_utf8(whole[head]))
        head--;
    while (continues_utf8(whole[tail]))
        tail++;
    memcpy(error->message, whole, head);
    memset(error->message + head, '.', 3);
    memcpy(error->message + head + 3, whole + tail, length - tail + 1);
}

void l2_describe_errno(l2rdh_error *error, const char *path, const char *action, int number)
{
    char reason[128] = "unknown error";
#if defined __GLIBC__ && defined _GNU_SOURCE
    const char *text = strerror_r(number, reason, sizeof reason);
#else
    const char *text = reason;
    (void)strerror_r(number, reason, sizeof reason);
#endif
    l2_describe(error, "%s: cannot %s: %s", path, action, text);
}
