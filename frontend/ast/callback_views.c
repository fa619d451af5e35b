/* Two views agree if they name the same callbacks in the same positions. A struct has its contracts
 * under any name, so its fields matter only where it is taken for something else. */
#include "frontend/ast/callback_views.h"

#include <string.h>

typedef struct {
    const char *text;
    const Symbol *first;
} CallbackSpelling;

static const CallbackSpelling NO_CALLBACKS = {"", NULL};

/* What a pointer or an array leads to, with its typedefs. An invalid type for any other. */
static CXType written_target(CXType type)
{
    while (type.kind == CXType_Elaborated || type.kind == CXType_Typedef)
        type = type.kind == CXType_Typedef
                   ? clang_getTypedefDeclUnderlyingType(clang_getTypeDeclaration(type))
                   : clang_Type_getNamedType(type);
    if (type.kind == CXType_Unexposed)
        type = clang_getCanonicalType(type);
    return type.kind == CXType_Pointer ? clang_getPointeeType(type)
                                       : clang_getArrayElementType(type);
}

static void add_part(const Symbols *symbols, CallbackSpelling *whole, int position,
                     CallbackSpelling part)
{
    if (!part.first)
        return;
    whole->text =
        arena_format(symbols->ast->scratch, "%s %d(%s)", whole->text, position, part.text);
    whole->first = whole->first ? whole->first : part.first;
}

static CallbackSpelling spell(const Symbols *symbols, CXType type);

/* Leaves out the type's own contract, which a conversion checks. */
static CallbackSpelling spell_parts(const Symbols *symbols, CXType type)
{
    CallbackSpelling whole = NO_CALLBACKS;
    if (!is_callable(type))
        return written_target(type).kind == CXType_Invalid ? whole
                                                           : spell(symbols, written_target(type));
    type = called_type(type);
    for (int i = 0; i < clang_getNumArgTypes(type); i++)
        add_part(symbols, &whole, i, spell(symbols, clang_getArgType(type, (unsigned)i)));
    add_part(symbols, &whole, -1, spell(symbols, clang_getResultType(type)));
    return whole;
}

static CallbackSpelling spell(const Symbols *symbols, CXType type)
{
    const Symbol *own = callback_of_type(symbols, type);
    return own ? (CallbackSpelling){own->name, own} : spell_parts(symbols, type);
}

/* A function has the type of its first prototype, but its body sees the parameters as written. */
static CallbackSpelling spell_declaration(const Symbols *symbols, CXCursor declaration)
{
    if (declaration.kind != CXCursor_FunctionDecl)
        return spell(symbols, clang_getCursorType(declaration));
    CallbackSpelling whole = NO_CALLBACKS;
    Cursors parameters = declared_parameters(symbols->ast, declaration);
    for (uint32_t i = 0; i < parameters.count; i++)
        add_part(symbols, &whole, (int)i, spell(symbols, clang_getCursorType(parameters.items[i])));
    add_part(symbols, &whole, -1, spell(symbols, declared_result(declaration)));
    return whole;
}

const char *callbacks_spelt_in(const Symbols *symbols, CXCursor declaration)
{
    CallbackSpelling spelling = spell_declaration(symbols, declaration);
    return spelling.first ? arena_strdup(symbols->ast->arena, spelling.text) : NULL;
}

static CXCursor as_written(const Ast *ast, CXCursor value, bool without_casts)
{
    for (;;) {
        Cursors children = ast_children(ast, value);
        bool is_implicit =
            (value.kind == CXCursor_UnexposedExpr || value.kind == CXCursor_ParenExpr) &&
            children.count == 1;
        if (!is_implicit && !(without_casts && value.kind == CXCursor_CStyleCastExpr))
            return value;
        value = VEC_LAST(children);
    }
}

static bool calls_one_of(const Ast *ast, CXCursor call, const char *const *names, size_t count)
{
    if (call.kind != CXCursor_CallExpr)
        return false;
    const char *name = ast_name(ast, call);
    if (strncmp(name, "__builtin_", strlen("__builtin_")) == 0)
        name += strlen("__builtin_");
    for (size_t i = 0; i < count; i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

static bool copies_bytes(const Ast *ast, CXCursor call)
{
    static const char *const names[] = {"memcpy", "memmove",  "mempcpy",      "memccpy",
                                        "bcopy",  "read",     "pread",        "fread",
                                        "recv",   "recvfrom", "__memcpy_chk", "__memmove_chk"};
    return calls_one_of(ast, call, names, COUNT_OF(names));
}

bool call_only_handles_bytes(const Ast *ast, CXCursor expression)
{
    static const char *const names[] = {"malloc", "calloc", "realloc", "reallocarray",
                                        "free",   "memset", "bzero",   "memcmp"};
    return copies_bytes(ast, expression) || calls_one_of(ast, expression, names, COUNT_OF(names));
}

static const Symbol *differing(CallbackSpelling a, CallbackSpelling b)
{
    return strcmp(a.text, b.text) == 0 ? NULL : a.first ? a.first : b.first;
}

/* No type says that a parameter must obey a contract, so every pointer to the function hides it. */
static const Symbol *respelt_function(Symbols *symbols, CXCursor function, CXType type)
{
    const Symbol *named = symbols_declare(symbols, function);
    if (named->contract && named->contract->obeys.count > 0)
        return symbols->function_symbols.items[named->contract->obeys.items[0].callback->id];
    return differing(spell_declaration(symbols, named->cursor), spell_parts(symbols, type));
}

const Symbol *callback_respelt(Symbols *symbols, CXCursor value, CXType type)
{
    const Ast *ast = symbols->ast;
    CXCursor core = callable_core(ast, value);
    Cursors arms = ast_children(ast, core);
    int64_t number;
    if (core.kind == CXCursor_ConditionalOperator && arms.count == 3) {
        const Symbol *first = callback_respelt(symbols, arms.items[1], type);
        return first ? first : callback_respelt(symbols, arms.items[2], type);
    }
    if (written_target(type).kind == CXType_Invalid && !is_callable(type))
        return NULL;
    if (core.kind == CXCursor_DeclRefExpr &&
        clang_getCursorReferenced(core).kind == CXCursor_FunctionDecl)
        return respelt_function(symbols, clang_getCursorReferenced(core), type);
    core = as_written(ast, value, true);
    if (call_only_handles_bytes(ast, core) || (ast_integer(core, &number) && number == 0))
        return NULL;
    return differing(spell_parts(symbols, clang_getCursorType(as_written(ast, value, false))),
                     spell_parts(symbols, type));
}

/* What an object holds by value. */
typedef struct {
    const Symbols *symbols;
    const Symbol *callback; /* the first */
    bool has_function_pointer;
} HeldFunctions;

static void look_into(HeldFunctions *held, CXType type);

static enum CXVisitorResult look_into_field(CXCursor field, CXClientData data)
{
    HeldFunctions *held = data;
    held->callback = held->callback ? held->callback : callback_of_field(held->symbols, field);
    look_into(held, clang_getCursorType(field));
    return held->callback ? CXVisit_Break : CXVisit_Continue;
}

static void look_into(HeldFunctions *held, CXType type)
{
    CXType canonical = clang_getCanonicalType(type);
    if (is_callable(type)) {
        held->has_function_pointer = true;
        held->callback = held->callback ? held->callback : callback_of_type(held->symbols, type);
    } else if (canonical.kind == CXType_Record) {
        clang_Type_visitFields(canonical, look_into_field, held);
    } else if (clang_getArrayElementType(canonical).kind != CXType_Invalid) {
        look_into(held, written_target(type));
    }
}

static HeldFunctions held_in(const Symbols *symbols, CXType type)
{
    HeldFunctions held = {.symbols = symbols};
    look_into(&held, type);
    return held;
}

/* The type of the objects that a pointer leads to, before any cast. */
static CXType objects_at(const Ast *ast, CXCursor pointer)
{
    CXType type = written_target(clang_getCursorType(as_written(ast, pointer, true)));
    while (clang_getArrayElementType(clang_getCanonicalType(type)).kind != CXType_Invalid)
        type = written_target(type);
    return type;
}

static bool are_alike(const Symbols *symbols, CXType a, CXType b)
{
    if (is_callable(a) && is_callable(b))
        return !differing(spell(symbols, a), spell(symbols, b));
    a = clang_getCanonicalType(a);
    return a.kind == CXType_Record &&
           clang_equalCursors(clang_getTypeDeclaration(a),
                              clang_getTypeDeclaration(clang_getCanonicalType(b)));
}

static bool is_bytes(CXType type)
{
    type = clang_getCanonicalType(type);
    return type.kind == CXType_Void || clang_Type_getSizeOf(type) == 1;
}

const Symbol *callback_exposed(const Symbols *symbols, CXCursor value, CXType type)
{
    CXType from = objects_at(symbols->ast, value), to = written_target(type);
    if (to.kind == CXType_Invalid || clang_getCanonicalType(from).kind != CXType_Record ||
        clang_isConstQualifiedType(to) || are_alike(symbols, from, to))
        return NULL;
    return held_in(symbols, from).callback;
}

/* A function of the project may be a memcpy too. That shows if it takes two objects as bytes, and
 * each has functions in it. */
static bool has_unlike_source(const Symbols *symbols, CXCursor call, int target, CXType objects)
{
    bool is_copy = copies_bytes(symbols->ast, call);
    for (int i = 0; i < clang_Cursor_getNumArguments(call); i++) {
        CXCursor argument = clang_Cursor_getArgument(call, (unsigned)i);
        if (i == target || !is_bytes(written_target(clang_getCursorType(argument))))
            continue;
        CXType source = objects_at(symbols->ast, argument);
        if (are_alike(symbols, objects, source))
            return false;
        is_copy |= held_in(symbols, source).has_function_pointer;
    }
    return is_copy;
}

const Symbol *callback_overwritten(const Symbols *symbols, CXCursor call, const Symbol *exposed)
{
    const Ast *ast = symbols->ast;
    for (int i = 0; i < clang_Cursor_getNumArguments(call); i++) {
        CXCursor argument = clang_Cursor_getArgument(call, (unsigned)i);
        CXType passed = written_target(clang_getCursorType(argument));
        if (!is_bytes(passed) || clang_isConstQualifiedType(passed))
            continue;
        CXType objects = objects_at(ast, argument);
        bool is_untyped = is_bytes(objects) && copies_bytes(ast, call);
        const Symbol *callback = is_untyped ? exposed : held_in(symbols, objects).callback;
        if (callback && has_unlike_source(symbols, call, i, objects))
            return callback;
    }
    return NULL;
}

const Symbol *callback_overlaid(const Symbols *symbols, CXCursor field)
{
    CXCursor parent = clang_getCursorSemanticParent(field);
    HeldFunctions held = {.symbols = symbols};
    if (field.kind == CXCursor_FieldDecl && parent.kind == CXCursor_UnionDecl)
        look_into_field(field, &held);
    return held.callback;
}
