/* Reads model files, a line at a time:
 *
 *     line   = ["!"] name+ "(" [word ("," word)*] ")" ":" [action (";" action)*]
 *     action = verb (term [bytes])* ["if" term+]
 *     bytes  = "[" [[".."] term [term]] "]"
 *     term   = (word | number) ["?"]
 */
#include "frontend/model/model.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "support/file.h"

extern const char heapcheck_library_models[];

const char *const standard_stream_names[STANDARD_STREAMS] = {"stdin", "stdout", "stderr"};

enum { MAX_NAME_LENGTH = 255 };

typedef struct {
    const char *word;
    uint32_t least, most; /* terms */
} Verb;

static const Verb verbs[] = {
    [ACTION_READS] = {"reads", 1, 3},
    [ACTION_WRITES] = {"writes", 1, 3},
    [ACTION_PRINTS] = {"prints", 1, 1},
    [ACTION_FORMATS] = {"formats", 1, 1},
    [ACTION_PRINTS_LIST] = {"prints_list", 1, 1},
    [ACTION_SCANS] = {"scans", 1, 1},
    [ACTION_COPIES] = {"copies", 3, 3},
    [ACTION_FILLS] = {"fills", 3, 3},
    [ACTION_POINTS] = {"points", 2, 2},
    [ACTION_FREES] = {"frees", 1, 1},
    [ACTION_USES] = {"uses", 0, 1},
    [ACTION_CLOSES] = {"closes", 1, 1},
    [ACTION_KEEPS] = {"keeps", 2, 3},
    [ACTION_REUSES] = {"reuses", 0, 0},
    [ACTION_SETS_ERRNO] = {"sets_errno", 0, 0},
    [ACTION_ASSUMES] = {"assumes", 1, 1},
    [ACTION_STOPS] = {"stops", 0, 0},
    [ACTION_FAILS] = {"fails", 0, 1},
    [ACTION_REFUSED] = {"unsupported", 0, 0},
    [ACTION_RETURNS] = {"returns", 1, 1},
    [ACTION_CHOOSES] = {"chooses", 0, 2},
    [ACTION_COMPUTES] = {"computes", 0, 0},
    [ACTION_MAY_FAIL] = {"may_fail", 0, 0},
    [ACTION_LOCKS] = {"locks", 0, 0},
    [ACTION_ACCEPTS] = {"accepts", 3, 3},
    [ACTION_FINDS] = {"finds", 1, 1},
    [ACTION_POINTS_INTO] = {"points_into", 1, 1},
    [ACTION_LENDS] = {"lends", 0, 1},
    [ACTION_MAY_LEND] = {"may_lend", 0, 1},
    [ACTION_ALLOCATES] = {"allocates", 0, 2},
    [ACTION_ALLOCATES_ZEROED] = {"allocates_zeroed", 0, 2},
    [ACTION_REALLOCATES] = {"reallocates", 2, 3},
    [ACTION_RESIZES] = {"resizes", 2, 3},
    [ACTION_PROVIDES] = {"provides", 1, 2},
    [ACTION_PROVIDES_TEXT] = {"provides_text", 1, 1},
    [ACTION_REFILLS] = {"refills", 1, 1},
    [ACTION_RELEASES] = {"releases", 1, 1},
    [ACTION_SORTS] = {"sorts", 2, 2},
    [ACTION_ALLOCATES_IN] = {"allocates_in", 1, 3},
    [ACTION_SPLITS] = {"splits", 2, 3},
    [ACTION_SEPARATES] = {"separates", 2, 2},
    [ACTION_DELIVERS] = {"delivers", 1, 1},
    [ACTION_SEARCHES] = {"searches", 3, 3},
    [ACTION_TAKES_OPTION] = {"takes_option", 1, 2},
    [ACTION_SPAWNS] = {"spawns", 2, 2},
};

typedef struct {
    Arena *arena, *error_arena;
    Diagnostics *errors;
    Models *models;
    const char *file;
    uint32_t line_number;
    const char *line, *at;
    Strings parameters;
    bool is_built_in;
} ModelReader;

static bool fail(ModelReader *r, const char *at, const char *message)
{
    Location location = {r->file, r->line_number, (uint32_t)(at - r->line) + 1};
    diagnose(r->error_arena, r->errors, location, "%s", message);
    return false;
}

static char peek(ModelReader *r)
{
    r->at += strspn(r->at, " \t");
    if (*r->at == '#' || *r->at == '\n' || *r->at == '\r')
        return '\0';
    return *r->at;
}

static bool accept(ModelReader *r, char sign)
{
    bool is_there = peek(r) == sign;
    r->at += is_there;
    return is_there;
}

/* A name, a prefix or a number; NULL if something else comes. */
static const char *read_word(ModelReader *r)
{
    (void)peek(r);
    const char *start = r->at;
    r->at += *r->at == '-';
    while ((*r->at >= 'a' && *r->at <= 'z') || (*r->at >= 'A' && *r->at <= 'Z') ||
           (*r->at >= '0' && *r->at <= '9') || *r->at == '_')
        r->at++;
    r->at += r->at > start && *r->at == '*';
    return r->at > start ? arena_strndup(r->arena, start, (size_t)(r->at - start)) : NULL;
}

static bool fail_unknown(ModelReader *r, const char *what, const char *word, Strings known)
{
    const char *near = nearest_word(word, known.items, known.count);
    const char *advice = near ? arena_format(r->arena, "; did you mean '%s'?", near) : "";
    return fail(r, r->at - strlen(word),
                arena_format(r->arena, "unknown %s '%s'%s", what, word, advice));
}

/* A parameter may have the name of a keyword. */
static bool is_keyword(const ModelReader *r, const char *word, const char *keyword)
{
    VEC_EACH (parameter, r->parameters)
        if (strcmp(*parameter, word) == 0)
            return false;
    return strcmp(word, keyword) == 0;
}

static bool read_term(ModelReader *r, const char *word, bool has_result, ModelTerm *term)
{
    char *rest;
    errno = 0;
    *term = (ModelTerm){.kind = TERM_NUMBER, .number = strtoll(word, &rest, 0)};
    if (errno == ERANGE)
        return fail(r, r->at - strlen(word), "the number does not fit in 64 bits");
    for (uint32_t i = 0; i < r->parameters.count; i++)
        if (strcmp(r->parameters.items[i], word) == 0)
            *term = (ModelTerm){.kind = TERM_PARAMETER, .number = i};
    if (term->kind == TERM_NUMBER && *rest) {
        if (strcmp(word, "result") != 0)
            return fail_unknown(r, "parameter", word, r->parameters);
        if (!has_result)
            return fail(r, r->at - strlen(word), "no action has given a result yet");
        term->kind = TERM_RESULT;
    }
    term->may_be_null = accept(r, '?');
    return true;
}

static bool read_standard_stream(const ModelReader *r, const char *word, ModelTerm *term)
{
    for (uint32_t i = 0; i < STANDARD_STREAMS; i++)
        if (is_keyword(r, word, standard_stream_names[i])) {
            *term = (ModelTerm){.kind = TERM_STREAM, .number = i};
            return true;
        }
    return false;
}

/* What follows a `[`. */
static bool read_byte_count(ModelReader *r, bool has_result, ActionKind kind, ByteCount *bytes)
{
    const char *start = r->at - 1;
    if (kind != ACTION_READS && kind != ACTION_WRITES)
        return fail(r, start, "only 'reads' and 'writes' take a count of bytes");
    bool is_bound = peek(r) == '.' && r->at[1] == '.';
    r->at += is_bound ? 2 : 0;
    for (const char *word; bytes->factor_count < MAX_FACTORS && (word = read_word(r));)
        if (!read_term(r, word, has_result, &bytes->factors[bytes->factor_count++]))
            return false;
    if (bytes->factor_count == 0 && (is_bound || kind == ACTION_WRITES))
        return fail(r, r->at, "expected a count of bytes, such as 'size'");
    bytes->kind = bytes->factor_count == 0 ? TOUCH_STRING : is_bound ? TOUCH_AT_MOST : TOUCH_ALL;
    return accept(r, ']') || fail(r, r->at, "expected ']' after at most two factors");
}

/* What follows an `if`. */
static bool read_conditions(ModelReader *r, bool has_result, Action *action)
{
    if (action->kind >= ACTION_RETURNS)
        return fail(r, r->at - strlen("if"), "an action that gives the result takes no 'if'");
    for (const char *word; (word = read_word(r));) {
        ModelTerm term;
        if (!read_term(r, word, has_result, &term))
            return false;
        VEC_PUSH(r->arena, action->conditions, term);
    }
    return action->conditions.count || fail(r, r->at, "expected a parameter after 'if'");
}

static bool read_verb(ModelReader *r, ActionKind *kind)
{
    const char *word = read_word(r);
    if (!word)
        return fail(r, r->at, "expected an action, such as 'reads' or 'returns'");
    for (size_t i = 0; i < COUNT_OF(verbs); i++)
        if (strcmp(verbs[i].word, word) == 0) {
            *kind = (ActionKind)i;
            return true;
        }
    Strings known = {0};
    for (size_t i = 0; i < COUNT_OF(verbs); i++)
        VEC_PUSH(r->arena, known, verbs[i].word);
    return fail_unknown(r, "action", word, known);
}

static bool read_action(ModelReader *r, Model *model)
{
    bool has_result = false;
    VEC_EACH (earlier, model->actions)
        has_result |= earlier->kind >= ACTION_RETURNS;
    (void)peek(r);
    const char *start = r->at;
    Action action = {0};
    if (!read_verb(r, &action.kind))
        return false;
    if (has_result && action.kind >= ACTION_RETURNS)
        return fail(r, start, "an earlier action already gives the result");
    const Verb *verb = &verbs[action.kind];
    const char *word;
    while ((word = read_word(r)) && !is_keyword(r, word, "if") && action.term_count < verb->most) {
        ModelTerm *term = &action.terms[action.term_count++];
        if (!(action.kind == ACTION_USES && read_standard_stream(r, word, term)) &&
            !read_term(r, word, has_result, term))
            return false;
        if (accept(r, '[') &&
            !read_byte_count(r, has_result, action.kind, &action.bytes[action.term_count - 1]))
            return false;
    }
    bool has_conditions = word && is_keyword(r, word, "if");
    if ((word && !has_conditions) || action.term_count < verb->least)
        return fail(r, start,
                    verb->least == verb->most
                        ? arena_format(r->arena, "'%s' takes %u term%s", verb->word, verb->most,
                                       verb->most == 1 ? "" : "s")
                        : arena_format(r->arena, "'%s' takes %u to %u terms", verb->word,
                                       verb->least, verb->most));
    if (has_conditions && !read_conditions(r, has_result, &action))
        return false;
    VEC_PUSH(r->arena, model->actions, action);
    return true;
}

static bool read_parameters(ModelReader *r)
{
    r->parameters.count = 0;
    if (accept(r, ')'))
        return true;
    do {
        const char *word = read_word(r);
        if (!word)
            return fail(r, r->at, "expected the name of a parameter");
        VEC_EACH (earlier, r->parameters)
            if (strcmp(*earlier, word) == 0)
                return fail(r, r->at - strlen(word), "this parameter is named twice");
        VEC_PUSH(r->arena, r->parameters, word);
    } while (accept(r, ','));
    return accept(r, ')') || fail(r, r->at, "expected ',' or ')'");
}

static bool read_model(ModelReader *r, Strings *names, Model *model)
{
    model->overrides_body = accept(r, '!');
    for (const char *name; (name = read_word(r));)
        VEC_PUSH(r->arena, *names, name);
    if (!names->count || !accept(r, '('))
        return fail(r, r->at, "expected a model, such as 'my_free(p): frees p'");
    if (!read_parameters(r))
        return false;
    model->parameter_count = r->parameters.count;
    if (!accept(r, ':'))
        return fail(r, r->at, "expected ':' after the parameters");
    while (peek(r)) {
        if (!read_action(r, model))
            return false;
        if (!accept(r, ';') && peek(r))
            return fail(r, r->at, "expected ';' between actions");
    }
    return true;
}

static void read_line(ModelReader *r)
{
    Strings names = {0};
    Model model = {.is_built_in = r->is_built_in};
    if (!peek(r) || !read_model(r, &names, &model))
        return;
    model.name = names.items[0];
    VEC_EACH (name, names)
        map_put(r->arena, &r->models->by_name, *name, strlen(*name), r->models->models.count);
    VEC_PUSH(r->arena, r->models->models, arena_copy(r->arena, &model, sizeof model));
}

static void read_text(ModelReader *r, const char *file, const char *text)
{
    r->file = file;
    r->line_number = 0;
    if (strncmp(text, "\xef\xbb\xbf", 3) == 0)
        text += 3;
    while (*text) {
        r->line_number++;
        r->line = r->at = text;
        read_line(r);
        text += strcspn(text, "\r\n");
        text += *text == '\r';
        text += *text == '\n';
    }
}

static void read_file(ModelReader *r, const char *path)
{
    Location location = {.file = arena_strdup(r->error_arena, path)};
    Text text = {.arena = r->arena};
    if (!file_read(path, &text))
        diagnose(r->error_arena, r->errors, location, "cannot read the models: %s",
                 strerror(errno));
    else if (strlen(text_string(&text)) != text.length)
        diagnose(r->error_arena, r->errors, location,
                 "the models have zero bytes in them, as UTF-16 has; convert the file to UTF-8");
    else
        read_text(r, location.file, text_string(&text));
}

Models models_load(Arena *arena, Strings files, Arena *error_arena, Diagnostics *errors)
{
    Models models = {0};
    ModelReader r = {
        .arena = arena, .error_arena = error_arena, .errors = errors, .models = &models};
    r.is_built_in = true;
    read_text(&r, "library.models", heapcheck_library_models);
    r.is_built_in = false;
    VEC_EACH (file, files)
        read_file(&r, *file);
    return models;
}

/* The name itself, or else its longest prefix. */
const Model *models_find(const Models *models, const char *name)
{
    size_t length = strnlen(name, MAX_NAME_LENGTH);
    uint32_t index = map_get(&models->by_name, name, strlen(name));
    char prefix[MAX_NAME_LENGTH + 1];
    memcpy(prefix, name, length);
    for (; index == MAP_ABSENT && length > 0; length--) {
        prefix[length] = '*';
        index = map_get(&models->by_name, prefix, length + 1);
    }
    return index == MAP_ABSENT ? NULL : models->models.items[index];
}

const Action *model_action(const Model *model, ActionKind kind)
{
    for (uint32_t i = 0; model && i < model->actions.count; i++)
        if (model->actions.items[i].kind == kind)
            return &model->actions.items[i];
    return NULL;
}
