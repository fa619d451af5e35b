/* Each scenario favours some operations and leaves others out (swarm testing, Groce et al. 2012),
 * since a uniform choice would take a structure apart as fast as it builds it. */
#include "scan/scenario.h"

enum { LONGEST_SCENARIO = 14, MOST_GROWTH = 9, ATTEMPTS = 60, FAILING_SHARE = 6 };

void stage_init(ScanStage *stage, Arena *arena, const Program *program, bool alloc_succeeds)
{
    *stage = (ScanStage){.arena = arena, .module = module_of(arena, program)};
    stage->caller = (Caller){arena, &stage->module, sequence_new(arena, program, alloc_succeeds),
                             .may_zero = false};
    stage->invariants = invariants_new(arena, &stage->module);
}

static void survey_claims(ScanStage *stage)
{
    Standings spare = stage->earlier;
    stage->earlier = stage->standings;
    stage->standings = spare;
    evaluate_claims(stage->arena, &stage->invariants, &stage->module, stage->caller.sequence,
                    &stage->heap, MARK_IN_USE, &stage->standings);
}

void start_scenario(ScanStage *stage)
{
    sequence_restart(stage->caller.sequence);
    stage->caller.handles.count = stage->moves.count = stage->call_times.count = 0;
    stage->is_broken = stage->is_filled = stage->has_taken_node = false;
    read_heap(stage->arena, stage->caller.sequence, &stage->heap);
    survey_claims(stage);
}

UsageRecord *record_of(ScanStage *stage, const PlannedCall *call)
{
    uint32_t index = map_get(&stage->usage_at, &call->usage, sizeof call->usage);
    if (index != MAP_ABSENT)
        return &stage->usages.items[index];
    map_put(stage->arena, &stage->usage_at, &call->usage, sizeof call->usage, stage->usages.count);
    VEC_PUSH(stage->arena, stage->usages,
             (UsageRecord){call->move.operation, .takes_node = call->takes_node});
    return &VEC_LAST(stage->usages);
}

uint32_t conduct_of(const ScanStage *stage, uint32_t claim, uint32_t operation)
{
    uint32_t conduct;
    return table_get(&stage->conduct, (TableKey){claim, operation, 0}, &conduct) ? conduct : 0;
}

bool has_tripped(const ScanStage *stage, const Instruction *site)
{
    return map_get(&stage->tripped, (const void *)&site, sizeof(void *)) != MAP_ABSENT;
}

/* A claim that holds only of structures of one node is no evidence of anything. */
static uint32_t conduct_between(ClaimState before, ClaimState after, bool takes_node)
{
    if (before.fails)
        return 0;
    if (after.fails)
        return takes_node ? BROKE : BROKE | BROKE_UNAIDED;
    if (before.heads != 1 || after.heads != 1 || before.nodes == 0 || after.nodes == 0)
        return 0;
    return after.nodes > before.nodes   ? KEPT_GROWING
           : after.nodes < before.nodes ? KEPT_SHRINKING
                                        : 0;
}

/* Of the claims that a call breaks, one about links tells more than a count. */
static void note_broken_claim(const ScanStage *stage, uint32_t index, Harm *harm)
{
    const HeadClaim *claims = stage->invariants.claims.items;
    if (index >= stage->enforced ||
        (harm->kind == HARM_CLAIM && claims[harm->claim].kind <= claims[index].kind))
        return;
    harm->kind = HARM_CLAIM;
    harm->claim = index;
    harm->wanted = stage->standings.items[index].wanted;
    harm->is_emptied = stage->standings.items[index].is_empty;
    harm->head = stage->standings.items[index].head;
    harm->subject = stage->standings.items[index].flaw;
}

static bool has_relinked_nodes(const ScanStage *stage)
{
    for (uint32_t id = 0; id < stage->heap.objects.count; id++)
        if (is_node_object(&stage->module, state_of(&stage->heap, id)) &&
            !has_same_pointers(&stage->before, &stage->heap, id))
            return true;
    return false;
}

/* What is false of a new head is no invariant. Nor is it of a field that is moved by a function
 * of just that head which never touches the nodes: that is a cursor. */
static bool is_plainly_false(const ScanStage *stage, uint32_t claim)
{
    ClaimState after = stage->standings.items[claim];
    if (stage->call.takes_node)
        return false;
    if (after.head != 0 && !state_of(&stage->before, after.head)->is.is_live)
        return after.is_empty;
    const ModuleOperation *operation = stage->call.operation;
    return stage->enforced > 0 && operation->objects <= 1 && !operation->has_moved_nodes;
}

static void judge_claims(ScanStage *stage, Harm *harm)
{
    uint32_t operation = stage->call.move.operation;
    survey_claims(stage);
    stage->call.operation->has_moved_nodes |= has_relinked_nodes(stage);
    if (harm->kind != HARM_NONE || stage->is_broken)
        return;
    stage->has_taken_node |= stage->call.takes_node && !stage->call.operation->adopts;
    if (stage->enforced == 0 && !stage->has_taken_node)
        refute_partial_readings(&stage->invariants, &stage->standings);
    for (uint32_t i = 0; i < stage->standings.count; i++) {
        ClaimState before = i < stage->earlier.count ? stage->earlier.items[i] : (ClaimState){0};
        uint32_t conduct =
            conduct_between(before, stage->standings.items[i], stage->call.takes_node);
        if (conduct)
            table_put(stage->arena, &stage->conduct, (TableKey){i, operation, 0},
                      conduct | conduct_of(stage, i, operation));
        if ((conduct & BROKE) && is_plainly_false(stage, i))
            stage->invariants.claims.items[i].is_refuted = true;
        else if (conduct & BROKE)
            note_broken_claim(stage, i, harm);
    }
}

/* No argument makes a function mishandle a failed allocation. */
static bool may_be_misuse(const Harm *harm)
{
    return harm->kind == HARM_MISUSE ||
           (harm->kind >= HARM_FAULT && !harm->outcome.has_failed_allocation);
}

static void keep_record(ScanStage *stage, const Harm *harm)
{
    UsageRecord *record = record_of(stage, &stage->call);
    bool has_sound_links = harm->kind == HARM_NONE ||
                           (harm->kind == HARM_CLAIM &&
                            stage->invariants.claims.items[harm->claim].kind == CLAIM_COUNT);
    bool has_returned = harm->outcome.end == CALL_RETURNED && harm->kind != HARM_VOID;
    record->tried++;
    record->returned += has_returned || harm->kind == HARM_FAULT;
    record->good += has_sound_links && harm->has_effect;
    record->bad += may_be_misuse(harm);
    stage->call.operation->has_returned |= has_returned || harm->kind == HARM_FAULT;
    stage->has_survived_failure |= has_returned && harm->outcome.has_failed_allocation;
    if (harm->outcome.end == CALL_FAULTED)
        map_put(stage->arena, &stage->tripped, (const void *)&harm->outcome.site, sizeof(void *),
                0);
}

static Harm make_planned_call(ScanStage *stage)
{
    Caller *caller = &stage->caller;
    PlannedCall *call = &stage->call;
    provide_arguments(caller, call);
    CallOutcome outcome = sequence_call(
        caller->sequence, (SequenceCall){call->operation->function, call->arguments,
                                         call->move.seed, call->move.may_fail_allocations});
    VEC_PUSH(stage->arena, stage->moves, call->move);
    VEC_PUSH(stage->arena, stage->call_times, outcome.entered);

    Transition transition = {caller, call, &stage->before, &stage->heap, &stage->call_times};
    Harm harm;
    if (outcome.end == CALL_RETURNED) {
        HeapGraph spare = stage->before;
        stage->before = stage->heap;
        stage->heap = spare;
        read_heap(stage->arena, caller->sequence, &stage->heap);
        take_results(caller, call, outcome.result, &stage->before, &stage->heap);
        harm = harm_of_return(&transition, outcome);
        judge_claims(stage, &harm);
    } else {
        harm = harm_of_fault(&transition, outcome);
    }
    if (!stage->is_broken)
        keep_record(stage, &harm);
    stage->is_broken |= harm.kind != HARM_NONE;
    stage->is_filled |=
        harm.has_effect && !head_made_by(caller, call) && !call->operation->is_setup;
    return harm;
}

static bool plan_move(ScanStage *stage, ScenarioMove move)
{
    return plan_call(&stage->caller, &stage->heap, move, &stage->call) &&
           !record_of(stage, &stage->call)->is_banned;
}

bool play_move(ScanStage *stage, ScenarioMove move, Harm *harm)
{
    if (!plan_move(stage, move))
        return false;
    *harm = make_planned_call(stage);
    return true;
}

/* In quarters. */
static uint32_t liking(const ScanStage *stage, Leaning leaning, uint32_t index)
{
    static const uint32_t quarters[] = {0, 1, 2, 4};
    const ModuleOperation *operation = &stage->module.operations.items[index];
    Random random = {leaning.seed + index};
    uint32_t drawn = quarters[random_below(&random, COUNT_OF(quarters))];
    if (operation->is_setup)
        return 0;
    if (stage->caller.handles.count == 0)
        return 4;
    bool is_maker = operation->objects == 0 && operation->function->result->kind == TYPE_POINTER;
    return !leaning.wants_growth ? drawn : operation->has_grown || is_maker ? 4 : drawn / 4;
}

/* A call that seldom returns ends its scenario, and so is seldom made. */
static bool is_worth_making(ScanStage *stage, Leaning leaning)
{
    const Type *head = head_made_by(&stage->caller, &stage->call);
    const Type *node = loose_node_made_by(&stage->caller, &stage->call);
    const UsageRecord *record = record_of(stage, &stage->call);
    return (!node || count_heads(&stage->caller, &stage->heap, node) <= leaning.heads) &&
           (!head || count_heads(&stage->caller, &stage->heap, head) < leaning.heads) &&
           random_below(&stage->random, record->tried + 1) <= 2 * record->returned + record->bad;
}

bool play_any_move(ScanStage *stage, Leaning leaning, Harm *harm)
{
    Random *random = &stage->random;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        ScenarioMove move = {.operation = random_below(random, stage->module.operations.count)};
        if (random_below(random, 4) >= liking(stage, leaning, move.operation))
            continue;
        move.seed = random_next(random);
        move.may_fail_allocations = !stage->is_broken && random_below(random, FAILING_SHARE) == 0;
        if (plan_move(stage, move) && is_worth_making(stage, leaning)) {
            *harm = make_planned_call(stage);
            return true;
        }
    }
    return false;
}

/* One that has never got through is left out of most scenarios, or it would end them all. */
static Harm play_setups(ScanStage *stage)
{
    Harm harm = {.kind = HARM_NONE};
    for (uint32_t i = 0; i < stage->module.operations.count && harm.kind == HARM_NONE; i++) {
        const ModuleOperation *operation = &stage->module.operations.items[i];
        ScenarioMove move = {i, random_next(&stage->random), random_below(&stage->random, 32) == 0};
        if (!operation->is_setup || !plan_move(stage, move) ||
            (!operation->has_returned && record_of(stage, &stage->call)->tried > 2))
            continue;
        harm = make_planned_call(stage);
        if (harm.kind == HARM_NONE && harm.outcome.has_failed_allocation)
            harm.kind = HARM_VOID;
    }
    return harm;
}

Harm play_new_scenario(ScanStage *stage)
{
    Random *random = &stage->random;
    Leaning leaning = {random_next(random), random_below(random, 4) == 0 ? 2 : 1, true};
    uint32_t growth = random_below(random, MOST_GROWTH + 1);
    start_scenario(stage);
    Harm harm = play_setups(stage);
    for (uint32_t calls = 0; calls < LONGEST_SCENARIO && harm.kind == HARM_NONE; calls++) {
        leaning.wants_growth = calls < growth;
        if (!play_any_move(stage, leaning, &harm) && !leaning.wants_growth)
            break;
    }
    return harm;
}
