/* QEMU's execlog plugin: 0, 0x401000, 0xf9400020, "ldr x0, [x1]", load, 0x55000010 */
#include "trace/text/text.h"

static enum l2_verdict parse(struct l2_parser *parser, const struct l2_line *line)
{
    const struct l2_field *fields = line->fields;
    uint64_t cpu, opcode;
    size_t quotes = 0;
    for (struct l2_text rest = {fields[2].text.end, line->text.end}; l2_skip_past(&rest, "\"");)
        quotes++;
    if (quotes < 2 || !l2_parse_number(fields[0].text, 10, &cpu) ||
        !l2_text_starts_with(fields[1].text, "0x") || !l2_text_starts_with(fields[2].text, "0x") ||
        !l2_parse_number(fields[2].text, 16, &opcode))
        return l2_bad(parser, "the line is not a CPU, a pc, an opcode and a quoted instruction");

    enum l2_verdict verdict = l2_emit_text(parser, L2_FETCH, fields[1].text, 16, NULL);
    /* The disassembly is not escaped, but only its first word could be "load" or "store". */
    struct l2_text rest = {fields[3].text.end, line->text.end};
    struct l2_field word, address;
    while (verdict == L2_LINE_RECORD && l2_next_field(&rest, &word))
        if (l2_text_is_among(word.text, "load store")) {
            l2_next_field(&rest, &address);
            verdict = l2_emit_text(parser, l2_operation_named(word.text), address.text, 16, NULL);
        }
    return verdict;
}

const struct l2_format l2_format_qemu = L2_TEXT_FORMAT("qemu", 16, .parse = parse, .rank = 1);
