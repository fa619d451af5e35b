/* The frame of a reproducer: the runtime, the user's file with its allocator replaced, stubs for
 * what it lacks, and a main that builds the input, calls the function and checks the contract. */
#include "report/reproducer.h"

#include <ctype.h>
#include <string.h>

#include "concrete/sequence_state.h"
#include "concrete/story/message.h"
#include "program/ownership.h"
#include "report/reproducer/writer.h"
#include "support/path.h"

extern const char reproducer_prologue[], reproducer_heap[], reproducer_handouts[],
    reproducer_contract[], reproducer_assigns[], reproducer_bounds[], reproducer_rebuild[];

/* The function in whose text a check must be put, since the fault is that of a comment there. */
static const Function *function_to_rebuild(const FailedRun *run)
{
    const Fault *fault = &run->fault;
    const Function *function = run_function_at_fault(run);
    if (!fault->clause || fault->rule == RULE_ENSURES)
        return NULL;
    if (fault->rule != RULE_REQUIRES)
        return function;
    return function->blocks.count > 0 ? run->frames[run->depth - 2].function : NULL;
}

/* The macro that the checked copy calls in place of a callee: it checks the `requires` first. */
static void write_checked_call(Writer *writer, const Function *callee)
{
    Arena *arena = writer->arena;
    Text parameters = {.arena = arena}, words = {.arena = arena}, arguments = {.arena = arena};
    for (uint32_t i = 0; i < callee->parameters.count; i++) {
        const Type *type = callee->parameters.items[i]->type;
        const char *name = arena_format(arena, "hc_raw%u", i);
        text_format(&parameters, "%shc_given%u", i ? ", " : "", i);
        text_format(&words, "    %s%s = (%s)(hc_given%u); hc_word hc_passed%u = %s; \\\n",
                    c_scalar_type(type), name, c_scalar_type(type), i, i,
                    c_word(arena, name, type));
        text_format(&arguments, "%s%s", i ? ", " : "", name);
    }
    text_format(&writer->out, "#define HC_CHECKED_CALL(%s) __extension__({ \\\n%s",
                text_string(&parameters), text_string(&words));
    write_requires(writer, callee, "    ", " \\\n");
    text_format(&writer->out, "    (%s)(%s); })\n", callee->name, text_string(&arguments));
}

static const char *inserted_check(const Writer *writer)
{
    const FailedRun *run = writer->run;
    return check_code(writer->arena, run->function, false,
                      run->fault.rule == RULE_ASSERT ? "assert" : "loop invariant",
                      run->fault.clause);
}

static bool can_rebuild(const Writer *writer, const Function *function)
{
    const FailedRun *run = writer->run;
    return strcmp(function->location.file, run->program->file) == 0 &&
           (run->fault.rule == RULE_REQUIRES || inserted_check(writer));
}

/* The name of a header has no escapes. So one with a quote in it goes in angle brackets, and for
 * some there is no way to write them: then the result is NULL. */
static const char *header_name(Arena *arena, const char *file)
{
    for (const char *next = file; *next; next++)
        if (iscntrl((unsigned char)*next) || *next == '\\' || strncmp(next, "??", 2) == 0)
            return NULL;
    if (!strchr(file, '"'))
        return arena_format(arena, "\"%s\"", file);
    return strpbrk(file, ">'*") ? NULL : arena_format(arena, "<%s>", file);
}

static void write_check_to_insert(Writer *writer, const Function *function)
{
    Arena *arena = writer->arena;
    const Fault *fault = &writer->run->fault;
    bool is_call = fault->rule == RULE_REQUIRES;
    text_format(
        &writer->out,
        "#define HC_FUNCTION %s\n#define HC_CLAUSE %s\n#define HC_LINE %u\n"
        "#define HC_IS_CALL %d\n#define HC_IS_LOOP %d\n",
        c_string(arena, function->name),
        c_string(arena, is_call ? run_function_at_fault(writer->run)->name : fault->clause->text),
        fault->clause->location.line, is_call, fault->rule == RULE_INVARIANT);
}

/* Without a function to put a check into, the copy differs from the file only in its name or flags.
 */
static void write_rebuilder(Writer *writer, const Function *function, const char *file,
                            Strings flags)
{
    Arena *arena = writer->arena;
    text_format(&writer->out, "\n#ifndef HC_REBUILT\n#define HC_FILE %s\n#define HC_FOLDER %s\n",
                c_string(arena, file), c_string(arena, path_folder(arena, file)));
    if (function)
        write_check_to_insert(writer, function);
    text_add(&writer->out, "#define HC_FLAGS");
    VEC_EACH (flag, flags)
        text_format(&writer->out, " %s,", c_string(arena, *flag));
    if (further_sanitizer(writer->run))
        text_format(&writer->out, " \"%s\", \"-fno-sanitize-recover=all\",",
                    further_sanitizer(writer->run));
    text_add(&writer->out, "\n");
    write_other_files(writer);
    text_format(&writer->out, "\n%s#else\n", reproducer_rebuild);
}

static void write_heading(Writer *writer, const char *file, Strings flags, bool misses_fault)
{
    Arena *arena = writer->arena;
    const FailedRun *run = writer->run;
    Charge charge = run->sequence
                        ? run->sequence->charge
                        : (Charge){.culprit = run->function,
                                   .rule = fault_rule(&run->fault),
                                   .message = fault_message(arena, writer->names.machine)};
    text_format(&writer->out,
                "%s\n *\n * In '%s' of %s:\n * %s [%s]\n *\n * Build it with\n *     cc",
                REPRODUCER_MARK, charge.culprit->name, c_comment(arena, file),
                c_comment(arena, charge.message), rule_name(charge.rule));
    VEC_EACH (flag, flags)
        text_format(&writer->out, " %s", shell_word_in_comment(arena, *flag));
    text_add(&writer->out, " -g -fsanitize=address THIS_FILE\n");
    text_add(&writer->out,
             misses_fault
                 ? " * It runs the failing input, but cannot check for that fault. Use a debugger."
                 : " * It exits non-zero while the fault is there, and 0 once it is mended.");
    text_format(&writer->out, "\n * The test itself is `main`, at the end. */\n\n%s",
                reproducer_prologue);
}

/* A library function whose address is taken has a body too, but that is its model. */
static bool defines(const Program *program, const char *name)
{
    VEC_EACH (function, program->functions)
        if ((*function)->start.line > 0 && strcmp((*function)->name, name) == 0)
            return true;
    return false;
}

Strings replaced_functions(const Writer *writer)
{
    static const char *const replaced[] = {"malloc",        "calloc", "realloc",
                                           "aligned_alloc", "strdup", "strndup",
                                           "free",          "exit",   "abort"};
    Strings names = {0};
    for (size_t i = 0; i < COUNT_OF(replaced); i++)
        if (!defines(writer->run->program, replaced[i]))
            VEC_PUSH(writer->arena, names, replaced[i]);
    const char *checked = checked_function(writer);
    if (checked && !defines(writer->run->program, checked))
        VEC_PUSH(writer->arena, names, checked);
    return names;
}

static void write_inclusion(Writer *writer, const char *header)
{
    const FailedRun *run = writer->run;
    Strings replaced = replaced_functions(writer);
    VEC_EACH (name, replaced)
        text_format(&writer->out, "#define %s heapcheck_%s\n", *name, *name);
    if (run->fault.rule == RULE_ASSERT)
        text_add(&writer->out, "#undef NDEBUG\n");
    text_format(&writer->out, "#define main hc_main\n#include %s\n#undef main\n", header);
    write_external_declarations(&writer->out, run->program, 0);
}

static void write_arguments(Writer *writer)
{
    const FailedRun *run = writer->run;
    for (uint32_t i = 0; i < run->function->parameters.count; i++) {
        const Type *type = run->function->parameters.items[i]->type;
        Value value = run->input->arguments.items[i].value;
        const char *code =
            type->kind == TYPE_POINTER
                ? c_word(writer->arena, pointer_in_main(writer, value, type->target), type)
                : c_number(writer->arena, value, NULL);
        text_format(&writer->out, "    %s = %s;\n",
                    argument_word(writer->arena, run->function, i, false), code);
    }
}

static const char *call_code(const Writer *writer)
{
    const Function *function = writer->run->function;
    const char *name = strcmp(function->name, "main") == 0 ? "hc_main" : function->name;
    Text arguments = {.arena = writer->arena}, types = {.arena = writer->arena};
    bool is_spelt_by_abi = false;
    for (uint32_t i = 0; i < function->parameters.count; i++) {
        const Variable *parameter = function->parameters.items[i];
        const char *word = argument_word(writer->arena, function, i, false);
        text_add(&arguments, i ? ", " : "");
        if (parameter->type->kind == TYPE_FLOAT)
            text_format(&arguments, "HC_FROM_BITS(%s, %s)", c_scalar_type(parameter->type), word);
        else
            text_format(&arguments, parameter->type->kind == TYPE_POINTER ? "HC_POINTER(%s)" : "%s",
                        word);
        text_format(&types, "%s%s", i ? ", " : "", c_scalar_type(parameter->type));
        is_spelt_by_abi |= !parameter->name;
    }
    if (is_spelt_by_abi)
        return arena_format(writer->arena, "((%s(*)(%s))%s)(%s)", c_scalar_type(function->result),
                            text_string(&types), name, text_string(&arguments));
    return arena_format(writer->arena, "(%s)(%s)", name, text_string(&arguments));
}

static void write_allowances(Writer *writer)
{
    const FailedRun *run = writer->run;
    VEC_EACH (item, run->function->contract->assigns) {
        const char *code = allowance_code(writer->arena, run->function, item);
        if (code)
            text_format(&writer->out, "    %s;\n", code);
    }
    if (run->fault.rule == RULE_ASSIGNS &&
        writer->turns.items[run->fault.address.object] != NO_VALUE)
        text_format(&writer->out, "    hc_watch(%s);\n",
                    pointer_anywhere(writer, run->fault.address));
}

/* What the function owns is no root for the check of leaks, unless it is an argument. */
static void write_ownership(Writer *writer)
{
    const Function *function = writer->run->function;
    Exprs owned = owned_sets(writer->arena, function->contract);
    VEC_EACH (set, owned) {
        const char *code = members_at_entry(writer->arena, function, *set);
        if (code)
            text_format(&writer->out, "    hc_own(%s, 1);\n", code);
    }
    for (uint32_t i = 0; owned.count > 0 && i < function->parameters.count; i++)
        if (function->parameters.items[i]->type->kind == TYPE_POINTER)
            text_format(&writer->out, "    hc_own(hc_just(%s), 0);\n",
                        argument_word(writer->arena, function, i, false));
}

static void write_main(Writer *writer, bool has_assigns)
{
    const Function *function = writer->run->function;
    TypeKind result = function->result->kind;
    text_add(&writer->out, "\nint main(void)\n{\n");
    write_input(writer);
    write_arguments(writer);
    if (has_library_fault(writer->run))
        text_add(&writer->out, "    hc_supply_input();\n");
    text_add(&writer->out, "\n    hc_enter(__builtin_frame_address(0));\n");
    write_ownership(writer);
    if (has_assigns)
        write_allowances(writer);
    if (writer->run->fault.rule == RULE_TERMINATION)
        text_add(&writer->out, "    hc_expect_return();\n");
    text_add(&writer->out, "    hc_soil_stack();\n");
    if (result == TYPE_INT || result == TYPE_POINTER || result == TYPE_FLOAT)
        text_format(&writer->out, "    hc_result = %s;\n\n",
                    c_word(writer->arena, call_code(writer), function->result));
    else
        text_format(&writer->out, "    %s;\n\n", call_code(writer));
    text_add(&writer->out, "    hc_stack_top = 0;\n");
    if (has_assigns)
        text_add(&writer->out, "    hc_check_assigns();\n");
    for (uint32_t i = 0; function->contract && i < function->contract->ensures.count; i++) {
        const char *check = check_code(writer->arena, function, false, "ensures",
                                       &function->contract->ensures.items[i]);
        if (check)
            text_format(&writer->out, "    %s;\n", check);
    }
    text_add(&writer->out, "    hc_check_leaks();\n    hc_finish(0);\n}\n");
}

static void write_runtime(Writer *writer, bool has_assigns)
{
    const FailedRun *run = writer->run;
    /* To catch a use of a dead local, the sanitizer must move locals off the real stack. */
    bool follows_dead_local = run->fault.rule == RULE_INVALID_DEREF &&
                              run_object(run, run->fault.address)->origin == ORIGIN_STACK;
    text_format(&writer->out, "\n#define HC_WATCH_DEAD_LOCALS \"%d\"\n\n%s\n%s\n%s\n",
                follows_dead_local, reproducer_heap, reproducer_contract,
                has_assigns ? reproducer_assigns
                            : "static void hc_before_free(const hc_object *object)\n{\n}\n");
    if (has_library_fault(run))
        text_format(&writer->out, "%s\n", reproducer_bounds);
    if (run->program->handouts.count > 0)
        text_format(&writer->out, "%s\n", reproducer_handouts);
    text_add(&writer->out, "/* The test. */\n\n");
    declare_accessors(writer);
    for (uint32_t i = 0; i < run->function->parameters.count; i++)
        text_format(&writer->out, "static hc_word %s;\n",
                    argument_word(writer->arena, run->function, i, false));
}

const char *reproducer_text(Arena *arena, const Failure *failure, const ReproducedCode *code)
{
    const char *file = code->files.items[0].path;
    Strings flags = code->files.items[0].flags;
    const FailedRun *run = failure_run(arena, failure);
    Writer writer = {arena, run, name_objects(arena, failure), {.arena = arena}, .code = code};
    const Function *annotated = function_to_rebuild(run);
    bool rebuilds = annotated && can_rebuild(&writer, annotated);
    const char *header = header_name(arena, file);
    bool copies = rebuilds || !header || code->files.count > 1 || further_sanitizer(run);
    bool has_assigns =
        !run->sequence && run->function->contract && run->function->contract->has_assigns;
    assign_turns(&writer);
    write_heading(&writer, file, flags,
                  (annotated && !rebuilds) || misses_overrun(&writer) || run->fault.measure);
    if (copies)
        write_rebuilder(&writer, rebuilds ? annotated : NULL, file, flags);
    write_runtime(&writer, has_assigns);
    if (rebuilds && run->fault.rule == RULE_REQUIRES)
        write_checked_call(&writer, run_function_at_fault(run));
    else if (rebuilds)
        text_format(&writer.out, "#define HC_INSERTED_CHECK %s\n", inserted_check(&writer));
    write_inclusion(&writer, copies ? "\"checked copy.c\"" : header);
    write_stubs(&writer);
    if (has_library_fault(run))
        write_member_finder(&writer);
    write_allocations(&writer);
    if (has_assigns)
        write_cell_table(&writer);
    if (run->sequence)
        write_sequence_main(&writer);
    else
        write_main(&writer, has_assigns);
    text_add(&writer.out, copies ? "#endif\n" : "");
    return text_string(&writer.out);
}
