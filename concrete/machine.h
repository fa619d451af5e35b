/* A view of a running interpreter, for those who watch runs: invariant inference and `suggest`. */
#ifndef HEAPCHECK_CONCRETE_MACHINE_H
#define HEAPCHECK_CONCRETE_MACHINE_H

#include "program/program.h"

typedef struct Machine Machine;

/* An integer (zero-extended), NULL or a poison pointer has object 0 and its value in `number`. Any
 * other pointer has an object, counted from 1, and an offset in `number`. A dangling or
 * uninitialised pointer points to a dead object. */
typedef struct {
    uint32_t object;
    int64_t number;
} Value;

static inline bool same_value(Value a, Value b)
{
    return a.object == b.object && a.number == b.number;
}

typedef struct {
    const Type *type;
    bool is_live;
    bool is_fresh;   /* allocated, and not on the stack, since the watched function was entered */
    bool was_live;   /* when the watched function was entered */
    bool is_garbage; /* it is only what an uninitialised pointer points to */
} ObjectView;

/* Objects are numbered from 1 up to and including this. Those still to be allocated are among them,
 * and are dead until then. Reading an uninitialised pointer may add a dead one. */
uint32_t machine_object_count(const Machine *machine);
ObjectView machine_object(const Machine *machine, uint32_t object);

/* What a CELL_POINTER or CELL_INT of a live object holds. */
Value machine_cell(Machine *machine, uint32_t object, const Cell *cell);

/* Whether the object was allocated without zeros, and the cell has not been written since. */
bool machine_cell_is_unset(Machine *machine, uint32_t object, const Cell *cell);

/* A value of the watched function. It must be in no block, or have been computed. */
Value machine_value(Machine *machine, ValueId value);

/* At its return: what the watched function returns. */
Value machine_result(Machine *machine);

/* A parameter's value at entry or a global's address: an EXPR_PARAM or an EXPR_GLOBAL. */
Value machine_evaluate(Machine *machine, const Expr *name);

/* Whether a predicate holds now, as a clause of the watched function. */
bool machine_holds(Machine *machine, const Expr *predicate, const Bindings *bindings);

/* An integer, zero-extended, or the members of a set. */
typedef struct {
    bool is_readable;
    uint64_t number;
    const Value *members;
    uint32_t count;
} Measurement;

/* The present value of a set or an integer, or of a FORALL as the set of those of which its body
 * holds. The members lie in `arena`. */
Measurement machine_measure(Machine *machine, Arena *arena, const Expr *measure,
                            const Bindings *bindings);

/* Whether each member of the one is a member of the other. */
bool measurement_is_within(const Measurement *some, const Measurement *all);

#endif
