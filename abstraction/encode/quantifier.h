/* Claims about all or some members of a set, and the naming of nodes that they need. */
#ifndef HEAPCHECK_ABSTRACTION_ENCODE_QUANTIFIER_H
#define HEAPCHECK_ABSTRACTION_ENCODE_QUANTIFIER_H

#include "abstraction/encode/logic.h"

/* What is claimed of a member. */
typedef struct Property {
    Bit (*at)(Logic *logic, const struct Property *property, Ptr member, Side side);
    bool wanted;
    Context context;
    const Expr *expr;         /* a quantifier's body, or what else `at` needs */
    const Variable *variable; /* set just for a body */
    const Set *a, *b;
    Ptr pointer;
    const Type *type;
    const void *data;
} Property;

/* Over the members of `domain`, or if it is NULL over all pointers to a `pointee`. */
Bit for_all(Logic *logic, const Set *domain, const Type *pointee, Property property, Side side);
Bit for_some(Logic *logic, const Set *domain, const Type *pointee, Property property, Side side);

/* An assumed EXISTS that says in which part of a union a pointer lies. That part is a function of
 * the pointer, so it has one Skolem constant however often it is asked about. */
Bit for_some_owner(Logic *logic, const Set *domain, const Expr *exists, Property property);

/* Each says whether it added anything. */
bool instantiate(Logic *logic, Deadline deadline);
bool name_predecessors(Logic *logic);

/* The names that facts about a `pointee` are instantiated on. */
typedef VEC(Mention) Mentions;
const Mentions *candidates_for(Logic *logic, const Type *pointee);

/* Notes a fact that says something of each member's successor. */
void note_back_links(Logic *logic, const Set *domain, const Property *property, Side side);

/* The offset of the link that the expression loads from the variable's own node. */
bool is_link_of(const Expr *expr, const Variable *variable, int64_t *offset);

/* A fact that the FORALL implies and its instances do not, or NULL. */
const Expr *follows_by_induction(Arena *arena, const Expr *all);

/* ACYCLIC, DAG, TREE, DLIST and DRING. */
Bit claim_shape(Logic *logic, const Expr *expr, bool wanted, Side side, Context context);

/* The predicate on `node` that DLIST and DRING hold of each member. */
const Expr *shape_back_link(Arena *arena, const Expr *shape, const Expr *node);

void shapes_grow(Logic *logic);
void shapes_close(Logic *logic);

/* Notes a TREE or DAG of several fields that is assumed where `holds` does. */
void spines_note(Logic *logic, const Expr *shape, Bit holds, Context context);
void spines_grow(Logic *logic);
void spines_close(Logic *logic);

#endif
