/* The table of defines, and which of a define's parameters stand for members.
 *
 * In `define has(p, key) = p->key == key` the first `key` is a field's own name, whereas in
 * `define second(p, L) = p->L->L` the argument names the field. The rule: a parameter replaces a
 * member's name unless the define also uses it as a value. */
#ifndef HEAPCHECK_FRONTEND_CONTRACT_DEFINES_H
#define HEAPCHECK_FRONTEND_CONTRACT_DEFINES_H

#include "frontend/contract/syntax.h"
#include "support/map.h"

typedef struct {
    const ClauseSyntax *clause;
    bool in_prelude;
    bool is_analysed;
    uint64_t value_parameters; /* a bit for each */
} Define;

typedef struct {
    Arena *arena;
    VEC(Define *) all;
    Map users, prelude; /* from names to indices in `all` */
} Defines;

/* Reports a second define of a name unless it reads the same, as from a header included twice. */
void defines_add(Defines *defines, Diagnostics *errors, const ClauseSyntax *clause,
                 bool in_prelude);

/* What `name` means inside `within`, which is NULL outside any define. Users' defines come first,
 * but the prelude does not see them. */
Define *defines_find(const Defines *defines, const Define *within, const char *name);

/* The position of the parameter `name`, or -1. */
int define_parameter(const Define *define, const char *name);

bool define_uses_as_value(const Defines *defines, Define *define, int parameter);

#endif
