/* Invariants that tie counters to the sizes of sets.
 *
 * A linear invariant says that some sum has not changed since the loop was entered, as in
 * `n + \card(nodes(p, next))` while p walks a list and n counts. So no constant need be guessed. A
 * balance is such a sum of up to three quantities, which stays as it is, or never rises. All are
 * seeds; most fail on the first run, and of the rest only an independent few are worth assuming. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_BALANCES_H
#define HEAPCHECK_ABSTRACTION_INFER_BALANCES_H

#include "abstraction/infer/terms.h"

/* Adds them after all other seeds, if a contract counts. */
void seed_balances(Terms *terms);

/* The seeds to assume, given those that are false: all others whose provisos are met,
 * and of the balances none that the earlier ones make idle. */
Indices choose_seeds(Arena *arena, const Vocabulary *vocabulary, const bool *is_false);

#endif
