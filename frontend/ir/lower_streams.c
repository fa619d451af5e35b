/* Streams: the standard ones, closing, and the buffers that a stream has been given.
 *
 * Each function takes it that the standard streams are open when it is entered, and that the
 * buffers of the streams that it is given are alive. So one that redirects a stream or hands over a
 * buffer must keep that true for the functions that it calls and returns to. */
#include "frontend/ir/lower.h"
#include "frontend/ir/streams.h"

enum { DEEPEST_CHOICE = 6 };

typedef struct {
    ValueId stream, buffer;
    BufferKind kind;
} StreamHolding;

/* The stream that the program starts with. NO_VALUE if the file does not name it. */
static ValueId first_stream(Lowering *l, uint32_t which)
{
    Module *module = l->module;
    LLVMValueRef variable = standard_stream_variable(module, which);
    if (!variable)
        return NO_VALUE;
    const Type *type = types_from_clang(
        module->types, clang_getCursorType(module_symbol(module, variable)->cursor));
    const char *key = arena_format(l->b.arena, ".%s", standard_stream_names[which]);
    return build_global(&l->b, symbols_hidden_global(module->symbols, key, type->target));
}

static bool is_address_taken(LLVMValueRef variable)
{
    IR_EACH_USE (use, variable) {
        LLVMValueRef user = LLVMGetUser(use);
        if (!LLVMIsALoadInst(user) &&
            !(LLVMIsAStoreInst(user) && LLVMGetOperand(user, 0) != variable))
            return true;
    }
    return false;
}

/* A variable whose address is taken may hold anything. */
static ValueId unassigned_stream(Lowering *l, uint32_t which)
{
    LLVMValueRef variable = standard_stream_variable(l->module, which);
    if (!variable || !is_address_taken(variable))
        return first_stream(l, which);
    ValueId held = lower_load(l, lower_value(l, variable), POINTER_SHAPE);
    return build_select(&l->b, lower_perhaps(l), held, first_stream(l, which));
}

ValueId lower_standard_stream(Lowering *l, LLVMValueRef address)
{
    for (uint32_t i = 0; LLVMIsAGlobalVariable(address) && i < STANDARD_STREAMS; i++)
        if (address == standard_stream_variable(l->module, i))
            return unassigned_stream(l, i);
    return NO_VALUE;
}

/* The call of STREAM_STATE before a call, or NULL. */
static LLVMValueRef state_at(const Invocation *call)
{
    LLVMValueRef before = call->instruction ? LLVMGetPreviousInstruction(call->instruction) : NULL;
    return ir_calls(before, STREAM_STATE) ? before : NULL;
}

/* What the function has assigned to a standard stream; NO_VALUE if it never does. */
static ValueId assigned_stream(Lowering *l, LLVMValueRef state, uint32_t which)
{
    LLVMValueRef stream = state ? LLVMGetOperand(state, FIRST_STANDARD_STREAM + which) : NULL;
    return stream && ir_is_pointer(stream) ? lower_value(l, stream) : NO_VALUE;
}

typedef VEC(StreamHolding) Holdings;

static Holdings holdings_in(Lowering *l, LLVMValueRef state)
{
    Holdings holdings = {0};
    for (unsigned i = FIRST_HOLDING; state && i < LLVMGetNumArgOperands(state);
         i += HOLDING_OPERANDS) {
        BufferKind kind = (BufferKind)LLVMConstIntGetZExtValue(LLVMGetOperand(state, i + 2));
        if (!LLVMIsNull(LLVMGetOperand(state, i)))
            VEC_PUSH(
                l->b.arena, holdings,
                (StreamHolding){lower_operand(l, state, i), lower_operand(l, state, i + 1), kind});
    }
    return holdings;
}

/* What is built up to the build_end_if runs if the holding is in force and `condition` is true. */
static BlockId if_held(Lowering *l, StreamHolding holding, ValueId condition)
{
    Builder *b = &l->b;
    ValueId is_held = build_operator(b, OPERATOR_AND, build_is_nonzero(b, holding.stream),
                                     build_is_nonzero(b, holding.buffer));
    return build_if(b, condition == NO_VALUE ? is_held
                                             : build_operator(b, OPERATOR_AND, is_held, condition));
}

static void use_buffer(Lowering *l, const Invocation *call, StreamHolding holding,
                       ValueId condition)
{
    BlockId after = if_held(l, holding, condition);
    if (holding.kind == BUFFER_READ)
        lower_touch(l, call, holding.buffer, false);
    else
        lower_buffer_write(l, call, holding.buffer);
    build_end_if(&l->b, after);
}

static void use_buffers(Lowering *l, const Invocation *call, ValueId stream, bool only_flushes)
{
    Holdings holdings = holdings_in(l, state_at(call));
    VEC_EACH (holding, holdings)
        if (!only_flushes || holding->kind != BUFFER_READ)
            use_buffer(l, call, *holding,
                       stream == NO_VALUE
                           ? NO_VALUE
                           : build_operator(&l->b, OPERATOR_EQ, stream, holding->stream));
}

void lower_stream_use(Lowering *l, const Invocation *call, ValueId stream)
{
    lower_touch(l, call, stream, false);
    use_buffers(l, call, stream, false);
}

void lower_standard_stream_use(Lowering *l, const Invocation *call, uint32_t which)
{
    LLVMValueRef variable = standard_stream_variable(l->module, which);
    ValueId stream = assigned_stream(l, state_at(call), which);
    if (stream == NO_VALUE && variable && (state_at(call) || is_address_taken(variable)))
        stream = unassigned_stream(l, which);
    if (stream != NO_VALUE)
        lower_stream_use(l, call, stream);
}

void lower_stream_flush(Lowering *l, const Invocation *call)
{
    use_buffers(l, call, NO_VALUE, true);
}

/* One that is opened on a buffer may start by writing to it. And each call remembers only its
 * latest buffer, so in a loop the one before must be out of use. */
void lower_stream_keep(Lowering *l, const Invocation *call, const Action *action, ValueId stream,
                       ValueId buffer)
{
    if (!call->instruction) {
        BlockId after = build_if(&l->b, build_is_nonzero(&l->b, buffer));
        lower_unsupported(l, NO_SHAPE, "a call of '%s' through a pointer", call->name);
        build_end_if(&l->b, after);
        return;
    }
    Holdings holdings = holdings_in(l, state_at(call));
    VEC_EACH (holding, holdings) {
        if (builder_at(&l->b, holding->stream)->opcode != OP_PHI)
            continue;
        BlockId after = if_held(l, *holding, lower_perhaps(l));
        lower_unsupported(l, NO_SHAPE, "a call of '%s' while an earlier buffer may be in use",
                          call->name);
        build_end_if(&l->b, after);
    }
    StreamHolding holding = {stream, buffer, kept_buffer_kind(call->instruction, action)};
    if (holding.kind == BUFFER_WRITTEN)
        use_buffer(l, call, holding, NO_VALUE);
}

static bool is_chosen_from(LLVMValueRef value, LLVMValueRef variable, unsigned depth)
{
    if (LLVMIsALoadInst(value))
        return LLVMGetOperand(value, 0) == variable;
    bool is_choice = LLVMIsAPHINode(value) || LLVMIsASelectInst(value);
    for (int i = 0; is_choice && depth < DEEPEST_CHOICE && i < LLVMGetNumOperands(value); i++)
        if (is_chosen_from(LLVMGetOperand(value, (unsigned)i), variable, depth + 1))
            return true;
    return false;
}

/* Whether the file does more with the stream than to hand it to the library and compare it. */
static bool is_passed_around(const Module *module, LLVMValueRef variable)
{
    IR_EACH_USE (load, variable) {
        if (!LLVMIsALoadInst(LLVMGetUser(load)) ||
            !module_is_prepared(module, ir_function_of(LLVMGetUser(load))))
            continue;
        IR_EACH_USE (use, LLVMGetUser(load)) {
            LLVMValueRef user = LLVMGetUser(use);
            if (!LLVMIsAICmpInst(user) &&
                !(LLVMIsACallInst(user) && lower_model_of_call(module, user)))
                return true;
        }
    }
    return false;
}

static bool says_freed(const Expr *expr, const Type *stream)
{
    return expr &&
           ((expr->kind == EXPR_FREED && expr->a->type && expr->a->type->target == stream) ||
            says_freed(expr->a, stream) || says_freed(expr->b, stream) ||
            says_freed(expr->c, stream));
}

static bool is_ever_said_freed(const Module *module, const Type *stream)
{
    VEC_EACH (symbol, module->symbols->function_symbols)
        for (uint32_t i = 0; (*symbol)->contract && i < (*symbol)->contract->ensures.count; i++)
            if (says_freed((*symbol)->contract->ensures.items[i].predicate, stream))
                return true;
    return false;
}

/* Whether a closed stream is compared with a standard one, which is then not freed. Without that,
 * closing it counts as an invalid free. But a contract that calls a stream \freed needs it to be.
 */
static bool may_be_standard(Lowering *l, LLVMValueRef stream, uint32_t which)
{
    LLVMValueRef variable = standard_stream_variable(l->module, which);
    if (!variable || is_chosen_from(stream, variable, 0))
        return variable != NULL;
    return !LLVMIsACallInst(stream) && is_passed_around(l->module, variable) &&
           !is_ever_said_freed(l->module, builder_at(&l->b, first_stream(l, which))->global->type);
}

void lower_stream_close(Lowering *l, const Invocation *call, ValueId stream, ModelTerm term)
{
    Builder *b = &l->b;
    LLVMValueRef written = call->instruction && term.kind == TERM_PARAMETER
                               ? LLVMGetOperand(call->instruction, (unsigned)term.number)
                               : NULL;
    lower_touch(l, call, stream, false);
    use_buffers(l, call, stream, true);
    if (builder_at(b, stream)->opcode == OP_GLOBAL && !builder_at(b, stream)->global->name)
        return;
    Indices afters = {0};
    for (uint32_t i = 0; i < STANDARD_STREAMS; i++)
        if (may_be_standard(l, written, i))
            VEC_PUSH(b->arena, afters,
                     build_if(b, build_operator(b, OPERATOR_NE, stream, first_stream(l, i))));
    lower_free(l, call, stream);
    while (afters.count)
        build_end_if(b, VEC_POP(afters));
}

/* Whether some other function closes streams. */
static bool is_closed_elsewhere(const Module *module, LLVMValueRef here)
{
    for (LLVMValueRef function = LLVMGetFirstFunction(module->ir); function;
         function = LLVMGetNextFunction(function)) {
        if (!model_action(models_find(&module->models, ir_name(function)), ACTION_CLOSES))
            continue;
        IR_EACH_USE (use, function)
            if (!LLVMIsACallInst(LLVMGetUser(use)) || ir_function_of(LLVMGetUser(use)) != here)
                return true;
    }
    return false;
}

static void keep_standard_stream_open(Lowering *l, LLVMValueRef state, uint32_t which, bool returns)
{
    Builder *b = &l->b;
    LLVMValueRef function = ir_function_of(state);
    ValueId stream = assigned_stream(l, state, which);
    if (stream == NO_VALUE || (returns && !LLVMGetFirstUse(function)))
        return;
    BlockId unless_used = build_if(b, lower_perhaps(l));
    lower_touch(l, &(Invocation){.name = standard_stream_names[which]}, stream, false);
    if (returns && is_closed_elsewhere(l->module, function)) {
        BlockId after = build_if(b, build_operator(b, OPERATOR_NE, stream, first_stream(l, which)));
        lower_unsupported(l, NO_SHAPE, "a return with '%s' set to a stream that a caller may close",
                          standard_stream_names[which]);
        build_end_if(b, after);
    }
    build_end_if(b, unless_used);
}

/* The instruction that makes the object which a pointer is in, as far as that shows. */
static const Instruction *origin_of(const Builder *b, ValueId pointer)
{
    const Instruction *made = builder_at(b, pointer);
    while (made->opcode == OP_OFFSET || made->opcode == OP_INDEX)
        made = builder_at(b, made->operands.items[0]);
    return made;
}

static void refuse_outliving(Lowering *l, StreamHolding holding, bool has_callers)
{
    const Instruction *origin = origin_of(&l->b, holding.buffer);
    bool is_static = origin->opcode == OP_GLOBAL;
    bool may_be_local =
        makes_local(origin) || origin->opcode == OP_PHI || origin->opcode == OP_SELECT;
    if (is_static ? has_callers && holding.kind == BUFFER_WRITTEN : has_callers || may_be_local) {
        BlockId after = if_held(l, holding, lower_perhaps(l));
        lower_unsupported(l, NO_SHAPE, "a stream that keeps its buffer when the function returns");
        build_end_if(&l->b, after);
    }
}

/* A run cannot tell whether a callee writes to the stream, so it ends where that would show. */
void lower_stream_state(Lowering *l, LLVMValueRef marker)
{
    StreamMoment moment = (StreamMoment)LLVMConstIntGetZExtValue(LLVMGetOperand(marker, 0));
    if (moment == BEFORE_LIBRARY_CALL)
        return;
    for (uint32_t i = 0; i < STANDARD_STREAMS; i++)
        keep_standard_stream_open(l, marker, i, moment == BEFORE_RETURN);
    Holdings holdings = holdings_in(l, marker);
    VEC_EACH (holding, holdings) {
        bool shows = holding->kind == BUFFER_WRITTEN && moment == AROUND_OTHER_CALL;
        if (moment == BEFORE_RETURN)
            refuse_outliving(l, *holding, LLVMGetFirstUse(ir_function_of(marker)) != NULL);
        use_buffer(l, &(Invocation){.name = "a stream"}, *holding,
                   shows ? build_opaque(&l->b, INT_SHAPE(1), "a stream", false, NULL)
                         : lower_perhaps(l));
    }
}
