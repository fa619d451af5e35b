/* The rounds of a scan. The first learn what the operations are for and which claims they keep.
 * Then all usages are tried, and those that a function is not written for are banned. The harm that
 * is still done after that makes the suspects. A claim that is broken with no ill effect was no
 * invariant; it is dropped, and the last two rounds are repeated. */
#include "scan/scan.h"

#include "scan/suspect.h"

enum {
    SCENARIOS = 24,             /* in a round of length 1, for each operation that has returned */
    STEPS_OF_A_SCENARIO = 6000, /* on average, beyond which a round ends early */
    MOST_TRIALS = 5,
    RARELY = 40, /* a usage that does harm once in so many calls is still made */
};

typedef struct {
    ScanStage stage;
    Deadline deadline;
    bool is_late;
    Suspects suspects;
} Scanner;

static uint32_t count_working(const ScannedModule *module)
{
    uint32_t count = 0;
    VEC_EACH (operation, module->operations)
        count += operation->has_returned;
    return count;
}

static void play_round(Scanner *scan, uint32_t scenarios)
{
    ScanStage *stage = &scan->stage;
    Sequence *sequence = stage->caller.sequence;
    uint64_t end = sequence_steps(sequence) + (uint64_t)scenarios * STEPS_OF_A_SCENARIO;
    scan->suspects.count = 0;
    for (uint32_t i = 0; i < scenarios && sequence_steps(sequence) < end && !scan->is_late; i++) {
        Harm harm = play_new_scenario(stage);
        if (harm.kind >= HARM_FAULT)
            add_suspect(stage, &scan->suspects, &harm);
        scan->is_late = i % SCENARIOS == 0 && deadline_passed(scan->deadline);
    }
}

/* Scenarios are worth more where there is a structure to build. */
static uint32_t round_of(const Scanner *scan, uint32_t length)
{
    const ScannedModule *module = &scan->stage.module;
    bool has_grown = false;
    VEC_EACH (operation, module->operations)
        has_grown |= operation->has_grown;
    uint32_t working = count_working(module);
    if (working == 0)
        return 0;
    return length * SCENARIOS * (2 + (has_grown ? working : working / 4));
}

/* Of the breakers, those that call no other. */
static uint32_t count_breakers(const ScanStage *stage, uint32_t claim, uint32_t how)
{
    const ScannedModule *module = &stage->module;
    uint32_t count = 0;
    for (uint32_t i = 0; i < module->operations.count; i++) {
        bool is_cause = conduct_of(stage, claim, i) & how;
        for (uint32_t j = 0; is_cause && j < module->operations.count; j++)
            is_cause = j == i || !(conduct_of(stage, claim, j) & how) ||
                       !calls_reach(stage->arena, module, module->operations.items[i].function,
                                    module->operations.items[j].function);
        count += is_cause;
    }
    return count;
}

/* Whether some operation keeps it, and more of them do than break it; or at most one does that. */
static bool is_plausible(const ScanStage *stage, uint32_t claim, uint32_t how)
{
    uint32_t keepers = 0;
    for (uint32_t i = 0; i < stage->module.operations.count; i++) {
        uint32_t conduct = conduct_of(stage, claim, i);
        keepers += (conduct & (KEPT_GROWING | KEPT_SHRINKING)) && !(conduct & how);
    }
    uint32_t breakers = keepers > 0 ? count_breakers(stage, claim, how) : 0;
    return keepers > 0 && (breakers <= 1 || breakers < keepers);
}

static void learn(Scanner *scan)
{
    ScanStage *stage = &scan->stage;
    play_round(scan, SCENARIOS / 2 * stage->module.operations.count);
    stage->caller.may_zero = true;
    play_round(scan, SCENARIOS / 2 * stage->module.operations.count);
    stage->conduct = (Table){0};
    play_round(scan, round_of(scan, 1));
    stage->enforced = stage->invariants.claims.count;
    for (uint32_t i = 0; i < stage->enforced; i++)
        stage->invariants.claims.items[i].is_refuted |= !is_plausible(stage, i, BROKE_UNAIDED);
}

static bool does_better(const UsageRecord *a, const UsageRecord *b)
{
    return (uint64_t)a->good * b->bad > (uint64_t)b->good * a->bad;
}

/* A usage that does harm is taken for a breach of the precondition if another one of the same
 * function works, or works more often. It is banned, as is one that has never returned. */
static void ban_misuses(ScanStage *stage)
{
    VEC_EACH (record, stage->usages) {
        record->is_outdone = false;
        VEC_EACH (other, stage->usages)
            record->is_outdone |= other->operation == record->operation && record->bad > 0 &&
                                  does_better(other, record);
        record->is_banned = (record->is_outdone && record->bad * RARELY > record->good) ||
                            (record->takes_node && record->returned == 0 && record->bad == 0);
    }
}

static void clear_records(ScanStage *stage)
{
    VEC_EACH (record, stage->usages)
        *record = (UsageRecord){record->operation, .takes_node = record->takes_node};
}

static bool is_confirmed_for(const Suspects *suspects, uint32_t operation, uint32_t claim)
{
    VEC_EACH (suspect, *suspects)
        if (suspect->evidence.count > 0 &&
            (suspect->operation == operation ||
             (suspect->harm.kind == HARM_CLAIM && suspect->harm.claim == claim)))
            return true;
    return false;
}

/* Says whether some claim has turned out to be no invariant. */
static bool try_suspects(Scanner *scan)
{
    ScanStage *stage = &scan->stage;
    Suspects *suspects = &scan->suspects;
    Indices doubtful = {0};
    ban_misuses(stage);
    for (HarmKind kind = HARM_FAULT; kind <= HARM_CLAIM; kind++) {
        VEC_EACH (suspect, *suspects) {
            if (suspect->harm.kind != kind ||
                (kind == HARM_CLAIM &&
                 stage->invariants.claims.items[suspect->harm.claim].is_refuted) ||
                stage->usages.items[suspect->usage].is_outdone ||
                is_confirmed_for(suspects, suspect->operation, UINT32_MAX) ||
                is_excused(stage, suspect))
                continue;
            bool is_credible =
                kind != HARM_CLAIM || is_plausible(stage, suspect->harm.claim, BROKE);
            if (!(is_credible && confirm_suspect(stage, suspects, suspect)) && kind == HARM_CLAIM &&
                !suspect->is_clouded)
                VEC_PUSH(stage->arena, doubtful, suspect->harm.claim);
        }
    }
    bool has_refuted = false;
    VEC_EACH (claim, doubtful)
        if (!is_confirmed_for(suspects, UINT32_MAX, *claim))
            has_refuted = stage->invariants.claims.items[*claim].is_refuted = true;
    return has_refuted;
}

static bool hold_trial(Scanner *scan)
{
    ScanStage *stage = &scan->stage;
    clear_records(stage);
    play_round(scan, round_of(scan, 2));
    ban_misuses(stage);
    stage->conduct = (Table){0};
    stage->tripped = (Map){0};
    VEC_EACH (operation, stage->module.operations)
        operation->has_freed_nodes = operation->has_spared_nodes = false;
    play_round(scan, round_of(scan, 4));
    return try_suspects(scan);
}

/* A function is not blamed for what one that it calls has done. */
static bool is_echo(const Scanner *scan, const Suspect *suspect)
{
    const ScannedModule *module = &scan->stage.module;
    const Function *function = module->operations.items[suspect->operation].function;
    VEC_EACH (other, scan->suspects) {
        const Function *callee = module->operations.items[other->operation].function;
        if (other->evidence.count > 0 && callee != function &&
            calls_reach(scan->stage.arena, module, function, callee) &&
            !calls_reach(scan->stage.arena, module, callee, function))
            return true;
    }
    return false;
}

static void add_finding(Arena *arena, Scanner *scan, const Suspect *suspect, ScanOutcome *outcome)
{
    ScanFinding finding;
    if (suspect->evidence.count == 0 || is_echo(scan, suspect) ||
        !accuse(arena, &scan->stage, suspect, &finding) || finding.function->unit != 0)
        return;
    VEC_EACH (known, outcome->findings)
        if (known->function == finding.function)
            return;
    VEC_PUSH(arena, outcome->findings, finding);
}

static void list_functions(Arena *arena, const ScanStage *stage, ScanOutcome *outcome)
{
    outcome->unscanned = stage->module.uncallable;
    VEC_EACH (operation, stage->module.operations)
        if (operation->has_returned && operation->function->unit == 0)
            VEC_PUSH(arena, outcome->scanned, operation->function->name);
        else if (operation->function->unit == 0)
            diagnose(arena, &outcome->unscanned, operation->function->location,
                     "the file's own functions build no input with which '%s' can be followed to "
                     "its end",
                     operation->function->name);
}

ScanOutcome scan_program(Arena *arena, const Program *program, const ScanOptions *options)
{
    Scanner *scan = NEW(arena, Scanner);
    ScanOutcome outcome = {0};
    stage_init(&scan->stage, arena, program, options->alloc_succeeds);
    uint32_t operations = scan->stage.module.operations.count;
    if (operations > 0) {
        scan->deadline = deadline_in(options->timeout * operations);
        learn(scan);
        for (int trials = 1; hold_trial(scan) && trials < MOST_TRIALS;)
            trials++;
    }
    /* Half a trial may not have met the calls that would excuse a suspect. */
    outcome.is_cut_short = scan->is_late;
    VEC_EACH (suspect, scan->suspects)
        if (!scan->is_late)
            add_finding(arena, scan, suspect, &outcome);
    list_functions(arena, &scan->stage, &outcome);
    return outcome;
}
