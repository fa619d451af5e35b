/* Tells which instructions of the IR come from within a block of the source.
 *
 * The debug information gives each instruction a lexical scope, and macros and #line do not blur
 * those. A few blocks have no scope, such as the body of a `while` without braces; places in the
 * source narrow those down. */
#ifndef HEAPCHECK_FRONTEND_IR_ENCLOSURE_H
#define HEAPCHECK_FRONTEND_IR_ENCLOSURE_H

#include "frontend/ir/module.h"

/* The block lies within both the scope and the extent, of which either may be missing. */
typedef struct {
    LLVMMetadataRef scope;
    SourceExtent extent;
    bool is_vague; /* the two together may still hold more than the block */
} Enclosure;

/* `scope` is that of something directly in the block, or NULL. */
Enclosure enclosure_of(const AstBody *body, SourceBlock block, LLVMMetadataRef scope);

/* Of the compound literal that `first` starts to fill. False if it lives as long as the call. */
bool enclosure_of_literal(Module *module, const AstBody *body, LLVMValueRef first,
                          Enclosure *enclosure);

/* The two differ for an instruction that has no place. */
bool enclosure_holds(Module *module, const Enclosure *enclosure, LLVMValueRef instruction);
bool enclosure_may_hold(Module *module, const Enclosure *enclosure, LLVMValueRef instruction);

/* A lexical block or a function; NULL if the instruction has no place. */
LLVMMetadataRef scope_of_instruction(LLVMValueRef instruction);

bool scope_is_function(LLVMMetadataRef scope);

/* clang calls a variable's `cleanup` function from the scope around the variable's, though the
 * other variables of that block are still alive. This moves such calls in. */
void scope_take_in_users(Module *module, LLVMMetadataRef scope, LLVMValueRef slot);

#endif
