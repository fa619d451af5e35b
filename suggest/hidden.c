/* The contracts are taken off, and each is then tried by itself, since one call's `requires` may
 * end a run before it comes to the fault that another contract hides. */
#include "suggest/hidden.h"

#include <assert.h>

enum { MAX_OBJECTS = 10, MAX_CHAIN = 300, MAX_STEPS = 2000000, SAMPLED_RUNS = 64, SEED = 1 };

static void reach(Arena *arena, Functions *reached, const Function *function)
{
    if (!functions_include(reached, function))
        VEC_PUSH(arena, *reached, function);
}

/* The target of a pointer may come from a global's initialiser or a `requires`. */
static void reach_from(Arena *arena, Functions *reached, const Program *program,
                       const Function *function)
{
    bool calls_a_pointer = false;
    VEC_EACH (value, function->values) {
        if (value->function)
            reach(arena, reached, value->function);
        calls_a_pointer |= value->opcode == OP_CALL && !value->function;
    }
    for (uint32_t i = 0; calls_a_pointer && i < program->functions.count; i++)
        if (program->functions.items[i]->is_address_taken)
            reach(arena, reached, program->functions.items[i]);
}

Functions functions_called(Arena *arena, const Program *program, const Function *caller,
                           bool passes_contracts)
{
    Functions reached = {0}, called = {0};
    VEC_PUSH(arena, reached, caller);
    reach_from(arena, &reached, program, caller);
    for (uint32_t i = 1; i < reached.count; i++) {
        const Function *function = reached.items[i];
        VEC_PUSH(arena, called, function);
        if (passes_contracts || !function->contract)
            reach_from(arena, &reached, program, function);
    }
    return called;
}

static const Contract *swap_contract(const Function *function, const Contract *contract)
{
    const Contract *earlier = function->contract;
    ((Function *)function)->contract = contract;
    return earlier;
}

static bool is_same_fault(const Finding *a, const Finding *b)
{
    return a->rule == b->rule && a->location.file == b->location.file &&
           a->location.line == b->location.line && a->location.column == b->location.column;
}

/* A contract under which the runs end at its `requires` mostly shows the very fault, at the call.
 * But where another contract hides the fault, it is a second one that stands in front of it. */
static Functions find_hiding(Arena *arena, const Program *program, const Function *caller,
                             Functions callees, const Contract **contracts,
                             const SearchLimits *limits, const Finding *fault)
{
    Functions changing = {0};
    bool is_hidden = false;
    for (uint32_t i = 0; i < callees.count; i++) {
        Arena *scratch = arena_child(arena);
        swap_contract(callees.items[i], contracts[i]);
        const Failure *failure = search_failure(scratch, program, caller, limits).failure;
        Finding shown = failure ? failure_finding(scratch, failure) : (Finding){0};
        if (!failure || !is_same_fault(&shown, fault))
            VEC_PUSH(arena, changing, callees.items[i]);
        is_hidden |= !failure;
        swap_contract(callees.items[i], NULL);
        arena_free(scratch);
    }
    return is_hidden ? changing : (Functions){0};
}

static void note_end(void *context, RunEnd end)
{
    *(bool *)context |= end == RUN_UNFINISHED;
}

static bool has_line(const Function *function, Location place)
{
    VEC_EACH (value, function->values)
        if (value->location.file == place.file && value->location.line == place.line)
            return true;
    return false;
}

static Functions find_doubted(Arena *arena, const Program *program, const Function *caller,
                              Functions callees, SearchLimits limits, const Finding *doubt)
{
    bool is_unfinished = false;
    Functions doubted = {0};
    limits.deadline = (Deadline){0}; /* the proof may have used it up; the steps are few */
    sample_runs(arena, program, caller, &limits, SAMPLED_RUNS, SEED,
                &(Watcher){&is_unfinished, .at_end = note_end});
    if (!is_unfinished)
        return doubted;
    VEC_EACH (callee, callees) {
        bool leads_there = has_line(*callee, doubt->location);
        Functions called = functions_called(arena, program, *callee, true);
        VEC_EACH (function, called)
            leads_there |= has_line(*function, doubt->location);
        if (leads_there)
            VEC_PUSH(arena, doubted, *callee);
    }
    return doubted.count > 0 ? doubted : callees;
}

BodiesOutcome check_through_bodies(Arena *arena, const Program *program, const Function *caller,
                                   Functions callees, bool wants_proof, const CheckOptions *options)
{
    assert(callees.count > 0 && !functions_include(&callees, caller));
    const Contract **contracts = NEW_ARRAY(arena, const Contract *, callees.count);
    for (uint32_t i = 0; i < callees.count; i++)
        contracts[i] = swap_contract(callees.items[i], NULL);
    SearchLimits limits = {.max_objects = MAX_OBJECTS,
                           .max_chain = MAX_CHAIN,
                           .max_steps = MAX_STEPS,
                           .deadline = deadline_in(options->timeout),
                           .alloc_succeeds = options->alloc_succeeds};
    BodiesOutcome outcome = {.verdict = VERDICT_UNKNOWN};
    const Failure *failure = search_failure(arena, program, caller, &limits).failure;
    if (failure) {
        outcome.verdict = VERDICT_VIOLATED;
        outcome.fault = failure_finding(arena, failure);
        outcome.hiding =
            find_hiding(arena, program, caller, callees, contracts, &limits, &outcome.fault);
    } else if (wants_proof) {
        FunctionResult result = check_function(arena, program, caller, options).result;
        outcome.verdict = result.verdict;
        if (result.verdict == VERDICT_VIOLATED)
            outcome.fault = result.findings.items[0];
        else if (result.verdict == VERDICT_UNKNOWN)
            outcome.doubted =
                find_doubted(arena, program, caller, callees, limits, result.findings.items);
    }
    for (uint32_t i = 0; i < callees.count; i++)
        swap_contract(callees.items[i], contracts[i]);
    return outcome;
}
