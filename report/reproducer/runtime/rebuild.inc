/* Support: what fails here is a comment inside the code, which no compiler sees; or the file under
 * test has a name that #include cannot spell, or needs other files. So this program copies that
 * file as it now is, puts any check into the copy, compiles itself again around that, links it with
 * the others, and runs the result. It uses $CC, or else the first of cc, gcc and clang that works. */

#undef _GNU_SOURCE
#define _GNU_SOURCE 1
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern const char own_text[];
__asm__(".pushsection .rodata\nown_text: .incbin \"" __FILE__ "\"\n.byte 0\n.popsection");

static void give_up(const char *why, const char *what)
{
    fprintf(stderr, "cannot run the reproducer: %s %s\n", why, what);
    _exit(2);
}

static char *read_text(const char *path)
{
    FILE *file = fopen(path, "rb");
    char *text = NULL;
    size_t size = 0;
    if (!file || getdelim(&text, &size, 0, file) < 0)
        give_up("cannot read", path);
    fclose(file);
    return text;
}

#ifdef HC_FUNCTION
static int is_name_part(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

static int starts_word(const char *at, const char *word)
{
    return strncmp(at, word, strlen(word)) == 0 && !is_name_part(at[strlen(word)]);
}

/* The end of the comment, literal, name or other character that starts here. */
static const char *token_end(const char *at)
{
    const char *end = at + 1;
    if (at[0] == '/' && at[1] == '*')
        return strstr(at + 2, "*/") ? strstr(at + 2, "*/") + 2 : at + strlen(at);
    if (at[0] == '/' && at[1] == '/')
        return at + strcspn(at, "\n");
    if (*at == '"' || *at == '\'') {
        while (*end && *end != *at && *end != '\n')
            end += end[0] == '\\' && end[1] ? 2 : 1;
        return *end ? end + 1 : end;
    }
    while (is_name_part(*at) && is_name_part(*end))
        end++;
    return end;
}

static int is_blank(const char *at)
{
    return isspace((unsigned char)*at) || (at[0] == '/' && (at[1] == '*' || at[1] == '/'));
}

static const char *skip_blanks(const char *at)
{
    while (is_blank(at))
        at = token_end(at);
    return at;
}

/* The next `wanted` outside all brackets that open from here on, or the end of the text. */
static const char *find_outermost(const char *at, char wanted)
{
    int depth = 0;
    for (; *at && (*at != wanted || depth > 0); at = token_end(at))
        depth += (*at == '(' || *at == '{') - (*at == ')' || *at == '}');
    return at;
}

/* Just after the brace that opens the body of HC_FUNCTION. */
static const char *find_body(const char *text)
{
    const char *at, *next;
    int depth = 0;
    for (at = text; *at; at = token_end(at)) {
        depth += (*at == '{') - (*at == '}');
        next = skip_blanks(token_end(at));
        if (depth > 0 || !starts_word(at, HC_FUNCTION) || *next != '(')
            continue;
        next = find_outermost(next + 1, ')');
        if (*next && *(next = skip_blanks(next + 1)) == '{')
            return next + 1;
    }
    give_up("cannot find the definition of", HC_FUNCTION);
    return NULL;
}

/* Whether the annotations here have HC_CLAUSE in them, layout aside. */
static int has_clause(const char *at, const char *end)
{
    for (; at < end; at++) {
        const char *here = at, *clause = HC_CLAUSE;
        for (; here < end && *clause; here++) {
            clause += strspn(clause, " ");
            if (*here == *clause)
                clause++;
            else if (!isspace((unsigned char)*here) && !strchr("/*@", *here))
                break;
        }
        if (!*clause)
            return 1;
    }
    return 0;
}

static int line_of(const char *text, const char *at)
{
    int line = 1;
    while (text < at)
        line += *text++ == '\n';
    return line;
}

/* The statement after the annotation with HC_CLAUSE that is nearest to HC_LINE, or NULL if the
 * clause is gone. `before` becomes the character of code before that annotation. */
static const char *find_annotated(const char *text, const char *body, char *before)
{
    const char *at, *end = find_outermost(body, '}'), *best = NULL;
    for (at = body; at < end; at = is_blank(at) ? skip_blanks(at) : token_end(at)) {
        const char *next = skip_blanks(at);
        if (has_clause(at, next) &&
            (!best || abs(line_of(text, next) - HC_LINE) < abs(line_of(text, best) - HC_LINE))) {
            best = next;
            *before = at[-1];
        }
    }
    return best;
}

/* Where the check of a loop goes: in its condition, or else at the start of its body. */
static const char *check_loop(const char *loop, const char **check)
{
    const char *next = skip_blanks(token_end(loop));
    *check = " if (!HC_INSERTED_CHECK) {} else ";
    if (starts_word(loop, "while") || starts_word(loop, "for")) {
        next = 1 + (*loop == 'f' ? find_outermost(next + 1, ';') : next);
        *check = *skip_blanks(next) == ';' ? "HC_INSERTED_CHECK" : "HC_INSERTED_CHECK, ";
        return next;
    }
    if (starts_word(loop, "do"))
        return next;
    return 1 + (*next == '(' ? find_outermost(next + 1, ')') : next);
}

static void write_checked_copy(FILE *copy, const char *text)
{
    const char *body = find_body(text), *check = "", *at;
    char before = ';';
    if (HC_IS_CALL) {
        at = find_outermost(body, '}');
        fprintf(copy, "%.*s\n#define %s(...) HC_CHECKED_CALL(__VA_ARGS__)\n#line %d\n",
                (int)(body - text), text, HC_CLAUSE, line_of(text, body));
        fprintf(copy, "%.*s\n#undef %s\n#line %d\n%s", (int)(at - body), body, HC_CLAUSE,
                line_of(text, at), at);
        return;
    }
    at = find_annotated(text, body, &before);
    if (at && HC_IS_LOOP)
        at = check_loop(at, &check);
    else if (at)
        check = strchr(";{}:", before) ? "HC_INSERTED_CHECK; " : "if (!HC_INSERTED_CHECK) {} else ";
    fprintf(copy, "%.*s%s%s", at ? (int)(at - text) : 0, text, check, at ? at : text);
}
#else
static void write_checked_copy(FILE *copy, const char *text)
{
    fputs(text, copy);
}
#endif

static int run(const char **command)
{
    int status = 0;
    pid_t child = fork();
    if (child == 0) {
        execvp(command[0], (char **)command);
        _exit(127);
    }
    if (child < 0 || waitpid(child, &status, 0) < 0)
        give_up("cannot start", command[0]);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}

static FILE *create(char *path, const char *folder, const char *name)
{
    FILE *file;
    sprintf(path, "%s/%s", folder, name);
    if (!(file = fopen(path, "wb")))
        give_up("cannot write", path);
    return file;
}

/* For each: the text to put after it, its flags, and NULL. */
static const char *other_files[] = {HC_OTHER_FILES NULL};
#define OTHER_WORDS (sizeof other_files / sizeof *other_files)

static char folder[4096], source[4200], program[4200], objects[OTHER_WORDS][4200];

static int compile_other(const char *compiler, const char **words, const char *object)
{
    const char *start[] = {"-fsanitize=address", "-g", "-w", "-U_FORTIFY_SOURCE", "-c", "-o"};
    const char *command[OTHER_WORDS + 16];
    char appendix[4200];
    size_t count = 0, i;
    FILE *file = create(appendix, folder, "appendix.c");
    int status;
    fputs(*words, file);
    fclose(file);
    command[count++] = compiler;
    for (i = 0; i < sizeof start / sizeof *start; i++)
        command[count++] = start[i];
    command[count++] = object;
    command[count++] = appendix;
    while ((command[count++] = *++words))
        continue;
    status = run(command);
    unlink(appendix);
    return status == 0;
}

/* Several files may have the code of one inline function. */
static int build(const char *compiler)
{
    const char *start[] = {HC_FLAGS "-fsanitize=address", "-g", "-DHC_REBUILT", "-iquote", HC_FOLDER,
                           source, "-o", program, "-Wl,--allow-multiple-definition"};
    const char *command[sizeof start / sizeof *start + OTHER_WORDS + 4], **words = other_files;
    size_t count = 0, i;
    command[count++] = compiler;
    for (i = 0; i < sizeof start / sizeof *start; i++)
        command[count++] = start[i];
    for (i = 0; *words; i++) {
        sprintf(objects[i], "%s/other%d.o", folder, (int)i);
        if (!compile_other(compiler, words, objects[i]))
            return 0;
        command[count++] = objects[i];
        while (*words++)
            continue;
    }
    command[count++] = "-lm";
    command[count] = NULL;
    return run(command) == 0;
}

int main(void)
{
    static char copy[4200];
    const char *compilers[] = {NULL, "cc", "gcc", "clang"}, *to_run[] = {program, NULL};
    char *text = read_text(HC_FILE);
    int status = 1, built = 0, i;
    FILE *file;
    snprintf(folder, sizeof folder, "%s/reproducer-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    if (!mkdtemp(folder))
        give_up("cannot make", folder);
    file = create(source, folder, "reproducer.c");
    fputs(own_text, file);
    fclose(file);
    file = create(copy, folder, "checked copy.c");
    write_checked_copy(file, text);
    fclose(file);
    sprintf(program, "%s/reproducer", folder);
    compilers[0] = getenv("CC");
    for (i = 0; i < 4 && !built; i++)
        built = compilers[i] && build(compilers[i]);
    if (built)
        status = run(to_run);
    for (i = 0; objects[i][0]; i++)
        unlink(objects[i]);
    unlink(source);
    unlink(copy);
    unlink(program);
    rmdir(folder);
    if (!built)
        give_up("no compiler could build the checked copy of", HC_FILE);
    _exit(status);
}
