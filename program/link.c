/* Each target is copied, and then whatever a copy refers to, until no reference leads into a unit.
 * References to functions and globals are redirected to their targets on the way. */
#include <string.h>

#include "program/linker.h"
#include "program/pack.h"
#include "program/tails.h"

const Function *entry_function(const Program *program, uint32_t entry)
{
    return entry < program->functions.count ? program->functions.items[entry] : NULL;
}

const Global *entry_global(const Program *program, uint32_t entry)
{
    uint32_t functions = program->functions.count;
    return entry < functions ? NULL : program->globals.items[entry - functions];
}

static const Program *unit_program(const ProgramLinker *linker, uint32_t unit)
{
    return linker->link->units.items[unit].program;
}

void *linker_import(ProgramLinker *linker, uint32_t unit, const DataLayout *layout,
                    const void *object)
{
    void *copy = arena_copy(linker->arena, object, layout->size);
    VEC_PUSH(linker->scratch, linker->imports, (Import){layout, copy, unit});
    return copy;
}

static Function *add_function(ProgramLinker *linker, uint32_t unit, const Function *original)
{
    Function *function = linker_import(linker, unit, &function_layout, original);
    function->id = linker->program->functions.count;
    function->unit = unit;
    function->is_checked = false;
    VEC_PUSH(linker->arena, linker->program->functions, function);
    return function;
}

static Global *add_global(ProgramLinker *linker, uint32_t unit, const Global *original)
{
    Global *global = linker_import(linker, unit, &global_layout, original);
    global->id = linker->program->globals.count;
    global->unit = unit;
    VEC_PUSH(linker->arena, linker->program->globals, global);
    return global;
}

/* NULL if it has no target. */
static void *target_for(ProgramLinker *linker, uint32_t unit, const DataLayout *layout,
                        const void *object)
{
    const Function *function = layout == &function_layout ? object : NULL;
    uint32_t entry =
        function ? function->id
                 : unit_program(linker, unit)->functions.count + ((const Global *)object)->id;
    uint32_t target;
    if (!table_get(&linker->link->target_of, (TableKey){unit, entry, 0}, &target))
        return NULL;
    if (function)
        ((Function *)linker->made[target])->is_address_taken |= function->is_address_taken;
    return linker->made[target];
}

static const void *redirect(ProgramLinker *linker, uint32_t unit, const DataLayout *layout,
                            const void *object)
{
    if (layout == &type_layout)
        return linker_type(linker, unit, object);
    bool is_entry = layout == &function_layout || layout == &global_layout;
    const void *target = is_entry ? target_for(linker, unit, layout, object) : NULL;
    if (target)
        return target;
    uint32_t index;
    if (table_get(&linker->import_of, address_key(object, 0), &index))
        return linker->imports.items[index].object;
    table_put(linker->scratch, &linker->import_of, address_key(object, 0), linker->imports.count);
    if (!is_entry)
        return linker_import(linker, unit, layout, object);
    return layout == &function_layout ? (void *)add_function(linker, unit, object)
                                      : (void *)add_global(linker, unit, object);
}

static void relocate(ProgramLinker *linker, uint32_t unit, const DataLayout *layout, char *value)
{
    if (layout->kind == LAYOUT_REFERENCE && *(const void **)value) {
        *(const void **)value = redirect(linker, unit, layout->part, *(const void **)value);
    } else if (layout->kind == LAYOUT_RECORD) {
        for (const LayoutField *field = layout->fields; field->layout; field++)
            if (field->layout->kind >= LAYOUT_RECORD && field->layout != &location_layout)
                relocate(linker, unit, field->layout, value + field->offset);
    } else if (layout->kind == LAYOUT_VECTOR) {
        AnyVector vector;
        memcpy(&vector, value, sizeof vector);
        size_t step = layout->part->size;
        vector.items =
            vector.count ? arena_copy(linker->arena, vector.items, vector.count * step) : NULL;
        vector.capacity = vector.count;
        memcpy(value, &vector, sizeof vector);
        for (size_t i = 0; i < vector.count && layout->part->kind >= LAYOUT_RECORD; i++)
            relocate(linker, unit, layout->part, vector.items + i * step);
    }
}

static void insert(Arena *arena, Function *function, Block *block, uint32_t position,
                   Instruction instruction)
{
    VEC_PUSH(arena, function->values, instruction);
    Indices *list = &block->instructions;
    VEC_PUSH(arena, *list, 0);
    for (uint32_t i = list->count - 1; i > position; i--)
        list->items[i] = list->items[i - 1];
    list->items[position] = function->values.count - 1;
}

static void obstruct(Arena *arena, Function *function, const char *obstacle)
{
    memset(&function->values, 0, sizeof function->values);
    memset(&function->blocks, 0, sizeof function->blocks);
    VEC_PUSH(arena, function->blocks, (Block){0});
    VEC_PUSH(
        arena, function->values,
        (Instruction){.opcode = OP_UNSUPPORTED, .text = obstacle, .location = function->location});
    VEC_PUSH(arena, function->values,
             (Instruction){.opcode = OP_STOP, .location = function->location});
    for (ValueId id = 0; id < function->values.count; id++)
        VEC_PUSH(arena, function->blocks.items[0].instructions, id);
}

/* So that a finding points at the call, and not at the callee's declaration. */
static void obstruct_calls(Arena *arena, Function *function, const char **obstacles)
{
    VEC_EACH (block, function->blocks) {
        for (uint32_t i = 0; i < block->instructions.count; i++) {
            const Instruction *call = &function->values.items[block->instructions.items[i]];
            if (call->opcode == OP_CALL && call->function && obstacles[call->function->id])
                insert(arena, function, block, i++,
                       (Instruction){.opcode = OP_UNSUPPORTED,
                                     .text = obstacles[call->function->id],
                                     .location = call->location});
        }
    }
}

/* The contract comes later, since it may be from another unit. */
static void *make_target(ProgramLinker *linker, const LinkTarget *target)
{
    uint32_t unit = target->definition.unit, entry = target->definition.entry;
    const Function *original = entry_function(unit_program(linker, unit), entry);
    if (!original) {
        Global *global = add_global(linker, unit, entry_global(unit_program(linker, unit), entry));
        if (target->has_unknown_value) {
            global->is_defined = false;
            global->initial.count = 0;
        }
        return global;
    }
    Function *function = add_function(linker, unit, original);
    function->contract = NULL;
    function->is_checked = target->is_checked;
    function->caveat = target->caveat;
    if (target->obstacle)
        obstruct(linker->arena, function, target->obstacle);
    return function;
}

static void match_declaration(ProgramLinker *linker, EntryRef declaration, EntryRef definition)
{
    const Program *here = unit_program(linker, declaration.unit);
    const Program *there = unit_program(linker, definition.unit);
    const Function *a = entry_function(here, declaration.entry);
    const Function *b = entry_function(there, definition.entry);
    const Type *declared = a ? a->result : entry_global(here, declaration.entry)->type;
    const Type *defined = b ? b->result : entry_global(there, definition.entry)->type;
    linker_match_types(linker, (UnitType){declaration.unit, declared},
                       (UnitType){definition.unit, defined});
    for (uint32_t i = 0; a && b && i < a->parameters.count && i < b->parameters.count; i++)
        linker_match_types(linker, (UnitType){declaration.unit, a->parameters.items[i]->type},
                           (UnitType){definition.unit, b->parameters.items[i]->type});
}

static void match_declarations(ProgramLinker *linker, uint32_t unit)
{
    const Program *program = unit_program(linker, unit);
    uint32_t entries = program->functions.count + program->globals.count, index;
    for (uint32_t entry = 0; entry < entries; entry++) {
        if (!table_get(&linker->link->target_of, (TableKey){unit, entry, 0}, &index))
            continue;
        EntryRef definition = linker->link->targets.items[index].definition;
        if (definition.unit != unit)
            match_declaration(linker, (EntryRef){unit, entry}, definition);
    }
}

static void add_names(ProgramLinker *linker, Map *known, Strings *names, Strings more)
{
    VEC_EACH (name, more) {
        if (map_get(known, *name, strlen(*name)) != MAP_ABSENT)
            continue;
        map_put(linker->scratch, known, *name, strlen(*name), 0);
        VEC_PUSH(linker->arena, *names, *name);
    }
}

/* A function that a model gives a body to is not defined by its unit, which lists it as external.
 */
static void note_definitions(ProgramLinker *linker, Map *known, const Program *program)
{
    Map lacking = {0};
    VEC_EACH (name, program->external_functions)
        map_put(linker->scratch, &lacking, *name, strlen(*name), 0);
    VEC_EACH (function, program->functions) {
        const char *symbol = (*function)->symbol;
        if (symbol && (*function)->blocks.count > 0 &&
            map_get(&lacking, symbol, strlen(symbol)) == MAP_ABSENT)
            map_put(linker->scratch, known, symbol, strlen(symbol), 0);
    }
    VEC_EACH (global, program->globals)
        if ((*global)->symbol && (*global)->is_defined)
            map_put(linker->scratch, known, (*global)->symbol, strlen((*global)->symbol), 0);
}

/* A callee whose body is not seen may use the variables of the first unit that nothing here does.
 */
static void add_unused_globals(ProgramLinker *linker)
{
    const Program *first = unit_program(linker, 0);
    VEC_EACH (global, first->globals)
        if ((*global)->name && !(*global)->is_local && !is_library_state(*global) &&
            !target_for(linker, 0, &global_layout, *global))
            VEC_PUSH(linker->arena, linker->program->unused_globals,
                     linker_type(linker, 0, (*global)->type));
}

/* All but its types, functions and globals is as the first unit has it. */
static void start_program(ProgramLinker *linker)
{
    Program *program = linker->program;
    Program rest = *unit_program(linker, 0);
    rest.types.count = rest.functions.count = rest.globals.count = 0;
    rest.external_functions.count = rest.external_variables.count = 0;
    relocate(linker, 0, &program_layout, (char *)&rest);
    rest.types = program->types;
    rest.functions = program->functions;
    rest.globals = program->globals;
    *program = rest;
    add_unused_globals(linker);
    Map externals = {0};
    VEC_EACH (unit, linker->link->units)
        note_definitions(linker, &externals, unit->program);
    VEC_EACH (unit, linker->link->units) {
        add_names(linker, &externals, &program->external_functions,
                  unit->program->external_functions);
        add_names(linker, &externals, &program->external_variables,
                  unit->program->external_variables);
        VEC_EACH (handout, unit->program->handouts)
            if (!program_handout(program, handout->function))
                VEC_PUSH(linker->arena, program->handouts, *handout);
    }
}

static const Contract *import_contract(ProgramLinker *linker, EntryRef origin)
{
    const Function *function = entry_function(unit_program(linker, origin.unit), origin.entry);
    return function && function->contract
               ? redirect(linker, origin.unit, &contract_layout, function->contract)
               : NULL;
}

/* What the contract of main says of its entry is about the state after the constructors. */
static void call_constructor(ProgramLinker *linker, Function *start, const Function *constructor)
{
    const Contract *contract = start->contract;
    Instruction call = {
        .opcode = OP_CALL, .function = constructor, .location = constructor->location};
    if (constructor->parameters.count > 0 ||
        (contract && (contract->has_assigns || contract->ensures.count > 0)))
        call = (Instruction){.opcode = OP_UNSUPPORTED,
                             .text = arena_format(linker->arena,
                                                  "the constructor '%s', which runs before main",
                                                  constructor->name),
                             .location = start->location};
    insert(linker->arena, start, start->blocks.items, 0, call);
}

static void call_constructors(ProgramLinker *linker)
{
    const Indices *constructors = &linker->link->constructors;
    VEC_EACH (function, linker->program->functions)
        if ((*function)->is_checked && strcmp((*function)->name, "main") == 0)
            for (uint32_t i = constructors->count; i-- > 0;)
                call_constructor(linker, (Function *)*function,
                                 linker->made[constructors->items[i]]);
}

static void finish_functions(ProgramLinker *linker, const Contract **contracts)
{
    const char **obstacles =
        NEW_ARRAY(linker->scratch, const char *, linker->program->functions.count);
    for (uint32_t i = 0; i < linker->link->targets.count; i++) {
        const char *obstacle = linker->link->targets.items[i].obstacle;
        if (contracts[i])
            ((Function *)linker->made[i])->contract = contracts[i];
        if (obstacle)
            obstacles[((Function *)linker->made[i])->id] = obstacle;
    }
    VEC_EACH (function, linker->program->functions)
        obstruct_calls(linker->arena, (Function *)*function, obstacles);
}

const Program *link_program(Arena *arena, const LinkMap *link)
{
    ProgramLinker linker = {arena, arena_child(arena), link, .program = NEW(arena, Program)};
    uint32_t count = link->targets.count;
    linker.made = NEW_ARRAY(linker.scratch, void *, count);
    linker_index_types(&linker);
    for (uint32_t unit = 0; unit < link->units.count; unit++)
        match_declarations(&linker, unit);
    const Contract **contracts = NEW_ARRAY(linker.scratch, const Contract *, count);
    for (uint32_t i = 0; i < count; i++) {
        linker.made[i] = make_target(&linker, &link->targets.items[i]);
        contracts[i] = import_contract(&linker, link->targets.items[i].contract);
    }
    start_program(&linker);
    for (uint32_t i = 0; i < linker.imports.count; i++) {
        Import import = linker.imports.items[i];
        relocate(&linker, import.unit, import.layout, import.object);
    }
    finish_functions(&linker, contracts);
    for (uint32_t unit = 0; unit < link->units.count; unit++)
        linker_compare_callbacks(&linker, unit);
    linker_spread_invariants(&linker);
    call_constructors(&linker);
    linker_settle_library_state(&linker);
    program_add_tails(arena, linker.program);
    arena_free(linker.scratch);
    return linker.program;
}
