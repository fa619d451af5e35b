/* Hash-consed terms of DGRA and MLSS.
 *
 * Operands come before the terms that use them, so a loop over indices replaces recursion however
 * deep a term is. Every term of a tuple sort is a TERM_TUPLE. The constructors expect the right
 * sorts. They fold only what is plain to see, since the proof checker trusts them too. */
#ifndef HEAPCHECK_SOLVER_TERM_TERM_H
#define HEAPCHECK_SOLVER_TERM_TERM_H

#include "solver/term/sort.h"
#include "support/text.h"

/* Twice a term's index, plus one for the negation of a formula. */
typedef uint32_t Term;
enum { TERM_FALSE = 0, TERM_TRUE = 1 };
typedef VEC(Term) TermList;

typedef enum {
    TERM_FALSUM,
    TERM_CONSTANT, /* declared by the user */
    TERM_WITNESS,  /* a constant that the solver made */
    TERM_LITERAL,  /* a number or a string: different ones are unequal */
    TERM_AND,
    TERM_ITE,
    TERM_EQUAL, /* of nodes or of sets */
    TERM_MEMBER,
    TERM_SUBSET,
    TERM_REACH, /* from, to, graph: by one edge or more */
    TERM_ACYCLIC,
    TERM_BELOW, /* an untyped set has a lower rank than another; only in proofs */
    TERM_TUPLE,
    TERM_EMPTY,
    TERM_SINGLETON,
    TERM_UNION,
    TERM_INTER,
    TERM_MINUS,
    TERM_CLOSURE, /* within the logics only where term_member turns it into TERM_REACH */
} TermKind;

typedef struct {
    uint8_t kind;
    bool has_closure;
    uint16_t set_depth; /* of nested set operations, up to UINT16_MAX */
    Sort sort;
    uint32_t count, first; /* its operands */
    uint32_t hash, next;   /* its bucket */
    const char *name;      /* of a constant or literal, in SMT-LIB */
} TermNode;

typedef struct {
    Arena *arena;
    Sorts sorts;
    VEC(TermNode) nodes;
    TermList operands, scratch;
    Indices buckets;
} Terms;

Terms *terms_new(Arena *arena);

/* Forgets all but the first `count` terms. It allocates nothing, and also mends a store whose last
 * constructor ran out of memory. */
void terms_truncate(Terms *terms, uint32_t count);

static inline uint32_t term_index(Term term)
{
    return term >> 1;
}

static inline Term term_at(uint32_t index)
{
    return index << 1;
}

static inline Term term_not(Term formula)
{
    return formula ^ 1;
}

static inline bool term_is_negated(Term formula)
{
    return formula & 1;
}

/* Valid until the next term is made. This and the accessors below look through a negation. */
static inline const TermNode *term_node(const Terms *terms, Term term)
{
    return &terms->nodes.items[term_index(term)];
}

static inline TermKind term_kind(const Terms *terms, Term term)
{
    return (TermKind)term_node(terms, term)->kind;
}

static inline Sort term_sort(const Terms *terms, Term term)
{
    return term_node(terms, term)->sort;
}

static inline SortKind term_sort_kind(const Terms *terms, Term term)
{
    return sort_info(&terms->sorts, term_sort(terms, term))->kind;
}

static inline uint32_t term_arity(const Terms *terms, Term term)
{
    return term_node(terms, term)->count;
}

static inline Term term_operand(const Terms *terms, Term term, uint32_t position)
{
    return terms->operands.items[term_node(terms, term)->first + position];
}

/* A new constant, or a witness if `name` is NULL; for a tuple sort, a tuple of new ones. */
Term term_fresh(Terms *terms, Sort sort, const char *name);

/* Equal values must be spelt alike. */
Term term_literal(Terms *terms, Sort sort, const char *text);

/* Arrays of operands must not lie in the store itself. */
Term term_all(Terms *terms, const Term *formulas, uint32_t count);
Term term_any(Terms *terms, const Term *formulas, uint32_t count);
Term term_and(Terms *terms, Term a, Term b);
Term term_or(Terms *terms, Term a, Term b);
Term term_ite(Terms *terms, Term condition, Term then, Term otherwise);
Term term_equal(Terms *terms, Term a, Term b);
Term term_member(Terms *terms, Term element, Term set);
Term term_subset(Terms *terms, Term a, Term b);
Term term_reach(Terms *terms, Term from, Term to, Term graph);
Term term_acyclic(Terms *terms, Term graph);
Term term_below(Terms *terms, Term low, Term high);

Term term_tuple(Terms *terms, const Term *parts, uint32_t count);
Term term_pair(Terms *terms, Term a, Term b);
Term term_empty(Terms *terms, Sort sort);
Term term_singleton(Terms *terms, Term element);
Term term_closure(Terms *terms, Term graph);

/* TERM_UNION or TERM_INTER of one set or more, or TERM_MINUS of two. */
Term term_combine(Terms *terms, TermKind kind, const Term *sets, uint32_t count);

/* `body` with the arguments in place of the parameters, which are the first terms that term_fresh
 * made after each other and before the body. */
Term term_substitute(Terms *terms, Term body, const Term *parameters, const Term *arguments,
                     uint32_t count);

#endif
