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
    bool has_sum;     /* of a term and a constant */
    bool may_step, has_stepped; /* a node that is read from a field is said as that field */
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

static const Expr *translate_load(Condition *condition, ValueId id);

/* The object as a field of some node, as in `x->next->key`; or NULL. */
static const Expr *step_to(Condition *condition, ValueId object, const Type *type)
{
    if (!condition->may_step || value_at(condition->terms, object)->opcode != OP_LOAD ||
        (condition->node_count > 0 && condition->nodes[0] == object))
        return NULL;
    condition->may_step = false;
    const Expr *field = translate_load(condition, object);
    condition->may_step = true;
    condition->has_stepped |= field != NULL;
    return field && field->type->target == type ? field : NULL;
}

static bool is_filled_by(const Cell *cell, const Instruction *content)
{
    return content->is_pointer ? cell->kind == CELL_POINTER
                               : cell->kind == CELL_INT && cell->type->kind == TYPE_INT &&
                                     cell_width(cell) == content->width;
}

/* The field at the address, if it has just the size of `content`. */
static const Expr *translate_field(Condition *condition, ValueId address,
                                   const Instruction *content)
{
    Terms *terms = condition->terms;
    const Body *body = terms->body;

    int64_t offset = 0;
    ValueId base = value_base(body->function, body->targets, address, &offset);
    const Type *type = body->targets[base].pointee;
    bool is_own_field = type && offset >= 0 && offset < type->size;
    if (!is_own_field && body->targets[address].places.count != 1)
        return NULL;
    Place place = is_own_field ? (Place){type, offset} : body->targets[address].places.items[0];
    const Cell *cell = place_cell(place);
    if (!cell || cell->offset != place.offset || !is_filled_by(cell, content))
        return NULL;
    const Expr *object = is_own_field ? step_to(condition, base, type) : NULL;
    if (!object)
        object = object_around_node(condition, place.root, base);
    if (!object && is_own_field)
        object = term_for_value(terms, base);
    return object ? load_cell(terms, object, cell) : NULL;
}

static const Expr *translate_load(Condition *condition, ValueId id)
{
    const Instruction *load = value_at(condition->terms, id);
    VEC_PUSH(condition->terms->arena, condition->loads, id);
    condition->is_plain = false;
    return translate_field(condition, load->operands.items[0], load);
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
    bool is_shift_by_constant = (operation == OPERATOR_ADD || operation == OPERATOR_SUB) &&
                                b->kind == EXPR_CONSTANT && !expr_has(a, KIND(EXPR_BOUND));
    condition->has_sum |= is_shift_by_constant;
    return operation >= OPERATOR_AND || is_shift_by_constant
               ? expr_arithmetic(arena, operation, a, b)
               : NULL;
}

/* NULL, a field, or the node itself. */
static const Expr *translate_pointer(Condition *condition, ValueId id)
{
    Terms *terms = condition->terms;
    const Instruction *value = value_at(terms, id);
    if (value->opcode == OP_CONSTANT)
        return expr_constant(terms->arena, terms->body->program->void_pointer, value->number);
    if (condition->node_count > 0 && condition->nodes[0] == id)
        return expr_bound(terms->arena, condition->family->x);
    return value->opcode == OP_LOAD ? translate_load(condition, id) : NULL;
}

/* That two pointers are equal. The one that is a field comes first, since it tells the node. */
static const Expr *translate_equality(Condition *condition, const Instruction *test)
{
    if (test->operator!= OPERATOR_EQ && test->operator!= OPERATOR_NE)
        return NULL;
    bool is_swapped = value_at(condition->terms, test->operands.items[0])->opcode != OP_LOAD;
    const Expr *a = translate_pointer(condition, test->operands.items[is_swapped]);
    const Expr *b = a ? translate_pointer(condition, test->operands.items[!is_swapped]) : NULL;
    return b ? say_equal(condition->terms, a, b) : NULL;
}

/* NULL if the value is made of more than fields, terms, constants, operations on bits, and a
 * term plus a constant. */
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
    return !condition->is_plain && !condition->has_sum &&
           (condition->loads.count == 0 || condition->terms->effort >= 2);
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

static bool is_tested_field(Terms *terms, const Instruction *store)
{
    const Body *body = terms->body;
    VEC_EACH (value, body->function->values) {
        if (value->opcode != OP_OPERATOR || value->width != 1)
            continue;
        VEC_EACH (operand, value->operands) {
            const Instruction *load = value_at(terms, *operand);
            if (load->opcode == OP_LOAD &&
                places_meet(&body->targets[load->operands.items[0]].places,
                            &body->targets[store->operands.items[0]].places))
                return true;
        }
    }
    return false;
}

/* The term that stands at this head for the variable whose value is stored, or NULL. */
static const Expr *term_for_stored(Terms *terms, ValueId id)
{
    const Variable *variable = value_at(terms, id)->variable;
    VEC_EACH (term, terms->integers)
        if (variable && term->expr->kind == EXPR_LOCAL && term->expr->variable == variable)
            return term->expr;
    return NULL;
}

/* A field that is set from a variable and tested later is compared with that variable. */
static void propose_from_stores(Terms *terms)
{
    Exprs tests = {0};
    VEC_EACH (store, terms->body->function->values) {
        const Expr *stored =
            store->opcode == OP_STORE ? term_for_stored(terms, store->operands.items[1]) : NULL;
        if (!stored || !is_tested_field(terms, store))
            continue;
        Condition condition = {.terms = terms};
        const Expr *field = translate_field(&condition, store->operands.items[0],
                                            value_at(terms, store->operands.items[1]));
        if (!field || field->type->size != stored->type->size)
            continue;
        const Expr *forms[] = {say_equal(terms, field, stored),
                               expr_compare(terms->arena,
                                            field->type->is_signed ? OPERATOR_SLE : OPERATOR_ULE,
                                            field, stored)};
        for (size_t i = 0; i < COUNT_OF(forms); i++)
            if (tests.count < MAX_CONDITIONS && exprs_add(terms->arena, &tests, forms[i]))
                propose_instances(&condition, forms[i]);
    }
}

/* What the code tests of a node and its neighbour, said of the node alone. A contract that speaks
 * of the structure has such atoms itself. */
static void propose_from_neighbours(Terms *terms)
{
    Exprs tests = {0};
    for (ValueId id = 0; id < terms->body->function->values.count; id++) {
        Condition condition = {.terms = terms, .may_step = true};
        const Instruction *value = value_at(terms, id);
        if (value->opcode != OP_OPERATOR || value->width != 1)
            continue;
        const Expr *test = value_at(terms, value->operands.items[0])->is_pointer
                               ? translate_equality(&condition, value)
                               : translate(&condition, id, 0);
        if (test && test->sort == SORT_PREDICATE && condition.has_stepped &&
            condition.node_count == 1 && tests.count < MAX_CONDITIONS &&
            exprs_add(terms->arena, &tests, test))
            propose_instances(&condition, test);
    }
}

void propose_from_conditions(Terms *terms)
{
    if (!terms->has_given_links) {
        propose_from_neighbours(terms);
        propose_from_stores(terms);
    }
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
