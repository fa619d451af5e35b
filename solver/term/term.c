/* Buckets chain from newer terms to older ones, so that truncation only unlinks their heads. */
#include "solver/term/term.h"

#include <string.h>

#include "support/watchdog.h"

static uint32_t *bucket(const Terms *terms, uint32_t hash)
{
    return &terms->buckets.items[hash & (terms->buckets.count - 1)];
}

static void link_node(Terms *terms, uint32_t index)
{
    TermNode *node = &terms->nodes.items[index];
    node->next = *bucket(terms, node->hash);
    *bucket(terms, node->hash) = index;
}

static void rehash(Terms *terms, uint32_t count)
{
    VEC_RESERVE(terms->arena, terms->buckets, count);
    terms->buckets.count = count;
    memset(terms->buckets.items, 0, count * sizeof *terms->buckets.items);
    for (uint32_t index = 1; index < terms->nodes.count; index++)
        link_node(terms, index);
}

Terms *terms_new(Arena *arena)
{
    Terms *terms = NEW(arena, Terms);
    terms->arena = arena;
    sorts_init(&terms->sorts, arena);
    VEC_PUSH(arena, terms->nodes, (TermNode){.kind = TERM_FALSUM, .name = "false"});
    rehash(terms, 256);
    return terms;
}

void terms_truncate(Terms *terms, uint32_t count)
{
    while (terms->nodes.count > count) {
        TermNode node = VEC_POP(terms->nodes);
        *bucket(terms, node.hash) = node.next;
        terms->operands.count = node.first;
    }
    terms->scratch.count = 0;
}

static Term append(Terms *terms, TermNode node, const Term *operands)
{
    if (terms->nodes.count == terms->buckets.count)
        rehash(terms, 2 * terms->buckets.count);
    VEC_RESERVE(terms->arena, terms->operands, (size_t)terms->operands.count + node.count);
    VEC_RESERVE(terms->arena, terms->nodes, (size_t)terms->nodes.count + 1);
    node.first = terms->operands.count;
    node.has_closure = node.kind == TERM_CLOSURE;
    for (uint32_t i = 0; i < node.count; i++) {
        const TermNode *operand = term_node(terms, operands[i]);
        node.has_closure |= operand->has_closure;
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

static Term make(Terms *terms, TermKind kind, Sort sort, const Term *operands, uint32_t count)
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
static void gather(Terms *terms, uint32_t operand)
{
    watchdog_count(1);
    VEC_PUSH(terms->arena, terms->scratch, operand);
}

static Term make_gathered(Terms *terms, TermKind kind, Sort sort, uint32_t base)
{
    uint32_t count = terms->scratch.count - base;
    terms->scratch.count = base;
    return make(terms, kind, sort, terms->scratch.items + base, count);
}

Term term_fresh(Terms *terms, Sort sort, const char *name)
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

Term term_literal(Terms *terms, Sort sort, const char *text)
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

static Term conjoin_gathered(Terms *terms, uint32_t base)
{
    Term *items = terms->scratch.items;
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

Term term_all(Terms *terms, const Term *formulas, uint32_t count)
{
    uint32_t base = terms->scratch.count;
    for (uint32_t i = 0; i < count; i++)
        gather(terms, formulas[i]);
    return conjoin_gathered(terms, base);
}

Term term_any(Terms *terms, const Term *formulas, uint32_t count)
{
    uint32_t base = terms->scratch.count;
    for (uint32_t i = 0; i < count; i++)
        gather(terms, term_not(formulas[i]));
    return term_not(conjoin_gathered(terms, base));
}

Term term_and(Terms *terms, Term a, Term b)
{
    return term_all(terms, (Term[]){a, b}, 2);
}

Term term_or(Terms *terms, Term a, Term b)
{
    return term_any(terms, (Term[]){a, b}, 2);
}

Term term_ite(Terms *terms, Term condition, Term then, Term otherwise)
{
    if (condition == TERM_TRUE || then == otherwise)
        return then;
    if (condition == TERM_FALSE)
        return otherwise;
    Sort sort = term_sort(terms, then);
    if (term_kind(terms, then) != TERM_TUPLE)
        return make(terms, TERM_ITE, sort, (Term[]){condition, then, otherwise}, 3);
    uint32_t base = terms->scratch.count;
    for (uint32_t i = 0; i < term_arity(terms, then); i++)
        gather(terms, term_ite(terms, condition, term_operand(terms, then, i),
                               term_operand(terms, otherwise, i)));
    return make_gathered(terms, TERM_TUPLE, sort, base);
}

Term term_equal(Terms *terms, Term a, Term b)
{
    if (a == b)
        return TERM_TRUE;
    if (term_sort(terms, a) == SORT_BOOL)
        return term_ite(terms, a, b, term_not(b));
    if (term_kind(terms, a) == TERM_LITERAL && term_kind(terms, b) == TERM_LITERAL)
        return TERM_FALSE;
    if (term_kind(terms, a) != TERM_TUPLE)
        return make(terms, TERM_EQUAL, SORT_BOOL, (Term[]){a < b ? a : b, a < b ? b : a}, 2);
    uint32_t base = terms->scratch.count;
    for (uint32_t i = 0; i < term_arity(terms, a); i++)
        gather(terms, term_equal(terms, term_operand(terms, a, i), term_operand(terms, b, i)));
    return conjoin_gathered(terms, base);
}

Term term_member(Terms *terms, Term element, Term set)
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
        return make(terms, TERM_MEMBER, SORT_BOOL, (Term[]){element, set}, 2);
    }
}

Term term_subset(Terms *terms, Term a, Term b)
{
    if (a == b || term_kind(terms, a) == TERM_EMPTY)
        return TERM_TRUE;
    return make(terms, TERM_SUBSET, SORT_BOOL, (Term[]){a, b}, 2);
}

/* A graph and its closure have the same paths and the same cycles. */
static Term without_closure(const Terms *terms, Term graph)
{
    return term_kind(terms, graph) == TERM_CLOSURE ? term_operand(terms, graph, 0) : graph;
}

Term term_reach(Terms *terms, Term from, Term to, Term graph)
{
    return make(terms, TERM_REACH, SORT_BOOL, (Term[]){from, to, without_closure(terms, graph)}, 3);
}

Term term_acyclic(Terms *terms, Term graph)
{
    return make(terms, TERM_ACYCLIC, SORT_BOOL, (Term[]){without_closure(terms, graph)}, 1);
}

Term term_below(Terms *terms, Term low, Term high)
{
    return low == high ? TERM_FALSE : make(terms, TERM_BELOW, SORT_BOOL, (Term[]){low, high}, 2);
}

Term term_closure(Terms *terms, Term graph)
{
    return make(terms, TERM_CLOSURE, term_sort(terms, graph),
                (Term[]){without_closure(terms, graph)}, 1);
}

Term term_tuple(Terms *terms, const Term *parts, uint32_t count)
{
    uint32_t base = terms->scratch.count;
    for (uint32_t i = 0; i < count; i++)
        gather(terms, term_sort(terms, parts[i]));
    Sort sort = sort_tuple(&terms->sorts, terms->scratch.items + base, count);
    terms->scratch.count = base;
    return make(terms, TERM_TUPLE, sort, parts, count);
}

Term term_pair(Terms *terms, Term a, Term b)
{
    return term_tuple(terms, (Term[]){a, b}, 2);
}

Term term_empty(Terms *terms, Sort sort)
{
    return make(terms, TERM_EMPTY, sort, NULL, 0);
}

Term term_singleton(Terms *terms, Term element)
{
    Sort sort = sort_set(&terms->sorts, term_sort(terms, element));
    return make(terms, TERM_SINGLETON, sort, &element, 1);
}

Term term_combine(Terms *terms, TermKind kind, const Term *sets, uint32_t count)
{
    return count == 1 ? sets[0] : make(terms, kind, term_sort(terms, sets[0]), sets, count);
}
