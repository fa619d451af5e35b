/* Has clang compile the file to unoptimised IR, and loads that.
 *
 * The text that clang sees differs in two ways. Each annotation in a body is replaced by a call, in
 * the same columns, so that its place in the IR is exact. And a function at the end names the
 * roots, since clang leaves out static and inline functions that nothing uses. */
#include <llvm-c/BitReader.h>
#include <llvm-c/Transforms/PassBuilder.h>
#include <string.h>

#include "frontend/ir/module.h"
#include "support/file.h"
#include "support/text.h"

#define CHECKPOINT_CALL "({ extern int " CHECKPOINT_FUNCTION "(int); " CHECKPOINT_FUNCTION "(n); })"

/* At -O0 clang gives no body to an `inline` function of C99. So it runs at -O1, but without the
 * optimiser and the hints for it. The names of values tell what a block or a slot is for. */
static const char *const compile_flags[] = {
    "-c",
    "-emit-llvm",
    "-o-",
    "-g",
    "-gdwarf-4",
    "-gcolumn-info",
    "-fdebug-compilation-dir=.",
    "-O1",
    "-Xclang",
    "-disable-llvm-passes",
    "-Xclang",
    "-disable-lifetime-markers",
    "-Xclang",
    "-no-emit-llvm-uselists",
    "-fno-strict-aliasing",
    "-fno-discard-value-names",
    "-fno-crash-diagnostics",
    "-fno-color-diagnostics",
    "-D_Hs(n)=" CHECKPOINT_CALL ";",
    "-D_Hi(n)=if (" CHECKPOINT_CALL "); else",
};

/* The shortest annotation on one line is longer than any such call. */
static void replace_comment(Text *text, Bytes source, const Checkpoint *checkpoint, uint32_t index)
{
    size_t start = text->length;
    text_format(text, " %s(%u)", checkpoint->statement.in_block ? "_Hs" : "_Hi", index);
    size_t taken = text->length - start;
    for (uint32_t at = checkpoint->comment.start; at < checkpoint->comment.end; at++) {
        if (source.bytes[at] == '\n' || source.bytes[at] == '\r') {
            text_append(text, source.bytes + at, 1);
            taken = 0;
        } else if (taken > 0) {
            taken--;
        } else {
            text_add(text, " ");
        }
    }
}

/* A file that is included twice has two checkpoints for one comment. The first speaks for both. */
static Text edited_text(const Module *module, const SourceFile *file)
{
    Text text = {.arena = module->ast->scratch};
    uint32_t copied = 0;
    for (uint32_t i = 0; i < module->attachments.checkpoints.count; i++) {
        const Checkpoint *checkpoint = &module->attachments.checkpoints.items[i];
        if (checkpoint->comment.file != file || checkpoint->comment.start < copied)
            continue;
        text_append(&text, file->contents.bytes + copied, checkpoint->comment.start - copied);
        replace_comment(&text, file->contents, checkpoint, i);
        copied = checkpoint->comment.end;
    }
    bool may_be_overlaid = module->ast->has_overlays && comments_may_be_in(file->contents);
    if (copied > 0 || file == module->ast->files.items || may_be_overlaid)
        text_append(&text, file->contents.bytes + copied, file->contents.size - copied);
    return text;
}

static void add_roots(Text *text, Strings roots)
{
    text_add(text, "\n\nvoid __heapcheck_roots(void) {\n");
    VEC_EACH (root, roots)
        text_format(text, "#undef %s\n(void)&%s;\n", *root, *root);
    text_add(text, "}\n");
}

static Overlays make_overlays(const Module *module, Strings roots)
{
    const Ast *ast = module->ast;
    Overlays overlays = {0};
    VEC_EACH (file, ast->files) {
        Text text = edited_text(module, file);
        if (file == ast->files.items)
            add_roots(&text, roots);
        /* A pipe gives its contents only once. */
        if (!text.length && !is_file(file->name))
            text_format(&text, "%.*s\n", (int)file->contents.size, file->contents.bytes);
        if (text.length)
            VEC_PUSH(ast->scratch, overlays,
                     (Overlay){paths_absolute(&ast->paths, ast->paths.current, file->name),
                               {text.bytes, text.length}});
    }
    return overlays;
}

/* clang would replace calls of memcpy and the like, though the user says what they do. */
static Strings make_arguments(const Module *module, Strings roots)
{
    const Ast *ast = module->ast;
    Strings arguments = {0};
    VEC_EACH (flag, ast->flags)
        VEC_PUSH(ast->scratch, arguments, *flag);
    for (size_t i = 0; i < COUNT_OF(compile_flags); i++)
        VEC_PUSH(ast->scratch, arguments, compile_flags[i]);
    VEC_EACH (root, roots)
        if (symbols_find(module->symbols, *root)->contracts.count &&
            models_find(&module->models, *root))
            VEC_PUSH(ast->scratch, arguments, arena_format(ast->scratch, "-fno-builtin-%s", *root));
    VEC_PUSH(ast->scratch, arguments, ast->paths.main_path);
    return arguments;
}

/* LLVM's own handler would end the process. */
static void ignore_diagnostic(LLVMDiagnosticInfoRef diagnostic, void *context)
{
    (void)diagnostic;
    (void)context;
}

static bool load(Module *module, Bytes bitcode)
{
    module->context = LLVMContextCreate();
    LLVMContextSetDiagnosticHandler(module->context, ignore_diagnostic, NULL);
    LLVMMemoryBufferRef buffer =
        LLVMCreateMemoryBufferWithMemoryRange(bitcode.bytes, bitcode.size, "", false);
    bool failed = LLVMParseBitcodeInContext2(module->context, buffer, &module->ir);
    LLVMDisposeMemoryBuffer(buffer);
    if (failed)
        return false;
#if HEAPCHECK_LLVM_VERSION >= 19
    LLVMSetIsNewDbgInfoFormat(module->ir, false);
#endif
    for (LLVMValueRef alias = LLVMGetFirstGlobalAlias(module->ir); alias;
         alias = LLVMGetNextGlobalAlias(alias)) {
        Symbol *symbol = symbols_find_linked(module->symbols, ir_name(alias));
        if (symbol)
            symbol->is_alias = true;
    }
    module->layout = LLVMGetModuleDataLayout(module->ir);
    module->editor = LLVMCreateBuilderInContext(module->context);
    LLVMTypeRef marker = LLVMFunctionType(LLVMVoidTypeInContext(module->context), NULL, 0, true);
    module->marker = LLVMAddFunction(module->ir, "heapcheck.mark", marker);
    return true;
}

bool module_compile(Module *module, Compiler *compiler, Strings roots)
{
    Ast *ast = module->ast;
    Bytes bitcode = {0};
    const char *error = compiler_run(compiler, ast->scratch, make_arguments(module, roots),
                                     make_overlays(module, roots), &bitcode);
    if (!error && !load(module, bitcode))
        error = "the output of " HEAPCHECK_CLANG " is no bitcode that our LLVM can read";
    if (error)
        diagnose(ast->arena, ast->errors, (Location){.file = ast->paths.main_name},
                 "cannot compile the file: %s", error);
    return !error;
}

void module_promote(Module *module)
{
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef error = LLVMRunPasses(module->ir, "mem2reg", NULL, options);
    LLVMDisposePassBuilderOptions(options);
    if (error)
        LLVMConsumeError(error);
}

void module_close(Module *module)
{
    if (module->editor)
        LLVMDisposeBuilder(module->editor);
    if (module->ir)
        LLVMDisposeModule(module->ir);
    if (module->context)
        LLVMContextDispose(module->context);
}
