/* Says why a clause is false.
 *
 * Walks down the failed clause to the one part that makes it false, and evaluates that part's
 * operands again to say what they are. */
#include "concrete/story/explain.h"

#include <inttypes.h>
#include <string.h>

#include "concrete/pointer.h"
#include "concrete/run.h"
#include "concrete/shape.h"
#include "program/expr.h"
#include "program/expr_print.h"
#include "program/ranges.h"
#include "support/text.h"

typedef struct {
    const Names *names;
    Machine *machine;
    Evaluator evaluator;
    Text text;
    Explanation explanation;
} Explainer;

static const char *printed(const Explainer *explainer, const Expr *expr)
{
    const Evaluator *evaluator = &explainer->evaluator;
    const char *text = expr_print(explainer->names->arena, expr, evaluator->frame->function,
                                  evaluator->bindings != NULL);
    return text ? text : "...";
}

static const char *mention(Explainer *explainer, Value pointer, const Type *target)
{
    VEC_PUSH(explainer->names->arena, explainer->explanation.involved, pointer);
    return pointer_text(explainer->names, pointer, target);
}

static const Type *target_of(const Expr *expr)
{
    return expr->type ? expr->type->target : NULL;
}

static bool is_true(const Explainer *explainer, const Expr *expr)
{
    Evaluator evaluator = explainer->evaluator;
    return evaluate_predicate(&evaluator, expr, WANT_EITHER) && !evaluator.unreadable;
}

static const char *state_of(const Explainer *explainer, Value pointer)
{
    const Object *object = object_of(explainer->machine, pointer);
    if (object->born > explainer->evaluator.time)
        return ", which did not exist yet";
    if (object->died > explainer->evaluator.time || object->died == 0)
        return "";
    return object->freed_by ? ", which has been freed" : ", which has gone out of scope";
}

static void explain_flaw(Explainer *explainer, const Expr *shape)
{
    Flaw flaw = shape_flaw(&explainer->evaluator, shape, WANT_EITHER);
    const Type *node = shape->link->node;
    const char *target = mention(explainer, flaw.target, node);
    if (is_null(flaw.node)) {
        text_format(&explainer->text, ": it starts at %s%s", target,
                    state_of(explainer, flaw.target));
        return;
    }
    Value link = value_plus(flaw.node, flaw.field);
    const char *place = place_text(explainer->names, link, type_cell_at(node, flaw.field)->type);
    const char *from = mention(explainer, flaw.node, node);
    explainer->explanation.link = link;
    if (flaw.kind == FLAW_CYCLE) {
        text_format(&explainer->text, ": %s leads back to %s and closes a cycle", place, target);
    } else if (flaw.kind == FLAW_SHARED) {
        text_format(&explainer->text, ": %s is a second link to %s", place, target);
    } else if (flaw.kind == FLAW_BACK) {
        const Cell *back = type_cell_at(node, shape->number);
        explainer->explanation.link = value_plus(flaw.target, shape->number);
        text_format(&explainer->text, ": %s is %s, but %s is not %s", place, target,
                    place_text(explainer->names, explainer->explanation.link, back->type), from);
    } else {
        text_format(&explainer->text, ": %s is %s%s", place, target,
                    state_of(explainer, flaw.target));
    }
}

/* Lists the members of `a` that are, or are not, in `b`; returns how many. */
static uint32_t list_members(Explainer *explainer, const char *lead, const Expr *a, const Expr *b,
                             bool in_b)
{
    MemberSet of_a = evaluate_members(&explainer->evaluator, a);
    MemberSet of_b = evaluate_members(&explainer->evaluator, b);
    uint32_t count = 0;
    for (uint32_t i = 0; i < of_a.count; i++) {
        Value member = explainer->machine->members.items[of_a.first + i];
        if (set_has(explainer->machine, of_b, member) == in_b)
            text_format(&explainer->text, "%s%s", count++ ? ", " : lead,
                        mention(explainer, member, target_of(a)));
    }
    if (count > 0)
        text_add(&explainer->text, count == 1 ? " is " : " are ");
    return count;
}

static void explain_sets(Explainer *explainer, const Expr *expr)
{
    Text *text = &explainer->text;
    if (expr->kind == EXPR_DISJOINT) {
        list_members(explainer, ": ", expr->a, expr->b, true);
        text_add(text, "in both");
        return;
    }
    const char *lead = ": ";
    if (expr->kind == EXPR_SET_EQUAL && list_members(explainer, lead, expr->b, expr->a, false)) {
        text_format(text, "missing from '%s'", printed(explainer, expr->a));
        lead = ", and ";
    }
    if (list_members(explainer, lead, expr->a, expr->b, false))
        text_format(text, "in '%s' and should not be", printed(explainer, expr->a));
}

/* \valid, \fresh or \freed: names the first member of which it is false. */
static void explain_status(Explainer *explainer, const Expr *expr)
{
    MemberSet set = evaluate_members(&explainer->evaluator, expr->a);
    Variable variable = {.type = expr->a->type};
    Expr member = {
        .kind = EXPR_BOUND, .sort = SORT_POINTER, .type = variable.type, .variable = &variable};
    Expr of_member = {.kind = expr->kind, .a = &member};
    BoundValue bound = {.variable = &variable, .outer = explainer->evaluator.bound};
    explainer->evaluator.bound = &bound;
    for (uint32_t i = 0; i < set.count; i++) {
        bound.value = explainer->machine->members.items[set.first + i];
        if (is_true(explainer, &of_member))
            continue;
        bool is_live =
            is_live_at(object_of(explainer->machine, bound.value), explainer->machine->now);
        text_format(&explainer->text, " of %s%s",
                    mention(explainer, bound.value, target_of(expr->a)),
                    expr->kind == EXPR_FREED && is_live ? ", which is still live"
                                                        : state_of(explainer, bound.value));
        break;
    }
    explainer->evaluator.bound = bound.outer;
}

/* "the list has 2 nodes", if the comparison has no other set that this could mean. */
static void explain_size(Explainer *explainer, const Expr *size, const Expr *other)
{
    const Expr *set = size->a;
    int64_t count = evaluate_scalar(&explainer->evaluator, size).number;
    if (set->kind == EXPR_NODES && (!expr_is_exact(other) || other->kind == EXPR_CONSTANT))
        text_add(&explainer->text, set->link->fields.count == 1 ? "the list" : "the tree");
    else
        text_format(&explainer->text, "'%s'", printed(explainer, set));
    text_format(&explainer->text, " has %" PRId64 " node%s", count, count == 1 ? "" : "s");
}

/* Without the conversion by which C's integers take part in exact arithmetic. */
static const Expr *as_written(const Expr *operand)
{
    bool is_converted = operand && operand->kind == EXPR_OPERATOR && expr_is_exact(operand) &&
                        !operand->b && operand->a->sort == SORT_INT;
    return is_converted ? operand->a : operand;
}

static void explain_operands(Explainer *explainer, const Expr *expr)
{
    const Expr *operands[] = {as_written(expr->a), as_written(expr->b)};
    const char *lead = ": ";
    for (size_t i = 0; i < COUNT_OF(operands); i++) {
        const Expr *operand = operands[i];
        if (!operand || operand->kind == EXPR_CONSTANT || operand->kind == EXPR_BOUND ||
            (operand->sort != SORT_INT && operand->sort != SORT_POINTER))
            continue;
        if (operand->kind == EXPR_CARD) {
            text_add(&explainer->text, strcmp(lead, ": ") == 0 ? lead : ", and ");
            explain_size(explainer, operand, operands[!i]);
            lead = ", and ";
            continue;
        }
        Value value = evaluate_scalar(&explainer->evaluator, operand);
        text_format(&explainer->text, "%s'%s' is %s", lead, printed(explainer, operand),
                    operand->sort == SORT_POINTER
                        ? mention(explainer, value, target_of(operand))
                        : value_text(explainer->names, value, operand->type));
        lead = " and ";
    }
}

static void explain_atom(Explainer *explainer, const Expr *expr)
{
    Evaluator evaluator = explainer->evaluator;
    evaluate_predicate(&evaluator, expr, WANT_EITHER);
    if (evaluator.unreadable && evaluator.unreadable->kind == EXPR_STRLEN) {
        text_format(&explainer->text, "'%s' cannot be read: there is no string",
                    printed(explainer, evaluator.unreadable));
        return;
    }
    if (evaluator.unreadable) {
        Value object = {evaluator.unreadable_at.object, 0};
        bool is_outside = is_live_at(object_of(explainer->machine, object), evaluator.time);
        text_format(
            &explainer->text, "'%s' cannot be read: it %s %s%s",
            printed(explainer, evaluator.unreadable), is_outside ? "lies outside" : "goes through",
            mention(explainer, object.object == POISON ? evaluator.unreadable_at : object, NULL),
            state_of(explainer, object));
        return;
    }
    text_format(&explainer->text, "'%s' is false", printed(explainer, expr));
    if (expr->link && is_rooted_shape(expr))
        explain_flaw(explainer, expr);
    else if (expr->kind >= EXPR_SUBSET && expr->kind <= EXPR_DISJOINT)
        explain_sets(explainer, expr);
    else if (expr->kind >= EXPR_VALID && expr->kind <= EXPR_FREED)
        explain_status(explainer, expr);
    else
        explain_operands(explainer, expr->kind == EXPR_NOT ? expr->a : expr);
}

static void explain_false(Explainer *explainer, const Expr *expr);

static void explain_forall(Explainer *explainer, const Expr *expr)
{
    Evaluator *evaluator = &explainer->evaluator;
    MemberSet range = evaluate_range(evaluator, expr);
    if (evaluator->unreadable) {
        evaluator->unreadable = NULL;
        explain_atom(explainer, expr);
        return;
    }
    BoundValue bound = {.variable = expr->variable, .outer = evaluator->bound};
    evaluator->bound = &bound;
    for (uint32_t i = 0; i < range.count; i++) {
        bound.value = explainer->machine->members.items[range.first + i];
        if (is_true(explainer, expr->b))
            continue;
        text_format(&explainer->text, "%s%s = %s, ", bound.outer ? "" : "for ",
                    expr->variable->name,
                    ranges_over_integers(expr)
                        ? arena_format(explainer->text.arena, "%lld", (long long)bound.value.number)
                        : mention(explainer, bound.value, expr->variable->type->target));
        explain_false(explainer, expr->b);
        break;
    }
    evaluator->bound = bound.outer;
}

static void explain_false(Explainer *explainer, const Expr *expr)
{
    if (expr->kind == EXPR_AND)
        explain_false(explainer, is_true(explainer, expr->a) ? expr->b : expr->a);
    else if ((expr->kind == EXPR_IMPLIES || expr->kind == EXPR_CHOICE) &&
             is_true(explainer, expr->a))
        explain_false(explainer, expr->b);
    else if (expr->kind == EXPR_CHOICE &&
             is_true(explainer, &(Expr){.kind = EXPR_NOT, .a = expr->a}))
        explain_false(explainer, expr->c);
    else if (expr->kind == EXPR_FORALL)
        explain_forall(explainer, expr);
    else
        explain_atom(explainer, expr);
}

static void explain_fault(void *context)
{
    Explainer *explainer = context;
    explain_false(explainer, explainer->machine->fault.clause->predicate);
}

Explanation explain_clause(const Names *names)
{
    Machine *machine = names->machine;
    Explainer explainer = {.names = names,
                           .machine = machine,
                           .evaluator =
                               evaluator_for(machine, top_frame(machine), machine->fault.bindings),
                           .text = {.arena = names->arena}};
    if (attempt(machine, explain_fault, &explainer))
        explainer.explanation.text = text_string(&explainer.text);
    return explainer.explanation;
}
