/* A draft as the lines that a person would write. */
#ifndef HEAPCHECK_SUGGEST_RENDER_H
#define HEAPCHECK_SUGGEST_RENDER_H

#include "suggest/study.h"

/* The clauses, each ending in a newline; a long one goes on in an indented line. */
const char *render_clauses(Arena *arena, const Draft *draft);

#endif
