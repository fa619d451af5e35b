/* Contact logic: regions that overlap, touch and have sizes.
 *
 * A model is a non-empty finite set of points, each with a positive weight, and a reflexive and
 * symmetric contact relation on them. Everything made here lives as long as the arena. */
#ifndef HEAPCHECK_SOLVER_CONTACT_CONTACT_H
#define HEAPCHECK_SOLVER_CONTACT_CONTACT_H

#include <stdbool.h>

#include "support/diagnostic.h"
#include "support/text.h"

typedef struct ContactFormula ContactFormula;
typedef struct ContactModel ContactModel;

enum { CONTACT_MAX_BYTES = 64 << 20 };

/* The one formula in the text, or NULL with a diagnostic. `file` is only for that. */
const ContactFormula *contact_read(Arena *arena, const char *file, const char *text, size_t length,
                                   Diagnostics *diagnostics);

/* A model on which the formula has been evaluated, or NULL if it has none. If `connected`, only
 * those models count in which contacts lead from every point to every other. Only a watchdog limits
 * its time. */
const ContactModel *contact_solve(Arena *arena, const ContactFormula *formula, bool connected);

/* Each point with its regions and weight, then each contact of two different points. */
void contact_write_model(const ContactModel *model, Text *text);

/* The same as a Graphviz graph. */
void contact_write_dot(const ContactModel *model, Text *text);

#endif
