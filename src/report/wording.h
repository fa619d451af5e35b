/* Sentences that several formats have in common. */
#ifndef HEAPCHECK_REPORT_WORDING_H
#define HEAPCHECK_REPORT_WORDING_H

#include "program/result.h"

typedef struct {
    const char *title;   /* in one word, for tools that want an identifier: "NullDereference" */
    const char *meaning; /* a sentence */
    const char *remedy;  /* a sentence or two */
    uint32_t weakness;   /* its number in the Common Weakness Enumeration, or 0 */
} RuleGuide;

const RuleGuide *rule_guide(Rule rule);

/* What a function's verdict takes on trust, in sentences that name the function. */
Assumptions assumptions_of(Arena *arena, const FunctionResult *function);

/* A step's text with its heap below it, for formats that have one string for both. */
const char *step_with_heap(Arena *arena, const Step *step);

#endif
