/* This is decided on the syntax tree, since it also decides which functions are compiled. */
#include "frontend/ast/keepers.h"

#include <string.h>

#include "frontend/ast/callbacks.h"
#include "frontend/ast/scope.h"

/* What the definitions of the file do with one symbol. */
typedef struct {
    Symbol *symbol;
    Indices users; /* whose definitions name it */
    uint32_t mentions, calls;
} SymbolUses;

typedef struct {
    Symbols *symbols;
    VEC(SymbolUses) usages;
    Map index_of;
    uint32_t user;
} UseGraph;

static uint32_t usage_index(UseGraph *graph, Symbol *symbol)
{
    Arena *scratch = graph->symbols->ast->scratch;
    uint32_t index = map_get(&graph->index_of, &symbol, sizeof symbol);
    if (index != MAP_ABSENT)
        return index;
    map_put(scratch, &graph->index_of, &symbol, sizeof symbol, graph->usages.count);
    VEC_PUSH(scratch, graph->usages, (SymbolUses){.symbol = symbol});
    return graph->usages.count - 1;
}

static bool has_linkage(CXCursor declaration)
{
    return (declaration.kind == CXCursor_FunctionDecl || declaration.kind == CXCursor_VarDecl) &&
           clang_getCursorLinkage(declaration) != CXLinkage_NoLinkage;
}

static enum CXChildVisitResult note_use(CXCursor cursor, CXCursor parent, CXClientData data)
{
    (void)parent;
    UseGraph *graph = data;
    const Ast *ast = graph->symbols->ast;
    bool is_call = cursor.kind == CXCursor_CallExpr;
    CXCursor name = is_call ? callable_core(ast, ast_children(ast, cursor).items[0]) : cursor;
    if (name.kind != CXCursor_DeclRefExpr || !has_linkage(clang_getCursorReferenced(name)))
        return CXChildVisit_Recurse;
    CXCursor declaration = clang_getCursorReferenced(name);
    Symbol *symbol = symbols_find(graph->symbols, ast_name(ast, declaration));
    uint32_t index =
        usage_index(graph, symbol ? symbol : symbols_declare(graph->symbols, declaration));
    SymbolUses *usage = &graph->usages.items[index];
    usage->calls += is_call;
    usage->mentions += !is_call;
    VEC_PUSH(ast->scratch, usage->users, graph->user);
    return CXChildVisit_Recurse;
}

static bool is_in_system_header(const Symbol *symbol)
{
    return clang_Location_isInSystemHeader(clang_getCursorLocation(symbol->cursor));
}

static UseGraph find_uses(Symbols *symbols)
{
    UseGraph graph = {.symbols = symbols};
    for (uint32_t i = 0; i < symbols->all.count; i++) {
        Symbol *symbol = symbols->all.items[i];
        if (!symbol->is_defined || !has_linkage(symbol->cursor) || is_in_system_header(symbol))
            continue;
        graph.user = usage_index(&graph, symbol);
        clang_visitChildren(symbol->cursor, note_use, &graph);
    }
    return graph;
}

/* Gives the invariant to all that lead to one of its globals, by calls or by tables of functions.
 */
static void spread_global_invariant(UseGraph *graph, const Invariant *invariant, uint32_t number)
{
    Arena *scratch = graph->symbols->ast->scratch;
    Indices work = {0};
    VEC_EACH (global, invariant->globals)
        VEC_PUSH(scratch, work,
                 usage_index(graph, graph->symbols->global_symbols.items[(*global)->id]));
    while (work.count > 0) {
        const SymbolUses *usage = &graph->usages.items[VEC_POP(work)];
        Indices *kept = &usage->symbol->global_invariants;
        if (kept->count > 0 && VEC_LAST(*kept) == number)
            continue;
        VEC_PUSH(scratch, *kept, number);
        VEC_EACH (user, usage->users)
            VEC_PUSH(scratch, work, *user);
    }
}

/* The globals of main have their initial values, and nobody sees them after it. */
static bool is_boundary(const SymbolUses *usage)
{
    const Symbol *symbol = usage->symbol;
    return symbol->cursor.kind == CXCursor_FunctionDecl && !is_in_system_header(symbol) &&
           strcmp(symbol->name, "main") != 0 &&
           (clang_getCursorLinkage(symbol->cursor) == CXLinkage_External ||
            usage->mentions > usage->calls);
}

static bool has_invariant(Symbols *symbols, const DeclaredInvariants *invariants, CXType type)
{
    if (clang_getCanonicalType(type).kind == CXType_Void)
        return false;
    const Type *passed = types_of_parameter(symbols->types, type);
    VEC_EACH (invariant, *invariants)
        if (invariant_is_about(invariant, passed))
            return true;
    return false;
}

static bool is_concerned(Symbols *symbols, const DeclaredInvariants *invariants,
                         const Symbol *function)
{
    Cursors parameters = declared_parameters(symbols->ast, function->cursor);
    VEC_EACH (parameter, parameters)
        if (has_invariant(symbols, invariants, clang_getCursorType(*parameter)))
            return true;
    return function->global_invariants.count > 0 ||
           has_invariant(symbols, invariants, declared_result(function->cursor));
}

static void make_keeper(Symbols *symbols, Symbol *function)
{
    function->is_keeper = true;
    if (function->contracts.count == 0)
        VEC_PUSH(symbols->ast->scratch, function->contracts,
                 (WrittenContract){NULL, function->cursor});
}

void keepers_find(Symbols *symbols, Macros *macros, Attachments *attachments)
{
    if (!attachments->reader)
        return;
    Viewpoint view = {.symbols = symbols, .macros = macros, .declaration = clang_getNullCursor()};
    AnnotationScope scope = scope_from(&view);
    DeclaredInvariants *invariants = &attachments->invariants;
    *invariants = invariants_read(attachments->reader, &scope, &view.location);
    if (invariants->count == 0)
        return;
    UseGraph graph = find_uses(symbols);
    for (uint32_t i = 0; i < invariants->count; i++)
        if (!invariants->items[i].subject)
            spread_global_invariant(&graph, &invariants->items[i], i);
    VEC_EACH (usage, graph.usages)
        if (is_boundary(usage) && is_concerned(symbols, invariants, usage->symbol))
            make_keeper(symbols, usage->symbol);
    VEC_EACH (symbol, symbols->all)
        (*symbol)->is_keeper |= (*symbol)->contracts.count > 0 &&
                                strcmp((*symbol)->name, "main") != 0 &&
                                clang_getCursorLinkage((*symbol)->cursor) == CXLinkage_External;
}
