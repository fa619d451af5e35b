/* Builds a draft of a function: its blocks come in any order, and some may be unreachable.
 *
 * Constants are folded and C's round trips between bits and ints undone on the way, so that
 * formulas have less in them. After the end of a run, building goes on in a block that nothing
 * leads to, so callers need not check. */
#ifndef HEAPCHECK_FRONTEND_IR_BUILDER_H
#define HEAPCHECK_FRONTEND_IR_BUILDER_H

#include "program/program.h"
#include "support/map.h"

typedef struct {
    Arena *arena; /* the draft's; texts and clauses must outlive it */
    Function draft;
    BlockId block;
    bool has_ended;    /* the run has, before this point */
    Location location; /* for what is added next */
    Map shared;        /* constants and addresses, which each have one value */
} Builder;

/* The sort of a value: a pointer, an integer, or with neither nothing. */
typedef struct {
    bool is_pointer;
    uint32_t width;
} ValueShape;

#define POINTER_SHAPE ((ValueShape){.is_pointer = true})
#define NO_SHAPE ((ValueShape){0})
#define INT_SHAPE(bits) ((ValueShape){.width = (bits)})

ValueShape shape_of_type(const Type *scalar);
ValueShape shape_of_value(const Builder *b, ValueId value);
bool shapes_agree(ValueShape a, ValueShape b);

/* The pointer lasts until the next value is added. */
Instruction *builder_at(const Builder *b, ValueId value);
bool builder_constant_of(const Builder *b, ValueId value, int64_t *number);

/* Adds to the current block, unless the opcode is one that is in none. Operands end at NO_VALUE. */
ValueId builder_add(Builder *b, ValueShape shape, Instruction fields, const ValueId *operands);
#define OPERANDS(...) ((const ValueId[]){__VA_ARGS__, NO_VALUE})

ValueId build_constant(Builder *b, ValueShape shape, int64_t number);
ValueId build_uninitialised(Builder *b, ValueShape shape);
ValueId build_global(Builder *b, const Global *global);
ValueId build_function(Builder *b, Function *function);
ValueId build_operator(Builder *b, Operator operation, ValueId left, ValueId right);
ValueId build_resize(Builder *b, ValueId value, uint32_t width, bool is_signed);
ValueId build_is_nonzero(Builder *b, ValueId value);
ValueId build_select(Builder *b, ValueId condition, ValueId then, ValueId otherwise);
ValueId build_offset(Builder *b, ValueId pointer, int64_t bytes, const Type *type);
ValueId build_index(Builder *b, ValueId pointer, ValueId index, int64_t stride);
ValueId build_opaque(Builder *b, ValueShape shape, const char *name, bool is_determined,
                     const ValueId *operands);

BlockId builder_new_block(Builder *b);
void build_jump(Builder *b, BlockId target);
void build_branch(Builder *b, ValueId condition, BlockId then, BlockId otherwise);

/* What is built between these two runs only if the condition holds. */
BlockId build_if(Builder *b, ValueId condition);
void build_end_if(Builder *b, BlockId after);

/* Ends the run with an OP_STOP or an OP_FAIL, or with an OP_UNSUPPORTED and then a stop. */
void build_end(Builder *b, Opcode opcode, const char *text);

/* Stops the runs on which the condition is false. */
void build_assume(Builder *b, ValueId condition);

#endif
