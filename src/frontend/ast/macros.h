/* What the macros that annotations name stand for. */
#ifndef HEAPCHECK_FRONTEND_AST_MACROS_H
#define HEAPCHECK_FRONTEND_AST_MACROS_H

#include "frontend/ast/symbols.h"

typedef struct Macros Macros;

typedef struct {
    const char *alias; /* if its whole text is another name */
    const Type *type;  /* if it is an integer constant, which is `number` */
    int64_t number;
} Macro;

/* Only the `words` can be asked about. */
Macros *macros_new(Symbols *symbols, Strings words);

/* The definition in force at `place`, or NULL if there is none. */
const Macro *macros_find(Macros *macros, const char *name, Location place);

#endif
