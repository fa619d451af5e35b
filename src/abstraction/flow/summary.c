/* Each body is looked at once, by itself. A summary joins those of all functions that the calls
 * lead to, which needs no fixed point for recursion. */
#include "abstraction/flow/summary.h"

#include "abstraction/flow/cast.h"
#include "abstraction/flow/flatten.h"

typedef VEC(const Function *) Functions;

typedef struct OwnConduct {
    const Function *function;
    Conduct conduct;
    Functions callees;
    Types roots;
} OwnConduct;

static bool is_assumed(const Function *function)
{
    return function->blocks.count == 0 || function->contract->trusted;
}

static void note_assignable(Universe *universe, Conduct *conduct, const Assignable *item)
{
    Arena *arena = universe->arena;
    int64_t offset = item->offset;
    const Expr *base =
        item->base->sort == SORT_POINTER ? expr_base(item->base, &offset) : item->base;
    if (base->kind == EXPR_GLOBAL) {
        globals_add(arena, &conduct->written_globals, base->global);
    } else if (base->type) {
        const Type *root = universe_root_for(universe, base->type->target);
        Target target = {0};
        VEC_PUSH(arena, target.places, (Place){root, offset});
        effects_add_write(arena, &conduct->effects, &target, item->size);
        if (offset <= 0 && offset + item->size >= root->size)
            types_add(arena, &conduct->effects.frees, root);
        conduct->does_anything |= offset < 0 || base->type->target->kind == TYPE_VOID;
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
static void read_contract(Universe *universe, const Contract *contract, Conduct *conduct)
{
    Exprs parts = {0};
    contract_list_parts(universe->arena, contract, &parts);
    VEC_EACH (part, parts)
        if ((*part)->kind == EXPR_FRESH && (*part)->a->type)
            types_add(universe->arena, &conduct->effects.allocates,
                      universe_root_for(universe, (*part)->a->type->target));
    VEC_EACH (part, parts)
        if (is_container(*part) &&
            may_be_part_of(&conduct->effects.allocates, (*part)->type->target))
            types_add(universe->arena, &conduct->effects.allocates, (*part)->type->target);
    conduct->does_anything = !contract->has_assigns;
    VEC_EACH (item, contract->assigns)
        note_assignable(universe, conduct, item);
}

static void note_write(Arena *arena, Conduct *conduct, const Function *flat, const Target *targets,
                       Written written)
{
    int64_t offset = 0;
    const Instruction *base =
        &flat->values.items[value_base(flat, targets, written.address, &offset)];
    if (base->opcode == OP_GLOBAL)
        globals_add(arena, &conduct->written_globals, base->global);
    else if (base->opcode != OP_ALLOC && base->opcode != OP_LOCAL) {
        effects_add_write(arena, &conduct->effects, &targets[written.address], written.size);
        const Target *address = &targets[written.address];
        conduct->writes_untyped |= address->is_untyped;
        if (address->is_interior && type_is_number(address->pointee))
            types_add(arena, &conduct->stepped_over, address->pointee);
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

/* Whether the function has the means to know where its function pointers lead. Its own check shows
 * that it does. */
static bool names_targets(const Function *flat)
{
    VEC_EACH (clause, flat->contract->requires)
        if (expr_has(clause->predicate, KIND(EXPR_FUNCTION)))
            return true;
    VEC_EACH (value, flat->values)
        if (value->opcode == OP_GLOBAL && value->global->is_constant)
            VEC_EACH (initial, value->global->initial)
                if (initial->function)
                    return true;
    return false;
}

static Handover read_body(Universe *universe, OwnConduct *own)
{
    Arena *arena = universe->arena;
    Conduct *conduct = &own->conduct;
    const Function *flat = flatten(arena, universe->program, own->function);
    const Target *targets = find_targets(universe, flat, NULL);
    VEC_EACH (value, flat->values) {
        Written written = instruction_writes(flat, value);
        if (written.address != NO_VALUE)
            note_write(arena, conduct, flat, targets, written);
        effects_add_lifetime(universe, &conduct->effects, targets, value);
        if (value->opcode == OP_FREE && !(value->number & ON_STACK))
            conduct->frees_untyped |= targets[value->operands.items[0]].is_untyped;
        conduct->disguises_untyped |= disguises_untyped(universe, targets, value);
        if (value->opcode == OP_GLOBAL && targets[value - flat->values.items].is_exposed)
            globals_add(arena, &conduct->exposed_globals, value->global);
        if (value->opcode == OP_CALL) {
            VEC_PUSH(arena, own->callees, value->function);
            if (call_allocates(flat, value))
                types_add(arena, &conduct->effects.allocates, value->type);
        }
        conduct->does_anything |= value->opcode == OP_UNSUPPORTED &&
                                  !(value->text == UNKNOWN_TARGET && names_targets(flat));
    }
    Handover handover = handover_of_body(arena, flat, targets);
    if (conduct->does_anything)
        handover.freed = handover.stored = FROM_ANYWHERE;
    return handover;
}

static OwnConduct own_conduct(Summaries *summaries, const Function *function)
{
    VEC_EACH (own, summaries->own)
        if (own->function == function)
            return *own;
    OwnConduct own = {.function = function};
    Universe universe = {.arena = summaries->arena, .program = summaries->program};
    Handover handover = {0};
    if (is_assumed(function))
        read_contract(&universe, function->contract, &own.conduct);
    else
        handover = read_body(&universe, &own);
    if (is_assumed(function))
        handover = handover_of_contract(
            function->contract, own.conduct.does_anything || own.conduct.effects.frees.count > 0);
    summaries->handovers[function->id] = arena_copy(summaries->arena, &handover, sizeof handover);
    VEC_EACH (item, function->contract->assigns)
        own.conduct.writes_untyped |= item_goes_astray(item);
    own.roots = universe.roots;
    VEC_PUSH(summaries->arena, summaries->own, own);
    return own;
}

static void add_conduct(Summaries *summaries, const Function *function, Functions *seen,
                        Conduct *sum)
{
    Arena *arena = summaries->arena;
    VEC_EACH (known, *seen)
        if (*known == function)
            return;
    VEC_PUSH(arena, *seen, function);
    OwnConduct own = own_conduct(summaries, function);
    effects_add_all(arena, &sum->effects, &own.conduct.effects);
    VEC_EACH (global, own.conduct.written_globals)
        globals_add(arena, &sum->written_globals, *global);
    VEC_EACH (global, own.conduct.exposed_globals)
        globals_add(arena, &sum->exposed_globals, *global);
    VEC_EACH (type, own.conduct.stepped_over)
        types_add(arena, &sum->stepped_over, *type);
    sum->frees_untyped |= own.conduct.frees_untyped;
    sum->writes_untyped |= own.conduct.writes_untyped;
    sum->disguises_untyped |= own.conduct.disguises_untyped;
    sum->does_anything |= own.conduct.does_anything;
    VEC_EACH (callee, own.callees)
        add_conduct(summaries, *callee, seen, sum);
}

static void settle_handovers(Summaries *summaries)
{
    for (bool changed = true; changed;) {
        changed = false;
        VEC_EACH (own, summaries->own)
            changed |= handover_add_callees(
                summaries->arena, summaries->handovers[own->function->id], summaries->handovers);
    }
}

static void guess_frame(Summaries *summaries, Summary *summary)
{
    const Conduct *conduct = &summary->conduct;
    const Frame *frame = frame_from_requires(
        summaries->arena, summaries->program, summary->function, &conduct->effects,
        &conduct->written_globals, conduct->writes_untyped || conduct->frees_untyped);
    const Frame *tighter = frame_of_builder(summaries->arena, summary->function->contract, frame);
    if (!tighter)
        tighter = frame_without_lone_pointers(summaries->arena, frame);
    summary->guessed_frame = tighter ? tighter : frame;
    summary->weaker_frame = tighter ? frame : NULL;
}

static void guess_keepings(Summaries *summaries, Summary *summary)
{
    const Types *allocates = &summary->conduct.effects.allocates;
    Keepings *guesses = NEW_ARRAY(summaries->arena, Keepings, 2);
    bool differ = false;
    for (int i = 0; i < 2; i++)
        guesses[i] = keepings_from_ensures(summaries->arena, summaries->program, summary->function,
                                           allocates, i == 0);
    for (uint32_t i = 0; i < allocates->count; i++)
        differ |= guesses[0].items[i].ways.count != guesses[1].items[i].ways.count;
    summary->keepings = &guesses[summary->is_assumed];
    summary->weaker_keepings = differ && !summary->is_assumed ? &guesses[1] : NULL;
}

Summaries summaries_new(Arena *arena, const Program *program)
{
    return (Summaries){.arena = arena,
                       .program = program,
                       .handovers = NEW_ARRAY(arena, Handover *, program->functions.count + 1)};
}

Summary *summary_of(Summaries *summaries, const Function *function)
{
    Arena *arena = summaries->arena;
    VEC_EACH (known, summaries->known)
        if ((*known)->function == function)
            return *known;
    Summary *summary = NEW(arena, Summary);
    *summary = (Summary){.function = function, .is_assumed = is_assumed(function)};
    add_conduct(summaries, function, &(Functions){0}, &summary->conduct);
    settle_handovers(summaries);
    summary->roots = own_conduct(summaries, function).roots;
    summary->handover = summaries->handovers[function->id];
    const Effects *effects = &summary->conduct.effects;
    if (summary->conduct.disguises_untyped) {
        summary->conduct.writes_untyped |=
            conduct_writes_bytes(&summary->conduct, summaries->program);
        summary->conduct.frees_untyped |= types_have(&effects->frees, summaries->program->bytes);
    }
    if (!summary->is_assumed && !function->contract->has_assigns &&
        !summary->conduct.does_anything && effects->writes.count + effects->frees.count > 0)
        guess_frame(summaries, summary);
    if (effects->allocates.count > 0)
        guess_keepings(summaries, summary);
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

bool conduct_writes_bytes(const Conduct *conduct, const Program *program)
{
    return conduct->does_anything ||
           places_have(&conduct->effects.writes, (Place){program->bytes, 0});
}

static bool conduct_writes(const Conduct *conduct, const Universe *universe, Place place)
{
    VEC_EACH (written, conduct->effects.writes)
        if (is_write_to(universe, *written, place))
            return true;
    return conduct->does_anything || conduct->writes_untyped;
}

/* A callee that frees what it takes to stand alone may be given a part of something larger. */
static bool conduct_frees(const Conduct *conduct, const Universe *universe, const Type *root)
{
    VEC_EACH (freed, conduct->effects.frees)
        if (*freed == universe->program->bytes ? place_fits((Place){root, 0}, *freed)
                                               : type_contains(root, *freed))
            return true;
    return conduct->does_anything || conduct->frees_untyped;
}

Effects conduct_in(const Conduct *conduct, const Universe *universe)
{
    Effects effects = {0};
    VEC_EACH (root, universe->roots) {
        VEC_EACH (cell, (*root)->cells)
            if (conduct_writes(conduct, universe, (Place){*root, cell->offset}))
                VEC_PUSH(universe->arena, effects.writes, (Place){*root, cell->offset});
        if (conduct_frees(conduct, universe, *root))
            VEC_PUSH(universe->arena, effects.frees, *root);
    }
    VEC_EACH (root, conduct->effects.allocates)
        VEC_PUSH(universe->arena, effects.allocates, *root);
    return effects;
}
