/* The names of the headers that a text might ask the preprocessor to look for.
 *
 * It errs only towards too many: comments and skipped branches count too. */
#ifndef HEAPCHECK_CLI_WARM_INCLUDE_SCAN_H
#define HEAPCHECK_CLI_WARM_INCLUDE_SCAN_H

#include <stdbool.h>

#include "support/vec.h"

typedef struct {
    Strings quoted, bracketed; /* after #include, #include_next, #import and __has_include */
    bool has_computed_include; /* #include MACRO */
    bool is_untraceable;       /* __has_include(MACRO) or #embed: it may depend on any file */
} IncludeScan;

IncludeScan include_scan(Arena *arena, const char *text, size_t length);

#endif
