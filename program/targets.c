/* A pointer is traced back through phis and selects, as far as functions and tables of them. */
#include "program/targets.h"

#include <string.h>

#include "program/pointees.h"

enum { MAX_TABLE = 256, MAX_TRACED = 1024, MAX_WRAPPERS = 2, MAX_WRAPPER_SIZE = 100 };

bool callees_add(Arena *arena, Callees *callees, const Function *function)
{
    VEC_EACH (known, *callees)
        if (*known == function)
            return false;
    VEC_PUSH(arena, *callees, function);
    return true;
}

/* The type of what lies at the offset, within any arrays and structs. */
static const Type *scalar_at(const Type *type, int64_t offset)
{
    if (type->kind == TYPE_ARRAY && type->target->size > 0)
        return scalar_at(type->target, offset % type->target->size);
    VEC_EACH (member, type->members)
        if (type->kind == TYPE_STRUCT && offset >= member->offset &&
            offset < member->offset + member->type->size)
            return scalar_at(member->type, offset - member->offset);
    return offset == 0 ? type : NULL;
}

static bool is_function_pointer(const Type *type)
{
    return type && type->kind == TYPE_POINTER && type->target->kind == TYPE_FUNCTION;
}

static bool read_entry(Arena *arena, TableLoad *found, int64_t offset)
{
    const Function *entry = NULL;
    if (offset < 0 || !is_function_pointer(scalar_at(found->table->type, offset)))
        return false;
    VEC_EACH (initial, found->table->initial) {
        if (initial->offset == offset && !initial->function)
            return false;
        entry = initial->offset == offset ? initial->function : entry;
    }
    VEC_PUSH(arena, found->entries, entry);
    return true;
}

bool read_table_load(Arena *arena, const Function *function, const Instruction *load,
                     TableLoad *found)
{
    if (load->opcode != OP_LOAD || !load->is_pointer)
        return false;
    const Global *table = address_root(function, load->operands.items[0])->global;
    if (!table || !table->is_defined || !(table->is_constant || table->is_hook))
        return false;
    *found = (TableLoad){.table = table, .index = NO_VALUE};
    int64_t offset = 0, stride = table->type->size;
    for (const Instruction *step = &function->values.items[load->operands.items[0]]; !step->global;
         step = &function->values.items[step->operands.items[0]]) {
        if (step->number < 0 || step->number > table->type->size ||
            (step->opcode == OP_INDEX && (found->index != NO_VALUE || step->number == 0)))
            return false;
        if (step->opcode == OP_INDEX) {
            found->index = step->operands.items[1];
            stride = step->number;
        } else {
            offset += step->number;
        }
    }
    /* From further on, an index could be negative. */
    if (table->type->kind == TYPE_ARRAY ? offset >= stride : found->index != NO_VALUE)
        return false;
    for (; offset < table->type->size; offset += stride)
        if (found->entries.count == MAX_TABLE || !read_entry(arena, found, offset))
            return false;
    return found->entries.count > 0;
}

static void add_once(Arena *arena, Indices *values, ValueId value)
{
    VEC_EACH (known, *values)
        if (*known == value)
            return;
    VEC_PUSH(arena, *values, value);
}

bool trace_targets(Arena *arena, const Function *function, ValueId pointer, Callees *targets)
{
    Indices traced = {0};
    bool is_closed = true;
    VEC_PUSH(arena, traced, pointer);
    for (uint32_t next = 0; next < traced.count && next < MAX_TRACED; next++) {
        const Instruction *value = &function->values.items[traced.items[next]];
        bool is_choice = value->opcode == OP_PHI || value->opcode == OP_SELECT;
        TableLoad load;
        if (value->opcode == OP_FUNCTION) {
            callees_add(arena, targets, value->function);
        } else if (is_choice && value->operands.count > 0) {
            for (uint32_t i = value->opcode == OP_SELECT; i < value->operands.count; i++)
                add_once(arena, &traced, value->operands.items[i]);
        } else if (read_table_load(arena, function, value, &load)) {
            VEC_EACH (entry, load.entries)
                if (*entry)
                    callees_add(arena, targets, *entry);
        } else {
            is_closed &= value->opcode == OP_CONSTANT && value->number == 0;
        }
    }
    return is_closed && traced.count <= MAX_TRACED;
}

/* Code casts freely between a function of a void * and one of a pointer to its own type. */
static bool may_be_passed_as(const Instruction *call, ValueId argument, const Type *parameter)
{
    VEC_EACH (binding, call->bindings) {
        const Type *passed = binding->variable->type->target;
        if (binding->value == argument && passed->kind != TYPE_VOID &&
            parameter->target->kind != TYPE_VOID && passed != parameter->target)
            return false;
    }
    return true;
}

bool may_be_target(const Function *target, const Function *caller, const Instruction *call)
{
    bool has_result = call->is_pointer || call->width > 0;
    if (target->parameters.count + 1 != call->operands.count ||
        has_result == (target->result->kind == TYPE_VOID) ||
        call->is_pointer != (target->result->kind == TYPE_POINTER))
        return false;
    for (uint32_t i = 0; i < target->parameters.count; i++) {
        const Type *type = target->parameters.items[i]->type;
        const Instruction *argument = &caller->values.items[call->operands.items[i]];
        if (argument->is_pointer != (type->kind == TYPE_POINTER) ||
            (argument->is_pointer ? !may_be_passed_as(call, call->operands.items[i], type)
                                  : argument->width != 8 * type->size))
            return false;
    }
    return true;
}

bool starts_thread(const Instruction *call)
{
    return call->text && strcmp(call->text, CALL_IN_THREAD) == 0;
}

static bool is_untyped(const Type *type)
{
    return type->kind != TYPE_POINTER || type->target->kind == TYPE_VOID ||
           type_is_character(type->target);
}

/* Whether it is the likes of malloc, strdup or free, or a thin wrapper of one. */
static bool is_allocator(const Function *function, unsigned depth)
{
    if (!is_untyped(function->result) || function->values.count > MAX_WRAPPER_SIZE)
        return false;
    VEC_EACH (parameter, function->parameters)
        if (!is_untyped((*parameter)->type))
            return false;
    VEC_EACH (value, function->values) {
        if ((value->opcode == OP_ALLOC || value->opcode == OP_FREE) && !(value->number & ON_STACK))
            return true;
        if (value->opcode == OP_CALL && value->function && depth < MAX_WRAPPERS &&
            is_allocator(value->function, depth + 1))
            return true;
    }
    return false;
}

static bool holds_only_allocators(const Global *global)
{
    if (!global->is_defined || global->is_constant || global->initial.count == 0 ||
        global->initial.count != global->type->cells.count)
        return false;
    VEC_EACH (initial, global->initial)
        if (!initial->function || !is_allocator(initial->function, 0))
            return false;
    return true;
}

static void mark_mentioned(const Expr *expr, bool *is_mentioned)
{
    if (!expr)
        return;
    if (expr->global)
        is_mentioned[expr->global->id] = true;
    mark_mentioned(expr->a, is_mentioned);
    mark_mentioned(expr->b, is_mentioned);
    mark_mentioned(expr->c, is_mentioned);
}

/* A `requires` that speaks of the variable says for itself what it holds. */
void mark_hooks(Arena *arena, const Program *program)
{
    bool *is_mentioned = NEW_ARRAY(arena, bool, program->globals.count);
    VEC_EACH (function, program->functions)
        if ((*function)->contract)
            VEC_EACH (clause, (*function)->contract->requires)
                mark_mentioned(clause->predicate, is_mentioned);
    VEC_EACH (global, program->globals)
        ((Global *)*global)->is_hook =
            !is_mentioned[(*global)->id] && holds_only_allocators(*global);
}
