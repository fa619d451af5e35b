/* What the parts of the decision procedure share.
 *
 * The kernel finds an open branch: a value for every atom so far. A round reads it as a candidate
 * model, in which equal points form a class and a set holds just the classes that the branch puts
 * in it. Where the candidate breaks the meaning of an atom, the round adds the instances of the
 * rules that close this branch, and the kernel goes on. So no rule is applied until it is needed.
 */
#ifndef HEAPCHECK_SOLVER_TABLEAU_STATE_H
#define HEAPCHECK_SOLVER_TABLEAU_STATE_H

#include "solver/finite/digraph.h"
#include "solver/finite/members.h"
#include "solver/kernel/kernel.h"
#include "solver/model/model.h"
#include "solver/tableau/proof.h"
#include "support/watchdog.h"

/* What is known of a term. TERM_FALSE stands for "none". */
typedef struct {
    bool is_point;        /* it is compared, or is an element */
    bool is_element;      /* it may be a member, so its value must differ from other classes' */
    bool is_set;          /* rounds work out its members */
    TermList memberships; /* of a set constant: the atoms that put a point in it */
    TermList inclusions;  /* of a set constant: the subset atoms with it on their left */
    uint64_t watch_visit; /* for the walk that fills those, which may interrupt another */
    SmtTerm witness;      /* of a subset or acyclicity atom */
    SmtTerm split_edge;   /* of a reach atom */
    SmtTerm relay;        /* of a reach atom: the same path in the next graph of a series */
    uint32_t refined_at;  /* of a reach atom: the latest round that did so */
    bool is_defined;      /* of an equality of sets: as two inclusions */
    bool is_tracked;      /* of a reach atom: it is among `path_atoms` */
    bool has_paths;       /* of a graph: the input asks about them */
    bool has_frontier;    /* of a reach atom: it has met the rule of that name */
    uint32_t cuts;        /* of a reach atom: how often it met the rule of that name */

    /* In the present round. A class goes by its representative. */
    SmtTerm representative;
    Members members;
    bool is_special; /* of a class: some singleton holds it */
    uint64_t visit;  /* for walks, with new_visit */
    uint32_t note;   /* whatever that walk keeps */
    TermList copies; /* of a class of edges: unnamed edges that lie in the same graphs */
} TermFacts;

typedef struct {
    Literal literal; /* of a formula, once it has one */
    TermFacts *facts;
} TermSlot;

/* A reach or acyclicity atom, with the keys by which rounds group them. */
typedef struct {
    SmtTerm graph, from, atom;
} PathAtom;

typedef VEC(PathAtom) PathAtoms;

/* How a path is followed through a series of updates, before it is split: one update at a time, or
 * past all of them. Each can be exponentially better than the other. */
typedef enum { TACTIC_RELAYS, TACTIC_FRONTIERS } Tactic;

typedef struct {
    Arena *arena;
    SmtTerms *terms;
    Tactic tactic;
    uint32_t input_terms; /* how many there were before the search */
    uint32_t input_inclusions;
    Kernel *kernel;
    Proof *proof; /* or NULL */

    VEC(TermSlot) slots; /* by term index */
    TermList pending;    /* met, but their operands not yet */
    TermList walk;
    Literals conjuncts, clause;
    Literal last_variable;
    Literals hopes;
    bool has_special_edges; /* some graph is a singleton */
    bool has_split;
    uint32_t equalities_hoped; /* how many of them have had their chance */
    Map lemmas;
    uint64_t growth; /* counts variables, lemmas and relays */
    uint64_t visits;
    uint32_t rounds;
    uint64_t work; /* the variables of all rounds so far */

    TermList points;                  /* a tuple comes after its parts */
    TermList sets;                    /* in the order of their indices during a round */
    TermList equalities, memberships; /* the latter only in constants */
    TermList set_equalities;          /* those that were not defined when they were met */
    TermList inclusions, path_atoms;  /* the latter of the input, and relays */
    TermList propositions;            /* the Boolean constants */

    Arena *round;         /* lasts for one round */
    Literal last_valued;  /* later variables are newer than the branch */
    Digraph equal;        /* the true equalities, both ways */
    Digraph series;       /* graphs that are made of or included in each other, once needed */
    Digraph parts;        /* from sets to those that lie within them, once needed */
    Digraph members;      /* from untyped sets to their members */
    Digraph graph;        /* the edges whose paths are being checked */
    PathAtoms long_paths; /* true, but not by the candidate's own edges */
    PathAtoms forbidden;  /* false reach atoms and true acyclicity atoms */
} Tableau;

/* encode.c: formulas as literals of the kernel. */

TermFacts *facts_of(Tableau *tableau, SmtTerm term);

/* Makes the formula known to the kernel, with all that it is built of. */
Literal encode(Tableau *tableau, SmtTerm formula);

/* Makes an equality of sets equivalent to two inclusions, unless it is already. */
void define_equality(Tableau *tableau, SmtTerm atom);

/* From the next round on, the model must bear out the atom's value. */
void track_path_atom(Tableau *tableau, SmtTerm atom);

/* On the branch. A formula that is newer is open. */
BranchValue truth_of(Tableau *tableau, SmtTerm formula);

static inline uint64_t new_visit(Tableau *tableau)
{
    return ++tableau->visits;
}

static inline SmtTerm operand_of(const Tableau *tableau, SmtTerm term, uint32_t position)
{
    watchdog_count(1);
    return term_operand(tableau->terms, term, position);
}

static inline SmtTerm class_of(Tableau *tableau, SmtTerm point)
{
    return facts_of(tableau, point)->representative;
}

static inline Members members_of(Tableau *tableau, SmtTerm set)
{
    return facts_of(tableau, set)->members;
}

/* The stages of a round, in their order. Each may count on those before it having added nothing,
 * except that check_congruence needs only the classes. */
void check_equalities(Tableau *tableau);
void check_congruence(Tableau *tableau);
void check_foundation(Tableau *tableau);
void check_inclusions(Tableau *tableau);
void check_paths(Tableau *tableau);
void check_extensionality(Tableau *tableau);

/* hopes.c: what the search assumes for as long as it can. */
void hope(Tableau *tableau, SmtTerm formula);
void hope_for_distinct_nodes(Tableau *tableau);

/* KERNEL_UNSAT only if no hope is to blame. */
KernelAnswer open_branch(Tableau *tableau);

/* equality.c: adds the lemmas that make two points of one class equal. */
void derive_equality(Tableau *tableau, SmtTerm a, SmtTerm b);

/* parts.c: adds the lemmas of a chain of inclusions between two different sets, if there is one. */
bool derive_inclusion(Tableau *tableau, SmtTerm part, SmtTerm whole);

/* special.c: paths that depend on special edges. */

/* For a long path that only special edges keep from lying within `graph`. */
void refine_path(Tableau *tableau, SmtTerm atom, SmtTerm graph);

/* For a path whose graph has no generic edge. `tableau->graph` has been searched from its start. */
void confine_path(Tableau *tableau, SmtTerm atom);

/* paths.c: a generic edge of `graph` that is not among `avoided`, or TERM_FALSE. */
SmtTerm generic_edge(Tableau *tableau, SmtTerm graph, Members avoided);

/* realize.c: after a round that added nothing. */
SmtModel *realize_branch(Tableau *tableau, Arena *arena);

#endif
