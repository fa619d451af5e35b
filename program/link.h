/* Makes one Program of several, once it has been decided what each of their symbols stands for. */
#ifndef HEAPCHECK_PROGRAM_LINK_H
#define HEAPCHECK_PROGRAM_LINK_H

#include "program/type_identity.h"
#include "support/table.h"

typedef struct {
    const Program *program;
    const TypeIdentity *identities;
} LinkUnit;

/* A function or a global of some unit. The entries of a Program are its functions and then its
 * globals, by their ids. */
typedef struct {
    uint32_t unit, entry;
} EntryRef;

/* A function or a global of the linked program. */
typedef struct {
    EntryRef definition; /* or a declaration, if there is none */
    EntryRef contract;   /* the function whose contract it takes */
    bool is_checked;
    bool has_unknown_value; /* a global whose definitions conflict */
    const char *obstacle;   /* NULL, or what makes each call of it unsupported */
    const char *caveat;     /* see Function */
} LinkTarget;

typedef struct {
    VEC(LinkUnit) units; /* the first is the one that is being checked */
    VEC(LinkTarget) targets;
    Table target_of;      /* for the {unit, entry} that the targets use, directly or not */
    Indices constructors; /* targets that `main` is to call first, in this order */
} LinkMap;

/* NULL if the entry is of the other kind. */
const Function *entry_function(const Program *program, uint32_t entry);
const Global *entry_global(const Program *program, uint32_t entry);

/* The result shares strings with the units. It has the functions in the order of their targets. */
const Program *link_program(Arena *arena, const LinkMap *link);

#endif
