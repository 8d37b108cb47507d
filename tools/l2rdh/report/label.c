#include "label.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct label label_printf(const char *format, ...)
{
    struct label label;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(label.text, sizeof label.text, format, arguments);
    va_end(arguments);
    return label;
}

struct label label_count(double count)
{
    if (count < 99.95)
        return label_printf(count < 1 ? "%.2g" : "%.3g", count);
    struct label digits = label_printf("%.0f", count), label = {""};
    size_t length = strlen(digits.text), at = 0;
    for (size_t i = 0; i < length && at + 2 < sizeof label.text; i++) {
        if (i && (length - i) % 3 == 0)
            label.text[at++] = ',';
        label.text[at++] = digits.text[i];
    }
    return label;
}

struct label label_short(double value)
{
    static const char *const prefixes[] = {"", "k", "M", "G", "T", "P"};
    size_t prefix = 0;
    for (; value >= 999.5 && prefix < 5; prefix++)
        value /= 1000;
    return label_printf("%.4g%s", value, prefixes[prefix]);
}

struct label label_percent(double fraction)
{
    double percent = 100 * fraction;
    int decimals = percent > 0 && percent < 0.1 ? (int)fmin(1 - floor(log10(percent)), 12) : 2;
    return label_printf("%.*f%%", decimals, percent);
}

struct label label_size(uint64_t bytes)
{
    /* Eighths of a unit need at most three decimals. */
    for (int power = 3; power; power--) {
        uint64_t unit = (uint64_t)1 << 10 * power;
        if (bytes >= unit && bytes % (unit / 8) == 0)
            return label_printf("%.15g%c", (double)bytes / (double)unit, " KMG"[power]);
    }
    return bytes % 1024 ? label_printf("%" PRIu64 "B", bytes)
                        : label_printf("%" PRIu64 "K", bytes / 1024);
}

struct label label_plural(double count, const char *one, const char *many)
{
    return label_printf("%s %s", label_count(count).text, count == 1 ? one : many);
}

struct label label_cache(const l2rdh_cache *cache, uint32_t line_size)
{
    return label_printf("%s, %s, %s", label_size(cache->sets * cache->ways * line_size).text,
                        label_plural(cache->ways, "way", "ways").text, label_policy(cache->policy));
}

const char *label_policy(uint32_t policy)
{
    static const char *const names[] = {"LRU", "Random", "FIFO", "PLRU"};
    return policy < sizeof names / sizeof *names ? names[policy] : "unknown policy";
}

const char *label_method(l2rdh_method method)
{
    if (method == L2RDH_METHOD_EXACT || method == L2RDH_METHOD_SIMULATED)
        return l2rdh_method_name(method);
    return method == L2RDH_METHOD_PAPER ? "estimated, paper’s method" : "estimated, refined method";
}

double label_width(const char *text)
{
    double width = 0;
    for (const unsigned char *byte = (const unsigned char *)text; *byte; byte++) {
        if (*byte >= 0xc0 || strchr("GMmw%", *byte))
            width += 11.7;
        else if (*byte < 0x80)
            width += strchr(" .,:ilft", *byte) ? 4.6 : 7.7;
    }
    return width;
}
