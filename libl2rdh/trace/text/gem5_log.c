/* gem5's debug output for the flags Exec and MemoryAccess.
 * Other flags' messages may be mixed in. */
#include "trace/text/text.h"

/* Another flag's message, or one of gem5's own. */
static enum l2_verdict parse_other(struct l2_parser *parser, const struct l2_line *line)
{
    struct l2_text first = line->fields[0].text;
    uint64_t tick;
    bool is_message = l2_text_is_among(first, "warn: info: hack: exiting") ||
                      (l2_skip_suffix(&first, ":") && l2_parse_number(first, 10, &tick));
    return is_message && line->terminated
               ? L2_LINE_OTHER
               : l2_bad(parser, "the line is no whole message of gem5's");
}

/* What stands before a colon that has blanks around it. */
struct column {
    struct l2_text first, before_last, last; /* words */
    size_t padding;                          /* bytes between the last word and the colon */
};

static bool take_column(struct l2_text *rest, struct column *column)
{
    const struct l2_text none = {rest->start, rest->start};
    struct column found = {none, none, none, 0};
    struct l2_field word;
    for (struct l2_text next = *rest; l2_next_field(&next, &word);) {
        if (l2_text_is(word.text, ":")) {
            found.padding = (size_t)(word.text.start - found.last.end);
            *column = found;
            *rest = next;
            return true;
        }
        found.first = l2_text_size(found.first) ? found.first : word.text;
        found.before_last = found.last;
        found.last = word.text;
    }
    return false;
}

static bool is_thread(struct l2_text word)
{
    uint64_t number;
    return l2_skip_prefix(&word, "t") && l2_parse_number(word, 10, &number);
}

/* A micro-op's place ends in ". 0" or ".10". A symbol such as "f.part.0" has more padding. */
static bool is_micro_op(struct column place)
{
    struct l2_text stem = place.last;
    while (stem.end > stem.start && l2_is_digit(stem.end[-1]))
        stem.end--;
    if (stem.end == place.last.end)
        return false;
    return l2_text_size(stem) ? l2_skip_suffix(&stem, ".") && place.padding <= 2
                              : l2_skip_suffix(&place.before_last, ".");
}

static enum l2_operation operation_of_class(struct l2_text name)
{
    if (l2_text_is_among(name, "memread floatmemread"))
        return L2_LOAD;
    if (l2_text_is_among(name, "memwrite floatmemwrite"))
        return L2_STORE;
    if (l2_text_is(name, "instprefetch"))
        return L2_PREFETCH;
    if (!l2_skip_prefix(&name, "simd"))
        return L2_NO_OPERATION;
    return l2_skip_past(&name, "load")    ? L2_LOAD
           : l2_skip_past(&name, "store") ? L2_STORE
                                          : L2_NO_OPERATION;
}

/* The disassembly may hold " : " too, so the class is the last column before the results. */
static enum l2_verdict parse_results(struct l2_parser *parser, struct l2_text rest)
{
    struct column class = {.last = {rest.start, rest.start}};
    while (take_column(&rest, &class))
        continue;
    enum l2_operation operation = operation_of_class(class.last);
    struct l2_field field;
    bool has_address = false, has_direction = operation != L2_NO_OPERATION;
    while (!has_address && l2_next_field(&rest, &field))
        has_address = l2_skip_prefix(&field.text, "a=");
    if (has_address && has_direction)
        return l2_emit_text(parser, operation, field.text, 16, NULL);
    /* An atomic may have no direction, and an access whose predicate is false has no address. */
    parser->counters[L2RDH_TRACE_IGNORED] += has_address || has_direction;
    return L2_LINE_RECORD;
}

static enum l2_verdict parse_exec(struct l2_parser *parser, const struct l2_line *line)
{
    struct l2_text rest = line->text;
    struct column source, place;
    if (!take_column(&rest, &source) || !is_thread(source.last))
        return parse_other(parser, line);
    if (!take_column(&rest, &place) || !l2_text_size(place.first))
        return l2_bad(parser, "the pc is missing");
    enum l2_verdict verdict = L2_LINE_RECORD;
    if (!is_micro_op(place))
        /* Up to release 20.1 a symbol replaces the pc, which leaves only a count. */
        verdict = *place.first.start == '@' ? l2_emit(parser, L2_INSTRUCTIONS, 0, 1)
                                            : l2_emit_text(parser, L2_FETCH, place.first, 16, NULL);
    return verdict == L2_LINE_BAD ? verdict : parse_results(parser, rest);
}

static bool is_hex_dump(const struct l2_line *line)
{
    uint64_t number;
    return l2_text_size(line->fields[1].text) == 2 &&
           l2_parse_number(line->fields[0].text, 16, &number) &&
           l2_parse_number(line->fields[1].text, 16, &number);
}

/* "Read from cpu.data of size 8 on address 0x1f40", which may start in the middle of a line. */
static enum l2_verdict parse_memory(struct l2_parser *parser, const struct l2_line *line)
{
    struct l2_text rest = line->text;
    struct l2_field kind = {{rest.start, rest.start}, false}, field;
    while (l2_next_field(&rest, &field) &&
           !(l2_text_is(field.text, "from") &&
             l2_text_is_among(kind.text, "ifetch read write read/write")))
        kind = field;
    struct l2_line message;
    l2_line_split(&message, rest, line->terminated);
    const struct l2_field *fields = message.fields;
    if (!l2_text_is(fields[1].text, "of") || !l2_text_is(fields[2].text, "size"))
        return parser->started && is_hex_dump(line) ? L2_LINE_NOTE : parse_other(parser, line);
    if (!l2_text_is(fields[5].text, "address") || message.count < L2_LINE_FIELDS)
        return l2_bad(parser, "the message is incomplete");
    /* These load the program and emulate its system calls. */
    if (l2_text_is(fields[0].text, "functional")) {
        parser->counters[L2RDH_TRACE_IGNORED]++;
        return L2_LINE_RECORD;
    }
    enum l2_operation operation =
        l2_text_is(kind.text, "read/write") ? L2_MODIFY : l2_operation_named(kind.text);
    return l2_emit_text(parser, operation, fields[6].text, 16, &fields[3].text);
}

const struct l2_format l2_format_gem5_exec =
    L2_TEXT_FORMAT("gem5-exec", 16, .parse = parse_exec, .rank = 1);
const struct l2_format l2_format_gem5_memory =
    L2_TEXT_FORMAT("gem5-memory", 16, .parse = parse_memory, .rank = 1);
