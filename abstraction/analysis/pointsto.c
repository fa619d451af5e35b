/* A forward analysis, repeated until neither the places nor the roots grow. */
#include "abstraction/analysis/pointsto.h"

#include <stdlib.h>

#include "abstraction/analysis/cast.h"
#include "abstraction/analysis/escape.h"
#include "abstraction/analysis/mentions.h"

/* How far outside its object a pointer may get by going round a loop. The prover checks that a
 * loop's variables stay within the places found here. */
enum { MAX_STRAY = 512 };

typedef struct {
    Universe *universe;
    const Function *function;
    Target *targets;

    EscapeSummary *const *callees;

    bool changed;
} Analysis;

static void raise_flag(Analysis *a, bool *flag, bool raised)
{
    a->changed |= raised && !*flag;
    *flag |= raised;
}

static void add_marks(Analysis *a, Target *target, Provenance marks)
{
    a->changed |= marks & ~target->provenance;
    target->provenance |= marks;
}

static void add_holder(Analysis *a, Holder holder)
{
    a->changed |= holders_add(a->universe->arena, &a->universe->holders, holder);
}

static Provenance marks_at(const Analysis *a, Place cell)
{
    return holders_marks_at(&a->universe->holders, a->universe, cell);
}

static void add_place(Analysis *a, Target *target, Place place)
{
    a->changed |= places_add(a->universe->arena, &target->places, place);
    a->changed |= universe_add_root(a->universe, place.root);
}

static void add_pointee(Analysis *a, Target *target, const Type *pointee)
{
    const Places *places = universe_places(a->universe, pointee);
    VEC_EACH (place, *places)
        add_place(a, target, *place);
    raise_flag(a, &target->is_untyped, pointee->kind == TYPE_VOID);
    if (!target->pointee)
        target->pointee = pointee;
}

static void add_object(Analysis *a, Target *target, const Type *type)
{
    add_place(a, target, (Place){universe_root_for(a->universe, type), 0});
    target->pointee = type;
}

static void merge(Analysis *a, Target *target, const Target *from)
{
    bool along_back_edge = from > target;
    for (uint32_t i = 0; i < from->places.count; i++) {
        Place place = from->places.items[i];
        if (!along_back_edge || llabs(place.offset) <= place.root->size + MAX_STRAY)
            add_place(a, target, place);
    }
    add_marks(a, target, from->provenance);
    raise_flag(a, &target->is_untyped, from->is_untyped);
    if (!target->pointee)
        target->pointee = from->pointee;
}

/* Whether the code takes a whole struct for an array, and may so run on over its later members. */
static bool indexes_struct(const Instruction *move, const Target *from)
{
    const Type *pointee = from->pointee;
    return move->opcode == OP_INDEX && !may_be_interior(from) && pointee &&
           pointee->kind == TYPE_STRUCT && pointee->cells.count > 1 &&
           move->number < pointee->size &&
           !(move->array_size > 0 && cell_holds_links(&pointee->cells.items[0]));
}

int64_t tail_entered_by(const Instruction *move, const Target *from)
{
    if (!indexes_struct(move, from) || move->number != 1)
        return 0;
    const Cell *last = &VEC_LAST(from->pointee->cells);
    return last->size >= UNBOUNDED_SIZE ? last->offset : 0;
}

static bool is_step(const Instruction *instruction, const Target *from)
{
    bool to_container =
        instruction->number < 0 && instruction->type && instruction->type->kind == TYPE_STRUCT;
    bool in_struct = instruction->type && instruction->type->kind == TYPE_STRUCT;
    bool some = false, all = true;
    VEC_EACH (place, from->places) {
        some |= place_is_in_bytes(*place);
        all &= place_is_in_bytes(*place);
    }
    if (instruction->opcode == OP_INDEX || !some)
        return some && !indexes_struct(instruction, from);
    if (may_be_interior(from) && (all || !in_struct))
        return !to_container;
    const Type *pointee = from->pointee;
    if (in_struct || (pointee && pointee->kind == TYPE_STRUCT))
        return false;
    return all || (pointee && pointee->kind != TYPE_VOID);
}

/* Whether the move goes by whole objects, and not within a short array of links. */
static bool leaves_element(const Instruction *move, const Target *from)
{
    const Type *element = from->pointee;
    if (!element || element->size == 0 || is_step(move, from))
        return false;
    VEC_EACH (place, from->places)
        if (place_array_length(*place, element->size) > 0)
            return false;
    if (move->opcode == OP_INDEX)
        return move->number == element->size;
    return (move->number >= element->size ||
            (move->number < 0 && move->number % element->size == 0)) &&
           (!move->type || move->type == element ||
            (move->type->kind == TYPE_ARRAY && move->type->target == element));
}

static void visit_element(Analysis *a, const Instruction *move, const Target *from, Target *target)
{
    int64_t size = from->pointee->size;
    int64_t rest =
        move->opcode == OP_INDEX ? 0 : move->number - elements_passed(move->number, size) * size;
    target->element = from->pointee;
    target->pointee = rest == 0 ? from->pointee : NULL;
    add_marks(a, target, from->provenance);
    VEC_EACH (place, from->places)
        add_place(a, target, (Place){place->root, place->offset + rest});
}

static void visit_move(Analysis *a, const Instruction *move, Target *target)
{
    const Target *from = &a->targets[move->operands.items[0]];
    target->element = NULL;
    if (types_have(&a->universe->indexed, from->pointee) && leaves_element(move, from)) {
        visit_element(a, move, from, target);
        return;
    }
    int64_t tail = tail_entered_by(move, from);
    raise_flag(a, &target->is_step, tail > 0 || is_step(move, from));
    add_marks(a, target, from->provenance | (target->is_step ? MAY_BE_INTERIOR : 0));
    raise_flag(a, &target->is_untyped, from->is_untyped);
    if (tail > 0)
        target->pointee = a->universe->program->bytes;
    else if (target->is_step || move->opcode == OP_INDEX)
        target->pointee = from->pointee;
    else if (move->number < 0)
        target->pointee = move->type;
    VEC_EACH (place, from->places) {
        if (target->is_step) {
            add_place(a, target, place_rounded((Place){place->root, place->offset + tail}));
        } else if (move->opcode == OP_OFFSET) {
            add_place(a, target, (Place){place->root, place->offset + move->number});
        } else {
            add_place(a, target, *place);
            for (int64_t i = place_array_length(*place, move->number) - 1; i > 0; i--)
                add_place(a, target, (Place){place->root, place->offset + i * move->number});
        }
    }
}

static bool may_be_in_array(const Target *target)
{
    VEC_EACH (place, target->places)
        if (place_is_in_bytes(*place))
            return true;
    return false;
}

/* A callee may hand back a marked pointer: one of its own making, or one that it is given. */
static void visit_call(Analysis *a, const Instruction *call, Target *target)
{
    const EscapeSummary *callee = a->callees ? a->callees[call->function->id] : &(EscapeSummary){0};
    Provenance marks = callee->returned_marks;
    VEC_EACH (holder, callee->holders)
        add_holder(a, *holder);
    for (uint32_t i = 0; i < call->operands.count; i++) {
        Provenance given = a->targets[call->operands.items[i]].provenance;
        if (callee->returned & from_parameter(i))
            marks |= given;
        if (callee->stored & from_parameter(i))
            add_holder(a, (Holder){.marks = given});
    }
    add_marks(a, target, may_be_in_array(target) ? marks : marks & ~MAY_BE_INTERIOR);
}

static void visit_load(Analysis *a, const Target *address, Target *target)
{
    for (uint32_t i = 0; i < address->places.count; i++) {
        Place place = address->places.items[i];
        const Type *pointee = place_pointee(a->universe, place);
        if (pointee)
            add_pointee(a, target, pointee);
        add_marks(a, target, marks_at(a, place));
    }
}

static void visit_store(Analysis *a, const Target *address, const Target *stored)
{
    if (stored->provenance)
        VEC_EACH (place, address->places)
            add_holder(a, (Holder){*place, stored->provenance});
}

static void visit_copy(Analysis *a, const Instruction *copy)
{
    const Target *to = &a->targets[copy->operands.items[0]],
                 *from = &a->targets[copy->operands.items[1]];
    if (a->universe->holders.count == 0)
        return;
    VEC_EACH (source, from->places) {
        VEC_EACH (cell, source->root->cells) {
            int64_t distance = cell->offset > source->offset ? cell->offset - source->offset : 0;
            Provenance marks = cell->offset + cell->size > source->offset
                                   ? marks_at(a, (Place){source->root, cell->offset})
                                   : 0;
            for (uint32_t i = 0; marks && i < to->places.count; i++)
                add_holder(
                    a, (Holder){{to->places.items[i].root, to->places.items[i].offset + distance},
                                marks});
        }
    }
}

static const Type *pointee_of(const Analysis *a, const Type *pointer)
{
    return (pointer->kind == TYPE_POINTER ? pointer : a->universe->program->void_pointer)->target;
}

static void visit(Analysis *a, const Instruction *instruction, Target *target)
{
    const ValueId *operands = instruction->operands.items;
    if (instruction->opcode == OP_STORE)
        visit_store(a, &a->targets[operands[0]], &a->targets[operands[1]]);
    if (instruction->opcode == OP_COPY)
        visit_copy(a, instruction);
    if (instruction->opcode == OP_CALL)
        visit_call(a, instruction, target);
    if (!instruction->is_pointer)
        return;
    switch (instruction->opcode) {
    case OP_CONSTANT:
        break;
    case OP_UNINITIALISED:
        if (instruction->type)
            add_pointee(a, target, pointee_of(a, instruction->type));
        break;
    case OP_PARAM:
        add_pointee(a, target,
                    pointee_of(a, a->function->parameters.items[instruction->number]->type));
        break;
    case OP_GLOBAL:
        add_object(a, target, instruction->global->type);
        add_marks(a, target, instruction->global->is_constant ? MAY_BE_READ_ONLY : 0);
        break;
    case OP_FUNCTION:
        add_place(a, target, (Place){a->universe->program->bytes, 0});
        break;
    case OP_LOCAL:
    case OP_ALLOC:
        add_object(a, target, universe_allocated(a->universe, instruction->type));
        break;
    case OP_PHI:
    case OP_SELECT:
        VEC_EACH (operand, instruction->operands) {
            merge(a, target, &a->targets[*operand]);
            if (a->function->values.items[*operand].opcode == OP_UNINITIALISED)
                merge(a, &a->targets[*operand], target);
        }
        break;
    case OP_OFFSET:
    case OP_INDEX:
        visit_move(a, instruction, target);
        break;
    case OP_LOAD:
        visit_load(a, &a->targets[operands[0]], target);
        break;
    case OP_CALL:
        if (call_allocates(a->function, instruction))
            add_object(a, target, instruction->type);
        else
            add_pointee(a, target, pointee_of(a, instruction->function->result));
        break;
    default:
        add_pointee(a, target,
                    pointee_of(a, instruction->type ? instruction->type
                                                    : a->universe->program->void_pointer));
    }
    const Variable *variable = instruction->variable;
    if (variable && instruction->opcode >= OP_PHI && instruction->opcode != OP_ALLOC &&
        variable->type->kind == TYPE_POINTER && variable->type->target->kind != TYPE_VOID)
        target->pointee = variable->type->target;
}

static bool only_accesses(const Instruction *user, uint32_t position)
{
    switch (user->opcode) {
    case OP_LOAD:
    case OP_TOUCH:
    case OP_COPY:
    case OP_FILL:
    case OP_OPAQUE:
    case OP_OFFSET:
    case OP_INDEX:
        return true;
    case OP_STORE:
        return position == 0;
    default:
        return false;
    }
}

static void mark_exposed(const Function *function, Target *targets)
{
    VEC_EACH (user, function->values) {
        for (uint32_t i = 0; i < user->operands.count; i++) {
            if (only_accesses(user, i))
                continue;
            ValueId value = user->operands.items[i];
            targets[value].is_exposed = true;
            while (function->values.items[value].opcode == OP_OFFSET ||
                   function->values.items[value].opcode == OP_INDEX) {
                value = function->values.items[value].operands.items[0];
                targets[value].is_exposed = true;
            }
        }
    }
}

/* Through phis and selects, but not through further steps, which answer for themselves. */
static void mark_handed_out(const Function *function, Target *targets, ValueId id)
{
    const Instruction *value = &function->values.items[id];
    if (targets[id].is_handed_out || !value->is_pointer)
        return;
    targets[id].is_handed_out = true;
    if (value->opcode == OP_PHI || value->opcode == OP_SELECT)
        VEC_EACH (operand, value->operands)
            mark_handed_out(function, targets, *operand);
}

static void mark_all_handed_out(const Function *function, Target *targets)
{
    VEC_EACH (user, function->values)
        if (user->opcode == OP_STORE || user->opcode == OP_CALL || user->opcode == OP_RETURN)
            for (uint32_t i = user->opcode == OP_STORE; i < user->operands.count; i++)
                mark_handed_out(function, targets, user->operands.items[i]);
}

static bool stores_operand(const Analysis *a, ValueId id, uint32_t position)
{
    const Instruction *user = &a->function->values.items[id];
    if (user->opcode == OP_STORE)
        return position == 1;
    if (user->opcode == OP_CALL &&
        (!a->callees || (a->callees[user->function->id]->stored & from_parameter(position))))
        return true;
    return user->opcode != OP_LOAD && user->is_pointer && a->targets[id].is_stored;
}

static void mark_stored(Analysis *a)
{
    do {
        a->changed = false;
        for (ValueId id = a->function->values.count; id-- > 0;) {
            const Indices *operands = &a->function->values.items[id].operands;
            for (uint32_t i = 0; i < operands->count; i++)
                raise_flag(a, &a->targets[operands->items[i]].is_stored, stores_operand(a, id, i));
        }
    } while (a->changed);
}

/* A cast or a container_of may be all that speaks of its type. */
static bool names_outermost_type(const Expr *pointer)
{
    return pointer->kind != EXPR_OFFSET || pointer->number < 0 || move_of(pointer) == MOVE_OUTWARD;
}

static void add_roots_of_contracts(Universe *universe, const Function *function)
{
    Exprs parts = function_list_parts(universe->arena, function);
    VEC_EACH (part, parts) {
        const Expr *expr = *part;
        if (expr->kind == EXPR_GLOBAL)
            universe_add_root(universe, expr->global->type);
        if (expr->kind == EXPR_INDEX)
            universe_add_indexed(universe, expr->type->target);
        universe->has_strings |= expr->kind == EXPR_STRING || expr->kind == EXPR_STRLEN;
        universe->has_arrays |= expr->kind == EXPR_INDEX || universe->has_strings;
        if (expr->type && expr->type->kind == TYPE_POINTER && names_outermost_type(expr))
            universe_add_root(universe, expr->type->target);
    }
}

static void find_owning_cells(Analysis *a)
{
    Arena *arena = a->universe->arena;
    Places freed = {0};
    VEC_EACH (value, a->function->values) {
        const EscapeSummary *callee =
            value->opcode == OP_CALL ? a->callees[value->function->id] : NULL;
        for (uint32_t i = 0; i < value->operands.count; i++)
            if (callee ? callee->freed != FROM_ANYWHERE && (callee->freed & from_parameter(i))
                       : value->opcode == OP_FREE)
                add_source_cells(arena, a->function, a->targets, value->operands.items[i], &freed);
        if (callee)
            VEC_EACH (cell, callee->freed_cells)
                places_add(arena, &freed, *cell);
    }
    VEC_EACH (cell, freed)
        if (!(marks_at(a, *cell) & MAY_BE_INTERIOR))
            VEC_PUSH(arena, a->universe->owning_cells, *cell);
}

static void visit_all(Analysis *a)
{
    do {
        a->changed = false;
        for (ValueId id = 0; id < a->function->values.count; id++)
            visit(a, &a->function->values.items[id], &a->targets[id]);
    } while (a->changed);
}

/* Of an object that is an array with links, and too long to be spelt out. */
static const Type *element_of_long_array(const Instruction *move, const Target *from)
{
    VEC_EACH (place, from->places)
        if (place->root->kind == TYPE_ARRAY && place->root->target->size == move->number &&
            place_is_in_bytes(*place) && place_cell(*place)->hides_links)
            return place->root->target;
    return NULL;
}

/* Says whether the code indexes a type that no contract does. */
static bool find_indexed(Analysis *a)
{
    bool found = false;
    VEC_EACH (move, a->function->values) {
        const Target *from = move->opcode == OP_INDEX ? &a->targets[move->operands.items[0]] : NULL;
        const Type *element = !from                        ? NULL
                              : leaves_element(move, from) ? from->pointee
                                                           : element_of_long_array(move, from);
        if (element)
            found |= universe_add_indexed(a->universe, element);
    }
    return found;
}

const Target *find_targets(Universe *universe, const Function *function,
                           EscapeSummary *const *callees)
{
    Analysis a = {.universe = universe,
                  .function = function,
                  .callees = callees,
                  .targets = NEW_ARRAY(universe->arena, Target, function->values.count)};
    add_roots_of_contracts(universe, function);
    VEC_EACH (value, function->values)
        if (value->opcode == OP_OFFSET && value->number < 0 && value->type)
            universe_add_root(universe, value->type);
    uint32_t root_count = universe->roots.count;
    visit_all(&a);
    if (find_indexed(&a)) {
        universe->roots.count = root_count;
        universe->known.count = 0;
        VEC_EACH (element, universe->indexed)
            universe_add_root(universe, *element);
        a.targets = NEW_ARRAY(universe->arena, Target, function->values.count);
        visit_all(&a);
    }
    mark_exposed(function, a.targets);
    mark_all_handed_out(function, a.targets);
    mark_stored(&a);
    if (callees)
        find_owning_cells(&a);
    return a.targets;
}

ValueId value_base(const Function *function, const Target *targets, ValueId value, int64_t *offset)
{
    while (function->values.items[value].opcode == OP_OFFSET && !targets[value].is_step &&
           !targets[value].element) {
        *offset += function->values.items[value].number;
        value = function->values.items[value].operands.items[0];
    }
    return value;
}
