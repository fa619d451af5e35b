/* Every number that only decides how hard or in which way the solver and the prover try. None can
 * make a wrong answer: a smaller budget costs a proof or a counterexample at most. */
#ifndef HEAPCHECK_SOLVER_TUNING_H
#define HEAPCHECK_SOLVER_TUNING_H

enum {
    /* The kernel. */
    TUNE_STEPS_PER_CLOCK_READING = 256,
    TUNE_RESTART_INTERVAL = 16,    /* the fewest conflicts between two restarts */
    TUNE_RESTART_PERCENT = 110,    /* of the usual glue; recent lemmas above it cause a restart */
    TUNE_RECENT_GLUE_WINDOW = 32,  /* conflicts */
    TUNE_USUAL_GLUE_WINDOW = 4096, /* conflicts */
    TUNE_FIRST_REDUCTION = 2000,   /* conflicts before learnt clauses are first dropped */
    TUNE_REDUCTION_GROWTH = 200,   /* conflicts, by which each interval is longer than the last */
    TUNE_KEPT_IDLE_PERCENT = 25,   /* of the idle learnt clauses survive a reduction */
    TUNE_PRECIOUS_GLUE = 2,        /* a learnt clause that spans no more levels is never dropped */
    TUNE_DECAY_PERCENT = 92,       /* of a variable's activity is left after a conflict */
    TUNE_MINIMISING_DEPTH = 100,   /* reasons that are followed to shorten a learnt clause */

    /* Circuits. */
    TUNE_STORED_INSTANCES = 16384, /* an axiom with more has them made on demand */
    TUNE_ORDERED_INTEGERS = 512,   /* with more, integers that have bits get no order beside them */
    TUNE_BRANCHINGS = 32,          /* on fractions in one query, before a rational model will do */
    TUNE_ALL_BRANCHINGS = 256,     /* the same, in all queries of a circuit */

    /* The tableau of DGRA and MLSS. */
    TUNE_HOPE_CONFLICTS = 1000, /* after which all hopes for a plain model are given up */
    TUNE_CUTS_PER_EDGE = 2,     /* then a path is split, as cuts can be exponentially many */
    TUNE_SHARE_OF_RELAYS = 4,   /* times the work of the tactic of frontiers, which helps early */
    TUNE_DIRECT_EQUALITIES = 4, /* a longer chain goes by way of the representative */

    /* Contact logic. */
    TUNE_PIVOTS_PER_ROW = 20,             /* then the simplex turns to a rule that cannot cycle */
    TUNE_CONFLICTS_BEFORE_REWRITING = 10, /* of a linear form */
    TUNE_CONFLICTS_PER_CORE = 100,        /* in that rewriting */
    TUNE_CORES_PER_TERM = 4,              /* then a plain search takes over */
};

#endif
