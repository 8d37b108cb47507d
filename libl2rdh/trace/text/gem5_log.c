/* gem5's debug output for the flags Exec and MemoryAccess. Other flags' messages may be mixed in.
 */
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

/* Takes the text up to the next " : ". A colon at the end of the line counts too. */
static bool take_column(struct l2_text *rest, struct l2_text *column)
{
    for (const uint8_t *next = rest->start; next + 1 < rest->end; next++)
        if (next[0] <= ' ' && next[1] == ':' && (next + 2 == rest->end || next[2] <= ' ')) {
            *column = (struct l2_text){rest->start, next};
            rest->start = next + 2;
            return true;
        }
    return false;
}

static bool ends_with_thread(struct l2_text text)
{
    const uint8_t *digits = text.end;
    while (digits > text.start && l2_is_digit(digits[-1]))
        digits--;
    return digits < text.end && digits - text.start >= 2 && l2_lower(digits[-1]) == 't' &&
           digits[-2] <= ' ';
}

/* A micro-op's number ends the column; a symbol such as "f.part.0" is followed by padding. */
static bool is_micro_op(struct l2_text place)
{
    const uint8_t *end = place.end;
    while (place.end > place.start && l2_is_digit(place.end[-1]))
        place.end--;
    return place.end < end && (l2_skip_suffix(&place, ".") || l2_skip_suffix(&place, ". "));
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
    struct l2_text class = {rest.start, rest.start};
    while (take_column(&rest, &class))
        continue;
    enum l2_operation operation = operation_of_class(l2_trim(class));
    struct l2_field field;
    while (l2_next_field(&rest, &field))
        if (l2_skip_prefix(&field.text, "a=")) {
            if (operation != L2_NO_OPERATION)
                return l2_emit_text(parser, operation, field.text, 16, NULL);
            parser->counters[L2RDH_TRACE_IGNORED]++;
        }
    return L2_LINE_RECORD;
}

static enum l2_verdict parse_exec(struct l2_parser *parser, const struct l2_line *line)
{
    struct l2_text rest = line->text, source, place;
    if (!take_column(&rest, &source) || !ends_with_thread(source))
        return parse_other(parser, line);
    if (!take_column(&rest, &place))
        return l2_bad(parser, "the instruction is missing");
    struct l2_text words = place;
    struct l2_field pc;
    if (!l2_next_field(&words, &pc))
        return l2_bad(parser, "the pc is missing");
    enum l2_verdict verdict = L2_LINE_RECORD;
    if (!is_micro_op(place))
        /* Up to release 20.1 a symbol replaces the pc, which leaves only a count. */
        verdict = *pc.text.start == '@' ? l2_emit(parser, L2_INSTRUCTIONS, 0, 1)
                                        : l2_emit_text(parser, L2_FETCH, pc.text, 16, NULL);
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
