/* Deciding a conjunction of facts, which is what an open branch of the formula comes to. */
#ifndef HEAPCHECK_SOLVER_CONTACT_REALIZATION_H
#define HEAPCHECK_SOLVER_CONTACT_REALIZATION_H

#include "solver/contact/model.h"
#include "solver/contact/space.h"

typedef struct {
    Refs witnessed;   /* that a term is not empty, or that two touch */
    Refs apart;       /* that two do not touch */
    Refs comparisons; /* of weights */
} ContactFacts;

/* A model of the facts within the space, which has assumed all that forbid something. Without one
 * it returns NULL, and gives `branches` clauses against some of the facts. */
const ContactModel *realize(Arena *arena, Space *space, const ContactFacts *facts, bool connected,
                            Kernel *branches);

#endif
