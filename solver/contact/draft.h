/* A model in the making: the points that it must have so far, and the contacts between them. */
#ifndef HEAPCHECK_SOLVER_CONTACT_DRAFT_H
#define HEAPCHECK_SOLVER_CONTACT_DRAFT_H

#include "solver/contact/model.h"
#include "solver/contact/space.h"
#include "support/map.h"

typedef struct {
    Arena *arena;
    Space *space;
    VEC(Point) points;
    Map numbers; /* of the points */
    Contacts contacts;
} ContactDraft;

/* The point's number, old or new. */
uint32_t draft_add_point(ContactDraft *draft, Point point);
void draft_add_contact(ContactDraft *draft, uint32_t a, uint32_t b);

/* Gives the draft a point in the term, or two that touch, one in each term. Returns false, with the
 * facts blamed, if the space has none. */
bool draft_add_witness(ContactDraft *draft, Ref term);
bool draft_add_touching_witnesses(ContactDraft *draft, Ref left, Ref right);

/* `weights` has one for each point; without it each weighs 1. */
ContactModel *draft_finish(const ContactDraft *draft, mpz_srcptr weights, Arena *arena);

#endif
