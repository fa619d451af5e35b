/* Applies the built-in functions of SMT-LIB to their arguments, and checks the sorts. */
#include "solver/smtlib/operator.h"

#include <string.h>

typedef struct {
    SmtContext *context;
    SmtTerms *terms;
    const Sexpr *whole, *places; /* of the call, and of each argument */
    SmtTerm *arguments;
    uint32_t count;
} OperatorCall;

/* What an operator asks of its arguments. */
typedef enum {
    TAKES_FORMULAS,
    TAKES_ALIKE,
    TAKES_SETS,
    TAKES_ELEMENTS_THEN_SET,
    TAKES_ELEMENTS,
    TAKES_CONDITION_THEN_ALIKE,
    TAKES_INTEGERS,
    TAKES_GRAPH,
    TAKES_GRAPHS, /* one, or a tuple of them */
} Takes;

struct BuiltIn {
    const char *name;
    uint32_t least, most;
    Takes takes;
    SmtTerm (*build)(const OperatorCall *call);
};

static SmtTerm build_not(const OperatorCall *call)
{
    return term_not(call->arguments[0]);
}

static SmtTerm build_and(const OperatorCall *call)
{
    return term_all(call->terms, call->arguments, call->count);
}

static SmtTerm build_or(const OperatorCall *call)
{
    return term_any(call->terms, call->arguments, call->count);
}

static SmtTerm build_implies(const OperatorCall *call)
{
    for (uint32_t i = 0; i + 1 < call->count; i++)
        call->arguments[i] = term_not(call->arguments[i]);
    return build_or(call);
}

static SmtTerm build_xor(const OperatorCall *call)
{
    SmtTerm parity = call->arguments[0];
    for (uint32_t i = 1; i < call->count; i++)
        parity = term_not(term_equal(call->terms, parity, call->arguments[i]));
    return parity;
}

static SmtTerm build_equal(const OperatorCall *call)
{
    for (uint32_t i = 0; i + 1 < call->count; i++)
        call->arguments[i] = term_equal(call->terms, call->arguments[i], call->arguments[i + 1]);
    return term_all(call->terms, call->arguments, call->count - 1);
}

static SmtTerm build_distinct(const OperatorCall *call)
{
    if ((uint64_t)call->count * call->count / 2 > MAX_INPUT_TERMS)
        context_fail(call->context, call->whole, "'distinct' may compare at most %d pairs",
                     MAX_INPUT_TERMS);
    TermList pairs = {0};
    for (uint32_t i = 0; i < call->count; i++)
        for (uint32_t j = 0; j < i; j++)
            VEC_PUSH(call->context->scratch, pairs,
                     term_equal(call->terms, call->arguments[j], call->arguments[i]));
    return term_not(term_any(call->terms, pairs.items, pairs.count));
}

static SmtTerm build_ite(const OperatorCall *call)
{
    return term_ite(call->terms, call->arguments[0], call->arguments[1], call->arguments[2]);
}

static SmtTerm build_tuple(const OperatorCall *call)
{
    return term_tuple(call->terms, call->arguments, call->count);
}

static SmtTerm build_singleton(const OperatorCall *call)
{
    return term_singleton(call->terms, call->arguments[0]);
}

static SmtTerm build_union(const OperatorCall *call)
{
    return term_combine(call->terms, TERM_UNION, call->arguments, call->count);
}

static SmtTerm build_insert(const OperatorCall *call)
{
    for (uint32_t i = 0; i + 1 < call->count; i++)
        call->arguments[i] = term_singleton(call->terms, call->arguments[i]);
    return build_union(call);
}

static SmtTerm build_inter(const OperatorCall *call)
{
    return term_combine(call->terms, TERM_INTER, call->arguments, call->count);
}

static SmtTerm build_minus(const OperatorCall *call)
{
    call->arguments[1] =
        term_combine(call->terms, TERM_UNION, call->arguments + 1, call->count - 1);
    return term_combine(call->terms, TERM_MINUS, call->arguments, 2);
}

static SmtTerm build_member(const OperatorCall *call)
{
    return term_member(call->terms, call->arguments[0], call->arguments[1]);
}

static SmtTerm build_subset(const OperatorCall *call)
{
    return term_subset(call->terms, call->arguments[0], call->arguments[1]);
}

static SmtTerm build_is_empty(const OperatorCall *call)
{
    SmtTerm set = call->arguments[0];
    return term_subset(call->terms, set, term_empty(call->terms, term_sort(call->terms, set)));
}

static SmtTerm build_closure(const OperatorCall *call)
{
    return term_closure(call->terms, call->arguments[0]);
}

static SmtTerm build_acyclic(const OperatorCall *call)
{
    return term_acyclic(call->terms, call->arguments[0]);
}

static SmtTerm binary(const OperatorCall *call, SmtTermKind kind, SmtTerm a, SmtTerm b)
{
    return term_arithmetic(call->terms, kind, (SmtTerm[]){a, b}, 2);
}

static SmtTerm opposite(const OperatorCall *call, SmtTerm term)
{
    return binary(call, TERM_PRODUCT, term_literal(call->terms, SORT_INT, "(- 1)"), term);
}

static SmtTerm from_the_left(const OperatorCall *call, SmtTermKind kind)
{
    SmtTerm result = call->arguments[0];
    for (uint32_t i = 1; i < call->count; i++)
        result = binary(call, kind, result, call->arguments[i]);
    return result;
}

static SmtTerm build_sum(const OperatorCall *call)
{
    return term_arithmetic(call->terms, TERM_SUM, call->arguments, call->count);
}

static SmtTerm build_difference(const OperatorCall *call)
{
    for (uint32_t i = call->count > 1; i < call->count; i++)
        call->arguments[i] = opposite(call, call->arguments[i]);
    return build_sum(call);
}

static SmtTerm build_product(const OperatorCall *call)
{
    return from_the_left(call, TERM_PRODUCT);
}

static SmtTerm build_quotient(const OperatorCall *call)
{
    return from_the_left(call, TERM_QUOTIENT);
}

static SmtTerm build_remainder(const OperatorCall *call)
{
    return from_the_left(call, TERM_REMAINDER);
}

static SmtTerm build_absolute(const OperatorCall *call)
{
    SmtTerm term = call->arguments[0], zero = term_literal(call->terms, SORT_INT, "0");
    SmtTerm is_natural = binary(call, TERM_AT_MOST, zero, term);
    return term_ite(call->terms, is_natural, term, opposite(call, term));
}

/* The name of the operator tells the direction, and whether the chain is strict. */
static SmtTerm build_comparison(const OperatorCall *call)
{
    const char *name = call->whole->items->text;
    bool is_strict = name[1] != '=', is_swapped = (name[0] == '>') != is_strict;
    for (SmtTerm *pair = call->arguments; pair + 1 < call->arguments + call->count; pair++)
        *pair = binary(call, TERM_AT_MOST, pair[is_swapped], pair[!is_swapped]) ^ is_strict;
    return term_all(call->terms, call->arguments, call->count - 1);
}

static SmtTerm build_card(const OperatorCall *call)
{
    return term_arithmetic(call->terms, TERM_CARD, call->arguments, 1);
}

static SmtTerm build_is_singleton(const OperatorCall *call)
{
    SmtTerm size = build_card(call);
    return term_equal(call->terms, size, term_literal(call->terms, SORT_INT, "1"));
}

#define MANY UINT32_MAX

static const BuiltIn built_ins[] = {
    {"not", 1, 1, TAKES_FORMULAS, build_not},
    {"and", 0, MANY, TAKES_FORMULAS, build_and},
    {"or", 0, MANY, TAKES_FORMULAS, build_or},
    {"=", 2, MANY, TAKES_ALIKE, build_equal},
    {"set.member", 2, 2, TAKES_ELEMENTS_THEN_SET, build_member},
    {"set.union", 1, MANY, TAKES_SETS, build_union},
    {"tuple", 1, MANY, TAKES_ELEMENTS, build_tuple},
    {"rel.tclosure", 1, 1, TAKES_GRAPH, build_closure},
    {"set.singleton", 1, 1, TAKES_ELEMENTS, build_singleton},
    {"set.subset", 2, 2, TAKES_SETS, build_subset},
    {"set.inter", 1, MANY, TAKES_SETS, build_inter},
    {"set.minus", 2, MANY, TAKES_SETS, build_minus},
    {"set.insert", 2, MANY, TAKES_ELEMENTS_THEN_SET, build_insert},
    {"set.is_empty", 1, 1, TAKES_SETS, build_is_empty},
    {"rel.acyclic", 1, 1, TAKES_GRAPHS, build_acyclic},
    {"=>", 2, MANY, TAKES_FORMULAS, build_implies},
    {"xor", 2, MANY, TAKES_FORMULAS, build_xor},
    {"ite", 3, 3, TAKES_CONDITION_THEN_ALIKE, build_ite},
    {"distinct", 2, MANY, TAKES_ALIKE, build_distinct},
};

static const BuiltIn arithmetic[] = {
    {"+", 1, MANY, TAKES_INTEGERS, build_sum},
    {"-", 1, MANY, TAKES_INTEGERS, build_difference},
    {"*", 1, MANY, TAKES_INTEGERS, build_product},
    {"div", 2, MANY, TAKES_INTEGERS, build_quotient},
    {"mod", 2, 2, TAKES_INTEGERS, build_remainder},
    {"abs", 1, 1, TAKES_INTEGERS, build_absolute},
    {"<", 2, MANY, TAKES_INTEGERS, build_comparison},
    {"<=", 2, MANY, TAKES_INTEGERS, build_comparison},
    {">", 2, MANY, TAKES_INTEGERS, build_comparison},
    {">=", 2, MANY, TAKES_INTEGERS, build_comparison},
    {"set.card", 1, 1, TAKES_SETS, build_card},
    {"set.is_singleton", 1, 1, TAKES_SETS, build_is_singleton},
};

static const BuiltIn *find_named(const BuiltIn *table, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++)
        if (name[0] == table[i].name[0] && strcmp(name, table[i].name) == 0)
            return &table[i];
    return NULL;
}

const BuiltIn *built_in_named(const char *name)
{
    return find_named(built_ins, COUNT_OF(built_ins), name);
}

const BuiltIn *arithmetic_named(const char *name)
{
    return find_named(arithmetic, COUNT_OF(arithmetic), name);
}

static SmtSort sort_of(const OperatorCall *call, uint32_t position)
{
    return term_sort(call->terms, call->arguments[position]);
}

static bool all_have_sort(const OperatorCall *call, uint32_t from, uint32_t to, SmtSort sort)
{
    for (uint32_t i = from; i < to; i++)
        if (!check_sort(call->context, &call->places[i], call->arguments[i], sort))
            return false;
    return true;
}

/* The sort of the members of that argument. */
static SmtSort expect_set(const OperatorCall *call, uint32_t position)
{
    const SortInfo *info = sort_info(&call->terms->sorts, sort_of(call, position));
    if (info->kind != SORT_KIND_SET)
        context_fail(call->context, &call->places[position], "expected a set, but this has sort %s",
                     info->name);
    return info->parts[0];
}

static void expect_graph(const OperatorCall *call, SmtTerm term)
{
    const Sorts *sorts = &call->terms->sorts;
    SmtSort sort = term_sort(call->terms, term);
    if (!sort_is_graph(sorts, sort))
        context_fail(call->context, call->places,
                     "expected a graph, such as a (Relation Node Node), but this has sort %s",
                     sort_info(sorts, sort)->name);
}

/* Replaces a tuple of graphs by their union. */
static bool unite_graphs(const OperatorCall *call)
{
    SmtTerm tuple = call->arguments[0];
    uint32_t count = term_arity(call->terms, tuple);
    SmtTerm *graphs = NEW_ARRAY(call->context->scratch, SmtTerm, count);
    for (uint32_t i = 0; i < count; i++) {
        graphs[i] = term_operand(call->terms, tuple, i);
        expect_graph(call, graphs[i]);
        if (!check_sort(call->context, call->places, graphs[i], term_sort(call->terms, graphs[0])))
            return false;
    }
    call->arguments[0] = term_combine(call->terms, TERM_UNION, graphs, count);
    return true;
}

static bool can_be_elements(const OperatorCall *call)
{
    SmtSort *sorts = NEW_ARRAY(call->context->scratch, SmtSort, call->count);
    for (uint32_t i = 0; i < call->count; i++)
        sorts[i] = sort_of(call, i);
    return check_part_sorts(call->context, call->whole, sorts, call->count);
}

static bool are_integers(const OperatorCall *call)
{
    for (uint32_t i = 0; i < call->count; i++) {
        if (sort_of(call, i) == SORT_REAL) {
            context_outside(call->context, call->whole, "arithmetic on Real");
            return false;
        }
    }
    return all_have_sort(call, 0, call->count, SORT_INT);
}

static bool check_arguments(const OperatorCall *call, Takes takes)
{
    switch (takes) {
    case TAKES_FORMULAS:
        return all_have_sort(call, 0, call->count, SORT_BOOL);
    case TAKES_ALIKE:
        return all_have_sort(call, 1, call->count, sort_of(call, 0));
    case TAKES_SETS:
        expect_set(call, 0);
        return all_have_sort(call, 1, call->count, sort_of(call, 0));
    case TAKES_ELEMENTS_THEN_SET:
        return all_have_sort(call, 0, call->count - 1, expect_set(call, call->count - 1));
    case TAKES_ELEMENTS:
        return can_be_elements(call);
    case TAKES_CONDITION_THEN_ALIKE:
        return all_have_sort(call, 0, 1, SORT_BOOL) && all_have_sort(call, 2, 3, sort_of(call, 1));
    case TAKES_INTEGERS:
        return are_integers(call);
    case TAKES_GRAPHS:
        if (term_kind(call->terms, call->arguments[0]) == TERM_TUPLE)
            return unite_graphs(call);
        break;
    case TAKES_GRAPH:
        break;
    }
    expect_graph(call, call->arguments[0]);
    return true;
}

SmtTerm built_in_apply(SmtContext *context, const BuiltIn *built_in, const Sexpr *call,
                       SmtTerm *arguments)
{
    uint32_t count = call->count - 1;
    if (count < built_in->least || count > built_in->most)
        context_fail(context, call, "'%s' takes %s%u argument%s, not %u", built_in->name,
                     built_in->most == MANY ? "at least " : "", built_in->least,
                     built_in->least == 1 ? "" : "s", count);
    OperatorCall checked = {context, context->terms, call, call->items + 1, arguments, count};
    return check_arguments(&checked, built_in->takes) ? built_in->build(&checked) : OUTSIDE;
}

static bool is_foreign(const char *name)
{
    static const char names[] =
        " / ^ to_real to_int is_int exp sin cos tan sqrt real.pi"
        " sec csc cot arcsin arccos arctan arcsec arccsc arccot piand RNE RNA RTP RTN RTZ @"
        " forall exists lambda match witness select store concat eqrange sep pto wand fp"
        " set.universe set.complement set.choose set.comprehension"
        " set.map set.filter set.fold set.all set.some tuple.unit tuple.project ";
    static const char *const prefixes[] = {"rel.", "bv",  "ubv_", "sbv_",     "str.", "re.",
                                           "seq.", "bag", "fp.",  "table.",   "ff.",  "int.",
                                           "sep.", "dt.", "is-",  "nullable."};
    size_t length = strlen(name);
    for (const char *at = names; (at = strstr(at, name)); at++)
        if (at > names && at[-1] == ' ' && at[length] == ' ')
            return true;
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return false;
}

SmtTerm foreign_symbol(SmtContext *context, const Sexpr *name)
{
    const char *ours[COUNT_OF(built_ins) + 4] = {"true", "false", "set.empty", "set.card"};
    for (size_t i = 0; i < COUNT_OF(built_ins); i++)
        ours[i + 4] = built_ins[i].name;
    bool misspelt = strncmp(name->text, "rel.", 4) == 0 &&
                    nearest_word(name->text, (const char *[]){"rel.tclosure", "rel.acyclic"}, 2);
    if (misspelt || !is_foreign(name->text))
        context_fail_unknown(context, name, "symbol", &context->functions, ours, COUNT_OF(ours));
    return context_outside(context, name, arena_format(context->scratch, "'%s'", name->text));
}
