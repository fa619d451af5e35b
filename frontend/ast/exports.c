/* libclang has no names for the attributes that matter here, but it prints them. */
#include "frontend/ast/exports.h"

#include <string.h>

#include "frontend/ast/structures.h"

static bool is_users_definition(const Symbol *symbol)
{
    CXCursor cursor = symbol->cursor;
    return symbol->is_defined &&
           (cursor.kind == CXCursor_FunctionDecl || cursor.kind == CXCursor_VarDecl) &&
           !clang_Location_isInSystemHeader(clang_getCursorLocation(cursor));
}

bool symbol_is_exported(const Symbol *symbol)
{
    return is_users_definition(symbol) &&
           clang_getCursorLinkage(symbol->cursor) == CXLinkage_External;
}

/* "" if it has no attributes. */
static const char *print_attributed(const Ast *ast, CXCursor declaration)
{
    if (!clang_Cursor_hasAttrs(declaration))
        return "";
    CXPrintingPolicy policy = clang_getCursorPrintingPolicy(declaration);
    clang_PrintingPolicy_setProperty(policy, CXPrintingPolicy_TerseOutput, 1);
    clang_PrintingPolicy_setProperty(policy, CXPrintingPolicy_SuppressInitializers, 1);
    const char *text = ast_string(ast->scratch, clang_getCursorPrettyPrinted(declaration, policy));
    clang_PrintingPolicy_dispose(policy);
    return text;
}

static bool runs_before_main(const char *printed)
{
    return strstr(printed, "((constructor") || strstr(printed, "::constructor") ||
           strstr(printed, "init_array") || strstr(printed, "\".ctors");
}

static bool runs_after_main(const char *printed)
{
    return strstr(printed, "((destructor") || strstr(printed, "::destructor") ||
           strstr(printed, "fini_array") || strstr(printed, "\".dtors");
}

static void read_attributes(Symbols *symbols, Symbol *symbol, CXCursor declaration, Map *weak,
                            Interface *interface)
{
    if (!is_users_definition(symbol))
        return;
    const char *printed = print_attributed(symbols->ast, declaration);
    symbol->is_constructor |= runs_before_main(printed);
    interface->has_destructor |= runs_after_main(printed);
    if (strstr(printed, "((weak))") || strstr(printed, "::weak]"))
        map_put(symbols->ast->scratch, weak, &symbol, sizeof symbol, 0);
}

static Export export_of(Ast *ast, const Symbol *symbol, bool is_weak)
{
    CXCursor cursor = symbol_declaration(symbol);
    bool is_function = cursor.kind == CXCursor_FunctionDecl;
    return (Export){.symbol = arena_strdup(ast->arena, symbol->link_name),
                    .location = ast_location(ast, clang_getCursorLocation(cursor)),
                    .is_function = is_function,
                    .is_defined = symbol->is_defined,
                    .has_contract = symbol->contracts.count > 0,
                    .may_yield = is_weak || (is_function ? clang_Cursor_isFunctionInlined(cursor)
                                                         : !clang_isCursorDefinition(cursor))};
}

void exports_list(Symbols *symbols, Interface *interface)
{
    Ast *ast = symbols->ast;
    Map weak = {0};
    interface->structures = linked_structures(ast);
    VEC_EACH (declaration, symbols->function_declarations)
        if (clang_Cursor_hasAttrs(*declaration))
            read_attributes(symbols, symbols_find(symbols, ast_name(ast, *declaration)),
                            *declaration, &weak, interface);
    VEC_EACH (each, symbols->all) {
        Symbol *symbol = *each;
        if (symbol->cursor.kind == CXCursor_VarDecl)
            read_attributes(symbols, symbol, symbol->cursor, &weak, interface);
        interface->has_constructor |= symbol->is_constructor;
        if (symbol_is_exported(symbol) ||
            (symbol->contracts.count > 0 &&
             clang_getCursorLinkage(symbol->cursor) == CXLinkage_External))
            VEC_PUSH(ast->arena, interface->exports,
                     export_of(ast, symbol, map_get(&weak, &symbol, sizeof symbol) != MAP_ABSENT));
    }
}
