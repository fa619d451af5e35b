/* One place is enough for each kind, since the assumption is worded for the whole function. They
 * are asked in the order of the code, so the place does not depend on the solver's luck. */
#include "abstraction/doubts.h"

#include "abstraction/encode/count.h"
#include "solver/tuning.h"

static const struct {
    AssumptionKind kind;
    Rule rule; /* of the fault, if it is false */
    const char *text, *goal;
} wordings[DOUBT_KINDS] = {
    [DOUBT_INDEX] = {ASSUMPTION_BOUNDS, RULE_OUT_OF_BOUNDS,
                     "indices and pointer arithmetic stay inside their arrays, from here on",
                     "the access stays inside its array"},
    [DOUBT_LIBRARY] = {ASSUMPTION_BOUNDS, RULE_OUT_OF_BOUNDS,
                       "library calls stay inside the strings and buffers that "
                       "they are given, from here on",
                       "the call stays inside the buffer that it is given"},
    [DOUBT_SIZE] =
        {.kind = ASSUMPTION_BOUNDS,
         .text = "the size of an allocation is not too small and has not wrapped, from here on"},
    [DOUBT_ALLOCATOR] = {.kind = ASSUMPTION_BOUNDS,
                         .text =
                             "an allocator gives as many bytes as it is asked for, from here on"},
    [DOUBT_CAST] = {.kind = ASSUMPTION_BOUNDS,
                    .text = "a pointer that is converted has room for its new type, from here on"},
    [DOUBT_CHARACTER] = {.kind = ASSUMPTION_BOUNDS,
                         .text = "isalpha and its kin are given a character or EOF, from here on"},
    [DOUBT_ELEMENT] = {.kind = ASSUMPTION_BOUNDS,
                       .text =
                           "no element is written but those that 'assigns' names, from here on"},
    [DOUBT_QUOTIENT] = {.kind = ASSUMPTION_BOUNDS,
                        .text = "the least signed integer is not divided by -1, from here on"},
    [DOUBT_DIVISOR] = {ASSUMPTION_BOUNDS, RULE_DIVISION_BY_ZERO, "no divisor is 0, from here on",
                       "the divisor is not 0"},
    [DOUBT_READ_ONLY] = {ASSUMPTION_OVERLAP, RULE_READ_ONLY,
                         "no string literal or const object is written, from here on",
                         "no string literal or const object is written"},
    [DOUBT_WHOLE] = {.kind = ASSUMPTION_OVERLAP,
                     .text = "what is freed is no literal, and no pointer into "
                             "the middle of an array, from here on"},
    [DOUBT_APART] = {.kind = ASSUMPTION_OVERLAP,
                     .text = "the bytes that memcpy reads and writes do not overlap, from here on"},
    [DOUBT_OVERLAP] = {.kind = ASSUMPTION_OVERLAP,
                       .text =
                           "what a callee frees is a whole heap object, and the objects that it is "
                           "handed do not overlap, from here on"},
};

static CircuitAnswer ask(Session *session, Vc *vc, Bit bit)
{
    return logic_solve(&vc->logic, &bit, 1, TUNE_DOUBT_CONFLICTS, session->deadline);
}

static void offer_numbers(Vc *vc, Doubts *doubts)
{
    doubts->has_lead = true;
    doubts->witness = witness_of_model(vc, 0);
}

/* A model in which it is false may be a real run, which the search is to try. If there is no other
 * model, then every run that gets here faults. */
static void look_for_fault(Session *session, Vc *vc, const Doubt *doubt, Doubts *doubts)
{
    Circuit *circuit = vc->logic.circuit;
    if (doubt->is_broken == BIT_FALSE || doubts->fault.goal ||
        ask(session, vc, bit_and(circuit, doubt->fails, doubt->is_broken)) != CIRCUIT_SAT)
        return;
    if (!doubts->has_lead)
        offer_numbers(vc, doubts);
    if (ask(session, vc, bit_and(circuit, doubt->is_reached, bit_not(doubt->is_broken))) ==
        CIRCUIT_UNSAT)
        doubts->fault =
            (CertainFault){wordings[doubt->kind].rule, doubt->location, wordings[doubt->kind].goal};
}

void doubts_add(Session *session, Vc *vc, Doubts *doubts)
{
    if (vc->doubts.count > 0)
        integers_settle(&vc->logic.integers);
    VEC_EACH (doubt, vc->doubts) {
        if (!doubts->places[doubt->kind].line && ask(session, vc, doubt->fails) != CIRCUIT_UNSAT)
            doubts->places[doubt->kind] = doubt->location;
        if (doubts->places[doubt->kind].line)
            look_for_fault(session, vc, doubt, doubts);
    }
    if (!doubts->has_lead && vc->fails_for_room != BIT_FALSE &&
        ask(session, vc, vc->fails_for_room) == CIRCUIT_SAT)
        offer_numbers(vc, doubts);
}

void doubts_list(Arena *arena, const Function *function, const Doubts *doubts,
                 Assumptions *assumptions)
{
    for (int kind = 0; kind < DOUBT_KINDS; kind++)
        if (doubts->places[kind].line)
            VEC_PUSH(arena, *assumptions,
                     (Assumption){wordings[kind].kind, doubts->places[kind], wordings[kind].text,
                                  function->name, doubts->places[kind]});
}

Finding explain_certain_fault(Arena *arena, const CertainFault *fault)
{
    Finding finding = {.rule = fault->rule,
                       .verdict = VERDICT_UNKNOWN,
                       .location = fault->location,
                       .message = arena_format(arena, "could not prove that %s", fault->goal)};
    VEC_PUSH(arena, finding.notes,
             (Note){fault->location,
                    "this fails on every run that gets here, though no such run was found"});
    return finding;
}
