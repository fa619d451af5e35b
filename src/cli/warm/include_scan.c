/* It searches for the directives' names, which is much quicker than reading tokens. */
#include "cli/warm/include_scan.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    Arena *arena;
    const char *start, *end;
    IncludeScan found;
} Scanner;

static bool skip(const Scanner *scanner, const char **at, const char *word)
{
    size_t length = strlen(word);
    bool is_there = (size_t)(scanner->end - *at) >= length && memcmp(*at, word, length) == 0;
    *at += is_there ? length : 0;
    return is_there;
}

static void skip_blanks(const Scanner *scanner, const char **at)
{
    for (;;) {
        if (skip(scanner, at, "/*")) {
            const char *close = memmem(*at, (size_t)(scanner->end - *at), "*/", 2);
            *at = close ? close + 2 : scanner->end;
        } else if (!skip(scanner, at, " ") && !skip(scanner, at, "\t") &&
                   !skip(scanner, at, "\\\n") && !skip(scanner, at, "\\\r\n")) {
            return;
        }
    }
}

/* Whether the word ends at `at`, but for blanks. */
static bool comes_after(const Scanner *scanner, const char *at, const char *word)
{
    while (at > scanner->start && (at[-1] == ' ' || at[-1] == '\t'))
        at--;
    size_t length = strlen(word);
    return (size_t)(at - scanner->start) >= length && memcmp(at - length, word, length) == 0;
}

static bool take_name(Scanner *scanner, const char *at)
{
    bool is_quoted = skip(scanner, &at, "\"");
    if (!is_quoted && !skip(scanner, &at, "<"))
        return false;
    const char *end = at;
    while (end < scanner->end && *end != (is_quoted ? '"' : '>') && *end != '\n')
        end++;
    if (end == scanner->end || *end == '\n')
        return false;
    Strings *names = is_quoted ? &scanner->found.quoted : &scanner->found.bracketed;
    VEC_PUSH(scanner->arena, *names, arena_strndup(scanner->arena, at, (size_t)(end - at)));
    return true;
}

/* `word` is "include", "import" or "embed", and `at` is just after it. */
static void look_at(Scanner *scanner, const char *word, const char *at)
{
    bool is_embed = word[0] == 'e';
    skip(scanner, &at, "_next");
    if (at < scanner->end && (isalnum((unsigned char)*at) || *at == '_'))
        return;
    skip_blanks(scanner, &at);
    bool is_test = comes_after(scanner, word, "__has_") && skip(scanner, &at, "(");
    bool is_directive = comes_after(scanner, word, "#");
    skip_blanks(scanner, &at);
    if (!is_embed && take_name(scanner, at))
        return;
    /* Code for older compilers has `#define __has_include(name) 0`. */
    if (is_test ? !comes_after(scanner, word - strlen("__has_"), "define")
                : is_embed && is_directive)
        scanner->found.is_untraceable = true;
    else if (is_directive)
        scanner->found.has_computed_include = true;
}

IncludeScan include_scan(Arena *arena, const char *text, size_t length)
{
    static const char *const words[] = {"include", "import", "embed"};
    Scanner scanner = {.arena = arena, .start = text, .end = text + length};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        size_t size = strlen(words[i]);
        for (const char *at = text; (at = memmem(at, (size_t)(scanner.end - at), words[i], size));
             at += size)
            look_at(&scanner, at, at + size);
    }
    return scanner.found;
}
