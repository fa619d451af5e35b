/* Making and printing a model. Names of regions are letters and digits, so none needs quoting. */
#include "solver/contact/model.h"

#include <stdlib.h>

ContactModel *model_new(Arena *arena, const ContactFormula *formula, uint32_t point_count)
{
    ContactModel *model = NEW(arena, ContactModel);
    model->formula = formula;
    model->point_count = point_count;
    model->words = (point_count + 63) / 64;
    model->regions = NEW_ARRAY(arena, uint64_t, formula->regions.count * model->words);
    model->weights = NEW_ARRAY(arena, const char *, point_count);
    return model;
}

static int compare_contacts(const void *left, const void *right)
{
    const Contact *a = left, *b = right;
    if (a->lower != b->lower)
        return a->lower < b->lower ? -1 : 1;
    return (a->higher > b->higher) - (a->higher < b->higher);
}

void model_set_contacts(ContactModel *model, Arena *arena, const Contacts *contacts)
{
    Contact *sorted = arena_copy(arena, contacts->items, contacts->count * sizeof(Contact));
    qsort(sorted, contacts->count, sizeof(Contact), compare_contacts);
    for (uint32_t i = 0; i < contacts->count; i++)
        if (!i || compare_contacts(&sorted[i - 1], &sorted[i]))
            VEC_PUSH(arena, model->contacts, sorted[i]);
}

static void write_regions(const ContactModel *model, uint32_t point, Text *text)
{
    watchdog_count(model->formula->regions.count);
    const char *separator = "";
    text_add(text, "{");
    for (uint32_t region = 0; region < model->formula->regions.count; region++) {
        if (model_region(model, region)[point / 64] >> point % 64 & 1) {
            text_add(text, separator);
            text_add(text, model->formula->regions.items[region]);
            separator = ", ";
        }
    }
    text_add(text, "}");
}

void contact_write_model(const ContactModel *model, Text *text)
{
    for (uint32_t point = 0; point < model->point_count; point++) {
        text_format(text, "point %u in ", point + 1);
        write_regions(model, point, text);
        text_format(text, " weight %s\n", model->weights[point]);
    }
    VEC_EACH (contact, model->contacts)
        text_format(text, "contact %u %u\n", contact->lower + 1, contact->higher + 1);
}

void contact_write_dot(const ContactModel *model, Text *text)
{
    text_add(text, "graph contact {\n");
    for (uint32_t point = 0; point < model->point_count; point++) {
        text_format(text, "  p%u [label=\"", point + 1);
        write_regions(model, point, text);
        text_format(text, "\\nweight %s\"];\n", model->weights[point]);
    }
    VEC_EACH (contact, model->contacts)
        text_format(text, "  p%u -- p%u;\n", contact->lower + 1, contact->higher + 1);
    text_add(text, "}\n");
}
