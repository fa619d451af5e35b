/* The commands of SMT-LIB that declare and define sorts, constants and functions. */
#include "solver/smtlib/declare.h"

#include "solver/smtlib/operator.h"

static void bind_for_good(SmtContext *context, SymbolScope *scope, const char *name,
                          SymbolBinding binding)
{
    binding.name = arena_strdup(context->arena, name);
    if (binding.meaning == OUTSIDE && !binding.why_outside)
        binding.why_outside = context->why_outside;
    scope_bind(context->arena, scope, binding);
}

void define_name(SmtContext *context, const Sexpr *name, SymbolBinding binding)
{
    const char *text = read_name(context, name);
    if (built_in_named(text) || sexpr_is(name, "true") || sexpr_is(name, "false") ||
        sexpr_is(name, "set.empty") || sexpr_is(name, "as"))
        context_fail(context, name, "'%s' is built in; choose another name", text);
    if (symbol_scope_find(&context->functions, text))
        context_fail(context, name, "'%s' is already declared", text);
    bind_for_good(context, &context->functions, text, binding);
}

static void define_sort_name(SmtContext *context, const Sexpr *name, SymbolBinding binding)
{
    const char *text = read_name(context, name);
    if (is_built_in_sort(text) || symbol_scope_find(&context->sorts, text))
        context_fail(context, name, "the sort '%s' already exists", text);
    bind_for_good(context, &context->sorts, text, binding);
}

void declare_sort(SmtContext *context, const Sexpr *command)
{
    const Sexpr *name = &command->items[1];
    SmtSort sort = sort_node(&context->terms->sorts, read_name(context, name));
    if (command->count == 3 && read_count(context, &command->items[2]) > 0)
        sort = context_outside(
            context, name, arena_format(context->scratch, "the parametric sort '%s'", name->text));
    define_sort_name(context, name, (SymbolBinding){.meaning = sort});
}

void define_sort(SmtContext *context, const Sexpr *command)
{
    const Sexpr *names = &command->items[2];
    expect_list(context, names, 0, UINT32_MAX, "a list of parameters, or ()");
    SmtSort *parameters = NEW_ARRAY(context->arena, SmtSort, names->count);
    uint32_t outer = context->sorts.bindings.count;
    for (uint32_t i = 0; i < names->count; i++) {
        const char *name = read_name(context, &names->items[i]);
        /* No declared sort has a name with a bare space. */
        parameters[i] =
            sort_node(&context->terms->sorts, arena_format(context->scratch, "parameter %u", i));
        scope_bind(context->arena, &context->sorts,
                   (SymbolBinding){.name = name, .meaning = parameters[i]});
    }
    SmtSort body = read_sort(context, &command->items[3]);
    scope_truncate(context->arena, &context->sorts, outer);
    define_sort_name(
        context, &command->items[1],
        (SymbolBinding){.meaning = body, .parameters = parameters, .arity = names->count});
}

static const Sexpr *parameter_list(SmtContext *context, const Sexpr *command, uint32_t full_length)
{
    static const Sexpr none = {.kind = SEXPR_LIST};
    if (command->count < full_length)
        return &none;
    expect_list(context, &command->items[2], 0, UINT32_MAX, "a list of parameters, or ()");
    return &command->items[2];
}

static SmtTerm fresh_or_outside(SmtContext *context, SmtSort sort, const char *name)
{
    return sort == OUTSIDE ? OUTSIDE : term_fresh(context->terms, sort, name);
}

void declare_fun(SmtContext *context, const Sexpr *command)
{
    const char *name = read_name(context, &command->items[1]);
    const Sexpr *parameters = parameter_list(context, command, 4);
    for (uint32_t i = 0; i < parameters->count; i++)
        read_sort(context, &parameters->items[i]);
    SmtSort sort = read_sort(context, &command->items[command->count - 1]);
    if (parameters->count > 0)
        sort = context_outside(
            context, &command->items[1],
            arena_format(context->scratch, "the uninterpreted function '%s'", name));
    define_name(
        context, &command->items[1],
        (SymbolBinding){.meaning = fresh_or_outside(context, sort, name), .declared = true});
}

void define_fun(SmtContext *context, const Sexpr *command)
{
    const Sexpr *pairs = parameter_list(context, command, 5);
    SmtTerm *parameters = pairs->count ? NEW_ARRAY(context->arena, SmtTerm, pairs->count) : NULL;
    uint32_t outer = context->functions.bindings.count;
    bool inside = true;
    for (uint32_t i = 0; i < pairs->count; i++) {
        const Sexpr *pair = &pairs->items[i];
        expect_list(context, pair, 2, 2, "(NAME SORT)");
        SymbolBinding binding = {.name = read_name(context, pair->items)};
        parameters[i] =
            fresh_or_outside(context, read_sort(context, &pair->items[1]), binding.name);
        inside &= parameters[i] != OUTSIDE;
        binding.meaning = parameters[i];
        binding.why_outside = context->why_outside;
        scope_bind(context->arena, &context->functions, binding);
    }
    const Sexpr *last = &command->items[command->count - 1];
    SmtSort sort = read_sort(context, last - 1);
    SmtTerm body = read_term(context, last);
    if (!inside || sort == OUTSIDE || body == OUTSIDE || !check_sort(context, last, body, sort))
        body = OUTSIDE;
    if (pairs->count > 0 && context->named.count > 0)
        context_fail(context, context->named.items[0].name,
                     "a term in a function with parameters cannot be named");
    scope_truncate(context->arena, &context->functions, outer);
    define_name(context, &command->items[1],
                (SymbolBinding){.meaning = body, .parameters = parameters, .arity = pairs->count});
}

static void bind_foreign(SmtContext *context, SymbolScope *scope, const Sexpr *name,
                         const char *what)
{
    if (name->kind != SEXPR_SYMBOL)
        return;
    context_outside(context, name, arena_format(context->scratch, "%s '%s'", what, name->text));
    bind_for_good(context, scope, name->text, (SymbolBinding){.meaning = OUTSIDE});
}

/* One name, or the heads of a list of lists. Each hides what had its name. */
static void bind_names(SmtContext *context, SymbolScope *scope, const Sexpr *names,
                       const char *what)
{
    bind_foreign(context, scope, names, what);
    for (uint32_t i = 0; i < names->count; i++)
        if (names->items[i].count > 0)
            bind_foreign(context, scope, names->items[i].items, what);
}

/* Constructors and selectors head the lists in a datatype, which are at most this deep. So do
 * sorts, and for that reason these hide nothing. */
static void bind_heads(SmtContext *context, const Sexpr *list, uint32_t depth)
{
    if (list->count > 0 && !is_built_in_sort(list->items->text) &&
        !symbol_scope_find(&context->functions, list->items->text))
        bind_foreign(context, &context->functions, list->items, "the datatype's function");
    for (uint32_t i = 0; depth > 0 && i < list->count; i++)
        bind_heads(context, &list->items[i], depth - 1);
}

void declare_datatypes(SmtContext *context, const Sexpr *command)
{
    /* Before SMT-LIB 2.6 the first list had parameters, and the names stood with the constructors.
     */
    const Sexpr *names = &command->items[1];
    bool is_old_form = names->kind == SEXPR_LIST && (names->count == 0 || names->items->count == 0);
    bind_names(context, &context->sorts, names + is_old_form, "the datatype");
    bind_heads(context, &command->items[2], 4);
}

void define_recursive(SmtContext *context, const Sexpr *command)
{
    context_outside(context, command, arena_format(context->scratch, "'%s'", command->items->text));
    if (!context->why_not_sat)
        context->why_not_sat = context->why_outside;
    bind_names(context, &context->functions, &command->items[1], "the recursive function");
}
