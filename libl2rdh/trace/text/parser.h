/* Turns lines into accesses: the rules that all text formats share, around each one's syntax. */
#ifndef L2RDH_TRACE_PARSER_H
#define L2RDH_TRACE_PARSER_H

#include "trace/reader.h"
#include "trace/text/columns.h"
#include "trace/text/line.h"

/* What a record asks for. The first four are l2rdh's kinds. */
enum l2_operation {
    L2_LOAD,
    L2_STORE,
    L2_FETCH,
    L2_INSTRUCTIONS,
    L2_MODIFY,
    L2_PREFETCH,
    L2_FLUSH,
    L2_NO_OPERATION
};

/* What a line turned out to be. */
enum l2_verdict {
    L2_LINE_BLANK, /* or a comment */
    L2_LINE_NOTE,  /* part of the format, but no record: a header or a message */
    L2_LINE_OTHER, /* a title, or another kind of message in a log; counted as ignored */
    L2_LINE_RECORD,
    L2_LINE_BAD
};

struct l2_parser {
    const struct l2_format *format;
    l2rdh_access *out, *limit;
    uint64_t *counters;
    const char *fault; /* why the last line was bad */
    bool detecting;    /* a syntax then refuses the forms that more likely belong to another */
    bool started;      /* a record has been read, so no title can follow */
    size_t titles;
    size_t first_count; /* of the fields of the first record */
    unsigned seen;      /* evidence, in bits of the syntax's own choosing */
    struct l2_columns columns;
};

struct l2_syntax {
    /* Reads a line that has a field. */
    enum l2_verdict (*parse)(struct l2_parser *parser, const struct l2_line *line);
    /* Optional. Consumes lines for as long as they have their cleanest shape, gives what `parse`
     * would, and returns how many. */
    size_t (*scan)(struct l2_reader *reader, const struct l2_parser *parser);
    /* Optional. Why a sample that parses still needs the format named, or NULL. */
    const char *(*doubt)(const struct l2_parser *parser);
    unsigned rank;       /* of the formats that fit a sample, the most specific wins */
    bool reads_comments; /* lines that start with '#' go to `parse` too */
    bool regular;        /* all records have the same fields, so a short last one was cut */
};

/* Appends the line's accesses at `out`, or none if it is bad. */
enum l2_verdict l2_parse_line(struct l2_parser *parser, const struct l2_line *line);

/* The operation that a word such as "r", "Load" or "IFETCH" names. */
enum l2_operation l2_operation_named(struct l2_text word);

enum l2_verdict l2_emit(struct l2_parser *parser, enum l2_operation operation, uint64_t address,
                        uint64_t size);

/* The same from the text of an address in some radix, and of a decimal size or NULL for 1 byte. */
enum l2_verdict l2_emit_text(struct l2_parser *parser, enum l2_operation operation,
                             struct l2_text address, unsigned radix, const struct l2_text *size);

static inline enum l2_verdict l2_bad(struct l2_parser *parser, const char *fault)
{
    parser->fault = fault;
    return L2_LINE_BAD;
}

#endif
