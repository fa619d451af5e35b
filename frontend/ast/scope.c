/* Looks a name up among the locals, then the macros, then at file scope. */
#include "frontend/ast/scope.h"

#include <string.h>

#include "frontend/ast/callbacks.h"

static Meaning unusable(const char *why)
{
    return (Meaning){.kind = NAME_UNUSABLE, .why = why};
}

static Meaning of_declaration(Symbols *symbols, CXCursor cursor)
{
    Meaning meaning = {.type = types_from_clang(symbols->types, clang_getCursorType(cursor))};
    switch (cursor.kind) {
    case CXCursor_VarDecl:
        meaning.kind = NAME_GLOBAL;
        meaning.global = symbol_global(symbols, symbols_declare(symbols, cursor));
        meaning.type = meaning.global->type;
        break;
    case CXCursor_FunctionDecl: {
        Function *function = symbol_function(symbols, symbols_declare(symbols, cursor));
        function->is_address_taken = true;
        meaning.kind = NAME_FUNCTION;
        meaning.function = function;
        break;
    }
    case CXCursor_EnumConstantDecl:
        meaning.kind = NAME_CONSTANT;
        meaning.number = clang_getEnumConstantDeclValue(cursor);
        break;
    case CXCursor_TypedefDecl:
        meaning.kind = NAME_TYPE;
        break;
    default:
        break;
    }
    return meaning;
}

static Meaning of_parameter(const Viewpoint *view, uint32_t index)
{
    CXCursor parameter = view->parameters.items[index];
    if (index >= view->positions.count || view->positions.items[index] == NO_POSITION)
        return unusable("is passed in pieces, as a struct by value is, and cannot be named here");
    return (Meaning){.kind = NAME_PARAMETER,
                     .type =
                         types_of_parameter(view->symbols->types, clang_getCursorType(parameter)),
                     .number = view->positions.items[index]};
}

/* A parameter that is passed in pieces is a plain local once they have been put together. */
static Meaning of_local(const Viewpoint *view, const AstLocal *local)
{
    if (!local->variable)
        return of_declaration(view->symbols, local->cursor);
    if (!local->address)
        return unusable("is declared where control never passes, or has a variable length");
    Meaning meaning = {0};
    if (local->cursor.kind == CXCursor_ParmDecl)
        meaning = of_parameter(view, local->index);
    if (meaning.kind != NAME_PARAMETER)
        meaning = (Meaning){.kind = NAME_LOCAL, .type = local->variable->type};
    meaning.variable = local->variable;
    meaning.in_memory = local->in_memory;
    return meaning;
}

static const char *parameter_name(const Viewpoint *view, int index)
{
    return ast_name(view->symbols->ast, view->parameters.items[index]);
}

static Meaning within_function(const Viewpoint *view, const char *name)
{
    const AstLocal *local = scope_find(view->locals, name, false);
    if (local)
        return of_local(view, local);
    for (int i = 0; !view->in_body && i < (int)view->parameters.count; i++)
        if (strcmp(parameter_name(view, i), name) == 0)
            return of_parameter(view, (uint32_t)i);
    return (Meaning){.kind = NAME_UNKNOWN};
}

static Meaning at_file_scope(const Viewpoint *view, const char *name)
{
    const Symbol *symbol = symbols_find(view->symbols, name);
    if (symbol && symbol->is_alias && symbol->cursor.kind == CXCursor_VarDecl)
        return unusable("is an alias; name the variable that it stands for");
    return symbol ? of_declaration(view->symbols, symbol->cursor) : (Meaning){.kind = NAME_UNKNOWN};
}

static Meaning of_alias(const Viewpoint *view, const char *name, bool file_scope)
{
    Meaning meaning = file_scope ? (Meaning){0} : within_function(view, name);
    if (meaning.kind == NAME_UNKNOWN)
        meaning = at_file_scope(view, name);
    return meaning.kind != NAME_UNKNOWN ? meaning
                                        : unusable("is a macro for a name that is not in scope");
}

static Meaning lookup(void *context, const char *name, bool file_scope)
{
    const Viewpoint *view = context;
    Meaning meaning = file_scope ? (Meaning){0} : within_function(view, name);
    if (meaning.kind != NAME_UNKNOWN)
        return meaning;
    if (strcmp(name, "errno") == 0 && !symbols_find(view->symbols, name)) {
        const Global *global = symbols_errno(view->symbols);
        return (Meaning){.kind = NAME_GLOBAL, .type = global->type, .global = global};
    }
    Macro macro = macros_find(view->macros, name, view->location);
    if (macro.type)
        return (Meaning){.kind = NAME_CONSTANT, .type = macro.type, .number = macro.number};
    if (macro.alias)
        return of_alias(view, macro.alias, file_scope);
    return macro.fault ? unusable(macro.fault) : at_file_scope(view, name);
}

static const Type *tagged_type(void *context, const char *tag, bool file_scope)
{
    const Viewpoint *view = context;
    const AstLocal *local = file_scope ? NULL : scope_find(view->locals, tag, true);
    if (local)
        return types_from_clang(view->symbols->types, clang_getCursorType(local->cursor));
    return symbols_tagged_type(view->symbols, tag);
}

static const Function *callback(void *context, const char *name, const Expr *pointer,
                                const char **why)
{
    const Viewpoint *view = context;
    const Symbol *named = callback_named(view->symbols, name);
    *why = "is no prototype or typedef with a contract";
    if (!named)
        return NULL;
    *why = "is not of the parameter's type";
    CXType type = called_type(clang_getCursorType(named->cursor));
    if (types_from_clang(view->symbols->types, type) != pointer->type->target)
        return NULL;
    *why = "cannot be obeyed here, since the function passes a struct by value";
    bool is_as_written = pointer->number < view->positions.count &&
                         view->positions.items[pointer->number] == pointer->number;
    return is_as_written ? named->function : NULL;
}

static const Type *pointer_to(void *context, const Type *target)
{
    const Viewpoint *view = context;
    return types_pointer(view->symbols->types, target);
}

static const Type *integer_type(void *context, int64_t size, bool is_signed)
{
    const Viewpoint *view = context;
    return types_integer(view->symbols->types, size, is_signed);
}

static bool is_users(CXCursor cursor)
{
    return !clang_Cursor_isNull(cursor) &&
           !clang_Location_isInSystemHeader(clang_getCursorLocation(cursor));
}

static void list_names(void *context, Arena *arena, Strings *names)
{
    const Viewpoint *view = context;
    for (const AstLocal *local = view->locals; local; local = local->outer)
        VEC_PUSH(arena, *names, local->name);
    for (int i = 0; i < (int)view->parameters.count; i++)
        VEC_PUSH(arena, *names, parameter_name(view, i));
    VEC_EACH (symbol, view->symbols->all)
        if (is_users((*symbol)->cursor))
            VEC_PUSH(arena, *names, (*symbol)->name);
    VEC_EACH (macro, view->symbols->macros)
        if (is_users(*macro))
            VEC_PUSH(arena, *names, ast_name(view->symbols->ast, *macro));
}

AnnotationScope scope_from(Viewpoint *viewpoint)
{
    AstTypes *types = viewpoint->symbols->types;
    const Program *program = viewpoint->symbols->program;
    return (AnnotationScope){
        .context = viewpoint,
        .lookup = lookup,
        .tagged_type = tagged_type,
        .callback = callback,
        .pointer_to = pointer_to,
        .integer_type = integer_type,
        .void_type = types_void(types),
        .int_size = program->int_type->size,
        .long_size = program->long_size,
        .is_big_endian = program->is_big_endian,
        .is_char_unsigned = program->is_char_unsigned,
        .list_names = list_names,
        .result = clang_Cursor_isNull(viewpoint->declaration)
                      ? types_void(types)
                      : types_from_clang(types, declared_result(viewpoint->declaration))};
}
