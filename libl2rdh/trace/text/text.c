#include "trace/text/text.h"

#include "trace/text/scan.h"

enum {
    LONGEST_QUOTE = 60
};

static void finish_line_end(struct l2_cursor *cursor, const struct l2_stream *stream,
                            const uint8_t **next)
{
    if (cursor->after_return && *next < stream->end) {
        *next += **next == '\n';
        cursor->after_return = false;
    }
}

bool l2_take_line(struct l2_cursor *cursor, const struct l2_stream *stream, const uint8_t **next,
                  struct l2_line *line)
{
    finish_line_end(cursor, stream, next);
    struct l2_ends ends = l2_ends_from(*next);
    struct l2_text text = {*next, l2_take_end(&ends)};
    bool terminated = text.end < stream->end;
    if (!terminated && (stream->status != L2RDH_END || !l2_text_size(text)))
        return false;
    l2_line_split(line, text, terminated);
    cursor->number++;
    cursor->after_return = *text.end == '\r';
    *next = text.end + terminated;
    finish_line_end(cursor, stream, next);
    return true;
}

void l2_describe_line(l2rdh_error *error, uint64_t number, const char *fault, struct l2_text text)
{
    /* The text may be anything, and the message goes to a terminal. */
    char quote[LONGEST_QUOTE + 1] = "";
    size_t size = l2_text_size(text);
    for (size_t i = 0; i < size && i < LONGEST_QUOTE; i++) {
        uint8_t byte = text.start[i] == '\t' ? ' ' : text.start[i];
        quote[i] = (char)(byte >= ' ' && byte <= '~' ? byte : '?');
    }
    l2_describe(error, "line %llu: %s: '%s%s'", (unsigned long long)number, fault, quote,
                size > LONGEST_QUOTE ? "..." : "");
}

l2rdh_status l2_refuse_long_line(l2rdh_error *error, const struct l2_cursor *cursor)
{
    return l2_fail(error, L2RDH_ERROR_CORRUPT, "line %llu: the line reaches the limit of 1 MiB",
                   (unsigned long long)cursor->number + 1);
}

static l2rdh_status reject(struct l2_reader *reader, const struct l2_line *line)
{
    struct l2_text_state *state = reader->state;
    if (line->terminated && reader->skip_bad) {
        reader->counters[L2RDH_TRACE_BAD_RECORDS]++;
        return L2RDH_OK;
    }
    l2_describe_line(&reader->error, state->cursor.number, state->parser.fault, line->text);
    return l2_fail(&reader->error, line->terminated ? L2RDH_ERROR_CORRUPT : L2RDH_ERROR_TRUNCATED,
                   "%s (read as %s%s)", reader->error.message, reader->format->name,
                   line->terminated ? "" : "; the last line seems truncated");
}

l2rdh_status l2_text_decode(struct l2_reader *reader)
{
    struct l2_text_state *state = reader->state;
    struct l2_parser *parser = &state->parser;
    struct l2_stream *stream = reader->stream;
    const struct l2_syntax *syntax = reader->format->syntax;
    parser->format = reader->format;
    parser->counters = reader->counters;
    for (;;) {
        finish_line_end(&state->cursor, stream, &stream->next);
        if (syntax->scan && parser->started)
            state->cursor.number += syntax->scan(reader, parser);
        if (reader->out >= reader->goal || reader->limit - reader->out < L2_MOST_PER_RECORD)
            return L2RDH_OK;

        struct l2_line line;
        if (!l2_take_line(&state->cursor, stream, &stream->next, &line))
            return l2_stream_size(stream) == L2_WINDOW_SIZE
                       ? l2_refuse_long_line(&reader->error, &state->cursor)
                       : L2RDH_OK;
        parser->out = reader->out;
        parser->limit = reader->out + L2_MOST_PER_RECORD;
        enum l2_verdict verdict = l2_parse_line(parser, &line);
        reader->out = parser->out;
        state->recognised |= verdict == L2_LINE_NOTE || verdict == L2_LINE_RECORD;
        l2rdh_status status = verdict == L2_LINE_BAD ? reject(reader, &line) : L2RDH_OK;
        if (status)
            return status;
    }
}

l2rdh_status l2_text_finish(struct l2_reader *reader)
{
    const struct l2_text_state *state = reader->state;
    if (state->recognised || !state->parser.titles)
        return L2RDH_OK;
    return l2_fail(&reader->error, L2RDH_ERROR_FORMAT, "no line is a %s record",
                   reader->format->name);
}
