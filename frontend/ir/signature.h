/* A function's parameters and result as the IR passes them, and its contract in those terms. */
#ifndef HEAPCHECK_FRONTEND_IR_SIGNATURE_H
#define HEAPCHECK_FRONTEND_IR_SIGNATURE_H

#include "frontend/ir/builder.h"
#include "frontend/ir/module.h"

/* False if no one value holds the type. A float is its bits, and void has NO_SHAPE. */
bool shape_of_ir_type(LLVMTypeRef type, ValueShape *shape);

/* A function that returns a pair of registers gets a first parameter that points to their place,
 * like one that returns a larger struct. */
bool returns_pair(LLVMTypeRef function_type);

/* The function's parameters as written, for an annotation on one of its declarations. */
Viewpoint signature_viewpoint(Module *module, Symbol *symbol, CXCursor declaration,
                              Location location);

/* Reads the contracts, or marks them as bad. */
void signature_read_contract(Module *module, Symbol *symbol);

/* The symbol's Function with its parameters and result. */
Function *signature_function(Module *module, Symbol *symbol);

/* Gives each callback its parameters and its contract, once the functions have theirs. */
void signature_read_callbacks(Module *module);

/* Refuses the invariants that the compiled file shows to be in error. */
void signature_check_invariants(Module *module);

/* Sets `callbacks` of each Function and Global that has been made. */
void signature_spell_callbacks(Module *module);

#endif
