/* Descent: change one role at a time while that lowers the cost, and two at a time when stuck. */
#include "suggest/choose.h"

#include <assert.h>

enum {
    QUICK_RUNS = 120,
    THOROUGH_RUNS = 1200,
    MOST_VOTERS = 8,
    MOST_TRIALS = 100, /* for one choice of layouts */
    COST_OF_DISSENT = 8,
};

typedef struct {
    Study *study;
    Roles roles[MAX_SUBJECTS];
    Trial best;
    Map tried;
} ChoiceDescent;

static Poll *poll_on(Polls *polls, const Type *node)
{
    VEC_EACH (poll, polls->all)
        if ((*poll)->node == node)
            return *poll;
    Poll *poll = NEW(polls->arena, Poll);
    poll->node = node;
    poll->layouts = layouts_of(polls->arena, node);
    poll->costs = NEW_ARRAY(polls->arena, int, poll->layouts.count);
    VEC_PUSH(polls->arena, polls->all, poll);
    return poll;
}

static const Layout *favourite(const Poll *poll)
{
    uint32_t best = 0;
    for (uint32_t i = 1; i < poll->layouts.count; i++)
        if (poll->costs[i] < poll->costs[best])
            best = i;
    return poll->layouts.count ? &poll->layouts.items[best] : NULL;
}

static bool improves(ChoiceDescent *descent, const RoleAssignment *assignment)
{
    Study *study = descent->study;
    if (!assignment_is_whole(study, assignment) || descent->tried.count >= MOST_TRIALS ||
        map_get(&descent->tried, assignment, sizeof *assignment) != MAP_ABSENT)
        return false;
    /* Runs only add to the cost of the roles. */
    int cost = 0;
    for (uint32_t i = 0; i < study->subjects.count; i++) {
        assert(assignment->roles[i]);
        cost += assignment->roles[i]->cost;
    }
    if (cost >= descent->best.cost)
        return false;
    map_put(study->arena, &descent->tried, assignment, sizeof *assignment, 0);
    Trial trial = try_assignment(study, assignment, QUICK_RUNS);
    if (trial.cost >= descent->best.cost)
        return false;
    descent->best = trial;
    return true;
}

/* Tries each other role for the subjects from `first` on, and with each `more` further changes. A
 * role assignment that is not whole gets one more, since roles that refer to each other change
 * together. */
static bool vary(ChoiceDescent *descent, RoleAssignment assignment, uint32_t first, int more)
{
    bool improved = false;
    for (uint32_t i = first; i < descent->study->subjects.count; i++) {
        const Role *before = assignment.roles[i];
        VEC_EACH (role, descent->roles[i]) {
            if (role == before)
                continue;
            assignment.roles[i] = role;
            if (more > 0 || (more == 0 && !assignment_is_whole(descent->study, &assignment)))
                improved |= vary(descent, assignment, i + 1, more - 1);
            else
                improved |= improves(descent, &assignment);
        }
        assignment.roles[i] = before;
    }
    return improved;
}

/* The best roles for the layouts of `start`. */
static Trial descend(Study *study, RoleAssignment start)
{
    ChoiceDescent descent = {.study = study};
    for (int i = 0; i < (int)study->subjects.count; i++) {
        descent.roles[i] = roles_of(study, i);
        start.roles[i] = &descent.roles[i].items[0];
    }
    descent.best = (Trial){.assignment = start, .cost = COST_OF_NONSENSE};
    improves(&descent, &start);
    while (vary(&descent, descent.best.assignment, 0, 0) ||
           (!descent.best.is_flawless && vary(&descent, descent.best.assignment, 0, 1)))
        continue;
    return descent.best;
}

static RoleAssignment with_layout(const Study *study, RoleAssignment assignment, const Type *node,
                                  const Layout *layout)
{
    for (uint32_t i = 0; i < study->subjects.count; i++)
        if (study->subjects.items[i].node == node)
            assignment.layouts[i] = layout;
    return assignment;
}

static RoleAssignment with_favourites(const Study *study, Polls *polls)
{
    RoleAssignment assignment = {0};
    for (uint32_t i = 0; i < study->subjects.count; i++)
        if (study->subjects.items[i].node)
            assignment.layouts[i] = favourite(poll_on(polls, study->subjects.items[i].node));
    return assignment;
}

/* Whether the subject is the first of its type whose layout is open to choice. */
static bool opens_choice(const Study *study, uint32_t index)
{
    const Subject *subject = &study->subjects.items[index];
    for (uint32_t i = 0; i < index; i++)
        if (study->subjects.items[i].node == subject->node)
            return false;
    VEC_EACH (other, study->subjects)
        if (other->node == subject->node && other->kind == SUBJECT_QUEUE)
            return false;
    return subject->node != NULL;
}

void cast_votes(Study *study, Polls *polls)
{
    for (uint32_t i = 0; i < study->subjects.count; i++) {
        if (!opens_choice(study, i))
            continue;
        Poll *poll = poll_on(polls, study->subjects.items[i].node);
        if (poll->voters++ >= MOST_VOTERS)
            continue;
        RoleAssignment start = with_favourites(study, polls);
        bool is_explained = false;
        for (uint32_t j = 0; j < poll->layouts.count; j++) {
            const Layout *layout = &poll->layouts.items[j];
            int cost = 3 * COST_OF_DEFECT;
            /* The far-fetched layouts get a hearing only if no likely one will do. */
            if (!is_explained || layout->cost < COST_OF_DEFECT / 2) {
                Trial trial = descend(study, with_layout(study, start, poll->node, layout));
                is_explained |= trial.is_flawless;
                cost = trial.cost < cost ? trial.cost : cost;
            }
            poll->costs[j] += cost + layout->cost;
        }
    }
}

Trial choose_assignment(Study *study, Polls *polls)
{
    Trial best = descend(study, with_favourites(study, polls));
    for (uint32_t i = 0; i < study->subjects.count && !best.is_flawless; i++) {
        if (!opens_choice(study, i))
            continue;
        const Poll *poll = poll_on(polls, study->subjects.items[i].node);
        const Layout *usual = favourite(poll);
        int least = best.cost + usual->cost - COST_OF_DISSENT;
        VEC_EACH (layout, poll->layouts) {
            if (layout == usual || layout->cost >= least)
                continue;
            Trial trial = descend(study, with_layout(study, best.assignment, poll->node, layout));
            /* Where faults are left anyway, the user should hear of those on the usual layout. */
            if (trial.is_safe && trial.cost + layout->cost < least) {
                least = trial.cost + layout->cost;
                best = trial;
            }
        }
    }
    return best.cost == COST_OF_NONSENSE ? best
                                         : try_assignment(study, &best.assignment, THOROUGH_RUNS);
}
