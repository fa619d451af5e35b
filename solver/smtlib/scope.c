#include "solver/smtlib/scope.h"

#include <string.h>

void scope_bind(Arena *arena, Scope *scope, Binding binding)
{
    size_t length = strlen(binding.name);
    binding.hidden = map_get(&scope->latest, binding.name, length);
    VEC_PUSH(arena, scope->bindings, binding);
    map_put(arena, &scope->latest, binding.name, length, scope->bindings.count - 1);
}

const Binding *symbol_scope_find(const Scope *scope, const char *name)
{
    uint32_t index = map_get(&scope->latest, name, strlen(name));
    return index == MAP_ABSENT ? NULL : &scope->bindings.items[index];
}

void scope_truncate(Arena *arena, Scope *scope, uint32_t count)
{
    while (scope->bindings.count > count) {
        Binding binding = VEC_POP(scope->bindings);
        map_put(arena, &scope->latest, binding.name, strlen(binding.name), binding.hidden);
    }
}
