/* A file checks the functions that it hands over against the callbacks that its own declarations
 * name. Where a definition names others, the code that goes by the declaration gets a caveat. */
#include <string.h>

#include "program/linker.h"

static bool are_same(const char *a, const char *b)
{
    return strcmp(a ? a : "", b ? b : "") == 0;
}

static bool has_obedience(const Contract *contract, uint32_t parameter, const Function *callback)
{
    if (contract)
        VEC_EACH (obedience, contract->obeys)
            if (obedience->parameter == parameter &&
                are_same(obedience->callback->name, callback->name))
                return true;
    return false;
}

static bool agrees_with(const Function *declared, const Function *linked)
{
    if (linked->contract)
        VEC_EACH (obedience, linked->contract->obeys)
            if (!has_obedience(declared->contract, obedience->parameter, obedience->callback))
                return false;
    return are_same(declared->callbacks, linked->callbacks);
}

static bool is_named_in(const Function *user, const void *entry)
{
    VEC_EACH (value, user->values) {
        if (value->function == entry || value->global == entry)
            return true;
        if (value->global)
            VEC_EACH (initial, value->global->initial)
                if (initial->function == entry || initial->global == entry)
                    return true;
    }
    return false;
}

static void give_caveat(ProgramLinker *linker, uint32_t unit, const void *entry, const char *name)
{
    VEC_EACH (each, linker->program->functions) {
        Function *user = (Function *)*each;
        if (user->unit != unit || !is_named_in(user, entry))
            continue;
        user->caveat =
            arena_format(linker->arena,
                         "%s%sthe functions that pass through '%s' keep the contracts of "
                         "its callbacks, on which its declarations disagree",
                         user->caveat ? user->caveat : "", user->caveat ? "; " : "", name);
    }
}

void linker_compare_callbacks(ProgramLinker *linker, uint32_t unit)
{
    const Program *program = linker->link->units.items[unit].program;
    uint32_t entries = program->functions.count + program->globals.count, index;
    for (uint32_t entry = 0; entry < entries; entry++) {
        if (!table_get(&linker->link->target_of, (TableKey){unit, entry, 0}, &index))
            continue;
        const Function *function = entry_function(program, entry);
        const Global *global = entry_global(program, entry);
        const void *linked = linker->made[index];
        if (function ? !agrees_with(function, linked)
                     : !are_same(global->callbacks, ((const Global *)linked)->callbacks))
            give_caveat(linker, unit, linked, function ? function->name : global->name);
    }
}
