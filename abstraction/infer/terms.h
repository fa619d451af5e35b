/* The pointers and integers that a loop's invariants can name, and the links between them. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_TERMS_H
#define HEAPCHECK_ABSTRACTION_INFER_TERMS_H

#include "abstraction/infer/vocabulary.h"

typedef struct {
    const Expr *expr;
    uint32_t cost;   /* on top of a proposition's own */
    bool changes;    /* from one iteration to the next */
    bool is_earlier; /* the value of a changing term when the loop was entered */
    bool is_bygone;  /* neither the code from the loop on nor the `ensures` has a use for it */
} NamedTerm;

typedef VEC(NamedTerm) NamedTerms;

static inline bool is_address_of_variable(const Expr *pointer)
{
    return pointer->kind == EXPR_GLOBAL || pointer->kind == EXPR_ADDRESS;
}

/* An `assert` or a written invariant, which may be worth guessing at another place. */
typedef struct {
    const Clause *clause;
    const Bindings *bindings;
} Remark;

typedef struct {
    Arena *arena;
    const Body *body;
    const Loop *loop;
    const LoopEffects *effects;
    uint32_t effort;
    bool orders_data;           /* it is worth asking which of two fields is the greater */
    bool has_given_links;       /* a contract speaks of some structure */
    bool has_nested_structures; /* each node of one structure has another */
    bool recalls_order;         /* a contract speaks of how the nodes were linked before */
    Types only_new;             /* of nodes that all come from this program's own allocations */
    Vocabulary *vocabulary;
    NamedTerms pointers, integers;
    VEC(Remark) annotations;
    Places used,
        in_contracts; /* cells that the code or a contract accesses; that a contract does */
} Terms;

/* Also fills in the vocabulary's `facts`. */
void find_terms(Terms *terms);

/* Whether the loop may write that cell of some `type`, and whether it is among `cells`. */
bool loop_writes_cell(const Terms *terms, const Type *type, const Cell *cell);
bool cell_is_among(const Terms *terms, const Places *cells, const Type *type, const Cell *cell);

bool loop_changes_lifetimes(const Terms *terms, const Type *type);
bool loop_changes_link(const Terms *terms, const Link *link);

/* The term for a parameter, a global's address or a value that is live at the head, or NULL. */
const Expr *term_for_value(Terms *terms, ValueId id);

/* Whether the expression speaks of the parameter outside any \old. */
bool has_parameter_now(const Expr *expr, int64_t position);

/* Some type for an integer of so many bits, or NULL. */
const Type *integer_type(const Terms *terms, uint32_t width);

const Expr *load_cell(const Terms *terms, const Expr *object, const Cell *cell);

#endif
