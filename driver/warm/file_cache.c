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
    text_format(&setting, "%d %a %u %u;", settings->alloc_succeeds, settings->timeout,
                settings->functions.count, settings->model_files.count);
    VEC_EACH (name, settings->functions)
        add_word(&setting, *name);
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

static void code_entry(Codec *codec, Footprint *footprint, CacheKey *digest, FileOutcome *outcome)
{
    codec_footprint(codec, footprint);
    codec_bytes(codec, digest, sizeof *digest);
    codec_file_outcome(codec, outcome);
}

/* Reproducers and formulas are not stored; they are made again from the program. */
static bool lacks_files_to_write(const Settings *settings, const FileOutcome *outcome)
{
    VEC_EACH (function, outcome->functions) {
        if (settings->formulas ||
            (settings->reproducers && function->result.verdict == VERDICT_VIOLATED))
            return true;
    }
    return false;
}

bool file_cache_get(FileCache *files, Arena *arena, const Source *source, FileOutcome *outcome)
{
    CacheKey key, stored;
    size_t size;
    if (!files->cache || !make_key(files, files->snapshot, arena, source, &key))
        return false;
    const void *bytes = cache_get(files->cache, CACHE_FILE, key, arena, &size);
    if (!bytes)
        return false;
    Codec codec = codec_reader(arena, bytes, size);
    Footprint footprint = {0};
    *outcome = (FileOutcome){0};
    code_entry(&codec, &footprint, &stored, outcome);
    if (!codec_finished(&codec) || lacks_files_to_write(files->settings, outcome))
        return false;
    Digest digest = footprint_digest(arena, &footprint, files->snapshot);
    return digest.is_as_traced && memcmp(&digest.key, &stored, sizeof stored) == 0;
}

/* As a later run should report it: nothing was solved, and no time spent. */
static FileOutcome as_recalled(Arena *scratch, const FileOutcome *outcome)
{
    FileOutcome recalled = {.passed_over = outcome->passed_over, .coverage = outcome->coverage};
    VEC_EACH (function, outcome->functions) {
        FunctionOutcome copy = *function;
        copy.result.cache_hits = copy.result.obligations;
        copy.result.seconds = 0;
        copy.reproducer = NULL;
        VEC_PUSH(scratch, recalled.functions, copy);
    }
    return recalled;
}

void file_cache_put(FileCache *files, Arena *scratch, const Source *source,
                    const Observation *reading, const FileOutcome *outcome)
{
    Footprint footprint;
    if (!files->cache || outcome->errors.count > 0 ||
        !footprint_of(scratch, files->root, reading->trace, outcome->coverage.files_read,
                      &footprint))
        return;
    Snapshot *snapshot = snapshot_new(scratch, files->root);
    Digest digest = footprint_digest(scratch, &footprint, snapshot);
    CacheKey key;
    if (!digest.is_as_traced || digest.newest >= reading->started ||
        !make_key(files, snapshot, scratch, source, &key))
        return;
    Codec codec = codec_writer(scratch);
    FileOutcome recalled = as_recalled(scratch, outcome);
    code_entry(&codec, &footprint, &digest.key, &recalled);
    cache_put(files->cache, CACHE_FILE, key, codec.written.bytes, codec.written.length);
}
