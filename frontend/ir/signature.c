/* The ABI may pass a struct in any number of scalars, and the IR of a mere declaration does not say
 * which. But the scalars before the first struct and after the last are each where they belong. */
#include "frontend/ir/signature.h"

#include "frontend/ast/callback_views.h"

bool shape_of_ir_type(LLVMTypeRef type, ValueShape *shape)
{
    *shape = NO_SHAPE;
    switch (LLVMGetTypeKind(type)) {
    case LLVMVoidTypeKind:
        return true;
    case LLVMPointerTypeKind:
        *shape = POINTER_SHAPE;
        return true;
    case LLVMIntegerTypeKind:
        *shape = INT_SHAPE(LLVMGetIntTypeWidth(type));
        return shape->width <= 64;
    case LLVMFloatTypeKind:
        *shape = INT_SHAPE(32);
        return true;
    case LLVMDoubleTypeKind:
        *shape = INT_SHAPE(64);
        return true;
    default:
        return false;
    }
}

bool returns_pair(LLVMTypeRef function_type)
{
    return LLVMGetTypeKind(LLVMGetReturnType(function_type)) == LLVMStructTypeKind;
}

/* A _Bool is one bit in the IR, and a byte for us. */
static bool passes_as(LLVMTypeRef passed, const Type *type)
{
    ValueShape shape;
    return type_is_scalar(type) && shape_of_ir_type(passed, &shape) &&
           (shapes_agree(shape, shape_of_type(type)) || (shape.width == 1 && type->is_bool));
}

static const Type *parameter_type(Module *module, CXCursor declaration, uint32_t index)
{
    CXCursor parameter = declared_parameters(module->ast, declaration).items[index];
    return types_of_parameter(module->types, clang_getCursorType(parameter));
}

static Indices find_positions(Module *module, LLVMValueRef function, CXCursor declaration)
{
    int written = (int)declared_parameters(module->ast, declaration).count;
    Indices positions = {0};
    for (int i = 0; i < written; i++)
        VEC_PUSH(module->ast->scratch, positions, function ? NO_POSITION : (uint32_t)i);
    if (!function)
        return positions;
    uint32_t added = returns_pair(LLVMGlobalGetValueType(function));
    uint32_t first = 0, end = positions.count, passed_end = LLVMCountParams(function);
    uint32_t passed = passed_end > 0 && ir_attribute(function, 1, "sret");
    for (; first < end && passed < passed_end; first++, passed++) {
        const Type *type = parameter_type(module, declaration, first);
        if (!passes_as(LLVMTypeOf(LLVMGetParam(function, passed)), type))
            break;
        positions.items[first] = added + passed;
    }
    for (; first < end && passed < passed_end; end--, passed_end--) {
        const Type *type = parameter_type(module, declaration, end - 1);
        if (!passes_as(LLVMTypeOf(LLVMGetParam(function, passed_end - 1)), type))
            break;
        positions.items[end - 1] = added + passed_end - 1;
    }
    return positions;
}

Viewpoint signature_viewpoint(Module *module, Symbol *symbol, CXCursor declaration,
                              Location location)
{
    return (Viewpoint){module->symbols,
                       module->macros,
                       location,
                       declaration,
                       declared_parameters(module->ast, declaration),
                       .positions =
                           find_positions(module, module_function(module, symbol), declaration)};
}

static bool read_written(Module *module, Symbol *symbol, const WrittenContract *written,
                         Contract *contract, Keeper *keeper)
{
    const Attachments *attachments = &module->attachments;
    Viewpoint view =
        signature_viewpoint(module, symbol, written->declaration, written->annotation->location);
    AnnotationScope scope = scope_from(&view);
    bool is_sound =
        annotation_read_contract(attachments->reader, written->annotation, &scope, contract);
    return keeper_read_exemptions(attachments->reader, written->annotation, &scope,
                                  &attachments->invariants, keeper) &&
           is_sound;
}

/* Invariants are read before the compiler has told which variables are aliases. */
static bool names_no_alias(Module *module, const Invariant *invariant)
{
    VEC_EACH (global, invariant->globals) {
        if (module->symbols->global_symbols.items[(*global)->id]->is_alias) {
            diagnose(module->ast->arena, module->ast->errors, invariant->location,
                     "'%s' is an alias; name the variable that it stands for", (*global)->name);
            return false;
        }
    }
    return true;
}

void signature_check_invariants(Module *module)
{
    VEC_EACH (invariant, module->attachments.invariants)
        if (!names_no_alias(module, invariant))
            invariant->predicate = NULL;
}

static Parameter describe_parameter(Module *module, const Symbol *symbol, const Viewpoint *view,
                                    uint32_t index)
{
    CXCursor cursor = view->parameters.items[index];
    CXType target = clang_getPointeeType(clang_getCanonicalType(clang_getCursorType(cursor)));
    const char *name = ast_name(module->ast, cursor);
    return (Parameter){parameter_type(module, view->declaration, index),
                       *name ? name : arena_format(module->ast->scratch, "argument%u", index + 1),
                       view->positions.items[index],
                       !symbol->is_defined && clang_isConstQualifiedType(target)};
}

static bool add_invariants(Module *module, Symbol *symbol, Keeper *keeper, Contract *contract)
{
    Viewpoint view =
        signature_viewpoint(module, symbol, symbol_declaration(symbol), contract->location);
    for (uint32_t i = 0; i < view.positions.count; i++)
        if (view.positions.items[i] != NO_POSITION)
            VEC_PUSH(module->ast->scratch, keeper->parameters,
                     describe_parameter(module, symbol, &view, i));
    keeper->result = scope_from(&view).result;
    keeper->global_invariants = symbol->global_invariants;
    return invariants_add_clauses(module->ast->arena, &module->attachments.invariants, keeper,
                                  contract);
}

/* To say `establishes` or `dismantles` makes any function a keeper. */
void signature_read_contract(Module *module, Symbol *symbol)
{
    Contract *contract = NEW(module->ast->arena, Contract);
    Keeper keeper = {0};
    VEC_EACH (written, symbol->contracts)
        if (written->annotation && !read_written(module, symbol, written, contract, &keeper))
            symbol->has_bad_annotations = true;
    if ((symbol->is_keeper || keeper.exemptions.count > 0) &&
        !add_invariants(module, symbol, &keeper, contract))
        symbol->has_bad_annotations = true;
    if (symbol->contracts.count && !symbol->has_bad_annotations)
        symbol->contract = contract;
}

static const Variable *new_variable(Module *module, const char *name, const Type *type,
                                    Location location)
{
    Variable variable = {arena_strdup(module->ast->arena, name), type, location};
    return arena_copy(module->ast->arena, &variable, sizeof variable);
}

/* In a definition it is the very Variable that the body's annotations name. */
static const Variable *written_parameter(Module *module, Symbol *symbol, CXCursor declaration,
                                         uint32_t index)
{
    if (symbol->is_defined)
        return symbol_body(module->symbols, symbol)->locals.items[index]->variable;
    CXCursor parameter = declared_parameters(module->ast, declaration).items[index];
    const char *name = ast_name(module->ast, parameter);
    if (!*name)
        name = arena_format(module->ast->scratch, "argument%u", index + 1);
    return new_variable(module, name, parameter_type(module, declaration, index),
                        ast_location(module->ast, clang_getCursorLocation(parameter)));
}

static void add_passed_parameters(Module *module, Function *function, LLVMValueRef ir)
{
    Arena *arena = module->ast->arena;
    LLVMTypeRef type = LLVMGlobalGetValueType(ir);
    if (returns_pair(type))
        VEC_PUSH(arena, function->parameters,
                 new_variable(module, "result", types_pointer(module->types, function->result),
                              function->location));
    for (unsigned i = 0; i < LLVMCountParams(ir); i++) {
        LLVMValueRef parameter = LLVMGetParam(ir, i);
        const char *name = *ir_name(parameter) ? ir_name(parameter) : "argument";
        VEC_PUSH(arena, function->parameters,
                 new_variable(module, name, module_type(module, NULL, LLVMTypeOf(parameter)),
                              function->location));
    }
    if (returns_pair(type))
        function->result = types_void(module->types);
    else if (!passes_as(LLVMGetReturnType(type), function->result))
        function->result = module_type(module, NULL, LLVMGetReturnType(type));
}

Function *signature_function(Module *module, Symbol *symbol)
{
    Function *function = symbol_function(module->symbols, symbol);
    if (symbol->has_signature)
        return function;
    symbol->has_signature = true;
    LLVMValueRef ir = module_function(module, symbol);
    if (ir)
        add_passed_parameters(module, function, ir);
    CXCursor declaration = symbol_declaration(symbol);
    Indices positions = find_positions(module, ir, declaration);
    for (uint32_t i = 0; i < positions.count; i++) {
        const Variable *variable = written_parameter(module, symbol, declaration, i);
        if (!ir)
            VEC_PUSH(module->ast->arena, function->parameters, variable);
        else if (positions.items[i] != NO_POSITION)
            function->parameters.items[positions.items[i]] = variable;
    }
    return function;
}

/* With no IR to go by, only scalars are sure to be passed as they are written. */
static void read_callback(Module *module, Symbol *callback)
{
    Function *function = callback->function;
    uint32_t count = declared_parameters(module->ast, callback->cursor).count;
    bool has_only_scalars = function->result->kind == TYPE_VOID || type_is_scalar(function->result);
    for (uint32_t i = 0; i < count; i++) {
        VEC_PUSH(module->ast->arena, function->parameters,
                 written_parameter(module, callback, callback->cursor, i));
        has_only_scalars &= type_is_scalar(VEC_LAST(function->parameters)->type);
    }
    if (!has_only_scalars) {
        diagnose(module->ast->arena, module->ast->errors, function->location,
                 "'%s' passes a struct by value, so it cannot have the contract of a callback",
                 function->name);
        return;
    }
    signature_read_contract(module, callback);
    function->contract = callback->contract;
}

/* One contract may name a prototype that becomes another callback. */
void signature_read_callbacks(Module *module)
{
    for (uint32_t i = 0; i < module->symbols->callbacks.count; i++)
        read_callback(module, module->symbols->callbacks.items[i]);
}

void signature_spell_callbacks(Module *module)
{
    const Symbols *symbols = module->symbols;
    if (symbols->callbacks.count == 0)
        return;
    VEC_EACH (symbol, symbols->function_symbols)
        if (!clang_Cursor_isNull((*symbol)->cursor))
            (*symbol)->function->callbacks = callbacks_spelt_in(symbols, (*symbol)->cursor);
    VEC_EACH (symbol, symbols->global_symbols)
        if (*symbol && !clang_Cursor_isNull((*symbol)->cursor))
            (*symbol)->global->callbacks = callbacks_spelt_in(symbols, (*symbol)->cursor);
}
