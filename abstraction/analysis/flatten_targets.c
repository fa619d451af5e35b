/* Calls through pointers. The pointer is tested against each function that it may be, and what is
 * left is a callback: with the contract of its type, its field or an \obeys, or else unseen. */
#include <string.h>

#include "abstraction/analysis/flattener.h"
#include "abstraction/analysis/mentions.h"
#include "program/pointees.h"
#include "program/side_effects.h"
#include "program/targets.h"

enum { MAX_TARGETS = 16, MAX_TABLE_DEPTH = 3 };
enum { IS_MADE_UP = 1 }; /* the `number` of an OP_FUNCTION that the code does not have */

const char UNKNOWN_TARGET[] = "a call through a function pointer whose target is not known";

static ValueId address_of(Flattener *f, const Function *function)
{
    return flat_value(f, (Instruction){.opcode = function ? OP_FUNCTION : OP_CONSTANT,
                                       .is_pointer = true,
                                       .number = function ? IS_MADE_UP : 0,
                                       .function = function});
}

static bool writes_global(const Function *function, const Global *global)
{
    VEC_EACH (value, function->values)
        if (value->opcode == OP_STORE &&
            address_root(function, value->operands.items[0])->global == global)
            return true;
    if (function->side_effects)
        VEC_EACH (written, function->side_effects->globals)
            if (*written == global)
                return true;
    return false;
}

static ValueId select_entry(Flattener *f, const TableLoad *load, uint32_t position, ValueId other)
{
    uint32_t width = f->flat->values.items[load->index].width;
    ValueId compared[] = {
        load->index,
        flat_value(f, (Instruction){.opcode = OP_CONSTANT, .width = width, .number = position})};
    ValueId operands[] = {flat_emit(f, (Instruction){.opcode = OP_OPERATOR,
                                                     .operator= OPERATOR_EQ,
                                                     .width = 1,
                                                     .operands = flat_operands(f, compared, 2)}),
                          address_of(f, load->entries.items[position]), other};
    return flat_emit(f, (Instruction){.opcode = OP_SELECT,
                                      .is_pointer = true,
                                      .operands = flat_operands(f, operands, 3)});
}

/* The access itself stays, for its bounds. One to an array that hides links would be refused. */
static void keep_access(Flattener *f, Instruction load, const Global *table)
{
    VEC_EACH (cell, table->type->cells)
        if (cell->hides_links)
            load = (Instruction){.opcode = OP_TOUCH,
                                 .is_open_ended = true,
                                 .text = "a call",
                                 .operands = load.operands,
                                 .location = load.location};
    load.variable = NULL;
    flat_emit(f, load);
}

ValueId fold_table_load(Flattener *f, const Instruction *load)
{
    TableLoad found;
    if (!read_table_load(f->arena, f->flat, load, &found))
        return NO_VALUE;
    const Global *table = found.table;
    if (table->is_hook && (writes_global(f->original, table) || writes_global(f->flat, table)))
        return NO_VALUE;
    if (table->is_hook)
        note_bypass(f, (Bypass){BYPASS_HOOK, table->name, .location = load->location});
    if (found.index != NO_VALUE)
        keep_access(f, *load, table);
    ValueId entry = address_of(f, VEC_LAST(found.entries));
    for (uint32_t i = found.entries.count - 1; i-- > 0;)
        entry = select_entry(f, &found, i, entry);
    return entry;
}

static void call_target(Flattener *f, PendingCall pending, const Function *target, Returns *returns)
{
    pending.call.function = target;
    pending.call.callback = NULL;
    call_directly(f, pending, returns);
}

static void rule_out_null(Flattener *f, ValueId pointer, Location location)
{
    ValueId null = address_of(f, NULL);
    BlockId tester = flat_if_equal(f, pointer, null);
    flat_emit(f, (Instruction){.opcode = OP_TOUCH,
                               .text = "a call",
                               .operands = flat_operands(f, &null, 1),
                               .location = location});
    flat_stop(f, location);
    flat_otherwise(f, tester);
}

static void call_if_target(Flattener *f, PendingCall pending, ValueId pointer,
                           const Function *target, Returns *returns)
{
    BlockId tester = flat_if_equal(f, pointer, address_of(f, target));
    call_target(f, pending, target, returns);
    flat_otherwise(f, tester);
}

static const Function *contract_for(const Flattener *f, const Instruction *call, ValueId pointer)
{
    const Instruction *value = &f->flat->values.items[pointer];
    if (!call->callback && value->opcode == OP_PARAM && f->flat->contract)
        VEC_EACH (obedience, f->flat->contract->obeys)
            if (obedience->parameter == value->number)
                return obedience->callback;
    return call->callback;
}

static void add_fitting(Flattener *f, const Instruction *call, const Function *function,
                        Callees *named)
{
    if (function && flat_accepts(f, function, call))
        callees_add(f->arena, named, function);
}

static void add_from_table(Flattener *f, const Instruction *call, const Global *table,
                           unsigned depth, Callees *named)
{
    if (!table || depth == MAX_TABLE_DEPTH ||
        !(table->is_constant || strcmp(f->flat->name, "main") == 0))
        return;
    VEC_EACH (initial, table->initial) {
        add_fitting(f, call, initial->function, named);
        add_from_table(f, call, initial->global, depth + 1, named);
    }
}

/* The functions that the `requires` or the code so far has named, by itself or in a table. */
static Callees find_named(Flattener *f, const Instruction *call, ValueId pointer)
{
    Callees named = {0};
    Exprs parts = {0};
    contract_list_parts(f->arena, f->flat->contract, &parts);
    VEC_EACH (value, f->flat->values)
        if (value->opcode == OP_CALL)
            contract_list_parts(f->arena, value->function->contract, &parts);
    VEC_EACH (part, parts)
        add_fitting(f, call, (*part)->function, &named);
    if (f->flat->values.items[pointer].opcode == OP_PARAM)
        return named;
    VEC_EACH (part, parts)
        add_from_table(f, call, (*part)->global, 0, &named);
    VEC_EACH (value, f->flat->values) {
        if (value->opcode == OP_FUNCTION && value->number != IS_MADE_UP)
            add_fitting(f, call, value->function, &named);
        add_from_table(f, call, value->global, 0, &named);
    }
    return named;
}

/* Whether the default for an unseen callback covers all that the function does. */
static bool keeps_to_default(const Function *target, const Instruction *call)
{
    const SideEffects *effects = target->side_effects;
    if (!effects)
        return !target->contract;
    PointsTo allowed = 0;
    for (uint32_t i = 0; i < call->operands.count; i++)
        for (uint32_t j = 0; j < call->bindings.count; j++)
            if (call->bindings.items[j].value == call->operands.items[i] && is_writable(call, j))
                allowed |= at_parameter(i) | at_parameter(i) << PARAMETER_BITS;
    return !effects->does_anything && effects->globals.count == 0 &&
           !((effects->written | effects->freed) & ~allowed);
}

/* The functions of the whole program whose address is taken and whose type fits. */
static Callees find_shown(Flattener *f, Instruction call, ValueId pointer)
{
    Callees shown = {0};
    call.operands = flat_operands(f, call.operands.items, call.operands.count);
    VEC_PUSH(f->arena, call.operands, pointer);
    VEC_EACH (target, f->program->functions)
        if ((*target)->is_address_taken && may_be_target(*target, f->flat, &call))
            VEC_PUSH(f->arena, shown, *target);
    return shown;
}

/* Nothing here says which function it is. So it is any that the program has for the purpose, or
 * one from outside. */
static void call_any(Flattener *f, PendingCall pending, ValueId pointer, Returns *returns)
{
    Callees shown = find_shown(f, pending.call, pointer), others = {0};
    VEC_EACH (target, shown)
        if (!keeps_to_default(*target, &pending.call))
            VEC_PUSH(f->arena, others, *target);
    if (others.count > MAX_TARGETS) {
        flat_return(f, bypass_body(f, pending.call, "has too many possible targets"), returns);
        return;
    }
    VEC_EACH (target, others) {
        BlockId tester = flat_if_equal(f, pointer, address_of(f, *target));
        Instruction call = pending.call;
        call.function = *target;
        flat_return(f, bypass_body(f, call, "is one of the targets of a pointer"), returns);
        flat_otherwise(f, tester);
    }
    flat_return(f, bypass_unseen(f, pending.call), returns);
}

/* The code may well show that the pointer is one of those that it names. Allowing for any other
 * would cost the loops around the call all that they know, so it has to. */
static void call_named(Flattener *f, PendingCall pending, ValueId pointer, Callees named,
                       Returns *returns)
{
    Callees shown = find_shown(f, pending.call, pointer);
    if (shown.count <= MAX_TARGETS)
        VEC_EACH (target, shown)
            add_fitting(f, &pending.call, *target, &named);
    for (uint32_t i = 0; i < named.count && i < MAX_TARGETS; i++)
        call_if_target(f, pending, pointer, named.items[i], returns);
    flat_refuse(f, pending.call.location, UNKNOWN_TARGET);
}

void call_indirectly(Flattener *f, PendingCall pending, Returns *returns)
{
    ValueId pointer = VEC_POP(pending.call.operands);
    const Function *callback = contract_for(f, &pending.call, pointer);
    Callees targets = {0};
    if (f->flat->values.items[pointer].opcode == OP_FUNCTION) {
        call_target(f, pending, f->flat->values.items[pointer].function, returns);
        return;
    }
    bool is_closed = trace_targets(f->arena, f->flat, pointer, &targets) && targets.count > 0;
    if (!is_closed && !callback)
        targets = find_named(f, &pending.call, pointer);
    rule_out_null(f, pointer, pending.call.location);
    if (is_closed) {
        for (uint32_t i = 0; i + 1 < targets.count; i++)
            call_if_target(f, pending, pointer, targets.items[i], returns);
        call_target(f, pending, VEC_LAST(targets), returns);
    } else if (callback) {
        call_target(f, pending, callback, returns);
    } else if (targets.count > 0) {
        call_named(f, pending, pointer, targets, returns);
    } else {
        call_any(f, pending, pointer, returns);
    }
}
