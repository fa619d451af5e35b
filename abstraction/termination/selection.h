/* Letting runs pick the rankings that are worth an attempt at a proof. */
#ifndef HEAPCHECK_ABSTRACTION_TERMINATION_SELECTION_H
#define HEAPCHECK_ABSTRACTION_TERMINATION_SELECTION_H

#include "abstraction/analysis/body.h"
#include "abstraction/ranking.h"
#include "concrete/search.h"
#include "support/map.h"

/* The steps that runs have taken, each as what it did to every candidate. */
typedef struct {
    Ranking candidates;
    VEC(const uint8_t *) steps; /* all different */
    Map seen;
} RankingTrial;

/* Adds the steps of some runs of the body to the trials: of its loops, and of its recursion. */
void trials_run(Arena *arena, const Body *body, const SearchLimits *limits,
                RankingTrial *const *trials, uint32_t count);

typedef VEC(Ranking) Rankings;

/* A few that fall at every step, the shortest and likeliest first. */
Rankings trial_select(Arena *arena, const RankingTrial *trial);

#endif
