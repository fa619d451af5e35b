/* Evaluates terms in a model, by the plain meaning of each operator. Every `sat` is checked so. */
#include "solver/model/model.h"

#include <assert.h>

#include "solver/model/integer.h"
#include "support/watchdog.h"

SmtModel *model_blank(Arena *arena, const SmtTerms *terms)
{
    SmtModel *model = NEW(arena, SmtModel);
    model->arena = model->graph.arena = arena;
    model->terms = terms;
    values_init(&model->values, arena, &terms->sorts);
    VEC_EACH (node, terms->nodes)
        if (node->kind == TERM_LITERAL)
            value_node(&model->values, node->sort, node->name);
    return model;
}

static SmtValue *known(SmtModel *model, SmtTerm term)
{
    while (model->known.count <= term_index(term))
        VEC_PUSH(model->arena, model->known, MAP_ABSENT);
    return &model->known.items[term_index(term)];
}

void model_assign(SmtModel *model, SmtTerm constant, SmtValue value)
{
    *known(model, constant) = value;
}

static Members parts_of(const SmtModel *model, SmtValue value)
{
    return value_info(&model->values, value)->parts;
}

static void load_graph(SmtModel *model, SmtValue graph)
{
    digraph_clear(&model->graph);
    Members edges = parts_of(model, graph);
    for (uint32_t i = 0; i < edges.count; i++) {
        const SmtValue *ends = parts_of(model, edges.items[i]).items;
        digraph_add(&model->graph, ends[0], ends[1], 0);
    }
}

static bool reaches(SmtModel *model, SmtValue from, SmtValue to, SmtValue graph)
{
    const SmtValue key[] = {graph, from};
    uint32_t index = map_get(&model->reachable, key, sizeof key);
    if (index == MAP_ABSENT) {
        load_graph(model, graph);
        digraph_search(&model->graph, from);
        Indices found = model->graph.reached;
        SmtValue *copy = arena_copy(model->arena, found.items, found.count * sizeof *copy);
        index = model->reached.count;
        VEC_PUSH(model->arena, model->reached, members_from(copy, found.count));
        map_put(model->arena, &model->reachable, key, sizeof key, index);
    }
    return members_contain(model->reached.items[index], to);
}

static SmtValue combine(SmtModel *model, const TermNode *node, const SmtValue *operands)
{
    Arena *scratch = arena_child(model->arena);
    Members *sets = NEW_ARRAY(scratch, Members, node->count);
    for (uint32_t i = 0; i < node->count; i++)
        sets[i] = parts_of(model, operands[i]);
    Members result = node->kind == TERM_UNION   ? members_union(scratch, sets, node->count)
                     : node->kind == TERM_INTER ? members_inter(scratch, sets, node->count)
                                                : members_minus(scratch, sets[0], sets[1]);
    SmtValue value = value_compound(&model->values, node->sort, result);
    arena_free(scratch);
    return value;
}

static SmtValue unassigned(SmtModel *model, SmtSort sort)
{
    if (sort == SORT_BOOL)
        return VALUE_FALSE;
    if (sort_info(&model->terms->sorts, sort)->kind == SORT_KIND_NODE)
        return value_new_node(&model->values, sort);
    return value_compound(&model->values, sort, (Members){0});
}

static SmtValue calculate(SmtModel *model, const TermNode *node, const SmtValue *operands)
{
    SmtValue result;
    model->has_overflowed |= !integer_apply(&model->values, node, operands, &result);
    return result;
}

static SmtValue apply(SmtModel *model, const TermNode *node, const SmtValue *operands)
{
    switch ((SmtTermKind)node->kind) {
    case TERM_CONSTANT:
        return unassigned(model, node->sort);
    case TERM_LITERAL:
        return value_node(&model->values, node->sort, node->name);
    case TERM_AND:
        for (uint32_t i = 0; i < node->count; i++)
            if (operands[i] == VALUE_FALSE)
                return VALUE_FALSE;
        return VALUE_TRUE;
    case TERM_ITE:
        return operands[0] == VALUE_TRUE ? operands[1] : operands[2];
    case TERM_EQUAL:
        return operands[0] == operands[1];
    case TERM_MEMBER:
        return members_contain(parts_of(model, operands[1]), operands[0]);
    case TERM_SUBSET:
        return members_within(parts_of(model, operands[0]), parts_of(model, operands[1]));
    case TERM_REACH:
        return reaches(model, operands[0], operands[1], operands[2]);
    case TERM_ACYCLIC:
        load_graph(model, operands[0]);
        return !digraph_find_cycle(&model->graph);
    case TERM_TUPLE:
    case TERM_EMPTY:
    case TERM_SINGLETON:
        return value_compound(&model->values, node->sort, (Members){operands, node->count});
    case TERM_UNION:
    case TERM_INTER:
    case TERM_MINUS:
        return combine(model, node, operands);
    case TERM_CARD:
        return value_integer(&model->values, parts_of(model, operands[0]).count);
    case TERM_SUM:
    case TERM_PRODUCT:
    case TERM_QUOTIENT:
    case TERM_REMAINDER:
    case TERM_AT_MOST:
        return calculate(model, node, operands);
    default:
        assert(node->kind == TERM_FALSUM);
        return VALUE_FALSE;
    }
}

SmtValue model_evaluate(SmtModel *model, SmtTerm term)
{
    TermList *pending = &model->pending;
    Indices *operands = &model->operands;
    VEC_RESERVE(model->arena, *operands, 3);
    pending->count = 0;
    VEC_PUSH(model->arena, *pending, term);
    while (pending->count > 0) {
        SmtTerm top = VEC_LAST(*pending);
        if (*known(model, top) != MAP_ABSENT) {
            pending->count--;
            continue;
        }
        watchdog_count(1 + term_arity(model->terms, top));
        operands->count = 0;
        for (uint32_t i = 0; i < term_arity(model->terms, top); i++) {
            SmtTerm operand = term_operand(model->terms, top, i);
            SmtValue value = *known(model, operand);
            if (value == MAP_ABSENT)
                VEC_PUSH(model->arena, *pending, operand);
            else
                VEC_PUSH(model->arena, *operands, value ^ term_is_negated(operand));
        }
        if (operands->count == term_arity(model->terms, top))
            model_assign(model, top, apply(model, term_node(model->terms, top), operands->items));
    }
    return *known(model, term) ^ term_is_negated(term);
}

bool model_take_overflow(SmtModel *model)
{
    if (!model->has_overflowed)
        return false;
    for (uint32_t i = 0; i < model->known.count && i < model->terms->nodes.count; i++)
        if (term_node(model->terms, term_at(i))->has_arithmetic)
            model->known.items[i] = MAP_ABSENT;
    model->has_overflowed = false;
    return true;
}
