/* The frontend, as a module that is loaded when the first file has to be parsed. Loading libclang
 * and LLVM takes longer than all the rest of a warm run. */
#ifndef HEAPCHECK_DRIVER_WORKER_FRONTEND_MODULE_H
#define HEAPCHECK_DRIVER_WORKER_FRONTEND_MODULE_H

#include "frontend/frontend.h"

/* The program must call these through here, or the linker would tie it to LLVM again. */
typedef struct {
    __typeof__(frontend_read) *read;
} FrontendModule;

/* NULL, with an error, if it cannot be loaded. Once it is, calling this again is cheap. */
const FrontendModule *frontend_module_load(Arena *arena, Diagnostics *errors);

bool frontend_module_is_loaded(void);

#endif
