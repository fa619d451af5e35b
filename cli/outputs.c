/* A reproducer is named for its function, and so may well be named like the file that holds it. */
#include "cli/outputs.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/clashes.h"
#include "cli/terminal.h"
#include "report/reproducer.h"
#include "support/file.h"
#include "support/map.h"
#include "support/path.h"

static bool is_named_as_c(const char *path)
{
    return strcmp(path_extension(path), ".c") == 0 || strcmp(path_extension(path), ".h") == 0;
}

static bool can_write(Arena *arena, const char *option, const char *path)
{
    if (!path)
        return true;
    const char *problem = NULL;
    bool exists = access(path, F_OK) == 0;
    if (is_folder(path))
        problem = "it is a folder";
    else if (exists && (is_named_as_c(path) || is_named_as_c(path_resolve(arena, path))))
        problem = "that would overwrite a C file";
    else if (access(exists ? path : path_folder(arena, path), W_OK) != 0)
        problem = strerror(errno);
    if (problem)
        tell("error", "%s: cannot write %s: %s", option, path, problem);
    return !problem;
}

static bool can_fill(const char *option, const char *folder)
{
    if (!folder || (folder_make(folder) && access(folder, W_OK) == 0))
        return true;
    tell("error", "%s: cannot write into the folder %s: %s", option, folder, strerror(errno));
    return false;
}

bool outputs_prepare(Arena *arena, const Options *options)
{
    VEC_EACH (file, options->also) {
        if (!can_write(arena, "--also", file->path))
            return false;
    }
    return can_write(arena, "-o", options->output) &&
           can_write(arena, "--write-baseline", options->write_baseline) &&
           !outputs_clash(arena, options) &&
           can_fill("--reproducers", options->settings.reproducers) &&
           can_fill("--dump-formulas", options->settings.formulas);
}

bool is_reproducer(const char *path)
{
    char start[sizeof REPRODUCER_MARK - 1];
    FILE *file = is_file(path) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    bool is_marked = fread(start, sizeof start, 1, file) == 1 &&
                     memcmp(start, REPRODUCER_MARK, sizeof start) == 0;
    fclose(file);
    return is_marked;
}

void write_reproducers(Arena *arena, const char *folder, FunctionOutcomes functions,
                       Diagnostics *errors)
{
    Map last_number = {0};
    VEC_EACH (function, functions) {
        if (!function->reproducer)
            continue;
        const char *name = arena_format(arena, "%.200s", function->result.name), *path;
        uint32_t number = map_get(&last_number, name, strlen(name));
        do {
            number = number == MAP_ABSENT ? 1 : number + 1;
            path = path_join(arena, folder,
                             number == 1 ? arena_format(arena, "%s.c", name)
                                         : arena_format(arena, "%s-%u.c", name, number));
        } while (access(path, F_OK) == 0 && !is_reproducer(path));
        map_put(arena, &last_number, name, strlen(name), number);
        if (!file_write(path, function->reproducer, strlen(function->reproducer)))
            diagnose(arena, errors, (Location){.file = path}, "cannot write the reproducer: %s",
                     strerror(errno));
    }
}

static bool complain(const Output *output)
{
    tell("error", "cannot write %s: %s", output->path ? output->path : "to standard output",
         strerror(errno));
    return false;
}

bool output_open(Output *output, const char *path)
{
    *output = (Output){.path = path};
    output->stream = path ? open_memstream(&output->bytes, &output->size) : stdout;
    return output->stream || complain(output);
}

bool output_close(Output *output, bool is_complete)
{
    is_complete = is_complete && fflush(output->stream) == 0 && !ferror(output->stream) &&
                  (!output->path || file_write(output->path, output->bytes, output->size));
    if (!is_complete)
        complain(output);
    if (output->path) {
        fclose(output->stream);
        free(output->bytes);
    }
    return is_complete;
}

Cache *open_cache(Arena *arena, const Options *options)
{
    if (!options->cache)
        return NULL;
    const char *folder = path_folder(arena, DEFAULT_CACHE);
    if (strcmp(options->cache, DEFAULT_CACHE) == 0 && !is_folder(folder) && folder_make(folder))
        file_write(path_join(arena, folder, ".gitignore"), "*\n", 2);
    return cache_open(options->cache);
}

void close_cache(Arena *arena, Cache *cache)
{
    const char *trouble = cache_close(cache, arena);
    if (trouble)
        tell("warning", "%s", trouble);
}
