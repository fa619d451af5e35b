/* The code's own tests of data, such as `a->key < b->key` or `n->flags & DIRTY`, said of any nodes.
 *
 * A proof needs the outcome of a test only if something else depends on the same data. So a test of
 * fields is taken only if they are also stored, tested elsewhere, or in a contract. */
#include "abstraction/analysis/pointer_type.h"
#include "abstraction/infer/propositions.h"
#include "program/expr.h"

enum { MAX_DEPTH = 5, MAX_CONDITIONS = 12, CONDITION_COST = 3, HEAD_COST = 30 };

/* A test in which the nodes whose fields it reads are the family's x and y. */
typedef struct {
    Terms *terms;
    Family *family;
    ValueId nodes[2];
    uint32_t node_count;
    Indices loads;
    bool is_plain;    /* it only compares terms and constants, as the vocabulary does anyway */
    bool leaves_node; /* it reads the object around a node */
} Condition;

static const Instruction *value_at(const Terms *terms, ValueId id)
{
    return &terms->body->function->values.items[id];
}

/* x or y, for the node that the code reaches through `base`; NULL if there are too many. */
static const Expr *variable_for(Condition *condition, Family *family, ValueId base)
{
    uint32_t index = 0;
    while (index < condition->node_count && condition->nodes[index] != base)
        index++;
    if (index == COUNT_OF(condition->nodes) || (condition->family && condition->family != family))
        return NULL;
    condition->family = family;
    condition->nodes[index] = base;
    condition->node_count += index == condition->node_count;
    return expr_bound(condition->terms->arena, index == 0 ? family->x : family->y);
}

/* The `type` at or around a node of some family. */
static const Expr *object_around_node(Condition *condition, const Type *type, ValueId base)
{
    const Terms *terms = condition->terms;
    VEC_EACH (family, terms->vocabulary->families) {
        Offsets offsets = {0};
        if (family->type->kind == TYPE_STRUCT)
            type_offsets_of(terms->arena, type, family->type, &offsets);
        const Expr *node = offsets.count > 0 ? variable_for(condition, family, base) : NULL;
        if (node && family->type == type)
            return node;
        condition->leaves_node |= node != NULL;
        if (node)
            return expr_offset(terms->arena, node, -offsets.items[0],
                               pointer_type(terms->arena, terms->body->program, type));
    }
    return NULL;
}

static const Expr *translate_load(Condition *condition, ValueId id)
{
    Terms *terms = condition->terms;
    const Body *body = terms->body;
    ValueId address = value_at(terms, id)->operands.items[0];
    int64_t offset = 0;
    ValueId base = value_base(body->function, body->targets, address, &offset);
    const Type *type = body->targets[base].pointee;
    bool is_own_field = type && offset >= 0 && offset < type->size;
    if (!is_own_field && body->targets[address].places.count != 1)
        return NULL;
    Place place = is_own_field ? (Place){type, offset} : body->targets[address].places.items[0];
    const Cell *cell = place_cell(place);
    if (!cell || cell->kind != CELL_INT || cell->type->kind != TYPE_INT ||
        cell->offset != place.offset || cell_width(cell) != value_at(terms, id)->width)
        return NULL;
    const Expr *object = object_around_node(condition, place.root, base);
    if (!object && is_own_field)
        object = term_for_value(terms, base);
    VEC_PUSH(terms->arena, condition->loads, id);
    condition->is_plain = false;
    return object ? load_cell(terms, object, cell) : NULL;
}

static const Expr *translate(Condition *condition, ValueId id, unsigned depth);

static const Expr *translate_operator(Condition *condition, const Instruction *value,
                                      unsigned depth)
{
    Arena *arena = condition->terms->arena;
    Operator operation = value->operator;
    const Expr *a = translate(condition, value->operands.items[0], depth + 1);
    if (!a || a->sort != SORT_INT)
        return NULL;
    if (operation == OPERATOR_TRUNC && value->width == 1)
        return expr_nonzero(arena, a);
    if (operation >= OPERATOR_ZEXT) {
        const Type *type = integer_type(condition->terms, value->width);
        Expr converted = {.kind = EXPR_OPERATOR, .operator= operation, .type = type, .a = a};
        return type ? expr_new(arena, converted) : NULL;
    }
    const Expr *b = translate(condition, value->operands.items[1], depth + 1);
    if (!b || b->sort != SORT_INT || a->type->size != b->type->size)
        return NULL;
    if (a->kind == EXPR_CONSTANT)
        a = expr_constant(arena, b->type, a->number);
    if (b->kind == EXPR_CONSTANT)
        b = expr_constant(arena, a->type, b->number);
    if (operation >= OPERATOR_EQ)
        return expr_compare(arena, operation == OPERATOR_NE ? OPERATOR_EQ : operation, a, b);
    condition->is_plain = false;
    return operation >= OPERATOR_AND ? expr_arithmetic(arena, operation, a, b) : NULL;
}

/* NULL if the value is made of more than fields, terms, constants and operations on bits. */
static const Expr *translate(Condition *condition, ValueId id, unsigned depth)
{
    Terms *terms = condition->terms;
    const Instruction *value = value_at(terms, id);
    if (value->is_pointer || depth > MAX_DEPTH)
        return NULL;
    if (value->opcode == OP_CONSTANT) {
        const Type *type = integer_type(terms, value->width);
        return type ? expr_constant(terms->arena, type, value->number) : NULL;
    }
    const Expr *term = depth > 0 ? term_for_value(terms, id) : NULL;
    if (term || value->opcode == OP_LOAD)
        return term ? term : translate_load(condition, id);
    return value->opcode == OP_OPERATOR ? translate_operator(condition, value, depth) : NULL;
}

static bool places_meet(const Places *some, const Places *others)
{
    VEC_EACH (place, *some)
        if (places_have(others, *place))
            return true;
    return false;
}

static bool shares_cell(const Condition *condition, ValueId load)
{
    const Terms *terms = condition->terms;
    const Body *body = terms->body;
    const Places *places = &body->targets[value_at(terms, load)->operands.items[0]].places;
    for (ValueId id = 0; id < body->function->values.count; id++) {
        const Instruction *other = value_at(terms, id);
        if ((other->opcode == OP_LOAD || other->opcode == OP_STORE) &&
            !indices_have(&condition->loads, id) &&
            places_meet(places, &body->targets[other->operands.items[0]].places))
            return true;
    }
    return places_meet(places, &terms->in_contracts);
}

static bool matters(const Condition *condition)
{
    VEC_EACH (load, condition->loads)
        if (shares_cell(condition, *load))
            return true;
    return !condition->is_plain && (condition->loads.count == 0 || condition->terms->effort >= 2);
}

typedef struct {
    const Family *family;
    const Expr *x, *y;
} Renaming;

static const Expr *renamed(void *context, const Expr *part)
{
    const Renaming *renaming = context;
    if (part->kind != EXPR_BOUND)
        return NULL;
    return part->variable == renaming->family->x ? renaming->x : renaming->y;
}

/* A node that stays put and is not plainly a member of an element is most likely a head. */
static uint32_t cost_as_element(const Condition *condition, NamedTerm node)
{
    bool is_head = condition->leaves_node && node.expr && !node.changes &&
                   node.expr->kind != EXPR_BOUND && node.expr->kind != EXPR_OFFSET;
    return node.cost + (node.is_bygone ? BYGONE_COST : 0) + (is_head ? HEAD_COST : 0);
}

static void propose_at(const Condition *condition, const Expr *test, NamedTerm x, NamedTerm y)
{
    Renaming renaming = {condition->family, x.expr, y.expr};
    propose(condition->terms, condition->family,
            expr_rewrite(condition->terms->arena, test, renamed, &renaming),
            CONDITION_COST + cost_as_element(condition, x) + cost_as_element(condition, y));
}

static void propose_instances(const Condition *condition, const Expr *test)
{
    Family *family = condition->family;
    if (!family) {
        propose(condition->terms, NULL, test, CONDITION_COST);
        return;
    }
    NamedTerms nodes = terms_to(condition->terms, family->type, family);
    VEC_EACH (x, nodes) {
        if (is_null(*x))
            continue;
        if (condition->node_count == 1 && x->expr->variable != family->y)
            propose_at(condition, test, *x, (NamedTerm){0});
        VEC_EACH (y, nodes)
            if (condition->node_count == 2 && !is_null(*y) && is_worth_saying(family, *x, *y))
                propose_at(condition, test, *x, *y);
    }
}

static bool exprs_add(Arena *arena, Exprs *exprs, const Expr *added)
{
    VEC_EACH (known, *exprs)
        if (expr_equal(*known, added))
            return false;
    VEC_PUSH(arena, *exprs, added);
    return true;
}

void propose_from_conditions(Terms *terms)
{
    Exprs tests = {0};
    for (ValueId id = 0; id < terms->body->function->values.count; id++) {
        Condition condition = {.terms = terms, .is_plain = true};
        const Instruction *value = value_at(terms, id);
        const Expr *test =
            value->opcode == OP_OPERATOR && value->width == 1 ? translate(&condition, id, 0) : NULL;
        if (test && test->sort == SORT_PREDICATE && tests.count < MAX_CONDITIONS &&
            matters(&condition) && exprs_add(terms->arena, &tests, test))
            propose_instances(&condition, test);
    }
}
