/* A proof is stored without its places, so that it outlasts lines that are added above the code. A
 * finding's words name lines, so it is stored with them. */
#include "driver/warm/result_cache.h"

#include "program/pack.h"

static void add_settings(Text *text, const Settings *settings)
{
    text_format(text, "%d %a%s%s;", settings->alloc_succeeds, settings->timeout,
                settings->scans ? " scan" : "", settings->all_terminate ? " termination" : "");
}

/* What a function's check may look at beyond all that the function leads to. */
typedef struct {
    bool globals; /* code that is not seen may use any of them */
    bool targets; /* a pointer may lead to any function whose address is taken */
} Surroundings;

static Surroundings surroundings_of(const Packer *packer)
{
    Surroundings needs = {0};
    VEC_EACH (each, packer->objects) {
        const Function *function = each->layout == &function_layout ? each->object : NULL;
        if (!function)
            continue;
        needs.globals |=
            function->blocks.count == 0 || (function->contract && function->contract->trusted);
        VEC_EACH (value, function->values) {
            needs.targets |= value->opcode == OP_CALL && !value->function;
            needs.globals |= value->opcode == OP_UNSUPPORTED;
        }
    }
    needs.globals |= needs.targets;
    return needs;
}

static void pack_surroundings(Packer *packer, const Program *program, Surroundings needs)
{
    Program seen = *program;
    seen.file = NULL;
    seen.types.count = seen.external_functions.count = seen.external_variables.count = 0;
    seen.functions = (__typeof__(seen.functions)){0};
    seen.globals = (__typeof__(seen.globals)){0};
    if (!needs.globals)
        seen.unused_globals.count = 0;
    VEC_EACH (global, program->globals)
        if (needs.globals && (*global)->name)
            VEC_PUSH(packer->codec.arena, seen.globals, *global);
    VEC_EACH (function, program->functions)
        if (needs.targets && (*function)->is_address_taken)
            VEC_PUSH(packer->codec.arena, seen.functions, *function);
    pack(packer, &program_layout, &seen);
}

ResultKey result_key(Arena *arena, const Settings *settings, const Program *program,
                     const Function *function)
{
    Arena *scratch = arena_child(arena);
    Packer packer = {.codec = codec_writer(scratch), .is_abstract = true};
    Text *bytes = &packer.codec.written;
    add_settings(bytes, settings);
    pack(&packer, REFERENCE(function_layout), &function);
    ResultKey key = {0};
    VEC_EACH (each, packer.objects)
        if (each->layout == &function_layout && ((const Function *)each->object)->caveat)
            VEC_PUSH(arena, key.with_caveats, each->object);
    pack_surroundings(&packer, program, surroundings_of(&packer));
    VEC_EACH (each, packer.objects) /* runs keep out of the private state of other units */
        if (each->layout == &function_layout)
            codec_bounded(&packer.codec, ((const Function *)each->object)->unit == 0, true);
    key.unplaced = cache_key(bytes->bytes, bytes->length);
    Packer placer = {.codec = codec_writer(scratch)};
    codec_bytes(&placer.codec, &key.unplaced, sizeof key.unplaced);
    VEC_EACH (place, packer.places) {
        VEC_PUSH(arena, key.places, *place);
        pack(&placer, &location_layout, place);
    }
    key.exact = cache_key(placer.codec.written.bytes, placer.codec.written.length);
    arena_free(scratch);
    return key;
}

/* Makes the place its index among the key's, and says whether it has one. */
static bool unplace(const ResultKey *key, Location *place)
{
    if (!place->file && place->line == 0)
        return true;
    for (uint32_t i = 0; i < key->places.count; i++) {
        if (place_compare(key->places.items[i], *place) == 0) {
            *place = (Location){.line = i + 1};
            return true;
        }
    }
    return false;
}

static bool replace(const ResultKey *key, Location *place)
{
    if (place->line > key->places.count)
        return false;
    if (place->line > 0)
        *place = key->places.items[place->line - 1];
    return true;
}

static bool move_places(const ResultKey *key, FunctionResult *result,
                        bool (*move)(const ResultKey *, Location *))
{
    bool are_moved = result->findings.count == 0 && move(key, &result->location);
    VEC_EACH (assumption, result->assumptions)
        are_moved = are_moved && move(key, &assumption->location) && move(key, &assumption->via);
    VEC_EACH (note, result->notes)
        are_moved = are_moved && move(key, &note->location);
    VEC_EACH (invariant, result->invariants)
        are_moved = are_moved && move(key, &invariant->location);
    return are_moved;
}

/* Reproducers and formulas are not stored; they are made again from the program. */
static bool recall(const Settings *settings, FunctionResult *result)
{
    result->cache_hits = result->obligations;
    result->seconds = 0;
    return !settings->formulas && !(settings->reproducers && result->verdict == VERDICT_VIOLATED);
}

static bool get_result(Cache *cache, Arena *arena, CacheKey key, FunctionResult *result)
{
    size_t size;
    const void *bytes = cache_get(cache, CACHE_FUNCTION, key, arena, &size);
    if (!bytes)
        return false;
    Codec codec = codec_reader(arena, bytes, size);
    codec_function(&codec, result);
    return codec_finished(&codec);
}

bool result_cache_get(Cache *cache, Arena *arena, const Settings *settings, const ResultKey *key,
                      FunctionResult *result)
{
    FunctionResult found;
    bool is_found =
        (get_result(cache, arena, key->unplaced, &found) && move_places(key, &found, replace)) ||
        get_result(cache, arena, key->exact, &found);
    if (!is_found || !recall(settings, &found))
        return false;
    *result = found;
    return true;
}

static Text bytes_of(Arena *arena, FunctionResult result)
{
    Codec codec = codec_writer(arena);
    result.seconds = 0;
    codec_function(&codec, &result);
    return codec.written;
}

void result_cache_put(Cache *cache, Arena *scratch, const ResultKey *key, FunctionResult result)
{
    if (!cache)
        return;
    Text bytes = bytes_of(scratch, result);
    Codec copier = codec_reader(scratch, bytes.bytes, bytes.length);
    FunctionResult copy;
    codec_function(&copier, &copy);
    bool is_unplaced = move_places(key, &copy, unplace);
    if (is_unplaced)
        bytes = bytes_of(scratch, copy);
    cache_put(cache, CACHE_FUNCTION, is_unplaced ? key->unplaced : key->exact, bytes.bytes,
              bytes.length);
}

static CacheKey outcome_key(Arena *scratch, const Settings *settings, CacheKey plan)
{
    Codec codec = codec_writer(scratch);
    add_settings(&codec.written, settings);
    codec_strings(&codec, (Strings[]){settings->functions});
    codec_bytes(&codec, &plan, sizeof plan);
    return cache_key(codec.written.bytes, codec.written.length);
}

bool outcome_cache_get(Cache *cache, Arena *arena, const Settings *settings, CacheKey plan,
                       FileOutcome *outcome)
{
    size_t size;
    const void *bytes =
        cache_get(cache, CACHE_RESULTS, outcome_key(arena, settings, plan), arena, &size);
    if (!bytes)
        return false;
    Codec codec = codec_reader(arena, bytes, size);
    *outcome = (FileOutcome){0};
    codec_file_outcome(&codec, outcome);
    bool is_usable = codec_finished(&codec);
    VEC_EACH (function, outcome->functions)
        is_usable = is_usable && recall(settings, &function->result);
    return is_usable;
}

void outcome_cache_put(Cache *cache, Arena *scratch, const Settings *settings, CacheKey plan,
                       FileOutcome outcome)
{
    FunctionOutcomes functions = outcome.functions;
    outcome.functions = (FunctionOutcomes){0};
    VEC_EACH (function, functions) {
        VEC_PUSH(scratch, outcome.functions, *function);
        VEC_LAST(outcome.functions).reproducer = NULL;
    }
    Codec codec = codec_writer(scratch);
    codec_file_outcome(&codec, &outcome);
    cache_put(cache, CACHE_RESULTS, outcome_key(scratch, settings, plan), codec.written.bytes,
              codec.written.length);
}
