/* Proving one function, with no search for faults. */
#ifndef HEAPCHECK_ABSTRACTION_PROVE_H
#define HEAPCHECK_ABSTRACTION_PROVE_H

#include "abstraction/attempt.h"

Session session_new(Arena *arena, const Program *program, const Function *function,
                    const CheckOptions *options);

/* The task of the session's function, once what it may assume of its callees is settled. Says
 * whether that ended in time. */
bool session_task(Session *session, Task *task);

/* Whether no heap can satisfy the `requires`; OUTCOME_FAILS if one may. */
Answer refute_requires(Session *session, Task task);

typedef enum { NO_PROOF, PROOF_ADMITTED, PROOF_REFUSED /* by the guard */ } ProofAlone;

/* Whether the prover alone, at any effort, shows that the function meets its contract. That is also
 * so if no heap satisfies the `requires`. Adds the `bounds` and `overlap` that it lists to
 * `doubted`. */
ProofAlone prove_function(Arena *arena, const Program *program, const Function *function,
                          const CheckOptions *options, Assumptions *doubted);

#endif
