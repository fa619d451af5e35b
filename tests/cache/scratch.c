/* The folder is the current one while the test runs. */
#include "scratch.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/file.h"
#include "support/path.h"

int scratch_enter(void **state)
{
    Arena *arena = arena_new(NULL);
    const char *temporary = getenv("TMPDIR");
    char *folder = arena_format(arena, "%s/heapcheck-test-XXXXXX", temporary ? temporary : "/tmp");
    *state = arena;
    return mkdtemp(folder) ? chdir(folder) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

int scratch_leave(void **state)
{
    /* A test that failed may have stopped in a folder further down. */
    char *folder = arena_strdup(*state, path_resolve(*state, "."));
    char *name = strstr(folder, "heapcheck-test-");
    int result = -1;
    if (name && chdir("/") == 0) {
        name[strcspn(name, "/")] = '\0';
        result = nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    }
    arena_free(*state);
    return result;
}

void put_file(Arena *arena, const char *path, const char *contents)
{
    assert_true(folder_make(path_folder(arena, path)));
    assert_true(file_write(path, contents, strlen(contents)));
}

void assert_contains_at(const char *text, const char *part, const char *file, int line)
{
    if (!text || !strstr(text, part))
        fail_msg("%s:%d: \"%s\" is not in \"%s\"", file, line, part, text ? text : "(null)");
}
