/* How the C library declares its functions, to tell them from a project's own of the same name. */
#ifndef HEAPCHECK_FRONTEND_MODEL_PROTOTYPE_H
#define HEAPCHECK_FRONTEND_MODEL_PROTOTYPE_H

#include <stdbool.h>

/* Whether a function that is declared outside the library's headers is the library's. `prototype`
 * is in the notation of library.prototypes, or NULL if the declaration does not list parameters. */
bool prototype_is_librarys(const char *name, const char *prototype);

#endif
