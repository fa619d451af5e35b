/* The table of axioms, as the solver reads it. */
#include "abstraction/encode/axioms.h"

const Axiom axioms[AXIOM_COUNT] = {
#define AXIOM(id, name, clause) {name, clause},
#include "abstraction/encode/axioms.def"
#undef AXIOM
};
