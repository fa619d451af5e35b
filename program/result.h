/* What checking says of a function. It is all numbers and strings, with no pointer into a Program,
 * so that results can pass between processes and be stored. */
#ifndef HEAPCHECK_PROGRAM_RESULT_H
#define HEAPCHECK_PROGRAM_RESULT_H

#include <stdbool.h>

#include "support/diagnostic.h"

typedef enum { VERDICT_PROVED, VERDICT_VIOLATED, VERDICT_UNKNOWN, VERDICT_ASSUMED } Verdict;

/* Caches store these numbers, so new rules go at the end. */
typedef enum {
    RULE_ENSURES,
    RULE_REQUIRES,
    RULE_ASSIGNS,
    RULE_INVARIANT,
    RULE_ASSERT,
    RULE_NULL_DEREF,
    RULE_INVALID_DEREF,
    RULE_USE_AFTER_FREE,
    RULE_DOUBLE_FREE,
    RULE_INVALID_FREE,
    RULE_LEAK,
    RULE_VACUOUS,
    RULE_UNSUPPORTED,
    RULE_TIMEOUT,
    RULE_ASSUMPTION,
    RULE_OUT_OF_BOUNDS,
    RULE_READ_ONLY,
    RULE_DIVISION_BY_ZERO,
    RULE_CALLBACK,
    RULE_TERMINATION,
    RULE_TYPE_INVARIANT,
    RULE_COUNT,
} Rule;

/* What a proof may take on trust. */
typedef enum {
    ASSUMPTION_TRUSTED, /* a `trusted` contract, its own or a callee's */
    ASSUMPTION_ASSUME,  /* an `assume`, its own or a callee's */
    ASSUMPTION_CALLEE,  /* a callee keeps a contract that this run has not proved */
    ASSUMPTION_EXTERN,  /* code that this run cannot see does no more than its declaration says */
    ASSUMPTION_BOUNDS,  /* an access stays inside its array or object, or a divisor is not 0 */
    ASSUMPTION_OVERLAP, /* a call meets the callee's implicit precondition */
    ASSUMPTION_KIND_COUNT,
} AssumptionKind;

/* The words that users see: "proved", "null-deref", "callee". */
const char *verdict_name(Verdict verdict);
const char *rule_name(Rule rule);
const char *assumption_kind_name(AssumptionKind kind);

/* A variable or a pointer field in a picture. */
typedef struct {
    const char *name;
    int32_t target;    /* index of a node, or POINTS_TO_NULL, or POINTS_NOWHERE */
    const char *inner; /* the member of the target that it points at, or NULL for its start */
    bool highlighted;  /* just written, or at fault */
} Arrow;

enum { POINTS_TO_NULL = -1, POINTS_NOWHERE = -2 };

typedef struct {
    const char *name; /* "n1"; the same node has the same index in each picture of a finding */
    const char *type;
    const char *data; /* the integer fields that matter, "key=1", or NULL */
    bool freed, highlighted;
    VEC(Arrow) links;
} PictureNode;

/* A heap at one moment. */
typedef struct {
    VEC(Arrow) variables;
    VEC(PictureNode) nodes;
    Strings lines; /* the same in text: "head -> n1 -> n2 -> NULL" */
} Picture;

typedef struct {
    Location location;
    const char *text;
    Picture heap; /* after the step */
} Step;

typedef struct {
    Location location;
    const char *text;
} Note;

typedef VEC(Note) Notes;

/* Whoever makes one may leave out the last two, which then are the function that has the assumption
 * and `location`. */
typedef struct {
    AssumptionKind kind;
    Location location;
    const char *text;     /* what is taken to hold; it follows "assumed for 'f': " */
    const char *function; /* that it is about, or stands in */
    Location via;         /* where the proof comes to rest on it, which may be at a call */
} Assumption;

typedef VEC(Assumption) Assumptions;

/* Whether the user has asked for it, by `trusted` or `assume`. */
bool assumption_is_vouched_for(const Assumption *assumption);
/* Whether it is that a callee keeps its contract, which a proof of that callee settles. One about a
 * callee that has no contract stands at the call. */
bool assumption_is_of_contract(const Assumption *assumption);

typedef struct {
    Rule rule;
    Verdict verdict;
    Location location;
    const char *message;
    VEC(Step) story; /* of a violation: the entry, the steps that matter, the fault */
    Notes notes;     /* which node was lost, the missing `requires`, what to try */
} Finding;

typedef struct {
    const char *name;
    Location location;
    Verdict verdict;
    VEC(Finding) findings;
    Assumptions assumptions;
    Notes notes;      /* that leave the verdict as it is */
    Notes invariants; /* inferred ones, at their loops, as predicates of the contract language */
    uint32_t obligations, cache_hits; /* formulas asked about, and those that needed no solving */
    double seconds;
} FunctionResult;

#endif
