/* The state of a script that is being read, and how an error in it is reported. */
#include "solver/smtlib/context.h"

#include <stdlib.h>
#include <string.h>

void context_fail(SmtContext *context, const Sexpr *at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(context->scratch, format, arguments);
    va_end(arguments);
    context->error = (Diagnostic){{NULL, at->line, at->column}, message};
    longjmp(*context->on_error, 1);
}

uint32_t context_outside(SmtContext *context, const Sexpr *at, const char *what)
{
    Diagnostic why = {{NULL, at->line, at->column},
                      arena_format(context->arena, "%s is outside DGRA and MLSS", what)};
    context->why_outside = arena_copy(context->arena, &why, sizeof why);
    return OUTSIDE;
}

void context_fail_unknown(SmtContext *context, const Sexpr *name, const char *what,
                          const SymbolScope *scope, const char *const *built_in, size_t count)
{
    Strings known = {0};
    for (size_t i = 0; i < count; i++)
        VEC_PUSH(context->scratch, known, built_in[i]);
    for (uint32_t i = 0; scope && i < scope->bindings.count; i++)
        VEC_PUSH(context->scratch, known, scope->bindings.items[i].name);
    const char *near = nearest_word(name->text, known.items, known.count);
    if (near)
        context_fail(context, name, "unknown %s '%s'; did you mean '%s'?", what, name->text, near);
    context_fail(context, name, "unknown %s '%s'%s", what, name->text,
                 scope ? "; declare it first" : "");
}

const char *read_name(SmtContext *context, const Sexpr *sexpr)
{
    if (sexpr->kind != SEXPR_SYMBOL)
        context_fail(context, sexpr, "expected a name");
    return sexpr->text;
}

uint32_t read_count(SmtContext *context, const Sexpr *sexpr)
{
    if (sexpr->kind != SEXPR_NUMERAL || strlen(sexpr->text) > 9)
        context_fail(context, sexpr, "expected a whole number of at most nine digits");
    return (uint32_t)strtoul(sexpr->text, NULL, 10);
}

void expect_list(SmtContext *context, const Sexpr *sexpr, uint32_t least, uint32_t most,
                 const char *form)
{
    if (sexpr->kind != SEXPR_LIST || sexpr->count < least || sexpr->count > most)
        context_fail(context, sexpr, "expected %s", form);
}

static bool is_number_sort(const Sorts *sorts, SmtSort sort)
{
    while (sort != SORT_PURE && sort_info(sorts, sort)->kind == SORT_KIND_SET)
        sort = sort_info(sorts, sort)->parts[0];
    return sort == SORT_INT || sort == SORT_REAL;
}

bool check_sort(SmtContext *context, const Sexpr *at, SmtTerm term, SmtSort sort)
{
    const Sorts *sorts = &context->terms->sorts;
    SmtSort found = term_sort(context->terms, term);
    if (found == sort)
        return true;
    if (!is_number_sort(sorts, found) || !is_number_sort(sorts, sort) ||
        sort_info(sorts, found)->size != sort_info(sorts, sort)->size)
        context_fail(context, at, "expected a term of sort %s, but this has sort %s",
                     sort_info(sorts, sort)->name, sort_info(sorts, found)->name);
    context_outside(context, at, "a mix of Int and Real");
    return false;
}
