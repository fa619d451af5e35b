/* The S-expressions of SMT-LIB 2, read without recursion so that any nesting is safe. */
#ifndef HEAPCHECK_SOLVER_SMTLIB_SEXPR_H
#define HEAPCHECK_SOLVER_SMTLIB_SEXPR_H

#include <stdbool.h>

#include "support/diagnostic.h"
#include "support/text.h"

typedef enum {
    SEXPR_LIST,
    SEXPR_SYMBOL, /* keeps its bars only if it needs them */
    SEXPR_KEYWORD,
    SEXPR_NUMERAL,
    SEXPR_DECIMAL,
    SEXPR_BITS,
    SEXPR_STRING, /* keeps its quotes */
} SexprKind;

typedef struct Sexpr {
    SexprKind kind;
    uint32_t line, column;
    uint32_t count;
    const struct Sexpr *items;
    const char *text; /* empty for a list */
} Sexpr;

/* A place in a text. Start one as `Source source = {.bytes = bytes, .length = length}`. The caller
 * may replace `bytes` and `length` by those of a longer text that begins alike. */
typedef struct {
    const char *bytes;
    size_t length;
    bool more_may_come;
    size_t offset, line_start;
    uint32_t lines_passed;
} SmtSource;

typedef enum { SEXPR_READ, SEXPR_END, SEXPR_MALFORMED } SexprStatus;

/* Reads the next expression. While more may come, an unfinished one is SEXPR_END and leaves the
 * source where it was. */
SexprStatus sexpr_read(Arena *arena, SmtSource *source, Sexpr *result, Diagnostic *error);

bool sexpr_is(const Sexpr *sexpr, const char *symbol);

/* On one line, and printable. */
void sexpr_write(const Sexpr *sexpr, Text *text);

#endif
