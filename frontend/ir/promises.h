/* Where a function's code converts some function to a callback, and so promises that it keeps the
 * callback's contract. */
#ifndef HEAPCHECK_FRONTEND_IR_PROMISES_H
#define HEAPCHECK_FRONTEND_IR_PROMISES_H

#include "frontend/ir/module.h"

/* Sets Function.promises of a symbol that has a body. Those in the initialisers of the variables
 * that it names count as its own. */
void promises_find(Module *module, Symbol *symbol);

#endif
