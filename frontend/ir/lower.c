/* A block is lowered after some path has reached it, so its dominators' values are there. The
 * operands of phis are lowered at the end of each predecessor. */
#include "frontend/ir/lower.h"

#include <string.h>

#include "frontend/ir/dialect.h"
#include "frontend/ir/globals.h"
#include "frontend/ir/prepare.h"
#include "frontend/ir/promises.h"
#include "frontend/ir/tidy.h"

typedef struct {
    LLVMValueRef value;
    uintptr_t part;
} ValueKey;

ValueId lower_unsupported(Lowering *l, ValueShape shape, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vformat(l->module->ast->arena, format, arguments);
    va_end(arguments);
    build_end(&l->b, OP_UNSUPPORTED, text);
    return build_uninitialised(&l->b, shape.is_pointer || shape.width ? shape : INT_SHAPE(64));
}

ValueId lower_obstacle(Lowering *l, ValueShape shape, Obstacle obstacle, const char *construct)
{
    builder_add(&l->b, NO_SHAPE,
                (Instruction){.opcode = OP_UNSUPPORTED, .number = obstacle, .text = construct},
                NULL);
    if (obstacle != OBSTACLE_VALUE)
        build_end(&l->b, OP_STOP, NULL);
    return build_uninitialised(&l->b, shape.is_pointer || shape.width ? shape : INT_SHAPE(64));
}

static ValueId refuse_type(Lowering *l, LLVMTypeRef type)
{
    switch (LLVMGetTypeKind(type)) {
    case LLVMIntegerTypeKind:
        return lower_obstacle(l, NO_SHAPE, OBSTACLE_CODE, "an integer wider than 64 bits");
    case LLVMStructTypeKind:
    case LLVMArrayTypeKind:
        return lower_obstacle(l, NO_SHAPE, OBSTACLE_CODE,
                              "a struct or complex number passed in registers");
    case LLVMVectorTypeKind:
        return lower_obstacle(l, NO_SHAPE, OBSTACLE_CODE,
                              "a vector, or floats passed by value as one");
    default:
        return lower_obstacle(l, NO_SHAPE, OBSTACLE_CODE, "a long double or another unusual type");
    }
}

void lower_define(Lowering *l, LLVMValueRef value, unsigned part, ValueId lowered)
{
    ValueKey key = {value, part};
    map_put(l->b.arena, &l->values, &key, sizeof key, lowered);
    Instruction *instruction = builder_at(&l->b, lowered);
    const Variable *variable = prepared_variable(l->module, value);
    if (variable && !instruction->variable && instruction->opcode >= OP_PHI &&
        shapes_agree(shape_of_value(&l->b, lowered), shape_of_type(variable->type)))
        instruction->variable = variable;
}

static ValueId lower_constant(Lowering *l, LLVMValueRef value, ValueShape shape)
{
    int64_t bits = 0;
    if (LLVMIsUndef(value))
        return build_uninitialised(&l->b, shape);
    if (LLVMIsAConstantPointerNull(value) || constant_bits(l->module, value, &bits))
        return build_constant(&l->b, shape, bits);
    if (LLVMIsAConstantExpr(value))
        return lower_computation(l, value, LLVMGetConstOpcode(value), shape);
    if (LLVMIsAGlobalValue(value) && LLVMGetLinkage(value) == LLVMExternalWeakLinkage)
        return lower_unsupported(l, shape, "the address of the weak symbol '%s'", ir_name(value));
    if (LLVMIsAGlobalVariable(value))
        return build_global(&l->b, global_for(l->module, value));
    Symbol *symbol = LLVMIsAFunction(value) ? module_symbol(l->module, value) : NULL;
    if (symbol)
        return build_function(&l->b, signature_function(l->module, symbol));
    if (LLVMIsAGlobalAlias(value))
        return lower_value(l, LLVMAliasGetAliasee(value));
    return lower_obstacle(l, shape, OBSTACLE_CODE,
                          "the address of a label or another unusual constant");
}

ValueId lower_part(Lowering *l, LLVMValueRef pair, unsigned part)
{
    ValueKey key = {pair, part};
    ValueId known = map_get(&l->values, &key, sizeof key);
    return known != MAP_ABSENT ? known : refuse_type(l, LLVMTypeOf(pair));
}

ValueId lower_value(Lowering *l, LLVMValueRef value)
{
    ValueShape shape;
    if (!shape_of_ir_type(LLVMTypeOf(value), &shape))
        return refuse_type(l, LLVMTypeOf(value));
    return LLVMIsAConstant(value) ? lower_constant(l, value, shape) : lower_part(l, value, 0);
}

ValueId lower_operand(Lowering *l, LLVMValueRef user, unsigned index)
{
    return lower_value(l, LLVMGetOperand(user, index));
}

/* A phi of an unusual type is left out, and refused where it is used. */
static bool has_shape(LLVMValueRef value, ValueShape *shape)
{
    return shape_of_ir_type(LLVMTypeOf(value), shape);
}

static BlockId block_for(Lowering *l, LLVMBasicBlockRef block)
{
    BlockId id = map_get(&l->blocks, &block, sizeof block), current = l->b.block;
    if (id != MAP_ABSENT)
        return id;
    l->b.block = id = builder_new_block(&l->b);
    map_put(l->b.arena, &l->blocks, &block, sizeof block, id);
    VEC_PUSH(l->b.arena, l->pending, block);
    ValueShape shape;
    IR_EACH_INSTRUCTION (phi, block) {
        if (!LLVMIsAPHINode(phi))
            break;
        if (has_shape(phi, &shape))
            lower_define(l, phi, 0,
                         builder_add(&l->b, shape, (Instruction){.opcode = OP_PHI}, NULL));
    }
    l->b.block = current;
    return id;
}

/* Gives the target's phis their operands for an edge, which the caller must add next. */
static BlockId prepare_edge(Lowering *l, LLVMValueRef branch, LLVMBasicBlockRef target)
{
    BlockId id = block_for(l, target);
    ValueShape shape;
    IR_EACH_INSTRUCTION (phi, target) {
        if (!LLVMIsAPHINode(phi))
            break;
        if (!has_shape(phi, &shape))
            continue;
        unsigned edge = 0;
        while (LLVMGetIncomingBlock(phi, edge) != LLVMGetInstructionParent(branch))
            edge++;
        ValueId value = lower_kept(l, lower_value(l, LLVMGetIncomingValue(phi, edge)));
        VEC_PUSH(l->b.arena, builder_at(&l->b, lower_part(l, phi, 0))->operands, value);
    }
    return id;
}

static void lower_branch(Lowering *l, LLVMValueRef branch)
{
    LLVMBasicBlockRef first = LLVMGetSuccessor(branch, 0);
    if (!LLVMIsConditional(branch) || first == LLVMGetSuccessor(branch, 1)) {
        build_jump(&l->b, prepare_edge(l, branch, first));
        return;
    }
    ValueId condition = lower_value(l, LLVMGetCondition(branch));
    BlockId then = prepare_edge(l, branch, first);
    build_branch(&l->b, condition, then, prepare_edge(l, branch, LLVMGetSuccessor(branch, 1)));
}

/* Its operands are the value, the default, and each case's constant and target. */
static void lower_switch(Lowering *l, LLVMValueRef branch)
{
    ValueId value = lower_operand(l, branch, 0);
    LLVMBasicBlockRef otherwise = LLVMGetSwitchDefaultDest(branch);
    for (unsigned i = 1; i < LLVMGetNumSuccessors(branch); i++) {
        if (LLVMGetSuccessor(branch, i) == otherwise)
            continue;
        ValueId matches =
            build_operator(&l->b, OPERATOR_EQ, value, lower_operand(l, branch, 2 * i));
        BlockId target = prepare_edge(l, branch, LLVMGetSuccessor(branch, i));
        BlockId next = builder_new_block(&l->b);
        build_branch(&l->b, matches, target, next);
        l->b.block = next;
    }
    build_jump(&l->b, prepare_edge(l, branch, otherwise));
}

static void lower_return(Lowering *l, LLVMValueRef instruction)
{
    ValueId result = NO_VALUE;
    if (l->result_place != NO_VALUE)
        lower_store_pair(l, l->result_place, LLVMGetOperand(instruction, 0));
    else if (LLVMGetNumOperands(instruction) > 0)
        result = lower_passed(l, LLVMGetOperand(instruction, 0));
    builder_add(&l->b, NO_SHAPE, (Instruction){.opcode = OP_RETURN}, OPERANDS(result));
}

/* After a call that is declared not to return, we take the declaration's word. */
static void lower_unreachable(Lowering *l, LLVMValueRef instruction)
{
    LLVMValueRef before = LLVMGetPreviousInstruction(instruction);
    if (LLVMIsACallInst(before) && ir_attribute(before, LLVMAttributeFunctionIndex, "noreturn"))
        build_end(&l->b, OP_STOP, NULL);
    else
        build_end(&l->b, OP_FAIL, "__builtin_unreachable()");
}

static void lower_other(Lowering *l, LLVMValueRef instruction, LLVMOpcode opcode)
{
    ValueShape shape;
    ValueId value = has_shape(instruction, &shape)
                        ? lower_computation(l, instruction, opcode, shape)
                        : refuse_type(l, LLVMTypeOf(instruction));
    lower_define(l, instruction, 0, value);
}

static void lower_instruction(Lowering *l, LLVMValueRef instruction)
{
    LLVMOpcode opcode = LLVMGetInstructionOpcode(instruction);
    switch (opcode) {
    case LLVMPHI:
    case LLVMFence:
        break;
    case LLVMBr:
        lower_branch(l, instruction);
        break;
    case LLVMSwitch:
        lower_switch(l, instruction);
        break;
    case LLVMRet:
        lower_return(l, instruction);
        break;
    case LLVMUnreachable:
        lower_unreachable(l, instruction);
        break;
    case LLVMIndirectBr:
        lower_obstacle(l, NO_SHAPE, OBSTACLE_CODE, "a computed goto");
        break;
    case LLVMCallBr:
        lower_obstacle(l, NO_SHAPE, OBSTACLE_CODE, "inline assembly");
        break;
    case LLVMAlloca:
        lower_define(l, instruction, 0, lower_slot(l, instruction));
        break;
    case LLVMLoad:
    case LLVMStore:
    case LLVMAtomicRMW:
    case LLVMAtomicCmpXchg:
        lower_access(l, instruction);
        break;
    case LLVMCall:
        lower_call(l, instruction);
        break;
    default:
        lower_other(l, instruction, opcode);
    }
}

/* On most targets va_arg is spelt out as loads from the va_list, in blocks or values named so. */
static bool takes_variable_argument(LLVMValueRef instruction)
{
    static const char *const names[] = {"gp_offset_p", "fp_offset_p", "overflow_arg_area_p",
                                        "gr_offs_p",   "vr_offs_p",   "argp.cur"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (ir_name_starts(instruction, names[i]))
            return true;
    return LLVMIsAVAArgInst(instruction);
}

static void lower_block(Lowering *l, LLVMBasicBlockRef block)
{
    l->head = l->b.block = block_for(l, block);
    l->b.has_ended = false;
    IR_EACH_INSTRUCTION (instruction, block) {
        Location location = module_location(l->module, instruction);
        if (location.line)
            l->b.location = location;
        if (takes_variable_argument(instruction))
            lower_obstacle(l, NO_SHAPE,
                           LLVMIsAVAArgInst(instruction) ? OBSTACLE_CODE : OBSTACLE_VALUE,
                           "va_arg");
        if (!l->b.has_ended)
            lower_instruction(l, instruction);
        if (l->b.has_ended)
            return;
    }
}

static ValueId add_parameter(Lowering *l, uint32_t position)
{
    const Variable *variable = l->symbol->function->parameters.items[position];
    ValueShape shape =
        type_is_scalar(variable->type) ? shape_of_type(variable->type) : INT_SHAPE(64);
    return builder_add(&l->b, shape,
                       (Instruction){.opcode = OP_PARAM, .number = position, .variable = variable},
                       NULL);
}

/* The IR hands over the caller's own struct, and means a copy. */
static ValueId copy_of_argument(Lowering *l, LLVMValueRef argument, ValueId original,
                                LLVMAttributeRef by_value)
{
    const Type *type = module_type(l->module, l->body, LLVMGetTypeAttributeValue(by_value));
    ValueId copy = lower_temporary(l, type);
    builder_at(&l->b, copy)->text = arena_strdup(l->module->ast->arena, ir_name(argument));
    lower_block_write(l, OP_COPY, copy, original, build_constant(&l->b, INT_SHAPE(64), type->size),
                      COPY_MOVES);
    return copy;
}

/* No contract can say that a pointer of the ABI's own is valid and aliases nothing. */
static void lower_parameters(Lowering *l, LLVMValueRef function)
{
    bool has_pair = returns_pair(LLVMGlobalGetValueType(function)), has_hidden_pointer = has_pair;
    if (has_pair)
        l->result_place = add_parameter(l, 0);
    for (unsigned i = 0; i < LLVMCountParams(function); i++)
        has_hidden_pointer |=
            ir_attribute(function, i + 1, "sret") || ir_attribute(function, i + 1, "byval");
    if (has_hidden_pointer && l->symbol->function->is_checked)
        lower_unsupported(l, NO_SHAPE,
                          "a contract on a function that takes or returns a large struct by value");
    for (unsigned i = 0; i < LLVMCountParams(function); i++) {
        LLVMValueRef argument = LLVMGetParam(function, i);
        LLVMAttributeRef by_value = ir_attribute(function, i + 1, "byval");
        ValueId value = add_parameter(l, has_pair + i);
        ValueShape shape;
        if (by_value)
            value = copy_of_argument(l, argument, value, by_value);
        if (has_shape(argument, &shape))
            lower_define(l, argument, 0, lower_received(l, value, shape));
    }
}

/* It takes the linker to call them. Each entry of the list has a priority and a function. */
static void lower_constructors(Lowering *l)
{
    LLVMValueRef list = LLVMGetNamedGlobal(l->module->ir, "llvm.global_ctors");
    if (list)
        lower_unsupported(l, NO_SHAPE, "the constructor '%s', which runs before main",
                          ir_name(LLVMGetOperand(LLVMGetOperand(LLVMGetInitializer(list), 0), 1)));
}

static void lower_body(Lowering *l, LLVMValueRef function)
{
    const char *obstacle = dialect_apply(l->module, l->symbol, function);
    lower_match_calls(l, function);
    lower_parameters(l, function);
    if (obstacle)
        lower_unsupported(l, NO_SHAPE, "%s", obstacle);
    if (strcmp(l->symbol->name, "main") == 0 && !l->module->linking)
        lower_constructors(l);
    build_jump(&l->b, block_for(l, LLVMGetEntryBasicBlock(function)));
    while (l->pending.count)
        lower_block(l, VEC_POP(l->pending));
}

/* For a library function that is called through a pointer, as `free` often is. */
static void lower_model_body(Lowering *l, const Model *model)
{
    const Function *function = l->symbol->function;
    Invocation call = {.name = function->name, .result = function->result};
    if (type_is_scalar(function->result))
        call.shape = shape_of_type(function->result);
    for (uint32_t i = 0; i < function->parameters.count; i++)
        VEC_PUSH(l->b.arena, call.arguments, add_parameter(l, i));
    ValueId result = lower_model(l, model, &call);
    builder_add(&l->b, NO_SHAPE, (Instruction){.opcode = OP_RETURN}, OPERANDS(result));
}

void lower_function(Module *module, Symbol *symbol)
{
    Function *function = signature_function(module, symbol);
    if (function->role == ROLE_CALLBACK)
        return;
    LLVMValueRef ir = module_function(module, symbol);
    const Model *model = lower_model_for(module, symbol);
    bool has_body = ir && !LLVMIsDeclaration(ir) && symbol->body;
    function->is_weak = ir && ir_is_replaceable(ir);
    function->contract = symbol->has_bad_annotations ? NULL : symbol->contract;
    function->is_checked = has_body && !model && !symbol->has_bad_annotations &&
                           (function->contract || symbol->has_inner_annotations ||
                            strcmp(function->name, "main") == 0);
    if (!has_body && !model && !symbol->has_bad_annotations)
        return;
    Lowering l = {.module = module, .symbol = symbol, .result_place = NO_VALUE};
    l.b = (Builder){.arena = arena_child(module->ast->scratch), .location = function->location};
    builder_new_block(&l.b);
    if (symbol->has_bad_annotations) {
        lower_unsupported(&l, NO_SHAPE, "a call of '%s', whose annotations have errors",
                          function->name);
    } else if (model) {
        lower_model_body(&l, model);
    } else {
        l.body = symbol->body;
        lower_body(&l, ir);
        promises_find(module, symbol);
    }
    tidy_draft(&l.b, module->ast->arena, function);
    arena_free(l.b.arena);
}
