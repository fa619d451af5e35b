/* Paths say which files; the compile database, if there is one, says how each is compiled. */
#include "cli/sources.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/folder_search.h"
#include "cli/outputs.h"
#include "cli/terminal.h"
#include "frontend/compile_database.h"
#include "frontend/flags.h"
#include "support/file.h"
#include "support/map.h"
#include "support/path.h"

typedef struct {
    Arena *arena;
    const Options *options;
    Ledger *ledger;
    Diagnostics *errors;
    const char *root; /* the current folder */
    Strings user_flags;

    CompileCommands commands;
    Map first_command;    /* of each file */
    Indices next_command; /* for the same file, or MAP_ABSENT */

    Diagnostics skipped_entries;
    Map skipped_files; /* theirs */

    Map taken; /* files */
    Map flags_noted;
    Sources sources;
    Sources others;
} SourceSearch;

/* Whether the file is in this shard. Only its path below the current folder counts, so shards agree
 * across machines, and adding a file moves no other. */
static bool is_in_shard(const SourceSearch *search, const char *absolute)
{
    const char *below = path_below(search->root, absolute);
    const char *name = below ? below : absolute;
    return hash_bytes(name, strlen(name)) % search->options->shard_count ==
           search->options->shard - 1;
}

static bool has(const Map *set, const char *text)
{
    return map_get(set, text, strlen(text)) != MAP_ABSENT;
}

/* Each is noted once, with the first file that has it. */
static void note_flags(SourceSearch *search, const char *file, Strings unheeded)
{
    VEC_EACH (sentence, unheeded) {
        if (has(&search->flags_noted, *sentence))
            continue;
        map_put(search->arena, &search->flags_noted, *sentence, strlen(*sentence), 0);
        ledger_add(search->ledger, (Skip){"flag", {.file = file}, *sentence});
    }
}

static Source make_source(SourceSearch *search, const char *name, const CompileCommand *command)
{
    Source source = command ? command->source : (Source){0};
    source.file = name;

    if (source.directory && !is_folder(source.directory))
        source.directory = NULL;
    if (search->user_flags.count > 0) {
        Strings built_with = source.flags;
        source.flags = (Strings){0};
        VEC_EACH (flag, built_with)
            VEC_PUSH(search->arena, source.flags, *flag);
        VEC_EACH (flag, search->user_flags)
            VEC_PUSH(search->arena, source.flags, *flag);
    }
    return source;
}

/* A file of another shard is read only for what this one's need. */
static void add_source(SourceSearch *search, const char *name, const CompileCommand *command,
                       bool is_checked)
{
    if (command && command->problem) {
        if (is_checked)
            diagnose(search->arena, search->errors, (Location){.file = name}, "%s",
                     command->problem);
        return;
    }
    if (command && is_checked)
        note_flags(search, name, command->unheeded);
    Sources *sources = is_checked ? &search->sources : &search->others;
    VEC_PUSH(search->arena, *sources, make_source(search, name, command));
}

/* The command whose file shares the longest start with this one. */
static const CompileCommand *nearest_command(const SourceSearch *search, const char *absolute)
{
    const CompileCommand *nearest = NULL;
    size_t longest = 0;
    VEC_EACH (command, search->commands) {
        size_t shared = 0;
        while (absolute[shared] && absolute[shared] == command->source.file[shared])
            shared++;
        if (shared > longest && !command->problem) {
            longest = shared;
            nearest = command;
        }
    }
    return nearest;
}

static void take_file(SourceSearch *search, const char *name, const char *absolute, bool is_checked)
{
    size_t length = strlen(absolute);
    map_put(search->arena, &search->taken, absolute, length, 0);
    uint32_t index = map_get(&search->first_command, absolute, length);
    if (index == MAP_ABSENT) {
        bool borrows = search->options->database || strcmp(path_extension(name), ".h") == 0;
        add_source(search, name, borrows ? nearest_command(search, absolute) : NULL, is_checked);
    } else if (!is_file(absolute)) {
        if (is_checked)
            diagnose(search->arena, search->errors, (Location){.file = name},
                     "the compile database lists this file, but it does not exist; if the build "
                     "generates it, build first, and otherwise configure again");
    } else {
        for (; index != MAP_ABSENT; index = search->next_command.items[index])
            add_source(search, name, &search->commands.items[index], is_checked);
    }
}

static void add_file(SourceSearch *search, const char *name, const char *absolute)
{
    if (has(&search->taken, absolute))
        return;
    bool is_checked = is_in_shard(search, absolute);
    if (!is_checked)
        ledger_add(search->ledger, (Skip){"file", {.file = name}, "it belongs to another shard"});
    take_file(search, name, absolute, is_checked);
}

static void add_rest_of_database(SourceSearch *search)
{
    VEC_EACH (command, search->commands) {
        const char *file = command->source.file, *below = path_below(search->root, file);
        if (!has(&search->taken, file))
            take_file(search, below ? below : file, file, false);
    }
}

/* Adds the database's files below the folder, and says whether there are any. */
static bool add_listed_files(SourceSearch *search, const char *absolute_folder)
{
    bool found = false;
    VEC_EACH (command, search->commands) {
        const char *file = command->source.file, *below = path_below(search->root, file);
        if (path_below(absolute_folder, file)) {
            add_file(search, below ? below : file, file);
            found = true;
        }
    }
    return found;
}

static bool is_header(const char *name)
{
    return strcmp(path_extension(name), ".h") == 0;
}

/* Another shard may include it. */
static void expect_header(SourceSearch *search, const char *name)
{
    if (search->options->shard_count == 1)
        ledger_add_unless_read(search->ledger, name,
                               "this header has a contract, but no file of this run includes it");
}

static void take_found(void *context, const char *name, const char *absolute)
{
    if (is_header(name))
        expect_header(context, name);
    else
        add_file(context, name, absolute);
}

static void note_unlisted(void *context, const char *name, const char *absolute)
{
    SourceSearch *search = context;
    if (is_header(name))
        expect_header(search, name);
    else if (!has(&search->first_command, absolute) && !has(&search->skipped_files, absolute))
        ledger_add_unless_read(search->ledger, name,
                               "the compile database does not list it; name it to have it checked");
}

static void note_skipped_entries(SourceSearch *search, const char *absolute)
{
    VEC_EACH (entry, search->skipped_entries) {
        const char *file = entry->location.file, *below = path_below(search->root, file);
        if (path_below(absolute, file))
            ledger_add(search->ledger,
                       (Skip){"entry", {.file = below ? below : file}, entry->message});
    }
}

static void add_folder(SourceSearch *search, const char *name, const char *absolute)
{
    FolderSearch folders = {search->arena, search, note_unlisted, NULL, NULL};
    if (!search->options->database || !add_listed_files(search, absolute))
        folders = (FolderSearch){search->arena, search, take_found, search->errors, search->ledger};
    search_folder(&folders, name, absolute);
    note_skipped_entries(search, absolute);
}

/* The current folder is taken for the project's if it holds some of the database's files. */
static void add_database(SourceSearch *search)
{
    add_listed_files(search, "/");
    note_skipped_entries(search, "/");
    VEC_EACH (command, search->commands) {
        if (path_below(search->root, command->source.file)) {
            search_folder(&(FolderSearch){search->arena, search, note_unlisted, NULL, NULL}, ".",
                          search->root);
            return;
        }
    }
}

/* NULL, or why the named file is none to check. */
static const char *objection_to(const char *path)
{
    static const char *const foreign[] = {".cc", ".cpp", ".cxx", ".C", ".hh", ".hpp",
                                          ".m",  ".s",   ".S",   ".o", ".a",  ".so"};
    const char *extension = path_extension(path);
    if (!is_file(path))
        return "this is neither a regular file nor a folder";
    if (strcmp(extension, ".json") == 0)
        return "this is not a C file; name a compile database with -p";
    if (strcmp(extension, ".smt2") == 0 || strcmp(extension, ".contact") == 0)
        return "this is not a C file; heapcheck-solve reads formulas";
    for (size_t i = 0; i < COUNT_OF(foreign); i++) {
        if (strcmp(extension, foreign[i]) == 0)
            return "this is not a C file, and heapcheck reads only C";
    }
    return NULL;
}

static const char *advice_for_missing(Arena *arena, const char *path)
{
    static const char *const commands[] = {"suggest", "scan", "cache"};
    const char *nearest = nearest_word(path, commands, COUNT_OF(commands));
    if (nearest)
        return arena_format(arena, "; did you mean 'heapcheck %s'?", nearest);
    Strings names = {0};
    const char *folder = path_folder(arena, path);
    DIR *listing = opendir(folder);
    for (const struct dirent *entry; listing && (entry = readdir(listing));) {
        if (entry->d_name[0] != '.')
            VEC_PUSH(arena, names, arena_strdup(arena, entry->d_name));
    }
    if (listing)
        closedir(listing);
    nearest = nearest_word(path_name(path), names.items, names.count);
    return nearest && strcmp(nearest, path_name(path)) != 0
               ? arena_format(arena, "; did you mean '%s'?", path_join(arena, folder, nearest))
               : "";
}

static void add_path(SourceSearch *search, const char *path)
{
    Arena *arena = search->arena;
    Location place = {.file = path};
    struct stat status;
    if (stat(path, &status) != 0) {
        const char *reason = strerror(errno);
        diagnose(arena, search->errors, place, "%s%s", reason, advice_for_missing(arena, path));
    } else if (S_ISDIR(status.st_mode)) {
        add_folder(search, path, path_resolve(arena, path));
    } else if (objection_to(path)) {
        diagnose(arena, search->errors, place, "%s", objection_to(path));
    } else {
        const char *folder = path_resolve(arena, path_folder(arena, path));
        const char *absolute = path_join(arena, folder, path_name(path));
        add_file(search, path, absolute);
        if (has(&search->skipped_files, absolute))
            note_skipped_entries(search, absolute);
    }
}

static const char *find_database(const SourceSearch *search)
{
    const char *given = search->options->database;
    if (!given)
        return is_file(DATABASE_NAME)            ? DATABASE_NAME
               : is_file("build/" DATABASE_NAME) ? "build/" DATABASE_NAME
                                                 : NULL;
    const char *path = is_file(given) ? given : path_join(search->arena, given, DATABASE_NAME);
    if (is_file(path))
        return path;
    diagnose(
        search->arena, search->errors, (Location){.file = path},
        "there is no such compile database; CMake writes one with "
        "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON, Meson always, and for make there is 'bear -- make'");
    return NULL;
}

static void index_commands(SourceSearch *search)
{
    uint32_t count = search->commands.count;
    search->next_command = (Indices){NEW_ARRAY(search->arena, uint32_t, count), count, count};
    for (uint32_t i = count; i-- > 0;) {
        const char *file = search->commands.items[i].source.file;
        search->next_command.items[i] = map_get(&search->first_command, file, strlen(file));
        map_put(search->arena, &search->first_command, file, strlen(file), i);
    }
    VEC_EACH (entry, search->skipped_entries)
        map_put(search->arena, &search->skipped_files, entry->location.file,
                strlen(entry->location.file), 0);
}

/* A file name after -- would otherwise be dropped without a word. */
static const char *misplaced_file(Strings words)
{
    for (uint32_t i = 0; i < words.count; i++) {
        const char *word = words.items[i];
        if (word[0] != '-' && strcmp(path_extension(word), ".c") == 0 &&
            (i == 0 || strcmp(words.items[i - 1], "-include") != 0))
            return word;
    }
    return NULL;
}

void sources_warn_of_flags(const Ledger *ledger)
{
    Skips flags = ledger_flags(ledger);
    VEC_EACH (flag, flags) {
        const char *file = flag->location.file;
        tell("warning", "%s%s%s", file ? file : "", file ? ": " : "", flag->reason);
    }
}

Sources sources_find(Arena *arena, const Options *options, Ledger *ledger, Diagnostics *errors,
                     Sources *others)
{
    SourceSearch search = {.arena = arena,
                           .options = options,
                           .ledger = ledger,
                           .errors = errors,
                           .root = path_resolve(arena, ".")};
    Flags flags = flags_sanitise(arena, options->compiler_flags, search.root, NULL);
    const char *misplaced = options->paths.count ? NULL : misplaced_file(options->compiler_flags);
    if (misplaced)
        flags.problem =
            arena_format(arena, "'%s' is among the compiler flags; files go before --", misplaced);
    if (flags.problem) {
        diagnose(arena, errors, (Location){0}, "%s", flags.problem);
        return search.sources;
    }
    search.user_flags = flags.flags;
    note_flags(&search, NULL, flags.unheeded);

    const char *database = find_database(&search);
    if (database) {
        search.commands = compile_database_read(arena, database, &search.skipped_entries, errors);
        index_commands(&search);
    }
    VEC_EACH (path, options->paths)
        add_path(&search, *path);
    if (options->paths.count == 0 && database)
        add_database(&search);
    else if (options->paths.count == 0 && !options->database)
        add_path(&search, ".");
    add_rest_of_database(&search);
    *others = search.others;
    return search.sources;
}
