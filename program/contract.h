/* Typed contracts, with defines expanded and C's sugar gone.
 *
 * `p->a.b` is a LOAD of an OFFSET, each conversion is written out, and wherever a predicate is
 * wanted there is one. Evaluation goes left to right with C's short-circuits; a clause that reads
 * through a NULL or dead pointer does not hold. Expressions may share subexpressions.
 *
 * A mathematical integer is a SORT_INT whose type is the signed one of EXACT_SIZE. The checker
 * admits no expression that could overflow it. C's integers come in by ZEXT or SEXT and go out by
 * TRUNC; its operators are ADD, SUB, MUL, SDIV, SREM and the signed comparisons; and the `number`
 * of its constants is signed. */
#ifndef HEAPCHECK_PROGRAM_CONTRACT_H
#define HEAPCHECK_PROGRAM_CONTRACT_H

#include "program/operator.h"
#include "program/type.h"
#include "support/diagnostic.h"

typedef struct Expr Expr;
typedef struct Function Function;
typedef struct Global Global;

/* A parameter, a local or a quantified variable. Its address is its identity. */
typedef struct {
    const char *name;
    const Type *type;
    Location location;
} Variable;

/* The edges of a graph: pointer fields of `node` that lead to `node`. Equal links may be distinct
 * objects. */
typedef struct {
    const Type *node;
    Offsets fields; /* ascending */
} Link;

enum { EXACT_SIZE = 16 };

typedef enum { SORT_PREDICATE, SORT_INT, SORT_POINTER, SORT_SET } Sort;

typedef enum {
    EXPR_CONSTANT, /* `number`: a predicate (0 or 1), an integer, or a pointer (0 is NULL) */
    EXPR_PARAM,    /* the value at entry of parameter `number` */
    EXPR_LOCAL,    /* in a body: the present value of the scalar `variable`, under OLD too; under
                      LOOP_ENTRY its value then. Within \old a parameter is a PARAM. */
    EXPR_ADDRESS,  /* in a body: the address of `variable`, which lives in memory */
    EXPR_GLOBAL,   /* the address of `global` */
    EXPR_FUNCTION, /* the address of `function` */
    EXPR_BOUND,    /* the quantified `variable` */
    EXPR_RESULT,
    EXPR_OFFSET,     /* a + `number` bytes, reading nothing; negative for container_of */
    EXPR_INDEX,      /* a + b elements of `number` bytes, reading nothing; b is mathematical */
    EXPR_LOAD,       /* the scalar of `type` at address a */
    EXPR_STRLEN,     /* of the string at a, a mathematical integer; readable only if there is one */
    EXPR_STRING,     /* a NUL ends the string at a, inside its live array */
    EXPR_OLD,        /* a, in the heap at the function's entry */
    EXPR_LOOP_ENTRY, /* in an invariant: a, when the loop was entered; \at(a, LoopEntry) */
    EXPR_HERE,       /* in a body: a, in the present state again; \at(a, Here) */
    EXPR_OPERATOR,   /* `operator` on a and b; comparisons give predicates, and ZEXT also turns a
                        predicate into an integer */
    EXPR_NOT,
    EXPR_AND,
    EXPR_OR,
    EXPR_IMPLIES,
    EXPR_IFF,
    EXPR_CHOICE, /* a ? b : c, of any sort */
    EXPR_FORALL, /* `variable` over the set a; b holds. Only in a loop invariant, and there only */
    EXPR_EXISTS, /* as a FORALL that must hold, a may be NULL: `\forall T *x; b` ranges over every
                    non-NULL pointer to a T, live or dead. */
    EXPR_VALID,  /* these three take a pointer or a set. VALID: it is properly at a live */
    EXPR_FRESH,  /* object of its static type, or at any live object if that is void */
    EXPR_FREED,
    EXPR_WHOLE,   /* likewise: it is the start of a live heap allocation; `owns` says so */
    EXPR_OUTSIDE, /* pointer a points into no member of set b */
    EXPR_EMPTY,
    EXPR_SINGLETON, /* {a}, which is empty if a is NULL */
    EXPR_UNION,
    EXPR_DIFFERENCE,
    EXPR_INTERSECTION,
    EXPR_UNION_OF,  /* of the sets b, for each `variable` in a; see unions.h */
    EXPR_RANGE,     /* the integers from a to b, as the domain of a variable */
    EXPR_MEMBER,    /* a \in b */
    EXPR_SUBSET,    /* a <= b */
    EXPR_SET_EQUAL, /* a == b */
    EXPR_DISJOINT,  /* of a and b; more sets are a conjunction */
    EXPR_CARD,      /* the number of members of a, a mathematical integer */
    /* The rest follow `link`. */
    EXPR_REACH,   /* from a to b */
    EXPR_REACH1,  /* ring(a) is reach1(a, a) */
    EXPR_NODES,   /* from a */
    EXPR_SEGMENT, /* from a to b */
    EXPR_ACYCLIC,
    EXPR_DAG, /* list is dag over one field */
    EXPR_TREE,
    EXPR_DLIST, /* `number` is the offset of the back pointer */
    EXPR_DRING,
} ExprKind;

struct Expr {
    ExprKind kind;
    Sort sort;
    /* The C type of an integer or pointer (NULL itself is a void *), or the pointer type of a set's
     * members. NULL for a predicate, and for a set of no known type such as \empty. */
    const Type *type;
    const Expr *a, *b, *c;
    int64_t number;
    Operator operator;
    const Variable *variable;
    const Global *global;
    const Function *function;
    const Link *link;
};

/* Who asks for a clause: the user, or an invariant that holds for many functions. */
typedef enum { SOURCE_WRITTEN, SOURCE_TYPE_INVARIANT, SOURCE_GLOBAL_INVARIANT } ClauseSource;

typedef struct {
    const Expr *predicate; /* or a measure: a set or an integer, with no \at in it */
    Location location;     /* of its keyword */
    const char *text;      /* the predicate as written, on one line */
    ClauseSource source;
} Clause;

typedef VEC(Clause) Clauses;

/* An item of `assigns`: bytes [offset, offset + size) from the pointer `base`, or from each member
 * of the set `base`, evaluated at entry. An item that cannot be read covers nothing. To free an
 * object, all of it must be covered; a set of embedded structs (`whole`) also permits freeing the
 * objects around them. */
typedef struct {
    const Expr *base;
    int64_t offset, size;
    bool whole;    /* written as a plain set */
    bool is_field; /* it permits no free, even of a struct that has no other */
} Assignable;

/* An `\obeys` of the `requires`, where it stands as "is not NULL". */
typedef struct {
    uint32_t parameter;
    const Function *callback;
} Obedience;

typedef struct {
    Location location;
    Clauses requires, ensures;
    VEC(Obedience) obeys;
    VEC(Assignable) assigns;
    bool has_assigns, trusted;
    Location assigns_location;
    bool terminates;
    const Clause *decreases; /* or NULL */
} Contract;

#endif
