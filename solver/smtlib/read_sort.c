/* Reads a sort of SMT-LIB:
 *
 *     sort = name | '(' name sort+ ')' | '(' '_' name index+ ')' */
#include <string.h>

#include "solver/smtlib/context.h"
#include "support/watchdog.h"

static const char *const built_in_sorts[] = {"Bool", "Int",   "Real",    "String",
                                             "Set",  "Tuple", "Relation"};

static const char *const foreign_sorts[] = {
    "Array",   "Bag",     "Seq",     "Table",    "Nullable", "UnitTuple",   "RegLan",
    "Float16", "Float32", "Float64", "Float128", "->",       "RoundingMode"};

static bool is_among(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

bool is_built_in_sort(const char *name)
{
    return is_among(name, built_in_sorts, COUNT_OF(built_in_sorts));
}

static _Noreturn void fail_too_large(SmtContext *context, const Sexpr *at)
{
    context_fail(context, at, "this sort is too large: the limit is %d names, nested or not",
                 SORT_MAX_SIZE);
}

bool check_part_sorts(SmtContext *context, const Sexpr *at, const SmtSort *parts, uint32_t count)
{
    uint32_t size = 1;
    for (uint32_t i = 0; i < count; i++) {
        if (parts[i] == SORT_BOOL) {
            context_outside(context, at, "a set or tuple of Bool");
            return false;
        }
        size += sort_info(&context->terms->sorts, parts[i])->size;
        if (size > SORT_MAX_SIZE)
            fail_too_large(context, at);
    }
    return true;
}

static SmtSort compound(SmtContext *context, const Sexpr *at, SortKind kind, const SmtSort *parts,
                        uint32_t count)
{
    watchdog_count(count);
    for (uint32_t i = 0; i < count; i++)
        if (parts[i] == OUTSIDE)
            return OUTSIDE;
    if (!check_part_sorts(context, at, parts, count))
        return OUTSIDE;
    Sorts *sorts = &context->terms->sorts;
    return kind == SORT_KIND_SET ? sort_set(sorts, parts[0]) : sort_tuple(sorts, parts, count);
}

static SmtSort instantiate(SmtContext *context, const Sexpr *at, SmtSort body,
                           const SymbolBinding *definition, const SmtSort *arguments)
{
    for (uint32_t i = 0; i < definition->arity; i++)
        if (body == definition->parameters[i])
            return arguments[i];
    SortInfo info = *sort_info(&context->terms->sorts, body);
    if (info.count == 0 || body == SORT_PURE)
        return body;
    SmtSort *parts = NEW_ARRAY(context->scratch, SmtSort, info.count);
    for (uint32_t i = 0; i < info.count; i++)
        parts[i] = instantiate(context, at, info.parts[i], definition, arguments);
    return compound(context, at, info.kind, parts, info.count);
}

static SmtSort bound_sort(SmtContext *context, const Sexpr *at, const SymbolBinding *binding,
                          const SmtSort *arguments, uint32_t count)
{
    if (binding->meaning == OUTSIDE) {
        context->why_outside = binding->why_outside;
        return OUTSIDE;
    }
    if (count != binding->arity)
        context_fail(context, at, "the sort '%s' takes %u arguments, not %u", binding->name,
                     binding->arity, count);
    if (count == 0)
        return binding->meaning;
    return instantiate(context, at, binding->meaning, binding, arguments);
}

static SmtSort built_in_sort(SmtContext *context, const Sexpr *at, const char *name,
                             const SmtSort *arguments, uint32_t count)
{
    if (strcmp(name, "Set") == 0) {
        if (count == 0 && context->untyped)
            return SORT_PURE;
        if (count != 1)
            context_fail(context, at, "expected (Set SORT); the bare sort needs (set-logic MLSS)");
        return compound(context, at, SORT_KIND_SET, arguments, 1);
    }
    if (strcmp(name, "Tuple") == 0 || strcmp(name, "Relation") == 0) {
        if (count == 0)
            return context_outside(context, at, "the empty tuple");
        SmtSort tuple = compound(context, at, SORT_KIND_TUPLE, arguments, count);
        return name[0] == 'T' ? tuple : compound(context, at, SORT_KIND_SET, &tuple, 1);
    }
    if (count > 0)
        context_fail(context, at, "the sort '%s' takes no arguments", name);
    return strcmp(name, "Bool") == 0 ? SORT_BOOL : sort_node(&context->terms->sorts, name);
}

static SmtSort nested_sort(SmtContext *context, const Sexpr *sexpr, uint32_t depth)
{
    if (depth > SORT_MAX_SIZE)
        fail_too_large(context, sexpr);
    bool applied = sexpr->kind == SEXPR_LIST && sexpr->count > 0;
    const Sexpr *head = applied ? &sexpr->items[0] : sexpr;
    if (head->kind != SEXPR_SYMBOL)
        context_fail(context, sexpr, "expected a sort");
    uint32_t count = applied ? sexpr->count - 1 : 0;
    const SymbolBinding *binding = symbol_scope_find(&context->sorts, head->text);
    if (!binding && !is_built_in_sort(head->text)) {
        if (sexpr_is(head, "_") && count > 0)
            head = &sexpr->items[1];
        else if (!is_among(head->text, foreign_sorts, COUNT_OF(foreign_sorts)))
            context_fail_unknown(context, head, "sort", &context->sorts, built_in_sorts,
                                 COUNT_OF(built_in_sorts));
        return context_outside(context, sexpr,
                               arena_format(context->scratch, "the sort '%s'", head->text));
    }
    SmtSort *arguments = NEW_ARRAY(context->scratch, SmtSort, count);
    for (uint32_t i = 0; i < count; i++)
        arguments[i] = nested_sort(context, &sexpr->items[i + 1], depth + 1);
    return binding ? bound_sort(context, sexpr, binding, arguments, count)
                   : built_in_sort(context, sexpr, head->text, arguments, count);
}

SmtSort read_sort(SmtContext *context, const Sexpr *sexpr)
{
    return nested_sort(context, sexpr, 0);
}
