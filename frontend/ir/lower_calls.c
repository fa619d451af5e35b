/* What a call becomes: the callee's contract or body if it has one, else its model, else what its
 * attributes promise. Also the calls that stand for Marks. */
#include <string.h>

#include "frontend/ast/callbacks.h"
#include "frontend/ast/pointee.h"
#include "frontend/ir/externals.h"
#include "frontend/ir/globals.h"
#include "frontend/ir/lower.h"
#include "frontend/ir/prepare.h"
#include "frontend/ir/streams.h"

static LLVMValueRef callee_of(LLVMValueRef call)
{
    LLVMValueRef callee = LLVMGetCalledValue(call);
    return LLVMIsAGlobalAlias(callee) ? LLVMAliasGetAliasee(callee) : callee;
}

static const char *callee_name(const Module *module, LLVMValueRef call)
{
    LLVMValueRef callee = callee_of(call);
    if (!LLVMIsAFunction(callee))
        return "";
    const Symbol *symbol = module_symbol(module, callee);
    return symbol ? symbol->name : ir_name(callee);
}

static bool is_same_callee(const char *written, const char *called)
{
    const char prefix[] = "__builtin_";
    if (strncmp(written, prefix, sizeof prefix - 1) == 0)
        written += sizeof prefix - 1;
    return strcmp(written, called) == 0;
}

/* The calls of one function in one macro have one place, and are matched in order. mem2reg may
 * have made a call through a pointer direct, so such a call matches by its place alone. */
static uint32_t find_written(Lowering *l, LLVMValueRef call, const bool *is_taken)
{
    Location location = module_location(l->module, call);
    const char *name = callee_name(l->module, call);
    uint32_t indirect = MAP_ABSENT;
    for (uint32_t i = 0; i < l->body->calls.count; i++) {
        const AstCall *written = &l->body->calls.items[i];
        if (is_taken[i] || location_compare(written->location, location) != 0)
            continue;
        if (is_same_callee(written->callee, name))
            return i;
        if (!*written->callee && indirect == MAP_ABSENT)
            indirect = i;
    }
    return indirect;
}

void lower_match_calls(Lowering *l, LLVMValueRef function)
{
    bool *is_taken = NEW_ARRAY(l->b.arena, bool, l->body->calls.count);
    IR_EACH_BLOCK (block, function)
        IR_EACH_INSTRUCTION (call, block) {
            if (!ir_is_real_call(call))
                continue;
            uint32_t index = find_written(l, call, is_taken);
            if (index != MAP_ABSENT) {
                is_taken[index] = true;
                map_put(l->b.arena, &l->calls, &call, sizeof call, index);
            }
        }
}

static void lower_mark(Lowering *l, LLVMValueRef call)
{
    const Mark *mark = &l->module->marks.items[LLVMConstIntGetZExtValue(LLVMGetOperand(call, 0))];
    Bindings bindings = {0};
    for (uint32_t i = 0; i < mark->locals.count; i++) {
        const AstLocal *local = mark->locals.items[i];
        VEC_PUSH(l->b.arena, bindings,
                 (Binding){local->variable, lower_operand(l, call, i + 1), local->in_memory});
    }
    if (mark->is_loop_head) {
        LoopHead head = mark->loop;
        head.location = head.location.line ? head.location : l->b.location;
        head.bindings = bindings;
        l->b.draft.blocks.items[l->head].loop = arena_copy(l->b.arena, &head, sizeof head);
    }
    if (mark->has_lost_invariants)
        lower_unsupported(l, NO_SHAPE, "an invariant on a loop that clang's output does not show");
    VEC_EACH (assertion, mark->assertions)
        builder_add(&l->b, NO_SHAPE,
                    (Instruction){.opcode = assertion->is_assumed ? OP_ASSUME : OP_ASSERT,
                                  .clause = &assertion->clause,
                                  .bindings = bindings,
                                  .location = assertion->clause.location},
                    NULL);
}

static bool takes(const Lowering *l, const Function *function, Indices operands, ValueShape result)
{
    bool agrees = operands.count == function->parameters.count;
    for (uint32_t i = 0; agrees && i < operands.count; i++)
        agrees = shapes_agree(shape_of_value(&l->b, operands.items[i]),
                              shape_of_type(function->parameters.items[i]->type));
    return agrees && shapes_agree(result, shape_of_type(function->result));
}

static ValueShape passed_shape(ValueShape shape)
{
    uint32_t width = 8;
    while (width < shape.width)
        width *= 2;
    return shape.width ? INT_SHAPE(width) : shape;
}

static const Type *type_of_written(Lowering *l, const AstCall *written)
{
    return types_from_clang(l->module->types, clang_getCursorType(written->cursor));
}

static const Type *pair_type(Lowering *l, const Invocation *call)
{
    const Type *type = call->written ? type_of_written(l, call->written) : NULL;
    if (type && type->kind == TYPE_STRUCT)
        return type;
    return module_type(l->module, l->body, LLVMTypeOf(call->instruction));
}

/* A declaration such as `void f();` lists none, and the linker needs them to match its definition.
 */
static uint32_t take_parameters_from_call(Lowering *l, const Invocation *call, Symbol *symbol)
{
    Arena *arena = l->module->ast->arena;
    Function *function = signature_function(l->module, symbol);
    for (uint32_t i = function->parameters.count; i < call->arguments.count; i++) {
        LLVMTypeRef type = LLVMTypeOf(LLVMGetOperand(call->instruction, i));
        Variable parameter = {"argument", module_type(l->module, NULL, type), function->location};
        VEC_PUSH(arena, function->parameters, arena_copy(arena, &parameter, sizeof parameter));
    }
    return call->arguments.count;
}

/* How many of the arguments the callee names. */
static uint32_t count_named_arguments(Lowering *l, const Invocation *call, Symbol *symbol)
{
    LLVMValueRef callee = module_function(l->module, symbol);
    if (!LLVMIsFunctionVarArg(LLVMGlobalGetValueType(callee)) ||
        LLVMCountParams(callee) > call->arguments.count)
        return call->arguments.count;
    uint32_t named = LLVMCountParams(callee);
    if (symbol->is_linked && named == 0 &&
        clang_getCursorType(symbol->cursor).kind == CXType_FunctionNoProto)
        return take_parameters_from_call(l, call, symbol);
    const Contract *contract = symbol->contract;
    for (uint32_t i = named; i < call->arguments.count; i++) {
        LLVMValueRef argument = LLVMGetOperand(call->instruction, i);
        if (contract && !contract->has_assigns && (contract->trusted || !symbol->is_defined) &&
            ir_is_pointer(argument) && !constant_string(argument) && !LLVMIsNull(argument))
            lower_unsupported(l, NO_SHAPE,
                              "a pointer among the variable arguments of '%s', whose contract has "
                              "no 'assigns'",
                              call->name);
    }
    return named;
}

static const Function *callback_of(Lowering *l, const Invocation *call)
{
    if (!call->written || l->module->symbols->callbacks.count == 0)
        return NULL;
    CXCursor pointer = ast_children(l->module->ast, call->written->cursor).items[0];
    const Symbol *callback = callback_of_expression(l->module->symbols, pointer);
    if (callback && !callback->contract)
        lower_unsupported(l, call->shape, "a call of '%s', whose annotations have errors",
                          callback->name);
    return callback && callback->contract ? callback->function : NULL;
}

/* A call of the symbol, or with none a call through a pointer. */
static ValueId lower_real_call(Lowering *l, const Invocation *call, Symbol *symbol)
{
    LLVMValueRef instruction = call->instruction;
    uint32_t count = symbol ? count_named_arguments(l, call, symbol) : call->arguments.count;
    if (!l->b.has_ended)
        lower_forwarded(l, call);
    Instruction fields = {.opcode = OP_CALL};
    ValueId place = NO_VALUE;
    if (returns_pair(LLVMGetCalledFunctionType(instruction))) {
        place = lower_temporary(l, pair_type(l, call));
        VEC_PUSH(l->b.arena, fields.operands, place);
    }
    for (uint32_t i = 0; i < count; i++)
        VEC_PUSH(l->b.arena, fields.operands, lower_passed(l, LLVMGetOperand(instruction, i)));
    if (symbol) {
        fields.function = signature_function(l->module, symbol);
        if (!l->b.has_ended && !takes(l, fields.function, fields.operands, call->shape))
            return lower_unsupported(l, call->shape,
                                     "a call of '%s' that does not match its parameters or result",
                                     call->name);
    } else {
        VEC_PUSH(l->b.arena, fields.operands, lower_value(l, LLVMGetCalledValue(instruction)));
        fields.callback = callback_of(l, call);
    }
    bool is_unseen = !symbol || (!symbol->contract && LLVMIsDeclaration(callee_of(instruction)));
    if (is_unseen && !(symbol && symbol->is_linked) && lower_hides_pointers(l, call))
        return lower_obstacle(
            l, call->shape, OBSTACLE_CODE,
            "a struct with pointers that is passed in integers to code that is not seen");
    if (is_unseen || count < call->arguments.count)
        lower_bind_arguments(l, call, place, &fields);
    const Type *written = call->written ? type_of_written(l, call->written) : NULL;
    if (written == l->module->symbols->program->void_pointer)
        fields.type = pointee_of_result(l->module->ast, l->module->types, call->written);
    else if (written && !symbol && written->kind == TYPE_POINTER)
        fields.type = written->target;
    ValueId result = builder_add(&l->b, call->shape, fields, NULL);
    if (place != NO_VALUE)
        lower_load_pair(l, place, instruction);
    return result;
}

static void note_extern_call(Lowering *l, const char *callee, bool is_weak)
{
    Arena *arena = l->module->ast->arena;
    VEC_PUSH(arena, l->symbol->function->extern_calls,
             (ExternCall){arena_strdup(arena, callee), l->b.location, is_weak});
}

static ValueId lower_direct_call(Lowering *l, Invocation *call, LLVMValueRef callee)
{
    Symbol *symbol = module_symbol(l->module, callee);
    const Model *model = lower_model_of_call(l->module, call->instruction);
    if (ir_attribute(call->instruction, LLVMAttributeFunctionIndex, "returns_twice"))
        return lower_unsupported(l, call->shape, "%s, which returns twice",
                                 strstr(call->name, "setjmp") ? "setjmp" : call->name);
    if (symbol && symbol->has_bad_annotations)
        return lower_unsupported(l, call->shape, "a call of '%s', whose annotations have errors",
                                 call->name);
    LLVMValueRef named = LLVMGetCalledValue(call->instruction);
    const Symbol *alias = named == callee ? NULL : symbols_find(l->module->symbols, ir_name(named));
    if (alias && alias->contracts.count)
        return lower_unsupported(l, call->shape,
                                 "a call of the alias '%s', which has a contract of its own",
                                 alias->name);
    if (symbol && !model && !symbol->contracts.count && named != callee &&
        (ir_is_replaceable(named) || ir_is_replaceable(callee)))
        return lower_unsupported(l, call->shape,
                                 "a call of the weak alias '%s', which another file may replace "
                                 "(write a contract on it)",
                                 ir_name(named));
    if (named != callee && ir_is_replaceable(named))
        note_extern_call(l, ir_name(named), true);
    if (symbol && !model &&
        (symbol->contracts.count || !LLVMIsDeclaration(callee) ||
         externals_are_linked(l->module, symbol, callee)))
        return lower_real_call(l, call, symbol);
    call->result = call->written ? type_of_written(l, call->written)
                                 : module_type(l->module, l->body, LLVMTypeOf(call->instruction));
    if (model)
        return lower_model(l, model, call);
    ValueId result;
    if (lower_by_attributes(l, call, &result)) {
        note_extern_call(l, call->name, false);
        return result;
    }
    return symbol
               ? lower_real_call(l, call, symbol)
               : lower_unsupported(l, call->shape, "a call of the compiler's own '%s'", call->name);
}

static Invocation invocation_of(Lowering *l, LLVMValueRef instruction, ValueShape shape)
{
    uint32_t index = map_get(&l->calls, &instruction, sizeof instruction);
    Invocation call = {.name =
                           arena_strdup(l->module->ast->arena, callee_name(l->module, instruction)),
                       .instruction = instruction,
                       .written = index == MAP_ABSENT ? NULL : &l->body->calls.items[index],
                       .shape = passed_shape(shape)};
    for (unsigned i = 0; i < LLVMGetNumArgOperands(instruction); i++)
        VEC_PUSH(l->b.arena, call.arguments, lower_operand(l, instruction, i));
    return call;
}

void lower_call(Lowering *l, LLVMValueRef instruction)
{
    LLVMValueRef callee = callee_of(instruction);
    ValueShape shape;
    if (!shape_of_ir_type(LLVMTypeOf(instruction), &shape) &&
        !returns_pair(LLVMGetCalledFunctionType(instruction))) {
        (void)lower_value(l, instruction);
    } else if (callee == l->module->marker) {
        lower_mark(l, instruction);
    } else if (ir_calls(instruction, LIFETIME_NOTICE)) {
        lower_lifetime(l, instruction);
    } else if (ir_calls(instruction, STREAM_STATE)) {
        lower_stream_state(l, instruction);
    } else if (LLVMIsAInlineAsm(callee)) {
        lower_assembly(l, instruction, shape);
    } else if (ir_calls(instruction, "llvm.")) {
        lower_intrinsic(l, instruction, shape);
    } else {
        Invocation call = invocation_of(l, instruction, shape);
        if (l->b.has_ended)
            return;
        ValueId result = LLVMIsAFunction(callee) ? lower_direct_call(l, &call, callee)
                                                 : lower_real_call(l, &call, NULL);
        if (l->b.has_ended || (!shape.is_pointer && !shape.width))
            return;
        result = lower_received(l, result, shape);
        lower_define(l, instruction, 0,
                     shape.width ? build_resize(&l->b, result, shape.width, false) : result);
    }
}
