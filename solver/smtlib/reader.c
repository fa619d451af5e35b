/* Tells the commands of an SMT-LIB script apart, and keeps its stack of assertions. */
#include "solver/smtlib/reader.h"

#include <string.h>

#include "solver/smtlib/declare.h"

SmtContext *context_new(Arena *arena)
{
    SmtContext *context = NEW(arena, SmtContext);
    context->arena = arena;
    context->terms = terms_new(arena);
    return context;
}

void context_clear_scratch(SmtContext *context)
{
    arena_free(context->scratch);
    context->scratch = NULL;
    memset(&context->named, 0, sizeof context->named);
    context->scratch = arena_child(context->arena);
}

static SmtTerm read_formula(SmtContext *context, const Sexpr *sexpr)
{
    SmtTerm formula = read_whole_term(context, sexpr);
    if (formula != OUTSIDE)
        check_sort(context, sexpr, formula, SORT_BOOL);
    return formula;
}

static void bind_named(SmtContext *context)
{
    VEC_EACH (named, context->named)
        define_name(context, named->name,
                    (SymbolBinding){.meaning = named->term, .why_outside = named->why_outside});
    context->named.count = 0;
}

static void run_assert(SmtContext *context, const Sexpr *command)
{
    SmtTerm formula = read_formula(context, &command->items[1]);
    bind_named(context);
    if (formula != OUTSIDE)
        VEC_PUSH(context->arena, context->assertions, formula);
    else if (!context->why_unknown)
        context->why_unknown = context->why_outside;
}

/* For a command that constrains the models in a way that the logics cannot. */
static void assert_foreign(SmtContext *context, const Sexpr *command)
{
    context_outside(context, command, arena_format(context->scratch, "'%s'", command->items->text));
    if (!context->why_unknown)
        context->why_unknown = context->why_outside;
}

static void set_logic(SmtContext *context, const Sexpr *command)
{
    read_name(context, &command->items[1]);
    context->untyped = sexpr_is(&command->items[1], "MLSS");
}

static void set_option(SmtContext *context, const Sexpr *command)
{
    const Sexpr *option = &command->items[1];
    if (option->kind != SEXPR_KEYWORD)
        context_fail(context, option, "expected an option, such as :produce-models");
    bool on = sexpr_is(&command->items[command->count - 1], "true");
    if (strcmp(option->text, ":global-declarations") == 0)
        context->global_declarations = on;
    if (strcmp(option->text, ":print-success") == 0)
        context->print_success = on;
}

static uint32_t level_count(SmtContext *context, const Sexpr *command)
{
    return command->count == 2 ? read_count(context, &command->items[1]) : 1;
}

static void push(SmtContext *context, const Sexpr *command)
{
    StackLevel level = {context->terms->nodes.count,   context->functions.bindings.count,
                        context->sorts.bindings.count, context->assertions.count,
                        context->why_unknown,          context->why_not_sat,
                        level_count(context, command)};
    if (level.pushes > 0)
        VEC_PUSH(context->arena, context->levels, level);
}

static void return_to(SmtContext *context, const StackLevel *level)
{
    context->assertions.count = level->assertions;
    context->why_unknown = level->why_unknown;
    if (context->global_declarations)
        return;
    context->why_not_sat = level->why_not_sat;
    scope_truncate(context->arena, &context->functions, level->functions);
    scope_truncate(context->arena, &context->sorts, level->sorts);
    terms_truncate(context->terms, level->terms);
}

static void pop(SmtContext *context, const Sexpr *command)
{
    uint64_t wanted = level_count(context, command), open = 0;
    for (uint32_t i = context->levels.count; i > 0 && open < wanted; i--)
        open += context->levels.items[i - 1].pushes;
    if (open < wanted)
        context_fail(context, command, "this pops more levels than were pushed");
    while (wanted > 0) {
        StackLevel *level = &VEC_LAST(context->levels);
        uint64_t taken = wanted < level->pushes ? wanted : level->pushes;
        return_to(context, level);
        wanted -= taken;
        level->pushes -= taken;
        context->levels.count -= level->pushes == 0;
    }
}

static void reset(SmtContext *context, const Sexpr *command)
{
    if (sexpr_is(command->items, "reset"))
        context->untyped = context->global_declarations = context->print_success = false;
    context->levels.count = 0;
    return_to(context, &(StackLevel){.terms = 1});
}

typedef struct {
    const char *name, *arguments;
    uint32_t least, most;
    RequestKind request;
    void (*run)(SmtContext *context, const Sexpr *command);
} SmtCommand;

static const SmtCommand commands[] = {
    {"assert", " FORMULA", 1, 1, REQUEST_CHANGED, run_assert},
    {"define-fun", " NAME ((NAME SORT) ...) SORT TERM", 4, 4, REQUEST_NONE, define_fun},
    {"declare-const", " NAME SORT", 2, 2, REQUEST_NONE, declare_fun},
    {"declare-fun", " NAME (SORT ...) SORT", 3, 3, REQUEST_NONE, declare_fun},
    {"define-const", " NAME SORT TERM", 3, 3, REQUEST_NONE, define_fun},
    {"declare-sort", " NAME 0", 1, 2, REQUEST_NONE, declare_sort},
    {"define-sort", " NAME (NAME ...) SORT", 3, 3, REQUEST_NONE, define_sort},
    {"check-sat", "", 0, 0, REQUEST_CHECK, NULL},
    {"check-sat-assuming", " (FORMULA ...)", 1, 1, REQUEST_CHECK, NULL},
    {"push", " COUNT", 0, 1, REQUEST_CHANGED, push},
    {"pop", " COUNT", 0, 1, REQUEST_CHANGED, pop},
    {"reset", "", 0, 0, REQUEST_CHANGED, reset},
    {"reset-assertions", "", 0, 0, REQUEST_CHANGED, reset},
    {"get-model", "", 0, 0, REQUEST_MODEL, NULL},
    {"get-value", " (TERM ...)", 1, 1, REQUEST_VALUES, NULL},
    {"set-logic", " NAME", 1, 1, REQUEST_NONE, set_logic},
    {"set-option", " :OPTION VALUE", 1, 2, REQUEST_NONE, set_option},
    {"set-info", " :KEY VALUE", 1, 2, REQUEST_NONE, NULL},
    {"exit", "", 0, 0, REQUEST_EXIT, NULL},
    {"echo", " STRING", 1, 1, REQUEST_REPLY, NULL},
    {"get-info", " :KEY", 1, 1, REQUEST_REPLY, NULL},
    {"get-option", " :OPTION", 1, 1, REQUEST_REPLY, NULL},
    {"get-assertions", "", 0, 0, REQUEST_REPLY, NULL},
    {"get-assignment", "", 0, 0, REQUEST_REPLY, NULL},
    {"get-proof", "", 0, 1, REQUEST_REPLY, NULL},
    {"get-unsat-core", "", 0, 0, REQUEST_REPLY, NULL},
    {"get-unsat-core-lemmas", "", 0, 0, REQUEST_REPLY, NULL},
    {"get-unsat-assumptions", "", 0, 0, REQUEST_REPLY, NULL},
    {"get-difficulty", "", 0, 0, REQUEST_REPLY, NULL},
    {"get-learned-literals", "", 0, 1, REQUEST_REPLY, NULL},
    {"get-model-domain-elements", " SORT", 1, 1, REQUEST_REPLY, NULL},
    {"get-timeout-core", "", 0, 0, REQUEST_REPLY, NULL},
    {"get-timeout-core-assuming", " (FORMULA ...)", 1, 1, REQUEST_REPLY, NULL},
    {"get-interpolant", " NAME FORMULA", 2, 4, REQUEST_REPLY, NULL},
    {"get-abduct", " NAME FORMULA", 2, 4, REQUEST_REPLY, NULL},
    {"get-qe", " FORMULA", 1, 1, REQUEST_REPLY, NULL},
    {"block-model", " :MODE", 1, 1, REQUEST_CHANGED, assert_foreign},
    {"block-model-values", " (TERM ...)", 1, 1, REQUEST_CHANGED, assert_foreign},
    {"declare-heap", " (SORT SORT)", 1, 1, REQUEST_CHANGED, assert_foreign},
    {"declare-pool", " NAME SORT (TERM ...)", 3, 3, REQUEST_NONE, NULL},
    {"simplify", " TERM", 1, 1, REQUEST_REPLY, NULL},
    {"declare-datatype", " NAME CONSTRUCTORS", 2, 2, REQUEST_NONE, declare_datatypes},
    {"declare-datatypes", " NAMES CONSTRUCTORS", 2, 2, REQUEST_NONE, declare_datatypes},
    {"declare-codatatype", " NAME CONSTRUCTORS", 2, 2, REQUEST_NONE, declare_datatypes},
    {"declare-codatatypes", " NAMES CONSTRUCTORS", 2, 2, REQUEST_NONE, declare_datatypes},
    {"define-fun-rec", " NAME PARAMETERS SORT TERM", 4, 4, REQUEST_CHANGED, define_recursive},
    {"define-funs-rec", " DECLARATIONS TERMS", 2, 2, REQUEST_CHANGED, define_recursive},
};

static const SmtCommand *command_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (strcmp(name, commands[i].name) == 0)
            return &commands[i];
    return NULL;
}

RequestKind request_of_command(const char *name)
{
    const SmtCommand *command = command_named(name);
    return command ? command->request : REQUEST_ERROR;
}

static const SmtCommand *identify(SmtContext *context, const Sexpr *sexpr)
{
    if (sexpr->count == 0 || sexpr->items[0].kind != SEXPR_SYMBOL)
        context_fail(context, sexpr, "expected a command, such as (assert FORMULA)");
    const SmtCommand *command = command_named(sexpr->items[0].text);
    if (!command) {
        const char *names[COUNT_OF(commands)];
        for (size_t i = 0; i < COUNT_OF(commands); i++)
            names[i] = commands[i].name;
        context_fail_unknown(context, sexpr->items, "command", NULL, names, COUNT_OF(names));
    }
    if (sexpr->count <= command->least || sexpr->count > command->most + 1)
        context_fail(context, sexpr, "expected (%s%s)", command->name, command->arguments);
    return command;
}

static void gather_terms(SmtContext *context, Request *request)
{
    bool check = request->kind == REQUEST_CHECK;
    if (check) {
        request->problem = context->why_unknown;
        VEC_EACH (assertion, context->assertions)
            VEC_PUSH(context->scratch, request->terms, *assertion);
    }
    if (request->command.count == 1)
        return;
    const Sexpr *list = &request->command.items[1];
    expect_list(context, list, 0, UINT32_MAX, "a list of terms");
    for (uint32_t i = 0; i < list->count; i++) {
        SmtTerm term = (check ? read_formula : read_whole_term)(context, &list->items[i]);
        if (term != OUTSIDE)
            VEC_PUSH(context->scratch, request->terms, term);
        else if (!request->problem)
            request->problem = context->why_outside;
    }
}

static const char *reply_to(SmtContext *context, const Sexpr *command)
{
    const Sexpr *last = &command->items[command->count - 1];
    if (sexpr_is(command->items, "echo")) {
        if (last->kind != SEXPR_STRING)
            context_fail(context, last, "expected a string");
        return last->text;
    }
    if (strcmp(last->text, ":name") == 0)
        return "(:name \"heapcheck-solve\")";
    if (strcmp(last->text, ":version") == 0)
        return "(:version \"" HEAPCHECK_VERSION "\")";
    return "unsupported";
}

static void carry_out(SmtContext *context, Request *request)
{
    const SmtCommand *command = identify(context, &request->command);
    request->kind = command->request;
    if (command->run)
        command->run(context, &request->command);
    if (request->kind == REQUEST_CHECK || request->kind == REQUEST_VALUES)
        gather_terms(context, request);
    if (request->kind == REQUEST_REPLY)
        request->reply = reply_to(context, &request->command);
    bind_named(context);
}

static bool try_command(SmtContext *context, Request *request)
{
    const uint32_t functions = context->functions.bindings.count;
    const uint32_t sorts = context->sorts.bindings.count;
    jmp_buf on_error;
    context->on_error = &on_error;
    if (setjmp(on_error)) {
        context->on_error = NULL;
        scope_truncate(context->arena, &context->functions, functions);
        scope_truncate(context->arena, &context->sorts, sorts);
        return false;
    }
    carry_out(context, request);
    context->on_error = NULL;
    return true;
}

Request read_command(SmtContext *context, SmtSource *source)
{
    context_clear_scratch(context);
    Request request = {.kind = REQUEST_END};
    SexprStatus status = sexpr_read(context->scratch, source, &request.command, &context->error);
    if (status == SEXPR_MALFORMED || (status == SEXPR_READ && !try_command(context, &request)))
        return (Request){.kind = REQUEST_ERROR, .problem = &context->error};
    return request;
}
