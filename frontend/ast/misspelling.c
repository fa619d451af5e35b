/* Doxygen's commands also start with an at sign, and `@requires` is a common one of users' own. So
 * a keyword that touches the sign counts only outside documentation, with a semicolon at the end.
 */
#include "frontend/ast/misspelling.h"

#include <ctype.h>
#include <string.h>

#include "frontend/contract/blanks.h"

static const char *const at_signs[] = {"@", "\xef\xbc\xa0"};

static const char *after_prefix(const char *at, const char *end, const char *prefix)
{
    size_t length = strlen(prefix);
    return (size_t)(end - at) >= length && memcmp(at, prefix, length) == 0 ? at + length : NULL;
}

static const char *after_word(const char *at, const char *end, const char *word)
{
    at = after_prefix(blanks_skip(at, end), end, word);
    return at && (at == end || !(isalnum((unsigned char)*at) || *at == '_')) ? at : NULL;
}

static bool starts_clause(const char *at, const char *end)
{
    static const char *const keywords[] = {"requires", "ensures", "assigns",
                                           "assert",   "assume",  "define"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (after_word(at, end, keywords[i]))
            return true;
    const char *loop = after_word(at, end, "loop"), *trusted = after_word(at, end, "trusted");
    return (loop && after_word(loop, end, "invariant")) ||
           (trusted && after_prefix(blanks_skip(trusted, end), end, ";"));
}

bool misspelling_may_be_in(Bytes text)
{
    const char *end = text.bytes + text.size;
    for (size_t i = 0; i < COUNT_OF(at_signs); i++) {
        size_t length = strlen(at_signs[i]);
        for (const char *at = text.bytes;
             (at = memmem(at, (size_t)(end - at), at_signs[i], length));)
            if (starts_clause(at += length, end))
                return true;
    }
    return false;
}

/* A star, a backslash, or one of the unseen marks that set the direction of text; else NULL. */
static const char *after_ornament(const char *at, const char *end)
{
    static const struct {
        const char *lead, *last_bytes;
    } ornaments[] = {{"", "*\\"},
                     {"\xd8", "\x9c"},
                     {"\xe2\x80", "\x8e\x8f\xaa\xab\xac\xad\xae"},
                     {"\xe2\x81", "\xa6\xa7\xa8\xa9"}};
    for (size_t i = 0; i < COUNT_OF(ornaments); i++) {
        const char *last = after_prefix(at, end, ornaments[i].lead);
        if (last && last < end && *last && strchr(ornaments[i].last_bytes, *last))
            return last + 1;
    }
    return NULL;
}

static const char *after_margin(const char *at, const char *end)
{
    for (const char *next = at; next; next = after_ornament(at, end))
        at = blanks_skip(next, end);
    return at;
}

static bool ends_in_semicolon(const char *at, const char *end)
{
    const char *semicolon = memrchr(at, ';', (size_t)(end - at));
    return semicolon && after_margin(semicolon + 1, end) == end;
}

/* A clause may go on in the next line comment, so there an operator will do for the semicolon. */
static bool is_clause(Bytes comment, const char *at, const char *end)
{
    if (!starts_clause(at, end))
        return false;
    if (blanks_skip(at, end) == at)
        return !strchr("*/!", comment.bytes[2]) && ends_in_semicolon(at, end);
    for (const char *marks = comment.bytes[1] == '/' ? ";=&|\\" : ";"; *marks; marks++)
        if (memchr(at, *marks, (size_t)(end - at)))
            return true;
    return false;
}

/* A block annotation that has lost its first at sign was turned off on purpose. */
uint32_t misspelling_find(Bytes comment)
{
    if (comment.size < 5)
        return 0;
    const char *end = comment.bytes + comment.size - (comment.bytes[1] == '*' ? 2 : 0);
    const char *line = comment.bytes + 2 + (strchr("/!", comment.bytes[2]) != NULL);
    if (starts_clause(line, end))
        return 0;
    for (; line; line = memchr(line, '\n', (size_t)(end - line))) {
        line = after_margin(line, end);
        for (size_t i = 0; i < COUNT_OF(at_signs); i++) {
            const char *rest = after_prefix(line, end, at_signs[i]);
            if (rest && is_clause(comment, rest, end))
                return (uint32_t)(rest - comment.bytes);
        }
    }
    return 0;
}
