/* Integers in formulas. They wrap as the machine's do.
 *
 * A comparison is a plain Boolean until `integers_close`, which gives each group of related
 * integers the cheapest exact account: equality, an order, bits, or, where it has the size of a set
 * in it, linear inequalities. */
#ifndef HEAPCHECK_ABSTRACTION_ENCODE_INTEGER_H
#define HEAPCHECK_ABSTRACTION_ENCODE_INTEGER_H

#include "program/operator.h"
#include "program/type.h"
#include "solver/circuit/circuit.h"
#include "support/map.h"
#include "support/table.h"

typedef uint32_t Int;
enum { NO_INT = 0 }; /* no integer of a formula with arrays has this number */

/* The width of mathematical integers, which never wrap. A constant's 64 bits are signed. */
enum { EXACT_WIDTH = 128 };

typedef enum { INT_CONSTANT, INT_UNKNOWN, INT_CHOICE, INT_OPERATION, INT_APPLICATION } IntKind;

/* Without padding, to serve as a key. */
typedef struct {
    uint64_t value; /* of a constant, or which unknown or which function this is */
    uint32_t kind, width, operation;
    Int a, b;
    Bit condition;
} IntNode;

typedef struct {
    Operator comparison; /* EQ, ULE or SLE */
    Int a, b;
    Bit bit;
} IntAtom;

typedef struct {
    Bit condition;
    Int a, b;
} IntCongruence;

typedef struct {
    Arena *arena;
    Circuit *circuit;
    VEC(IntNode) nodes;
    Indices leaf_counts; /* of a tree of choices with no arithmetic in it; else 0 */
    Map interned;
    Table compared;
    VEC(IntAtom) atoms, deferred;
    VEC(IntCongruence) congruences;
    bool has_counts;
    struct IntAccount *account;   /* once closed */
    struct LinearAccount *linear; /* once some integer has a linear form */
} Integers;

/* The size of a set is an unknown of this width, which no type of C has. */
enum { COUNT_WIDTH = 31 };

static inline bool int_is_count(IntNode node)
{
    return node.kind == INT_UNKNOWN && node.width == COUNT_WIDTH;
}

/* Whether whatever is related to it is decided by linear arithmetic. */
static inline bool int_is_mathematical(IntNode node)
{
    return int_is_count(node) || (node.kind == INT_UNKNOWN && node.width == EXACT_WIDTH);
}

Int int_constant(Integers *integers, uint32_t width, uint64_t value);
Int int_unknown(Integers *integers, uint32_t width);
Int int_from_bit(Integers *integers, Bit bit, uint32_t width);
Int int_choose(Integers *integers, Bit condition, Int then, Int otherwise);
Int int_arithmetic(Integers *integers, Operator operation, Int a, Int b);
Int int_convert(Integers *integers, Operator conversion, Int a, uint32_t width);

/* The value of some function, of which only that is known. */
Int int_apply(Integers *integers, uint64_t function, Int a, Int b, uint32_t width);

Bit int_compare(Integers *integers, Operator comparison, Int a, Int b);
Bit int_nonzero(Integers *integers, Int a);

/* Asserts that the two unknowns are equal under the condition, if anything depends on both. */
void int_congruent(Integers *integers, Bit condition, Int a, Int b);

/* Call once, after the last comparison. */
void integers_close(Integers *integers);

/* A comparison that means nothing, and so costs nothing, until `integers_settle`. */
Bit int_compare_later(Integers *integers, Operator comparison, Int a, Int b);

/* After closing: gives the deferred comparisons their meaning. */
void integers_settle(Integers *integers);

/* Its bits, lowest first, if closing has given it any; else NULL. */
const Bit *int_bits(const Integers *integers, Int a);

/* Its node in a relation, if closing has given it one. */
bool int_node(const Integers *integers, Int a, Relation *relation, uint32_t *node);

/* Its value in the model, unless nothing depends on it. */
bool int_value(Integers *integers, Int a, uint64_t *value);

/* Lists and counts the model's values of unknowns that arithmetic or a bound constrains. */
uint32_t integers_list_values(Integers *integers, int64_t *values, uint32_t limit);

uint64_t word_truncate(uint64_t value, uint32_t width);
bool word_compare(Operator comparison, uint64_t a, uint64_t b, uint32_t width);
uint64_t word_convert(Operator conversion, uint64_t a, uint32_t from, uint32_t to);

/* False where the result is not defined. */
bool word_arithmetic(Operator operation, uint64_t a, uint64_t b, uint32_t width, uint64_t *result);

#endif
