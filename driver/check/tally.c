/* A function with a body is identified by its name and place, and a prototype by its name and the
 * place of its contract. Places are resolved, since sources may spell a header's path differently.
 */
#include "driver/check/tally.h"

#include <stdlib.h>
#include <string.h>

#include "driver/check/linkage.h"
#include "support/map.h"
#include "support/path.h"

struct Tally {
    Arena *arena;
    Unifieds kept;
    Map kept_at;
    Map premises; /* a set */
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
    path = path ? path : "";
    uint32_t index = map_get(&tally->path_at, path, strlen(path));
    if (index != MAP_ABSENT)
        return tally->paths.items[index];
    map_put(tally->arena, &tally->path_at, path, strlen(path), tally->paths.count);
    VEC_PUSH(tally->arena, tally->paths,
             path_resolve(tally->arena, arena_strdup(tally->arena, path)));
    return VEC_LAST(tally->paths);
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

static void keep(Tally *tally, Unified *kept, uint32_t source, const FunctionOutcome *outcome)
{
    kept->outcome = copy_of(tally->arena, *outcome);
    kept->source = source;
    kept->contract_place = arena_format(tally->arena, "%u %s", outcome->contract.line,
                                        resolved(tally, outcome->contract.file));
}

static void contend(Tally *tally, Unified *kept, uint32_t source, const FunctionOutcome *outcome)
{
    if (outcome->status == OUTCOME_REFERENCE)
        return;
    if (kept->outcome.status == OUTCOME_REFERENCE)
        keep(tally, kept, source, outcome);
    FunctionResult before = kept->outcome.result;
    const FunctionResult *busiest =
        did_more(&outcome->result, &before) ? &outcome->result : &before;
    int worse_by = badness(outcome->result.verdict) - badness(before.verdict);
    if (worse_by > 0 || (worse_by == 0 && source < kept->source))
        keep(tally, kept, source, outcome);
    kept->outcome.result.obligations = busiest->obligations;
    kept->outcome.result.cache_hits = busiest->cache_hits;
    kept->outcome.result.seconds = busiest->seconds;
}

static Unified *unify(Tally *tally, uint32_t source, const FunctionOutcome *outcome)
{
    Location place = outcome->has_body ? outcome->result.location : outcome->contract;
    Text *key = &tally->key;
    key->length = 0;
    text_format(key, "%s %u %u %s", outcome->result.name, outcome->has_body, place.line,
                resolved(tally, place.file));
    uint32_t index = map_get(&tally->kept_at, key->bytes, key->length);
    if (index != MAP_ABSENT) {
        contend(tally, tally->kept.items[index], source, outcome);
        return tally->kept.items[index];
    }
    Unified *kept = NEW(tally->arena, Unified);
    keep(tally, kept, source, outcome);
    map_put(tally->arena, &tally->kept_at, key->bytes, key->length, tally->kept.count);
    VEC_PUSH(tally->arena, tally->kept, kept);
    return kept;
}

static const ContractTerms *add_contract(Tally *tally, Unified *kept,
                                         const FunctionOutcome *outcome)
{
    Contracts *list = outcome->status == OUTCOME_REFERENCE ? &kept->views : &kept->contracts;
    VEC_EACH (known, *list)
        if (terms_imply(*known, &outcome->terms) && terms_imply(&outcome->terms, *known))
            return *known;
    ContractTerms terms = copy_of(tally->arena, *outcome).terms;
    VEC_PUSH(tally->arena, *list, arena_copy(tally->arena, &terms, sizeof terms));
    return VEC_LAST(*list);
}

static Location copy_location(Arena *arena, Location location)
{
    location.file = location.file ? arena_strdup(arena, location.file) : NULL;
    return location;
}

/* A function in a header mostly has the same ones in each source. */
static void add_premise(Tally *tally, Unified *kept, Premise premise)
{
    Assumption *made = &premise.assumption;
    made->function = made->function ? made->function : kept->outcome.result.name;
    made->via = made->via.file ? made->via : made->location;
    Text *key = &tally->key;
    key->length = 0;
    text_format(key, "%p %p %p %d %u %u %u %u %s %s\n%s\n%s", (void *)kept, (void *)premise.callee,
                (const void *)premise.terms, made->kind, made->location.line, made->location.column,
                made->via.line, made->via.column, made->function, made->text,
                made->location.file ? made->location.file : "",
                made->via.file ? made->via.file : "");
    if (map_get(&tally->premises, key->bytes, key->length) != MAP_ABSENT)
        return;
    Arena *arena = tally->arena;
    map_put(arena, &tally->premises, key->bytes, key->length, 0);
    *made = (Assumption){made->kind, copy_location(arena, made->location),
                         arena_strdup(arena, made->text), arena_strdup(arena, made->function),
                         copy_location(arena, made->via)};
    premise.file = resolved(tally, made->location.file);
    VEC_PUSH(arena, kept->premises, premise);
}

static const char *callee_key(Arena *arena, const char *name, Location contract)
{
    return arena_format(arena, "%s %u %s", name, contract.line, contract.file ? contract.file : "");
}

/* A callee is known by its name and its contract's place. References come last, and so count
 * before the source's own prototype or weak definition. */
void tally_add(Tally *tally, uint32_t source, FunctionOutcomes functions)
{
    Arena *scratch = arena_child(tally->arena);
    Premise *uses = NEW_ARRAY(scratch, Premise, functions.count);
    Map by_name = {0};
    for (uint32_t i = 0; i < functions.count; i++) {
        const FunctionOutcome *outcome = &functions.items[i];
        uses[i].callee = unify(tally, source, outcome);
        uses[i].terms =
            outcome->contract.file ? add_contract(tally, uses[i].callee, outcome) : NULL;
        const char *key = callee_key(scratch, outcome->result.name, outcome->contract);
        map_put(scratch, &by_name, key, strlen(key), i);
    }
    for (uint32_t i = 0; i < functions.count; i++) {
        VEC_EACH (assumption, functions.items[i].result.assumptions) {
            const char *key = assumption_is_of_contract(assumption)
                                  ? callee_key(scratch, assumption->function, assumption->location)
                                  : "";
            uint32_t callee = map_get(&by_name, key, strlen(key));
            Premise premise = callee == MAP_ABSENT ? (Premise){0} : uses[callee];
            premise.assumption = *assumption;
            add_premise(tally, uses[i].callee, premise);
        }
    }
    arena_free(scratch);
}

static int by_place(const void *first, const void *second)
{
    const FunctionResult *a = &(*(Unified *const *)first)->outcome.result;
    const FunctionResult *b = &(*(Unified *const *)second)->outcome.result;
    int order = place_compare(a->location, b->location);
    return order != 0 ? order : strcmp(a->name, b->name);
}

FunctionOutcomes tally_functions(Tally *tally)
{
    if (tally->kept.count > 1)
        qsort((void *)tally->kept.items, tally->kept.count, sizeof *tally->kept.items, by_place);
    linkage_resolve(tally->arena, tally->kept);
    FunctionOutcomes functions = {0};
    VEC_EACH (kept, tally->kept)
        if ((*kept)->outcome.status != OUTCOME_REFERENCE &&
            (!(*kept)->has_body_elsewhere || (*kept)->outcome.result.verdict != VERDICT_ASSUMED))
            VEC_PUSH(tally->arena, functions, (*kept)->outcome);
    return functions;
}
