/* The text form of caches: SIZE:WAYS[:POLICY], with lists and doubling ranges. */
#include "base/error.h"
#include "base/geometry.h"

#include <string.h>

enum field {
    SIZE,
    WAYS,
    POLICY,
    FIELDS
};

enum {
    MOST_VALUES = 256, /* in one field */
    MOST_CACHES = 16384,
    FULL = 0 /* as ways: as many as the cache has lines */
};

struct span {
    const char *begin, *end;
};

struct list {
    uint64_t values[MOST_VALUES];
    size_t count;
};

struct spec {
    uint32_t line_size;
    struct list lists[FIELDS];
    l2rdh_error *error;
};

static const char *const field_names[] = {"size", "way count", "policy"};

/* The arguments of a "%.*s" that quotes a span, or the start of a long one. */
#define QUOTE(span) (int)(length(span) < 80 ? length(span) : 80), (span).begin

static size_t length(struct span text)
{
    return (size_t)(text.end - text.begin);
}

/* <ctype.h> would depend on the locale. */
static bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static int lower(char byte)
{
    return byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte;
}

static struct span trim(struct span text)
{
    while (length(text) && strchr(" \t\r\n", text.begin[0]))
        text.begin++;
    while (length(text) && strchr(" \t\r\n", text.end[-1]))
        text.end--;
    return text;
}

static bool is_word(struct span text, const char *word)
{
    for (; length(text) && lower(*text.begin) == *word; word++)
        text.begin++;
    return !length(text) && !*word;
}

/* Moves what precedes the separator, or else all, to `head`. Tells whether there was one. */
static bool split(struct span *rest, const char *separator, struct span *head)
{
    const char *at = strstr(rest->begin, separator);
    bool found = at && at + strlen(separator) <= rest->end;
    *head = trim((struct span){rest->begin, found ? at : rest->end});
    rest->begin = found ? at + strlen(separator) : rest->end;
    return found;
}

static struct span take_digits(struct span *rest)
{
    struct span digits = {rest->begin, rest->begin};
    while (digits.end < rest->end && is_digit(*digits.end))
        digits.end++;
    rest->begin = digits.end;
    return digits;
}

/* Fails if the value would pass `most`. */
static bool digits_value(struct span digits, uint64_t most, uint64_t *value)
{
    for (*value = 0; length(digits); digits.begin++) {
        uint64_t digit = (uint64_t)(*digits.begin - '0');
        if (*value > (most - digit) / 10)
            return false;
        *value = *value * 10 + digit;
    }
    return true;
}

/* The bytes in a unit, or 0 if there is no such unit. */
static uint64_t unit_value(struct span unit)
{
    static const char prefixes[] = "kmg";
    if (!length(unit) || is_word(unit, "b"))
        return 1;
    const char *prefix = strchr(prefixes, lower(*unit.begin++));
    bool known = prefix && (!length(unit) || is_word(unit, "b") || is_word(unit, "ib"));
    return known ? (uint64_t)1024 << 10 * (prefix - prefixes) : 0;
}

/* Long multiplication of 0.DIGITS by the unit, rounded down. Tells whether that was exact. */
static bool fraction_value(struct span digits, uint64_t unit, uint64_t *value)
{
    bool exact = true;
    for (*value = 0; length(digits); digits.end--) {
        *value += (uint64_t)(digits.end[-1] - '0') * unit;
        exact = exact && *value % 10 == 0;
        *value /= 10;
    }
    return exact;
}

/* A size that is no whole number of bytes lies between two that suit the most ways listed. */
static l2rdh_status refuse_fraction(const struct spec *spec, struct span text, uint64_t size)
{
    uint64_t ways = 1;
    for (size_t i = 0; i < spec->lists[WAYS].count; i++)
        if (ways < spec->lists[WAYS].values[i])
            ways = spec->lists[WAYS].values[i];
    uint64_t step = ways * spec->line_size, nearby = size < step ? step : size - size % step;
    return l2_fail(spec->error, L2RDH_ERROR_GEOMETRY, "%.*s is not a whole number of bytes; try %s",
                   QUOTE(text), l2_size_text(nearby).text);
}

static l2rdh_status read_size(const struct spec *spec, struct span text, uint64_t *size)
{
    struct span rest = text, whole = take_digits(&rest), fraction = {rest.begin, rest.begin};
    if (length(rest) && *rest.begin == '.') {
        rest.begin++;
        fraction = take_digits(&rest);
    }
    uint64_t unit = unit_value(trim(rest)), units, part;
    if (!unit || !(length(whole) + length(fraction)))
        return l2_fail(spec->error, L2RDH_ERROR_ARGUMENT,
                       "'%.*s' is not a size; write bytes, or a number and K, M or G, as in 512K",
                       QUOTE(text));
    if (!digits_value(whole, UINT64_MAX / unit, &units))
        return l2_fail(spec->error, L2RDH_ERROR_GEOMETRY, "the size %.*s does not fit 64 bits",
                       QUOTE(text));
    bool exact = fraction_value(fraction, unit, &part);
    *size = units * unit + part;
    return exact ? L2RDH_OK : refuse_fraction(spec, text, *size);
}

static l2rdh_status read_ways(const struct spec *spec, struct span text, uint64_t *ways)
{
    *ways = FULL;
    if (is_word(text, "full"))
        return L2RDH_OK;
    struct span rest = text, digits = take_digits(&rest);
    if (!length(digits) || length(rest))
        return l2_fail(spec->error, L2RDH_ERROR_ARGUMENT,
                       "'%.*s' is not a way count; write a whole number, or full", QUOTE(text));
    if (!digits_value(digits, UINT32_MAX, ways))
        return l2_fail(spec->error, L2RDH_ERROR_GEOMETRY, "the way count %.*s does not fit 32 bits",
                       QUOTE(text));
    if (!*ways)
        return l2_fail(spec->error, L2RDH_ERROR_GEOMETRY,
                       "a cache needs at least one way; write full for a fully associative one");
    return L2RDH_OK;
}

static l2rdh_status read_policy(const struct spec *spec, struct span text, uint64_t *policy)
{
    for (*policy = 0; l2rdh_policy_name((l2rdh_policy)*policy); ++*policy)
        if (is_word(text, l2rdh_policy_name((l2rdh_policy)*policy)))
            return L2RDH_OK;
    return l2_fail(spec->error, L2RDH_ERROR_ARGUMENT,
                   "'%.*s' is not a policy; write lru, random, fifo or plru", QUOTE(text));
}

static l2rdh_status read_value(const struct spec *spec, enum field field, struct span text,
                               uint64_t *value)
{
    if (!length(text))
        return l2_fail(spec->error, L2RDH_ERROR_ARGUMENT,
                       "a %s is missing; write SIZE:WAYS[:POLICY], as in 512K:16",
                       field_names[field]);
    if (field == SIZE)
        return read_size(spec, text, value);
    return field == WAYS ? read_ways(spec, text, value) : read_policy(spec, text, value);
}

static l2rdh_status append(struct spec *spec, enum field field, uint64_t value)
{
    struct list *list = &spec->lists[field];
    if (list->count == MOST_VALUES)
        return l2_fail(spec->error, L2RDH_ERROR_ARGUMENT, "the %s list has more than %d entries",
                       field_names[field], MOST_VALUES);
    list->values[list->count++] = value;
    return L2RDH_OK;
}

/* One value, or a range that doubles for as long as it does not pass its end. */
static l2rdh_status read_item(struct spec *spec, enum field field, struct span text)
{
    struct span rest = text, head = text;
    bool is_range = field != POLICY && split(&rest, "..", &head);
    uint64_t value, last;
    l2rdh_status status = read_value(spec, field, head, &value);
    if (status || !is_range)
        return status ? status : append(spec, field, value);

    /* 256K...5M must not be read as ending at half a megabyte. */
    if (length(rest) && *rest.begin == '.')
        return l2_fail(spec->error, L2RDH_ERROR_ARGUMENT, "the range %.*s needs exactly two dots",
                       QUOTE(text));
    status = read_value(spec, field, trim(rest), &last);
    if (status)
        return status;
    if (!value || !last)
        return l2_fail(spec->error, L2RDH_ERROR_ARGUMENT,
                       "the range %.*s needs a positive number at each end", QUOTE(text));
    if (value > last)
        return l2_fail(spec->error, L2RDH_ERROR_ARGUMENT,
                       "the range %.*s runs backward; put the smaller end first", QUOTE(text));
    while (!(status = append(spec, field, value)) && value <= last / 2)
        value *= 2;
    return status;
}

static l2rdh_status read_list(struct spec *spec, enum field field, struct span rest)
{
    l2rdh_status status = L2RDH_OK;
    for (bool more = true; more && !status;) {
        struct span item;
        more = split(&rest, ",", &item);
        status = read_item(spec, field, item);
    }
    return status;
}

static l2rdh_status read_fields(struct spec *spec, const char *text)
{
    struct span rest = {text, text + strlen(text)}, sizes, ways, policies;
    split(&rest, ":", &sizes);
    bool has_policy = split(&rest, ":", &ways);
    if (split(&rest, ":", &policies))
        return l2_fail(spec->error, L2RDH_ERROR_ARGUMENT,
                       "there are more than three fields; write SIZE:WAYS[:POLICY], as in 512K:16");
    /* The ways come first, since a bad size is answered with one that suits them. */
    l2rdh_status status = read_list(spec, WAYS, ways);
    if (!status)
        status = read_list(spec, SIZE, sizes);
    if (status)
        return status;
    return has_policy ? read_list(spec, POLICY, policies) : append(spec, POLICY, L2RDH_POLICY_LRU);
}

static l2rdh_status nth_cache(const struct spec *spec, size_t index, l2rdh_cache *cache)
{
    uint64_t chosen[FIELDS];
    for (size_t field = FIELDS; field--; index /= spec->lists[field].count)
        chosen[field] = spec->lists[field].values[index % spec->lists[field].count];
    if (chosen[WAYS] == FULL) {
        /* With one way, a size that is no multiple of the line gets the right advice. */
        bool whole_lines = chosen[SIZE] && chosen[SIZE] % spec->line_size == 0;
        chosen[WAYS] = whole_lines ? chosen[SIZE] / spec->line_size : 1;
    }
    if (chosen[WAYS] > UINT32_MAX)
        return l2_fail(spec->error, L2RDH_ERROR_GEOMETRY,
                       "the way count of a fully associative %s does not fit 32 bits",
                       l2_size_text(chosen[SIZE]).text);
    return l2rdh_cache_from_size(chosen[SIZE], (uint32_t)chosen[WAYS], (l2rdh_policy)chosen[POLICY],
                                 spec->line_size, cache, spec->error);
}

l2rdh_status l2rdh_cache_parse(const char *text, uint32_t line_size, l2rdh_cache *caches,
                               size_t capacity, size_t *count, l2rdh_error *error)
{
    if (!text || !count || (capacity && !caches))
        return l2_report(error, L2RDH_ERROR_ARGUMENT);
    struct spec spec = {.line_size = line_size, .error = error};
    l2rdh_cache cache = {.sets = 1, .ways = 1};
    l2rdh_status status = l2_cache_check(&cache, line_size, error);
    if (!status)
        status = read_fields(&spec, text);
    if (status)
        return status;

    size_t total = spec.lists[SIZE].count * spec.lists[WAYS].count * spec.lists[POLICY].count;
    if (total > MOST_CACHES)
        return l2_fail(error, L2RDH_ERROR_ARGUMENT,
                       "the lists multiply out to %zu caches; the limit is %d", total, MOST_CACHES);
    /* All are checked before any is stored, since a failure leaves the outputs alone. */
    for (size_t i = 0; !status && i < total; i++)
        status = nth_cache(&spec, i, &cache);
    for (size_t i = 0; !status && i < total && i < capacity; i++)
        status = nth_cache(&spec, i, &caches[i]);
    if (!status)
        *count = total;
    return status;
}
