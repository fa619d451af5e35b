/* The functions that a call through a pointer may lead to. */
#ifndef HEAPCHECK_PROGRAM_TARGETS_H
#define HEAPCHECK_PROGRAM_TARGETS_H

#include "program/program.h"

typedef VEC(const Function *) Callees;

/* Says whether it was new. */
bool callees_add(Arena *arena, Callees *callees, const Function *function);

/* A load from a table of functions that never changes: a constant, or a hook. */
typedef struct {
    const Global *table;
    ValueId index;   /* or NO_VALUE */
    Callees entries; /* by the index; one may be NULL */
} TableLoad;

/* False if it is no such load, or the table is longer than is followed. */
bool read_table_load(Arena *arena, const Function *function, const Instruction *load,
                     TableLoad *found);

/* Adds the functions that flow into the pointer without passing through memory that can change.
 * Says whether there is no other, NULL aside. */
bool trace_targets(Arena *arena, const Function *function, ValueId pointer, Callees *targets);

/* Whether the types of its parameters and its result let it be the callee of that call. */
bool may_be_target(const Function *target, const Function *caller, const Instruction *call);

bool starts_thread(const Instruction *call);

/* Sets Global.is_hook. */
void mark_hooks(Arena *arena, const Program *program);

#endif
