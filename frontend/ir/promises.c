/* A walk over the syntax tree, which looks at each place where a value goes somewhere: arguments,
 * assignments, initialisers, casts and returns. The IR has no typedefs to tell it by. */
#include "frontend/ir/promises.h"

#include "frontend/ast/callback_views.h"
#include "frontend/ir/signature.h"

typedef struct {
    Module *module;
    Symbols *symbols;
    Ast *ast;
    const Symbol *symbol;
    Cursors variables;     /* whose initialisers have been walked */
    Location through;      /* the use of a variable whose initialiser is being walked; or none */
    const Symbol *exposed; /* a callback in a struct that the code has taken for something else */
} Finder;

static void walk(Finder *finder, CXCursor cursor);

static const Function *function_of(const Symbol *symbol)
{
    return symbol ? symbol->function : NULL;
}

static void add_promise(Finder *finder, Promise promise, CXCursor place)
{
    promise.location =
        finder->through.line ? finder->through : ast_location(finder->ast, ast_start(place));
    VEC_PUSH(finder->ast->arena, finder->symbol->function->promises, promise);
}

static void promise(Finder *finder, const Function *function, const Function *callback,
                    CXCursor place)
{
    if (function != callback)
        add_promise(finder, (Promise){.function = function, .callback = callback}, place);
}

static void promise_blindly(Finder *finder, const Symbol *callback, CXCursor place)
{
    if (callback)
        add_promise(finder, (Promise){.callback = callback->function, .is_unchecked = true}, place);
}

static void change_view(Finder *finder, CXCursor value, CXType type)
{
    promise_blindly(finder, callback_respelt(finder->symbols, value, type), value);
    if (!finder->exposed)
        finder->exposed = callback_exposed(finder->symbols, value, type);
}

/* The \obeys of the function's own parameter, if the expression is that. */
static const Function *obeyed_by(const Finder *finder, CXCursor core)
{
    const Contract *contract = finder->symbol->contract;
    if (!contract || core.kind != CXCursor_DeclRefExpr)
        return NULL;
    VEC_EACH (obedience, contract->obeys)
        if (clang_equalCursors(
                clang_getCursorReferenced(core),
                clang_Cursor_getArgument(finder->symbol->cursor, obedience->parameter)))
            return obedience->callback;
    return NULL;
}

static const Function *callback_in(const Finder *finder, CXCursor expression)
{
    const Function *obeyed = obeyed_by(finder, callable_core(finder->ast, expression));
    return obeyed ? obeyed : function_of(callback_of_expression(finder->symbols, expression));
}

/* One that is not compiled stands in code that cannot run. */
static void promise_named(Finder *finder, CXCursor core, const Function *callback)
{
    Symbol *named = symbols_declare(finder->symbols, clang_getCursorReferenced(core));
    LLVMValueRef compiled = module_function(finder->module, named);
    if (compiled && module_is_prepared(finder->module, compiled))
        promise(finder, signature_function(finder->module, named), callback, core);
}

static void convert(Finder *finder, CXCursor value, const Function *callback)
{
    if (!callback)
        return;
    CXCursor core = callable_core(finder->ast, value);
    Cursors children = ast_children(finder->ast, core);
    int64_t number;
    if (core.kind == CXCursor_ConditionalOperator && children.count == 3) {
        convert(finder, children.items[1], callback);
        convert(finder, children.items[2], callback);
    } else if ((core.kind == CXCursor_CStyleCastExpr && !callback_in(finder, core)) ||
               (core.kind == CXCursor_InitListExpr && children.count == 1)) {
        convert(finder, VEC_LAST(children), callback);
    } else if (core.kind == CXCursor_DeclRefExpr &&
               clang_getCursorReferenced(core).kind == CXCursor_FunctionDecl) {
        promise_named(finder, core, callback);
    } else if (!ast_integer(core, &number) || number != 0) {
        promise(finder, callback_in(finder, core), callback, core);
    }
}

static void convert_to(Finder *finder, CXCursor value, CXType type)
{
    convert(finder, value, function_of(callback_of_type(finder->symbols, type)));
    change_view(finder, value, type);
}

static void convert_to_field(Finder *finder, CXCursor value, CXCursor field)
{
    convert(finder, value, function_of(callback_of_field(finder->symbols, field)));
    change_view(finder, value, clang_getCursorType(field));
}

/* A function's type is that of its first prototype, which may lack the typedefs of its body. */
static CXType parameter_type(const Symbol *symbol, CXCursor callee, int position)
{
    CXCursor declaration = symbol ? symbol->cursor : callee;
    if (declaration.kind == CXCursor_FunctionDecl &&
        position < clang_Cursor_getNumArguments(declaration))
        return clang_getCursorType(clang_Cursor_getArgument(declaration, (unsigned)position));
    return clang_getArgType(called_type(clang_getCursorType(declaration)), (unsigned)position);
}

static void walk_call(Finder *finder, CXCursor call, CXCursor callee)
{
    CXCursor named = clang_getCursorReferenced(callable_core(finder->ast, callee));
    const Symbol *symbol = named.kind == CXCursor_FunctionDecl
                               ? symbols_declare(finder->symbols, named)
                               : callback_of_expression(finder->symbols, callee);
    int count = clang_Cursor_getNumArguments(call);
    promise_blindly(finder, callback_overwritten(finder->symbols, call, finder->exposed), call);
    if (call_only_handles_bytes(finder->ast, call))
        return;
    for (int i = 0; i < count; i++)
        convert_to(finder, clang_Cursor_getArgument(call, (unsigned)i),
                   parameter_type(symbol, callee, i));
    if (symbol && symbol->contract)
        VEC_EACH (obedience, symbol->contract->obeys)
            if ((int)obedience->parameter < count)
                convert(finder, clang_Cursor_getArgument(call, obedience->parameter),
                        obedience->callback);
}

static enum CXVisitorResult add_field(CXCursor field, CXClientData data)
{
    struct {
        Arena *arena;
        Cursors *fields;
    } *list = data;
    if (!clang_Cursor_isBitField(field) || clang_getFieldDeclBitWidth(field) > 0)
        VEC_PUSH(list->arena, *list->fields, field);
    return CXVisit_Continue;
}

static Cursors fields_of(const Finder *finder, CXType record)
{
    Cursors fields = {0};
    struct {
        Arena *arena;
        Cursors *fields;
    } list = {finder->ast->scratch, &fields};
    clang_Type_visitFields(clang_getCanonicalType(record), add_field, &list);
    return fields;
}

/* With braces left out there is no telling where a value goes, so it may be any field of its type.
 */
static void convert_to_any(Finder *finder, CXCursor value)
{
    CXType type = clang_getCanonicalType(called_type(clang_getCursorType(value)));
    for (uint32_t i = 0; i < finder->symbols->callbacks.count; i++) {
        const Symbol *callback = finder->symbols->callbacks.items[i];
        if (clang_equalTypes(
                type, clang_getCanonicalType(called_type(clang_getCursorType(callback->cursor)))))
            convert(finder, value, callback->function);
    }
}

static bool is_aggregate(CXType type)
{
    enum CXTypeKind kind = clang_getCanonicalType(type).kind;
    return kind == CXType_Record || kind == CXType_ConstantArray;
}

/* libclang shows `.a.b = v` as an expression of type void, with the designators and then v. */
static bool is_designated(CXCursor item)
{
    return item.kind == CXCursor_UnexposedExpr && clang_getCursorType(item).kind == CXType_Void;
}

static CXType element_type(CXType array)
{
    while (array.kind == CXType_Elaborated || array.kind == CXType_Typedef)
        array = array.kind == CXType_Typedef
                    ? clang_getTypedefDeclUnderlyingType(clang_getTypeDeclaration(array))
                    : clang_Type_getNamedType(array);
    return clang_getArrayElementType(array);
}

static uint32_t position_of(Cursors fields, CXCursor field)
{
    uint32_t position = 0;
    while (position < fields.count && !clang_equalCursors(fields.items[position], field))
        position++;
    return position;
}

static void walk_initialisers(Finder *finder, CXCursor list, Cursors items)
{
    CXType type = clang_getCursorType(list);
    Cursors fields = fields_of(finder, type);
    uint32_t next = 0;
    bool is_lost = false;
    VEC_EACH (item, items) {
        Cursors parts = is_designated(*item) ? ast_children(finder->ast, *item) : (Cursors){0};
        CXCursor value = parts.count > 1 ? VEC_LAST(parts) : *item;
        CXCursor field = next < fields.count ? fields.items[next] : clang_getNullCursor();
        if (parts.count > 1) {
            field = clang_getCursorReferenced(parts.items[parts.count - 2]);
            next = position_of(fields, field);
            is_lost = field.kind != CXCursor_FieldDecl && parts.count > 2;
        }
        bool is_field = field.kind == CXCursor_FieldDecl;
        CXType wanted = is_field ? clang_getCursorType(field) : element_type(type);
        is_lost |= is_aggregate(wanted) && !is_aggregate(clang_getCursorType(value));
        if (is_lost)
            convert_to_any(finder, value);
        else if (is_field)
            convert_to_field(finder, value, field);
        else
            convert_to(finder, value, wanted);
        is_lost |= parts.count > 2;
        next++;
    }
}

static void walk_variable(Finder *finder, CXCursor use)
{
    CXCursor variable = clang_getCursorDefinition(clang_getCursorReferenced(use));
    if (variable.kind != CXCursor_VarDecl ||
        clang_getCursorLinkage(variable) == CXLinkage_NoLinkage ||
        position_of(finder->variables, variable) < finder->variables.count)
        return;
    VEC_PUSH(finder->ast->scratch, finder->variables, variable);
    Location outer = finder->through;
    if (!outer.line)
        finder->through = ast_location(finder->ast, ast_start(use));
    walk(finder, variable);
    finder->through = outer;
}

/* Through the address of a field anything could be stored, unless its type has the contract. */
static void walk_address(Finder *finder, CXCursor address, CXCursor operand)
{
    CXType target = clang_getPointeeType(clang_getCursorType(address));
    const Function *callback = callback_in(finder, operand);
    if (callback && clang_getCanonicalType(target).kind == CXType_Pointer &&
        !clang_isConstQualifiedType(target) &&
        callback != function_of(callback_of_type(finder->symbols, target)))
        promise(finder, NULL, callback, address);
}

/* Only the target of an assignment is an operand with no implicit conversion. */
static void walk_assignment(Finder *finder, CXCursor target, CXCursor value)
{
    CXType type = clang_getCursorType(target);
    if (is_callable(type))
        convert(finder, value, callback_in(finder, target));
    change_view(finder, value, type);
}

static void walk(Finder *finder, CXCursor cursor)
{
    Cursors children = ast_children(finder->ast, cursor);
    CXType type = clang_getCursorType(cursor);
    CXCursor initialiser = clang_Cursor_getVarDeclInitializer(cursor);
    if (cursor.kind == CXCursor_DeclRefExpr)
        walk_variable(finder, cursor);
    if (children.count == 0 || cursor.kind == CXCursor_UnaryExpr)
        return;
    if (cursor.kind == CXCursor_CallExpr)
        walk_call(finder, cursor, children.items[0]);
    else if (cursor.kind == CXCursor_BinaryOperator &&
             clang_getCanonicalType(type).kind == CXType_Pointer &&
             children.items[0].kind != CXCursor_UnexposedExpr)
        walk_assignment(finder, children.items[0], VEC_LAST(children));
    else if (cursor.kind == CXCursor_MemberRefExpr)
        promise_blindly(
            finder, callback_overlaid(finder->symbols, clang_getCursorReferenced(cursor)), cursor);
    else if (cursor.kind == CXCursor_UnaryOperator)
        walk_address(finder, cursor, children.items[0]);
    else if (cursor.kind == CXCursor_CStyleCastExpr)
        convert_to(finder, VEC_LAST(children), type);
    else if (cursor.kind == CXCursor_ReturnStmt)
        convert_to(finder, children.items[0], declared_result(finder->symbol->cursor));
    else if (cursor.kind == CXCursor_InitListExpr && is_aggregate(type))
        walk_initialisers(finder, cursor, children);
    else if (!clang_Cursor_isNull(initialiser))
        convert_to(finder, initialiser, type);
    VEC_EACH (child, children)
        walk(finder, *child);
}

void promises_find(Module *module, Symbol *symbol)
{
    Finder finder = {
        .module = module, .symbols = module->symbols, .ast = module->ast, .symbol = symbol};
    if (module->symbols->callbacks.count > 0)
        walk(&finder, symbol->cursor);
}
