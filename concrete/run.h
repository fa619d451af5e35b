/* Whole runs: making a machine, running it once, and fixing the input that a run stood for. */
#ifndef HEAPCHECK_CONCRETE_RUN_H
#define HEAPCHECK_CONCRETE_RUN_H

#include "concrete/state.h"

Machine *new_machine(Arena *arena, const Program *program, const Function *function,
                     const SearchLimits *limits);

/* A machine like `model` that replays `input`, as that is at each run. */
Machine *new_replayer(Arena *arena, const Machine *model, const Input *input);

/* Forgets the last run, and sets up the input of the next. */
void begin_run(Machine *machine);

/* Runs the function once, within Machine.bounds. */
Ending run_once(Machine *machine);

/* Looks into a machine from outside its run. What would end the run ends only the action, and then
 * the result is false. */
bool attempt(Machine *machine, void (*action)(void *context), void *context);

/* Reads a scalar cell of a replay in that way. */
bool peek_cell(Machine *machine, uint32_t object, const Cell *cell, Time time, Value *value);

/* Chooses all that the last run left open, as simply as can be or else at random, and writes the
 * result to `input`, whose vectors grow in `arena`. */
void complete_input(Machine *machine, bool at_random, Arena *arena, Input *input);

#endif
