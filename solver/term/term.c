/* The store of terms, which keeps each once and simplifies it as it is made.
 *
 * Buckets chain from newer terms to older ones, so that truncation only unlinks their heads. */
#include "solver/term/term.h"

#include <string.h>

#include "support/watchdog.h"

static uint32_t *bucket(const SmtTerms *terms, uint32_t hash)
{
    return &terms->buckets.items[hash & (terms->buckets.count - 1)];
}

static void link_node(SmtTerms *terms, uint32_t index)
{
    TermNode *node = &terms->nodes.items[index];
    node->next = *bucket(terms, node->hash);
    *bucket(terms, node->hash) = index;
}

static void rehash(SmtTerms *terms, uint32_t count)
{
    VEC_RESERVE(terms->arena, terms->buckets, count);
    terms->buckets.count = count;
    memset(terms->buckets.items, 0, count * sizeof *terms->buckets.items);
    for (uint32_t index = 1; index < terms->nodes.count; index++)
        link_node(terms, index);
}

SmtTerms *terms_new(Arena *arena)
{
    SmtTerms *terms = NEW(arena, SmtTerms);
    terms->arena = arena;
    sorts_init(&terms->sorts, arena);
    VEC_PUSH(arena, terms->nodes, (TermNode){.kind = TERM_FALSUM, .name = "false"});
    rehash(terms, 256);
    return terms;
}

void terms_truncate(SmtTerms *terms, uint32_t count)
{
    while (terms->nodes.count > count) {
        TermNode node = VEC_POP(terms->nodes);
        *bucket(terms, node.hash) = node.next;
        terms->operands.count = node.first;
    }
    terms->scratch.count = 0;
}

static SmtTerm append(SmtTerms *terms, TermNode node, const SmtTerm *operands)
{
    if (terms->nodes.count == terms->buckets.count)
        rehash(terms, 2 * terms->buckets.count);
    VEC_RESERVE(terms->arena, terms->operands, (size_t)terms->operands.count + node.count);
    VEC_RESERVE(terms->arena, terms->nodes, (size_t)terms->nodes.count + 1);
    node.first = terms->operands.count;
    node.has_closure = node.kind == TERM_CLOSURE;
    node.has_arithmetic = node.kind >= TERM_CARD;
    for (uint32_t i = 0; i < node.count; i++) {
        const TermNode *operand = term_node(terms, operands[i]);
        node.has_closure |= operand->has_closure;
        node.has_arithmetic |= operand->has_arithmetic;
        if (operand->set_depth > node.set_depth)
            node.set_depth = operand->set_depth;
        terms->operands.items[terms->operands.count++] = operands[i];
    }
    if (sort_info(&terms->sorts, node.sort)->kind == SORT_KIND_SET && node.count > 0)
        node.set_depth += node.set_depth < UINT16_MAX;
    else if (node.sort == SORT_BOOL)
        node.set_depth = 0;
    terms->nodes.items[terms->nodes.count++] = node;
    link_node(terms, terms->nodes.count - 1);
    return term_at(terms->nodes.count - 1);
}

static SmtTerm make(SmtTerms *terms, SmtTermKind kind, SmtSort sort, const SmtTerm *operands,
                    uint32_t count)
{
    watchdog_count(1 + count);
    size_t size = count * sizeof *operands;
    uint32_t hash = (uint32_t)hash_bytes(operands, size) + 31 * sort + kind;
    for (uint32_t index = *bucket(terms, hash); index; index = terms->nodes.items[index].next) {
        const TermNode *node = &terms->nodes.items[index];
        if (node->hash == hash && node->kind == kind && node->sort == sort &&
            node->count == count &&
            (count == 0 || memcmp(terms->operands.items + node->first, operands, size) == 0))
            return term_at(index);
    }
    return append(terms, (TermNode){.kind = kind, .sort = sort, .count = count, .hash = hash},
                  operands);
}

/* Operands are gathered on top of the scratch stack, from `base`, and taken off by their user. */
static void gather(SmtTerms *terms, uint32_t operand)
{
    watchdog_count(1);
    VEC_PUSH(terms->arena, terms->scratch, operand);
}

static SmtTerm make_gathered(SmtTerms *terms, SmtTermKind kind, SmtSort sort, uint32_t base)
{
    uint32_t count = terms->scratch.count - base;
    terms->scratch.count = base;
    return make(terms, kind, sort, terms->scratch.items + base, count);
}

SmtTerm term_fresh(SmtTerms *terms, SmtSort sort, const char *name)
{
    SortInfo info = *sort_info(&terms->sorts, sort);
    if (info.kind != SORT_KIND_TUPLE) {
        TermNode node = {.kind = TERM_WITNESS, .sort = sort, .hash = terms->nodes.count};
        if (name) {
            node.kind = TERM_CONSTANT;
            node.name = arena_strdup(terms->arena, name);
        }
        return append(terms, node, NULL);
    }
    uint32_t base = terms->scratch.count;
    for (uint32_t i = 0; i < info.count; i++) {
        const char *part =
            name ? arena_format(terms->arena, "((_ tuple.select %u) %s)", i, name) : NULL;
        gather(terms, term_fresh(terms, info.parts[i], part));
    }
    return make_gathered(terms, TERM_TUPLE, sort, base);
}

SmtTerm term_literal(SmtTerms *terms, SmtSort sort, const char *text)
{
    uint32_t hash = (uint32_t)hash_bytes(text, strlen(text));
    for (uint32_t index = *bucket(terms, hash); index; index = terms->nodes.items[index].next) {
        const TermNode *node = &terms->nodes.items[index];
        if (node->kind == TERM_LITERAL && node->sort == sort && strcmp(node->name, text) == 0)
            return term_at(index);
    }
    TermNode node = {.kind = TERM_LITERAL, .sort = sort, .hash = hash};
    node.name = arena_strdup(terms->arena, text);
    return append(terms, node, NULL);
}

static SmtTerm conjoin_gathered(SmtTerms *terms, uint32_t base)
{
    SmtTerm *items = terms->scratch.items;
    uint32_t end = terms->scratch.count, kept = base;
    terms->scratch.count = base;
    for (uint32_t i = base; i < end; i++) {
        if (items[i] == TERM_FALSE)
            return TERM_FALSE;
        if (items[i] != TERM_TRUE)
            items[kept++] = items[i];
    }
    if (kept - base < 2)
        return kept == base ? TERM_TRUE : items[base];
    return make(terms, TERM_AND, SORT_BOOL, items + base, kept - base);
}

SmtTerm term_all(SmtTerms *terms, const SmtTerm *formulas, uint32_t count)
{
    uint32_t base = terms->scratch.count;
    for (uint32_t i = 0; i < count; i++)
        gather(terms, formulas[i]);
    return conjoin_gathered(terms, base);
}

SmtTerm term_any(SmtTerms *terms, const SmtTerm *formulas, uint32_t count)
{
    uint32_t base = terms->scratch.count;
    for (uint32_t i = 0; i < count; i++)
        gather(terms, term_not(formulas[i]));
    return term_not(conjoin_gathered(terms, base));
}

SmtTerm term_and(SmtTerms *terms, SmtTerm a, SmtTerm b)
{
    return term_all(terms, (SmtTerm[]){a, b}, 2);
}

SmtTerm term_or(SmtTerms *terms, SmtTerm a, SmtTerm b)
{
    return term_any(terms, (SmtTerm[]){a, b}, 2);
}

SmtTerm term_ite(SmtTerms *terms, SmtTerm condition, SmtTerm then, SmtTerm otherwise)
{
    if (condition == TERM_TRUE || then == otherwise)
        return then;
    if (condition == TERM_FALSE)
        return otherwise;
    SmtSort sort = term_sort(terms, then);
    if (term_kind(terms, then) != TERM_TUPLE)
        return make(terms, TERM_ITE, sort, (SmtTerm[]){condition, then, otherwise}, 3);
    uint32_t base = terms->scratch.count;
    for (uint32_t i = 0; i < term_arity(terms, then); i++)
        gather(terms, term_ite(terms, condition, term_operand(terms, then, i),
                               term_operand(terms, otherwise, i)));
    return make_gathered(terms, TERM_TUPLE, sort, base);
}

SmtTerm term_equal(SmtTerms *terms, SmtTerm a, SmtTerm b)
{
    if (a == b)
        return TERM_TRUE;
    if (term_sort(terms, a) == SORT_BOOL)
        return term_ite(terms, a, b, term_not(b));
    if (term_kind(terms, a) == TERM_LITERAL && term_kind(terms, b) == TERM_LITERAL)
        return TERM_FALSE;
    if (term_kind(terms, a) != TERM_TUPLE)
        return make(terms, TERM_EQUAL, SORT_BOOL, (SmtTerm[]){a < b ? a : b, a < b ? b : a}, 2);
    uint32_t base = terms->scratch.count;
    for (uint32_t i = 0; i < term_arity(terms, a); i++)
        gather(terms, term_equal(terms, term_operand(terms, a, i), term_operand(terms, b, i)));
    return conjoin_gathered(terms, base);
}

SmtTerm term_member(SmtTerms *terms, SmtTerm element, SmtTerm set)
{
    switch (term_kind(terms, set)) {
    case TERM_EMPTY:
        return TERM_FALSE;
    case TERM_SINGLETON:
        return term_equal(terms, element, term_operand(terms, set, 0));
    case TERM_CLOSURE:
        return term_reach(terms, term_operand(terms, element, 0), term_operand(terms, element, 1),
                          set);
    default:
        return make(terms, TERM_MEMBER, SORT_BOOL, (SmtTerm[]){element, set}, 2);
    }
}

SmtTerm term_subset(SmtTerms *terms, SmtTerm a, SmtTerm b)
{
    if (a == b || term_kind(terms, a) == TERM_EMPTY)
        return TERM_TRUE;
    return make(terms, TERM_SUBSET, SORT_BOOL, (SmtTerm[]){a, b}, 2);
}

/* A graph and its closure have the same paths and the same cycles. */
static SmtTerm without_closure(const SmtTerms *terms, SmtTerm graph)
{
    return term_kind(terms, graph) == TERM_CLOSURE ? term_operand(terms, graph, 0) : graph;
}

SmtTerm term_reach(SmtTerms *terms, SmtTerm from, SmtTerm to, SmtTerm graph)
{
    return make(terms, TERM_REACH, SORT_BOOL, (SmtTerm[]){from, to, without_closure(terms, graph)},
                3);
}

SmtTerm term_acyclic(SmtTerms *terms, SmtTerm graph)
{
    return make(terms, TERM_ACYCLIC, SORT_BOOL, (SmtTerm[]){without_closure(terms, graph)}, 1);
}

SmtTerm term_below(SmtTerms *terms, SmtTerm low, SmtTerm high)
{
    return low == high ? TERM_FALSE : make(terms, TERM_BELOW, SORT_BOOL, (SmtTerm[]){low, high}, 2);
}

SmtTerm term_closure(SmtTerms *terms, SmtTerm graph)
{
    return make(terms, TERM_CLOSURE, term_sort(terms, graph),
                (SmtTerm[]){without_closure(terms, graph)}, 1);
}

SmtTerm term_tuple(SmtTerms *terms, const SmtTerm *parts, uint32_t count)
{
    uint32_t base = terms->scratch.count;
    for (uint32_t i = 0; i < count; i++)
        gather(terms, term_sort(terms, parts[i]));
    SmtSort sort = sort_tuple(&terms->sorts, terms->scratch.items + base, count);
    terms->scratch.count = base;
    return make(terms, TERM_TUPLE, sort, parts, count);
}

SmtTerm term_pair(SmtTerms *terms, SmtTerm a, SmtTerm b)
{
    return term_tuple(terms, (SmtTerm[]){a, b}, 2);
}

SmtTerm term_empty(SmtTerms *terms, SmtSort sort)
{
    return make(terms, TERM_EMPTY, sort, NULL, 0);
}

SmtTerm term_singleton(SmtTerms *terms, SmtTerm element)
{
    SmtSort sort = sort_set(&terms->sorts, term_sort(terms, element));
    return make(terms, TERM_SINGLETON, sort, &element, 1);
}

SmtTerm term_combine(SmtTerms *terms, SmtTermKind kind, const SmtTerm *sets, uint32_t count)
{
    return count == 1 ? sets[0] : make(terms, kind, term_sort(terms, sets[0]), sets, count);
}

SmtTerm term_arithmetic(SmtTerms *terms, SmtTermKind kind, const SmtTerm *operands, uint32_t count)
{
    return make(terms, kind, kind == TERM_AT_MOST ? SORT_BOOL : SORT_INT, operands, count);
}
