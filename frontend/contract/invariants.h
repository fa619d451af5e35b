/* The invariants of types and of globals, and the clauses that they add to contracts. Nothing after
 * the frontend knows of them but by Clause.source. */
#ifndef HEAPCHECK_FRONTEND_CONTRACT_INVARIANTS_H
#define HEAPCHECK_FRONTEND_CONTRACT_INVARIANTS_H

#include "frontend/contract/annotation.h"

typedef struct {
    const char *name;
    Location location;
    const Variable *subject;     /* the pointer that it speaks of; NULL in a global invariant */
    const Expr *predicate;       /* NULL if it has an error */
    VEC(const Global *) globals; /* that it names */
} Invariant;

typedef VEC(Invariant) DeclaredInvariants;

/* Those of all annotations that have been parsed, with their errors reported. `scope` is that of
 * the file, and `*place` is set to that of each before it is read. */
DeclaredInvariants invariants_read(AnnotationReader *reader, const AnnotationScope *scope,
                                   Location *place);

/* An item of `establishes` or `dismantles`. */
typedef struct {
    bool is_established;
    const Invariant *global; /* or NULL for the parameter at `position` */
    int64_t position;
} Exemption;

typedef struct {
    const Type *type;
    const char *name;
    int64_t position;
    bool stays_live; /* it points to const, and there is no body to say otherwise */
} Parameter;

/* A function, as far as invariants bear on it. */
typedef struct {
    VEC(Parameter) parameters; /* those that a contract can name */
    const Type *result;
    Indices global_invariants; /* those whose globals it uses */
    VEC(Exemption) exemptions;
} Keeper;

/* Adds the exemptions of a PLACE_FUNCTION. False if there were errors, all of them reported. */
bool keeper_read_exemptions(AnnotationReader *reader, const Annotation *annotation,
                            const AnnotationScope *scope, const DeclaredInvariants *invariants,
                            Keeper *keeper);

bool invariant_is_about(const Invariant *invariant, const Type *pointer);

/* Puts the clauses that the invariants ask of the function before those that `contract` has. False
 * if one of these invariants has an error. */
bool invariants_add_clauses(Arena *arena, const DeclaredInvariants *invariants,
                            const Keeper *keeper, Contract *contract);

#endif
