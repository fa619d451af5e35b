/* What the parsers of clauses and of expressions share. An error jumps out of the clause. */
#ifndef HEAPCHECK_FRONTEND_CONTRACT_PARSER_H
#define HEAPCHECK_FRONTEND_CONTRACT_PARSER_H

#include "frontend/contract/syntax.h"

typedef struct {
    Arena *arena;
    Diagnostics *errors;
    const Token *next;
    uint32_t nesting;
    jmp_buf on_error;
} Parser;

_Noreturn void parser_fail(Parser *parser, Location location, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Fails at the next token, which is not `what`. */
_Noreturn void parser_expected(Parser *parser, const char *what);

bool parser_accept(Parser *parser, const char *text);
void parser_expect(Parser *parser, const char *text);

/* names = name ("," name)*, all different; `what` says what each is. */
Syntaxes parse_names(Parser *parser, const char *what);

const Syntax *parse_type(Parser *parser);
const Syntax *parse_expression(Parser *parser);

#endif
