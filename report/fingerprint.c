/* Finding the statement takes a small lexer, since only a reading from the top of the file tells
 * code from comments and strings. */
#include "report/fingerprint.h"

#include <blake2.h>
#include <stdbool.h>
#include <string.h>

#include "support/text.h"

typedef enum { IN_CODE, IN_COMMENT, IN_BLOCK_ANNOTATION, IN_LINE_ANNOTATION } HashedRegion;

typedef struct {
    Text statement; /* so far */
    HashedRegion region;
    bool in_directive;
    const char *wanted; /* the byte at the location */
    bool reached, finished;
} FingerprintScanner;

static bool starts_with(const char *string, const char *prefix)
{
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

static void end_statement(FingerprintScanner *scanner)
{
    scanner->finished = scanner->reached;
    if (!scanner->finished)
        scanner->statement.length = 0;
}

static const char *scan_literal(FingerprintScanner *scanner, const char *start)
{
    const char *at = start + 1;
    while (*at && *at != *start)
        at += at[0] == '\\' && at[1] ? 2 : 1;
    at += *at != '\0';
    text_append(&scanner->statement, start, (size_t)(at - start));
    return at;
}

/* This and the next two take one token, and return what follows it. */
static const char *scan_comment(FingerprintScanner *scanner, const char *at)
{
    const char *end = strstr(at, "*/");
    if (end)
        scanner->region = IN_CODE;
    return end ? end + 2 : at + strlen(at);
}

/* Stars are left out, like `@`, because they may only be a margin. */
static const char *scan_annotation(FingerprintScanner *scanner, const char *at)
{
    bool in_block = scanner->region == IN_BLOCK_ANNOTATION;
    if (in_block && starts_with(at, "*/")) {
        end_statement(scanner);
        return scan_comment(scanner, at);
    }
    if (starts_with(at, "//")) {
        const char *end = in_block ? strstr(at, "*/") : NULL;
        return end ? end : at + strlen(at);
    }
    if (*at == ';')
        end_statement(scanner);
    else if (!strchr(" \t\f\v@*", *at))
        text_append(&scanner->statement, at, 1);
    return at + 1;
}

static const char *scan_code(FingerprintScanner *scanner, const char *at)
{
    if (starts_with(at, "/*")) {
        scanner->region = at[2] == '@' ? IN_BLOCK_ANNOTATION : IN_COMMENT;
        return at + 2;
    }
    if (starts_with(at, "//@")) {
        scanner->region = IN_LINE_ANNOTATION;
        return at + 2;
    }
    if (starts_with(at, "//"))
        return at + strlen(at);
    if (*at == '"' || *at == '\'')
        return scan_literal(scanner, at);
    scanner->in_directive |= *at == '#';
    if (strchr(";{}", *at))
        end_statement(scanner);
    else if (!strchr(" \t\f\v\\", *at))
        text_append(&scanner->statement, at, 1);
    return at + 1;
}

static void scan_line(FingerprintScanner *scanner, const char *line, bool has_location)
{
    const char *at = line;
    while (*at && !scanner->finished) {
        scanner->reached |= has_location && at >= scanner->wanted;
        at = scanner->region == IN_CODE      ? scan_code(scanner, at)
             : scanner->region == IN_COMMENT ? scan_comment(scanner, at)
                                             : scan_annotation(scanner, at);
    }
    scanner->reached |= has_location;
    if (scanner->region == IN_LINE_ANNOTATION)
        scanner->region = IN_CODE;
    if (scanner->in_directive && (at == line || at[-1] != '\\')) {
        scanner->in_directive = false;
        end_statement(scanner);
    }
}

static Text statement_at(Arena *arena, ReportSources *sources, Location location)
{
    FingerprintScanner scanner = {.statement = {.arena = arena}};
    const char *line = source_line(sources, location);
    if (!line)
        return scanner.statement;
    scanner.wanted = line + offset_in_line(line, location);
    Strings lines = source_lines(sources, location.file);
    for (uint32_t i = 0; i < lines.count && !scanner.finished; i++)
        scan_line(&scanner, lines.items[i], i + 1 == location.line);
    return scanner.statement;
}

const char *fingerprint(Fingerprinter *fingerprinter, Location location, const char *function,
                        const char *rule)
{
    Arena *arena = fingerprinter->arena;
    Text identity = statement_at(arena, fingerprinter->sources, location);
    const char *file = location.file ? portable_path(fingerprinter->sources, location.file) : "";
    text_format(&identity, "\n%s\n%s\n%s\n", file, function ? function : "", rule);

    uint32_t earlier = map_get(&fingerprinter->uses, identity.bytes, identity.length);
    earlier = earlier == MAP_ABSENT ? 0 : earlier;
    map_put(arena, &fingerprinter->uses, identity.bytes, identity.length, earlier + 1);
    text_format(&identity, "%u", earlier);

    uint8_t hash[FINGERPRINT_DIGITS / 2];
    blake2b(hash, identity.bytes, NULL, sizeof hash, identity.length, 0);
    Text digits = {.arena = arena};
    for (size_t i = 0; i < sizeof hash; i++)
        text_format(&digits, "%02x", hash[i]);
    return text_string(&digits);
}
