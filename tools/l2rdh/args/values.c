#include "args/values.h"

#include "base/message.h"

#include <ctype.h>
#include <errno.h>
#include <l2rdh/trace.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LARGEST_COUNT (UINT64_C(1) << 60)

void words_add(struct words *words, const char *word)
{
    words->items = grow(words->items, words->count, words->count + 1, sizeof *words->items);
    words->items[words->count++] = word;
}

struct text values_choice(enum option option, int index)
{
    const char *choice = option_table[option].value;
    choice += strspn(choice, "[=");
    for (; index > 0 && *choice; index--) {
        choice += strcspn(choice, "|");
        choice += *choice == '|';
    }
    return short_text("%.*s", (int)strcspn(choice, "|]"), choice);
}

int values_find_choice(enum option option, const char *word, size_t length)
{
    for (int index = 0;; index++) {
        struct text choice = values_choice(option, index);
        if (!choice.text[0])
            return -1;
        if (strlen(choice.text) == length && !strncasecmp(choice.text, word, length))
            return index;
    }
}

struct text values_write_backs(l2rdh_write_backs write_backs)
{
    int index = (int)write_backs - L2RDH_WRITE_BACKS_BEFORE_FILL;
    return write_backs ? values_choice(OPTION_WRITE_BACKS, index) : (struct text){"none"};
}

static int refuse(enum option option, const char *value, const char *wanted)
{
    return misuse("--%s '%s': expected %s", option_table[option].name, value, wanted);
}

/* What "", "k", "Mi" or "GiB" multiplies by, or 0 if the suffix is unknown. */
static uint64_t suffix_factor(const char *suffix, bool bytes)
{
    static const char letters[] = "KMGT";
    const char *letter = *suffix ? strchr(letters, toupper((unsigned char)*suffix)) : NULL;
    uint64_t factor = 1;
    if (letter) {
        bool binary = tolower((unsigned char)*++suffix) == 'i';
        suffix += binary;
        for (const char *step = letters; step <= letter; step++)
            factor *= binary || bytes ? 1024 : 1000;
    }
    suffix += bytes && tolower((unsigned char)*suffix) == 'b';
    return *suffix ? 0 : factor;
}

/* In integers throughout, so that 1.1M is exactly 1100000. */
static bool read_quantity(const char *text, bool bytes, uint64_t *quantity)
{
    uint64_t digits = 0, divisor = 1;
    bool after_point = false;
    if (!isdigit((unsigned char)*text))
        return false;
    for (; isdigit((unsigned char)*text) || (*text == '.' && !after_point); text++) {
        if (digits > LARGEST_COUNT || divisor > LARGEST_COUNT)
            return false;
        divisor *= after_point ? 10 : 1;
        if (*text == '.')
            after_point = true;
        else
            digits = 10 * digits + (uint64_t)(*text - '0');
    }
    /* "1.000" is a thousand in much of the world, so a point needs a suffix. */
    uint64_t factor = suffix_factor(text, bytes);
    if (!factor || (after_point && factor == 1) || digits > LARGEST_COUNT / factor)
        return false;
    *quantity = digits * factor / divisor;
    return bytes || digits * factor % divisor == 0;
}

static int store_count(enum option option, const char *value, uint64_t least, uint64_t *count)
{
    if (read_quantity(value, false, count) && *count >= least)
        return 0;
    return refuse(option, value,
                  least ? "a whole number above 0, such as 5000, 20M or 1.5G"
                        : "a whole number, such as 5000, 20M or 1.5G");
}

static int store_line_size(struct options *options, const char *value)
{
    uint64_t size;
    if (!read_quantity(value, true, &size) || !size || size > UINT32_MAX || size & (size - 1))
        return refuse(OPTION_LINE, value, "a power of two, such as 64");
    options->line_size = (uint32_t)size;
    return 0;
}

static int store_up_to(enum option option, const char *value, int most, uint32_t *number)
{
    uint64_t quantity;
    if (!read_quantity(value, false, &quantity) || !quantity || quantity > (uint64_t)most)
        return refuse(option, value, short_text("1 to %d", most).text);
    *number = (uint32_t)quantity;
    return 0;
}

static int store_seed(struct options *options, const char *value)
{
    char *end;
    errno = 0;
    options->seed = strtoull(value, &end, 10);
    bool valid = isdigit((unsigned char)*value) && !*end && !errno;
    return valid ? 0 : refuse(OPTION_SEED, value, "a whole number below 2^64");
}

static int store_rate(struct options *options, const char *value)
{
    char *end;
    long double rate = strtold(value, &end);
    bool percent = *end == '%';
    options->max_miss_rate = (double)(percent ? rate / 100 : rate);
    if (end == value || end[percent] || !(rate >= 0 && options->max_miss_rate <= 1))
        return refuse(OPTION_MAX_MISS_RATE, value, "a fraction such as 0.05, or a percentage: 5%");
    return 0;
}

static int store_weights(struct options *options, const char *value)
{
    for (const char *next = value;;) {
        char *end;
        double weight = strtod(next, &end);
        if (end == next || (*end && *end != ',') || !isfinite(weight) || weight < 0)
            return refuse(OPTION_WEIGHTS, value, "numbers of 0 or more, such as 0.7,0.3");
        size_t count = options->weight_count++;
        options->weights = grow(options->weights, count, count + 1, sizeof *options->weights);
        options->weights[count] = weight;
        if (!*end)
            return 0;
        next = end + 1;
    }
}

/* The choices of --method are in the order of l2rdh_method. */
static int store_methods(struct options *options, const char *value)
{
    for (const char *next = value;; next++) {
        size_t length = strcspn(next, ",");
        int method = values_find_choice(OPTION_METHOD, next, length);
        if (method < 0)
            return refuse(OPTION_METHOD, value, option_table[OPTION_METHOD].value);
        if (!options_ask_for(options, (l2rdh_method)method))
            options->methods[options->method_count++] = (l2rdh_method)method;
        next += length;
        if (!*next)
            return 0;
    }
}

static int store_choice(struct options *options, enum option option, const char *value)
{
    int choice = value ? values_find_choice(option, value, strlen(value)) : 0;
    if (choice < 0)
        return refuse(option, value,
                      option == OPTION_WRITE_BACKS ? "before|after" : option_table[option].value);
    if (option == OPTION_WRITE_BACKS)
        options->write_backs = (l2rdh_write_backs)(L2RDH_WRITE_BACKS_BEFORE_FILL + choice);
    else if (option == OPTION_KIND)
        options->kind = (enum histogram_kind)choice;
    else
        options->window.in_instructions = choice == 1;
    return 0;
}

/* Only a reader knows which names it takes. */
static int store_format(struct options *options, const char *value)
{
    l2rdh_trace *trace = NULL;
    l2rdh_error error;
    int status = check(l2rdh_trace_new(&trace), NULL);
    if (!status && l2rdh_trace_set_format(trace, value, &error))
        status = misuse("--format: %s", error.message);
    l2rdh_trace_free(trace);
    options->format = value;
    return status;
}

int values_store(struct options *options, enum option option, const char *value)
{
    if (!value)
        return store_choice(options, option, NULL);
    switch (option) {
    case OPTION_L1:
    case OPTION_L2:
    case OPTION_L1I:
        words_add(option == OPTION_L1   ? &options->l1
                  : option == OPTION_L2 ? &options->l2
                                        : &options->l1i,
                  value);
        return 0;
    case OPTION_OUTPUT:
        options->output = value;
        return *value ? 0 : refuse(option, value, "a file name");
    case OPTION_MEMORY_LIMIT:
        if (read_quantity(value, true, &options->memory_limit) && options->memory_limit)
            return 0;
        return refuse(option, value, "a size such as 512M or 2G");
    case OPTION_SKIP:
        return store_count(option, value, 0, &options->window.skip);
    case OPTION_WARMUP:
        return store_count(option, value, 0, &options->window.warmup);
    case OPTION_LIMIT:
        return store_count(option, value, 1, &options->window.limit);
    case OPTION_INTERVAL:
        return store_count(option, value, 1, &options->window.interval);
    case OPTION_LINE:
        return store_line_size(options, value);
    case OPTION_CUTOFF:
        return store_up_to(option, value, L2RDH_MAX_CUTOFF, &options->cutoff);
    case OPTION_THREADS:
        return store_up_to(option, value, UINT16_MAX, &options->threads);
    case OPTION_SEED:
        return store_seed(options, value);
    case OPTION_MAX_MISS_RATE:
        return store_rate(options, value);
    case OPTION_WEIGHTS:
        return store_weights(options, value);
    case OPTION_METHOD:
        return store_methods(options, value);
    case OPTION_FORMAT:
        return store_format(options, value);
    default:
        return store_choice(options, option, value);
    }
}
