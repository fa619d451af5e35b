/* The other files of a linked program. Each is compiled by itself when the reproducer runs, with
 * its own flags and a few functions appended that give the addresses of its variables and
 * functions. */
#include <string.h>

#include "program/type_identity.h"
#include "report/reproducer/writer.h"

static bool is_errno(const Global *global)
{
    return is_library_state(global) && global->name;
}

bool is_foreign(const Global *global)
{
    return global->unit > 0 || is_errno(global);
}

const char *global_address_code(Arena *arena, const Global *global)
{
    if (is_errno(global))
        return "hc_errno_place()";
    return is_foreign(global) ? arena_format(arena, "hc_foreign_global%u()", global->id)
                              : arena_format(arena, "&%s", global->name);
}

const char *function_address_code(Arena *arena, const Function *function)
{
    return function->unit > 0 ? arena_format(arena, "hc_foreign_function%u()", function->id)
                              : arena_format(arena, "(void *)%s", function->name);
}

bool is_type_known(const Writer *writer, const Type *type)
{
    const Type *core = type_core(type);
    if (writer->code->files.count == 1 || !type_is_named_record(core))
        return true;
    VEC_EACH (known, writer->code->own->types)
        if (strcmp((*known)->name, core->name) == 0 &&
            (core != type || (*known)->size == core->size))
            return true;
    return false;
}

static bool has_accessor(const Global *global)
{
    return global->name && !global->is_local && global->unit > 0 && !is_errno(global);
}

void declare_accessors(Writer *writer)
{
    const Program *program = writer->run->program;
    text_add(&writer->out, "extern void *hc_errno_place(void) __asm__(\"__errno_location\");\n");
    VEC_EACH (global, program->globals)
        if (has_accessor(*global))
            text_format(&writer->out, "extern void *hc_foreign_global%u(void); /* %s */\n",
                        (*global)->id, (*global)->name);
    VEC_EACH (function, program->functions)
        if ((*function)->unit > 0 && (*function)->is_address_taken)
            text_format(&writer->out, "extern void *hc_foreign_function%u(void); /* %s */\n",
                        (*function)->id, (*function)->name);
}

/* An inline function has no code of its own until it is declared like this. */
void write_external_declarations(Text *text, const Program *program, uint32_t unit)
{
    VEC_EACH (function, program->functions)
        if ((*function)->unit == unit && (*function)->blocks.count > 0 && !(*function)->is_static &&
            strcmp((*function)->name, "main") != 0)
            text_format(text, "extern __typeof__(%s) (%s);\n", (*function)->name,
                        (*function)->name);
}

static const char *appendix_of(const Writer *writer, uint32_t unit)
{
    const Program *program = writer->run->program;
    Text text = {.arena = writer->arena};
    write_external_declarations(&text, program, unit);
    VEC_EACH (global, program->globals)
        if ((*global)->unit == unit && has_accessor(*global))
            text_format(&text, "void *hc_foreign_global%u(void) { return (void *)&%s; }\n",
                        (*global)->id, (*global)->name);
    VEC_EACH (function, program->functions)
        if ((*function)->unit == unit && (*function)->is_address_taken)
            text_format(&text, "void *hc_foreign_function%u(void) { return (void *)%s; }\n",
                        (*function)->id, (*function)->name);
    return text_string(&text);
}

void write_other_files(Writer *writer)
{
    Arena *arena = writer->arena;
    Strings replaced = replaced_functions(writer);
    text_add(&writer->out, "#define HC_OTHER_FILES");
    for (uint32_t unit = 1; unit < writer->code->files.count; unit++) {
        const ReproducedFile *file = &writer->code->files.items[unit];
        text_format(&writer->out, " \\\n    %s, \\\n   ",
                    c_string(arena, appendix_of(writer, unit)));
        VEC_EACH (flag, file->flags)
            text_format(&writer->out, " %s,", c_string(arena, *flag));
        if (further_sanitizer(writer->run))
            text_format(&writer->out, " \"%s\", \"-fno-sanitize-recover=all\",",
                        further_sanitizer(writer->run));
        VEC_EACH (name, replaced)
            text_format(&writer->out, " \"-D%s=heapcheck_%s\",", *name, *name);
        text_format(&writer->out, " \"-Dmain=hc_main%u\",%s \"-include\", %s, NULL,", unit,
                    writer->run->fault.rule == RULE_ASSERT ? " \"-UNDEBUG\"," : "",
                    c_string(arena, file->path));
    }
    text_add(&writer->out, "\n");
}
