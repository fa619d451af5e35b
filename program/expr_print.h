/* Exprs as contract text, which parses back to the same meaning. */
#ifndef HEAPCHECK_PROGRAM_EXPR_PRINT_H
#define HEAPCHECK_PROGRAM_EXPR_PRINT_H

#include "program/program.h"

/* `function` names the parameters; `in_body` if the text is to stand in its body, where a PARAM is
 * written \old(p). Quantified variables are renamed where names would clash. The type of an OFFSET
 * may be void *: members are found by their offsets.
 *
 * Returns NULL for what the language cannot say, such as an object or a type with no name. */
const char *expr_print(Arena *arena, const Expr *expr, const Function *function, bool in_body);

/* "next", "left|right". */
const char *link_print(Arena *arena, const Link *link);

#endif
