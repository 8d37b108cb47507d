#include "trace/text/guess.h"

#include "trace/text/text.h"

#include <stdlib.h>

enum {
    LEAST_RECORDS = 2, /* to settle on while more input may come */
    ROUND = 1024,      /* lines between attempts to settle */
    HOPELESS = 32,     /* more bad lines than records */
    TYPO_RATE = 64     /* one line in so many is too little to tell two formats apart */
};

struct candidate {
    struct l2_parser parser;
    size_t records, notes, bad;
    uint64_t digest; /* of the accesses */
};

struct contest {
    l2rdh_access accesses[L2_MOST_PER_RECORD];
    uint64_t counters[L2_COUNTERS];
    l2rdh_error first_line; /* the first that is neither blank nor a comment, described */
    size_t count;
    struct candidate candidates[];
};

static struct contest *new_contest(const struct l2_format *named)
{
    size_t formats = 0;
    while (l2_format_at(formats))
        formats++;
    struct contest *contest = calloc(1, sizeof *contest + formats * sizeof(struct candidate));
    for (size_t i = 0; contest && i < formats; i++) {
        const struct l2_format *format = l2_format_at(i);
        if (format->syntax && (!named || format->syntax->parse == named->syntax->parse))
            contest->candidates[contest->count++].parser =
                (struct l2_parser){.format = format,
                                   .limit = contest->accesses + L2_MOST_PER_RECORD,
                                   .counters = contest->counters,
                                   .detecting = true};
    }
    return contest;
}

static void try_line(struct contest *contest, const struct l2_line *line, uint64_t number)
{
    if (line->count && !line->commented && !*contest->first_line.message)
        l2_describe_line(&contest->first_line, number, "not a record of any known trace format",
                         line->text);
    for (size_t i = 0; i < contest->count; i++) {
        struct candidate *candidate = &contest->candidates[i];
        if (candidate->bad > candidate->records + HOPELESS)
            continue;
        candidate->parser.out = contest->accesses;
        enum l2_verdict verdict = l2_parse_line(&candidate->parser, line);
        /* What is left of a line that was cut short can pass for another format. */
        if (!line->terminated && number > 1 && !candidate->records && candidate->bad)
            continue;
        candidate->records += verdict == L2_LINE_RECORD;
        candidate->notes += verdict == L2_LINE_NOTE;
        candidate->bad += verdict == L2_LINE_BAD;
        for (const l2rdh_access *at = contest->accesses; at < candidate->parser.out; at++)
            candidate->digest = (candidate->digest * 31 + at->address) * 0x9e3779b97f4a7c15U +
                                at->size * 4ULL + at->kind;
    }
}

static unsigned rank(const struct candidate *candidate)
{
    return candidate->parser.format->syntax->rank;
}

static bool is_better(const struct candidate *one, const struct candidate *other)
{
    if (one->records && rank(one) != rank(other))
        return rank(one) > rank(other);
    if (one->records != other->records)
        return one->records > other->records;
    return !one->records && one->notes > other->notes;
}

/* The most specific of those that read most of the sample. A looser format must not win by taking
 * in another's malformed lines. */
static const struct candidate *find_best(const struct contest *contest)
{
    size_t most = 0;
    for (size_t i = 0; i < contest->count; i++)
        most = contest->candidates[i].records > most ? contest->candidates[i].records : most;
    const struct candidate *best = NULL;
    for (size_t i = 0; i < contest->count; i++) {
        const struct candidate *candidate = &contest->candidates[i];
        if (2 * candidate->records >= most && (!best || is_better(candidate, best)))
            best = candidate;
    }
    return best ? best : contest->candidates;
}

/* Whether `other` reads about as much of the sample, and reads it differently. Digits alone never
 * prove a number decimal, so one line more does not put a decimal format ahead. */
static bool is_rival(const struct candidate *best, const struct candidate *other)
{
    size_t margin = best->records / TYPO_RATE + (best->parser.format->variant == 10);
    if (!other->records || other->records + margin < best->records || rank(other) != rank(best))
        return false;
    if (other->records == best->records)
        return other->digest != best->digest;
    return other->parser.format->variant + best->parser.format->variant == 10 + 16;
}

static l2rdh_status judge(const struct contest *contest, const struct candidate **winner,
                          l2rdh_error *error)
{
    const struct candidate *best = find_best(contest), *end = contest->candidates + contest->count;
    *winner = best;
    if (!best->records && !best->notes && !*contest->first_line.message)
        return l2_fail(error, L2RDH_ERROR_EMPTY, "the trace has only blank lines and comments");
    if (!best->notes && (!best->records || 2 * best->records < best->bad))
        return l2_fail(
            error, L2RDH_ERROR_FORMAT,
            "%s; a table needs a header with an 'address' column, bare binary addresses need "
            "--format u32 or --format u64, and --format NAME shows what is wrong with a line",
            contest->first_line.message);

    const struct l2_format *format = best->parser.format;
    for (const struct candidate *other = contest->candidates; other < end; other++)
        if (is_rival(best, other))
            return l2_fail(error, L2RDH_ERROR_AMBIGUOUS, "%s; pass --format %s or --format %s",
                           format->variant != other->parser.format->variant
                               ? "the addresses could be hex or decimal"
                               : "the lines fit two formats",
                           format->name, other->parser.format->name);
    const char *doubt = format->syntax->doubt ? format->syntax->doubt(&best->parser) : NULL;
    return doubt ? l2_fail(error, L2RDH_ERROR_AMBIGUOUS, "%s", doubt) : L2RDH_OK;
}

/* Reads on until the format is settled, the window is full or the stream ends. */
static l2rdh_status hold_contest(struct contest *contest, struct l2_reader *reader)
{
    struct l2_stream *stream = reader->stream;
    struct l2_cursor cursor = {0};
    for (size_t offset = 0;;) {
        const uint8_t *next = stream->next + offset;
        struct l2_line line;
        size_t lines = 0;
        for (; lines < ROUND && l2_take_line(&cursor, stream, &next, &line); lines++)
            try_line(contest, &line, cursor.number);
        offset = (size_t)(next - stream->next);

        bool full = l2_stream_size(stream) == L2_WINDOW_SIZE;
        bool last = lines < ROUND && (stream->status || full);
        if (last && full && !offset)
            return l2_refuse_long_line(&reader->error, &cursor);
        const struct candidate *winner;
        l2rdh_status status = judge(contest, &winner, &reader->error);
        if (!status && (last || winner->records >= LEAST_RECORDS + 2 * winner->bad)) {
            reader->format = winner->parser.format;
            return L2RDH_OK;
        }
        if (last && full && status == L2RDH_ERROR_EMPTY)
            return l2_fail(&reader->error, L2RDH_ERROR_AMBIGUOUS,
                           "the first MiB has no record; pass --format NAME");
        if (last)
            return status;
        if (lines < ROUND)
            l2_stream_more(stream);
    }
}

l2rdh_status l2_guess_text(struct l2_reader *reader)
{
    const struct l2_format *named = reader->format;
    struct contest *contest = new_contest(named);
    if (!contest)
        return l2_report(&reader->error, L2RDH_ERROR_NO_MEMORY);
    l2rdh_status status = hold_contest(contest, reader);
    free(contest);
    /* The named format's own reader says best what is wrong. */
    return named && status == L2RDH_ERROR_FORMAT ? L2RDH_OK : status;
}
