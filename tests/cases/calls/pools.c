// heapcheck: --models pools.models
/* Objects that live in an arena. */
#include <stdlib.h>

struct arena {
    size_t used;
};

struct token {
    struct token *next;
    char *text;
    int kind;
};

void *arena_alloc(struct arena *arena, size_t size);
void arena_reset(struct arena *arena);

// expect: proved
/*@ requires \valid(arena) && list(tokens, next);
    ensures  list(\result, next) && \old(nodes(tokens, next)) <= nodes(\result, next);
*/
struct token *push_unless_blank(struct arena *arena, struct token *tokens, int kind)
{
    struct token *t = arena_alloc(arena, sizeof *t);
    if (t == NULL)
        return tokens;
    t->kind = kind;
    t->next = tokens;
    return kind == ' ' ? tokens : t;
}

// expect: proved
/*@ requires \valid(arena); assigns \nothing; */
void builds_and_drops(struct arena *arena, int count)
{
    struct token *tokens = NULL;
    for (int i = 0; i < count; i++) {
        struct token *t = arena_alloc(arena, sizeof *t);
        if (!t)
            return;
        t->next = tokens;
        tokens = t;
    }
}

// expect: violated use-after-free
/*@ requires \valid(arena); */
int reads_after_reset(struct arena *arena)
{
    struct token *t = arena_alloc(arena, sizeof *t);
    if (t == NULL)
        return -1;
    t->kind = 1;
    arena_reset(arena);
    return t->kind;
}

// expect: violated use-after-free
/*@ requires \valid(arena) && \valid(t); */
int reads_argument_after_reset(struct arena *arena, struct token *t)
{
    arena_reset(arena);
    return t->kind;
}

// expect: proved
/*@ requires \valid(arena) && \valid(scratch) && arena != scratch; */
int resets_scratch(struct arena *arena, struct arena *scratch)
{
    struct token *kept = arena_alloc(arena, sizeof *kept), *own = malloc(sizeof *own);
    arena_alloc(scratch, sizeof *kept);
    arena_reset(scratch);
    if (kept && own)
        kept->kind = own->kind = (int)scratch->used;
    free(own);
    return 0;
}

// expect: violated invalid-free
/*@ requires \valid(arena); */
void frees_member(struct arena *arena)
{
    struct token *t = arena_alloc(arena, sizeof *t);
    free(t);
}

// expect: not-proved
/*@ requires \valid(arena); */
void frees_late_member(struct arena *arena, unsigned count)
{
    struct token *last = NULL;
    for (unsigned i = 0; i < count; i++)
        last = arena_alloc(arena, sizeof *last);
    if (count == 100000)
        free(last);
}

/*@ requires t == NULL || \valid(t); assigns {t}; */
void token_free(struct token *t)
{
    free(t);
}

// expect: violated invalid-free
/*@ requires \valid(arena); */
void has_member_freed(struct arena *arena)
{
    token_free(arena_alloc(arena, sizeof(struct token)));
}

// expect: not-proved
/*@ requires \valid(arena); */
void has_member_freed_rarely(struct arena *arena, unsigned k)
{
    struct token *t = arena_alloc(arena, sizeof *t);
    if (k * k == 4242777u * 4242777u)
        token_free(t);
}

// expect: violated leak
/*@ requires \valid(arena); */
void leaks_beside_pool(struct arena *arena)
{
    struct token *t = arena_alloc(arena, sizeof *t), *own = malloc(sizeof *own);
    if (own)
        own->next = t;
}

// expect: not-proved
/*@ requires \valid(arena); */
void leaks_rarely_in_loop(struct arena *arena, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        struct token *t = i == 100000 ? malloc(sizeof *t) : arena_alloc(arena, sizeof *t);
        if (t)
            t->kind = 0;
    }
}

// expect: not-proved
/*@ requires \valid(arena); ensures owns(\result); */
char *gives_away_pooled(struct arena *arena)
{
    return arena_alloc(arena, 4);
}
