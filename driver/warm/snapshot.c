/* Two tables by path: what kind of thing is there, and the state of a file. */
#include "driver/warm/snapshot.h"

#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "support/file.h"
#include "support/map.h"
#include "support/path.h"

#define NANOSECONDS INT64_C(1000000000)

struct Snapshot {
    Arena *arena;
    const char *root;
    Map kind_at, file_at;
    VEC(const FileState *) files;
};

FileTime file_time_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME_COARSE, &now);
    return now.tv_sec * NANOSECONDS + now.tv_nsec;
}

/* The status time, which unlike the other cannot be set back. Some file systems round it down to
 * one or two seconds. */
static FileTime changed_at(const struct stat *status)
{
    return status->st_ctim.tv_sec * NANOSECONDS +
           (status->st_ctim.tv_nsec ? status->st_ctim.tv_nsec : 2 * NANOSECONDS);
}

static FileTime file_time_of(const char *path)
{
    struct stat link, target;
    if (lstat(path, &link) != 0 || stat(path, &target) != 0)
        return INT64_MAX;
    return changed_at(&link) > changed_at(&target) ? changed_at(&link) : changed_at(&target);
}

Snapshot *snapshot_new(Arena *arena, const char *root)
{
    Snapshot *snapshot = NEW(arena, Snapshot);
    *snapshot = (Snapshot){.arena = arena, .root = root};
    return snapshot;
}

PlaceKind snapshot_kind(Snapshot *snapshot, const char *path)
{
    size_t length = strlen(path);
    uint32_t kind = map_get(&snapshot->kind_at, path, length);
    if (kind == MAP_ABSENT) {
        struct stat status;
        kind = stat(path, &status) != 0  ? PLACE_EMPTY
               : S_ISDIR(status.st_mode) ? PLACE_FOLDER
                                         : PLACE_FILE;
        map_put(snapshot->arena, &snapshot->kind_at, path, length, kind);
    }
    return (PlaceKind)kind;
}

/* A copy of a checkout that includes a file by its absolute path reads the original's. */
static const FileState *read_state(Snapshot *snapshot, Arena *scratch, const char *path)
{
    Text text = {.arena = scratch};
    struct stat status;
    if (!file_read(path, &text) || stat(path, &status) != 0)
        return NULL;
    const char *root = snapshot->root;
    bool names_root = memmem(text_string(&text), text.length, root, strlen(root)) != NULL;
    const char *target = path_resolve(scratch, path), *below = path_below(root, target);
    text_format(&text, "%c%s%c%s", '\0', below ? below : target, '\0', names_root ? root : "");
    FileState state = {
        cache_key(text.bytes, text.length), file_time_of(path), {status.st_dev, status.st_ino}};
    return arena_copy(snapshot->arena, &state, sizeof state);
}

const FileState *snapshot_file(Snapshot *snapshot, const char *path)
{
    uint32_t index = map_get(&snapshot->file_at, path, strlen(path));
    if (index != MAP_ABSENT)
        return snapshot->files.items[index];
    Arena *scratch = arena_child(snapshot->arena);
    const FileState *state = read_state(snapshot, scratch, path);
    arena_free(scratch);
    map_put(snapshot->arena, &snapshot->file_at, path, strlen(path), snapshot->files.count);
    VEC_PUSH(snapshot->arena, snapshot->files, state);
    return state;
}
