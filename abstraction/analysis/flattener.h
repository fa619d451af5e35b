/* What the files that flatten a function share. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_FLATTENER_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_FLATTENER_H

#include "abstraction/analysis/flatten.h"
#include "support/map.h"

#define NO_BLOCK UINT32_MAX

/* A flattened function is the start of one of these. */
typedef struct {
    Function function;
    Bypasses bypasses;
} Flattened;

typedef struct {
    Arena *arena;
    const Program *program;
    const Function *original;
    Function *flat;
    Bypasses *bypasses;
    BlockId current; /* where instructions go; NO_BLOCK where control cannot be */
    uint32_t calls;  /* followed so far; they may leave no instruction */
    bool *followed;  /* for each function, in a lean copy; else NULL */
    Map inlined;     /* the ids of `flat->inlined` */
    Indices *depths;
    uint32_t least_depth; /* of the frames that were current since the last instruction */
} Flattener;

/* One copy of one body. */
typedef struct Activation {
    const struct Activation *caller;
    const Function *function;
    const Instruction *call; /* as it is in the copy; NULL in the outermost */
    uint32_t depth;
    const Type *result_type; /* what a caller takes the returned void * to point at */
    ValueId *values;
    BlockId *first, *last; /* the pieces that each block begins and ends in */
    Indices stack_objects;
} Activation;

/* A call to be copied. */
typedef struct {
    const Activation *frame;
    ValueId original; /* in the frame's function */
    Instruction call; /* with the copy's values */
} PendingCall;

/* The ways in which a call comes back. */
typedef struct {
    Indices blocks, results;
} Returns;

/* flatten.c */
ValueId flat_value(Flattener *f, Instruction instruction);
ValueId flat_emit(Flattener *f, Instruction instruction);
Indices flat_operands(Flattener *f, const ValueId *values, size_t count);
/* Branches on whether the two are equal, and goes on where they are. Returns the block to pass to
 * flat_otherwise, which goes on where they are not. */
BlockId flat_if_equal(Flattener *f, ValueId a, ValueId b);
void flat_otherwise(Flattener *f, BlockId tester);
void flat_stop(Flattener *f, Location location);
ValueId flat_refuse(Flattener *f, Location location, const char *construct);
void flat_return(Flattener *f, ValueId result, Returns *returns);
/* Whether the callee's parameters and result fit the call. */
bool flat_accepts(const Flattener *f, const Function *callee, const Instruction *call);
void call_directly(Flattener *f, PendingCall pending, Returns *returns);

/* flatten_targets.c */
void call_indirectly(Flattener *f, PendingCall pending, Returns *returns);
/* What a load from a table of functions gives, or NO_VALUE if it is no such load. */
ValueId fold_table_load(Flattener *f, const Instruction *load);

/* bypass.c. These stand in for code that is not followed, and give the result if there is one. */
ValueId bypass_unseen(Flattener *f, Instruction call);
ValueId bypass_body(Flattener *f, Instruction call, const char *reason);
/* For all that the callee does from the obstacle on. */
ValueId bypass_rest(Flattener *f, Instruction call, const Instruction *obstacle);
ValueId bypass_thread(Flattener *f, Instruction call);
/* For a callee that is not seen to return. */
void bypass_ending(Flattener *f, Instruction call);
/* For an OP_FREE of a pool's objects. */
void bypass_release(Flattener *f, const Instruction *release);
void note_bypass(Flattener *f, Bypass bypass);

#endif
