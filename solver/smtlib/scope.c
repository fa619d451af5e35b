/* The table of the names that a script has declared, from which `pop` and `let` take them off
 * again. */
#include "solver/smtlib/scope.h"

#include <string.h>

void scope_bind(Arena *arena, SymbolScope *scope, SymbolBinding binding)
{
    size_t length = strlen(binding.name);
    binding.hidden = map_get(&scope->latest, binding.name, length);
    VEC_PUSH(arena, scope->bindings, binding);
    map_put(arena, &scope->latest, binding.name, length, scope->bindings.count - 1);
}

const SymbolBinding *symbol_scope_find(const SymbolScope *scope, const char *name)
{
    uint32_t index = map_get(&scope->latest, name, strlen(name));
    return index == MAP_ABSENT ? NULL : &scope->bindings.items[index];
}

void scope_truncate(Arena *arena, SymbolScope *scope, uint32_t count)
{
    while (scope->bindings.count > count) {
        SymbolBinding binding = VEC_POP(scope->bindings);
        map_put(arena, &scope->latest, binding.name, strlen(binding.name), binding.hidden);
    }
}
