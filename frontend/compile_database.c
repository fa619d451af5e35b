/* Jansson parses the text, and the commands go through flags.h. */
#include "frontend/compile_database.h"

#include <errno.h>
#include <jansson.h>
#include <string.h>

#include "frontend/flags.h"
#include "support/file.h"
#include "support/map.h"
#include "support/path.h"

typedef struct {
    Arena *arena;
    Arena *scratch; /* for one entry */
    const char *path, *folder;
    bool is_widened; /* see `widen` */
    size_t entry;    /* its number, from 1 */
    Diagnostics *skipped, *errors;
    Map seen;      /* files with their flags, and their entries */
    Map string_at; /* in `strings`: most entries share most of their flags */
    Strings strings;
    CompileCommands commands;
} DatabaseReader;

/* Build systems copy the bytes of file names, which need not be UTF-8, and Jansson accepts nothing
 * else. So such a text is read as Latin-1, and each string is narrowed back to its bytes. */
static Text widen(const Text *text)
{
    Text wide = {.arena = text->arena};
    for (size_t i = 0; i < text->length; i++) {
        unsigned char byte = (unsigned char)text->bytes[i];
        unsigned char pair[] = {0xc0 | byte >> 6, 0x80 | (byte & 0x3f)};
        text_append(&wide, byte < 0x80 ? &byte : pair, byte < 0x80 ? 1 : 2);
    }
    return wide;
}

static const char *string_of(const DatabaseReader *reader, const json_t *value)
{
    const unsigned char *wide = (const unsigned char *)json_string_value(value);
    if (!wide || !reader->is_widened)
        return (const char *)wide;
    unsigned char *narrow = arena_alloc(reader->scratch, json_string_length(value) + 1, 1);
    for (unsigned char *end = narrow; *wide; wide++) {
        bool is_pair = *wide == 0xc2 || *wide == 0xc3;
        *end++ = is_pair ? (unsigned char)(wide[0] << 6 | (wide[1] & 0x3f)) : *wide;
        wide += is_pair;
    }
    return (const char *)narrow;
}

static json_t *parse(DatabaseReader *reader, Text text)
{
    Location place = {.file = reader->path};
    if (text.length >= 3 && memcmp(text.bytes, "\xef\xbb\xbf", 3) == 0) {
        text.bytes += 3;
        text.length -= 3;
    }
    if (text.length == 0) {
        diagnose(reader->arena, reader->errors, place,
                 "the compile database is empty; have the build write it again");
        return NULL;
    }
    if (text.length >= 4 && memchr(text.bytes, '\0', 4)) {
        diagnose(reader->arena, reader->errors, place,
                 "the compile database is in UTF-16 or UTF-32; save it as UTF-8");
        return NULL;
    }
    json_error_t error;
    json_t *json = json_loadb(text_string(&text), text.length, JSON_DECODE_ANY, &error);
    if (!json && json_error_code(&error) == json_error_invalid_utf8) {
        reader->is_widened = true;
        text = widen(&text);
        json = json_loadb(text_string(&text), text.length, JSON_DECODE_ANY, &error);
    }
    if (!json) {
        place.line = error.line > 0 ? (uint32_t)error.line : 1;
        place.column = error.column > 0 ? (uint32_t)error.column : 1;
        diagnose(reader->arena, reader->errors, place,
                 "the compile database is not valid JSON: %s; have the build write it again",
                 error.text);
    }
    return json;
}

/* NULL, or what is wrong with the entry. */
static const char *read_words(const DatabaseReader *reader, const json_t *entry, Strings *words)
{
    const json_t *arguments = json_object_get(entry, "arguments");
    if (!json_is_array(arguments)) {
        const char *command = string_of(reader, json_object_get(entry, "command"));
        if (!command)
            return "has neither an array \"arguments\" nor a string \"command\"";
        return flags_split(reader->scratch, command, QUOTING_SHELL, words)
                   ? NULL
                   : "has an unclosed quote in its \"command\"";
    }
    for (size_t i = 0; i < json_array_size(arguments); i++) {
        const char *word = string_of(reader, json_array_get(arguments, i));
        if (!word)
            return "has something other than a string among its \"arguments\"";
        VEC_PUSH(reader->scratch, *words, word);
    }
    return NULL;
}

static const char *intern(DatabaseReader *reader, const char *string)
{
    uint32_t index = map_get(&reader->string_at, string, strlen(string));
    if (index < reader->strings.count)
        return reader->strings.items[index];
    map_put(reader->arena, &reader->string_at, string, strlen(string), reader->strings.count);
    VEC_PUSH(reader->arena, reader->strings, arena_strdup(reader->arena, string));
    return VEC_LAST(reader->strings);
}

static void skip_entry(DatabaseReader *reader, const char *file, const char *reason)
{
    diagnose(reader->arena, reader->skipped, (Location){.file = intern(reader, file)},
             "entry %zu of the compile database %s", reader->entry, reason);
}

static Strings intern_all(DatabaseReader *reader, Arena *arena, Strings strings)
{
    Strings interned = {0};
    VEC_EACH (string, strings)
        VEC_PUSH(arena, interned, intern(reader, *string));
    return interned;
}

static void add_command(DatabaseReader *reader, const char *file, const char *directory,
                        const char *object_folder, const Flags *flags)
{
    /* Interned strings are equal just if their addresses are. */
    const char *problem = flags->problem ? intern(reader, flags->problem) : NULL;
    Strings identity = intern_all(reader, reader->scratch, flags->flags);
    VEC_EACH (sentence, flags->unheeded)
        VEC_PUSH(reader->scratch, identity, intern(reader, *sentence));
    VEC_PUSH(reader->scratch, identity, problem);
    VEC_PUSH(reader->scratch, identity, intern(reader, file));
    size_t size = identity.count * sizeof *identity.items;
    uint32_t earlier = map_get(&reader->seen, (const void *)identity.items, size);
    if (earlier != MAP_ABSENT) {
        skip_entry(reader, file,
                   arena_format(reader->scratch, "repeats entry %u in all that matters", earlier));
        return;
    }
    map_put(reader->arena, &reader->seen, (const void *)identity.items, size,
            (uint32_t)reader->entry);
    Source source = {.file = VEC_LAST(identity),
                     .directory = intern(reader, directory),
                     .object_folder = object_folder ? intern(reader, object_folder) : NULL};
    for (uint32_t i = 0; i < flags->flags.count; i++)
        VEC_PUSH(reader->arena, source.flags, identity.items[i]);
    Strings unheeded = intern_all(reader, reader->arena, flags->unheeded);
    VEC_PUSH(reader->arena, reader->commands, (CompileCommand){source, problem, unheeded});
}

/* CMake and Meson keep the objects of each target below one folder, NAME.dir or NAME.p. NULL if the
 * command names no output. */
static const char *find_object_folder(const DatabaseReader *reader, Strings words,
                                      const char *directory)
{
    for (uint32_t i = 0; i + 1 < words.count; i++) {
        if (strcmp(words.items[i], "-o") != 0)
            continue;
        const char *output = words.items[i + 1];
        const char *end = strstr(output, ".dir/") ? strstr(output, ".dir/") : strstr(output, ".p/");
        return path_join(reader->scratch, directory,
                         end ? arena_strndup(reader->scratch, output, (size_t)(end - output))
                             : path_folder(reader->scratch, output));
    }
    return NULL;
}

/* NULL, or what is wrong with the entry. */
static const char *read_entry(DatabaseReader *reader, const json_t *entry)
{
    Arena *scratch = reader->scratch;
    if (!json_is_object(entry))
        return "is not an object";
    const char *file = string_of(reader, json_object_get(entry, "file"));
    const char *directory = string_of(reader, json_object_get(entry, "directory"));
    if (!file || !directory)
        return file ? "has no string \"directory\"" : "has no string \"file\"";
    Strings words = {0};
    const char *problem = read_words(reader, entry, &words);
    if (problem)
        return problem;

    directory = path_resolve(scratch, path_join(scratch, reader->folder, directory));
    Flags flags = flags_of_command(scratch, words, directory, file);
    /* The file itself may be a link: its includes are found from where the link is. */
    file = path_join(scratch, directory, file);
    file = path_join(scratch, path_resolve(scratch, path_folder(scratch, file)), path_name(file));
    if (flags.language && strcmp(flags.language, "c") != 0)
        skip_entry(reader, file, arena_format(scratch, "compiles the file as %s", flags.language));
    else if (!flags.language && strcmp(path_extension(file), ".c") != 0)
        skip_entry(reader, file, "is not C, by the file's extension");
    else
        add_command(reader, file, directory, find_object_folder(reader, words, directory), &flags);
    return NULL;
}

static void read_entries(DatabaseReader *reader, const json_t *entries)
{
    Location place = {.file = reader->path};
    if (!json_is_array(entries))
        diagnose(reader->arena, reader->errors, place,
                 "the compile database must be a JSON array of commands");
    for (size_t i = 0; i < json_array_size(entries); i++) {
        reader->scratch = arena_child(reader->arena);
        reader->entry = i + 1;
        const char *problem = read_entry(reader, json_array_get(entries, i));
        if (problem)
            diagnose(reader->arena, reader->errors, place, "entry %zu of the compile database %s",
                     i + 1, problem);
        arena_free(reader->scratch);
    }
}

CompileCommands compile_database_read(Arena *arena, const char *path, Diagnostics *skipped,
                                      Diagnostics *errors)
{
    DatabaseReader reader = {.arena = arena,
                             .path = path,
                             .folder = path_resolve(arena, path_folder(arena, path)),
                             .skipped = skipped,
                             .errors = errors};
    Text text = {.arena = arena_child(arena)};
    json_t *json = NULL;
    if (file_read(path, &text))
        json = parse(&reader, text);
    else
        diagnose(arena, errors, (Location){.file = path}, "cannot read the compile database: %s",
                 strerror(errno));
    arena_free(text.arena);
    if (json)
        read_entries(&reader, json);
    json_decref(json);
    return reader.commands;
}
