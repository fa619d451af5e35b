/* Arenas: memory that is freed all at once.
 *
 * Allocation never returns NULL. When memory runs out it jumps to the handler of the arena's
 * family, whose owner frees the arena and reports; so code in between neither checks nor leaks. */
#ifndef HEAPCHECK_SUPPORT_ARENA_H
#define HEAPCHECK_SUPPORT_ARENA_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

typedef struct Arena Arena;

/* The root of a new family, or NULL without memory. With no handler, exhaustion aborts. */
Arena *arena_new(jmp_buf *on_exhaustion);

/* An arena that may be freed before its parent, and is freed with it otherwise. */
Arena *arena_child(Arena *parent);

/* Frees the arena and its descendants. NULL is fine. */
void arena_free(Arena *arena);

/* Calls `finish(data)` when the arena is freed, while its memory is still there. */
void arena_defer(Arena *arena, void (*finish)(void *data), void *data);

/* Replaces the handler of the whole family, and returns the one before. */
jmp_buf *arena_catch(Arena *arena, jmp_buf *on_exhaustion);

/* Zeroed memory for `count` items of `size` bytes. */
void *arena_alloc(Arena *arena, size_t count, size_t size);

/* Enlarges a block of this arena (or NULL) that has exactly `old_size` bytes. It may move, and the
 * added bytes are not zeroed. */
void *arena_grow(Arena *arena, void *block, size_t old_size, size_t new_size);

void *arena_copy(Arena *arena, const void *bytes, size_t size);
char *arena_strdup(Arena *arena, const char *text);
char *arena_strndup(Arena *arena, const char *text, size_t length);
char *arena_format(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));
char *arena_vformat(Arena *arena, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

#define NEW(arena, Type) ((Type *)arena_alloc(arena, 1, sizeof(Type)))
#define NEW_ARRAY(arena, Type, count) ((Type *)arena_alloc(arena, count, sizeof(Type)))

#endif
