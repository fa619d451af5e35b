/* What a translation unit offers to the others of a program, and asks of them. */
#ifndef HEAPCHECK_FRONTEND_INTERFACE_H
#define HEAPCHECK_FRONTEND_INTERFACE_H

#include <stdbool.h>

#include "support/diagnostic.h"

/* A function or variable with external linkage that the unit defines, or has a contract for. */
typedef struct {
    const char *symbol;
    Location location;
    bool is_function, is_defined, has_contract;
    bool may_yield; /* to another definition: it is weak or inline, or has no initialiser */
} Export;

typedef struct {
    VEC(Export) exports;
    bool has_constructor; /* code that runs before main */
    bool has_destructor;  /* or after it */
    /* The functions that it calls and only declares, by what Linking said of them. */
    Strings linked_calls, unlinked_calls;
    Strings structures; /* the linked types that it declares, outside the system's headers */
} Interface;

typedef struct {
    /* Whether another unit has a body or a contract for the function. If so, a call of it stays a
     * call; otherwise the function's attributes stand for it. */
    bool (*is_elsewhere)(const void *context, const char *symbol);
    const void *context;
} Linking;

#endif
