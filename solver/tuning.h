/* The numbers that decide how hard, or in which way, the solver and the prover try. None of them
 * makes a formula say more than is true. The costs of atoms and of cut points stand with their
 * grammars. */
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

    /* Queries that may stay undecided, in conflicts. */
    TUNE_VACUITY_CONFLICTS = 2000, /* then a call counts as passable */
    TUNE_DOUBT_CONFLICTS = 10000,  /* then a doubt stays, and is listed as an assumption */
    TUNE_GUARD_CONFLICTS = 2000,   /* then a run counts as admitted */
    TUNE_BRIEF_CONFLICTS = 300,    /* to vary a model, or to do without a lemma */

    /* The runs that the guard holds a proof against. */
    TUNE_GUARDED_OBJECTS = 6,
    TUNE_GUARDED_STEPS = 6000,
    TUNE_GUARDED_STEPS_PER_VALUE = 12, /* for long functions */

    /* Efforts and budgets of proofs. */
    TUNE_EFFORT_FOR_GUESSES = 1, /* the most that a callee's guessed frame gets */
    TUNE_BLOCKS_PER_LOOK = 8,    /* at the deadline */
    TUNE_TIME_SHARE = 4,         /* one way of cutting gets this share of the time at most */
    TUNE_PIECES_PER_LOOK = 8,    /* many pieces take longer without dragging on */
    TUNE_SPREAD_CONSTANTS = 12,  /* arithmetic is pushed into a choice among so many */
    TUNE_COMPARED_LEAVES = 64,   /* and a comparison into one with so many leaves */
    TUNE_PARTIAL_PRODUCTS = 8,   /* a product that needs more gets no circuit */

    /* Inference of invariants. */
    TUNE_ROUNDS_PER_LOOP = 300,       /* counter-models */
    TUNE_VARIANTS = 2,                /* more models that fail in the same way */
    TUNE_BLIND_GUESSES = 4,           /* for one goal, about what a model leaves open */
    TUNE_RESAMPLINGS = 3,             /* after a lemma was refuted */
    TUNE_OPEN_QUERIES = 24,           /* incremental formulas that are kept at once */
    TUNE_CLAUSE_COST = 80,            /* of the dearest clause that is guessed */
    TUNE_RELEVANT_COST = 66,          /* of one that is false in all the variants */
    TUNE_RELEVANCE_BONUS = 12,        /* by which any other must be cheaper */
    TUNE_CLAUSE_SEARCH_NODES = 20000, /* in the search for one clause */
    TUNE_SAMPLED_OBJECTS = 6,         /* in the heaps that give examples */
    TUNE_SAMPLED_STEPS = 1000000,     /* of their runs */

    /* Sizes of sets. */
    TUNE_COUNT_ROUNDS = 600,    /* of refuting the models of one query */
    TUNE_COUNT_CONFLICTS = 200, /* to see whether a lemma can do without a circumstance */
    TUNE_SUMMANDS = 6,          /* sets in one lemma */
    TUNE_SUMS_TRIED = 200000,   /* in one model */
};

#endif
