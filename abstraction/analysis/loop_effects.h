/* What a formula must forget to pass a loop or a cut point: cells of the heap, and values. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_LOOP_EFFECTS_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_LOOP_EFFECTS_H

#include "abstraction/analysis/body.h"

/* Sets Body.loop_effects, and sorts the live values of each loop. */
void describe_loops(Arena *arena, Body *body);

#endif
