/* The verdict on a function, with the promises that it makes of callbacks.
 *
 * That a function keeps a callback's contract is checked of an adapter: a function that has that
 * contract and does nothing but call it. The adapter's verdict falls on whoever made the promise.
 */
#include <string.h>

#include "abstraction/analysis/flatten.h"
#include "abstraction/assumptions.h"
#include "abstraction/explain.h"
#include "driver/recursion.h"
#include "driver/strays.h"
#include "program/side_effects.h"

static ValueId add_value(Arena *arena, Function *adapter, Instruction value, const Type *type)
{
    value.is_pointer = type && type->kind == TYPE_POINTER;
    value.width = type_is_number(type) ? 8 * (uint32_t)type->size : 0;
    value.location = adapter->location;
    if (value.opcode != OP_PARAM)
        VEC_PUSH(arena, adapter->blocks.items[0].instructions, adapter->values.count);
    VEC_PUSH(arena, adapter->values, value);
    return adapter->values.count - 1;
}

static const Function *make_adapter(Arena *arena, const Promise *promise)
{
    const Function *callback = promise->callback;
    Function *adapter = NEW(arena, Function);
    *adapter = (Function){.name = callback->name,
                          .id = callback->id,
                          .location = promise->function->location,
                          .result = callback->result,
                          .parameters = callback->parameters,
                          .contract = callback->contract,
                          .is_checked = true};
    VEC_PUSH(arena, adapter->blocks, (Block){0});
    Instruction call = {.opcode = OP_CALL, .function = promise->function};
    Instruction exit = {.opcode = OP_RETURN};
    for (uint32_t i = 0; i < callback->parameters.count; i++) {
        const Variable *parameter = callback->parameters.items[i];
        ValueId value =
            add_value(arena, adapter, (Instruction){OP_PARAM, .number = i, .variable = parameter},
                      parameter->type);
        VEC_PUSH(arena, call.operands, value);
        if (parameter->type->kind == TYPE_POINTER)
            VEC_PUSH(arena, call.bindings, (Binding){parameter, value, false});
    }
    ValueId result = add_value(arena, adapter, call, callback->result);
    if (callback->result->kind != TYPE_VOID)
        VEC_PUSH(arena, exit.operands, result);
    add_value(arena, adapter, exit, NULL);
    return adapter;
}

/* `via` is the place to blame, unless its line is 0. */
static void add_promises(Arena *arena, const Function *function, Location via, Promises *all)
{
    VEC_EACH (promise, function->promises) {
        bool is_new = true;
        VEC_EACH (known, *all)
            is_new &= known->function != promise->function ||
                      known->callback != promise->callback ||
                      known->is_unchecked != promise->is_unchecked;
        if (is_new)
            VEC_PUSH(arena, *all,
                     (Promise){promise->function, promise->callback,
                               via.line ? via : promise->location, promise->is_unchecked});
    }
}

/* Those of the function, and of the callees that it does not leave to checks of their own. */
static void gather(Arena *arena, const Program *program, const Function *function, Location via,
                   Promises *all)
{
    Arena *scratch = arena_child(arena);
    const Function *flat = flatten(scratch, program, function);
    add_promises(arena, function, via, all);
    VEC_EACH (callee, flat->inlined)
        add_promises(arena, *callee, via, all);
    arena_free(scratch);
}

static Finding blame(Arena *arena, const Promise *promise, const Finding *cause)
{
    Finding finding = {.rule = RULE_CALLBACK,
                       .verdict = cause->verdict,
                       .location = promise->location,
                       .story = cause->story};
    finding.message = arena_format(arena,
                                   cause->verdict == VERDICT_VIOLATED
                                       ? "'%s' does not keep the contract of '%s'"
                                       : "could not prove that '%s' keeps the contract of '%s'",
                                   promise->function->name, promise->callback->name);
    VEC_PUSH(arena, finding.notes, (Note){cause->location, cause->message});
    VEC_EACH (note, cause->notes)
        VEC_PUSH(arena, finding.notes, *note);
    return finding;
}

static Finding blame_unknown_function(Arena *arena, const Promise *promise)
{
    Finding finding = unknown_finding(
        RULE_CALLBACK, promise->location,
        arena_format(arena, "nothing says that the function here keeps the contract of '%s'",
                     promise->callback->name));
    VEC_PUSH(arena, finding.notes,
             (Note){promise->callback->location,
                    "declare the pointer that it comes from with a typedef that has a contract, or "
                    "for a parameter require '\\obeys'"});
    return finding;
}

/* A violation outranks all else, and the first `unknown` a proof. */
static void add_finding(Arena *arena, FunctionResult *result, Finding finding)
{
    if (result->verdict != VERDICT_PROVED && finding.verdict != VERDICT_VIOLATED)
        return;
    result->verdict = finding.verdict;
    result->findings.count = result->invariants.count = 0;
    VEC_PUSH(arena, result->findings, finding);
}

static void take_outcome(Arena *arena, const Promise *promise, const CheckOutcome *of_adapter,
                         CheckOutcome *outcome)
{
    const FunctionResult *kept = &of_adapter->result;
    outcome->is_cut_short |= of_adapter->is_cut_short;
    outcome->result.obligations += kept->obligations;
    outcome->result.cache_hits += kept->cache_hits;
    outcome->result.seconds += kept->seconds;
    if (kept->findings.count > 0)
        add_finding(arena, &outcome->result, blame(arena, promise, &kept->findings.items[0]));
    VEC_EACH (each, kept->assumptions) {
        Assumption assumption = *each;
        if (assumption.kind != ASSUMPTION_CALLEE || assumption_is_of_contract(each))
            assumption.via = promise->location;
        if (assumption.function && strcmp(assumption.function, kept->name) == 0)
            assumption.function = promise->function->name;
        VEC_PUSH(arena, outcome->result.assumptions, assumption);
    }
}

static bool is_promised(const Promises *all, const Function *function)
{
    VEC_EACH (promise, *all)
        if (promise->function == function)
            return true;
    return false;
}

/* Nothing shows that such a function gets to the callback, so it is no fault not to keep that. */
static void check_strays(Arena *arena, const Program *program, const Function *function,
                         const Promises *all, const CheckOptions *options, CheckOutcome *outcome)
{
    Promises strays = find_stray_callbacks(arena, program, function);
    VEC_EACH (stray, strays) {
        if (is_promised(all, stray->function))
            continue;
        CheckOutcome kept =
            decide_with_recursion(arena, program, make_adapter(arena, stray), options);
        if (kept.result.verdict == VERDICT_PROVED) {
            take_outcome(arena, stray, &kept, outcome);
            continue;
        }
        const char *text = arena_format(
            arena, "'%s' is not called through '%s', whose contract it was not shown to keep",
            stray->function->name, stray->callback->name);
        outcome->is_cut_short |= kept.is_cut_short;
        VEC_PUSH(arena, outcome->result.assumptions,
                 (Assumption){ASSUMPTION_CALLEE, stray->location, text, stray->function->name,
                              stray->location});
    }
}

static void assume(Arena *arena, FunctionResult *result, const Promise *promise, const char *text)
{
    if (result->verdict == VERDICT_PROVED)
        VEC_PUSH(arena, result->assumptions,
                 (Assumption){ASSUMPTION_CALLEE, promise->location, text, promise->callback->name,
                              promise->location});
}

/* Callers answer only for the new objects that a contract tells them of. */
static bool hides_new_objects(const Promise *promise)
{
    const Function *function = promise->function;
    const SideEffects *effects = function->side_effects;
    if (speaks_of_new_objects(promise->callback->contract))
        return false;
    return (function->contract && speaks_of_new_objects(function->contract)) ||
           (effects &&
            (effects->does_anything || ((effects->returned | effects->stored) & NEW_OBJECTS)));
}

static bool has_callbacks(const Program *program)
{
    VEC_EACH (function, program->functions)
        if ((*function)->role == ROLE_CALLBACK)
            return true;
    return false;
}

CheckOutcome check_function(Arena *arena, const Program *program, const Function *function,
                            const CheckOptions *options)
{
    CheckOutcome outcome = decide_with_recursion(arena, program, function, options);
    CheckOptions for_adapters = *options;
    Promises all = {0};
    for_adapters.answer_for_now = NULL;
    if (outcome.result.verdict != VERDICT_ASSUMED && has_callbacks(program))
        gather(arena, program, function, (Location){0}, &all);
    for (uint32_t i = 0; i < all.count && outcome.result.verdict != VERDICT_VIOLATED; i++) {
        const Promise promise = all.items[i];
        if (promise.is_unchecked) {
            assume(arena, &outcome.result, &promise,
                   arena_format(
                       arena,
                       "the functions that get to '%s' by way of another type keep its contract",
                       promise.callback->name));
        } else if (!promise.function || !promise.callback->contract ||
                   (promise.function->role == ROLE_CALLBACK && !promise.function->contract)) {
            add_finding(arena, &outcome.result, blame_unknown_function(arena, &promise));
        } else if (!promise.callback->contract->trusted) {
            const Function *adapter = make_adapter(arena, &promise);
            CheckOutcome kept = decide_with_recursion(arena, program, adapter, &for_adapters);
            take_outcome(arena, &promise, &kept, &outcome);
            if (hides_new_objects(&promise))
                assume(arena, &outcome.result, &promise,
                       arena_format(arena,
                                    "what '%s' allocates is not lost by those that call it as "
                                    "'%s', whose contract has no \\fresh",
                                    promise.function->name, promise.callback->name));
            gather(arena, program, adapter, promise.location, &all);
        }
    }
    if (outcome.result.verdict == VERDICT_PROVED && has_callbacks(program))
        check_strays(arena, program, function, &all, &for_adapters, &outcome);
    return outcome;
}
