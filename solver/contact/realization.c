/* Builds a model of contact logic for the atoms of an open branch, if they have one.
 *
 * An attempt finds witnesses, and then weighs and connects them by turns, since each of those steps
 * may add points that the other has to account for.
 *
 * Either step may instead learn something about every model. Weighing may rule out some points;
 * connecting may split the space, and then a connected model lies in one part or in the other. The
 * next attempt starts afresh in the smaller space. The facts to blame for a failure are all those
 * that were blamed on the way. */
#include "solver/contact/realization.h"

#include "solver/contact/component.h"
#include "solver/contact/measure.h"

/* The part of a split that is still to be tried. */
typedef struct {
    uint32_t assumption_count;
    Literal selector;
} Alternative;

typedef struct {
    Arena *arena, *scratch;
    Space *space;
    const ContactFacts *facts;
    bool connected;
    Kernel *branches;
    uint32_t fact_count; /* of the space's assumptions */
    VEC(Alternative) alternatives;
    const ContactModel *model;
} RealizationSearch;

typedef enum {
    ATTEMPT_SUCCEEDED,
    ATTEMPT_NARROWED,
    ATTEMPT_FAILED,
    ATTEMPT_CLOSED_BRANCH
} RealizationAttempt;

static void learn_from_blame(const RealizationSearch *search)
{
    Space *space = search->space;
    space->clause.count = 0;
    VEC_EACH (fact, space->blamed)
        VEC_PUSH(space->arena, space->clause, literal_not(*fact));
    kernel_add_clause(search->branches, space->clause.items, space->clause.count);
    space_forgive(space);
}

static bool add_witness(ContactDraft *draft, Ref fact)
{
    const ContactNode *atom = node_of(&draft->space->formula->formulas, fact);
    bool found = atom->kind == NODE_CONTACT
                     ? draft_add_touching_witnesses(draft, atom->left, atom->right)
                     : draft_add_witness(draft, atom->left);
    if (!found)
        space_blame(draft->space, fact);
    return found;
}

/* In the whole space each missing witness closes the branch by itself, and all are worth learning.
 */
static RealizationAttempt add_witnesses(const RealizationSearch *search, ContactDraft *draft)
{
    RealizationAttempt outcome = ATTEMPT_SUCCEEDED;
    VEC_EACH (fact, search->facts->witnessed) {
        if (add_witness(draft, *fact))
            continue;
        if (search->space->assumptions.count > search->fact_count)
            return ATTEMPT_FAILED;
        learn_from_blame(search);
        outcome = ATTEMPT_CLOSED_BRANCH;
    }
    if (outcome == ATTEMPT_SUCCEEDED && !draft_add_witness(draft, LITERAL_TRUE))
        return ATTEMPT_FAILED;
    return outcome;
}

static void enter_first_part(RealizationSearch *search, Split split)
{
    Alternative alternative = {search->space->assumptions.count, split.outside};
    VEC_PUSH(search->scratch, search->alternatives, alternative);
    space_restrict(search->space, split.inside);
}

static RealizationAttempt attempt(RealizationSearch *search, ContactDraft *draft)
{
    RealizationAttempt witnessed = add_witnesses(search, draft);
    if (witnessed != ATTEMPT_SUCCEEDED)
        return witnessed;
    const ContactFacts *facts = search->facts;
    ContactMeasure *measure =
        facts->comparisons.count ? measure_new(draft, &facts->comparisons) : NULL;
    Component *component = search->connected ? component_new(draft, &facts->apart) : NULL;
    for (uint32_t weighed = 0; weighed < draft->points.count;) {
        MeasureOutcome outcome = measure ? measure_weigh(measure) : MEASURE_FOUND;
        if (outcome != MEASURE_FOUND) {
            if (component)
                component_abandon(component);
            return outcome == MEASURE_RESTRICTED ? ATTEMPT_NARROWED : ATTEMPT_FAILED;
        }
        weighed = draft->points.count;
        if (component && !component_connect(component)) {
            enter_first_part(search, component_split(component));
            return ATTEMPT_NARROWED;
        }
    }
    search->model = draft_finish(draft, measure ? measure_weights(measure) : NULL, search->arena);
    return ATTEMPT_SUCCEEDED;
}

static RealizationAttempt enter_next_part(RealizationSearch *search)
{
    if (!search->alternatives.count) {
        learn_from_blame(search);
        return ATTEMPT_CLOSED_BRANCH;
    }
    Alternative alternative = VEC_POP(search->alternatives);
    space_lift(search->space, alternative.assumption_count);
    space_restrict(search->space, alternative.selector);
    return ATTEMPT_NARROWED;
}

const ContactModel *realize(Arena *arena, Space *space, const ContactFacts *facts, bool connected,
                            Kernel *branches)
{
    RealizationSearch search = {.arena = arena,
                                .scratch = arena_child(arena),
                                .space = space,
                                .facts = facts,
                                .connected = connected,
                                .branches = branches,
                                .fact_count = space->assumptions.count};
    for (RealizationAttempt outcome = ATTEMPT_NARROWED; outcome == ATTEMPT_NARROWED;) {
        ContactDraft draft = {.arena = arena_child(search.scratch), .space = space};
        outcome = attempt(&search, &draft);
        arena_free(draft.arena);
        if (outcome == ATTEMPT_FAILED)
            outcome = enter_next_part(&search);
    }
    arena_free(search.scratch);
    return search.model;
}
