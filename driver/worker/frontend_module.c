/* The module lies beside the program in a build folder, and in the library folder once installed.
 * It is found from where the program is, so an installation can move. */
#include "driver/worker/frontend_module.h"

#include <dlfcn.h>

#include "support/file.h"
#include "support/path.h"

bool frontend_module_is_loaded(void)
{
    return dlopen(HEAPCHECK_LIBCLANG, RTLD_LAZY | RTLD_NOLOAD) != NULL;
}

const FrontendModule *frontend_module_load(Arena *arena, Diagnostics *errors)
{
    const char *home = path_folder(arena, path_resolve(arena, "/proc/self/exe"));
    const char *path = path_join(arena, home, HEAPCHECK_MODULE_NAME);
    if (!is_file(path))
        path = path_join(arena, home, HEAPCHECK_MODULE_FOLDER "/" HEAPCHECK_MODULE_NAME);
    void *library = dlopen(path, RTLD_LAZY);
    const FrontendModule *module = library ? dlsym(library, "heapcheck_frontend") : NULL;
    if (!module)
        diagnose(arena, errors, (Location){0}, "cannot load the part of heapcheck that reads C: %s",
                 dlerror());
    return module;
}
