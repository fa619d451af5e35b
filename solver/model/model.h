/* Values for the constants, and the plain evaluation of terms on them. This is the definition of
 * what terms mean: it knows nothing of how a model was found. */
#ifndef HEAPCHECK_SOLVER_MODEL_MODEL_H
#define HEAPCHECK_SOLVER_MODEL_MODEL_H

#include "solver/finite/digraph.h"
#include "solver/model/value.h"
#include "solver/term/term.h"

typedef struct {
    Arena *arena;
    const SmtTerms *terms;
    Values values;
    Indices known; /* by term index: its value, or MAP_ABSENT */
    TermList pending;
    Indices operands;
    Digraph graph;
    VEC(Members) reached;
    Map reachable; /* from a graph and a node to its entry in `reached` */
    bool has_overflowed;
} SmtModel;

/* The values of the store's literals exist from the start, so new nodes differ from them. */
SmtModel *model_blank(Arena *arena, const SmtTerms *terms);

void model_assign(SmtModel *model, SmtTerm constant, SmtValue value);

/* A constant that was not assigned is false, empty or a new node. */
SmtValue model_evaluate(SmtModel *model, SmtTerm term);

/* Whether an integer has overflowed since the last call. If so the values since then mean nothing,
 * and are forgotten. */
bool model_take_overflow(SmtModel *model);

#endif
