/* Lists conditions that the failing input breaks, as candidates for a missing `requires`.
 *
 * Guesses speak only of cells that the run looked at, since no other has a part in the failure. */
#include "concrete/story/guesses.h"

#include "concrete/evaluate.h"
#include "concrete/run.h"
#include "program/expr.h"
#include "program/expr_walk.h"

enum { MAX_POINTERS = 24, MAX_LINKS = 4 };

typedef struct {
    Arena *arena;
    Machine *failed;
    Exprs pointers; /* the parameters, and then what lies one step from them or in a global */
    Exprs sets;     /* the nodes of each shape that is required */
    Predicates guesses;
} Guesser;

typedef struct {
    Machine *machine;
    const Expr *expr;
    bool is_zero, is_readable;
} Test;

static void evaluate_at_entry(void *context)
{
    Test *test = context;
    Evaluator evaluator = evaluator_for(test->machine, &test->machine->frames[0], NULL);
    evaluator.time = 0;
    test->is_zero = is_null(evaluate_scalar(&evaluator, test->expr));
    test->is_readable = !evaluator.unreadable;
}

/* A cell that the run never looked at counts as unreadable. */
static Test test_at_entry(Machine *machine, const Expr *expr)
{
    Test test = {.machine = machine, .expr = expr};
    uint32_t known = machine->writes.count;
    bool is_done = attempt(machine, evaluate_at_entry, &test);
    test.is_readable &= is_done && machine->writes.count == known;
    VEC_EACH (object, machine->objects)
        while (object->initial >= known)
            object->initial = machine->writes.items[object->initial].previous;
    machine->writes.count = known;
    return test;
}

static bool has_expr(const Exprs *list, const Expr *expr)
{
    VEC_EACH (known, *list)
        if (expr_equal(*known, expr))
            return true;
    return false;
}

static void collect_sets(Guesser *guesser, const Expr *expr)
{
    if (expr->kind == EXPR_AND) {
        collect_sets(guesser, expr->a);
        collect_sets(guesser, expr->b);
    } else if (expr->link && expr->kind != EXPR_REACH) {
        const Expr *set = expr_shape(guesser->arena, EXPR_NODES, expr->a, NULL, expr->link);
        if (!has_expr(&guesser->sets, set))
            VEC_PUSH(guesser->arena, guesser->sets, set);
    }
}

static void add_pointer(Guesser *guesser, const Expr *pointer)
{
    if (guesser->pointers.count < MAX_POINTERS &&
        test_at_entry(guesser->failed, pointer).is_readable)
        VEC_PUSH(guesser->arena, guesser->pointers, pointer);
}

static void collect_fields(Guesser *guesser, const Expr *base, const Type *type)
{
    const Type *void_pointer = guesser->failed->program->void_pointer;
    VEC_EACH (cell, type->cells) {
        if (cell->kind != CELL_POINTER)
            continue;
        const Expr *address = type->kind == TYPE_POINTER
                                  ? base
                                  : expr_offset(guesser->arena, base, cell->offset, void_pointer);
        add_pointer(guesser, expr_load(guesser->arena, address, cell->type));
    }
}

static void collect_fields_of(Guesser *guesser, uint32_t first, uint32_t end)
{
    for (uint32_t i = first; i < end; i++)
        collect_fields(guesser, guesser->pointers.items[i],
                       guesser->pointers.items[i]->type->target);
}

static const Expr *address_of(const Guesser *guesser, const Global *global, const Type *type)
{
    return expr_new(guesser->arena, (Expr){.kind = EXPR_GLOBAL, .type = type, .global = global});
}

static bool is_variable(const Object *object)
{
    return object->global && !object->global->is_constant && !object->global->is_local;
}

static void guess(Guesser *guesser, const Expr *predicate)
{
    Test test = test_at_entry(guesser->failed, predicate);
    if (test.is_readable && test.is_zero)
        VEC_PUSH(guesser->arena, guesser->guesses, predicate);
}

static void guess_usable(Guesser *guesser, const Expr *pointer)
{
    guess(guesser, expr_nonzero(guesser->arena, pointer));
    guess(guesser, expr_unary(guesser->arena, EXPR_VALID, pointer));
}

static void guess_shapes(Guesser *guesser, const Expr *root)
{
    Arena *arena = guesser->arena;
    const Type *node = root->type->target;
    Offsets links = {0};
    VEC_EACH (set, guesser->sets)
        if (expr_equal((*set)->a, root))
            return;
    VEC_EACH (cell, node->cells)
        if (cell->kind == CELL_POINTER && cell->type->target == node && links.count < MAX_LINKS)
            VEC_PUSH(arena, links, cell->offset);
    VEC_EACH (field, links)
        guess(guesser, expr_shape(arena, EXPR_DAG, root, NULL, link_new(arena, node, *field)));
    for (uint32_t i = 0; i + 1 < links.count; i++) {
        Link both = {.node = node};
        VEC_PUSH(arena, both.fields, links.items[i]);
        VEC_PUSH(arena, both.fields, links.items[i + 1]);
        const Link *link = arena_copy(arena, &both, sizeof both);
        /* The run may have failed before it looked at the second link. */
        if (!test_at_entry(guesser->failed, expr_shape(arena, EXPR_TREE, root, NULL, link)).is_zero)
            continue;
        VEC_PUSH(arena, guesser->guesses, expr_shape(arena, EXPR_TREE, root, NULL, link));
    }
}

static bool is_field_of(const Expr *pointer, const Expr *node)
{
    return pointer->kind == EXPR_LOAD && pointer->a->kind == EXPR_OFFSET &&
           expr_equal(pointer->a->a, node);
}

/* That the pointer, or a member of what it points to, is in the set; or else that it is not. */
static void guess_membership(Guesser *guesser, const Expr *pointer, const Expr *set, bool is_in)
{
    Arena *arena = guesser->arena;
    const Type *target = pointer->type->target, *node = set->type->target;
    if (expr_equal(pointer, set->a) || is_field_of(pointer, set->a))
        return;
    Offsets members = {0};
    type_offsets_of(arena, target, node, &members);
    VEC_EACH (offset, members) {
        const Expr *member =
            target == node ? pointer : expr_offset(arena, pointer, *offset, set->type);
        const Expr *membership = expr_binary(arena, EXPR_MEMBER, member, set);
        guess(guesser, is_in ? membership : expr_not(arena, membership));
    }
    if (members.count == 0 && !is_in)
        guess(guesser, expr_binary(arena, EXPR_OUTSIDE, pointer, set));
}

/* Two such fields, as a list's first and last, are equal by design when the shape is small. */
static bool is_field_into_shape(Guesser *guesser, const Expr *pointer)
{
    VEC_EACH (set, guesser->sets)
        if (pointer->kind != EXPR_PARAM && pointer->type == (*set)->type &&
            !test_at_entry(guesser->failed, expr_binary(guesser->arena, EXPR_MEMBER, pointer, *set))
                 .is_zero)
            return true;
    return false;
}

static void guess_apart(Guesser *guesser, const Expr *a, const Expr *b)
{
    Arena *arena = guesser->arena;
    if (test_at_entry(guesser->failed, a).is_zero ||
        (is_field_into_shape(guesser, a) && is_field_into_shape(guesser, b)))
        return;
    if (a->type == b->type) {
        guess(guesser, expr_compare(arena, OPERATOR_NE, a, b));
        return;
    }
    const Expr *pair[] = {a, b};
    for (int i = 0; i < 2; i++)
        if (pair[i]->type->target->kind == TYPE_STRUCT &&
            pair[i]->type->target->size >= pair[!i]->type->target->size)
            guess(guesser, expr_binary(arena, EXPR_OUTSIDE, pair[!i],
                                       expr_unary(arena, EXPR_SINGLETON, pair[i])));
}

static void guess_apart_from_globals(Guesser *guesser, const Expr *parameter)
{
    const Machine *failed = guesser->failed;
    Value value = failed->stack.items[parameter->number];
    const Object *object = object_of(failed, value);
    if (is_variable(object))
        guess(guesser, expr_compare(guesser->arena, OPERATOR_NE, parameter,
                                    object->type == parameter->type->target
                                        ? address_of(guesser, object->global, parameter->type)
                                        : expr_offset(guesser->arena,
                                                      address_of(guesser, object->global,
                                                                 failed->program->void_pointer),
                                                      value.number, parameter->type)));
}

static void guess_about(Guesser *guesser, uint32_t index)
{
    const Expr *pointer = guesser->pointers.items[index];
    guess_usable(guesser, pointer);
    if (pointer->kind == EXPR_PARAM) {
        guess_apart_from_globals(guesser, pointer);
        VEC_EACH (set, guesser->sets)
            guess_membership(guesser, pointer, *set, false);
    }
    for (uint32_t i = 0; i < index; i++)
        guess_apart(guesser, guesser->pointers.items[i], pointer);
    VEC_EACH (set, guesser->sets)
        guess_membership(guesser, pointer, *set, pointer->kind == EXPR_PARAM);
    guess_shapes(guesser, pointer);
}

static void guess_disjoint(Guesser *guesser)
{
    const Exprs *sets = &guesser->sets;
    for (uint32_t a = 0; a < sets->count; a++)
        for (uint32_t b = a + 1; b < sets->count; b++)
            if (sets->items[a]->type == sets->items[b]->type)
                guess(guesser,
                      expr_binary(guesser->arena, EXPR_DISJOINT, sets->items[a], sets->items[b]));
}

/* That a number is not 0 or negative, or is less than the length of the array that was left. */
static void guess_range(Guesser *guesser, const Expr *number)
{
    Arena *arena = guesser->arena;
    const Fault *fault = &guesser->failed->fault;
    const Type *type = number->type;
    const Expr *zero = expr_constant(arena, type, 0);
    if (type->kind != TYPE_INT || type->is_bool)
        return;
    guess(guesser, expr_compare(arena, OPERATOR_NE, number, zero));
    if (fault->rule != RULE_OUT_OF_BOUNDS)
        return;
    if (type->is_signed)
        guess(guesser, expr_compare(arena, OPERATOR_SLE, zero, number));
    /* The size of an allocation may itself depend on the number. */
    if (!fault->overrun.is_member &&
        object_of(guesser->failed, fault->address)->origin == ORIGIN_HEAP)
        return;
    Opcode opcode = fault->instruction->opcode;
    bool is_index = opcode == OP_LOAD || opcode == OP_STORE;
    int64_t bound =
        is_index ? fault->overrun.size / (int64_t)fault->overrun.count : fault->overrun.size;
    Operator less = is_index ? OPERATOR_ULT : OPERATOR_ULE;
    if (type->is_signed)
        less = is_index ? OPERATOR_SLT : OPERATOR_SLE;
    if (bound > 1 && expr_constant_value(expr_constant(arena, type, bound)) == bound)
        guess(guesser, expr_compare(arena, less, number, expr_constant(arena, type, bound)));
}

/* Of the arguments, and of the fields of what they point to. */
static void guess_ranges(Guesser *guesser)
{
    Arena *arena = guesser->arena;
    const Function *function = guesser->failed->function;
    for (uint32_t i = 0; i < function->parameters.count; i++) {
        const Type *type = function->parameters.items[i]->type;
        const Expr *parameter = expr_param(arena, type, i);
        if (function->parameters.items[i]->name &&
            guesser->failed->input->arguments.items[i].matters)
            guess_range(guesser, parameter);
        if (type->kind != TYPE_POINTER || type->target->kind != TYPE_STRUCT)
            continue;
        VEC_EACH (member, type->target->members)
            if (member->name && !member->bit_width && member->type->kind == TYPE_INT)
                guess_range(guesser, expr_load(arena,
                                               expr_offset(arena, parameter, member->offset,
                                                           guesser->failed->program->void_pointer),
                                               member->type));
    }
}

Predicates guess_preconditions(Arena *arena, Machine *failed)
{
    const Function *function = failed->function;
    Guesser guesser = {.arena = arena, .failed = failed};
    if (function->contract)
        VEC_EACH (clause, function->contract->requires)
            collect_sets(&guesser, clause->predicate);
    for (uint32_t i = 0; i < function->parameters.count; i++)
        if (function->parameters.items[i]->type->kind == TYPE_POINTER)
            add_pointer(&guesser, expr_param(arena, function->parameters.items[i]->type, i));
    if (failed->fault.rule == RULE_DIVISION_BY_ZERO || failed->fault.rule == RULE_OUT_OF_BOUNDS)
        guess_ranges(&guesser);
    uint32_t parameters = guesser.pointers.count;
    for (uint32_t i = 0; i < parameters; i++)
        guess_about(&guesser, i);
    guess_disjoint(&guesser);

    collect_fields_of(&guesser, 0, parameters);
    for (uint32_t id = 0; id < failed->objects.count; id++) {
        const Object object = failed->objects.items[id];
        if (is_variable(&object))
            collect_fields(&guesser,
                           address_of(&guesser, object.global, failed->program->void_pointer),
                           object.type);
    }
    uint32_t near = guesser.pointers.count;
    for (uint32_t i = parameters; i < near; i++)
        guess_about(&guesser, i);

    collect_fields_of(&guesser, parameters, near);
    for (uint32_t i = near; i < guesser.pointers.count; i++)
        guess_usable(&guesser, guesser.pointers.items[i]);
    return guesser.guesses;
}
