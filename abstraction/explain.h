/* What the user is told of a function that is not violated. */
#ifndef HEAPCHECK_ABSTRACTION_EXPLAIN_H
#define HEAPCHECK_ABSTRACTION_EXPLAIN_H

#include "abstraction/attempt.h"
#include "abstraction/unfollowed.h"

Finding unknown_finding(Rule rule, Location location, const char *message);

/* Why a proof failed and what to try. `clean_up_to` is as in SearchOutcome. */
Finding explain_attempt(Arena *arena, const Session *session, const Attempt *attempt,
                        int32_t clean_up_to);

/* What would make the function smaller to check, as a clause of a sentence. */
const char *advice_on_size(const Function *function);

/* For a function whose time ran out after it had been tried with cut points. */
Note explain_failed_cut(Arena *arena, const Attempt *attempt);

/* For a function whose time or memory ran out, though more of either would hardly have helped. */
Finding explain_unfollowed(Arena *arena, const Function *function, Unfollowed unfollowed);

/* Under -fcommon, a proof of main does not rely on zeros that its runs start with. */
void explain_common_globals(Arena *arena, const Session *session, Finding *finding);

Finding explain_refusal(Arena *arena, const Function *function, Refusal refusal);
Finding explain_impassable_call(Arena *arena, const Instruction *call);
Finding explain_vacuity(Arena *arena, const Function *function);

/* For a `requires` that was neither met by a run nor refuted. */
Finding explain_lack_of_input(Arena *arena, const Function *function, int32_t clean_up_to);

/* Those of the inferred invariants that can be written where their loop is. */
Notes list_invariants(Arena *arena, const Task *task, const Attempt *attempt);

Finding explain_uncertified(Arena *arena, const Function *function);

#endif
