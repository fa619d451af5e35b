/* `assigns` clauses: evaluated when a call is entered, and checked at each write and free. */
#ifndef HEAPCHECK_CONCRETE_ASSIGNS_H
#define HEAPCHECK_CONCRETE_ASSIGNS_H

#include "concrete/state.h"

/* As a size: the object is freed. */
enum { WHOLE_OBJECT = -1 };

/* Gives the top frame its ranges. */
void evaluate_assigns(Machine *machine);

/* Whether the frame's ranges cover those bytes. */
bool is_assignable(const Machine *machine, const CallFrame *frame, Value address, int64_t size);

/* Fails unless each running call may write them. */
void check_assigns(Machine *machine, const Instruction *instruction, Value address, int64_t size);

#endif
