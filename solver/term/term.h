/* Hash-consed terms of DGRA, MLSS and integer arithmetic.
 *
 * Operands come before the terms that use them, so a loop over indices replaces recursion however
 * deep a term is. Every term of a tuple sort is a TERM_TUPLE. The constructors expect the right
 * sorts. They fold only what is plain to see, since the proof checker trusts them too. */
#ifndef HEAPCHECK_SOLVER_TERM_TERM_H
#define HEAPCHECK_SOLVER_TERM_TERM_H

#include "solver/term/sort.h"
#include "support/text.h"

/* Twice a term's index, plus one for the negation of a formula. */
typedef uint32_t SmtTerm;
enum { TERM_FALSE = 0, TERM_TRUE = 1 };
typedef VEC(SmtTerm) TermList;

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
    TERM_CARD,    /* this and those after it are arithmetic, on Int */
    TERM_SUM,
    TERM_PRODUCT,
    TERM_QUOTIENT,
    TERM_REMAINDER,
    TERM_AT_MOST,
} SmtTermKind;

typedef struct {
    uint8_t kind;
    bool has_closure : 1, has_arithmetic : 1;
    uint16_t set_depth; /* of nested set operations, up to UINT16_MAX */
    SmtSort sort;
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
} SmtTerms;

SmtTerms *terms_new(Arena *arena);

/* Forgets all but the first `count` terms. It allocates nothing, and also mends a store whose last
 * constructor ran out of memory. */
void terms_truncate(SmtTerms *terms, uint32_t count);

static inline uint32_t term_index(SmtTerm term)
{
    return term >> 1;
}

static inline SmtTerm term_at(uint32_t index)
{
    return index << 1;
}

static inline SmtTerm term_not(SmtTerm formula)
{
    return formula ^ 1;
}

static inline bool term_is_negated(SmtTerm formula)
{
    return formula & 1;
}

/* Valid until the next term is made. This and the accessors below look through a negation. */
static inline const TermNode *term_node(const SmtTerms *terms, SmtTerm term)
{
    return &terms->nodes.items[term_index(term)];
}

static inline SmtTermKind term_kind(const SmtTerms *terms, SmtTerm term)
{
    return (SmtTermKind)term_node(terms, term)->kind;
}

static inline SmtSort term_sort(const SmtTerms *terms, SmtTerm term)
{
    return term_node(terms, term)->sort;
}

static inline SortKind term_sort_kind(const SmtTerms *terms, SmtTerm term)
{
    return sort_info(&terms->sorts, term_sort(terms, term))->kind;
}

static inline uint32_t term_arity(const SmtTerms *terms, SmtTerm term)
{
    return term_node(terms, term)->count;
}

static inline SmtTerm term_operand(const SmtTerms *terms, SmtTerm term, uint32_t position)
{
    return terms->operands.items[term_node(terms, term)->first + position];
}

/* A new constant, or a witness if `name` is NULL; for a tuple sort, a tuple of new ones. */
SmtTerm term_fresh(SmtTerms *terms, SmtSort sort, const char *name);

/* Equal values must be spelt alike. */
SmtTerm term_literal(SmtTerms *terms, SmtSort sort, const char *text);

/* Arrays of operands must not lie in the store itself. */
SmtTerm term_all(SmtTerms *terms, const SmtTerm *formulas, uint32_t count);
SmtTerm term_any(SmtTerms *terms, const SmtTerm *formulas, uint32_t count);
SmtTerm term_and(SmtTerms *terms, SmtTerm a, SmtTerm b);
SmtTerm term_or(SmtTerms *terms, SmtTerm a, SmtTerm b);
SmtTerm term_ite(SmtTerms *terms, SmtTerm condition, SmtTerm then, SmtTerm otherwise);
SmtTerm term_equal(SmtTerms *terms, SmtTerm a, SmtTerm b);
SmtTerm term_member(SmtTerms *terms, SmtTerm element, SmtTerm set);
SmtTerm term_subset(SmtTerms *terms, SmtTerm a, SmtTerm b);
SmtTerm term_reach(SmtTerms *terms, SmtTerm from, SmtTerm to, SmtTerm graph);
SmtTerm term_acyclic(SmtTerms *terms, SmtTerm graph);
SmtTerm term_below(SmtTerms *terms, SmtTerm low, SmtTerm high);

SmtTerm term_tuple(SmtTerms *terms, const SmtTerm *parts, uint32_t count);
SmtTerm term_pair(SmtTerms *terms, SmtTerm a, SmtTerm b);
SmtTerm term_empty(SmtTerms *terms, SmtSort sort);
SmtTerm term_singleton(SmtTerms *terms, SmtTerm element);
SmtTerm term_closure(SmtTerms *terms, SmtTerm graph);

/* TERM_UNION or TERM_INTER of one set or more, or TERM_MINUS of two. */
SmtTerm term_combine(SmtTerms *terms, SmtTermKind kind, const SmtTerm *sets, uint32_t count);

/* TERM_CARD of one set, TERM_SUM of one integer or more, or a later kind of two. */
SmtTerm term_arithmetic(SmtTerms *terms, SmtTermKind kind, const SmtTerm *operands, uint32_t count);

/* `body` with the arguments in place of the parameters, which are the first terms that term_fresh
 * made after each other and before the body. */
SmtTerm term_substitute(SmtTerms *terms, SmtTerm body, const SmtTerm *parameters,
                        const SmtTerm *arguments, uint32_t count);

#endif
