/* The Globals for the IR's variables and constants, and their initial values. */
#ifndef HEAPCHECK_FRONTEND_IR_GLOBALS_H
#define HEAPCHECK_FRONTEND_IR_GLOBALS_H

#include "frontend/ir/module.h"

/* It is made on first use. */
Global *global_for(Module *module, LLVMValueRef variable);

/* Reads its initial value, which may bring more globals and functions into the program. */
void global_initialise(Module *module, Symbol *symbol);

/* The bits of an integer, float or double constant of at most 64 bits. False for any other. */
bool constant_bits(Module *module, LLVMValueRef constant, int64_t *bits);

/* The text of a string literal, or NULL if the value is none. */
const char *constant_string(LLVMValueRef value);

/* The bytes that one index of a getelementptr stands for, going from `*type` to what it selects. A
 * constant index is added to `*offset` and gives 0; otherwise this returns the stride. */
int64_t step_into(const Module *module, LLVMValueRef gep, unsigned operand, LLVMTypeRef *type,
                  int64_t *offset);

#endif
