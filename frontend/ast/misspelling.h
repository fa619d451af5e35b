/* Recognises a comment that is meant as an annotation and does not open as one: clang-format puts a
 * space after the slashes, people add stars, and input methods type a fullwidth at sign. */
#ifndef HEAPCHECK_FRONTEND_AST_MISSPELLING_H
#define HEAPCHECK_FRONTEND_AST_MISSPELLING_H

#include "frontend/ast/ast.h"

/* If a line of the comment starts with an at sign and a clause, the offset after that sign; else 0.
 */
uint32_t misspelling_find(Bytes comment);

/* Whether a file has an at sign before a clause's keyword. */
bool misspelling_may_be_in(Bytes text);

#endif
