/* A file that exists is known by its inode, and one that does not by its folder's inode and its
 * name. Devices and pipes lose nothing by being written twice, so they clash with nothing. */
#include "cli/clashes.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/terminal.h"
#include "support/path.h"

enum { MOST_LINKS = 40 };

typedef struct {
    const char *role, *path;
    bool can_clash;
    dev_t device;
    ino_t inode;
    const char *missing; /* its name, if it does not exist; otherwise "" */
} ClaimedFile;

typedef VEC(ClaimedFile) Claims;

static const char WRITE_BASELINE[] = "--write-baseline";

/* Unlike path_resolve, this also follows a link that leads nowhere yet. */
static const char *follow_links(Arena *arena, const char *path)
{
    char target[PATH_MAX];
    ssize_t length;
    for (int i = 0; i < MOST_LINKS && (length = readlink(path, target, sizeof target)) > 0; i++)
        path = path_join(arena, path_folder(arena, path),
                         arena_strndup(arena, target, (size_t)length));
    return path;
}

static ClaimedFile claim_of(Arena *arena, const char *role, const char *path)
{
    ClaimedFile claim = {.role = role, .path = path, .missing = ""};
    struct stat status = {0};
    if (!path)
        return claim;
    if (stat(path, &status) == 0) {
        claim.can_clash = S_ISREG(status.st_mode);
    } else {
        path = follow_links(arena, path);
        claim.missing = path_name(path);
        claim.can_clash = stat(path_folder(arena, path), &status) == 0;
    }
    claim.device = status.st_dev;
    claim.inode = status.st_ino;
    return claim;
}

static Claims written_files(Arena *arena, const Options *options)
{
    Claims claims = {0};
    VEC_PUSH(arena, claims, claim_of(arena, "-o", options->output));
    VEC_EACH (file, options->also)
        VEC_PUSH(arena, claims, claim_of(arena, "--also", file->path));
    VEC_PUSH(arena, claims, claim_of(arena, WRITE_BASELINE, options->write_baseline));
    return claims;
}

static bool clashes(const ClaimedFile *written, ClaimedFile other)
{
    if (!written->can_clash || !other.can_clash || written->device != other.device ||
        written->inode != other.inode || strcmp(written->missing, other.missing) != 0)
        return false;
    tell("error", "%s: cannot write %s: that is the same file as %s %s", written->role,
         written->path, other.role, other.path);
    return true;
}

/* heapcheck chooses the names in such a folder. */
static bool clashes_with_folder(Arena *arena, const ClaimedFile *written, const char *option,
                                const char *folder, const char *extension)
{
    if (!folder || !written->can_clash)
        return false;
    const char *path = follow_links(arena, written->path);
    const char *twin = path_join(arena, folder, path_name(path));
    return clashes(written, claim_of(arena, option, folder)) ||
           (strcmp(path_extension(path), extension) == 0 &&
            clashes(written, claim_of(arena, arena_format(arena, "one of %s,", option), twin)));
}

static Claims files_in_use(Arena *arena, const Options *options)
{
    static const char *const usual_databases[] = {DATABASE_NAME, "build/" DATABASE_NAME};
    Claims claims = {0};
    VEC_EACH (path, options->paths)
        VEC_PUSH(arena, claims, claim_of(arena, "the input", *path));
    VEC_EACH (path, options->settings.model_files)
        VEC_PUSH(arena, claims, claim_of(arena, "--models", *path));
    VEC_EACH (flag, options->compiler_flags)
        if (**flag == '@')
            VEC_PUSH(arena, claims, claim_of(arena, "the response file", *flag + 1));
    VEC_PUSH(arena, claims, claim_of(arena, "the cache", options->cache));
    VEC_PUSH(arena, claims, claim_of(arena, "-p", options->database));
    if (options->database)
        VEC_PUSH(arena, claims,
                 claim_of(arena, "the compile database",
                          path_join(arena, options->database, DATABASE_NAME)));
    for (size_t i = 0; i < COUNT_OF(usual_databases) && !options->database; i++)
        VEC_PUSH(arena, claims, claim_of(arena, "the compile database", usual_databases[i]));
    return claims;
}

/* The shell may have sent the report to a file that an option names too. Whoever names /dev/stdout
 * means it. */
static bool clashes_with_standard_output(Arena *arena, const Options *options,
                                         const ClaimedFile *written)
{
    return !options->output && written->path && !path_below("/dev", written->path) &&
           clashes(written, claim_of(arena, "the report on", "/dev/stdout"));
}

bool outputs_clash(Arena *arena, const Options *options)
{
    Claims outputs = written_files(arena, options), others = files_in_use(arena, options);
    VEC_EACH (written, outputs) {
        VEC_EACH (other, others)
            if (clashes(written, *other))
                return true;
        /* A baseline is read before anything is written, so it can be brought up to date. */
        if ((written->role != WRITE_BASELINE &&
             clashes(written, claim_of(arena, "--baseline", options->baseline))) ||
            clashes_with_standard_output(arena, options, written) ||
            clashes_with_folder(arena, written, "--reproducers", options->settings.reproducers,
                                ".c") ||
            clashes_with_folder(arena, written, "--dump-formulas", options->settings.formulas,
                                ".smt2"))
            return true;
        VEC_PUSH(arena, others, *written);
    }
    return false;
}

bool outputs_clash_with_sources(Arena *arena, const Options *options, Sources sources)
{
    Claims outputs = written_files(arena, options);
    VEC_EACH (written, outputs)
        for (uint32_t i = 0; written->can_clash && !*written->missing && i < sources.count; i++)
            if (clashes(written, claim_of(arena, "the source", sources.items[i].file)))
                return true;
    return false;
}
