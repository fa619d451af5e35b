/* What the types say of a move of a pointer: a member's address, a cast, or an index.
 *
 * Formulas know an object by its outermost type, so they are exact for a move that the types
 * explain. Any other may end in memory of which the formula has no picture, such as the next
 * element of an array, and then nothing may be concluded from what is not there. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_CAST_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_CAST_H

#include "abstraction/analysis/mentions.h"
#include "program/contract.h"

/* From the surest to the least sure. */
typedef enum {
    MOVE_INWARD,  /* to a part of what the pointer points to, or along plain data */
    MOVE_OUTWARD, /* to an object around it, or from a void * to its object */
    MOVE_VIEW,    /* from a void * to plain data, as which any object can be read */
    MOVE_ASTRAY,
} Move;

/* Of a pointer to `from`, moved by so many bytes and taken for one to `to`. */
Move classify_move(const Type *from, int64_t bytes, const Type *to);

/* Of an EXPR_OFFSET. */
Move move_of(const Expr *offset);

/* Whether the item names bytes outside what its base points to, as `rows[1].key` does. */
bool item_goes_astray(const Assignable *item);

/* A void * that a contract looks at as a `header`, to tell whether it is a `whole` that starts with
 * the same field but has no such member. One object is then of both types. */
typedef struct {
    const Type *header, *whole;
} Disguise;

typedef VEC(Disguise) Disguises;

/* `parts` are as function_list_parts gives them. */
Disguises find_disguises(Arena *arena, const Exprs *parts);

#endif
