/* Lowers a function from LLVM IR, after mem2reg, to the instructions of program/program.h.
 *
 * lower.c follows the control flow; each other lower_*.c takes one family of instructions. Whatever
 * is not understood ends its path with an OP_UNSUPPORTED and gives a stand-in value. */
#ifndef HEAPCHECK_FRONTEND_IR_LOWER_H
#define HEAPCHECK_FRONTEND_IR_LOWER_H

#include "frontend/ir/signature.h"

/* Gives the symbol's Function its body, from the IR or from a model, if there is one. */
void lower_function(Module *module, Symbol *symbol);

typedef struct {
    Module *module;
    const Symbol *symbol;
    const AstBody *body; /* NULL while a model is made into a function */
    Builder b;
    Map values; /* from an IR value, and 0 or for the second of a pair 1, to a ValueId */
    Map bytes;  /* from the bit of a _Bool to the byte that it was taken from */
    Map blocks;
    VEC(LLVMBasicBlockRef) pending;
    BlockId head;         /* the first block made for the IR's block at hand */
    Map calls;            /* from a call in the IR to its index in AstBody.calls */
    ValueId result_place; /* where a returned pair goes */
} Lowering;

/* A call as a model sees it. */
typedef struct {
    const char *name;
    Indices arguments;
    LLVMValueRef instruction; /* or NULL */
    const AstCall *written;   /* or NULL */
    ValueShape shape;         /* of the result */
    const Type *result;
    bool is_counted;      /* an argument says how much the present action reads or writes */
    TouchSize touch_size; /* of the present action's pointer */
    ValueId byte_count;   /* if that needs one */
} Invocation;

/* lower.c */
ValueId lower_operand(Lowering *l, LLVMValueRef user, unsigned index);
ValueId lower_value(Lowering *l, LLVMValueRef value);
ValueId lower_part(Lowering *l, LLVMValueRef pair, unsigned part);
void lower_define(Lowering *l, LLVMValueRef value, unsigned part, ValueId lowered);
ValueId lower_unsupported(Lowering *l, ValueShape shape, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* For C that is in no way suspect, and only beyond runs and proofs. After an OBSTACLE_VALUE the
 * function goes on. */
ValueId lower_obstacle(Lowering *l, ValueShape shape, Obstacle obstacle, const char *construct);

/* lower_operators.c: an instruction or a constant expression that only computes */
ValueId lower_computation(Lowering *l, LLVMValueRef value, LLVMOpcode opcode, ValueShape shape);
/* As parameters and results have it: a _Bool takes a byte. */
ValueId lower_passed(Lowering *l, LLVMValueRef value);
ValueId lower_received(Lowering *l, ValueId value, ValueShape shape);

/* lower_pointers.c */
ValueId lower_element_address(Lowering *l, LLVMValueRef gep);
ValueId lower_pointer_to_integer(Lowering *l, ValueId pointer, ValueShape shape);
ValueId lower_integer_to_pointer(Lowering *l, ValueId integer);
/* An operator of which an operand may be an address. */
ValueId lower_operator(Lowering *l, Operator operation, ValueId left, ValueId right);
/* The value, which is about to be kept somewhere. An address in an integer is unsupported. */
ValueId lower_kept(Lowering *l, ValueId value);

/* lower_memory.c */
ValueId lower_slot(Lowering *l, LLVMValueRef slot);
ValueId lower_temporary(Lowering *l, const Type *type);
void lower_lifetime(Lowering *l, LLVMValueRef call);
void lower_access(Lowering *l, LLVMValueRef instruction);
ValueId lower_load(Lowering *l, ValueId address, ValueShape shape);
void lower_store(Lowering *l, ValueId address, ValueId value);
void lower_load_pair(Lowering *l, ValueId address, LLVMValueRef pair);
void lower_store_pair(Lowering *l, ValueId address, LLVMValueRef pair);
void lower_block_write(Lowering *l, Opcode opcode, ValueId to, ValueId from, ValueId size,
                       CopyKind kind);

/* lower_calls.c */
void lower_match_calls(Lowering *l, LLVMValueRef function);
void lower_call(Lowering *l, LLVMValueRef call);

/* lower_arguments.c */
/* Gives an OP_CALL its bindings. `result_place` is where a returned pair goes, or NO_VALUE. */
void lower_bind_arguments(Lowering *l, const Invocation *call, ValueId result_place,
                          Instruction *fields);
/* Whether a pointer may be passed that is no pointer in the IR. */
bool lower_hides_pointers(Lowering *l, const Invocation *call);

/* lower_unseen.c: functions with neither a body nor a contract */
/* The model that stands for the function, or NULL. */
const Model *lower_model_for(const Module *module, const Symbol *symbol);
/* The same for the callee of a call in the IR. */
const Model *lower_model_of_call(const Module *module, LLVMValueRef call);
/* Says whether the callee's attributes tell all that it does; if so, that is lowered. */
bool lower_by_attributes(Lowering *l, const Invocation *call, ValueId *result);

/* lower_intrinsics.c */
void lower_intrinsic(Lowering *l, LLVMValueRef call, ValueShape shape);
void lower_assembly(Lowering *l, LLVMValueRef call, ValueShape shape);

/* lower_models.c. These give the result, if there is one. */
ValueId lower_model(Lowering *l, const Model *model, const Invocation *call);
ValueId lower_opaque_number(Lowering *l, const Invocation *call, ValueShape shape,
                            bool is_determined);
/* A pointer to some byte of the array that `pointer` is in. */
ValueId lower_somewhere_in(Lowering *l, const Invocation *call, ValueId pointer);
/* A bit that is OPAQUE_PERHAPS. */
ValueId lower_perhaps(Lowering *l);
/* As build_if, on a test that a size is not 0. A run that cannot compute that takes it to hold. */
BlockId lower_if_any(Lowering *l, ValueId is_positive);
void lower_errno_change(Lowering *l, const Invocation *call);

/* lower_allocators.c */
ValueId lower_allocation(Lowering *l, const Invocation *call, ValueId size, AllocFlags flags);
void lower_free(Lowering *l, const Invocation *call, ValueId pointer);
/* The actions `allocates_in` and `releases`. */
ValueId lower_pool_allocation(Lowering *l, const Invocation *call, ValueId pool, ValueId size);
void lower_release(Lowering *l, const Invocation *call, ValueId pool);
/* The actions `reallocates` and `resizes`. */
ValueId lower_reallocation(Lowering *l, const Invocation *call, const Action *action, ValueId old,
                           ValueId size);

/* lower_loans.c: the actions `lends`, `may_lend` and `reuses`. `owner` may be NO_VALUE. */
ValueId lower_loan(Lowering *l, const Model *model, const Invocation *call, ValueId owner);
void lower_reuse(Lowering *l, const Model *model, const Invocation *call);
/* Once all is lowered: adds what the library overwrites of its own to the `assigns` that need it.
 */
void lower_allow_reuse(Module *module);

/* lower_streams.c */
/* What a load of stdin, stdout or stderr gives; NO_VALUE for any other address. */
ValueId lower_standard_stream(Lowering *l, LLVMValueRef address);
/* A call of STREAM_STATE. */
void lower_stream_state(Lowering *l, LLVMValueRef marker);
/* The action `uses`, on a pointer, on a standard stream, and on all that are open. */
void lower_stream_use(Lowering *l, const Invocation *call, ValueId stream);
void lower_standard_stream_use(Lowering *l, const Invocation *call, uint32_t which);
void lower_stream_flush(Lowering *l, const Invocation *call);
void lower_stream_close(Lowering *l, const Invocation *call, ValueId stream, ModelTerm term);
void lower_stream_keep(Lowering *l, const Invocation *call, const Action *action, ValueId stream,
                       ValueId buffer);

/* lower_handouts.c: the actions `provides`, `provides_text` and `refills` */
ValueId lower_handout(Lowering *l, const Invocation *call, const Action *action, ValueId size);

/* lower_library.c: the actions `splits`, `separates`, `delivers`, `sorts`, `searches`,
 * `takes_option` and `spawns`. The slot of the first may be NO_VALUE. */
ValueId lower_split(Lowering *l, const Invocation *call, ValueId string, ValueId separators,
                    ValueId slot);
ValueId lower_separation(Lowering *l, const Invocation *call, ValueId slot, ValueId separators);
ValueId lower_delivery(Lowering *l, const Invocation *call, ValueId buffer);
void lower_sorting(Lowering *l, const Invocation *call, ValueId array, ValueId compare);
ValueId lower_search(Lowering *l, const Invocation *call, ValueId key, ValueId array,
                     ValueId compare);
ValueId lower_option(Lowering *l, const Model *model, const Invocation *call, const Action *action);
ValueId lower_spawn(Lowering *l, const Invocation *call, ValueId start, ValueId argument);

/* lower_touches.c */
/* What the argument points at in the source, or NULL. */
const Type *lower_pointee(Lowering *l, const Invocation *call, ValueId pointer);
bool is_string_type(const Type *pointee);
void lower_touch(Lowering *l, const Invocation *call, ValueId pointer, bool writes);
/* Overwrites an array of bytes that is no argument of the call. */
void lower_buffer_write(Lowering *l, const Invocation *call, ValueId buffer);

/* What is not known of a touch. */
typedef enum { NO_DOUBT = 0, MAY_NOT_HAPPEN = 1, MAY_SKIP_NULL = 2 } TouchDoubts;
void lower_doubtful_touch(Lowering *l, const Invocation *call, ValueId pointer, bool writes,
                          TouchDoubts doubts);

/* lower_formats.c: the arguments after the format at `position`, as printf reads them or scanf
 * writes them. The first says whether the conversions can fail. */
bool lower_printed(Lowering *l, const Model *model, const Invocation *call, uint32_t position);
void lower_scanned(Lowering *l, const Model *model, const Invocation *call, uint32_t position);
/* What a variadic function that has no model does with the arguments beyond its named ones. */
void lower_forwarded(Lowering *l, const Invocation *call);

#endif
