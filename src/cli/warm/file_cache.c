/* Files are hashed after they were parsed, so the hashes are of what was parsed only if nothing has
 * changed in between. Times of change decide that; they never decide that an entry holds. */
#include "cli/warm/file_cache.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "support/path.h"

struct FileCache {
    Arena *arena;
    const Options *options;
    Cache *cache;
    const char *root;
    Text setting; /* what all keys start with */

    Arena *snapshot_arena;
    Snapshot *snapshot;
    FileTime snapshot_started;
};

static void renew_snapshot(FileCache *files)
{
    arena_free(files->snapshot_arena);
    files->snapshot_arena = arena_child(files->arena);
    files->snapshot_started = file_time_now();
    files->snapshot = snapshot_new(files->snapshot_arena, files->root);
}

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

static Text describe_setting(Arena *arena, const Options *options)
{
    static const char *const variables[] = {"CPATH", "C_INCLUDE_PATH", "CCC_OVERRIDE_OPTIONS"};
    Text setting = {.arena = arena};
    add_installed_file(&setting, HEAPCHECK_CLANG);
    add_installed_file(&setting, HEAPCHECK_LIBCLANG);
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *value = getenv(variables[i]);
        add_word(&setting, value ? value : "");
    }
    text_format(&setting, "%d %a %u %u;", options->alloc_succeeds, options->timeout,
                options->functions.count, options->model_files.count);
    VEC_EACH (name, options->functions)
        add_word(&setting, *name);
    return setting;
}

FileCache *file_cache_new(Arena *arena, const Options *options, Cache *cache)
{
    FileCache *files = NEW(arena, FileCache);
    *files = (FileCache){.arena = arena, .options = options, .cache = cache};
    if (cache) {
        files->root = path_resolve(arena, ".");
        files->setting = describe_setting(arena, options);
        renew_snapshot(files);
    }
    return files;
}

static void add_path(const FileCache *files, Text *text, const char *path)
{
    const char *below = path_below(files->root, path);
    text_add(text, below ? "b" : "a");
    add_word(text, below ? below : path);
}

static bool add_contents(FileCache *files, Text *text, const char *path)
{
    const CacheKey *contents = snapshot_contents(files->snapshot, path);
    if (contents)
        text_append(text, contents, sizeof *contents);
    return contents != NULL;
}

static bool make_key(FileCache *files, Arena *scratch, const Source *source, CacheKey *key)
{
    Text text = {.arena = scratch};
    text_append(&text, files->setting.bytes, files->setting.length);
    VEC_EACH (path, files->options->model_files) {
        if (!add_contents(files, &text, *path))
            return false;
    }
    if (!add_contents(files, &text, source->file))
        return false;
    add_word(&text, source->file); /* the results name it just so */
    add_path(files, &text, source->directory ? source->directory : files->root);
    VEC_EACH (flag, source->flags)
        add_path(files, &text, *flag);
    *key = cache_key(text.bytes, text.length);
    return true;
}

static void code_entry(Codec *codec, Strings *files_read, CacheKey *digest, FileOutcome *outcome)
{
    codec_strings(codec, files_read);
    codec_bytes(codec, digest, sizeof *digest);
    codec_file_outcome(codec, outcome);
}

/* Reproducers and formulas are not stored; they are made again from the program. */
static bool lacks_files_to_write(const Options *options, const FileOutcome *outcome)
{
    VEC_EACH (function, outcome->functions) {
        if (options->formulas ||
            (options->reproducers && function->result.verdict == VERDICT_VIOLATED))
            return true;
    }
    return false;
}

bool file_cache_get(FileCache *files, Arena *arena, const Source *source, FileOutcome *outcome)
{
    CacheKey key, stored;
    size_t size;
    if (!files->cache || !make_key(files, arena, source, &key))
        return false;
    const void *bytes = cache_get(files->cache, CACHE_FILE, key, arena, &size);
    if (!bytes)
        return false;
    Codec codec = codec_reader(arena, bytes, size);
    Strings files_read = {0};
    *outcome = (FileOutcome){0};
    code_entry(&codec, &files_read, &stored, outcome);
    if (!codec_finished(&codec) || lacks_files_to_write(files->options, outcome))
        return false;
    Digest digest = snapshot_digest(files->snapshot, source, files_read);
    return digest.is_known && memcmp(&digest.key, &stored, sizeof stored) == 0;
}

static bool changed_since(Strings paths, FileTime moment)
{
    VEC_EACH (path, paths) {
        FileTime changed = file_time_of(*path);
        if (changed == 0 || changed >= moment)
            return true;
    }
    return false;
}

/* As a later run should report it: nothing was solved, and no time spent. */
static FileOutcome as_recalled(Arena *scratch, const FileOutcome *outcome)
{
    FileOutcome recalled = {.passed_over = outcome->passed_over};
    VEC_EACH (function, outcome->functions) {
        FunctionOutcome copy = *function;
        copy.result.cache_hits = copy.result.obligations;
        copy.result.seconds = 0;
        copy.reproducer = NULL;
        VEC_PUSH(scratch, recalled.functions, copy);
    }
    return recalled;
}

void file_cache_put(FileCache *files, Arena *scratch, const Source *source, Strings files_read,
                    FileTime started, const FileOutcome *outcome)
{
    if (!files->cache || outcome->errors.count > 0)
        return;
    Strings watched = {0};
    VEC_EACH (path, files_read)
        VEC_PUSH(scratch, watched, *path);
    VEC_EACH (path, files->options->model_files)
        VEC_PUSH(scratch, watched, *path);
    if (changed_since(watched, files->snapshot_started))
        renew_snapshot(files);

    CacheKey key;
    Digest digest = snapshot_digest(files->snapshot, source, files_read);
    if (!make_key(files, scratch, source, &key) || !digest.is_known ||
        digest.newest_header >= started || changed_since(watched, started))
        return;
    Codec codec = codec_writer(scratch);
    FileOutcome recalled = as_recalled(scratch, outcome);
    code_entry(&codec, &files_read, &digest.key, &recalled);
    cache_put(files->cache, CACHE_FILE, key, codec.written.bytes, codec.written.length);
}
