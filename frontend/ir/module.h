/* A file's LLVM IR, and all that the passes over it share. */
#ifndef HEAPCHECK_FRONTEND_IR_MODULE_H
#define HEAPCHECK_FRONTEND_IR_MODULE_H

#include <llvm-c/Core.h>
#include <llvm-c/Target.h>

#include "frontend/ast/attach.h"
#include "frontend/ast/scope.h"
#include "frontend/interface.h"
#include "frontend/model/model.h"

/* In the compiled text, each checkpoint is a call of this function with its index. */
#define CHECKPOINT_FUNCTION "__heapcheck_checkpoint"

typedef VEC(LLVMValueRef) IrValues;

/* A place where the values of variables are wanted. Before mem2reg it becomes a call of
 * Module.marker on its index and on those values or addresses, which mem2reg keeps up to date. */
typedef struct {
    VEC(const AstLocal *) locals;
    bool is_loop_head;        /* or it may turn out to be one */
    bool has_lost_invariants; /* it stands before a loop whose head was not found */
    LoopHead loop;            /* with no bindings */
    Assertions assertions;
} Mark;

/* A stack slot that stays in memory. */
typedef struct {
    const AstLocal *local;
    LLVMMetadataRef scope; /* of its declaration, or NULL if the debug information has none */
} StackSlot;

/* The arrays of lent objects that a call of a model's functions overwrites. */
typedef struct {
    const Model *model;
    VEC(const Global *) stores;
} Reuse;

typedef struct {
    Ast *ast;
    AstTypes *types;
    Symbols *symbols;
    Attachments attachments;
    Macros *macros;
    Models models;

    /* These are NULL if nothing had to be compiled. */
    LLVMContextRef context;
    LLVMModuleRef ir;
    LLVMTargetDataRef layout;
    LLVMBuilderRef editor;
    LLVMValueRef marker;

    VEC(Mark) marks;
    VEC(StackSlot) slots;
    VEC(const Variable *) variables; /* those that values are named after */
    Map slot_by_address;
    Map prepared;   /* the functions and constants that have been seen */
    Map file_names; /* from a DIFile to an index in `files` */
    Strings files;
    IrValues ir_globals; /* by Global.id; it may be short, or have NULLs */
    VEC(Reuse) reuses;
    bool reads_errno;
    const Linking *linking; /* NULL unless the unit is read to be linked */
    Interface *interface;
} Module;

/* Compiles the file, with the `roots` in it whether or not it uses them. False with an error. */
bool module_compile(Module *module, Compiler *compiler, Strings roots);

/* Runs mem2reg. */
void module_promote(Module *module);

void module_close(Module *module);

/* Where the debug information places an instruction; the line is 0 if nowhere. */
Location module_location(Module *module, LLVMValueRef instruction);
Location module_metadata_location(Module *module, LLVMMetadataRef location);

/* The IR's function for a symbol, or NULL. */
LLVMValueRef module_function(const Module *module, const Symbol *symbol);

/* The symbol for a function of the IR, or NULL if the compiler made it up. */
Symbol *module_symbol(const Module *module, LLVMValueRef value);

/* The Type that is named or laid out like an IR type. `body` may be NULL. */
const Type *module_type(Module *module, const AstBody *body, LLVMTypeRef type);

/* The struct or union of the source that an IR type is named after, or NULL. */
const Type *module_record(Module *module, const AstBody *body, LLVMTypeRef type);

const char *ir_name(LLVMValueRef value);
bool ir_name_starts(LLVMValueRef value, const char *prefix);

/* Whether it has the name, or the name and a number that tells namesakes apart. */
bool ir_is_named_after(LLVMValueRef value, const char *name);

bool ir_is_pointer(LLVMValueRef value);

/* Whether an alloca is that of a variable-length array or of the function alloca. */
bool ir_is_dynamic_slot(LLVMValueRef slot);

/* Whether the linker may take another definition than this one. */
bool ir_is_replaceable(LLVMValueRef global);

/* Whether it is a call of a function whose name starts so. */
bool ir_calls(LLVMValueRef instruction, const char *prefix);

/* Whether it is a call that the source makes, as opposed to one of LLVM's or of ours. */
bool ir_is_real_call(LLVMValueRef instruction);

LLVMValueRef ir_function_of(LLVMValueRef instruction);

/* Whether a root leads to the function. */
bool module_is_prepared(const Module *module, LLVMValueRef function);

/* `index` is as LLVM counts: the function, its result, or its parameters from 1. May be NULL. */
LLVMAttributeRef ir_attribute(LLVMValueRef function_or_call, LLVMAttributeIndex index,
                              const char *name);

#define IR_EACH_BLOCK(block, function)                                                             \
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;                        \
         (block) = LLVMGetNextBasicBlock(block))

#define IR_EACH_INSTRUCTION(instruction, block)                                                    \
    for (LLVMValueRef instruction = LLVMGetFirstInstruction(block); instruction;                   \
         (instruction) = LLVMGetNextInstruction(instruction))

#define IR_EACH_USE(use, value)                                                                    \
    for (LLVMUseRef use = LLVMGetFirstUse(value); use; (use) = LLVMGetNextUse(use))

#endif
