/* Excuses, the search for a consequence, and the shrinking of the scenario that shows it. */
#include "scan/suspect.h"

#include <string.h>

enum { CONTINUATIONS = 240, LONGEST_CONTINUATION = 6 };

static Moves copy_moves(Arena *arena, Moves moves)
{
    Moves copy = {0};
    VEC_EACH (move, moves)
        VEC_PUSH(arena, copy, *move);
    return copy;
}

static bool is_same_harm(const Harm *a, const Harm *b)
{
    return a->kind == b->kind && a->claim == b->claim && a->outcome.site == b->outcome.site &&
           a->is_emptied == b->is_emptied && a->is_old == b->is_old && a->is_node == b->is_node &&
           a->outcome.has_failed_allocation == b->outcome.has_failed_allocation;
}

void add_suspect(ScanStage *stage, Suspects *suspects, const Harm *harm)
{
    uint32_t usage = (uint32_t)(record_of(stage, &stage->call) - stage->usages.items);
    Suspect *suspect = NULL;
    VEC_EACH (known, *suspects)
        if (known->usage == usage && is_same_harm(&known->harm, harm))
            suspect = known;
    if (!suspect) {
        VEC_PUSH(stage->arena, *suspects,
                 (Suspect){stage->call.move.operation, usage, .harm = *harm});
        suspect = &VEC_LAST(*suspects);
    }
    suspect->harms_empty |= !stage->is_filled;
    if (suspect->scenarios.count < SCENARIOS_OF_A_SUSPECT)
        VEC_PUSH(stage->arena, suspect->scenarios, copy_moves(stage->arena, stage->moves));
}

/* What leaves a structure unusable is its destructor, unless its name promises otherwise. */
static bool promises_reuse(const Function *function)
{
    static const char *const words[] = {"clear", "reset", "flush", "purge", "drain", "empty"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcasestr(function->name, words[i]))
            return true;
    return false;
}

/* It takes all nodes away whenever it takes any. */
static bool dismantles(const ModuleOperation *operation)
{
    return operation->has_freed_nodes && !operation->has_spared_nodes &&
           !promises_reuse(operation->function);
}

static bool is_sound_in(const ScanStage *stage, const UsageRecord *record, const Harm *harm)
{
    if (record->good == 0 || record->bad > 0)
        return false;
    if (harm->kind == HARM_CLAIM)
        return conduct_of(stage, harm->claim, record->operation) & (KEPT_GROWING | KEPT_SHRINKING);
    return stage->module.operations.items[record->operation].has_spared_nodes;
}

/* A function that breaks a structure for its callers to mend is only a step of theirs. */
static bool is_step_of_another(const ScanStage *stage, const Suspect *suspect)
{
    const ModuleOperation *operations = stage->module.operations.items;
    VEC_EACH (record, stage->usages)
        if (record->operation != suspect->operation && is_sound_in(stage, record, &suspect->harm) &&
            calls_reach(stage->arena, &stage->module, operations[record->operation].function,
                        operations[suspect->operation].function))
            return true;
    return false;
}

bool is_excused(const ScanStage *stage, const Suspect *suspect)
{
    const ModuleOperation *operation = &stage->module.operations.items[suspect->operation];
    const UsageRecord *record = &stage->usages.items[suspect->usage];
    const Harm *harm = &suspect->harm;
    /* What has never worked may have been handed the wrong thing every time. */
    bool is_unproven = record->good == 0;
    switch (harm->kind) {
    case HARM_FAULT:
        if (harm->outcome.rule != RULE_NULL_DEREF)
            return false;
        if (harm->outcome.has_failed_allocation)
            return !stage->has_survived_failure;
        return is_unproven || (suspect->harms_empty && !operation->has_grown); /* nothing to take */
    case HARM_LEAK: /* to forget all nodes is to initialise, or to expect that there are none */
        return harm->is_old && harm->is_node &&
               ((!operation->has_freed_nodes && !operation->has_spared_nodes) ||
                (record->takes_node && is_unproven));
    case HARM_DANGLING:
        if (!harm->is_old)
            return false;
        if (harm->is_node ? dismantles(operation) || (record->takes_node && is_unproven)
                          : is_unproven)
            return true;
        return is_step_of_another(stage, suspect);
    default:
        return dismantles(operation) || (record->takes_node && is_unproven) ||
               is_step_of_another(stage, suspect);
    }
}

/* Whether calls like the latest do no harm in a sound state. */
static bool is_usually_harmless(ScanStage *stage)
{
    return record_of(stage, &stage->call)->bad == 0;
}

/* It must be a fault that no sound state has led to. */
static bool is_consequence(ScanStage *stage, const Harm *cause, const Harm *harm)
{
    const CallOutcome *outcome = &harm->outcome;
    if (outcome->end == CALL_FAULTED && cause->kind == HARM_DANGLING)
        return outcome->address.object == cause->target.object;
    if (cause->kind == HARM_DANGLING)
        return false;
    if (outcome->end == CALL_FAULTED)
        return !has_tripped(stage, outcome->site) && outcome->rule != RULE_REQUIRES;
    if (outcome->end == CALL_ENDLESS)
        return stage->invariants.claims.items[cause->claim].kind == CLAIM_SHAPE;
    return harm->kind == HARM_LEAK && harm->is_node && is_usually_harmless(stage);
}

static bool may_go_on_after(ScanStage *stage, const Harm *harm)
{
    return harm->kind == HARM_NONE || (harm->kind == HARM_DANGLING && is_usually_harmless(stage));
}

bool shows_harm(ScanStage *stage, const Suspect *suspect, Moves moves, Showing *showing)
{
    *showing = (Showing){.has_consequence = false};
    start_scenario(stage);
    VEC_EACH (move, moves) {
        Harm harm;
        if (!play_move(stage, *move, &harm))
            continue;
        if (showing->harm.kind != HARM_NONE) {
            showing->has_consequence = is_consequence(stage, &showing->harm, &harm);
            showing->consequence = harm;
            if (showing->has_consequence || !may_go_on_after(stage, &harm))
                return showing->has_consequence;
        } else if (harm.kind != HARM_NONE) {
            if (move->operation != suspect->operation || !is_same_harm(&harm, &suspect->harm))
                return false;
            *showing = (Showing){stage->moves.count - 1, harm, .planned = stage->call};
            if (!suspect->has_consequence)
                return true;
        }
    }
    return false;
}

/* Whether calls of that usage do other harm even in a sound state. */
static bool is_tainted(const ScanStage *stage, const Suspects *all, const Suspect *suspect,
                       uint32_t usage)
{
    VEC_EACH (other, *all)
        if (other->usage == usage && other->operation != suspect->operation &&

            !(other->harm.kind == HARM_CLAIM && is_same_harm(&other->harm, &suspect->harm)) &&
            !is_excused(stage, other))
            return true;
    return false;
}

/* The grief must not be that of another bug. */
static bool continue_to_grief(ScanStage *stage, const Suspects *all, Suspect *suspect,
                              const Harm *cause)
{
    Leaning leaning = {random_next(&stage->random), 1, false};
    Harm harm;
    bool is_clouded = false;
    for (int calls = 0; calls < LONGEST_CONTINUATION && play_any_move(stage, leaning, &harm);
         calls++) {
        uint32_t usage = (uint32_t)(record_of(stage, &stage->call) - stage->usages.items);
        if (is_consequence(stage, cause, &harm)) {

            suspect->is_clouded |= is_clouded;
            return !is_clouded;
        }
        if (!may_go_on_after(stage, &harm))
            break;
        is_clouded |= cause->kind == HARM_CLAIM && is_tainted(stage, all, suspect, usage);
    }
    return false;
}

static bool find_consequence(ScanStage *stage, const Suspects *all, Suspect *suspect)
{
    Showing showing;
    for (uint32_t i = 0; i < CONTINUATIONS; i++) {
        Moves moves = suspect->scenarios.items[i % suspect->scenarios.count];
        if (shows_harm(stage, suspect, moves, &showing) &&
            continue_to_grief(stage, all, suspect, &showing.harm)) {
            suspect->evidence = copy_moves(stage->arena, stage->moves);
            return suspect->has_consequence = true;
        }
    }
    return false;
}

/* A field that is moved both ways with the nodes is no total, no serial number and no cursor. The
 * tail of an empty list may well be stale. */
static bool is_evident(const ScanStage *stage, const Suspect *suspect)
{
    uint32_t seen = 0;
    if (suspect->harm.kind != HARM_CLAIM)
        return false;
    for (uint32_t i = 0; i < stage->module.operations.count; i++)
        seen |= conduct_of(stage, suspect->harm.claim, i) &
                (i == suspect->operation ? KEPT_SHRINKING : ~0U);
    ClaimKind kind = stage->invariants.claims.items[suspect->harm.claim].kind;
    return kind != CLAIM_SHAPE && (kind == CLAIM_COUNT || !suspect->harm.is_emptied) &&
           (seen & KEPT_GROWING) && (seen & KEPT_SHRINKING);
}

static bool adopt_if_shown(ScanStage *stage, Suspect *suspect, Moves moves)
{
    Showing showing;
    if (!shows_harm(stage, suspect, moves, &showing))
        return false;
    suspect->evidence = copy_moves(stage->arena, stage->moves);
    return true;
}

static bool is_needed_first(const ScanStage *stage, ScenarioMove move)
{
    return stage->module.operations.items[move.operation].is_setup;
}

/* The two may be the same. */
static bool leave_out(ScanStage *stage, Suspect *suspect, uint32_t one, uint32_t other)
{
    Moves fewer = {0};
    for (uint32_t i = 0; i < suspect->evidence.count; i++)
        if ((i != one && i != other) || is_needed_first(stage, suspect->evidence.items[i]))
            VEC_PUSH(stage->arena, fewer, suspect->evidence.items[i]);
    return fewer.count < suspect->evidence.count && adopt_if_shown(stage, suspect, fewer);
}

/* Single moves go first; then pairs, such as an insertion and the removal that undoes it. */
static bool shorten(ScanStage *stage, Suspect *suspect)
{
    for (uint32_t gap = 0; gap < suspect->evidence.count; gap++)
        for (uint32_t i = suspect->evidence.count - gap; i-- > 0;)
            if (leave_out(stage, suspect, i, i + gap))
                return true;
    return false;
}

static void shrink(ScanStage *stage, Suspect *suspect)
{
    while (shorten(stage, suspect))
        continue;
    for (uint32_t i = 0; i < suspect->evidence.count; i++) {
        Moves plainer = copy_moves(stage->arena, suspect->evidence);
        plainer.items[i].may_fail_allocations = false;
        adopt_if_shown(stage, suspect, plainer);
    }
}

bool confirm_suspect(ScanStage *stage, const Suspects *all, Suspect *suspect)
{
    bool speaks_for_itself = suspect->harm.kind == HARM_FAULT || suspect->harm.kind == HARM_LEAK;
    if (speaks_for_itself || !find_consequence(stage, all, suspect)) {
        if (!speaks_for_itself && !is_evident(stage, suspect))
            return false;
        VEC_EACH (moves, suspect->scenarios)
            if (suspect->evidence.count == 0 || moves->count < suspect->evidence.count)
                adopt_if_shown(stage, suspect, *moves);
    }
    shrink(stage, suspect);
    return suspect->evidence.count > 0;
}
