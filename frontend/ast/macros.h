/* What the macros that annotations name stand for. */
#ifndef HEAPCHECK_FRONTEND_AST_MACROS_H
#define HEAPCHECK_FRONTEND_AST_MACROS_H

#include "frontend/ast/symbols.h"

typedef struct Macros Macros;

/* All zero if the name is no macro. */
typedef struct {
    const char *alias; /* if its whole text is another name */
    const Type *type;  /* if it is an integer constant, which is `number` */
    int64_t number;
    const char *fault; /* otherwise: "is a macro that ..." */
} Macro;

/* Only the `words` can be asked about. */
Macros *macros_new(Symbols *symbols, Strings words);

/* The definition in force at `place`. A header that is included first may name a macro that is
 * defined only later, so failing that it is the next one. */
Macro macros_find(Macros *macros, const char *name, Location place);

#endif
