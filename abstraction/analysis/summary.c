/* Each body is looked at once, by itself. A summary joins those of all functions that the calls
 * lead to, which needs no fixed point for recursion. */
#include "abstraction/analysis/summary.h"

#include <string.h>

#include "abstraction/analysis/cast.h"
#include "abstraction/analysis/flatten.h"
#include "program/pointees.h"
#include "program/side_effects.h"

typedef VEC(const Function *) FunctionList;

typedef struct OwnModSet {
    const Function *function;
    ModSet mod_set;
    FunctionList callees;
    Types roots;
} OwnModSet;

static bool is_assumed(const Function *function)
{
    return function->blocks.count == 0 || function->contract->trusted;
}

static void note_assignable(Universe *universe, ModSet *mod_set, const Assignable *item)
{
    Arena *arena = universe->arena;
    int64_t offset = item->offset;
    const Expr *base =
        item->base->sort == SORT_POINTER ? expr_base(item->base, &offset) : item->base;
    if (base->kind == EXPR_GLOBAL) {
        globals_add(arena, &mod_set->written_globals, base->global);
    } else if (base->type) {
        const Type *root = universe_root_for(universe, base->type->target);
        Target target = {0};
        VEC_PUSH(arena, target.places, (Place){root, offset});
        effects_add_write(arena, &mod_set->effects, &target, item->size);
        if (offset <= 0 && offset + item->size >= root->size)
            types_add(arena, &mod_set->effects.frees, root);
        mod_set->does_anything |= offset < 0 || base->type->target->kind == TYPE_VOID;
    }
}

static bool is_container(const Expr *part)
{
    return part->kind == EXPR_OFFSET && part->number <= 0 && part->type &&
           part->type->target->kind == TYPE_STRUCT;
}

static bool may_be_part_of(const Types *parts, const Type *whole)
{
    VEC_EACH (part, *parts)
        if ((*part)->kind == TYPE_STRUCT && type_contains(whole, *part))
            return true;
    return false;
}

/* A contract without a body allocates what it calls \fresh or the structs that it names around
 * that, and changes what it `assigns`. */
static void read_contract(Universe *universe, const Contract *contract, ModSet *mod_set)
{
    Exprs parts = {0};
    contract_list_parts(universe->arena, contract, &parts);
    VEC_EACH (part, parts)
        if ((*part)->kind == EXPR_FRESH && (*part)->a->type)
            types_add(universe->arena, &mod_set->effects.allocates,
                      universe_root_for(universe, (*part)->a->type->target));
    VEC_EACH (part, parts)
        if (is_container(*part) &&
            may_be_part_of(&mod_set->effects.allocates, (*part)->type->target))
            types_add(universe->arena, &mod_set->effects.allocates, (*part)->type->target);
    mod_set->allocates_on_heap = mod_set->effects.allocates.count > 0;
    mod_set->does_anything = !contract->has_assigns;
    VEC_EACH (item, contract->assigns)
        note_assignable(universe, mod_set, item);
}

static void note_write(Arena *arena, ModSet *mod_set, const Function *flat, const Target *targets,
                       Written written)
{
    int64_t offset = 0;
    const Instruction *base =
        &flat->values.items[value_base(flat, targets, written.address, &offset)];
    if (base->opcode == OP_GLOBAL)
        globals_add(arena, &mod_set->written_globals, base->global);
    else if (base->opcode != OP_ALLOC && base->opcode != OP_LOCAL) {
        effects_add_write(arena, &mod_set->effects, &targets[written.address], written.size);
        const Target *address = &targets[written.address];
        mod_set->writes_untyped |= address->is_untyped;
        if (may_be_interior(address) && type_is_number(address->pointee))
            types_add(arena, &mod_set->stepped_over, address->pointee);
    }
}

static bool disguises_untyped(const Universe *universe, const Target *targets,
                              const Instruction *user)
{
    const ValueId *operands = user->operands.items;
    if (user->opcode == OP_STORE && targets[operands[1]].is_untyped)
        VEC_EACH (place, targets[operands[0]].places)
            if (type_is_number(place_pointee(universe, *place)))
                return true;
    for (uint32_t i = 0; user->opcode == OP_CALL && i < user->function->parameters.count; i++)
        if (targets[operands[i]].is_untyped &&
            type_is_number(user->function->parameters.items[i]->type->target))
            return true;
    return false;
}

/* Whether the `requires` says where function pointers lead. The function's own check shows that it
 * does. */
static bool names_targets(const Function *flat)
{
    VEC_EACH (clause, flat->contract->requires)
        if (expr_has(clause->predicate, KIND(EXPR_FUNCTION)))
            return true;
    return false;
}

static void read_argument_effects(Universe *universe, const SideEffects *effects, uint32_t position,
                                  const Type *pointee, ModSet *mod_set)
{
    bool is_typed = pointee->kind != TYPE_VOID && pointee->size > 0;
    if (effects->freed & at_parameter(position)) {
        types_add(universe->arena, &mod_set->effects.frees, universe_root_for(universe, pointee));
        mod_set->frees_untyped |= !is_typed;
    }
    if (effects->blurred & at_parameter(position)) {
        places_add(universe->arena, &mod_set->effects.writes, (Place){universe->program->bytes, 0});
        mod_set->writes_untyped |= !type_is_character(pointee);
    }
}

/* Of a function that flattening has made up. What bounds an unseen one is its frame. */
static void read_substitute(Universe *universe, const Function *function, ModSet *mod_set)
{
    Arena *arena = universe->arena;
    const SideEffects *effects = function->side_effects;
    if (!effects) {
        mod_set->frees_untyped = function->role == ROLE_RELEASE;
        mod_set->does_anything = function->role == ROLE_UNSEEN && !function->contract->has_assigns;
        return;
    }
    mod_set->does_anything = effects->does_anything;
    mod_set->writes_untyped = effects->writes_untyped;
    mod_set->frees_untyped = effects->frees_untyped;
    VEC_EACH (cell, effects->cells)
        places_add(arena, &mod_set->effects.writes,
                   (Place){universe_root_for(universe, cell->type), cell->offset});
    VEC_EACH (type, effects->freed_types)
        types_add(arena, &mod_set->effects.frees, universe_root_for(universe, *type));
    VEC_EACH (global, effects->globals)
        if (strcmp((*global)->name ? (*global)->name : "", "errno") != 0)
            globals_add(arena, &mod_set->written_globals, *global);
    for (uint32_t i = 0; i < function->parameters.count; i++)
        if (function->parameters.items[i]->type->kind == TYPE_POINTER)
            read_argument_effects(universe, effects, i, function->parameters.items[i]->type->target,
                                  mod_set);
}

static EscapeSummary read_body(Universe *universe, OwnModSet *own)
{
    Arena *arena = universe->arena;
    ModSet *mod_set = &own->mod_set;
    const Function *flat = flatten(arena, universe->program, own->function);
    const Target *targets = find_targets(universe, flat, NULL);
    VEC_EACH (value, flat->values) {
        Written written = instruction_writes(flat, targets, value);
        if (written.address != NO_VALUE)
            note_write(arena, mod_set, flat, targets, written);
        effects_add_lifetime(universe, &mod_set->effects, targets, value);
        if (value->opcode == OP_FREE && !(value->number & ON_STACK))
            mod_set->frees_untyped |= targets[value->operands.items[0]].is_untyped;
        if (value->opcode == OP_ALLOC && !makes_local(value))
            *(value->number & IN_POOL ? &mod_set->allocates_in_pools
                                      : &mod_set->allocates_on_heap) = true;
        mod_set->disguises_untyped |= disguises_untyped(universe, targets, value);
        if (value->opcode == OP_GLOBAL && targets[value - flat->values.items].is_exposed)
            globals_add(arena, &mod_set->exposed_globals, value->global);
        if (value->opcode == OP_CALL) {
            VEC_PUSH(arena, own->callees, value->function);
            if (call_allocates(flat, value))
                types_add(arena, &mod_set->effects.allocates, value->type);
        }
        mod_set->does_anything |= value->opcode == OP_UNSUPPORTED &&
                                  !(value->text == UNKNOWN_TARGET && names_targets(flat));
    }
    EscapeSummary escapes = escapes_of_body(arena, flat, targets);
    if (mod_set->does_anything)
        escapes.freed = escapes.stored = FROM_ANYWHERE;
    return escapes;
}

static OwnModSet own_mod_set(Summaries *summaries, const Function *function)
{
    VEC_EACH (own, summaries->own)
        if (own->function == function)
            return *own;
    OwnModSet own = {.function = function};
    Universe universe = {.arena = summaries->arena, .program = summaries->program};
    EscapeSummary escapes = {0};
    if (function->role > ROLE_CALLBACK)
        read_substitute(&universe, function, &own.mod_set);
    else if (is_assumed(function))
        read_contract(&universe, function->contract, &own.mod_set);
    else
        escapes = read_body(&universe, &own);
    /* Those that are made up all have one id. */
    if (function->role > ROLE_CALLBACK)
        escapes = escapes_of_contract(&(Contract){0}, true);
    else if (is_assumed(function))
        escapes = escapes_of_contract(function->contract, own.mod_set.does_anything ||
                                                              own.mod_set.effects.frees.count > 0);
    summaries->escape_summaries[function->id] =
        arena_copy(summaries->arena, &escapes, sizeof escapes);
    VEC_EACH (item, function->contract->assigns)
        own.mod_set.writes_untyped |= item_goes_astray(item);
    own.roots = universe.roots;
    own.mod_set.indexed = universe.indexed;
    VEC_PUSH(summaries->arena, summaries->own, own);
    return own;
}

static void add_mod_set(Summaries *summaries, const Function *function, FunctionList *seen,
                        ModSet *sum)
{
    Arena *arena = summaries->arena;
    VEC_EACH (known, *seen)
        if (*known == function)
            return;
    VEC_PUSH(arena, *seen, function);
    OwnModSet own = own_mod_set(summaries, function);
    effects_add_all(arena, &sum->effects, &own.mod_set.effects);
    VEC_EACH (global, own.mod_set.written_globals)
        globals_add(arena, &sum->written_globals, *global);
    VEC_EACH (global, own.mod_set.exposed_globals)
        globals_add(arena, &sum->exposed_globals, *global);
    VEC_EACH (type, own.mod_set.indexed)
        types_add(arena, &sum->indexed, *type);
    VEC_EACH (type, own.mod_set.stepped_over)
        types_add(arena, &sum->stepped_over, *type);
    sum->frees_untyped |= own.mod_set.frees_untyped;
    sum->writes_untyped |= own.mod_set.writes_untyped;
    sum->disguises_untyped |= own.mod_set.disguises_untyped;
    sum->does_anything |= own.mod_set.does_anything;
    sum->allocates_in_pools |= own.mod_set.allocates_in_pools;
    sum->allocates_on_heap |= own.mod_set.allocates_on_heap;
    VEC_EACH (callee, own.callees)
        add_mod_set(summaries, *callee, seen, sum);
}

static void settle_escape_summaries(Summaries *summaries)
{
    for (bool changed = true; changed;) {
        changed = false;
        VEC_EACH (own, summaries->own)
            changed |= escapes_add_callees(summaries->arena,
                                           summaries->escape_summaries[own->function->id],
                                           summaries->escape_summaries);
    }
}

static void guess_frame(Summaries *summaries, Summary *summary)
{
    const ModSet *mod_set = &summary->mod_set;
    const Frame *frame = frame_from_requires(
        summaries->arena, summaries->program, summary->function, &mod_set->effects,
        &mod_set->written_globals, mod_set->writes_untyped || mod_set->frees_untyped);
    const Frame *tighter = frame_of_builder(summaries->arena, summary->function->contract, frame);
    if (!tighter)
        tighter = frame_without_lone_pointers(summaries->arena, frame);
    summary->guessed_frame = tighter ? tighter : frame;
    summary->weaker_frame = tighter ? frame : NULL;
}

static void guess_posts(Summaries *summaries, Summary *summary)
{
    const Types *allocates = &summary->mod_set.effects.allocates;
    AllocationPosts *guesses = NEW_ARRAY(summaries->arena, AllocationPosts, 2);
    bool differ = false;
    for (int i = 0; i < 2; i++)
        guesses[i] = allocation_posts_from_ensures(summaries->arena, summaries->program,
                                                   summary->function, allocates, i == 0);
    for (uint32_t i = 0; i < allocates->count; i++)
        differ |= guesses[0].items[i].ways.count != guesses[1].items[i].ways.count;
    summary->posts = &guesses[summary->is_assumed];
    summary->weaker_posts = differ && !summary->is_assumed ? &guesses[1] : NULL;
}

Summaries summaries_new(Arena *arena, const Program *program)
{
    return (Summaries){.arena = arena,
                       .program = program,
                       .escape_summaries =
                           NEW_ARRAY(arena, EscapeSummary *, program->functions.count + 1)};
}

Summary *summary_of(Summaries *summaries, const Function *function)
{
    Arena *arena = summaries->arena;
    VEC_EACH (known, summaries->known)
        if ((*known)->function == function)
            return *known;
    Summary *summary = NEW(arena, Summary);
    *summary = (Summary){.function = function, .is_assumed = is_assumed(function)};
    add_mod_set(summaries, function, &(FunctionList){0}, &summary->mod_set);
    settle_escape_summaries(summaries);
    summary->roots = own_mod_set(summaries, function).roots;
    summary->escapes = summaries->escape_summaries[function->id];
    const Effects *effects = &summary->mod_set.effects;
    if (summary->mod_set.disguises_untyped) {
        summary->mod_set.writes_untyped |=
            mod_set_writes_bytes(&summary->mod_set, summaries->program);
        summary->mod_set.frees_untyped |= types_have(&effects->frees, summaries->program->bytes);
    }
    if (!summary->is_assumed && !function->contract->has_assigns &&
        !summary->mod_set.does_anything && effects->writes.count + effects->frees.count > 0)
        guess_frame(summaries, summary);
    if (effects->allocates.count > 0)
        guess_posts(summaries, summary);
    VEC_PUSH(arena, summaries->known, summary);
    return summary;
}

static bool is_write_to(const Universe *universe, Place written, Place place)
{
    const Cell *cell = place_cell(place);
    if (written.root == universe->program->bytes)
        return cell->kind == CELL_BYTES || cell->size == 1;
    if (written.offset > 0 && type_is_address_data(place.root, place.offset, written.root))
        return true;
    return (cell->kind == CELL_BYTES && type_contains(cell->type, written.root)) ||
           (place.offset >= written.offset &&
            type_holds_at(place.root, place.offset - written.offset, written.root));
}

bool mod_set_writes_bytes(const ModSet *mod_set, const Program *program)
{
    return mod_set->does_anything ||
           places_have(&mod_set->effects.writes, (Place){program->bytes, 0});
}

static bool has_part(const Type *root, const Type *part)
{
    VEC_EACH (cell, root->cells)
        if (cell->kind == CELL_BYTES && type_contains(cell->type, part))
            return true;
    return type_contains(root, part);
}

/* Of a callee's many writes, few are to types that lie in any one root. */
static void find_writes_in(const Universe *universe, const Places *writes, const Type *root,
                           Places *found)
{
    const Type *last = NULL;
    bool is_inside = false;
    found->count = 0;
    VEC_EACH (written, *writes) {
        if (written->root != last)
            is_inside = written->root == universe->program->bytes || has_part(root, written->root);
        last = written->root;
        if (is_inside)
            VEC_PUSH(universe->arena, *found, *written);
    }
}

static bool is_written(const Universe *universe, const Places *writes, Place place)
{
    VEC_EACH (written, *writes)
        if (is_write_to(universe, *written, place))
            return true;
    return false;
}

/* A callee that frees what it takes to stand alone may be given a part of something larger. */
static bool mod_set_frees(const ModSet *mod_set, const Universe *universe, const Type *root)
{
    VEC_EACH (freed, mod_set->effects.frees)
        if (*freed == universe->program->bytes ? place_fits((Place){root, 0}, *freed)
                                               : type_contains(root, *freed))
            return true;
    return mod_set->does_anything || mod_set->frees_untyped;
}

Effects mod_set_in(const ModSet *mod_set, const Universe *universe)
{
    Effects effects = {0};
    Places writes = {0};
    bool writes_all = mod_set->does_anything || mod_set->writes_untyped;
    VEC_EACH (root, universe->roots) {
        if (!writes_all)
            find_writes_in(universe, &mod_set->effects.writes, *root, &writes);
        VEC_EACH (cell, (*root)->cells)
            if (writes_all || is_written(universe, &writes, (Place){*root, cell->offset}))
                VEC_PUSH(universe->arena, effects.writes, (Place){*root, cell->offset});
        if (mod_set_frees(mod_set, universe, *root))
            VEC_PUSH(universe->arena, effects.frees, *root);
    }
    VEC_EACH (root, mod_set->effects.allocates)
        VEC_PUSH(universe->arena, effects.allocates, *root);
    return effects;
}
