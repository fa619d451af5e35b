/* What a translation unit needs from the linker, so that a reproducer can supply it. */
#ifndef HEAPCHECK_FRONTEND_IR_EXTERNALS_H
#define HEAPCHECK_FRONTEND_IR_EXTERNALS_H

#include "frontend/ir/module.h"

/* Fills in the program's external_functions and external_variables. */
void externals_list(Module *module);

/* Once all is lowered: adds those that only annotations name, which an input may point to. */
void externals_add_annotated(Module *module);

#endif
