/* This has a file of its own so that the library, which never prints, does not link it. */
#include <stdbool.h>
#include <stdio.h>

#include "solver/smtlib/printable.h"

__attribute__((format(printf, 1, 0))) static bool print_within_memory(const char *format,
                                                                      va_list arguments)
{
    jmp_buf on_exhaustion;
    Arena *arena = arena_new(&on_exhaustion);
    if (!arena)
        return false;
    if (setjmp(on_exhaustion)) {
        arena_free(arena);
        return false;
    }
    Text line = {.arena = arena};
    printable_add(&line, arena_vformat(arena, format, arguments));
    fprintf(stderr, "%s\n", text_string(&line));
    arena_free(arena);
    return true;
}

void print_message(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!print_within_memory(format, arguments))
        fputs("error: memory ran out\n", stderr);
    va_end(arguments);
}
