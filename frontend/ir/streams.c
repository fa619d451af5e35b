/* Adds the slots, the stores that keep them up to date, and the calls that show them. */
#include "frontend/ir/streams.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

#include "frontend/ir/globals.h"
#include "frontend/ir/lower.h"

typedef struct {
    LLVMValueRef call;
    const Action *keeps;
    LLVMValueRef stream, buffer; /* slots */
} Holding;

typedef struct {
    Module *module;
    LLVMBuilderRef editor;
    LLVMTypeRef pointer;
    LLVMValueRef function;
    LLVMValueRef standard[STANDARD_STREAMS]; /* slots, or NULL */
    VEC(Holding) holdings;
} Tracker;

LLVMValueRef standard_stream_variable(const Module *module, uint32_t which)
{
    LLVMValueRef variable =
        module->ir ? LLVMGetNamedGlobal(module->ir, standard_stream_names[which]) : NULL;
    const Symbol *symbol = variable ? module_symbol(module, variable) : NULL;
    bool is_librarys = symbol && !symbol->is_defined &&
                       LLVMGetTypeKind(LLVMGlobalGetValueType(variable)) == LLVMPointerTypeKind;
    return is_librarys ? variable : NULL;
}

/* NULL if the call has no such pointer. */
static LLVMValueRef pointer_of(LLVMValueRef call, ModelTerm term)
{
    bool is_argument = term.kind == TERM_PARAMETER && term.number < LLVMGetNumArgOperands(call);
    LLVMValueRef value = is_argument                ? LLVMGetOperand(call, (unsigned)term.number)
                         : term.kind == TERM_RESULT ? call
                                                    : NULL;
    return value && ir_is_pointer(value) ? value : NULL;
}

BufferKind kept_buffer_kind(LLVMValueRef call, const Action *keeps)
{
    if (keeps->term_count < 3)
        return BUFFER_SCRATCH;
    const char *mode = constant_string(pointer_of(call, keeps->terms[2]));
    return mode && mode[0] == 'r' && !strchr(mode, '+') ? BUFFER_READ : BUFFER_WRITTEN;
}

static void place_before(const Tracker *t, LLVMValueRef instruction, LLVMValueRef located)
{
    LLVMPositionBuilderBefore(t->editor, instruction);
    LLVMSetCurrentDebugLocation2(t->editor, located ? LLVMInstructionGetDebugLoc(located) : NULL);
}

static LLVMValueRef load(const Tracker *t, LLVMValueRef slot)
{
    return LLVMBuildLoad2(t->editor, t->pointer, slot, "");
}

/* It starts with what `variable` holds, or if that is NULL with NULL. */
static LLVMValueRef new_slot(const Tracker *t, LLVMValueRef variable)
{
    place_before(t, LLVMGetFirstInstruction(LLVMGetEntryBasicBlock(t->function)), NULL);
    LLVMValueRef slot = LLVMBuildAlloca(t->editor, t->pointer, "stream");
    LLVMBuildStore(t->editor, variable ? load(t, variable) : LLVMConstNull(t->pointer), slot);
    return slot;
}

static bool assigns(LLVMValueRef instruction, LLVMValueRef variable)
{
    return LLVMIsAStoreInst(instruction) && LLVMGetOperand(instruction, 1) == variable &&
           ir_is_pointer(LLVMGetOperand(instruction, 0));
}

/* The variable itself is still written, for contracts that speak of it. */
static void follow_standard_stream(Tracker *t, uint32_t which)
{
    LLVMValueRef variable = standard_stream_variable(t->module, which);
    IrValues users = {0};
    bool is_assigned = false;
    for (LLVMUseRef use = variable ? LLVMGetFirstUse(variable) : NULL; use;
         use = LLVMGetNextUse(use)) {
        LLVMValueRef user = LLVMGetUser(use);
        if (LLVMIsAInstruction(user) && ir_function_of(user) == t->function) {
            VEC_PUSH(t->module->ast->scratch, users, user);
            is_assigned |= assigns(user, variable);
        }
    }
    if (!is_assigned)
        return;
    t->standard[which] = new_slot(t, variable);
    VEC_EACH (user, users) {
        if (LLVMIsALoadInst(*user) && ir_is_pointer(*user)) {
            LLVMSetOperand(*user, 0, t->standard[which]);
        } else if (assigns(*user, variable)) {
            place_before(t, *user, *user);
            LLVMBuildStore(t->editor, LLVMGetOperand(*user, 0), t->standard[which]);
        }
    }
}

static void note_holding(Tracker *t, LLVMValueRef call)
{
    const Action *keeps = model_action(lower_model_of_call(t->module, call), ACTION_KEEPS);
    LLVMValueRef buffer = keeps ? pointer_of(call, keeps->terms[1]) : NULL;
    if (buffer && !LLVMIsNull(buffer) && pointer_of(call, keeps->terms[0]))
        VEC_PUSH(t->module->ast->scratch, t->holdings,
                 (Holding){call, keeps, new_slot(t, NULL), new_slot(t, NULL)});
}

static LLVMValueRef number(const Tracker *t, unsigned value)
{
    return LLVMConstInt(LLVMInt32TypeInContext(t->module->context), value, false);
}

static void show_state(const Tracker *t, StreamMoment moment)
{
    Module *module = t->module;
    Arena *scratch = module->ast->scratch;
    IrValues shown = {0};
    VEC_PUSH(scratch, shown, number(t, moment));
    for (uint32_t i = 0; i < STANDARD_STREAMS; i++)
        VEC_PUSH(scratch, shown, t->standard[i] ? load(t, t->standard[i]) : number(t, 0));
    VEC_EACH (holding, t->holdings) {
        VEC_PUSH(scratch, shown, load(t, holding->stream));
        VEC_PUSH(scratch, shown, load(t, holding->buffer));
        VEC_PUSH(scratch, shown, number(t, kept_buffer_kind(holding->call, holding->keeps)));
    }
    LLVMTypeRef type = LLVMGlobalGetValueType(module->marker);
    LLVMValueRef marker = LLVMGetNamedFunction(module->ir, STREAM_STATE);
    if (!marker)
        marker = LLVMAddFunction(module->ir, STREAM_STATE, type);
    LLVMBuildCall2(t->editor, type, marker, shown.items, shown.count, "");
}

static void update_holdings(const Tracker *t, LLVMValueRef call, const Model *model)
{
    const Action *closes = model_action(model, ACTION_CLOSES);
    LLVMValueRef closed = closes ? pointer_of(call, closes->terms[0]) : NULL;
    VEC_EACH (holding, t->holdings) {
        if (holding->call == call) {
            LLVMBuildStore(t->editor, pointer_of(call, holding->keeps->terms[0]), holding->stream);
            LLVMBuildStore(t->editor, pointer_of(call, holding->keeps->terms[1]), holding->buffer);
        } else if (closed) {
            LLVMValueRef stream = load(t, holding->stream);
            LLVMValueRef is_closed = LLVMBuildICmp(t->editor, LLVMIntEQ, stream, closed, "");
            stream = LLVMBuildSelect(t->editor, is_closed, LLVMConstNull(t->pointer), stream, "");
            LLVMBuildStore(t->editor, stream, holding->stream);
        }
    }
}

static void surround(const Tracker *t, LLVMValueRef instruction)
{
    place_before(t, instruction, instruction);
    if (LLVMIsAReturnInst(instruction)) {
        show_state(t, BEFORE_RETURN);
        return;
    }
    const Model *model = lower_model_of_call(t->module, instruction);
    show_state(t, model ? BEFORE_LIBRARY_CALL : AROUND_OTHER_CALL);
    LLVMValueRef next = LLVMGetNextInstruction(instruction);
    if (LLVMIsAUnreachableInst(next))
        return;
    place_before(t, next, instruction);
    if (model)
        update_holdings(t, instruction, model);
    else
        show_state(t, AROUND_OTHER_CALL);
}

void prepare_streams(Module *module, LLVMValueRef function)
{
    Tracker t = {
        module, module->editor, LLVMPointerTypeInContext(module->context, 0), function, {0}, {0}};
    IrValues sites = {0};
    IR_EACH_BLOCK (block, function)
        IR_EACH_INSTRUCTION (instruction, block)
            if (ir_is_real_call(instruction) || LLVMIsAReturnInst(instruction))
                VEC_PUSH(module->ast->scratch, sites, instruction);
    VEC_EACH (site, sites)
        if (LLVMIsACallInst(*site))
            note_holding(&t, *site);
    bool has_state = t.holdings.count > 0;
    for (uint32_t i = 0; i < STANDARD_STREAMS; i++) {
        follow_standard_stream(&t, i);
        has_state |= t.standard[i] != NULL;
    }
    for (uint32_t i = 0; has_state && i < sites.count; i++)
        surround(&t, sites.items[i]);
    LLVMSetCurrentDebugLocation2(t.editor, NULL);
}
