/* Contracts for functions that have none: guessed from runs, and kept only if they are proved.
 *
 * The caller drives it, so that it can give each function a process of its own: it asks for the
 * next wave, whose callees are all done, has each function of it studied, and adopts the results.
 */
#ifndef HEAPCHECK_SUGGEST_SUGGEST_H
#define HEAPCHECK_SUGGEST_SUGGEST_H

#include "driver/decide.h"
#include "suggest/usage.h"

typedef struct Suggester Suggester;

enum { ATTEMPTS_PER_FUNCTION = 2 }; /* at most, each within the timeout */

typedef struct {
    const char *clauses; /* each ends in a newline; NULL if there is no suggestion */
    /* The proof needs the bodies of the static functions that it calls, not their suggestions. */
    bool needs_bodies;
    /* With no suggestion, why. It is `violated` if that is likely a bug in the function. */
    FunctionResult obstacle;
} Suggestion;

/* An obstacle that is no fault of the function's. */
FunctionResult suggestion_obstacle(Arena *arena, const Function *function, Rule rule,
                                   const char *cause);

/* A fault that a run of the function has shown. */
FunctionResult suggestion_bug(Arena *arena, const Function *function, Finding fault);

/* Whether the function lacks a contract and does something that one could speak of. */
bool wants_suggestion(Arena *arena, const Function *function);

/* It puts contracts on the program's functions as it goes. `options->timeout` is for each. */
Suggester *suggester_new(Arena *arena, const Program *program, Functions wanted,
                         const CheckOptions *options);

/* Empty once all have been handed out. */
Functions suggester_next_wave(Suggester *suggester);

/* Leaves the program as it was. */
Suggestion suggest_contract(Arena *arena, Suggester *suggester, const Function *function);

void suggester_adopt(Suggester *suggester, const Function *function, const Suggestion *suggestion);

/* What has been adopted for the function and not taken back since, or NULL. */
const char *suggester_clauses(const Suggester *suggester, const Function *function);

#endif
