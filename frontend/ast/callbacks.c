/* Which contract holds is a matter of how a type is spelt, so nothing here is made canonical. */
#include "frontend/ast/callbacks.h"

static bool is_function(CXType type)
{
    return type.kind == CXType_FunctionProto || type.kind == CXType_FunctionNoProto;
}

bool is_callable(CXType type)
{
    type = clang_getCanonicalType(type);
    return is_function(type.kind == CXType_Pointer ? clang_getPointeeType(type) : type);
}

/* One step from a callable type towards that of its function. */
static CXType desugared(CXType type)
{
    switch (type.kind) {
    case CXType_Elaborated:
        return clang_Type_getNamedType(type);
    case CXType_Typedef:
        return clang_getTypedefDeclUnderlyingType(clang_getTypeDeclaration(type));
    case CXType_Pointer:
        return clang_getPointeeType(type);
    default:
        return clang_getCanonicalType(type);
    }
}

CXType called_type(CXType callable)
{
    while (is_callable(callable) && !is_function(callable))
        callable = desugared(callable);
    return callable;
}

CXType declared_result(CXCursor declaration)
{
    return clang_getResultType(called_type(clang_getCursorType(declaration)));
}

/* Those of a function pointer in the result come first among the children. */
Cursors declared_parameters(const Ast *ast, CXCursor declaration)
{
    Cursors parameters = {0};
    if (declaration.kind == CXCursor_FunctionDecl) {
        for (int i = 0; i < clang_Cursor_getNumArguments(declaration); i++)
            VEC_PUSH(ast->scratch, parameters, clang_Cursor_getArgument(declaration, (unsigned)i));
        return parameters;
    }
    Cursors children = ast_children(ast, declaration);
    int count = clang_getNumArgTypes(called_type(clang_getCursorType(declaration)));
    VEC_EACH (child, children)
        if (child->kind == CXCursor_ParmDecl)
            VEC_PUSH(ast->scratch, parameters, *child);
    if (count <= 0 || parameters.count >= (uint32_t)count)
        return count <= 0
                   ? (Cursors){0}
                   : (Cursors){parameters.items + parameters.count - count, (uint32_t)count, 0};
    VEC_EACH (child, children)
        if (child->kind == CXCursor_TypeRef && is_callable(clang_getCursorType(*child)))
            return declared_parameters(ast, clang_getCursorReferenced(*child));
    return (Cursors){0};
}

static Symbol *find(const Symbols *symbols, CXCursor declaration)
{
    declaration = clang_getCanonicalCursor(declaration);
    VEC_EACH (callback, symbols->callbacks)
        if (clang_equalCursors(clang_getCanonicalCursor((*callback)->cursor), declaration))
            return *callback;
    return NULL;
}

Symbol *callback_declare(Symbols *symbols, CXCursor declaration)
{
    Ast *ast = symbols->ast;
    Symbol *callback = find(symbols, declaration);
    if (callback)
        return callback;
    callback = NEW(ast->scratch, Symbol);
    *callback = (Symbol){.name = ast_name(ast, declaration),
                         .link_name = ".callback",
                         .cursor = declaration,
                         .has_signature = true,
                         .function = NEW(ast->arena, Function)};
    *callback->function =
        (Function){.name = arena_strdup(ast->arena, callback->name),
                   .role = ROLE_CALLBACK,
                   .id = symbols->program->functions.count,
                   .location = ast_location(ast, clang_getCursorLocation(declaration)),
                   .result = types_from_clang(symbols->types, declared_result(declaration)),
                   .is_static = true};
    VEC_PUSH(ast->arena, symbols->program->functions, callback->function);
    VEC_PUSH(ast->scratch, symbols->function_symbols, callback);
    VEC_PUSH(ast->scratch, symbols->callbacks, callback);
    return callback;
}

Symbol *callback_named(Symbols *symbols, const char *name)
{
    const Symbol *symbol = symbols_find(symbols, name);
    if (symbol && symbol->cursor.kind == CXCursor_TypedefDecl)
        return callback_of_type(symbols, clang_getCursorType(symbol->cursor));
    if (!symbol || symbol->contracts.count == 0)
        return NULL;
    Symbol *callback = callback_declare(symbols, symbol_declaration(symbol));
    callback->contracts = symbol->contracts;
    return callback;
}

Symbol *callback_of_type(const Symbols *symbols, CXType type)
{
    if (symbols->callbacks.count == 0)
        return NULL;
    for (; is_callable(type) && !is_function(type); type = desugared(type)) {
        Symbol *callback =
            type.kind == CXType_Typedef ? find(symbols, clang_getTypeDeclaration(type)) : NULL;
        if (callback)
            return callback;
    }
    return NULL;
}

Symbol *callback_of_field(const Symbols *symbols, CXCursor field)
{
    Symbol *callback = find(symbols, field);
    return callback ? callback : callback_of_type(symbols, clang_getCursorType(field));
}

CXCursor callable_core(const Ast *ast, CXCursor expression)
{
    while (expression.kind == CXCursor_UnexposedExpr || expression.kind == CXCursor_ParenExpr ||
           expression.kind == CXCursor_UnaryOperator) {
        Cursors children = ast_children(ast, expression);
        if (children.count != 1 || (expression.kind == CXCursor_UnaryOperator &&
                                    !is_callable(clang_getCursorType(children.items[0]))))
            break;
        expression = children.items[0];
    }
    return expression;
}

Symbol *callback_of_expression(const Symbols *symbols, CXCursor expression)
{
    if (symbols->callbacks.count == 0)
        return NULL;
    CXCursor core = callable_core(symbols->ast, expression);
    if (core.kind == CXCursor_MemberRefExpr)
        return callback_of_field(symbols, clang_getCursorReferenced(core));
    return callback_of_type(symbols, clang_getCursorType(core));
}
