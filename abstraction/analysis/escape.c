/* Origins flow forward along the values of a body, and from callees back to their callers. */
#include "abstraction/analysis/escape.h"

#include "abstraction/analysis/mentions.h"

typedef struct HandedOn {
    const Function *callee;
    const Origins *arguments;
} HandedOn;

static Origins origins_of(const Instruction *value, const Origins *origins)
{
    if (value->opcode == OP_PARAM)
        return from_parameter(value->number);
    if (value->opcode == OP_LOAD)
        return FROM_MEMORY;
    Origins found = value->opcode == OP_CALL || value->opcode == OP_ANY ? FROM_MEMORY : 0;
    VEC_EACH (operand, value->operands)
        found |= origins[*operand];
    return found;
}

static const Origins *find_origins(Arena *arena, const Function *flat)
{
    Origins *origins = NEW_ARRAY(arena, Origins, flat->values.count);
    for (bool changed = true; changed;) {
        changed = false;
        for (ValueId id = 0; id < flat->values.count; id++) {
            const Instruction *value = &flat->values.items[id];
            Origins found = value->is_pointer ? origins_of(value, origins) : 0;
            changed |= found != origins[id];
            origins[id] = found;
        }
    }
    return origins;
}

static HandedOn describe_call(Arena *arena, const Instruction *call, const Origins *origins)
{
    Origins *arguments = NEW_ARRAY(arena, Origins, call->operands.count);
    for (uint32_t i = 0; i < call->operands.count; i++)
        arguments[i] = origins[call->operands.items[i]];
    return (HandedOn){call->function, arguments};
}

void add_source_cells(Arena *arena, const Function *flat, const Target *targets, ValueId id,
                      Places *cells)
{
    const Instruction *value = &flat->values.items[id];
    if (value->opcode == OP_LOAD)
        VEC_EACH (place, targets[value->operands.items[0]].places)
            places_add(arena, cells, *place);
    if (value->opcode == OP_PHI || value->opcode == OP_SELECT)
        VEC_EACH (operand, value->operands)
            if (flat->values.items[*operand].opcode == OP_LOAD && value->is_pointer)
                add_source_cells(arena, flat, targets, *operand, cells);
}

EscapeSummary escapes_of_body(Arena *arena, const Function *flat, const Target *targets)
{
    EscapeSummary escapes = {0};
    const Origins *origins = find_origins(arena, flat);
    VEC_EACH (value, flat->values) {
        const ValueId *operands = value->operands.items;
        if (value->opcode == OP_FREE && !(value->number & ON_STACK)) {
            escapes.freed |= origins[operands[0]];
            add_source_cells(arena, flat, targets, operands[0], &escapes.freed_cells);
        }
        if (value->opcode == OP_STORE)
            escapes.stored |= origins[operands[1]];
        if (value->opcode == OP_STORE && targets[operands[1]].is_interior)
            VEC_EACH (place, targets[operands[0]].places)
                places_add(arena, &escapes.interior_cells, place_rounded(*place));
        if (value->opcode == OP_RETURN && value->operands.count > 0) {
            escapes.returned |= origins[operands[0]];
            escapes.returns_interior |= targets[operands[0]].is_interior;
        }
        if (value->opcode == OP_CALL)
            VEC_PUSH(arena, escapes.calls, describe_call(arena, value, origins));
    }
    return escapes;
}

EscapeSummary escapes_of_contract(const Contract *contract, bool may_free)
{
    bool writes = !contract->has_assigns || contract->assigns.count > 0, allocates = false;
    VEC_EACH (clause, contract->ensures)
        allocates |= expr_has(clause->predicate, KIND(EXPR_FRESH));
    return (EscapeSummary){.freed = may_free ? FROM_ANYWHERE : 0,
                           .stored = writes ? FROM_ANYWHERE : 0,
                           .returned = allocates ? 0 : FROM_ANYWHERE};
}

static Origins in_caller(const HandedOn *call, Origins in_callee)
{
    Origins found = in_callee & FROM_MEMORY;
    for (uint32_t i = 0; i < call->callee->parameters.count; i++)
        if (in_callee & from_parameter(i))
            found |= call->arguments[i];
    return found;
}

bool escapes_add_callees(Arena *arena, EscapeSummary *escapes, EscapeSummary *const *all)
{
    EscapeSummary before = *escapes;
    VEC_EACH (call, escapes->calls) {
        const EscapeSummary *callee = all[call->callee->id];
        escapes->freed |= in_caller(call, callee->freed);
        escapes->stored |= in_caller(call, callee->stored);
        escapes->returns_interior |= callee->returns_interior;
        for (uint32_t i = 0; i < callee->interior_cells.count; i++)
            places_add(arena, &escapes->interior_cells, callee->interior_cells.items[i]);
        for (uint32_t i = 0; i < callee->freed_cells.count; i++)
            places_add(arena, &escapes->freed_cells, callee->freed_cells.items[i]);
    }
    if (escapes->freed & FROM_MEMORY)
        escapes->freed |= escapes->stored;
    return before.freed != escapes->freed || before.stored != escapes->stored ||
           before.freed_cells.count != escapes->freed_cells.count ||
           before.returns_interior != escapes->returns_interior ||
           before.interior_cells.count != escapes->interior_cells.count;
}
