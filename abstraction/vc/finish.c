/* The last step in making a verification condition: assuming the inferred invariants at the
 * heads, making them goals at the arrivals, and stating that some goal fails. */
#include "abstraction/vc/vc.h"

Bit vc_assumes(Vc *vc, uint32_t loop, const Expr *invariant)
{
    Logic *logic = &vc->logic;
    logic->pointers.depth = 0;
    VEC_EACH (head, vc->heads)
        if ((*head)->loop == loop)
            return bit_implies(logic->circuit, (*head)->is_reached,
                               clause_assumed(logic, invariant, &(*head)->scope));
    return BIT_TRUE;
}

Bit vc_breaks(Vc *vc, const HeadVisit *arrival, const Expr *invariant)
{
    Logic *logic = &vc->logic;
    logic->pointers.depth = 0;
    return bit_and(logic->circuit, arrival->is_reached,
                   bit_not(clause_proved(logic, invariant, &arrival->scope)));
}

static void add_inferred(Vc *vc, const Task *task)
{
    Logic *logic = &vc->logic;
    VEC_EACH (head, vc->heads)
        VEC_EACH (invariant, task->loops[(*head)->loop].inferred)
            circuit_assert_as(logic->circuit, vc_assumes(vc, (*head)->loop, *invariant),
                              "an inferred invariant",
                              task->body->loops.loops.items[(*head)->loop].source->location.line);
    VEC_EACH (arrival, vc->arrivals) {
        const Loop *loop = &task->body->loops.loops.items[(*arrival)->loop];
        VEC_EACH (invariant, task->loops[(*arrival)->loop].inferred)
            VEC_PUSH(logic->arena, vc->goals,
                     (Goal){RULE_INVARIANT, loop->source->location,
                            .subject = "the inferred invariant holds",
                            .fails = vc_breaks(vc, *arrival, *invariant)});
    }
}

static void define_failure(Vc *vc)
{
    Logic *logic = &vc->logic;
    Indices failures = {0};
    if (logic->unbound) {
        vc->goals.count = 0;
        VEC_PUSH(logic->arena, vc->goals,
                 (Goal){RULE_UNSUPPORTED, logic->unbound->location, "the variable '",
                        logic->unbound->name, "' in an annotation", BIT_TRUE});
    }
    vc->fails = bit_new(logic->circuit);
    VEC_PUSH(logic->arena, failures, bit_not(vc->fails));
    VEC_EACH (goal, vc->goals)
        VEC_PUSH(logic->arena, failures, goal->fails);
    circuit_assert_any(logic->circuit, failures.items, failures.count);
    if (logic->asks_for_room == BIT_FALSE)
        return;
    circuit_assert_any(logic->circuit, (Bit[]){bit_not(vc->fails), bit_not(logic->asks_for_room)},
                       2);
    VEC_EACH (goal, vc->goals)
        if (goal->rule != RULE_INVARIANT)
            vc->fails_for_room = bit_or(logic->circuit, vc->fails_for_room, goal->fails);
}

Vc *vc_new(Arena *arena, const Task *task, uint32_t piece, Deadline deadline)
{
    Vc *vc = vc_begin(arena, task, piece, deadline);
    if (!vc->is_complete)
        return vc;
    add_inferred(vc, task);
    if (vc->goals.count > 0 || vc->doubts.count > 0 ||
        (vc->vacuity_checks.count > 0 && task->body->loops.has_cut_points) || vc->logic.unbound)
        vc->is_complete = logic_close(&vc->logic, deadline);
    define_failure(vc);
    return vc;
}
