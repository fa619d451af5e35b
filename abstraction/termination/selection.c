/* Runs only propose: whichever ranking they pick is then proved to fall. */
#include "abstraction/termination/selection.h"

#include <string.h>

#include "abstraction/encode/integer.h"
#include "program/expr.h"

enum { RUNS = 48, MAX_STEPS_PER_RUN = 20, MAX_LEVELS = 4, MAX_RANKINGS = 6, MAX_TRIES = 20000 };

typedef enum { RISES, STAYS, FALLS } Trend;

typedef struct {
    RankingTrial *trial;
    const Measurement *last; /* of each candidate: at the loop's head, or at the entry */
    uint32_t steps;          /* in this run */
} Progression;

typedef struct {
    Arena *arena, *run_arena;
    const Body *body;
    VEC(Progression) watched;
} Observer;

static Trend trend_of(const Rank *measure, const Measurement *before, const Measurement *after)
{
    if (!before->is_readable || !after->is_readable)
        return RISES;
    if (measure->expr->sort != SORT_INT)
        return !measurement_is_within(after, before) ? RISES
               : after->count < before->count        ? FALLS
                                                     : STAYS;
    uint32_t width = expr_is_exact(measure->expr) ? 64 : expr_width(measure->expr);
    uint64_t old = word_truncate(before->number, width), new = word_truncate(after->number, width);
    if (old == new)
        return STAYS;
    bool is_less = word_compare(measure->is_signed ? OPERATOR_SLT : OPERATOR_ULT, new, old, width);
    return is_less != measure->is_reversed ? FALLS : RISES;
}

/* Takes the candidates of the function at `position`, or if `callee` is set as its caller does. */
static const Measurement *measure_all(Observer *observer, Machine *machine,
                                      const Ranking *candidates, uint32_t position,
                                      const Function *callee, const Bindings *bindings)
{
    Arena *arena = observer->run_arena;
    Measurement *all = NEW_ARRAY(arena, Measurement, candidates->levels.count + 1);
    for (uint32_t i = 0; i < candidates->levels.count; i++) {
        const Expr *measure = candidates->levels.items[i][position].expr;
        all[i] = machine_measure(
            machine, arena, callee ? measure_at_call(arena, measure, callee) : measure, bindings);
    }
    return all;
}

static void add_step(Observer *observer, const Progression *progression, const Measurement *now)
{
    RankingTrial *trial = progression->trial;
    uint32_t count = trial->candidates.levels.count;
    uint8_t *step = NEW_ARRAY(observer->run_arena, uint8_t, count + 1);
    for (uint32_t i = 0; i < count; i++)
        step[i] =
            (uint8_t)trend_of(trial->candidates.levels.items[i], &progression->last[i], &now[i]);
    if (map_get(&trial->seen, step, count + 1) != MAP_ABSENT)
        return;
    map_put(observer->arena, &trial->seen, step, count + 1, 0);
    VEC_PUSH(observer->arena, trial->steps, arena_copy(observer->arena, step, count + 1));
}

static void at_entry(void *context, Machine *machine)
{
    Observer *observer = context;
    arena_free(observer->run_arena);
    observer->run_arena = arena_child(observer->arena);
    VEC_EACH (progression, observer->watched) {
        const Ranking *candidates = &progression->trial->candidates;
        progression->steps = 0;
        progression->last =
            candidates->loop
                ? NULL
                : measure_all(observer, machine, candidates,
                              ranking_position(candidates, observer->body->function), NULL, NULL);
    }
}

static void at_loop_head(void *context, Machine *machine, BlockId head, bool is_entering)
{
    Observer *observer = context;
    VEC_EACH (progression, observer->watched) {
        const Ranking *candidates = &progression->trial->candidates;
        if (candidates->loop != observer->body->function->blocks.items[head].loop ||
            progression->steps++ > MAX_STEPS_PER_RUN)
            continue;
        const Measurement *now =
            measure_all(observer, machine, candidates, 0, NULL, &candidates->bindings);
        if (!is_entering)
            add_step(observer, progression, now);
        progression->last = now;
    }
}

static void at_call(void *context, Machine *machine, const Instruction *call)
{
    Observer *observer = context;
    const Function *callee = call->function;
    VEC_EACH (progression, observer->watched) {
        const Ranking *candidates = &progression->trial->candidates;
        uint32_t position = ranking_position(candidates, callee);
        if (position == NOT_RANKED || progression->steps++ > MAX_STEPS_PER_RUN)
            continue;
        Bindings arguments = {0};
        for (uint32_t i = 0; i < callee->parameters.count; i++)
            VEC_PUSH(observer->run_arena, arguments,
                     (Binding){callee->parameters.items[i], call->operands.items[i], false});
        add_step(observer, progression,
                 measure_all(observer, machine, candidates, position, callee, &arguments));
    }
}

void trials_run(Arena *arena, const Body *body, const SearchLimits *limits,
                RankingTrial *const *trials, uint32_t count)
{
    Observer observer = {.arena = arena, .body = body};
    for (uint32_t i = 0; i < count; i++)
        VEC_PUSH(arena, observer.watched, (Progression){.trial = trials[i]});
    sample_runs(arena, body->program, body->function, limits, RUNS, RUNS,
                &(Watcher){.context = &observer,
                           .at_entry = at_entry,
                           .at_loop_head = at_loop_head,
                           .at_call = at_call});
    arena_free(observer.run_arena);
}

typedef struct {
    Arena *arena;
    const RankingTrial *trial;
    uint32_t chosen[MAX_LEVELS], tries;
    Rankings found;
} Selector;

static void add_ranking(Selector *selector, uint32_t length)
{
    Ranking ranking = selector->trial->candidates;
    ranking.levels = (RankLevels){0};
    for (uint32_t i = 0; i < length; i++)
        VEC_PUSH(selector->arena, ranking.levels,
                 selector->trial->candidates.levels.items[selector->chosen[i]]);
    VEC_PUSH(selector->arena, selector->found, ranking);
}

/* Of the steps at which none of the first `length` chosen levels falls: at how many the candidate
 * has each trend. */
static void count_trends(const Selector *selector, uint32_t length, uint32_t candidate,
                         uint32_t *counts)
{
    VEC_EACH (step, selector->trial->steps) {
        bool is_open = true;
        for (uint32_t i = 0; i < length; i++)
            is_open &= (*step)[selector->chosen[i]] != FALLS;
        counts[(*step)[candidate]] += is_open;
    }
}

/* Adds the rankings of just `wanted` levels that start with the chosen ones and need them all. */
static void extend(Selector *selector, uint32_t length, uint32_t wanted)
{
    for (uint32_t i = 0; i < selector->trial->candidates.levels.count; i++) {
        uint32_t counts[FALLS + 1] = {0};
        if (selector->found.count == MAX_RANKINGS || ++selector->tries > MAX_TRIES)
            return;
        count_trends(selector, length, i, counts);
        selector->chosen[length] = i;
        if (counts[RISES] == 0 && counts[STAYS] == 0 && length + 1 == wanted)
            add_ranking(selector, wanted);
        else if (counts[RISES] == 0 && counts[STAYS] > 0 && counts[FALLS] > 0 &&
                 length + 1 < wanted)
            extend(selector, length + 1, wanted);
    }
}

/* The runs may have missed the path on which a second measure is needed. So last comes a ranking
 * that goes on from the best with those that never rose. */
static void add_longer(Selector *selector)
{
    const Ranking *candidates = &selector->trial->candidates;
    Ranking ranking = selector->found.items[0];
    RankLevels best = ranking.levels;
    ranking.levels = (RankLevels){0};
    VEC_EACH (level, best)
        VEC_PUSH(selector->arena, ranking.levels, *level);
    for (uint32_t i = 0; i < candidates->levels.count && ranking.levels.count < MAX_LEVELS; i++) {
        uint32_t counts[FALLS + 1] = {0};
        bool is_new = true;
        count_trends(selector, 0, i, counts);
        VEC_EACH (level, best)
            is_new &= *level != candidates->levels.items[i];
        if (is_new && counts[RISES] == 0 && counts[FALLS] == 0)
            VEC_PUSH(selector->arena, ranking.levels, candidates->levels.items[i]);
    }
    if (ranking.levels.count > best.count)
        VEC_PUSH(selector->arena, selector->found, ranking);
}

Rankings trial_select(Arena *arena, const RankingTrial *trial)
{
    Selector selector = {.arena = arena, .trial = trial};
    for (uint32_t wanted = 1; wanted <= MAX_LEVELS; wanted++)
        extend(&selector, 0, wanted);
    if (selector.found.count > 0)
        add_longer(&selector);
    else if (trial->steps.count == 0)
        add_ranking(&selector, 0);
    return selector.found;
}
