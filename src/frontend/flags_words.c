/* Splitting a command into words. */
#include "frontend/flags.h"

#include <ctype.h>
#include <string.h>

#include "support/text.h"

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
