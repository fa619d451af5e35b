/* Finishing an obligation: the inferred invariants, and the claim that some goal fails. */
#include "abstraction/obligation/obligation.h"

Bit obligation_assumes(Obligation *obligation, uint32_t loop, const Expr *invariant)
{
    Logic *logic = &obligation->logic;
    logic->pointers.depth = 0;
    VEC_EACH (head, obligation->heads)
        if ((*head)->loop == loop)
            return bit_implies(logic->circuit, (*head)->is_reached,
                               clause_assumed(logic, invariant, &(*head)->scope));
    return BIT_TRUE;
}

Bit obligation_breaks(Obligation *obligation, const Visit *arrival, const Expr *invariant)
{
    Logic *logic = &obligation->logic;
    logic->pointers.depth = 0;
    return bit_and(logic->circuit, arrival->is_reached,
                   bit_not(clause_proved(logic, invariant, &arrival->scope)));
}

static void add_inferred(Obligation *obligation, const Task *task)
{
    Logic *logic = &obligation->logic;
    VEC_EACH (head, obligation->heads)
        VEC_EACH (invariant, task->loops[(*head)->loop].inferred)
            circuit_assert(logic->circuit,
                           obligation_assumes(obligation, (*head)->loop, *invariant));
    VEC_EACH (arrival, obligation->arrivals) {
        const Loop *loop = &task->body->loops.loops.items[(*arrival)->loop];
        VEC_EACH (invariant, task->loops[(*arrival)->loop].inferred)
            VEC_PUSH(logic->arena, obligation->goals,
                     (Goal){RULE_INVARIANT, loop->source->location,
                            .subject = "the inferred invariant holds",
                            .fails = obligation_breaks(obligation, *arrival, *invariant)});
    }
}

static void define_failure(Obligation *obligation)
{
    Logic *logic = &obligation->logic;
    Indices failures = {0};
    if (logic->unbound) {
        obligation->goals.count = 0;
        VEC_PUSH(logic->arena, obligation->goals,
                 (Goal){RULE_UNSUPPORTED, logic->unbound->location, "the variable '",
                        logic->unbound->name, "' in an annotation", BIT_TRUE});
    }
    obligation->fails = bit_new(logic->circuit);
    VEC_PUSH(logic->arena, failures, bit_not(obligation->fails));
    VEC_EACH (goal, obligation->goals)
        VEC_PUSH(logic->arena, failures, goal->fails);
    circuit_assert_any(logic->circuit, failures.items, failures.count);
    if (logic->asks_for_room == BIT_FALSE)
        return;
    circuit_assert_any(logic->circuit,
                       (Bit[]){bit_not(obligation->fails), bit_not(logic->asks_for_room)}, 2);
    VEC_EACH (goal, obligation->goals)
        if (goal->rule != RULE_INVARIANT)
            obligation->fails_for_room =
                bit_or(logic->circuit, obligation->fails_for_room, goal->fails);
}

Obligation *obligation_new(Arena *arena, const Task *task, uint32_t piece, Deadline deadline)
{
    Obligation *obligation = obligation_begin(arena, task, piece, deadline);
    if (!obligation->is_complete)
        return obligation;
    add_inferred(obligation, task);
    if (obligation->goals.count > 0 || obligation->doubts.count > 0 || obligation->logic.unbound)
        obligation->is_complete = logic_close(&obligation->logic, deadline);
    define_failure(obligation);
    return obligation;
}
