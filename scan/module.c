/* The operations are the file's external functions, and for each struct that those take and do not
 * make, the functions of the file that does. */
#include "scan/module.h"

#include <string.h>

#include "suggest/layout.h"

enum { MOST_ZEROED_CELLS = 16, MOST_SUPPLIERS = 24 };

bool is_linked(const Type *type)
{
    VEC_EACH (cell, type->cells)
        if (is_link(type, cell))
            return true;
    return false;
}

bool leads_to_nodes(const Cell *cell)
{
    if (cell->kind != CELL_POINTER)
        return false;
    const Type *target = cell->type->target;
    return is_linked(target->kind == TYPE_POINTER ? target->target : target);
}

bool may_start_zeroed(const ScannedModule *module, const Type *type)
{
    const TypeRole *role = role_of(module, type);
    if (type->kind == TYPE_POINTER)
        return true;
    if (role->is_allocated || role->has_initialiser || type->cells.count > MOST_ZEROED_CELLS)
        return false;
    VEC_EACH (cell, type->cells)
        if (cell->kind == CELL_POINTER && !leads_to_nodes(cell) && !role->is_node)
            return false;
    return true;
}

bool is_stored_to(const ScannedModule *module, const Type *type, const Cell *cell)
{
    return table_get(&module->stored, (TableKey){type->id, (uint32_t)cell->offset, 0},
                     &(uint32_t){0});
}

static bool reaches(bool *seen, const Function *from, const Function *to)
{
    seen[from->id] = true;
    VEC_EACH (value, from->values) {
        const Function *callee = value->opcode == OP_CALL ? value->function : NULL;
        if (callee == to || (callee && !seen[callee->id] && reaches(seen, callee, to)))
            return true;
    }
    return false;
}

bool calls_reach(Arena *arena, const ScannedModule *module, const Function *from,
                 const Function *to)
{
    return reaches(NEW_ARRAY(arena, bool, module->program->functions.count), from, to);
}

static int64_t back_offset(Arena *arena, const Type *type)
{
    Layouts layouts = layouts_of(arena, type);
    const char *back = layouts.count > 0 ? layouts.items[0].back : NULL;
    VEC_EACH (cell, type->cells)
        if (back && strcmp(cell->path, back) == 0)
            return cell->offset;
    return -1;
}

static void note_instruction(Arena *arena, ScannedModule *module, const Function *function,
                             const Instruction *value)
{
    if (value->opcode == OP_STORE) {
        const Instruction *address = &function->values.items[value->operands.items[0]];
        if (address->opcode == OP_OFFSET && address->type)
            table_put(arena, &module->stored,
                      (TableKey){address->type->id, (uint32_t)address->number, 0}, 0);
    }
    if (!value->type || makes_local(value))
        return;
    if (value->opcode == OP_OFFSET && value->number < 0)
        role_of(module, value->type)->is_node = true;
    if (value->opcode == OP_ALLOC || value->opcode == OP_CALL)
        role_of(module, value->type)->is_allocated = true;
}

static void read_types(Arena *arena, ScannedModule *module)
{
    const Program *program = module->program;
    module->roles = NEW_ARRAY(arena, TypeRole, program->types.count);
    VEC_EACH (type, program->types) {
        TypeRole *role = role_of(module, *type);
        role->is_node = is_linked(*type);
        role->back = role->is_node ? back_offset(arena, *type) : -1;
    }
    VEC_EACH (function, program->functions)
        VEC_EACH (value, (*function)->values)
            note_instruction(arena, module, *function, value);
}

static bool find_intake(const Variable *parameter, Intake *intake)
{
    const Type *type = parameter->type, *target = type->target;
    if (type->kind != TYPE_POINTER)
        *intake = TAKES_NUMBER;
    else if (target->kind == TYPE_FUNCTION)
        *intake = TAKES_CALLBACK;
    else if (target->kind == TYPE_INT && target->size == 1 && !target->is_bool)
        *intake = TAKES_STRING;
    else if (target->kind == TYPE_STRUCT || target->kind == TYPE_UNION ||
             (target->kind == TYPE_POINTER && target->target->kind == TYPE_STRUCT))
        *intake = TAKES_OBJECT;
    else
        *intake = TAKES_BUFFER;
    return parameter->name && (type->kind == TYPE_POINTER || type_is_number(type));
}

/* False if a parameter or the result is of a kind that cannot be passed. */
static bool describe(const Function *function, ModuleOperation *operation)
{
    *operation = (ModuleOperation){.function = function};
    if (function->parameters.count > MAX_PARAMETERS || function->result->kind == TYPE_STRUCT ||
        function->result->kind == TYPE_UNION)
        return false;
    for (uint32_t i = 0; i < function->parameters.count; i++) {
        if (!find_intake(function->parameters.items[i], &operation->intakes[i]))
            return false;
        operation->objects += operation->intakes[i] == TAKES_OBJECT;
        operation->numbers += operation->intakes[i] == TAKES_NUMBER;
    }
    const char *init = strcasestr(function->name, "init");
    operation->is_setup =
        operation->objects == 0 && function->result->kind != TYPE_POINTER &&
        ((init && !strcasestr(function->name, "deinit") && !strcasestr(function->name, "uninit")) ||
         strcasestr(function->name, "setup"));
    return true;
}

static bool takes(const ModuleOperation *operation, const Type *type)
{
    for (uint32_t i = 0; i < operation->function->parameters.count; i++)
        if (operation->intakes[i] == TAKES_OBJECT && parameter_target(operation, i) == type)
            return true;
    return false;
}

/* The struct that it gives without being handed one, or NULL. */
static const Type *product_of(const ScannedModule *module, const ModuleOperation *operation)
{
    const Type *result = operation->function->result;
    bool is_made = result->kind == TYPE_POINTER && result->target->kind == TYPE_STRUCT &&
                   role_of(module, result->target)->is_allocated &&
                   !takes(operation, result->target);
    return is_made ? result->target : NULL;
}

static bool is_external(const Function *function)
{
    return function->blocks.count > 0 && !function->is_static && function->role == ROLE_FUNCTION &&
           function->start.line > 0 && strcmp(function->name, "main") != 0;
}

static bool makes(const ScannedModule *module, const ModuleOperation *operation, const Type *type)
{
    return product_of(module, operation) == type ||
           (takes(operation, type) && strcasestr(operation->function->name, "init"));
}

/* Whether one of the file's own operations takes it, and none makes it. */
static bool is_wanted(const ScannedModule *module, uint32_t own, const Type *type)
{
    bool is_taken = false;
    for (uint32_t i = 0; i < own; i++) {
        if (makes(module, &module->operations.items[i], type))
            return false;
        is_taken |= takes(&module->operations.items[i], type);
    }
    return is_taken;
}

typedef VEC(ModuleOperation) ModuleOperations;

/* Moves over those of the candidates that work on the type, from the first file that makes it. */
static void add_suppliers_of(Arena *arena, ScannedModule *module, ModuleOperations candidates,
                             const Type *type)
{
    uint32_t unit = 0, added = 0;
    VEC_EACH (candidate, candidates)
        if (unit == 0 && candidate->function && makes(module, candidate, type))
            unit = candidate->function->unit;
    VEC_EACH (candidate, candidates) {
        if (candidate->function && candidate->function->unit == unit && added < MOST_SUPPLIERS &&
            (takes(candidate, type) || makes(module, candidate, type))) {
            VEC_PUSH(arena, module->operations, *candidate);
            candidate->function = NULL;
            added++;
        }
    }
}

static void add_suppliers(Arena *arena, ScannedModule *module)
{
    uint32_t own = module->operations.count;
    ModuleOperations candidates = {0};
    VEC_EACH (function, module->program->functions) {
        ModuleOperation operation;
        if ((*function)->unit != 0 && is_external(*function) && describe(*function, &operation))
            VEC_PUSH(arena, candidates, operation);
    }
    VEC_EACH (type, module->program->types)
        if ((*type)->kind == TYPE_STRUCT && is_wanted(module, own, *type))
            add_suppliers_of(arena, module, candidates, *type);
}

static void count_constructors(ScannedModule *module, uint32_t first)
{
    for (uint32_t i = first; i < module->operations.count; i++)
        if (module->operations.items[i].objects == 0 &&
            product_of(module, &module->operations.items[i]))
            role_of(module, product_of(module, &module->operations.items[i]))->constructors++;
}

ScannedModule module_of(Arena *arena, const Program *program)
{
    ScannedModule module = {.program = program};
    read_types(arena, &module);
    VEC_EACH (each, program->functions) {
        const Function *function = *each;
        ModuleOperation operation;
        if (function->unit != 0 || !is_external(function))
            continue;
        if (describe(function, &operation))
            VEC_PUSH(arena, module.operations, operation);
        else
            diagnose(arena, &module.uncallable, function->location,
                     "'%s' passes a struct by value, or has over %d parameters", function->name,
                     MAX_PARAMETERS);
    }
    uint32_t own = module.operations.count;
    count_constructors(&module, 0);
    add_suppliers(arena, &module);
    count_constructors(&module, own);
    return module;
}
