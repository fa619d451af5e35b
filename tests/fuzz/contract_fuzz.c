/* Reads any bytes as an annotation. A reading must be sound or give an error, and a sound predicate
 * must print as text that is sound again. */
#include <assert.h>
#include <string.h>

#include "../contract/world.h"
#include "program/expr_print.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void print_and_read_again(World *world, const Reading *reading)
{
    bool in_body = reading->annotation->place != PLACE_FUNCTION;
    const char *text =
        expr_print(world->arena, reading_predicate(reading), &world->function, in_body);
    if (!text || strlen(text) > 500) /* which could pass a limit that the input kept to */
        return;
    const char *comment =
        arena_format(world->arena, "/*@ %s %s; */", in_body ? "loop invariant" : "ensures", text);
    assert(world_read(world, comment, strlen(comment)).is_sound);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    World *world = world_new(arena_new(NULL));
    Reading reading = world_read(world, (const char *)data, size);
    assert(!reading.annotation || reading.is_sound || reading.errors.count > 0);
    if (reading.is_sound && reading_predicate(&reading))
        print_and_read_again(world, &reading);
    arena_free(world->arena);
    return 0;
}
