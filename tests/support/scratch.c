#include "scratch.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/file.h"
#include "support/path.h"

int enter_scratch(void **state)
{
    char folder[] = "/tmp/heapcheck-test-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return -1;
    *state = arena_new(NULL);
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

int leave_scratch(void **state)
{
    const char *folder = path_resolve(*state, ".");
    bool removed = strstr(folder, "/heapcheck-test-") && chdir("/") == 0 &&
                   nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0;
    arena_free(*state);
    return removed ? 0 : -1;
}

void put_file(const char *path, const char *contents)
{
    assert_true(file_write(path, contents, strlen(contents)));
}

void assert_contains(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("\n%s\nis not in\n%s", part, text);
}
