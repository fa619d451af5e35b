/* The way from a file to a Program:
 *
 *   1. libclang parses it, and the annotations are attached (ast/).
 *   2. If some function is to be checked, clang compiles it (compiler.c, ir/compile.c).
 *   3. The contracts are read, and the functions that are needed are prepared for mem2reg.
 *   4. Those are lowered, and with them the globals and types that they use (ir/lower*.c). */
#include "frontend/frontend.h"

#include <string.h>

#include "frontend/ast/exports.h"
#include "frontend/ast/keepers.h"
#include "frontend/ir/externals.h"
#include "frontend/ir/globals.h"
#include "frontend/ir/lower.h"
#include "frontend/ir/prepare.h"
#include "program/side_effects.h"
#include "program/tails.h"
#include "support/file.h"

typedef struct {
    const Source *source;
    const FrontendOptions *options;
    Translation result;
    Compiler *compiler;
    Ast ast;
    Symbols symbols;
    Module module;
} Reading;

typedef VEC(Symbol *) Roots;

/* A guess that is only for speed: annotations in headers start the compiler later. */
static bool seems_to_need_compiling(const Reading *r)
{
    Text text = {.arena = r->ast.scratch};
    if (r->options->all_functions || !file_read(r->source->file, &text))
        return r->options->all_functions;
    return comments_may_be_in((Bytes){text_string(&text), text.length}) ||
           strstr(text_string(&text), "main(");
}

static bool is_root(const Reading *r, const Symbol *symbol)
{
    if (symbol->cursor.kind != CXCursor_FunctionDecl)
        return false;
    if (symbol->contracts.count || symbol->has_inner_annotations ||
        (r->options->linking && (symbol_is_exported(symbol) || symbol->is_constructor)))
        return true;
    if (!symbol->is_defined || !r->options->all_functions)
        return symbol->is_defined && strcmp(symbol->name, "main") == 0;
    CXFile file;
    (void)ast_offset(clang_getCursorLocation(symbol->cursor), &file);
    return clang_File_isEqual(file, r->ast.files.items[0].handle);
}

static Roots find_roots(const Reading *r)
{
    Roots roots = {0};
    VEC_EACH (declaration, r->symbols.function_declarations) {
        Symbol *symbol = symbols_find(&r->symbols, ast_name(&r->ast, *declaration));
        if (clang_equalCursors(symbol_declaration(symbol), *declaration) && is_root(r, symbol))
            VEC_PUSH(r->ast.scratch, roots, symbol);
    }
    return roots;
}

static bool is_linked_variable(const Reading *r, const Symbol *symbol)
{
    return r->options->linking && symbol->cursor.kind == CXCursor_VarDecl &&
           symbol_is_exported(symbol);
}

/* The roots, and the static variables and functions that annotations may name. */
static Strings names_to_keep(const Reading *r, Roots roots)
{
    Strings names = {0};
    VEC_EACH (root, roots)
        if ((*root)->is_defined)
            VEC_PUSH(r->ast.scratch, names, (*root)->name);
    VEC_EACH (symbol, r->symbols.all)
        if (is_linked_variable(r, *symbol))
            VEC_PUSH(r->ast.scratch, names, (*symbol)->name);
    if (!names.count)
        return names;
    VEC_EACH (word, r->module.attachments.words) {
        const Symbol *symbol = symbols_find(&r->symbols, *word);
        if (symbol && symbol->is_defined &&
            (symbol->cursor.kind == CXCursor_VarDecl ||
             symbol->cursor.kind == CXCursor_FunctionDecl))
            VEC_PUSH(r->ast.scratch, names, *word);
    }
    return names;
}

static void prepare(Module *module, Strings names)
{
    VEC_EACH (name, names) {
        const Symbol *symbol = symbols_find(module->symbols, *name);
        LLVMValueRef value = module_function(module, symbol);
        if (!value)
            value = LLVMGetNamedGlobal(module->ir, symbol->link_name);
        if (value)
            prepare_from(module, value);
    }
    module_promote(module);
}

/* Where library functions are seen to set errno, it would be a nuisance to have to say so. */
static void let_contracts_assign_errno(Module *module)
{
    const Global *global = symbols_errno(module->symbols);
    Expr address = {.kind = EXPR_GLOBAL,
                    .sort = SORT_POINTER,
                    .type = types_pointer(module->types, global->type),
                    .global = global};
    Assignable item = {arena_copy(module->ast->arena, &address, sizeof address),
                       .size = global->type->size};
    VEC_EACH (root, module->symbols->function_symbols)
        if ((*root)->contract && (*root)->contract->has_assigns)
            VEC_PUSH(module->ast->arena, (*root)->contract->assigns, item);
}

/* Each function or global may bring more of both into the program. */
static void lower_all(Module *module)
{
    const Symbols *symbols = module->symbols;
    for (uint32_t functions = 0, globals = 0;;) {
        if (functions < symbols->function_symbols.count)
            lower_function(module, symbols->function_symbols.items[functions++]);
        else if (globals < symbols->global_symbols.count)
            global_initialise(module, symbols->global_symbols.items[globals++]);
        else
            return;
    }
}

/* A callee whose body is not seen may use them. */
static void list_unused_globals(Module *module)
{
    Program *program = module->symbols->program;
    bool is_needed = false;
    VEC_EACH (function, program->functions)
        is_needed |=
            (*function)->contract && (!(*function)->blocks.count || (*function)->contract->trusted);
    VEC_EACH (each, module->symbols->all) {
        CXCursor cursor = (*each)->cursor;
        if (is_needed && cursor.kind == CXCursor_VarDecl && !(*each)->global &&
            !clang_Location_isInSystemHeader(clang_getCursorLocation(cursor)))
            VEC_PUSH(module->ast->arena, program->unused_globals,
                     types_from_clang(module->types, clang_getCursorType(cursor)));
    }
}

/* A function that is to be checked is never left out in silence. */
static void report_missing_bodies(Reading *r, Roots roots)
{
    VEC_EACH (each, roots) {
        const Symbol *root = *each;
        if (root->is_defined && !root->function->blocks.count &&
            (root->contracts.count || root->has_inner_annotations))
            diagnose(r->ast.arena, r->ast.errors, root->function->location,
                     "clang compiled no body for '%s', so it cannot be checked", root->name);
    }
}

static bool translate(Reading *r, Program *program)
{
    Module *module = &r->module;
    *module = (Module){.ast = &r->ast,
                       .types = types_new(&r->ast, program),
                       .symbols = &r->symbols,
                       .linking = r->options->linking,
                       .interface = &r->result.interface};
    module->models =
        models_load(r->ast.scratch, r->options->model_files, r->ast.arena, r->ast.errors);
    r->symbols = symbols_read(&r->ast, module->types, program);
    module->attachments = attach_annotations(&r->symbols);
    module->macros = macros_new(&r->symbols, module->attachments.words);
    keepers_find(&r->symbols, module->macros, &module->attachments);
    exports_list(&r->symbols, module->interface);
    Roots roots = find_roots(r);
    Strings kept = names_to_keep(r, roots);
    if (kept.count && !module_compile(module, r->compiler, kept))
        return false;
    VEC_EACH (root, roots)
        symbol_function(&r->symbols, *root);
    signature_check_invariants(module);
    VEC_EACH (root, roots)
        signature_read_contract(module, *root);
    for (uint32_t i = 0; i < r->symbols.all.count; i++)
        if (is_linked_variable(r, r->symbols.all.items[i]))
            symbol_global(&r->symbols, r->symbols.all.items[i]);
    signature_read_callbacks(module);
    if (kept.count) {
        externals_list(module);
        prepare(module, kept);
    }
    /* Of a linked program only the linker knows who notices the library's writes. */
    module->reads_errno |= module->linking || symbols_find_linked(&r->symbols, ERRNO_SYMBOL);
    if (module->reads_errno && !module->linking)
        let_contracts_assign_errno(module);
    lower_all(module);
    if (!module->linking) {
        lower_allow_reuse(module);
        program_add_tails(r->ast.arena, program);
    }
    externals_rank_constructors(module);
    externals_add_annotated(module);
    signature_spell_callbacks(module);
    list_unused_globals(module);
    report_missing_bodies(r, roots);
    if (!module->linking)
        program_summarise(r->ast.arena, program);
    return !types_are_refused(module->types);
}

static void read_file(Reading *r)
{
    if (seems_to_need_compiling(r))
        compiler_start(r->compiler);
    bool compiles = ast_parse(&r->ast, r->source, r->options->overlays);
    VEC_PUSH(r->ast.arena, r->result.files_read, r->ast.paths.main_name);
    VEC_EACH (file, r->ast.files)
        if (file->name != r->ast.paths.main_name)
            VEC_PUSH(r->ast.arena, r->result.files_read, file->name);
    Program *program = NEW(r->ast.arena, Program);
    program->file = r->ast.paths.main_name;
    if (compiles && translate(r, program))
        r->result.program = program;
    if (!compiles && r->ast.unit) {
        r->symbols = symbols_read(&r->ast, NULL, program);
        exports_list(&r->symbols, &r->result.interface);
    }
    r->result.inactive_annotations = r->ast.inactive_annotations;
}

/* False if memory ran out. */
static bool try_to_read(Reading *r, jmp_buf *outer_handler)
{
    jmp_buf on_exhaustion;
    volatile bool is_complete = false;
    if (setjmp(on_exhaustion) == 0) {
        arena_catch(r->ast.arena, outer_handler ? &on_exhaustion : NULL);
        read_file(r);
        is_complete = true;
    }
    arena_catch(r->ast.arena, outer_handler);
    return is_complete;
}

Translation frontend_read(Arena *arena, const Source *source, const FrontendOptions *options)
{
    Compiler own = {0};
    Reading r = {source, options, .compiler = options->compiler ? options->compiler : &own};
    r.ast = (Ast){.arena = arena, .scratch = arena_child(arena), .errors = &r.result.errors};
    jmp_buf *outer_handler = arena_catch(arena, NULL);
    bool is_complete = try_to_read(&r, outer_handler);
    compiler_stop(&own);
    module_close(&r.module);
    ast_close(&r.ast);
    arena_free(r.ast.scratch);
    if (!is_complete)
        longjmp(*outer_handler, 1);
    return r.result;
}
