/* DynamoRIO's text: the view tool's listing, and the logs of the two memtrace samples. */
#include "trace/text/text.h"

static enum l2_operation view_operation(struct l2_text word)
{
    if (l2_text_starts_with(word, "pref"))
        return L2_PREFETCH;
    return l2_text_is_among(word, "iflush dflush") ? L2_FLUSH : l2_operation_named(word);
}

/* The heading, markers, the rest of a long instruction and the summary. */
static bool is_view_note(const struct l2_line *line)
{
    struct l2_text rest = line->text, first = line->fields[0].text;
    uint64_t byte;
    return l2_text_is_among(first, "output view") || l2_text_starts_with(first, "---") ||
           l2_skip_past(&rest, "<marker") || l2_skip_past(&rest, "<thread") ||
           l2_skip_past(&rest, "<--record") || l2_skip_past(&rest, "<record") ||
           l2_skip_past(&rest, ": total") || l2_skip_past(&rest, "<enter") ||
           l2_skip_past(&rest, "<exit") ||
           (line->terminated && l2_text_size(first) == 2 && l2_parse_number(first, 16, &byte) &&
            l2_text_size(line->fields[1].text) % 2 == 0 && !l2_skip_past(&rest, ":"));
}

/* "13 3: W0.T77 read 8 byte(s) @ 0x7ffc0010 by PC 0x401000" */
static enum l2_verdict parse_view(struct l2_parser *parser, const struct l2_line *line)
{
    const struct l2_field *fields = line->fields;
    for (size_t i = 2; i + 2 < line->count; i++) {
        if (!l2_text_is(fields[i].text, "byte(s)") || !l2_text_is(fields[i + 1].text, "@"))
            continue;
        if (l2_text_is(fields[i - 2].text, "non-fetched")) {
            parser->counters[L2RDH_TRACE_IGNORED]++;
            return L2_LINE_RECORD;
        }
        /* The tracer gives xsave and xrstor no size. */
        const struct l2_text *size = &fields[i - 1].text;
        return l2_emit_text(parser, view_operation(fields[i - 2].text), fields[i + 2].text, 16,
                            l2_text_is(*size, "0") ? NULL : size);
    }
    if (!is_view_note(line))
        return l2_bad(parser, "the line has no 'N byte(s) @ ADDRESS'");
    /* Such lines are too common elsewhere to count as a sign of this format. */
    return L2_LINE_BLANK;
}

/* "0x7ffc0010: 8, r", with an opcode in the place of r for an instruction; or "pc,r,8,address". */
static enum l2_verdict parse_memtrace(struct l2_parser *parser, const struct l2_line *line)
{
    const struct l2_field *fields = line->fields;
    struct l2_text first = fields[0].text;
    if (l2_text_is(first, "format:") && l2_text_starts_with(fields[1].text, "<"))
        return L2_LINE_NOTE;
    uint64_t pc;
    if (line->count >= 3 && l2_text_starts_with(first, "0x") && l2_skip_suffix(&first, ":")) {
        enum l2_operation operation =
            l2_text_is_among(fields[2].text, "r w") ? l2_operation_named(fields[2].text) : L2_FETCH;
        /* An opcode may have two words, as "rep movs" does. */
        size_t most = l2_text_starts_with(fields[2].text, "rep") ? 4 : 3;
        if (line->count > most)
            return l2_bad(parser, "text follows the operation");
        return l2_emit_text(parser, operation, first, 16, &fields[1].text);
    }
    if (line->count == 4 && l2_text_is_among(fields[1].text, "r w") &&
        l2_text_starts_with(first, "0x") && l2_parse_number(first, 16, &pc) &&
        l2_text_starts_with(fields[3].text, "0x"))
        return l2_emit_text(parser, l2_operation_named(fields[1].text), fields[3].text, 16,
                            &fields[2].text);
    return l2_bad(parser, "the line is not 'address: size, operation' or 'pc,r,size,address'");
}

const struct l2_format l2_format_drmemtrace_view =
    L2_TEXT_FORMAT("drmemtrace-view", 16, .parse = parse_view, .rank = 1);
const struct l2_format l2_format_memtrace =
    L2_TEXT_FORMAT("memtrace", 16, .parse = parse_memtrace, .rank = 3);
