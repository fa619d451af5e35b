/* Objects that the library lends, as gmtime and getenv do.
 *
 * A loan is some element of a hidden array, its store. So two calls may or may not give one object.
 * A later call overwrites the store. Since any pointer to plain data might point into it, that is
 * said only in a file where some loan could show it. */
#include <string.h>

#include "frontend/ir/lower.h"

enum { DEEPEST_DERIVATION = 8 };

/* The functions of one line that reuses its objects share them. */
static Global *store_of(Module *module, const Model *model, const char *name, const Type *target)
{
    const Type *element = target && target->size > 0 ? target : module->symbols->program->bytes;
    bool is_shared = model->is_built_in || model_action(model, ACTION_REUSES);
    const char *key = arena_format(module->ast->scratch, LOAN_SYMBOL_PREFIX "%s %s",
                                   is_shared ? model->name : name, element->name);
    return symbols_hidden_global(module->symbols, key, types_array(module->types, element, 0));
}

/* An incomplete struct is one cell of bytes. Saying what those hold lets a pointer to a loan be a
 * proper one there. */
static void let_hold(const Type *owner, const Type *loans)
{
    if (owner && owner->kind == TYPE_STRUCT && owner->size == 0 && owner->cells.count == 1)
        owner->cells.items[0].type = loans;
}

ValueId lower_loan(Lowering *l, const Model *model, const Invocation *call, ValueId owner)
{
    Symbols *symbols = l->module->symbols;
    const Type *target = call->result->target;
    if (target == symbols->program->int_type && strncmp(call->name, "__err", strlen("__err")) == 0)
        return build_global(&l->b, symbols_errno(symbols));
    const Global *store = store_of(l->module, model, call->name, target);
    ValueId loan =
        build_index(&l->b, build_global(&l->b, store),
                    lower_opaque_number(l, call, INT_SHAPE(64), false), store->type->target->size);
    if (owner == NO_VALUE)
        return loan;
    let_hold(lower_pointee(l, call, owner), store->type);
    /* A proof must hold for both: in the owner it dies, and in the store it changes. */
    return build_select(&l->b, lower_perhaps(l), lower_somewhere_in(l, call, owner), loan);
}

/* What is done with a loan, from harmless to unknown. */
typedef enum { HANDED_TO_LIBRARY, FOLLOWED, LET_GO } Fate;

static Fate fate_of(const Module *module, LLVMValueRef pointer, unsigned depth);

static Fate fate_by(const Module *module, LLVMValueRef pointer, LLVMValueRef user, unsigned depth)
{
    switch (LLVMGetInstructionOpcode(user)) {
    case LLVMICmp:
        return HANDED_TO_LIBRARY;
    case LLVMLoad:
        return FOLLOWED;
    case LLVMStore:
        return LLVMGetOperand(user, 0) == pointer ? LET_GO : FOLLOWED;
    case LLVMGetElementPtr:
        return fate_of(module, user, depth + 1);
    case LLVMCall: {
        const Model *model = lower_model_of_call(module, user);
        if (ir_calls(user, "llvm.mem") || model_action(model, ACTION_COPIES))
            return FOLLOWED;
        if (!model || model_action(model, ACTION_POINTS))
            return LET_GO;
        return ir_is_pointer(user) ? fate_of(module, user, depth + 1) : HANDED_TO_LIBRARY;
    }
    default:
        return LET_GO;
    }
}

static Fate fate_of(const Module *module, LLVMValueRef pointer, unsigned depth)
{
    Fate worst = depth > DEEPEST_DERIVATION ? LET_GO : HANDED_TO_LIBRARY;
    for (LLVMUseRef use = LLVMGetFirstUse(pointer); use && worst != LET_GO;
         use = LLVMGetNextUse(use)) {
        Fate fate = fate_by(module, pointer, LLVMGetUser(use), depth);
        worst = fate > worst ? fate : worst;
    }
    return worst;
}

/* Whether the function of that call has another that may come to one of the same model. */
static bool may_lend_again(const Module *module, const Model *model, LLVMValueRef call)
{
    IR_EACH_BLOCK (block, ir_function_of(call))
        IR_EACH_INSTRUCTION (other, block) {
            if (other == call || !ir_is_real_call(other))
                continue;
            const Model *called = lower_model_of_call(module, other);
            if (!called || called == model)
                return true;
        }
    return false;
}

/* Whether a loan of the function may be looked at after the next one is made. */
static bool outlasts_its_turn(const Module *module, const Model *model, LLVMValueRef lender)
{
    IR_EACH_USE (use, lender) {
        LLVMValueRef call = LLVMGetUser(use);
        if (!LLVMIsACallInst(call) || LLVMGetCalledValue(call) != lender)
            return true;
        if (!module_is_prepared(module, ir_function_of(call)))
            continue;
        Fate fate = fate_of(module, call, 0);
        if (fate == LET_GO || (fate == FOLLOWED && may_lend_again(module, model, call)))
            return true;
    }
    return false;
}

static void add_store(Module *module, Reuse *reuse, const Symbol *lender)
{
    const Type *result = types_from_clang(module->types, clang_getCursorResultType(lender->cursor));
    const Global *store = store_of(module, reuse->model, lender->name, result->target);
    VEC_EACH (known, reuse->stores)
        if (*known == store)
            return;
    VEC_PUSH(module->ast->scratch, reuse->stores, store);
}

static Reuse reuse_by(Module *module, const Model *model)
{
    VEC_EACH (known, module->reuses)
        if (known->model == model)
            return *known;
    Reuse reuse = {.model = model};
    for (LLVMValueRef lender = module->ir ? LLVMGetFirstFunction(module->ir) : NULL; lender;
         lender = LLVMGetNextFunction(lender)) {
        const Symbol *symbol = module_symbol(module, lender);
        if (symbol && lower_model_for(module, symbol) == model &&
            (module->linking || outlasts_its_turn(module, model, lender)))
            add_store(module, &reuse, symbol);
    }
    VEC_PUSH(module->ast->scratch, module->reuses, reuse);
    return reuse;
}

void lower_reuse(Lowering *l, const Model *model, const Invocation *call)
{
    Reuse reuse = reuse_by(l->module, model);
    VEC_EACH (store, reuse.stores)
        lower_touch(l, &(Invocation){.name = call->name}, build_global(&l->b, *store), true);
}

/* `known` says so of the functions that it has been shown of. A body that is not seen may. */
static bool may_overwrite(const Function *function, const Global *store, const bool *known)
{
    VEC_EACH (value, function->values)
        if (value->opcode == OP_CALL ? !value->function || known[value->function->id]
                                     : value->global == store)
            return true;
    return !function->blocks.count;
}

static void allow_reuse_of(Module *module, const Global *store)
{
    Arena *arena = module->ast->arena;
    Expr address = {.kind = EXPR_GLOBAL,
                    .sort = SORT_POINTER,
                    .type = types_pointer(module->types, store->type),
                    .global = store};
    Assignable item = {arena_copy(arena, &address, sizeof address), .size = UNBOUNDED_SIZE,
                       .is_field = true};
    bool *known = NEW_ARRAY(module->ast->scratch, bool, module->symbols->function_symbols.count);
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        VEC_EACH (each, module->symbols->function_symbols) {
            const Symbol *symbol = *each;
            if (known[symbol->function->id] || !may_overwrite(symbol->function, store, known))
                continue;
            has_grown = known[symbol->function->id] = true;
            if (symbol->contract && symbol->contract->has_assigns)
                VEC_PUSH(arena, symbol->contract->assigns, item);
        }
    }
}

void lower_allow_reuse(Module *module)
{
    VEC_EACH (reuse, module->reuses)
        VEC_EACH (store, reuse->stores)
            allow_reuse_of(module, *store);
}
