/* Reading UTF-8 in a way that never fails, since nothing promises that a user's bytes are valid. */
#ifndef HEAPCHECK_SUPPORT_UTF8_H
#define HEAPCHECK_SUPPORT_UTF8_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint32_t code;
    uint32_t size; /* in bytes, at least 1 */
    bool stray;    /* a byte that is not part of UTF-8; `code` is its meaning in Latin-1 */
} Character;

/* The first character of a string that is not empty. */
Character first_character(const char *string);

#endif
