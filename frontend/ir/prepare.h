/* What is done to the IR before mem2reg, while each variable still has a slot. */
#ifndef HEAPCHECK_FRONTEND_IR_PREPARE_H
#define HEAPCHECK_FRONTEND_IR_PREPARE_H

#include "frontend/ir/module.h"

/* Prepares the functions that a function or global leads to, itself included. */
void prepare_from(Module *module, LLVMValueRef root);

/* Finds the slots of a function's variables, and makes explicit that they start uninitialised. */
void prepare_variables(Module *module, AstBody *body, LLVMValueRef function);

/* Reads the annotations in the body, and puts Marks there and at all that may be a loop's head. */
void prepare_marks(Module *module, Symbol *symbol, LLVMValueRef function);

/* Calls of these, on a variable's slot, give a new object to use in its place, or say that its
 * contents are arbitrary anew, or that it is gone, or that we cannot tell when it goes. */
#define LIFETIME_NOTICE "heapcheck.life."
#define LIFETIME_START LIFETIME_NOTICE "start"
#define LIFETIME_RENEWAL LIFETIME_NOTICE "renew"
#define LIFETIME_END LIFETIME_NOTICE "end"
#define LIFETIME_UNKNOWN LIFETIME_NOTICE "unknown"
LLVMValueRef prepare_notice(Module *module, const char *name, LLVMValueRef slot,
                            LLVMValueRef before);

/* Puts in each LIFETIME_END, and keeps of the LIFETIME_STARTs those that a loop repeats. */
void prepare_lifetimes(Module *module, const AstBody *body, LLVMValueRef function);

/* The variable that takes a value, or NULL. This still works after mem2reg, also on its phis. */
const Variable *prepared_variable(const Module *module, LLVMValueRef value);

#endif
