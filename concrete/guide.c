/* Keeps the random runs that reached something new, and varies them.
 *
 * A run is given by its leanings (Temper) and its random numbers (Tape). Any tape gives some run,
 * so a variation just edits one. */
#include "concrete/guide.h"

#include <string.h>

enum {
    LONGEST_TAPE = 2000,
    LONGEST_EDIT = 12,
};

typedef struct {
    Temper temper;
    Indices tapes[2];
} KeptRun;

/* The run that took a way most often, and among those on most objects and soonest. */
typedef struct {
    uint32_t run, position, count, objects;
} Leader;

struct Guide {
    Machine *machine;
    uint32_t max_objects;
    uint8_t *records; /* TALLIES for each number of objects */
    VEC(KeptRun) kept;
    Leader leaders[TALLIES];
    uint32_t takers[TALLIES]; /* how many runs took each way */
    Indices ways;             /* that have a leader */
};

Guide *new_guide(Machine *machine, uint32_t max_objects)
{
    Guide *guide = NEW(machine->arena, Guide);
    guide->machine = machine;
    guide->max_objects = max_objects;
    guide->records = arena_alloc(machine->arena, (size_t)max_objects + 1, TALLIES);
    machine->tallies = NEW(machine->arena, Tallies);
    return guide;
}

static uint32_t below(const Guide *guide, uint32_t bound)
{
    return random_below(&guide->machine->chooser.random, bound);
}

/* Puts `added` new draws in the place of `removed` ones. */
static void splice(const Guide *guide, Indices *draws, uint32_t at, uint32_t removed,
                   uint32_t added)
{
    uint32_t rest = draws->count - at - removed;
    VEC_RESERVE(guide->machine->arena, *draws, at + added + rest);
    memmove(draws->items + at + added, draws->items + at + removed, rest * sizeof *draws->items);
    for (uint32_t i = 0; i < added; i++)
        draws->items[at + i] = below(guide, UINT32_MAX);
    draws->count = at + added + rest;
}

static void edit_tape(const Guide *guide, Indices *draws, uint32_t first, uint32_t most)
{
    if (first >= draws->count)
        return;
    uint32_t at = first + below(guide, most < draws->count - first ? most : draws->count - first);
    uint32_t rest = draws->count - at;
    uint32_t length = 1 + below(guide, rest < LONGEST_EDIT ? rest : LONGEST_EDIT);
    switch (below(guide, 8)) {
    case 0:
        splice(guide, draws, at, length, 0);
        break;
    case 1:
        splice(guide, draws, at, 0, length);
        break;
    case 2: /* what made one node or one turn of a loop may well make another */
        splice(guide, draws, at, 0, length);
        memcpy(draws->items + at, draws->items + at + length, length * sizeof *draws->items);
        break;
    case 3:
        draws->count = at;
        break;
    case 4:
    case 5:
        draws->items[at] = draws->items[at] < UINT32_MAX / 4 ? UINT32_MAX : 0;
        break;
    default:
        splice(guide, draws, at, 1, 1);
    }
}

static void load_run(const Guide *guide, const KeptRun *run)
{
    ChoiceState *chooser = &guide->machine->chooser;
    for (size_t i = 0; i < COUNT_OF(run->tapes); i++) {
        chooser->tapes[i].draws.count = 0;
        VEC_EACH (draw, run->tapes[i])
            VEC_PUSH(guide->machine->arena, chooser->tapes[i].draws, *draw);
    }
    chooser->follows_tapes = true;
    chooser->temper = run->temper;
}

static const Leader *pick_leader(const Guide *guide)
{
    enum { RIVALS = 4 };
    uint32_t rarest = guide->ways.items[below(guide, guide->ways.count)];
    for (uint32_t rivals = below(guide, 2) * guide->ways.count / RIVALS; rivals > 0; rivals--) {
        uint32_t way = guide->ways.items[below(guide, guide->ways.count)];
        if (guide->takers[way] < guide->takers[rarest])
            rarest = way;
    }
    return &guide->leaders[rarest];
}

/* Half of the variations are of a leader, just after it last took its way: there it may go on. */
void vary_kept_run(Guide *guide)
{
    enum { RECENT = 4 };
    ChoiceState *chooser = &guide->machine->chooser;
    uint32_t count = guide->kept.count;
    if (count == 0)
        return;
    if (guide->ways.count > 0 && below(guide, 2)) {
        const Leader *leader = pick_leader(guide);
        load_run(guide, &guide->kept.items[leader->run]);
        edit_tape(guide, &chooser->tapes[1].draws, leader->position, LONGEST_EDIT);
    } else {
        uint32_t among = count > RECENT && below(guide, 2) ? RECENT : count;
        load_run(guide, &guide->kept.items[count - 1 - below(guide, among)]);
        chooser->temper.objects += below(guide, 3);
        edit_tape(guide, &chooser->tapes[below(guide, 2)].draws, 0, UINT32_MAX);
    }
    while (below(guide, 3) == 0)
        edit_tape(guide, &chooser->tapes[below(guide, 2)].draws, 0, UINT32_MAX);
}

static bool sets_record(const Guide *guide)
{
    const Machine *machine = guide->machine;
    uint8_t *restrict records = guide->records + (size_t)machine->entry_objects * TALLIES;
    const uint8_t *restrict counts = machine->tallies->counts;
    uint8_t gain = 0;
    for (size_t way = 0; way < TALLIES; way++) {
        uint8_t best = counts[way] > records[way] ? counts[way] : records[way];
        gain |= best ^ records[way];
        records[way] = best;
    }
    return gain != 0;
}

/* The sooner a way is taken, the more of the run is left to go on from there. */
static bool beats_leader(const Guide *guide, uint32_t way)
{
    const Machine *machine = guide->machine;
    const Leader *leader = &guide->leaders[way];
    uint32_t count = machine->tallies->counts[way];
    if (count == 0 || count != leader->count)
        return count > leader->count;
    if (machine->entry_objects != leader->objects)
        return machine->entry_objects > leader->objects;
    return machine->tallies->positions[way] < leader->position;
}

static bool beats_some_leader(const Guide *guide)
{
    VEC_EACH (way, guide->ways)
        if (beats_leader(guide, *way))
            return true;
    return false;
}

static void keep_run(Guide *guide)
{
    const Machine *machine = guide->machine;
    const Tape *tapes = machine->chooser.tapes;
    KeptRun run = {.temper = machine->chooser.temper};
    for (size_t i = 0; i < COUNT_OF(run.tapes); i++)
        for (uint32_t position = 0; position < tapes[i].position; position++)
            VEC_PUSH(machine->arena, run.tapes[i], tapes[i].draws.items[position]);
    for (uint32_t way = 0; way < TALLIES; way++) {
        Leader *leader = &guide->leaders[way];
        uint32_t count = machine->tallies->counts[way];
        if (!beats_leader(guide, way))
            continue;
        if (leader->count == 0)
            VEC_PUSH(machine->arena, guide->ways, way);
        *leader = (Leader){guide->kept.count, machine->tallies->positions[way], count,
                           machine->entry_objects};
    }
    VEC_PUSH(machine->arena, guide->kept, run);
}

void review_run(Guide *guide, bool is_precious)
{
    Machine *machine = guide->machine;
    const Tape *tapes = machine->chooser.tapes;
    bool is_void = machine->chooser.temper.defers_requires && !machine->entered;
    VEC_EACH (way, guide->ways)
        guide->takers[*way] += machine->tallies->counts[*way] > 0;
    if (!is_void && machine->entry_objects <= guide->max_objects &&
        tapes[0].position + tapes[1].position <= LONGEST_TAPE &&
        (sets_record(guide) || beats_some_leader(guide) || is_precious))
        keep_run(guide);
    memset(machine->tallies->counts, 0, sizeof machine->tallies->counts);
}
