/* Evaluates the expressions of contracts on the heap of a run.
 *
 * A plain recursive evaluator. What the caller wants is passed down, so that assuming a clause
 * builds a heap that satisfies it instead of trying all and keeping a few. */
#include "concrete/evaluate.h"

#include "concrete/array.h"
#include "concrete/choice.h"
#include "concrete/elements.h"
#include "concrete/exact.h"
#include "concrete/execute.h"
#include "concrete/memory.h"
#include "concrete/number.h"
#include "concrete/pointer.h"
#include "concrete/shape.h"
#include "concrete/status.h"
#include "program/expr.h"

static const Wish live_object = {.not_null = true, .not_dangling = true};

Evaluator evaluator_for(Machine *machine, const CallFrame *frame, const Bindings *bindings)
{
    return (Evaluator){
        .machine = machine, .frame = frame, .bindings = bindings, .time = machine->now};
}

static Value member_at(const Machine *machine, MemberSet set, uint32_t index)
{
    return machine->members.items[set.first + index];
}

/* Moves the evaluator to the state that an OLD, LOOP_ENTRY or HERE names; returns how it was. */
static Evaluator travel(Evaluator *evaluator, const Expr *expr)
{
    Evaluator before = *evaluator;
    if (expr->kind == EXPR_OLD) {
        evaluator->time = evaluator->frame->entered;
    } else {
        evaluator->at_loop_entry = expr->kind == EXPR_LOOP_ENTRY;
        evaluator->time = evaluator->at_loop_entry
                              ? loop_entry_time(evaluator->machine, evaluator->frame)
                              : evaluator->machine->now;
    }
    return before;
}

static void travel_back(Evaluator *evaluator, const Evaluator *before)
{
    evaluator->time = before->time;
    evaluator->at_loop_entry = before->at_loop_entry;
}

static Value load(Evaluator *evaluator, const Expr *expr, Value address, Time time)
{
    Machine *machine = evaluator->machine;
    bool is_pointer = expr->sort == SORT_POINTER;
    if (evaluator->unreadable)
        return number_value(0);
    if (!is_live_at(object_of(machine, address), time) || room_at(machine, address) == 0) {
        evaluator->unreadable = expr;
        evaluator->unreadable_at = address;
        return number_value(0);
    }
    if (!lands_on_cell(machine, address, expr->type->size, is_pointer))
        end_run(machine, ENDING_ABANDONED);
    return is_pointer ? read_pointer(machine, address, expr->type->target, time)
                      : read_memory(machine, address, expr->type->size, false, time);
}

static bool is_cast_from_void(const Expr *offset)
{
    return offset->number == 0 && offset->a->type->target->kind == TYPE_VOID &&
           is_counted(offset->type->target);
}

static Value move_by(Evaluator *evaluator, Value from, const Expr *offset)
{
    if (evaluator->is_assumed && !evaluator->unreadable)
        grow_array(evaluator->machine, from, offset->a->type->target, offset->number);
    return value_plus(from, offset->number);
}

/* The address of a load. Reading through a container_of asks for that container. */
static Value evaluate_address(Evaluator *evaluator, const Expr *expr)
{
    Machine *machine = evaluator->machine;
    Value address = expr->kind == EXPR_OFFSET && !is_cast_from_void(expr)
                        ? move_by(evaluator, evaluate_address(evaluator, expr->a), expr)
                        : settle(machine, evaluate_scalar(evaluator, expr),
                                 evaluator->is_assumed ? &live_object : NULL);
    if (expr->type->target->kind == TYPE_STRUCT && !evaluator->unreadable)
        may_point_at(machine, address, expr->type->target,
                     evaluator->is_assumed ? WANT_TRUE : WANT_EITHER);
    return address;
}

static Value evaluate_local(Evaluator *evaluator, const Expr *expr)
{
    Machine *machine = evaluator->machine;
    for (uint32_t i = 0; evaluator->bindings && i < evaluator->bindings->count; i++) {
        const Binding *binding = &evaluator->bindings->items[i];
        if (binding->variable != expr->variable || binding->value == NO_VALUE)
            continue;
        const CallFrame *frame = evaluator->frame;
        Value value = evaluator->at_loop_entry ? loop_entry_value(machine, frame, binding->value)
                                               : frame_value(machine, frame, binding->value);
        if (!binding->in_memory || expr->kind == EXPR_ADDRESS)
            return value;
        Time time = evaluator->at_loop_entry ? loop_entry_time(machine, frame) : machine->now;
        return load(evaluator, expr, settle(machine, value, NULL), time);
    }
    end_run(machine, ENDING_ABANDONED);
}

static Value evaluate_bound(const Evaluator *evaluator, const Expr *expr)
{
    const BoundValue *bound = evaluator->bound;
    while (bound->variable != expr->variable)
        bound = bound->outer;
    return bound->value;
}

static Value count_members(Evaluator *evaluator, const Expr *set)
{
    MemberSet members = evaluate_members(evaluator, set);
    evaluator->machine->members.count = members.first;
    return number_value(members.count);
}

static Value evaluate_length(Evaluator *evaluator, const Expr *expr)
{
    Value length;
    if (measure_string(evaluator, expr, &length))
        return length;
    if (!evaluator->unreadable) {
        evaluator->unreadable_at = evaluate_scalar(evaluator, expr->a);
        evaluator->unreadable = expr;
    }
    return number_value(0);
}

static Value evaluate_operator(Evaluator *evaluator, const Expr *expr)
{
    if (expr_is_exact(expr) || expr_is_exact(expr->a))
        return evaluate_exact_operator(evaluator, expr);

    Value a = evaluate_scalar(evaluator, expr->a);
    Value b = expr->b ? evaluate_scalar(evaluator, expr->b) : number_value(0);
    if (evaluator->unreadable)
        return number_value(0);
    return apply_operator(evaluator->machine,
                          expr->operator,(Widths){expr_width(expr->a), expr_width(expr)}, a, b);
}

/* The first operand of a connective or a choice. */
static bool evaluate_condition(Evaluator *evaluator, const Expr *expr, Want want)
{
    bool truth = evaluate_predicate(evaluator, expr->a, want);
    Value member = evaluator->bound ? evaluator->bound->value : number_value(0);
    return evaluator->is_assumed ? note_turn(evaluator->machine, (Turn){expr, truth, member})
                                 : truth;
}

static const Expr *chosen_branch(Evaluator *evaluator, const Expr *choice)
{
    return evaluate_condition(evaluator, choice, WANT_EITHER) ? choice->b : choice->c;
}

/* Where a clause is assumed, a void * of the input is chosen as what the clause casts it to. */
static Value evaluate_offset(Evaluator *evaluator, const Expr *expr)
{
    Machine *machine = evaluator->machine;
    Value from = evaluate_scalar(evaluator, expr->a);
    const Type *target = expr->type->target;
    if (!is_cast_from_void(expr) || !evaluator->is_assumed)
        return move_by(evaluator, settle(machine, from, NULL), expr);
    if (!narrow_pending(machine, from, target))
        may_point_at(machine, settle(machine, from, NULL), target, WANT_TRUE);
    return from;
}

Value evaluate_scalar(Evaluator *evaluator, const Expr *expr)
{
    Machine *machine = evaluator->machine;
    machine->steps++;
    if (expr->sort == SORT_PREDICATE)
        return number_value(evaluate_predicate(evaluator, expr, WANT_EITHER));
    switch (expr->kind) {
    case EXPR_CONSTANT:
        if (expr->sort == SORT_POINTER)
            return constant_pointer(expr->number);
        return number_value(truncate_to(expr_width(expr), (uint64_t)expr->number));
    case EXPR_PARAM:
        return machine->stack.items[evaluator->frame->arguments + expr->number];
    case EXPR_LOCAL:
    case EXPR_ADDRESS:
        return evaluate_local(evaluator, expr);
    case EXPR_GLOBAL:
        return global_address(machine, expr->global);
    case EXPR_FUNCTION:
        return function_address(machine, expr->function);
    case EXPR_BOUND:
        return evaluate_bound(evaluator, expr);
    case EXPR_RESULT:
        return evaluator->frame->result;
    case EXPR_OFFSET:
        return evaluate_offset(evaluator, expr);
    case EXPR_LOAD:
        return load(evaluator, expr, evaluate_address(evaluator, expr->a), evaluator->time);
    case EXPR_OPERATOR:
        return evaluate_operator(evaluator, expr);
    case EXPR_INDEX:
        return evaluate_index(evaluator, expr, false);
    case EXPR_STRLEN:
        return evaluate_length(evaluator, expr);
    case EXPR_CARD:
        return count_members(evaluator, expr->a);
    case EXPR_CHOICE:
        return evaluate_scalar(evaluator, chosen_branch(evaluator, expr));
    default: {
        Evaluator before = travel(evaluator, expr);
        Value value = evaluate_scalar(evaluator, expr->a);
        travel_back(evaluator, &before);
        return value;
    }
    }
}

/* The result takes the place of the operands. */
static MemberSet combine(Evaluator *evaluator, const Expr *expr)
{
    Machine *machine = evaluator->machine;
    MemberSet a = evaluate_members(evaluator, expr->a), b = evaluate_members(evaluator, expr->b);
    MemberSet result = {a.first, expr->kind == EXPR_UNION ? a.count : 0};
    MemberSet from = expr->kind == EXPR_UNION ? b : a, other = expr->kind == EXPR_UNION ? a : b;
    for (uint32_t i = 0; i < from.count; i++) {
        Value member = member_at(machine, from, i);
        if (set_has(machine, other, member) == (expr->kind == EXPR_INTERSECTION))
            machine->members.items[result.first + result.count++] = member;
    }
    machine->steps += from.count;
    machine->members.count = result.first + result.count;
    return result;
}

static MemberSet set_of(Machine *machine, Value pointer, bool drops_null)
{
    MemberSet set = {machine->members.count, !(drops_null && is_null(pointer))};
    if (set.count > 0)
        VEC_PUSH(machine->arena, machine->members, pointer);
    return set;
}

/* The result takes the place of the domain. */
static MemberSet unite_parts(Evaluator *evaluator, const Expr *expr)
{
    Machine *machine = evaluator->machine;
    MemberSet domain = evaluate_range(evaluator, expr), all = {machine->members.count, 0};
    BoundValue bound = {.variable = expr->variable, .outer = evaluator->bound};
    evaluator->bound = &bound;
    for (uint32_t i = 0; i < domain.count && !evaluator->unreadable; i++) {
        bound.value = member_at(machine, domain, i);
        MemberSet part = evaluate_members(evaluator, expr->b);
        for (uint32_t j = 0; j < part.count; j++)
            if (!set_has(machine, all, member_at(machine, part, j)))
                machine->members.items[all.first + all.count++] = member_at(machine, part, j);
        machine->members.count = all.first + all.count;
    }
    evaluator->bound = bound.outer;
    for (uint32_t i = 0; i < all.count; i++)
        machine->members.items[domain.first + i] = member_at(machine, all, i);
    machine->members.count = domain.first + all.count;
    return (MemberSet){domain.first, all.count};
}

MemberSet evaluate_members(Evaluator *evaluator, const Expr *expr)
{
    Machine *machine = evaluator->machine;
    machine->steps++;
    if (expr->sort != SORT_SET)
        return set_of(machine, settle(machine, evaluate_scalar(evaluator, expr), NULL), false);
    switch (expr->kind) {
    case EXPR_EMPTY:
        return (MemberSet){machine->members.count, 0};
    case EXPR_SINGLETON:
        return set_of(machine, settle(machine, evaluate_scalar(evaluator, expr->a), NULL), true);
    case EXPR_UNION:
    case EXPR_DIFFERENCE:
    case EXPR_INTERSECTION:
        return combine(evaluator, expr);
    case EXPR_UNION_OF:
        return unite_parts(evaluator, expr);
    case EXPR_RANGE:
        return evaluate_integers(evaluator, expr);
    case EXPR_NODES:
    case EXPR_SEGMENT:
        return shape_members(evaluator, expr, false);
    case EXPR_CHOICE:
        return evaluate_members(evaluator, chosen_branch(evaluator, expr));
    default: {
        Evaluator before = travel(evaluator, expr);
        MemberSet set = evaluate_members(evaluator, expr->a);
        travel_back(evaluator, &before);
        return set;
    }
    }
}

MemberSet evaluate_range(Evaluator *evaluator, const Expr *quantifier)
{
    Machine *machine = evaluator->machine;
    if (quantifier->a)
        return evaluate_members(evaluator, quantifier->a);
    /* Poison stands for the dead pointers that nothing holds. */
    MemberSet range = set_of(machine, constant_pointer(-1), false);
    for (uint32_t id = POISON + 1; id < machine->objects.count; id++) {
        const Object *object = &machine->objects.items[id];
        Offsets offsets =
            embedded_offsets(machine, object->type, quantifier->variable->type->target);
        VEC_EACH (offset, offsets)
            VEC_PUSH(machine->arena, machine->members, (Value){id, object->start + *offset});
    }
    range.count = machine->members.count - range.first;
    return range;
}

/* The body is read for every member, even once the answer is known. */
static bool quantify(Evaluator *evaluator, const Expr *expr, Want want)
{
    bool is_forall = expr->kind == EXPR_FORALL, decided = false;
    MemberSet range = evaluate_range(evaluator, expr);
    BoundValue bound = {.variable = expr->variable, .outer = evaluator->bound};
    evaluator->bound = &bound;
    for (uint32_t i = 0; i < range.count && !evaluator->unreadable; i++) {
        bool binds_all = want == (is_forall ? WANT_TRUE : WANT_FALSE);
        bool is_last_chance = !decided && i + 1 == range.count;
        bound.value = member_at(evaluator->machine, range, i);
        Want of_body = binds_all || is_last_chance ? want : WANT_EITHER;
        decided |= evaluate_predicate(evaluator, expr->b, of_body) != is_forall;
        if (decided && binds_all)
            break;
    }
    evaluator->bound = bound.outer;
    return decided != is_forall;
}

/* \valid, \fresh or \freed. */
static bool all_have_status(Evaluator *evaluator, const Expr *expr, Want want)
{
    Machine *machine = evaluator->machine;
    MemberSet set;
    if (want == WANT_TRUE && expr->a->kind == EXPR_INDEX)
        set = set_of(machine, evaluate_index(evaluator, expr->a, true), false);
    else if (want == WANT_TRUE && expr->a->sort == SORT_POINTER)
        set = set_of(machine, settle(machine, evaluate_scalar(evaluator, expr->a), &live_object),
                     false);
    else if (want == WANT_TRUE && expr->a->kind == EXPR_NODES)
        set = shape_members(evaluator, expr->a, true);
    else
        set = evaluate_members(evaluator, expr->a);
    Want of_each = want == WANT_TRUE || set.count == 1 ? want : WANT_EITHER;
    machine->steps += set.count;
    for (uint32_t i = 0; i < set.count; i++)
        if (!has_status(evaluator, expr, member_at(machine, set, i), of_each))
            return false;
    return true;
}

static bool is_member(Evaluator *evaluator, const Expr *expr, Want want)
{
    Machine *machine = evaluator->machine;
    Value pointer = evaluate_scalar(evaluator, expr->a);
    MemberSet set = evaluate_members(evaluator, expr->b);
    if (want == WANT_TRUE && resolve(machine, pointer).object == PENDING && set.count > 0)
        return pointers_equal(machine, pointer,
                              member_at(machine, set, choose_among(machine, set.count)), want);
    for (uint32_t i = 0; i < set.count; i++)
        if (pointers_equal(machine, pointer, member_at(machine, set, i),
                           want == WANT_FALSE ? want : WANT_EITHER))
            return true;
    return false;
}

static bool is_outside(Evaluator *evaluator, const Expr *expr)
{
    Machine *machine = evaluator->machine;
    Value pointer = settle(machine, evaluate_scalar(evaluator, expr->a), NULL);
    MemberSet set = evaluate_members(evaluator, expr->b);
    for (uint32_t i = 0; i < set.count && !is_null(pointer); i++) {
        Value member = member_at(machine, set, i);
        if (member.object != pointer.object || pointer.number < member.number)
            continue;
        const Type *type = expr->b->type->target;
        int64_t offset = pointer.number - member.number;
        if (offset < type->size || type_cell_at(type, offset))
            return false;
    }
    return true;
}

static bool compare_sets(Evaluator *evaluator, const Expr *expr)
{
    Machine *machine = evaluator->machine;
    MemberSet a = evaluate_members(evaluator, expr->a), b = evaluate_members(evaluator, expr->b);
    uint32_t shared = 0;
    for (uint32_t i = 0; i < a.count; i++)
        shared += set_has(machine, b, member_at(machine, a, i));
    machine->steps += a.count;
    if (expr->kind == EXPR_DISJOINT)
        return shared == 0;
    return shared == a.count && (expr->kind == EXPR_SUBSET || shared == b.count);
}

static bool compare_scalars(Evaluator *evaluator, const Expr *expr, Want want)
{
    if (expr_is_exact(expr->a))
        return compare_exactly(evaluator, expr, want);

    Value a = evaluate_scalar(evaluator, expr->a), b = evaluate_scalar(evaluator, expr->b);
    if (evaluator->unreadable)
        return false;
    if (expr->a->sort == SORT_POINTER)
        return compare_pointers(evaluator->machine, expr->operator, a, b, want);
    return decide_comparison(evaluator->machine, expr->operator, expr_width(expr->a), a, b, want);
}

static bool connect(Evaluator *evaluator, const Expr *expr, Want want)
{
    /* The first operand matters to the wish only if it alone can spoil it. */
    Want spoilt = expr->kind == EXPR_AND ? WANT_TRUE : WANT_FALSE;
    Want of_first = want != spoilt || expr->kind == EXPR_IFF ? WANT_EITHER
                    : expr->kind == EXPR_OR                  ? WANT_FALSE
                                                             : WANT_TRUE;
    bool first = evaluate_condition(evaluator, expr, of_first);
    if (expr->kind == EXPR_IFF)
        return first == evaluate_predicate(evaluator, expr->b, first ? want : want_opposite(want));
    if (first == (expr->kind == EXPR_OR))
        return expr->kind != EXPR_AND;
    return evaluate_predicate(evaluator, expr->b, want);
}

static bool evaluate_kind(Evaluator *evaluator, const Expr *expr, Want want)
{
    switch (expr->kind) {
    case EXPR_CONSTANT:
        return expr->number != 0;
    case EXPR_OLD:
    case EXPR_HERE:
    case EXPR_LOOP_ENTRY: {
        Evaluator before = travel(evaluator, expr);
        bool truth = evaluate_predicate(evaluator, expr->a, want);
        travel_back(evaluator, &before);
        return truth;
    }
    case EXPR_OPERATOR:
        return compare_scalars(evaluator, expr, want);
    case EXPR_NOT:
        return !evaluate_predicate(evaluator, expr->a, want_opposite(want));
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_IMPLIES:
    case EXPR_IFF:
        return connect(evaluator, expr, want);
    case EXPR_CHOICE:
        return evaluate_predicate(evaluator, chosen_branch(evaluator, expr), want);
    case EXPR_FORALL:
    case EXPR_EXISTS:
        return quantify(evaluator, expr, want);
    case EXPR_VALID:
    case EXPR_FRESH:
    case EXPR_FREED:
    case EXPR_WHOLE:
        return all_have_status(evaluator, expr, want);
    case EXPR_STRING:
        return measure_string(evaluator, expr, &(Value){0});
    case EXPR_OUTSIDE:
        return is_outside(evaluator, expr);
    case EXPR_MEMBER:
        return is_member(evaluator, expr, want);
    case EXPR_SUBSET:
    case EXPR_SET_EQUAL:
    case EXPR_DISJOINT:
        return compare_sets(evaluator, expr);
    default:
        return shape_holds(evaluator, expr, want);
    }
}

bool evaluate_predicate(Evaluator *evaluator, const Expr *expr, Want want)
{
    Machine *machine = evaluator->machine;
    if (evaluator->unreadable)
        return false;
    uint32_t members = machine->members.count;
    if (++machine->steps > machine->bounds.steps)
        end_run(machine, ENDING_CUT);
    bool truth = evaluate_kind(evaluator, expr, want);
    machine->members.count = members;
    return truth;
}

bool clause_holds(Machine *machine, const CallFrame *frame, const Bindings *bindings,
                  const Expr *predicate, Want want)
{
    Evaluator evaluator = evaluator_for(machine, frame, bindings);
    evaluator.is_assumed = want == WANT_TRUE;
    return evaluate_predicate(&evaluator, predicate, want) && !evaluator.unreadable;
}
