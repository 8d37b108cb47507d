/* Numbers and names as the page writes them. A label holds no markup and no user's text. */
#ifndef REPORT_LABEL_H
#define REPORT_LABEL_H

#include "text.h"

/* Returned by value, so that label_count(n).text can stand among printf's arguments. */
struct label {
    char text[160];
};

struct label label_printf(const char *format, ...) REPORT_PRINTF(1, 2);

/* "1,234,567". A small estimate keeps its fraction: "0.56". */
struct label label_count(double count);

/* For a tick: "0.1", "250", "2.5k", "10M". */
struct label label_short(double value);

/* From a fraction: "12.34%", with more decimals where two would hide it. */
struct label label_percent(double fraction);

/* "64B", "512K" or "1.25M": always exact, and what --l2 accepts. */
struct label label_size(uint64_t bytes);

/* "1 way", "8 ways". */
struct label label_plural(double count, const char *one, const char *many);

/* "512K, 8 ways, LRU". */
struct label label_cache(const l2rdh_cache *cache, uint32_t line_size);

const char *label_policy(uint32_t policy);

/* "exact", or which estimate. */
const char *label_method(l2rdh_method method);

/* Room for a label in a figure, in pixels, in the widest of the usual sans-serif fonts. */
double label_width(const char *text);

#endif
