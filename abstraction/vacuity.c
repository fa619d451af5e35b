/* Asks whether control can get past each call whose `ensures` is assumed.
 *
 * The pieces are asked without goals, which need most of the names. Later calls come first, since a
 * run that passes one has passed those before it. */
#include "abstraction/vacuity.h"

#include <string.h>

#include "abstraction/encode/count.h"
#include "solver/tuning.h"

static CircuitAnswer ask(Session *session, Vc *vc, Bit bit)
{
    return logic_solve(&vc->logic, &bit, 1, TUNE_VACUITY_CONFLICTS, session->deadline);
}

/* The index of the vacuity check, or their count if all are fine. */
static uint32_t solve(Session *session, Vc *vc)
{
    uint32_t count = vc->vacuity_checks.count;
    bool *is_passed = NEW_ARRAY(vc->logic.arena, bool, count);
    for (uint32_t i = count; i-- > 0;) {
        const VacuityCheck *check = &vc->vacuity_checks.items[i];
        if (is_passed[i])
            continue;
        CircuitAnswer answer = ask(session, vc, check->is_passed);
        if (answer == CIRCUIT_UNSAT && ask(session, vc, check->is_reached) == CIRCUIT_SAT)
            return i;
        for (uint32_t j = 0; j < i && answer == CIRCUIT_SAT; j++)
            is_passed[j] |= circuit_value(vc->logic.circuit, vc->vacuity_checks.items[j].is_passed);
    }
    return count;
}

static CacheKey key_of(Vc *vc)
{
    Logic *logic = &vc->logic;
    Text bytes = {.arena = logic->arena};
    Indices bits = {0};
    VEC_EACH (check, vc->vacuity_checks) {
        VEC_PUSH(logic->arena, bits, check->is_reached);
        VEC_PUSH(logic->arena, bits, check->is_passed);
    }
    text_append(&bytes, "passages", sizeof "passages");
    circuit_normal_form(logic->circuit, bits.items, bits.count, &bytes);
    return cache_key(bytes.bytes, bytes.length);
}

static uint32_t look_up_or_solve(Session *session, Vc *vc)
{
    Cache *cache = session->options->cache;
    if (!cache || vc->logic.counts)
        return solve(session, vc);
    CacheKey key = key_of(vc);
    size_t size = 0;
    uint32_t index;
    const void *stored = cache_get(cache, CACHE_ANSWER, key, vc->logic.arena, &size);
    if (stored && size == sizeof index) {
        memcpy(&index, stored, size);
        return index;
    }
    index = solve(session, vc);
    if (!deadline_passed(session->deadline))
        cache_put(cache, CACHE_ANSWER, key, &index, sizeof index);
    return index;
}

static bool assumes_ensures(const Function *function)
{
    VEC_EACH (value, function->values)
        if (value->opcode == OP_CALL && value->function->contract->ensures.count > 0)
            return true;
    return false;
}

const Instruction *find_impassable_call(Session *session, Task task)
{
    const Loops *loops = &task.body->loops;
    const Instruction *found = NULL;
    if (!assumes_ensures(task.body->function))
        return NULL;
    task = (Task){.body = task.body,
                  .alloc_succeeds = task.alloc_succeeds,
                  .loops = NEW_ARRAY(session->arena, LoopFacts, loops->loops.count),
                  .ignores_frames_of_links = true,
                  .is_for_callers = true};
    for (uint32_t i = 0; i < loops->loops.count; i++)
        task.loops[i].bindings = loops->loops.items[i].source->bindings;
    for (uint32_t piece = 0; piece < task.body->piece_starts.count && !found; piece++) {
        Arena *scratch = arena_child(session->arena);
        Vc *vc = vc_begin(scratch, &task, piece, session->deadline);
        if (vc->is_complete && vc->vacuity_checks.count > 0 &&
            logic_close(&vc->logic, session->deadline)) {
            uint32_t index = look_up_or_solve(session, vc);
            found = index < vc->vacuity_checks.count ? vc->vacuity_checks.items[index].call : NULL;
        }
        arena_free(scratch);
    }
    return found;
}

const Instruction *find_impassable_call_in(Session *session, Vc *vc)
{
    uint32_t index = solve(session, vc);
    return index < vc->vacuity_checks.count ? vc->vacuity_checks.items[index].call : NULL;
}
