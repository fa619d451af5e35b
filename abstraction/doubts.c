/* One place is enough for each kind, since the assumption is worded for the whole function. They
 * are asked in the order of the code, so the place does not depend on the solver's luck. */
#include "abstraction/doubts.h"

/* One that takes more to refute stays in doubt. */
enum { MAX_CONFLICTS = 10000 };

static const struct {
    AssumptionKind kind;
    const char *text;
} wordings[DOUBT_KINDS] = {
    [DOUBT_INDEX] = {ASSUMPTION_BOUNDS,
                     "indices and pointer arithmetic stay inside their arrays, from here on"},
    [DOUBT_LIBRARY] = {ASSUMPTION_BOUNDS, "library calls stay inside the strings and buffers that "
                                          "they are given, from here on"},
    [DOUBT_SIZE] = {ASSUMPTION_BOUNDS,
                    "the size of an allocation is not too small and has not wrapped, from here on"},
    [DOUBT_ALLOCATOR] = {ASSUMPTION_BOUNDS,
                         "an allocator gives as many bytes as it is asked for, from here on"},
    [DOUBT_DIVISOR] = {ASSUMPTION_BOUNDS, "no divisor is 0, from here on"},
    [DOUBT_OVERLAP] = {ASSUMPTION_OVERLAP,
                       "what a callee frees is a whole heap object, and the objects that it is "
                       "handed do not overlap, from here on"},
};

static CircuitAnswer ask(Session *session, Vc *vc, Bit bit)
{
    return circuit_solve(vc->logic.circuit, &bit, 1, MAX_CONFLICTS, session->deadline);
}

void doubts_add(Session *session, Vc *vc, Doubts *doubts)
{
    VEC_EACH (doubt, vc->doubts)
        if (!doubts->places[doubt->kind].line && ask(session, vc, doubt->fails) != CIRCUIT_UNSAT)
            doubts->places[doubt->kind] = doubt->location;
    if (!doubts->bears_on_clause && vc->fails_for_room != BIT_FALSE &&
        ask(session, vc, vc->fails_for_room) == CIRCUIT_SAT) {
        doubts->bears_on_clause = true;
        doubts->witness = witness_of_model(vc, 0);
    }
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
