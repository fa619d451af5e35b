/* Where the build's flags give a function another meaning than the IR plainly has. */
#ifndef HEAPCHECK_FRONTEND_IR_DIALECT_H
#define HEAPCHECK_FRONTEND_IR_DIALECT_H

#include "frontend/ir/module.h"

/* Edits the function to mean what the build's does. Returns NULL, or what cannot be followed. */
const char *dialect_apply(Module *module, const Symbol *symbol, LLVMValueRef function);

#endif
