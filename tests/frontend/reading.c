#include "reading.h"

#include <string.h>

#include "support/file.h"

Translation translate(Arena *arena, const char *text, const char *flag)
{
    put_file("t.c", text);
    Source source = {.file = "t.c"};
    FrontendOptions options = {.all_functions = true};
    if (flag)
        VEC_PUSH(arena, source.flags, flag);
    if (is_file("t.models"))
        VEC_PUSH(arena, options.model_files, "t.models");
    return frontend_read(arena, &source, &options);
}

const Program *program_of(Arena *arena, const char *text, const char *flag)
{
    Translation translation = translate(arena, text, flag);
    VEC_EACH (error, translation.errors)
        fail_msg("%u:%u: %s", error->location.line, error->location.column, error->message);
    assert_non_null(translation.program);
    return translation.program;
}

const Function *function_named(const Program *program, const char *name)
{
    VEC_EACH (function, program->functions)
        if (strcmp((*function)->name, name) == 0)
            return *function;
    fail_msg("there is no function '%s'", name);
    return NULL;
}

const Instruction *first_instruction(const Function *function, Opcode opcode)
{
    VEC_EACH (block, function->blocks)
        VEC_EACH (id, block->instructions)
            if (function->values.items[*id].opcode == opcode)
                return &function->values.items[*id];
    return NULL;
}

void assert_place(Arena *arena, Location location, const char *place)
{
    assert_string_equal(
        arena_format(arena, "%s:%u:%u", location.file, location.line, location.column), place);
}
