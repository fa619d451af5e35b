/* A model of contact logic in the making: points, and the contacts between them.
 *
 * A witness is looked for among the draft's own points first, which keeps models small. */
#include "solver/contact/draft.h"

uint32_t draft_add_point(ContactDraft *draft, Point point)
{
    size_t size = nodes_words(&draft->space->formula->terms) * sizeof *point;
    uint32_t number = map_get(&draft->numbers, point, size);
    if (number != MAP_ABSENT)
        return number;
    map_put(draft->arena, &draft->numbers, point, size, draft->points.count);
    VEC_PUSH(draft->arena, draft->points, point);
    return draft->points.count - 1;
}

void draft_add_contact(ContactDraft *draft, uint32_t a, uint32_t b)
{
    if (a != b)
        VEC_PUSH(draft->arena, draft->contacts, (Contact){a < b ? a : b, a < b ? b : a});
}

static bool has_point_in_both(const ContactDraft *draft, Ref left, Ref right)
{
    watchdog_count(draft->points.count);
    VEC_EACH (point, draft->points)
        if (point_in(*point, left) && point_in(*point, right))
            return true;
    return false;
}

bool draft_add_witness(ContactDraft *draft, Ref term)
{
    if (has_point_in_both(draft, term, term))
        return true;
    space_lean_toward(draft->space, NULL);
    if (!space_find(draft->space, &term, 1))
        return false;
    draft_add_point(draft, space_point_here(draft->space, draft->arena));
    return true;
}

bool draft_add_touching_witnesses(ContactDraft *draft, Ref left, Ref right)
{
    Space *space = draft->space;
    if (has_point_in_both(draft, left, right))
        return true;
    space_lean_toward(space, NULL);
    if (!space_find(space, (Literal[]){left, space_there(space, right)}, 2))
        return false;
    uint32_t here = draft_add_point(draft, space_point_here(space, draft->arena));
    if (!point_in(draft->points.items[here], right))
        draft_add_contact(draft, here,
                          draft_add_point(draft, space_point_there(space, draft->arena)));
    return true;
}

static const char *decimal(Arena *arena, mpz_srcptr number)
{
    watchdog_count(8 * mpz_size(number));
    return mpz_get_str(arena_alloc(arena, mpz_sizeinbase(number, 10) + 2, 1), 10, number);
}

ContactModel *draft_finish(const ContactDraft *draft, mpz_srcptr weights, Arena *arena)
{
    const ContactFormula *formula = draft->space->formula;
    ContactModel *model = model_new(arena, formula, draft->points.count);
    for (uint32_t i = 0; i < draft->points.count; i++)
        model->weights[i] = weights ? decimal(arena, weights + i) : "1";
    for (uint32_t node = 0; node < formula->terms.count; node++) {
        if (formula->terms.items[node].kind != NODE_REGION)
            continue;
        watchdog_count(draft->points.count);
        uint64_t *region = model_region(model, formula->terms.items[node].left);
        for (uint32_t i = 0; i < draft->points.count; i++)
            region[i / 64] |= (uint64_t)point_in(draft->points.items[i], 2 * node) << i % 64;
    }
    model_set_contacts(model, arena, &draft->contacts);
    return model;
}
