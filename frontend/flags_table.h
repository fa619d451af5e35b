/* What is known of gcc's and clang's flags, one word at a time. */
#ifndef HEAPCHECK_FRONTEND_FLAGS_TABLE_H
#define HEAPCHECK_FRONTEND_FLAGS_TABLE_H

#include <stdbool.h>

#include "support/vec.h"

/* In a pattern a final `*` stands for any ending. */
bool is_listed(const char *word, const char *const *patterns, size_t count);

#define IS_LISTED(word, patterns) is_listed(word, patterns, COUNT_OF(patterns))

typedef struct {
    enum {
        FLAG_IDLE,     /* it does not change what the C means */
        FLAG_KEPT,     /* `text` is clang's word for it */
        FLAG_UNHEEDED, /* clang cannot follow it, which matters to some code; `text` says why */
        FLAG_REFUSED,  /* likewise, but it matters to nearly all code */
    } fate;
    const char *text;
    bool takes_next; /* the next word is its value, which might pass for a flag */
} Ruling;

/* The word starts with a dash. Macros and paths are not in the table. */
Ruling flag_ruling(Arena *arena, const char *word);

/* Whether -x knows it. Intel's and Oracle's compilers have other options that start with -x. */
bool is_language(const char *name);

#endif
