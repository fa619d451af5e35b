/* Three tables save the work: files by path, places by path, and a file's digest by its path and
 * the folders that are searched. */
#include "cli/warm/snapshot.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "cli/warm/include_scan.h"
#include "support/file.h"
#include "support/map.h"
#include "support/path.h"

#define NANOSECONDS INT64_C(1000000000)

typedef struct {
    const char *folder;
    bool is_readable;
    CacheKey contents;
    IncludeScan includes;
} File;

typedef struct {
    const char *target; /* resolved; "" if nothing is there */
    FileTime changed;
} Place;

struct Snapshot {
    Arena *arena;
    const char *root;
    Map file_at, place_at, search_at, digest_at;
    VEC(const File *) files;
    VEC(Place) places;
    VEC(Digest) digests;
};

/* A digest in the making. */
typedef struct {
    Snapshot *snapshot;
    Arena *scratch;
    Strings folders; /* the include path */
    Text bytes;
    FileTime newest_header;
} Survey;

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

static FileTime later(FileTime a, FileTime b)
{
    return a > b ? a : b;
}

FileTime file_time_of(const char *path)
{
    struct stat link, target;
    if (lstat(path, &link) != 0)
        return 0;
    if (!S_ISLNK(link.st_mode))
        return changed_at(&link);
    return stat(path, &target) == 0 ? later(changed_at(&link), changed_at(&target)) : 0;
}

Snapshot *snapshot_new(Arena *arena, const char *root)
{
    Snapshot *snapshot = NEW(arena, Snapshot);
    *snapshot = (Snapshot){.arena = arena, .root = root};
    return snapshot;
}

static uint32_t find_file(Snapshot *snapshot, const char *path)
{
    Arena *arena = snapshot->arena;
    uint32_t index = map_get(&snapshot->file_at, path, strlen(path));
    if (index != MAP_ABSENT)
        return index;
    File *file = NEW(arena, File);
    Text text = {.arena = arena_child(arena)};
    *file = (File){.folder = path_folder(arena, path), .is_readable = file_read(path, &text)};
    file->contents = cache_key(text.bytes, text.length);
    file->includes = include_scan(arena, text_string(&text), text.length);
    arena_free(text.arena);
    map_put(arena, &snapshot->file_at, path, strlen(path), snapshot->files.count);
    VEC_PUSH(arena, snapshot->files, file);
    return snapshot->files.count - 1;
}

const CacheKey *snapshot_contents(Snapshot *snapshot, const char *path)
{
    uint32_t index = find_file(snapshot, path);
    const File *file = snapshot->files.items[index];
    return file->is_readable ? &file->contents : NULL;
}

static Place find_place(Snapshot *snapshot, const char *path)
{
    uint32_t index = map_get(&snapshot->place_at, path, strlen(path));
    if (index != MAP_ABSENT)
        return snapshot->places.items[index];
    Place place = {"", file_time_of(path)};
    if (place.changed != 0) {
        const char *target = path_resolve(snapshot->arena, path);
        const char *below = path_below(snapshot->root, target);
        /* A folder's time says nothing of the header, and changes often. */
        place = is_folder(target)
                    ? (Place){"", 0}
                    : (Place){arena_strdup(snapshot->arena, below ? below : target), place.changed};
    }
    map_put(snapshot->arena, &snapshot->place_at, path, strlen(path), snapshot->places.count);
    VEC_PUSH(snapshot->arena, snapshot->places, place);
    return place;
}

static void look_in(Survey *survey, const char *folder, const char *name)
{
    Place place = find_place(survey->snapshot, path_join(survey->scratch, folder, name));
    text_append(&survey->bytes, place.target, strlen(place.target) + 1);
    survey->newest_header = later(survey->newest_header, place.changed);
}

/* `beside` is the folder of the file that asks in quotes, or NULL. */
static void look_for(Survey *survey, const char *beside, const char *name)
{
    if (beside)
        look_in(survey, beside, name);
    VEC_EACH (folder, survey->folders)
        look_in(survey, *folder, name);
}

static Digest conclude(const Survey *survey, bool is_known)
{
    return (Digest){is_known, cache_key(survey->bytes.bytes, survey->bytes.length),
                    survey->newest_header};
}

static Survey part_of(const Survey *whole)
{
    return (Survey){whole->snapshot, whole->scratch, whole->folders, {.arena = whole->scratch}, 0};
}

static Digest digest_file(const Survey *whole, uint32_t search, uint32_t file_index)
{
    Snapshot *snapshot = whole->snapshot;
    uint32_t pair[] = {search, file_index},
             index = map_get(&snapshot->digest_at, pair, sizeof pair);
    if (index != MAP_ABSENT)
        return snapshot->digests.items[index];
    const File *file = snapshot->files.items[file_index];
    Survey survey = part_of(whole);
    text_append(&survey.bytes, &file->contents, sizeof file->contents);
    VEC_EACH (name, file->includes.quoted)
        look_for(&survey, file->folder, *name);
    VEC_EACH (name, file->includes.bracketed)
        look_for(&survey, NULL, *name);
    map_put(snapshot->arena, &snapshot->digest_at, pair, sizeof pair, snapshot->digests.count);
    VEC_PUSH(snapshot->arena, snapshot->digests,
             conclude(&survey, file->is_readable && !file->includes.is_untraceable));
    return VEC_LAST(snapshot->digests);
}

/* Whichever file a macro named, it is among those read, and the name is one of its path's ends. */
static void look_for_any(Survey *survey, const char *beside, Strings files_read)
{
    VEC_EACH (path, files_read) {
        for (const char *name = *path + (**path == '/'); name;) {
            look_for(survey, beside, name);
            name = strchr(name, '/');
            name = name ? name + 1 : NULL;
        }
    }
}

static void add_listed_folders(Survey *survey, const char *list, const char *directory)
{
    for (const char *at = list; at;) {
        size_t length = strcspn(at, ":");
        const char *folder = length ? arena_strndup(survey->scratch, at, length) : ".";
        VEC_PUSH(survey->scratch, survey->folders, path_join(survey->scratch, directory, folder));
        at = at[length] ? at + length + 1 : NULL;
    }
}

static bool is_one_of(const char *flag, const char *a, const char *b)
{
    return strcmp(flag, a) == 0 || strcmp(flag, b) == 0;
}

/* The order does not matter, and a folder too many does no harm. */
static void find_folders(Survey *survey, const Source *source)
{
    Arena *scratch = survey->scratch;
    const char *const *flags = source->flags.items, *sysroot = "";
    for (uint32_t i = 1; i < source->flags.count; i++) {
        if (is_one_of(flags[i - 1], "--sysroot", "-isysroot"))
            sysroot = flags[i];
    }
    for (uint32_t i = 1; i < source->flags.count; i++) {
        if (is_one_of(flags[i - 1], "-I", "-isystem") ||
            is_one_of(flags[i - 1], "-iquote", "-idirafter"))
            VEC_PUSH(scratch, survey->folders,
                     flags[i][0] == '=' ? arena_format(scratch, "%s%s", sysroot, flags[i] + 1)
                                        : flags[i]);
    }
    add_listed_folders(survey, getenv("CPATH"), source->directory);
    add_listed_folders(survey, getenv("C_INCLUDE_PATH"), source->directory);
    static const char *const standard[] = {
        "/usr/local/include", ("/usr/include/" HEAPCHECK_ARCHITECTURE), "/usr/include"};
    for (size_t i = 0; i < COUNT_OF(standard); i++)
        VEC_PUSH(scratch, survey->folders, arena_format(scratch, "%s%s", sysroot, standard[i]));
}

static uint32_t number_search(const Survey *survey)
{
    Snapshot *snapshot = survey->snapshot;
    Text all = {.arena = survey->scratch};
    VEC_EACH (folder, survey->folders)
        text_append(&all, *folder, strlen(*folder) + 1);
    if (map_get(&snapshot->search_at, all.bytes, all.length) == MAP_ABSENT)
        map_put(snapshot->arena, &snapshot->search_at, all.bytes, all.length,
                snapshot->search_at.count);
    return map_get(&snapshot->search_at, all.bytes, all.length);
}

Digest snapshot_digest(Snapshot *snapshot, const Source *source, Strings files_read)
{
    Arena *scratch = arena_child(snapshot->arena);
    Survey survey = {.snapshot = snapshot, .scratch = scratch, .bytes = {.arena = scratch}};
    find_folders(&survey, source);
    for (uint32_t i = 1; i < source->flags.count; i++) {
        if (is_one_of(source->flags.items[i - 1], "-include", "-imacros"))
            look_for(&survey, source->directory ? source->directory : ".", source->flags.items[i]);
    }
    uint32_t search = number_search(&survey);
    bool is_known = true;
    VEC_EACH (path, files_read) {
        uint32_t index = find_file(snapshot, *path);
        Digest part = digest_file(&survey, search, index);
        text_append(&survey.bytes, &part.key, sizeof part.key);
        survey.newest_header = later(survey.newest_header, part.newest_header);
        is_known = is_known && part.is_known;
        if (snapshot->files.items[index]->includes.has_computed_include)
            look_for_any(&survey, snapshot->files.items[index]->folder, files_read);
    }
    Digest digest = conclude(&survey, is_known);
    arena_free(scratch);
    return digest;
}
