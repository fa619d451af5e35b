/* Links to folders are not followed, since they can form loops. Build systems leave probes with a
 * `main` in folders of their own. */
#include "cli/folder_search.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/outputs.h"
#include "support/file.h"
#include "support/path.h"

enum { MAX_ENTRIES_GLANCED_AT = 2000 }; /* in a folder that is left out */

static bool has_extension(const char *name, const char *extension)
{
    return strcmp(path_extension(name), extension) == 0;
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static int is_worth_a_look(const struct dirent *entry)
{
    const char *name = entry->d_name;
    return strcmp(name, ".") != 0 && strcmp(name, "..") != 0 && strcmp(name, ".git") != 0 &&
           (entry->d_type != DT_REG || has_extension(name, ".c") || has_extension(name, ".h"));
}

static bool is_folder_itself(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* True too if the folder is too large to tell. */
static bool may_hold_c(Arena *arena, const char *folder, uint32_t *entries_seen)
{
    DIR *listing = opendir(folder);
    bool may = false;
    for (const struct dirent *entry; listing && !may && (entry = readdir(listing));) {
        may = ++*entries_seen > MAX_ENTRIES_GLANCED_AT;
        if (may || !is_worth_a_look(entry))
            continue;
        const char *inner = path_join(arena, folder, entry->d_name);
        may = is_folder_itself(inner) ? may_hold_c(arena, inner, entries_seen)
                                      : has_extension(inner, ".c") && !is_reproducer(inner);
    }
    if (listing)
        closedir(listing);
    return may;
}

static const char *reason_to_leave_out(const char *folder)
{
    const char *name = path_name(folder);
    if (!is_folder_itself(folder))
        return "a search follows no link to a folder; name it to have it checked";
    if (name[0] == '.')
        return "a search leaves out hidden folders; name it to have it checked";
    if (strcmp(name, "CMakeFiles") == 0 || strcmp(name, "meson-private") == 0 ||
        strcmp(name, "node_modules") == 0)
        return "a search leaves out the folders of build tools; name it to have it checked";
    return NULL;
}

static void look_at(const FolderSearch *search, const char *name, const char *absolute)
{
    bool is_source = has_extension(name, ".c");
    if (is_folder(absolute)) {
        const char *reason = reason_to_leave_out(absolute);
        if (!reason)
            search_folder(search, name, absolute);
        else if (search->ledger && may_hold_c(search->arena, absolute, &(uint32_t){0}))
            ledger_add(search->ledger, (Skip){"folder", {.file = name}, reason});
    } else if (path_name(name)[0] == '.' || !is_file(absolute)) {
        if (search->ledger && is_source)
            ledger_add_unless_read(search->ledger, name,
                                   is_file(absolute) ? "a search leaves out hidden files"
                                                     : "it is no regular file, nor a link to one");
    } else if (is_source ? !is_reproducer(absolute) : has_extension(name, ".h")) {
        search->found(search->context, name, absolute);
    }
}

void search_folder(const FolderSearch *search, const char *name, const char *absolute)
{
    Arena *arena = search->arena;
    struct dirent **entries;
    int count = scandir(name, &entries, is_worth_a_look, by_name);
    if (count < 0) {
        if (search->errors)
            diagnose(arena, search->errors, (Location){.file = name}, "cannot read the folder: %s",
                     strerror(errno));
        return;
    }
    for (int i = 0; i < count; i++) {
        const char *entry = arena_strdup(arena, entries[i]->d_name);
        free(entries[i]);
        look_at(search, path_join(arena, name, entry), path_join(arena, absolute, entry));
    }
    free((void *)entries);
}
