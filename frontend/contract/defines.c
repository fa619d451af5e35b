/* Keeps the defines, and finds out how each uses its parameters. */
#include "frontend/contract/defines.h"

#include <string.h>

#include "frontend/contract/checker.h"

static Define *find_in(const Defines *defines, const Map *names, const char *name)
{
    uint32_t index = map_get(names, name, strlen(name));
    return index == MAP_ABSENT ? NULL : defines->all.items[index];
}

Define *defines_find(const Defines *defines, const Define *within, const char *name)
{
    Define *own = within && within->in_prelude ? NULL : find_in(defines, &defines->users, name);
    return own ? own : find_in(defines, &defines->prelude, name);
}

static bool read_the_same(const ClauseSyntax *a, const ClauseSyntax *b)
{
    if (a->is_broken || b->is_broken)
        return a->is_broken == b->is_broken;
    ptrdiff_t length = a->body->last - a->name;
    if (length != b->body->last - b->name)
        return false;
    for (ptrdiff_t i = 0; i <= length; i++)
        if (!token_is(a->name + i, b->name[i].text))
            return false;
    return true;
}

void defines_add(Defines *defines, Diagnostics *errors, const ClauseSyntax *clause, bool in_prelude)
{
    const char *name = clause->name->text;
    Map *names = in_prelude ? &defines->prelude : &defines->users;
    Define *define = find_in(defines, names, name);
    if (!define) {
        define = NEW(defines->arena, Define);
        *define = (Define){.clause = clause, .in_prelude = in_prelude};
        map_put(defines->arena, names, name, strlen(name), defines->all.count);
        VEC_PUSH(defines->arena, defines->all, define);
    } else if (!read_the_same(define->clause, clause)) {
        Location first = define->clause->name->location;
        diagnose(defines->arena, errors, clause->name->location,
                 "'%s' is already defined at %s:%u; rename one of the two", name, first.file,
                 first.line);
        /* Nothing is proved with a guess at which one was meant. */
        ClauseSyntax *ambiguous = arena_copy(defines->arena, define->clause, sizeof *clause);
        ambiguous->is_broken = true;
        define->clause = ambiguous;
    }
}

int define_parameter(const Define *define, const char *name)
{
    const Syntaxes *parameters = &define->clause->items;
    for (uint32_t i = 0; i < parameters->count; i++)
        if (token_is(parameters->items[i]->token, name))
            return (int)i;
    return -1;
}

static uint64_t value_parameters(const Defines *defines, Define *define, uint32_t depth);

/* A bit for each argument of the call that is a value. */
static uint64_t value_arguments(const Defines *defines, const Define *within, const Syntax *call,
                                uint32_t depth)
{
    Define *callee = defines_find(defines, within, call->token->text);
    return callee ? value_parameters(defines, callee, depth)
                  : builtin_value_arguments(call->token->text);
}

static uint64_t parameter_bit(const Define *define, const Syntax *name)
{
    int parameter = define_parameter(define, name->token->text);
    return parameter < 0 ? 0 : UINT64_C(1) << parameter;
}

/* The parameters that `syntax` uses as values. Past MAX_DEPTH the expansion will be refused. */
static uint64_t values_in(const Defines *defines, const Define *define, const Syntax *syntax,
                          uint32_t depth)
{
    if (!syntax || syntax->kind == SYNTAX_TYPE || depth++ > MAX_DEPTH)
        return 0;
    if (syntax->kind == SYNTAX_NAME)
        return parameter_bit(define, syntax);
    uint64_t values = values_in(defines, define, syntax->a, depth);
    if (syntax->kind == SYNTAX_MEMBER)
        return values;
    uint64_t inner =
        values_in(defines, define, syntax->b, depth) | values_in(defines, define, syntax->c, depth);
    uint64_t wanted =
        syntax->kind == SYNTAX_CALL ? value_arguments(defines, define, syntax, depth) : UINT64_MAX;
    for (uint32_t i = 0; i < syntax->items.count; i++) {
        if (syntax->kind == SYNTAX_QUANTIFIER)
            inner &= ~parameter_bit(define, syntax->items.items[i]);
        else if (wanted >> i & 1)
            values |= values_in(defines, define, syntax->items.items[i], depth);
    }
    return values | inner;
}

static uint64_t value_parameters(const Defines *defines, Define *define, uint32_t depth)
{
    if (!define->is_analysed && !define->clause->is_broken) {
        define->is_analysed = true;
        define->value_parameters = values_in(defines, define, define->clause->body, depth);
    }
    return define->value_parameters;
}

bool define_uses_as_value(const Defines *defines, Define *define, int parameter)
{
    return value_parameters(defines, define, 0) >> parameter & 1;
}
