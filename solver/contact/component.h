/* Connecting the points of a draft, by growing the component of its first. */
#ifndef HEAPCHECK_SOLVER_CONTACT_COMPONENT_H
#define HEAPCHECK_SOLVER_CONTACT_COMPONENT_H

#include "solver/contact/draft.h"

typedef struct Component Component;

/* `apart` are the assumed facts that two terms do not touch. It lives as long as the draft. */
Component *component_new(ContactDraft *draft, const Refs *apart);

/* Adds points and contacts until the draft is connected, or returns false if the space has no path
 * from its first point to one of the others. It may be called again when the draft has grown. */
bool component_connect(Component *component);

/* Selectors for two parts of the space between which no contact is possible. */
typedef struct {
    Literal inside, outside;
} Split;

/* After a failure to connect: a split between those two points, with the facts blamed for it. */
Split component_split(Component *component);

/* Retires what the component has added to the space. */
void component_abandon(Component *component);

#endif
