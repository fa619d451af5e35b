/* Sentences that several formats have in common. */
#ifndef HEAPCHECK_REPORT_WORDING_H
#define HEAPCHECK_REPORT_WORDING_H

#include "report/report.h"

typedef struct {
    const char *title;   /* in one word, for tools that want an identifier: "NullDereference" */
    const char *meaning; /* a sentence */
    const char *remedy;  /* a sentence or two */
    uint32_t weakness;   /* its number in the Common Weakness Enumeration, or 0 */
} RuleGuide;

const RuleGuide *rule_guide(Rule rule);

/* What is taken to hold, as it reads from that function: "'pop' is trusted". */
const char *assumption_phrase(Arena *arena, const FunctionResult *function,
                              const Assumption *assumption);

/* What a function's verdict takes on trust, in sentences that name the function. */
Assumptions assumptions_of(Arena *arena, const FunctionResult *function);

/* An assumption that is said once, for all the functions that have it. */
typedef struct {
    Assumption assumption; /* its sentence names the first few */
    Strings functions;
    bool is_own; /* it stands in the one function that has it */
} SharedAssumption;

typedef VEC(SharedAssumption) SharedAssumptions;

/* In the order of the first function that has each; last, the contracts that have no body. */
SharedAssumptions shared_assumptions(const Report *report);

/* A step's text with its heap below it, for formats that have one string for both. */
const char *step_with_heap(Arena *arena, const Step *step);

#endif
