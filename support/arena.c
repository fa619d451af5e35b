/* Small requests are cut from chunks. Each large one is a block of its own, so that a growing
 * vector is reallocated in place of leaving its old copies behind. */
#include "support/arena.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

enum { CHUNK_SIZE = 32 * 1024, LARGE_SIZE = 4 * 1024 };

typedef struct ArenaBlock {
    LIST_ENTRY(ArenaBlock) link;
    alignas(max_align_t) char bytes[];
} ArenaBlock;

typedef struct Deferred {
    void (*finish)(void *data);
    void *data;
    struct Deferred *next;
} Deferred;

struct Arena {
    char *unused;
    size_t room;
    LIST_HEAD(, ArenaBlock) blocks;
    LIST_HEAD(, Arena) children;
    LIST_ENTRY(Arena) siblings;
    Deferred *deferred;
    Arena *root;
    jmp_buf *on_exhaustion; /* of the root */
};

static _Noreturn void exhausted(const Arena *arena)
{
    if (arena->root->on_exhaustion)
        longjmp(*arena->root->on_exhaustion, 1);
    abort();
}

Arena *arena_new(jmp_buf *on_exhaustion)
{
    Arena *arena = calloc(1, sizeof *arena);
    if (arena) {
        arena->root = arena;
        arena->on_exhaustion = on_exhaustion;
    }
    return arena;
}

Arena *arena_child(Arena *parent)
{
    Arena *arena = calloc(1, sizeof *arena);
    if (!arena)
        exhausted(parent);
    arena->root = parent->root;
    LIST_INSERT_HEAD(&parent->children, arena, siblings);
    return arena;
}

static void release(Arena *arena)
{
    for (Arena *child = LIST_FIRST(&arena->children), *next; child; child = next) {
        next = LIST_NEXT(child, siblings);
        release(child);
    }
    for (const Deferred *deferred = arena->deferred; deferred; deferred = deferred->next)
        deferred->finish(deferred->data);
    for (ArenaBlock *block = LIST_FIRST(&arena->blocks), *next; block; block = next) {
        next = LIST_NEXT(block, link);
        free(block);
    }
    free(arena);
}

void arena_free(Arena *arena)
{
    if (!arena)
        return;
    if (arena->root != arena)
        LIST_REMOVE(arena, siblings);
    release(arena);
}

void arena_defer(Arena *arena, void (*finish)(void *data), void *data)
{
    Deferred *deferred = NEW(arena, Deferred);
    *deferred = (Deferred){finish, data, arena->deferred};
    arena->deferred = deferred;
}

jmp_buf *arena_catch(Arena *arena, jmp_buf *on_exhaustion)
{
    jmp_buf *before = arena->root->on_exhaustion;
    arena->root->on_exhaustion = on_exhaustion;
    return before;
}

static void *adopt(Arena *arena, ArenaBlock *block)
{
    if (!block)
        exhausted(arena);
    LIST_INSERT_HEAD(&arena->blocks, block, link);
    return block->bytes;
}

static void *cut_from_chunk(Arena *arena, size_t size)
{
    size = size ? (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1)
                : alignof(max_align_t);
    if (size > arena->room) {
        arena->unused = adopt(arena, malloc(sizeof(ArenaBlock) + CHUNK_SIZE));
        arena->room = CHUNK_SIZE;
    }
    void *bytes = arena->unused;
    arena->unused += size;
    arena->room -= size;
    return bytes;
}

void *arena_alloc(Arena *arena, size_t count, size_t size)
{
    size_t total;
    if (__builtin_mul_overflow(count, size, &total) || total > SIZE_MAX / 4)
        exhausted(arena);
    if (total >= LARGE_SIZE)
        return adopt(arena, calloc(1, sizeof(ArenaBlock) + total));
    return memset(cut_from_chunk(arena, total), 0, total);
}

static void *grow_large(Arena *arena, void *bytes, size_t size)
{
    ArenaBlock *block = (ArenaBlock *)((char *)bytes - offsetof(ArenaBlock, bytes));
    LIST_REMOVE(block, link);
    ArenaBlock *grown = realloc(block, sizeof(ArenaBlock) + size);
    if (!grown)
        adopt(arena, block);
    return adopt(arena, grown);
}

void *arena_grow(Arena *arena, void *block, size_t old_size, size_t new_size)
{
    if (new_size > SIZE_MAX / 4)
        exhausted(arena);
    if (old_size >= LARGE_SIZE)
        return grow_large(arena, block, new_size);
    void *grown = new_size >= LARGE_SIZE ? adopt(arena, malloc(sizeof(ArenaBlock) + new_size))
                                         : cut_from_chunk(arena, new_size);
    return old_size ? memcpy(grown, block, old_size) : grown;
}

void *arena_copy(Arena *arena, const void *bytes, size_t size)
{
    void *copy = arena_grow(arena, NULL, 0, size);
    return size ? memcpy(copy, bytes, size) : copy;
}

char *arena_strdup(Arena *arena, const char *text)
{
    return arena_copy(arena, text, strlen(text) + 1);
}

char *arena_strndup(Arena *arena, const char *text, size_t length)
{
    char *copy = arena_alloc(arena, length + 1, 1);
    return length ? memcpy(copy, text, length) : copy;
}

char *arena_vformat(Arena *arena, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0)
        exhausted(arena);
    char *text = arena_alloc(arena, (size_t)length + 1, 1);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    return text;
}

char *arena_format(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}
