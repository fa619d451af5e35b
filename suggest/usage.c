/* One pass over each body, which gives every pointer the spot that it points at. */
#include "suggest/usage.h"

typedef struct {
    Arena *arena;
    Usage *usage;
    const Function *function;
    Spot *spots; /* by value; with no type where it is not known */
} Scan;

/* The embedded struct that the spot lies in, as a spot of its own; with no type if there is none.
 */
static Spot inner_spot(Spot spot)
{
    VEC_EACH (member, spot.type->members)
        if (member->type->kind == TYPE_STRUCT && spot.offset >= member->offset &&
            spot.offset < member->offset + member->type->size)
            return (Spot){member->type, spot.offset - member->offset};
    return (Spot){0};
}

static bool same_spot(Spot a, Spot b)
{
    return a.type == b.type && a.offset == b.offset;
}

static void note(Scan *scan, Spot spot, unsigned uses)
{
    for (; spot.type; spot = inner_spot(spot)) {
        FieldUse *known = NULL;
        VEC_EACH (field, scan->usage->fields)
            if (same_spot(field->spot, spot))
                known = field;
        if (known)
            known->uses |= uses;
        else
            VEC_PUSH(scan->arena, scan->usage->fields, (FieldUse){spot, uses});
    }
}

unsigned usage_at(const Usage *usage, Spot spot, int64_t size)
{
    unsigned uses = 0;
    VEC_EACH (field, usage->fields)
        if (field->spot.type == spot.type && field->spot.offset >= spot.offset &&
            field->spot.offset < spot.offset + size)
            uses |= field->uses;
    /* Code reaches a first member without naming it. */
    Spot first = spot.offset == 0 ? inner_spot(spot) : (Spot){0};
    return first.type ? uses | usage_at(usage, first, size) : uses;
}

static Spot start_of(const Type *type)
{
    return (Spot){type && type->kind != TYPE_VOID ? type : NULL, 0};
}

static Spot target_of(const Type *pointer)
{
    return start_of(pointer && pointer->kind == TYPE_POINTER ? pointer->target : NULL);
}

static void note_container(Scan *scan, Spot member)
{
    VEC_EACH (known, scan->usage->containers)
        if (same_spot(*known, member))
            return;
    VEC_PUSH(scan->arena, scan->usage->containers, member);
}

static Spot offset_spot(Scan *scan, const Instruction *offset)
{
    Spot base = scan->spots[offset->operands.items[0]];
    if (offset->number < 0) {
        if (offset->type)
            note_container(scan, (Spot){offset->type, -offset->number});
        return start_of(offset->type);
    }
    if (offset->type && !(base.type && type_holds_at(base.type, base.offset, offset->type))) {
        if (base.type && base.offset == 0 && type_holds_at(offset->type, 0, base.type))
            note_container(scan, start_of(offset->type));
        base = start_of(offset->type);
    }
    base.offset += offset->number;
    note(scan, base, USE_NAMED);
    return base;
}

static Spot spot_of(Scan *scan, const Instruction *value)
{
    switch (value->opcode) {
    case OP_PARAM:
        return target_of(scan->function->parameters.items[value->number]->type);
    case OP_GLOBAL:
        return start_of(value->global->type);
    case OP_LOCAL:
    case OP_ALLOC:
        return start_of(value->type);
    case OP_OFFSET:
        return offset_spot(scan, value);
    case OP_LOAD: {
        Spot from = scan->spots[value->operands.items[0]];
        const Cell *cell = from.type ? type_cell_at(from.type, from.offset) : NULL;
        return target_of(cell ? cell->type : NULL);
    }
    case OP_CALL:
        return value->type || !value->function ? start_of(value->type)
                                               : target_of(value->function->result);
    case OP_PHI:
    case OP_SELECT:
        VEC_EACH (operand, value->operands)
            if (scan->spots[*operand].type)
                return scan->spots[*operand];
        return target_of(value->variable ? value->variable->type : NULL);
    default:
        return (Spot){0};
    }
}

/* Notes a use of what `pointer` points to on the field that it was loaded from. */
static void note_followed(Scan *scan, ValueId pointer, unsigned uses)
{
    const Instruction *source = &scan->function->values.items[pointer];
    while (source->opcode == OP_OFFSET || source->opcode == OP_INDEX)
        source = &scan->function->values.items[source->operands.items[0]];
    if (source->opcode == OP_LOAD && source->is_pointer)
        note(scan, scan->spots[source->operands.items[0]], uses);
}

static void note_effects(Scan *scan, const Instruction *instruction)
{
    Usage *usage = scan->usage;
    Opcode opcode = instruction->opcode;
    bool writes = opcode == OP_STORE || opcode == OP_COPY || opcode == OP_FILL ||
                  (opcode == OP_TOUCH && instruction->number == 1);
    usage->writes |= writes;
    usage->frees |= opcode == OP_FREE && !(instruction->number & ON_STACK);
    usage->allocates |= opcode == OP_ALLOC && !makes_local(instruction);
    if (opcode == OP_LOAD || opcode == OP_STORE)
        note(scan, scan->spots[instruction->operands.items[0]],
             writes ? USE_NAMED | USE_WRITTEN : USE_NAMED);
    if (opcode == OP_COPY || opcode == OP_FILL) {
        Spot to = scan->spots[instruction->operands.items[0]];
        if (to.type && to.offset == 0)
            VEC_EACH (cell, to.type->cells)
                note(scan, (Spot){to.type, cell->offset}, USE_NAMED | USE_WRITTEN);
    }
    if (opcode == OP_FREE)
        note_followed(scan, instruction->operands.items[0], USE_FOLLOWED | USE_FREED);
    else if (opcode == OP_STORE)
        note_followed(scan, instruction->operands.items[0], USE_FOLLOWED);
    else if (writes || opcode == OP_LOAD || opcode == OP_TOUCH || opcode == OP_OPAQUE ||
             opcode == OP_CALL)
        VEC_EACH (operand, instruction->operands)
            if (opcode != OP_CALL || scan->spots[*operand].type)
                note_followed(scan, *operand, USE_FOLLOWED);
}

bool functions_include(const Functions *functions, const Function *function)
{
    VEC_EACH (each, *functions)
        if (*each == function)
            return true;
    return false;
}

static void note_references(Scan *scan, const Instruction *value)
{
    Usage *usage = scan->usage;
    if (value->function && !functions_include(&usage->callees, value->function))
        VEC_PUSH(scan->arena, usage->callees, value->function);
    if (value->opcode != OP_GLOBAL || value->global->is_constant)
        return;
    VEC_EACH (known, usage->globals)
        if (*known == value->global)
            return;
    VEC_PUSH(scan->arena, usage->globals, value->global);
}

static void scan_function(Arena *arena, Usage *usage, const Function *function)
{
    Scan scan = {arena, usage, function, NEW_ARRAY(arena, Spot, function->values.count)};
    for (ValueId id = 0; id < function->values.count; id++) {
        note_references(&scan, &function->values.items[id]);
        if (function->values.items[id].opcode <= OP_LOCAL)
            scan.spots[id] = spot_of(&scan, &function->values.items[id]);
    }
    VEC_EACH (block, function->blocks) {
        VEC_EACH (id, block->instructions) {
            scan.spots[*id] = spot_of(&scan, &function->values.items[*id]);
            note_effects(&scan, &function->values.items[*id]);
        }
    }
    if (function->blocks.count == 0 && function->contract)
        usage->writes |= !function->contract->has_assigns || function->contract->assigns.count > 0;
}

Usage usage_of(Arena *arena, const Function *function)
{
    Usage usage = {0};
    scan_function(arena, &usage, function);
    for (uint32_t i = 0; i < usage.callees.count; i++)
        if (usage.callees.items[i] != function)
            scan_function(arena, &usage, usage.callees.items[i]);
    return usage;
}

bool tests_for_null(const Function *function, uint32_t parameter)
{
    VEC_EACH (value, function->values) {
        if (value->opcode != OP_OPERATOR || value->operands.count != 2)
            continue;
        for (int side = 0; side < 2; side++) {
            const Instruction *a = &function->values.items[value->operands.items[side]];
            const Instruction *b = &function->values.items[value->operands.items[!side]];
            if (a->opcode == OP_PARAM && a->number == parameter && b->opcode == OP_CONSTANT)
                return true;
        }
    }
    return false;
}
