/* A finished model, exactly as it is printed. */
#ifndef HEAPCHECK_SOLVER_CONTACT_MODEL_H
#define HEAPCHECK_SOLVER_CONTACT_MODEL_H

#include "solver/contact/formula.h"

/* Two different points, by their numbers. */
typedef struct {
    uint32_t lower, higher;
} Contact;

typedef VEC(Contact) Contacts;

struct ContactModel {
    const ContactFormula *formula;
    uint32_t point_count;
    size_t words;         /* in a set of points */
    uint64_t *regions;    /* a set of points for each */
    const char **weights; /* in decimal; only their ratios matter, so they are whole numbers */
    Contacts contacts;    /* in order, each once */
};

/* One with empty regions, and no weights yet. */
ContactModel *model_new(Arena *arena, const ContactFormula *formula, uint32_t point_count);

static inline uint64_t *model_region(const ContactModel *model, uint32_t region)
{
    return model->regions + region * model->words;
}

void model_set_contacts(ContactModel *model, Arena *arena, const Contacts *contacts);

/* Evaluates the model's formula by the definition of the logic. */
bool model_is_valid(const ContactModel *model, Arena *scratch, bool connected);

#endif
