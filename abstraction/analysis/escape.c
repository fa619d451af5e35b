/* Origins flow forward along the values of a body, and from callees back to their callers. */
#include "abstraction/analysis/escape.h"

#include "abstraction/analysis/cast.h"
#include "abstraction/analysis/effects.h"
#include "abstraction/analysis/mentions.h"

typedef struct HandedOn {
    const Function *callee;
    const Origins *arguments;
    const Provenance *marks;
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

static HandedOn describe_call(Arena *arena, const Instruction *call, const Origins *origins,
                              const Target *targets)
{
    Provenance *marks = NEW_ARRAY(arena, Provenance, call->operands.count);
    Origins *arguments = NEW_ARRAY(arena, Origins, call->operands.count);
    for (uint32_t i = 0; i < call->operands.count; i++) {
        arguments[i] = origins[call->operands.items[i]];
        marks[i] = targets[call->operands.items[i]].provenance;
    }
    return (HandedOn){call->function, arguments, marks};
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

static void note_store(Arena *arena, EscapeSummary *escapes, const Target *address,
                       Provenance marks)
{
    escapes->escaping_marks |= marks;
    VEC_EACH (place, address->places)
        holders_add(arena, &escapes->holders, (Holder){*place, marks});
}

EscapeSummary escapes_of_body(Arena *arena, const Function *flat, const Target *targets)
{
    EscapeSummary escapes = {0};
    const Origins *origins = find_origins(arena, flat);
    VEC_EACH (value, flat->values) {
        const ValueId *operands = value->operands.items;
        ValueId written = instruction_writes(flat, targets, value).address;
        if (written != NO_VALUE)
            escapes.written |= origins[written];
        if (value->opcode == OP_FREE && !(value->number & ON_STACK)) {
            escapes.freed |= origins[operands[0]];
            add_source_cells(arena, flat, targets, operands[0], &escapes.freed_cells);
        }
        if (value->opcode == OP_STORE) {
            escapes.stored |= origins[operands[1]];
            note_store(arena, &escapes, &targets[operands[0]], targets[operands[1]].provenance);
        }
        if (value->opcode == OP_RETURN && value->operands.count > 0) {
            escapes.returned |= origins[operands[0]];
            escapes.returned_marks |= targets[operands[0]].provenance;
        }
        if (value->opcode == OP_CALL)
            VEC_PUSH(arena, escapes.calls, describe_call(arena, value, origins, targets));
    }
    escapes.escaping_marks |= escapes.returned_marks;
    return escapes;
}

/* Whether a clause moves a pointer along plain data, as in `\result == s + 1`. */
static bool steps_pointer(const Expr *expr)
{
    if (!expr || expr->kind == EXPR_LOAD)
        return false;
    if (expr->kind == EXPR_OFFSET && expr->number != 0 &&
        expr->a->type->target->kind != TYPE_STRUCT)
        return true;
    return steps_pointer(expr->a) || steps_pointer(expr->b) || steps_pointer(expr->c);
}

static Origins origins_of_item(const Assignable *item)
{
    int64_t offset = 0;
    const Expr *base = expr_base(item->base, &offset);
    return base->kind == EXPR_PARAM ? from_parameter(base->number) : FROM_MEMORY;
}

EscapeSummary escapes_of_contract(const Contract *contract, bool may_free)
{
    bool writes = !contract->has_assigns || contract->assigns.count > 0, allocates = false;
    EscapeSummary escapes = {.freed = may_free ? FROM_ANYWHERE : 0,
                             .stored = writes ? FROM_ANYWHERE : 0};
    VEC_EACH (clause, contract->ensures) {
        allocates |= expr_has(clause->predicate, KIND(EXPR_FRESH));
        if (steps_pointer(clause->predicate))
            escapes.returned_marks = escapes.escaping_marks = MAY_BE_INTERIOR;
    }
    VEC_EACH (item, contract->assigns)
        escapes.written |= origins_of_item(item);
    escapes.returned = allocates ? 0 : FROM_ANYWHERE;
    return escapes;
}

static Origins in_caller(const HandedOn *call, Origins in_callee)
{
    Origins found = in_callee & FROM_MEMORY;
    for (uint32_t i = 0; i < call->callee->parameters.count; i++)
        if (in_callee & from_parameter(i))
            found |= call->arguments[i];
    return found;
}

static Provenance marks_handed_on(const HandedOn *call, Origins in_callee)
{
    Provenance marks = 0;
    for (uint32_t i = 0; i < call->callee->parameters.count; i++)
        if (in_callee & from_parameter(i))
            marks |= call->marks[i];
    return marks;
}

/* Says whether a cell was new. */
static bool add_callee(Arena *arena, EscapeSummary *escapes, const HandedOn *call,
                       const EscapeSummary *callee)
{
    bool is_new = false;
    escapes->freed |= in_caller(call, callee->freed);
    escapes->stored |= in_caller(call, callee->stored);
    escapes->written |= in_caller(call, callee->written);
    if (escapes->returned & FROM_MEMORY)
        escapes->returned_marks |= callee->returned_marks | marks_handed_on(call, callee->returned);
    escapes->escaping_marks |=
        callee->escaping_marks | marks_handed_on(call, callee->stored | callee->returned);
    for (uint32_t i = 0; i < callee->holders.count; i++)
        is_new |= holders_add(arena, &escapes->holders, callee->holders.items[i]);
    for (uint32_t i = 0; i < callee->freed_cells.count; i++)
        is_new |= places_add(arena, &escapes->freed_cells, callee->freed_cells.items[i]);
    return is_new;
}

bool escapes_add_callees(Arena *arena, EscapeSummary *escapes, EscapeSummary *const *all)
{
    EscapeSummary before = *escapes;
    bool is_new = false;
    VEC_EACH (call, escapes->calls)
        is_new |= add_callee(arena, escapes, call, all[call->callee->id]);
    if (escapes->freed & FROM_MEMORY)
        escapes->freed |= escapes->stored;
    return is_new || before.freed != escapes->freed || before.stored != escapes->stored ||
           before.written != escapes->written || before.returned_marks != escapes->returned_marks ||
           before.escaping_marks != escapes->escaping_marks;
}
