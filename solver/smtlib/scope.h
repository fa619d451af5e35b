/* Names and what they stand for, as a stack: a later binding hides an earlier one until it is
 * taken off. A zeroed scope is empty. */
#ifndef HEAPCHECK_SOLVER_SMTLIB_SCOPE_H
#define HEAPCHECK_SOLVER_SMTLIB_SCOPE_H

#include <stdbool.h>

#include "support/diagnostic.h"
#include "support/map.h"

/* In place of a term or a sort: it lies outside the logics. */
#define OUTSIDE UINT32_MAX

typedef struct {
    const char *name;
    uint32_t meaning; /* a term, a sort or OUTSIDE */
    const Diagnostic *why_outside;
    const uint32_t *parameters; /* the stand-ins that `meaning` mentions */
    uint32_t arity;
    bool declared;   /* and not defined */
    uint32_t hidden; /* set by scope_bind */
} SymbolBinding;

typedef struct {
    VEC(SymbolBinding) bindings;
    Map latest;
} SymbolScope;

/* The name must last as long as the binding. */
void scope_bind(Arena *arena, SymbolScope *scope, SymbolBinding binding);

/* NULL if it is unbound. Valid until the next binding. */
const SymbolBinding *symbol_scope_find(const SymbolScope *scope, const char *name);

/* Takes off all but the first `count` bindings. */
void scope_truncate(Arena *arena, SymbolScope *scope, uint32_t count);

#endif
