/* Each value of a measure is kept until the run ends, so the one to compare with is the latest that
 * was taken at the same place. */
#include "concrete/measure.h"

#include "concrete/call.h"
#include "concrete/evaluate.h"
#include "concrete/number.h"
#include "concrete/pointer.h"
#include "concrete/run.h"
#include "program/expr.h"

static bool is_among(const Value *members, uint32_t count, Value member)
{
    for (uint32_t i = 0; i < count; i++)
        if (same_value(members[i], member))
            return true;
    return false;
}

static bool is_counted_in(Evaluator *evaluator, const Expr *measure, Value member)
{
    if (measure->kind != EXPR_FORALL)
        return true;
    BoundValue bound = {measure->variable, member, NULL};
    Evaluator inner = *evaluator;
    inner.bound = &bound;
    return evaluate_predicate(&inner, measure->b, WANT_EITHER) && !inner.unreadable;
}

/* Appends the integer or the members to `values`. Says whether it can be read. */
static bool evaluate_measure(Evaluator *evaluator, const Expr *measure, Arena *arena,
                             RunValues *values)
{
    Machine *machine = evaluator->machine;
    if (measure->sort == SORT_INT) {
        Value number = evaluate_scalar(evaluator, measure);
        VEC_PUSH(arena, *values, number);
        return !evaluator->unreadable;
    }
    uint32_t before = machine->members.count, first = values->count;
    MemberSet set =
        (measure->kind == EXPR_FORALL ? evaluate_range : evaluate_members)(evaluator, measure);
    for (uint32_t i = 0; i < set.count && !evaluator->unreadable; i++) {
        Value member = settle(machine, machine->members.items[set.first + i], NULL);
        if (is_counted_in(evaluator, measure, member) &&
            (values->count == first ||
             !is_among(values->items + first, values->count - first, member)))
            VEC_PUSH(arena, *values, member);
    }
    machine->members.count = before;
    return !evaluator->unreadable;
}

typedef struct {
    Machine *machine;
    Arena *arena;
    const Expr *measure;
    const Bindings *bindings;
    RunValues values;
    bool is_readable;
} MeasureRequest;

static void serve(void *context)
{
    MeasureRequest *request = context;
    Evaluator evaluator =
        evaluator_for(request->machine, &request->machine->frames[0], request->bindings);
    request->is_readable =
        evaluate_measure(&evaluator, request->measure, request->arena, &request->values);
}

Measurement machine_measure(Machine *machine, Arena *arena, const Expr *measure,
                            const Bindings *bindings)
{
    MeasureRequest request = {machine, arena, measure, .bindings = bindings};
    if (!attempt(machine, serve, &request) || !request.is_readable)
        return (Measurement){0};
    if (measure->sort == SORT_INT)
        return (Measurement){.is_readable = true,
                             .number = witness_of(machine, request.values.items[0])};
    return (Measurement){
        .is_readable = true, .members = request.values.items, .count = request.values.count};
}

bool measurement_is_within(const Measurement *some, const Measurement *all)
{
    for (uint32_t i = 0; i < some->count; i++)
        if (!is_among(all->members, all->count, some->members[i]))
            return false;
    return true;
}

static Measurement members_of(const Machine *machine, const Gauge *gauge)
{
    return (Measurement){.members = gauge->count ? &machine->gauged.items[gauge->first] : NULL,
                         .count = gauge->count};
}

static bool has_fallen(Machine *machine, const Expr *measure, const Gauge *before, const Gauge *now)
{
    if (!before->is_readable || !now->is_readable)
        return false;
    if (measure->sort == SORT_SET) {
        Measurement some = members_of(machine, now), all = members_of(machine, before);
        return some.count < all.count && measurement_is_within(&some, &all);
    }
    Value old = machine->gauged.items[before->first], new = machine->gauged.items[now->first];
    uint32_t width = expr_is_exact(measure) ? 64 : expr_width(measure);
    if (!measure->type->is_signed)
        return decide_comparison(machine, OPERATOR_ULT, width, new, old, WANT_EITHER);
    return decide_comparison(machine, OPERATOR_SLE, width, number_value(0), old, WANT_EITHER) &&
           decide_comparison(machine, OPERATOR_SLT, width, new, old, WANT_EITHER);
}

/* Takes the measure in the top frame. Says whether it has fallen since it was taken at the same
 * block of the frame at `depth`, unless that is 0. */
static bool gauge(Machine *machine, const Clause *measure, const Bindings *bindings, uint32_t depth)
{
    const CallFrame *frame = top_frame(machine);
    Evaluator evaluator = evaluator_for(machine, frame, bindings);
    Gauge now = {machine->depth, frame->block, .first = machine->gauged.count};
    now.is_readable =
        evaluate_measure(&evaluator, measure->predicate, machine->arena, &machine->gauged);
    now.count = machine->gauged.count - now.first;
    VEC_PUSH(machine->arena, machine->gauges, now);
    for (uint32_t i = machine->gauges.count - 1; depth > 0 && i-- > 0;) {
        Gauge before = machine->gauges.items[i];
        if (before.depth == depth && before.block == frame->block)
            return has_fallen(machine, measure->predicate, &before, &now);
    }
    return true;
}

void check_variant(Machine *machine, const LoopHead *loop, bool is_entering)
{
    if (!gauge(machine, loop->variant, &loop->bindings, is_entering ? 0 : machine->depth))
        fail_run(machine, (Fault){.rule = RULE_TERMINATION,
                                  .measure = loop->variant,
                                  .bindings = &loop->bindings});
}

/* In a mutual recursion the fault is that of the outer call, whatever lies between the two. */
void check_decreases(Machine *machine)
{
    const CallFrame *frame = top_frame(machine);
    const Clause *measure = frame->function->contract->decreases;
    uint32_t outer = machine->depth - 1;
    while (outer > 0 && machine->frames[outer - 1].function->id != frame->function->id)
        outer--;
    if (!gauge(machine, measure, NULL, outer))
        fail_within(
            machine, outer,
            (Fault){.rule = RULE_TERMINATION, .instruction = frame->call, .measure = measure});
}
