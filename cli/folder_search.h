/* Finds the C files and headers below a folder, in the order of their names. */
#ifndef HEAPCHECK_CLI_FOLDER_SEARCH_H
#define HEAPCHECK_CLI_FOLDER_SEARCH_H

#include "driver/ledger.h"

typedef struct {
    Arena *arena;
    void *context;
    void (*found)(void *context, const char *name, const char *absolute);
    /* Either both are NULL, or they hear of folders that cannot be read and of C that is left out.
     */
    Diagnostics *errors;
    Ledger *ledger;
} FolderSearch;

/* `name` is the folder as reports call it. */
void search_folder(const FolderSearch *search, const char *name, const char *absolute);

#endif
