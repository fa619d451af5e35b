/* An entry's digest and its uses come from one shallow packing of it, so they cover the same. */
#include "driver/project/outline.h"

#include "program/link.h"
#include "program/pack.h"

#define SKETCH_FIELDS(F, T) F(T, shape, PLAIN) F(T, name, PLAIN) F(T, layout, PLAIN)
DEFINE_LAYOUT(type_sketch_layout, TypeSketch, SKETCH_FIELDS);

#define ENTRY_FIELDS(F, T)                                                                         \
    F(T, name, STRING)                                                                             \
    F(T, symbol, STRING)                                                                           \
    F(T, location, &location_layout)                                                               \
    F(T, is_function, PLAIN)                                                                       \
    F(T, is_defined, PLAIN)                                                                        \
    F(T, has_contract, PLAIN)                                                                      \
    F(T, is_trusted, PLAIN)                                                                        \
    F(T, is_checked, PLAIN)                                                                        \
    F(T, is_weak, PLAIN)                                                                           \
    F(T, startup_rank, PLAIN)                                                                      \
    F(T, signature, VECTOR(&type_sketch_layout))                                                   \
    F(T, uses, VECTOR(&index_layout))                                                              \
    F(T, digest, PLAIN)
DEFINE_LAYOUT(outline_entry_layout, OutlineEntry, ENTRY_FIELDS);

#define OUTLINE_FIELDS(F, T)                                                                       \
    F(T, entries, VECTOR(&outline_entry_layout))                                                   \
    F(T, needs, VECTOR(STRING))                                                                    \
    F(T, target, PLAIN)                                                                            \
    F(T, digest, PLAIN)
DEFINE_LAYOUT(outline_layout, Outline, OUTLINE_FIELDS);

static TypeSketch sketch_of(const TypeIdentity *identities, const Type *type)
{
    const Type *core = type_core(type);
    bool has_fixed_size = type->kind != TYPE_ARRAY && !type_is_named_record(type);
    TypeSketch sketch = {.shape = type->kind | (has_fixed_size ? (uint64_t)type->size << 8 : 0)};
    if (type_is_named_record(core)) {
        sketch.name = identities[core->id].name;
        sketch.layout = core->size > 0 ? identities[core->id].layout : 0;
    }
    return sketch;
}

static OutlineEntry describe_function(Arena *arena, const TypeIdentity *identities,
                                      const Function *function)
{
    OutlineEntry entry = {.name = function->name,
                          .symbol = function->symbol,
                          .location = function->location,
                          .is_function = true,
                          .is_defined = function->blocks.count > 0,
                          .has_contract = function->contract != NULL,
                          .is_trusted = function->contract && function->contract->trusted,
                          .is_checked = function->is_checked,
                          .is_weak = function->is_weak,
                          .startup_rank = function->startup_rank};
    VEC_PUSH(arena, entry.signature, sketch_of(identities, function->result));
    VEC_EACH (parameter, function->parameters)
        VEC_PUSH(arena, entry.signature, sketch_of(identities, (*parameter)->type));
    return entry;
}

static OutlineEntry describe_global(Arena *arena, const TypeIdentity *identities,
                                    const Global *global)
{
    OutlineEntry entry = {.name = global->name,
                          .symbol = global->symbol,
                          .location = global->location,
                          .is_defined = global->is_defined,
                          .is_weak = global->is_common};
    VEC_PUSH(arena, entry.signature, sketch_of(identities, global->type));
    return entry;
}

static void read_contents(Arena *arena, const Program *program, const DataLayout *layout,
                          const void *object, OutlineEntry *entry)
{
    Arena *scratch = arena_child(arena);
    Packer packer = {.codec = codec_writer(scratch), .is_shallow = true};
    pack(&packer, layout, object);
    VEC_EACH (named, packer.objects) {
        if (named->layout == &type_layout)
            codec_bounded(&packer.codec, ((const Type *)named->object)->id, UINT32_MAX);
        else if (named->layout == &function_layout)
            VEC_PUSH(arena, entry->uses, ((const Function *)named->object)->id);
        else if (named->layout == &global_layout)
            VEC_PUSH(arena, entry->uses,
                     program->functions.count + ((const Global *)named->object)->id);
    }
    entry->digest = cache_key(packer.codec.written.bytes, packer.codec.written.length);
    arena_free(scratch);
}

static CacheKey digest_of_rest(Arena *scratch, const Program *program)
{
    Program rest = *program;
    rest.functions.count = rest.globals.count = 0;
    rest.external_functions.count = rest.external_variables.count = 0;
    Packer packer = {.codec = codec_writer(scratch)};
    pack(&packer, &program_layout, &rest);
    return cache_key(packer.codec.written.bytes, packer.codec.written.length);
}

Outline outline_of(Arena *arena, const Program *program)
{
    Arena *scratch = arena_child(arena);
    const TypeIdentity *identities = type_identities(scratch, program);
    int64_t target[] = {program->pointer_size, program->long_size, program->is_big_endian};
    Outline outline = {.needs = program->external_functions,
                       .target = hash_bytes(target, sizeof target),
                       .digest = digest_of_rest(scratch, program)};
    VEC_EACH (function, program->functions) {
        VEC_PUSH(arena, outline.entries, describe_function(arena, identities, *function));
        read_contents(arena, program, &function_layout, *function, &VEC_LAST(outline.entries));
    }
    VEC_EACH (global, program->globals) {
        VEC_PUSH(arena, outline.entries, describe_global(arena, identities, *global));
        read_contents(arena, program, &global_layout, *global, &VEC_LAST(outline.entries));
    }
    arena_free(scratch);
    return outline;
}

static bool is_same_if_known(uint64_t a, uint64_t b)
{
    return a == b || a == 0 || b == 0;
}

bool signatures_agree(const OutlineEntry *a, const OutlineEntry *b)
{
    bool agree = a->is_function == b->is_function && a->signature.count == b->signature.count;
    for (uint32_t i = 0; agree && i < a->signature.count; i++) {
        const TypeSketch *x = &a->signature.items[i], *y = &b->signature.items[i];
        agree = x->shape == y->shape && is_same_if_known(x->name, y->name) &&
                is_same_if_known(x->layout, y->layout);
    }
    return agree;
}
