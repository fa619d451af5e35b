/* They are the IR's declarations, and what the static functions and variables name that clang has
 * left out as unused, since gcc keeps those. */
#include "frontend/ir/externals.h"

#include <string.h>

typedef struct {
    Module *module;
    Map listed;
} ExternalLister;

static void list(ExternalLister *lister, const char *name, bool is_function)
{
    Ast *ast = lister->module->ast;
    Program *program = lister->module->symbols->program;
    name += *name == '\1';
    if (strchr(name, '.') || strcmp(name, CHECKPOINT_FUNCTION) == 0 ||
        map_get(&lister->listed, name, strlen(name)) != MAP_ABSENT)
        return;
    map_put(ast->scratch, &lister->listed, name, strlen(name), 0);
    Strings *names = is_function ? &program->external_functions : &program->external_variables;
    VEC_PUSH(ast->arena, *names, arena_strdup(ast->arena, name));
}

static void list_if_needed(ExternalLister *lister, LLVMValueRef value)
{
    if (LLVMIsDeclaration(value) && LLVMGetFirstUse(value) &&
        LLVMGetLinkage(value) != LLVMExternalWeakLinkage)
        list(lister, ir_name(value), LLVMIsAFunction(value));
}

static enum CXChildVisitResult list_reference(CXCursor cursor, CXCursor parent, CXClientData data)
{
    (void)parent;
    ExternalLister *lister = data;
    if (cursor.kind != CXCursor_DeclRefExpr)
        return CXChildVisit_Recurse;
    CXCursor named = clang_getCursorReferenced(cursor);
    if (clang_getCursorLinkage(named) != CXLinkage_External ||
        (named.kind != CXCursor_FunctionDecl && named.kind != CXCursor_VarDecl))
        return CXChildVisit_Continue;
    const Symbol *symbol =
        symbols_find(lister->module->symbols, ast_name(lister->module->ast, named));
    if (symbol && !symbol->is_defined)
        list(lister, symbol->link_name, named.kind == CXCursor_FunctionDecl);
    return CXChildVisit_Continue;
}

static bool is_left_out(const Module *module, const Symbol *symbol)
{
    return symbol->is_defined && clang_getCursorLinkage(symbol->cursor) == CXLinkage_Internal &&
           !clang_Cursor_isFunctionInlined(symbol->cursor) && !module_function(module, symbol) &&
           !LLVMGetNamedGlobal(module->ir, symbol->link_name);
}

void externals_list(Module *module)
{
    ExternalLister lister = {.module = module};
    for (LLVMValueRef at = LLVMGetFirstFunction(module->ir); at; at = LLVMGetNextFunction(at))
        list_if_needed(&lister, at);
    for (LLVMValueRef at = LLVMGetFirstGlobal(module->ir); at; at = LLVMGetNextGlobal(at))
        list_if_needed(&lister, at);
    VEC_EACH (symbol, module->symbols->all)
        if (is_left_out(module, *symbol))
            clang_visitChildren((*symbol)->cursor, list_reference, &lister);
}

static void remember(ExternalLister *lister, Strings names)
{
    VEC_EACH (name, names)
        map_put(lister->module->ast->scratch, &lister->listed, *name, strlen(*name), 0);
}

void externals_add_annotated(Module *module)
{
    ExternalLister lister = {.module = module};
    remember(&lister, module->symbols->program->external_functions);
    remember(&lister, module->symbols->program->external_variables);
    VEC_EACH (word, module->attachments.words) {
        const Symbol *symbol = symbols_find(module->symbols, *word);
        if (symbol && !symbol->is_defined && !symbol->is_alias &&
            (symbol->function ? symbol->function->is_address_taken : symbol->global != NULL))
            list(&lister, symbol->link_name, symbol->function != NULL);
    }
}

/* Of a function like `fatal(format, ...)` the attribute says all that its callers need. */
bool externals_are_linked(Module *module, Symbol *symbol, LLVMValueRef callee)
{
    if (ir_attribute(callee, LLVMAttributeFunctionIndex, "noreturn") &&
        LLVMIsFunctionVarArg(LLVMGlobalGetValueType(callee)))
        return false;
    const Linking *linking = module->linking;
    bool is_linked = linking && linking->is_elsewhere(linking->context, symbol->link_name);
    Strings *names =
        is_linked ? &module->interface->linked_calls : &module->interface->unlinked_calls;
    if (!symbol->was_sought)
        VEC_PUSH(module->ast->arena, *names, arena_strdup(module->ast->arena, symbol->link_name));
    symbol->was_sought = true;
    return symbol->is_linked = is_linked;
}

/* Each entry of the list has a priority and a function. */
void externals_rank_constructors(Module *module)
{
    LLVMValueRef list = module->ir ? LLVMGetNamedGlobal(module->ir, "llvm.global_ctors") : NULL;
    for (int i = 0; list && i < LLVMGetNumOperands(LLVMGetInitializer(list)); i++) {
        LLVMValueRef entry = LLVMGetOperand(LLVMGetInitializer(list), (unsigned)i);
        const Symbol *symbol = module_symbol(module, LLVMGetOperand(entry, 1));
        if (symbol && symbol->function)
            symbol->function->startup_rank =
                1 + (uint32_t)LLVMConstIntGetZExtValue(LLVMGetOperand(entry, 0));
    }
}
