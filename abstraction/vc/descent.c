/* A step is a claim about two states. The earlier one, which is the start of the round or the
 * function's entry, takes the place of LoopEntry in the scope. So the claim is an ordinary clause.
 */
#include "abstraction/vc/descent.h"

#include "abstraction/ranking.h"
#include "program/expr.h"

/* One level's values before and after a step. */
typedef struct {
    const Rank *measure;
    const Expr *before, *after; /* the first is still to be read in the earlier state */
} Descent;

typedef VEC(Descent) Descents;

static const Expr *earlier(Arena *arena, const Expr *expr)
{
    return expr_loop_entry(arena, expr);
}

static const Expr *all_imply(Arena *arena, const Variable *member, const Expr *a, const Expr *b)
{
    return expr_quantifier(arena, EXPR_FORALL, member, NULL,
                           expr_binary(arena, EXPR_IMPLIES, a, b));
}

static const Expr *is_below(Arena *arena, const Descent *change, Operator if_signed,
                            Operator if_unsigned)
{
    const Expr *before = earlier(arena, change->before);
    bool is_reversed = change->measure->is_reversed;
    return expr_compare(arena, change->measure->is_signed ? if_signed : if_unsigned,
                        is_reversed ? before : change->after, is_reversed ? change->after : before);
}

static const Expr *does_not_rise(Arena *arena, const Descent *change)
{
    const Expr *before = change->before, *after = change->after;
    if (after->sort == SORT_INT)
        return is_below(arena, change, OPERATOR_SLE, OPERATOR_ULE);
    if (after->sort == SORT_SET)
        return expr_binary(arena, EXPR_SUBSET, after, earlier(arena, before));
    assert(before->variable == after->variable);
    return all_imply(arena, after->variable, after->b, earlier(arena, before->b));
}

/* Given that it does not rise. */
static const Expr *falls(Arena *arena, const Descent *change)
{
    const Expr *before = change->before, *after = change->after;
    if (after->sort == SORT_SET)
        return expr_not(arena, expr_binary(arena, EXPR_SUBSET, earlier(arena, before), after));
    if (after->sort != SORT_INT)
        return expr_not(arena,
                        all_imply(arena, after->variable, earlier(arena, before->b), after->b));
    const Expr *is_less = is_below(arena, change, OPERATOR_SLT, OPERATOR_ULT);
    if (!change->measure->is_natural || !change->measure->is_signed)
        return is_less;
    const Expr *zero = expr_constant(arena, before->type, 0);
    return expr_binary(arena, EXPR_AND,
                       expr_compare(arena, OPERATOR_SLE, zero, earlier(arena, before)), is_less);
}

static void add_goal(Execution *x, Bit holds)
{
    execution_add_goal(x, (Goal){.rule = RULE_TERMINATION, .subject = "the measure falls"}, holds);
}

/* Each goal has one universal claim, so that they can share their Skolem constants. */
static void check_descent(Execution *x, const Descents *changes, const Scope *scope)
{
    Bit has_fallen = BIT_FALSE;
    VEC_EACH (change, *changes) {
        Bit stays = clause_proved(x->logic, does_not_rise(x->arena, change), scope);
        add_goal(x, bit_or(x->circuit, has_fallen, stays));
        Bit is_less = claim(x->logic, falls(x->arena, change), true, SIDE_PROVE, context_of(scope));
        has_fallen = bit_or(x->circuit, has_fallen, is_less);
    }
    add_goal(x, has_fallen);
}

/* The ranking's variables, with the values that two visits give to the loop's own bindings. */
static void bind_locals(Execution *x, uint32_t loop, const Scope *then, const Scope *now,
                        Scope *scope)
{
    const Bindings *own = &x->task->loops[loop].bindings;
    assert(own->count == 0 || (then->locals.items && now->locals.items));
    Locals bound = {0};
    VEC_EACH (binding, x->task->ranking->bindings) {
        uint32_t i = 0;
        while (i < own->count && (own->items[i].value != binding->value ||
                                  own->items[i].in_memory != binding->in_memory))
            i++;
        if (i < own->count)
            VEC_PUSH(x->arena, bound,
                     (Local){binding->variable, now->locals.items[i].value,
                             then->locals.items[i].at_loop_entry, binding->in_memory});
    }
    scope->locals = bound;
}

typedef struct {
    Execution *x;
    const Scope *in_loop; /* in which LoopEntry means what it says */
    Scope *step;
    Bit is_readable;
} Freezer;

/* A pointer of the loop's real entry becomes a variable that the step leaves alone. */
static const Expr *freeze(void *context, const Expr *part)
{
    Freezer *freezer = context;
    Execution *x = freezer->x;
    if (part->kind != EXPR_LOOP_ENTRY)
        return NULL;
    assert(part->sort == SORT_POINTER);
    Variable *variable = NEW(x->arena, Variable);
    *variable = (Variable){.name = "_", .type = part->type};
    Scalar value = encode_scalar(x->logic, part, context_of(freezer->in_loop));
    freezer->is_readable = bit_and(x->circuit, freezer->is_readable, value.is_readable);
    VEC_PUSH(x->arena, freezer->step->locals, (Local){variable, value.term, value.term, false});
    return expr_local(x->arena, variable);
}

/* The scope at the start of the round, as an earlier state. NULL if a cut point hides it. */
static const Scope *start_of_round(Execution *x, uint32_t loop)
{
    VEC_EACH (head, x->vc->heads) {
        if ((*head)->loop != loop)
            continue;
        Scope *start = arena_copy(x->arena, &(*head)->scope, sizeof *start);
        start->locals = (Locals){0};
        VEC_EACH (local, (*head)->scope.locals)
            VEC_PUSH(x->arena, start->locals,
                     (Local){local->variable, local->value, local->value, local->in_memory});
        return start;
    }
    return NULL;
}

void check_descent_of_loop(Execution *x, const HeadVisit *arrival)
{
    const Ranking *ranking = x->task->ranking;
    if (x->body->loops.loops.items[arrival->loop].source != ranking->loop)
        return;
    const Scope *start = start_of_round(x, arrival->loop);
    if (!start) {
        add_goal(x, BIT_FALSE);
        return;
    }
    Scope *in_loop = arena_copy(x->arena, &arrival->scope, sizeof *in_loop);
    Freezer freezer = {x, in_loop, arena_copy(x->arena, in_loop, sizeof *in_loop), BIT_TRUE};
    bind_locals(x, arrival->loop, &arrival->scope, &arrival->scope, in_loop);
    bind_locals(x, arrival->loop, start, &arrival->scope, freezer.step);
    freezer.step->loop_entry = start->now;
    Descents changes = {0};
    VEC_EACH (level, ranking->levels) {
        const Expr *measure = expr_rewrite(x->arena, (*level)->expr, freeze, &freezer);
        VEC_PUSH(x->arena, changes, (Descent){*level, measure, measure});
    }
    add_goal(x, freezer.is_readable);
    check_descent(x, &changes, freezer.step);
}

void check_descent_of_call(Execution *x, const Function *callee, const Term *arguments)
{
    const Ranking *ranking = x->task->ranking;
    uint32_t from = ranking_position(ranking, x->body->function),
             to = ranking_position(ranking, callee);
    if (to == NOT_RANKED)
        return;
    assert(from != NOT_RANKED);
    Scope *scope = execution_scope(x, &(Bindings){0});
    scope->loop_entry = x->entry.old;
    for (uint32_t i = 0; i < callee->parameters.count; i++)
        VEC_PUSH(x->arena, scope->locals,
                 (Local){callee->parameters.items[i], arguments[i], arguments[i], false});
    Descents changes = {0};
    VEC_EACH (level, ranking->levels)
        VEC_PUSH(x->arena, changes,
                 (Descent){&(*level)[from], (*level)[from].expr,
                           measure_at_call(x->arena, (*level)[to].expr, callee)});
    check_descent(x, &changes, scope);
}
