/* Faults that a suggested contract would hide.
 *
 * A caller is proved from its callees' contracts, and a fault in a callee that has one is that
 * callee's to answer for. But the callee's own proof takes things for granted, such as that what it
 * frees holds nothing else that it uses. So a true contract can make a caller's crash nobody's. */
#ifndef HEAPCHECK_SUGGEST_HIDDEN_H
#define HEAPCHECK_SUGGEST_HIDDEN_H

#include "driver/decide.h"
#include "suggest/usage.h"

enum { TIMEOUTS_FOR_BODIES = 2 };

/* What `caller` may call, however deep, other than itself. Unless `passes_contracts`, the calls
 * that a function with a contract makes are left out. */
Functions functions_called(Arena *arena, const Program *program, const Function *caller,
                           bool passes_contracts);

typedef struct {
    Verdict verdict; /* `unknown` too if no proof was wanted */
    Finding fault;   /* if violated */
    /* If violated: the callees whose contracts are seen to keep runs from showing the fault. */
    Functions hiding;
    /* If the proof failed and some run could not be followed to its end, as past the end of an
     * array: the callees in which the proof failed, or else all. */
    Functions doubted;
} BodiesOutcome;

/* What becomes of `caller` if its calls use the bodies of `callees` in place of their contracts.
 * Without `wants_proof` it is only run. This leaves the program as it was. */
BodiesOutcome check_through_bodies(Arena *arena, const Program *program, const Function *caller,
                                   Functions callees, bool wants_proof,
                                   const CheckOptions *options);

#endif
