/* Files are hashed after they were parsed, so the hashes are of what was parsed only if nothing has
 * changed in between. Times of change decide that; they never decide that an entry holds. */
#include "driver/warm/file_cache.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/warm/footprint.h"
#include "support/file.h"
#include "support/path.h"

struct FileCache {
    Arena *arena;
    const Settings *settings;
    Cache *cache;
    const char *root;
    Text setting;       /* what all keys start with */
    Text processor;     /* once some source needs it */
    Snapshot *snapshot; /* for looking up */
};

static void add_word(Text *text, const char *word)
{
    text_append(text, word, strlen(word) + 1);
}

/* Packages keep their files' times, so these are the same on every machine that has the package. */
static void add_installed_file(Text *text, const char *path)
{
    struct stat status;
    if (stat(path, &status) == 0)
        text_format(text, "%s %lld %lld;", path, (long long)status.st_size,
                    (long long)status.st_mtime);
}

/* A path counts as relative if it lies below the root. A word that names the root in another way
 * means something else in a copy of the checkout. */
static void add_path(const char *root, Text *text, const char *path)
{
    const char *below = path_below(root, path);
    text_add(text, below ? "b" : strstr(path, root) ? "n" : "a");
    add_word(text, below ? below : path);
}

/* Those by which clang finds headers, or its own settings, or chooses a target. */
static void add_environment(const char *root, Text *text)
{
    static const char *const variables[] = {"CPATH",
                                            "C_INCLUDE_PATH",
                                            "INCLUDE",
                                            "EXTERNAL_INCLUDE",
                                            "SDKROOT",
                                            "CLANG_NO_DEFAULT_CONFIG",
                                            "MACOSX_DEPLOYMENT_TARGET",
                                            "IPHONEOS_DEPLOYMENT_TARGET"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        for (const char *at = getenv(variables[i]); at;) {
            size_t length = strcspn(at, ":");
            add_path(root, text, arena_strndup(text->arena, at, length));
            at = at[length] ? at + length + 1 : NULL;
        }
        text_add(text, ";");
    }
}

/* For -march=native. The other lines of /proc/cpuinfo change from moment to moment. */
static void add_processor(Text *text)
{
    static const char *const labels[] = {"\nmodel name", "\nflags", "\nCPU part",
                                         "\nFeatures",   "\nisa",   "\ncpu\t"};
    Text all = {.arena = text->arena};
    (void)file_read("/proc/cpuinfo", &all);
    for (size_t i = 0; i < COUNT_OF(labels); i++) {
        const char *line = strstr(text_string(&all), labels[i]);
        if (line)
            text_append(text, line, 1 + strcspn(line + 1, "\n"));
    }
}

static Text describe_setting(Arena *arena, const Settings *settings, const char *root)
{
    Text setting = {.arena = arena};
    add_installed_file(&setting, HEAPCHECK_CLANG);
    add_installed_file(&setting, HEAPCHECK_LIBCLANG);
    add_environment(root, &setting);
    if (strchr(root, '=')) /* then __FILE__ is absolute */
        add_word(&setting, root);
    text_format(&setting, "%u;", settings->model_files.count);
    return setting;
}

FileCache *file_cache_new(Arena *arena, const Settings *settings, Cache *cache)
{
    FileCache *files = NEW(arena, FileCache);
    *files =
        (FileCache){.arena = arena, .settings = settings, .cache = cache, .processor.arena = arena};
    if (cache) {
        files->root = path_resolve(arena, ".");
        files->setting = describe_setting(arena, settings, files->root);
        files->snapshot = snapshot_new(arena, files->root);
    }
    return files;
}

static void add_flag(FileCache *files, Text *text, const char *flag)
{
    add_path(files->root, text, flag);
    if (flag[0] != '-' || flag[1] != 'm' || !strstr(flag, "=native"))
        return;
    if (files->processor.length == 0)
        add_processor(&files->processor);
    add_word(text, text_string(&files->processor));
}

/* The contents of the --models files are not in it, since reading them is traced. */
static bool make_key(FileCache *files, Snapshot *snapshot, Arena *scratch, const Source *source,
                     CacheKey *key)
{
    const FileState *file = snapshot_file(snapshot, source->file);
    if (!file)
        return false;
    Text text = {.arena = scratch};
    text_append(&text, files->setting.bytes, files->setting.length);
    text_append(&text, &file->key, sizeof file->key);
    VEC_EACH (path, files->settings->model_files)
        add_path(files->root, &text, *path);
    add_word(&text, source->file); /* the results name it just so */
    add_path(files->root, &text, source->directory ? source->directory : files->root);
    VEC_EACH (flag, source->flags)
        add_flag(files, &text, *flag);
    *key = cache_key(text.bytes, text.length);
    return true;
}

static CacheKind kind_of(ReadingExtent extent)
{
    return extent == EXTENT_WHOLE ? CACHE_WHOLE_FILE : CACHE_FILE;
}

bool file_cache_get(FileCache *files, Arena *arena, const Source *source, ReadingExtent extent,
                    Bytes *reading)
{
    CacheKey key, stored;
    size_t size;
    if (!files->cache || !make_key(files, files->snapshot, arena, source, &key))
        return false;
    const void *bytes = cache_get(files->cache, kind_of(extent), key, arena, &size);
    if (!bytes)
        return false;
    Codec codec = codec_reader(arena, bytes, size);
    Footprint footprint = {0};
    codec_footprint(&codec, &footprint);
    codec_bytes(&codec, &stored, sizeof stored);
    if (codec.damaged)
        return false;
    *reading = (Bytes){(const char *)codec.unread, codec.unread_size};
    Digest digest = footprint_digest(arena, &footprint, files->snapshot);
    return digest.is_as_traced && memcmp(&digest.key, &stored, sizeof stored) == 0;
}

void file_cache_put(FileCache *files, Arena *scratch, const Source *source, ReadingExtent extent,
                    const Observation *observation, Strings files_read, Bytes reading)
{
    Footprint footprint;
    if (!files->cache ||
        !footprint_of(scratch, files->root, observation->trace, files_read, &footprint))
        return;
    Snapshot *snapshot = snapshot_new(scratch, files->root);
    Digest digest = footprint_digest(scratch, &footprint, snapshot);
    CacheKey key;
    if (!digest.is_as_traced || digest.newest >= observation->started ||
        !make_key(files, snapshot, scratch, source, &key))
        return;
    Codec codec = codec_writer(scratch);
    codec_footprint(&codec, &footprint);
    codec_bytes(&codec, &digest.key, sizeof digest.key);
    text_append(&codec.written, reading.bytes, reading.size);
    cache_put(files->cache, kind_of(extent), key, codec.written.bytes, codec.written.length);
}
