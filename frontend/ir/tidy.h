/* Turns a draft into a function as program/program.h promises it. */
#ifndef HEAPCHECK_FRONTEND_IR_TIDY_H
#define HEAPCHECK_FRONTEND_IR_TIDY_H

#include "frontend/ir/builder.h"

/* Gives `function` its values and blocks, in `arena`. In the draft, any block that an edge may lead
 * back to has a `loop`; where none does, the invariants become assertions. */
void tidy_draft(Builder *builder, Arena *arena, Function *function);

#endif
