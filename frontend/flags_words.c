/* Splitting a command into words, and unpacking the words that stand for others. */
#include "frontend/flags.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "support/file.h"
#include "support/path.h"

enum { MAX_RESPONSE_FILES = 256 };

typedef struct {
    Arena *arena;
    const char *folder;
    uint32_t response_files;
    const char *problem;
} Unpacking;

static bool backslash_escapes(char next, char quote, Quoting quoting)
{
    if (next == '\0')
        return false;
    return quoting == QUOTING_RESPONSE_FILE || !quote || (quote == '"' && strchr("\"\\$`\n", next));
}

/* Returns where the word ends, or NULL if it ends within quotes. */
static const char *read_word(const char *at, Quoting quoting, Text *word)
{
    char quote = '\0';
    for (; *at && (quote || !isspace((unsigned char)*at)); at++) {
        if (*at == '\\' && backslash_escapes(at[1], quote, quoting)) {
            if (*++at != '\n')
                text_append(word, at, 1);
        } else if (*at == quote) {
            quote = '\0';
        } else if (!quote && (*at == '"' || *at == '\'')) {
            quote = *at;
        } else {
            text_append(word, at, 1);
        }
    }
    return quote ? NULL : at;
}

bool flags_split(Arena *arena, const char *text, Quoting quoting, Strings *words)
{
    Text word = {.arena = arena};
    while (text && *text) {
        if (isspace((unsigned char)*text)) {
            text++;
            continue;
        }
        word.length = 0;
        text = read_word(text, quoting, &word);
        VEC_PUSH(arena, *words, arena_strndup(arena, word.bytes, word.length));
    }
    return text != NULL;
}

static Strings read_response_file(Unpacking *unpacking, const char *name)
{
    Arena *arena = unpacking->arena;
    Text contents = {.arena = arena};
    Strings words = {0};
    const char *path = path_join(arena, unpacking->folder, name), *problem = NULL;
    bool is_read = file_read(path, &contents);
    const char *text = text_string(&contents);
    if (++unpacking->response_files > MAX_RESPONSE_FILES)
        problem = "more than 256 are named; does it name itself?";
    else if (!is_read)
        problem = strerror(errno);
    else if (strlen(text) != contents.length)
        problem = "it has NUL bytes; if it is in UTF-16, save it as UTF-8";
    else if (!flags_split(arena, text + (strncmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0),
                          QUOTING_RESPONSE_FILE, &words))
        problem = "a quote is not closed";
    if (problem)
        unpacking->problem =
            arena_format(arena, "cannot read the response file %s: %s", path, problem);
    return words;
}

static void expand(Unpacking *unpacking, Strings words, Strings *expanded)
{
    for (uint32_t i = 0; i < words.count && !unpacking->problem; i++) {
        if (words.items[i][0] == '@')
            expand(unpacking, read_response_file(unpacking, words.items[i] + 1), expanded);
        else
            VEC_PUSH(unpacking->arena, *expanded, words.items[i]);
    }
}

/* The list of -Wp,A,B from its first comma. */
static void split_at_commas(Arena *arena, const char *list, Strings *words)
{
    for (const char *at = list; *at == ',';) {
        size_t length = strcspn(++at, ",");
        VEC_PUSH(arena, *words, arena_strndup(arena, at, length));
        at += length;
    }
}

const char *flags_unpack(Arena *arena, Strings words, const char *folder, Strings *unpacked)
{
    Unpacking unpacking = {.arena = arena, .folder = folder};
    Strings all = {0}, for_preprocessor = {0}, for_clang = {0};
    expand(&unpacking, words, &all);
    for (uint32_t i = 0; i < all.count; i++) {
        const char *word = all.items[i];
        if (strncmp(word, "-Wp,", strlen("-Wp,")) == 0)
            split_at_commas(arena, word + strlen("-Wp"), &for_preprocessor);
        else if (strcmp(word, "-Xpreprocessor") == 0 && i + 1 < all.count)
            VEC_PUSH(arena, for_preprocessor, all.items[++i]);
        else if (strcmp(word, "-Xclang") == 0 && i + 1 < all.count)
            VEC_PUSH(arena, for_clang, all.items[++i]);
        else
            VEC_PUSH(arena, *unpacked, word);
    }
    expand(&unpacking, for_preprocessor, unpacked);
    expand(&unpacking, for_clang, unpacked);
    return unpacking.problem;
}
