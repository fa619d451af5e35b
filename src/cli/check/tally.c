/* A function with a body is identified by its name and place, and a prototype by its name and the
 * place of its contract. Places are resolved, since sources may spell a header's path differently.
 */
#include "cli/check/tally.h"

#include <stdlib.h>
#include <string.h>

#include "support/map.h"
#include "support/path.h"

typedef struct {
    FunctionOutcome outcome;
    uint32_t source;
} Kept;

struct Tally {
    Arena *arena;
    VEC(Kept) kept;
    Map kept_at;
    Map with_body; /* a set of contracts: by place, and by text */
    Map path_at;
    Strings paths;
    Text key;
};

Tally *tally_new(Arena *arena)
{
    Tally *tally = NEW(arena, Tally);
    *tally = (Tally){.arena = arena, .key = {.arena = arena}};
    return tally;
}

static const char *resolved(Tally *tally, const char *path)
{
    uint32_t index = map_get(&tally->path_at, path, strlen(path));
    if (index != MAP_ABSENT)
        return tally->paths.items[index];
    map_put(tally->arena, &tally->path_at, path, strlen(path), tally->paths.count);
    VEC_PUSH(tally->arena, tally->paths,
             path_resolve(tally->arena, arena_strdup(tally->arena, path)));
    return VEC_LAST(tally->paths);
}

/* Each key lasts until the next is made. */
static const Text *key_by_place(Tally *tally, const FunctionOutcome *outcome, Location place)
{
    const char *file = resolved(tally, place.file ? place.file : "");
    tally->key.length = 0;
    text_format(&tally->key, "%s %u %s", outcome->result.name, place.line, file);
    return &tally->key;
}

/* The same contract written out twice counts as one, but only on a function that both can see. */
static const Text *key_by_text(Tally *tally, const FunctionOutcome *outcome)
{
    if (outcome->is_static || !outcome->clauses)
        return key_by_place(tally, outcome, outcome->contract);
    tally->key.length = 0;
    text_format(&tally->key, "%s:%s", outcome->result.name, outcome->clauses);
    return &tally->key;
}

static void note_body(Tally *tally, const Text *key)
{
    map_put(tally->arena, &tally->with_body, key->bytes, key->length, 0);
}

static bool has_body(const Tally *tally, const Text *key)
{
    return map_get(&tally->with_body, key->bytes, key->length) != MAP_ABSENT;
}

static int badness(Verdict verdict)
{
    static const int ranks[] = {
        [VERDICT_PROVED] = 0, [VERDICT_ASSUMED] = 1, [VERDICT_UNKNOWN] = 2, [VERDICT_VIOLATED] = 3};
    return ranks[verdict];
}

/* Which copy of a header's function is solved first, and which then finds the answers cached, is a
 * race. So the figures are those of the one that did most. */
static bool did_more(const FunctionResult *a, const FunctionResult *b)
{
    uint32_t solved_a = a->obligations - a->cache_hits, solved_b = b->obligations - b->cache_hits;
    return solved_a != solved_b ? solved_a > solved_b : a->obligations > b->obligations;
}

static FunctionOutcome copy_of(Arena *arena, FunctionOutcome outcome)
{
    Arena *scratch = arena_child(arena);
    Codec out = codec_writer(scratch);
    codec_function_outcome(&out, &outcome);
    Codec in = codec_reader(arena, out.written.bytes, out.written.length);
    FunctionOutcome copy = {0};
    codec_function_outcome(&in, &copy);
    arena_free(scratch);
    return copy;
}

static void contend(Tally *tally, Kept *kept, uint32_t source, const FunctionOutcome *outcome)
{
    FunctionResult before = kept->outcome.result;
    const FunctionResult *busiest =
        did_more(&outcome->result, &before) ? &outcome->result : &before;
    int worse_by = badness(outcome->result.verdict) - badness(before.verdict);
    if (worse_by > 0 || (worse_by == 0 && source < kept->source))
        *kept = (Kept){copy_of(tally->arena, *outcome), source};
    kept->outcome.result.obligations = busiest->obligations;
    kept->outcome.result.cache_hits = busiest->cache_hits;
    kept->outcome.result.seconds = busiest->seconds;
}

void tally_add(Tally *tally, uint32_t source, const FunctionOutcome *outcome)
{
    if (outcome->has_body && outcome->contract.file) {
        note_body(tally, key_by_place(tally, outcome, outcome->contract));
        note_body(tally, key_by_text(tally, outcome));
    }
    key_by_place(tally, outcome, outcome->has_body ? outcome->result.location : outcome->contract);
    text_add(&tally->key, outcome->has_body ? "{" : ";");
    uint32_t index = map_get(&tally->kept_at, tally->key.bytes, tally->key.length);
    if (index != MAP_ABSENT) {
        contend(tally, &tally->kept.items[index], source, outcome);
        return;
    }
    map_put(tally->arena, &tally->kept_at, tally->key.bytes, tally->key.length, tally->kept.count);
    VEC_PUSH(tally->arena, tally->kept, (Kept){copy_of(tally->arena, *outcome), source});
}

static int by_place(const void *first, const void *second)
{
    const FunctionResult *a = &((const FunctionOutcome *)first)->result;
    const FunctionResult *b = &((const FunctionOutcome *)second)->result;
    int order =
        strcmp(a->location.file ? a->location.file : "", b->location.file ? b->location.file : "");
    if (order == 0)
        order = (a->location.line > b->location.line) - (a->location.line < b->location.line);
    return order != 0 ? order : strcmp(a->name, b->name);
}

FunctionOutcomes tally_functions(Tally *tally)
{
    FunctionOutcomes functions = {0};
    VEC_EACH (kept, tally->kept) {
        const FunctionOutcome *outcome = &kept->outcome;
        if (outcome->has_body || outcome->result.verdict != VERDICT_ASSUMED ||
            (!has_body(tally, key_by_place(tally, outcome, outcome->contract)) &&
             !has_body(tally, key_by_text(tally, outcome))))
            VEC_PUSH(tally->arena, functions, *outcome);
    }
    if (functions.count > 1)
        qsort(functions.items, functions.count, sizeof *functions.items, by_place);
    return functions;
}
