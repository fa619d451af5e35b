/* What a translation unit needs from the linker, so that a reproducer can supply it. */
#ifndef HEAPCHECK_FRONTEND_IR_EXTERNALS_H
#define HEAPCHECK_FRONTEND_IR_EXTERNALS_H

#include "frontend/ir/module.h"

/* Fills in the program's external_functions and external_variables. */
void externals_list(Module *module);

/* Once all is lowered: adds those that only annotations name, which an input may point to. */
void externals_add_annotated(Module *module);

/* Whether a call of a function that this unit only declares is left for the linker to resolve. The
 * answer is noted in the unit's interface. */
bool externals_are_linked(Module *module, Symbol *symbol, LLVMValueRef callee);

/* Once all is lowered: gives each constructor its rank. */
void externals_rank_constructors(Module *module);

#endif
