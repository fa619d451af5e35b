/* Indexes the declarations at file scope. */
#include "frontend/ast/symbols.h"

#include <string.h>

#include "frontend/ast/callbacks.h"

static Symbol *find_in(const Symbols *symbols, const Map *map, const char *name)
{
    uint32_t index = map_get(map, name, strlen(name));
    return index == MAP_ABSENT ? NULL : symbols->all.items[index];
}

Symbol *symbols_find(const Symbols *symbols, const char *name)
{
    return find_in(symbols, &symbols->by_name, name);
}

Symbol *symbols_find_linked(const Symbols *symbols, const char *link_name)
{
    Symbol *symbol = find_in(symbols, &symbols->by_link_name, link_name);
    return symbol ? symbol : symbols_find(symbols, link_name);
}

const Type *symbols_tagged_type(const Symbols *symbols, const char *tag)
{
    uint32_t index = map_get(&symbols->tag_by_name, tag, strlen(tag));
    if (index == MAP_ABSENT)
        return NULL;
    return types_from_clang(symbols->types, clang_getCursorType(symbols->tags.items[index]));
}

static Symbol *add(Symbols *symbols, Map *map, const char *key, CXCursor cursor)
{
    Arena *scratch = symbols->ast->scratch;
    Symbol *symbol = NEW(scratch, Symbol);
    *symbol = (Symbol){.name = key, .link_name = key, .cursor = cursor};
    map_put(scratch, map, key, strlen(key), symbols->all.count);
    VEC_PUSH(scratch, symbols->all, symbol);
    return symbol;
}

static enum CXChildVisitResult find_label(CXCursor cursor, CXCursor parent, CXClientData label)
{
    (void)parent;
    if (cursor.kind == CXCursor_AsmLabelAttr)
        *(CXCursor *)label = cursor;
    return clang_isAttribute(cursor.kind) ? CXChildVisit_Continue : CXChildVisit_Break;
}

/* With `asm("name")` the IR knows it by another name, as glibc's sscanf. */
static void note_link_name(Symbols *symbols, Symbol *symbol, CXCursor declaration)
{
    CXCursor label = clang_getNullCursor();
    if (clang_Cursor_hasAttrs(declaration))
        clang_visitChildren(declaration, find_label, &label);
    if (clang_Cursor_isNull(label))
        return;
    symbol->link_name = ast_name(symbols->ast, label);
    map_put(symbols->ast->scratch, &symbols->by_link_name, symbol->link_name,
            strlen(symbol->link_name),
            map_get(&symbols->by_name, symbol->name, strlen(symbol->name)));
}

/* Nothing names a static local but its own function, so its key need only be its own. */
static Symbol *declare_static_local(Symbols *symbols, CXCursor declaration, const char *name)
{
    const char *key = arena_format(symbols->ast->scratch, ".local %p", declaration.data[0]);
    Symbol *symbol = find_in(symbols, &symbols->by_link_name, key);
    if (!symbol) {
        symbol = add(symbols, &symbols->by_link_name, key, declaration);
        symbol->name = name;
        symbol->is_defined = true;
    }
    return symbol;
}

static bool is_definition(CXCursor declaration)
{
    return clang_isCursorDefinition(declaration) ||
           (declaration.kind == CXCursor_VarDecl &&
            clang_Cursor_hasVarDeclExternalStorage(declaration) != 1);
}

Symbol *symbols_declare(Symbols *symbols, CXCursor declaration)
{
    const char *name = ast_name(symbols->ast, declaration);
    if (declaration.kind == CXCursor_VarDecl &&
        clang_getCursorLinkage(declaration) == CXLinkage_NoLinkage)
        return declare_static_local(symbols, declaration, name);
    Symbol *symbol = symbols_find(symbols, name);
    if (!symbol)
        symbol = add(symbols, &symbols->by_name, name, declaration);
    if (!symbol->is_defined || clang_isCursorDefinition(declaration)) {
        symbol->cursor = declaration;
        symbol->is_defined = is_definition(declaration);
    }
    note_link_name(symbols, symbol, declaration);
    return symbol;
}

static enum CXChildVisitResult index_cursor(CXCursor cursor, CXCursor parent, CXClientData data)
{
    (void)parent;
    Symbols *symbols = data;
    Arena *scratch = symbols->ast->scratch;
    if ((cursor.kind == CXCursor_TypedefDecl || cursor.kind == CXCursor_FieldDecl) &&
        is_callable(clang_getCursorType(cursor)))
        VEC_PUSH(scratch, symbols->callable_declarations, cursor);
    switch (cursor.kind) {
    case CXCursor_StructDecl:
    case CXCursor_UnionDecl:
    case CXCursor_EnumDecl: {
        const char *tag = ast_name(symbols->ast, cursor);
        map_put(scratch, &symbols->tag_by_name, tag, strlen(tag), symbols->tags.count);
        VEC_PUSH(scratch, symbols->tags, cursor);
        return CXChildVisit_Recurse;
    }
    case CXCursor_FunctionDecl:
        VEC_PUSH(scratch, symbols->function_declarations, cursor);
        symbols_declare(symbols, cursor);
        break;
    case CXCursor_VarDecl:
    case CXCursor_TypedefDecl:
    case CXCursor_EnumConstantDecl:
        symbols_declare(symbols, cursor);
        break;
    case CXCursor_MacroDefinition:
        VEC_PUSH(scratch, symbols->macros, cursor);
        break;
    default:
        break;
    }
    return CXChildVisit_Continue;
}

Symbols symbols_read(Ast *ast, AstTypes *types, Program *program)
{
    Symbols symbols = {.ast = ast, .types = types, .program = program};
    clang_visitChildren(clang_getTranslationUnitCursor(ast->unit), index_cursor, &symbols);
    return symbols;
}

CXCursor symbol_declaration(const Symbol *symbol)
{
    if (symbol->is_defined || !symbol->contracts.count)
        return symbol->cursor;
    return symbol->contracts.items[0].declaration;
}

/* libclang ends whatever a macro writes at the end of the macro's use, where no brace is. */
static Location start_of_definition(Ast *ast, const Symbol *symbol)
{
    CXFile file;
    uint32_t end = ast_offset(ast_end(symbol->cursor), &file);
    size_t size = 0;
    const char *text = file ? clang_getFileContents(ast->unit, file, &size) : NULL;
    bool is_spelt_out = symbol->is_defined && end > 0 && end <= size && text[end - 1] == '}';
    return is_spelt_out ? ast_location(ast, ast_start(symbol->cursor)) : (Location){0};
}

static const char *external_name(const Symbols *symbols, const Symbol *symbol)
{
    bool is_external = clang_getCursorLinkage(symbol->cursor) == CXLinkage_External;
    return is_external ? arena_strdup(symbols->ast->arena, symbol->link_name) : NULL;
}

Function *symbol_function(Symbols *symbols, Symbol *symbol)
{
    if (symbol->function)
        return symbol->function;
    Ast *ast = symbols->ast;
    symbol->function = NEW(ast->arena, Function);
    *symbol->function = (Function){
        .name = arena_strdup(ast->arena, symbol->name),
        .id = symbols->program->functions.count,
        .location = ast_location(ast, clang_getCursorLocation(symbol_declaration(symbol))),
        .start = start_of_definition(ast, symbol),
        .result = types_from_clang(symbols->types, clang_getCursorResultType(symbol->cursor)),
        .is_static = clang_getCursorLinkage(symbol->cursor) == CXLinkage_Internal,
        .symbol = external_name(symbols, symbol)};
    VEC_PUSH(ast->arena, symbols->program->functions, symbol->function);
    VEC_PUSH(ast->scratch, symbols->function_symbols, symbol);
    return symbol->function;
}

static Global *add_global(Symbols *symbols, Symbol *symbol, Global fields)
{
    fields.id = symbols->program->globals.count;
    symbol->global = arena_copy(symbols->ast->arena, &fields, sizeof fields);
    VEC_PUSH(symbols->ast->arena, symbols->program->globals, symbol->global);
    VEC_PUSH(symbols->ast->scratch, symbols->global_symbols, symbol);
    return symbol->global;
}

Global *symbol_global(Symbols *symbols, Symbol *symbol)
{
    if (symbol->global)
        return symbol->global;
    CXType type = clang_getCursorType(symbol->cursor);
    Location location = ast_location(symbols->ast, clang_getCursorLocation(symbol->cursor));
    return add_global(
        symbols, symbol,
        (Global){.name = arena_strdup(symbols->ast->arena, symbol->name),
                 .type = types_from_clang(symbols->types, type),
                 .is_local = clang_getCursorLinkage(symbol->cursor) == CXLinkage_NoLinkage,
                 .location = location,
                 .symbol = external_name(symbols, symbol)});
}

Global *symbols_hidden_global(Symbols *symbols, const char *link_name, const Type *type)
{
    Symbol *symbol = find_in(symbols, &symbols->by_link_name, link_name);
    if (symbol)
        return symbol->global;
    symbol = add(symbols, &symbols->by_link_name, arena_strdup(symbols->ast->scratch, link_name),
                 clang_getNullCursor());
    return add_global(
        symbols, symbol,
        (Global){.type = type, .symbol = arena_strdup(symbols->ast->arena, link_name)});
}

Global *symbols_errno(Symbols *symbols)
{
    Global *global = symbols_hidden_global(symbols, ERRNO_SYMBOL, symbols->program->int_type);
    global->name = "errno";
    return global;
}

AstBody *symbol_body(Symbols *symbols, Symbol *symbol)
{
    if (!symbol->body) {
        symbol->body = body_read(symbols->ast, symbols->types, symbol->cursor);
        VEC_EACH (external, symbol->body->externals)
            if (!symbols_find(symbols, ast_name(symbols->ast, *external)))
                symbols_declare(symbols, *external);
    }
    return symbol->body;
}
