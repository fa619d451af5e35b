/* Growing arrays in an arena. A zeroed vector is empty; it must always grow in the same arena, and
 * growing moves its items. */
#ifndef HEAPCHECK_SUPPORT_VEC_H
#define HEAPCHECK_SUPPORT_VEC_H

#include <assert.h>
#include <stdint.h>

#include "support/arena.h"

#define VEC(Type)                                                                                  \
    struct {                                                                                       \
        __typeof__(Type) *items;                                                                   \
        uint32_t count, capacity;                                                                  \
    }

typedef VEC(uint32_t) Indices;
typedef VEC(const char *) Strings;

/* Returns `items` with room for `wanted` of them, and updates `capacity`. */
void *vec_enlarge(Arena *arena, void *items, uint32_t *capacity, size_t wanted, size_t item_size);

#define VEC_RESERVE(arena, vec, wanted)                                                            \
    ((size_t)(wanted) > (vec).capacity                                                             \
         ? (void)((vec).items = vec_enlarge(arena, (void *)(vec).items, &(vec).capacity, wanted,   \
                                            sizeof *(vec).items))                                  \
         : (void)0)

/* The value is computed first, so it may read the vector or push to it. */
#define VEC_PUSH(arena, vec, ...)                                                                  \
    __extension__({                                                                                \
        __typeof__(*(vec).items) pushed_ = (__VA_ARGS__);                                          \
        VEC_RESERVE(arena, vec, (size_t)(vec).count + 1);                                          \
        (void)((vec).items[(vec).count++] = pushed_);                                              \
    })

#define VEC_LAST(vec) ((vec).items[(vec).count - 1])
#define VEC_POP(vec) ((vec).items[assert((vec).items && (vec).count), --(vec).count])

/* Runs `item` over pointers to the items. The body must not grow the vector. */
#define VEC_EACH(item, vec)                                                                        \
    for (__typeof__(*(vec).items) *(item) = (vec).items;                                           \
         (item) && (item) < (vec).items + (vec).count; (item)++)

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

#endif
