#include "solver/script/script.h"

#include <ctype.h>
#include <string.h>

#include "solver/contact/contact.h"
#include "solver/model/show.h"
#include "solver/smtlib/reader.h"
#include "solver/tableau/decide.h"

struct Script {
    Context *context;
    Arena *query; /* holds the latest model */
    Model *model; /* NULL once the assertions have changed */
    uint32_t queries;
};

/* The work on one query, which may run out of memory. */
typedef struct {
    Script *script;
    const ScriptOptions *options;
    Step *step;
    TermList formulas;
    const ContactFormula *contact;
} Query;

Script *script_new(Arena *arena)
{
    Script *script = NEW(arena, Script);
    script->context = context_new(arena);
    return script;
}

static Deadline deadline_of(const ScriptOptions *options)
{
    if (options->timeout == 0)
        return options->deadline;
    Deadline own = deadline_in(options->timeout);
    return options->deadline.at != 0 && options->deadline.at < own.at ? options->deadline : own;
}

static void forget_model(Script *script)
{
    arena_free(script->query);
    script->query = NULL;
    script->model = NULL;
}

static void write_model(Script *script, ModelStyle style, Text *text)
{
    NamedValues constants = {0};
    VEC_EACH (binding, script->context->functions.bindings)
        if (binding->declared && binding->meaning != OUTSIDE)
            VEC_PUSH(script->context->scratch, constants,
                     (NamedValue){binding->name, model_evaluate(script->model, binding->meaning)});
    (style == MODEL_DOT ? show_dot : show_smtlib)(&script->model->values, constants, text);
}

static void give_answer(Step *step, KernelAnswer answer, const char *why_not)
{
    static const char *const words[] = {
        [KERNEL_SAT] = "sat\n", [KERNEL_UNSAT] = "unsat\n", [KERNEL_UNDECIDED] = "unknown\n"};
    step->kind = STEP_ANSWERED;
    step->answer = answer;
    step->output.length = 0;
    text_add(&step->output, words[answer]);
    if (answer != KERNEL_UNSAT)
        step->proof = (Text){0};
    if (answer == KERNEL_UNDECIDED)
        step->problem.message = why_not;
}

static void decide_formulas(const Query *query)
{
    Script *script = query->script;
    Step *step = query->step;
    Terms *terms = script->context->terms;
    uint32_t input_terms = terms->nodes.count;
    if (query->options->proofs) {
        step->proof.arena = script->query;
        text_format(&step->proof, "(query %u)\n", script->queries);
    }
    Decision decision =
        tableau_decide(script->query, terms, query->formulas, deadline_of(query->options),
                       query->options->proofs ? &step->proof : NULL);
    terms_truncate(terms, input_terms);
    give_answer(step, decision.answer, decision.why_not);
    script->model = decision.model;
    if (script->model && query->options->model != MODEL_NONE)
        write_model(script, query->options->model, &step->output);
}

static void decide_contact(const Query *query)
{
    const ScriptOptions *options = query->options;
    const ContactModel *model = NULL;
    KernelAnswer answer = contact_solve(query->script->query, query->contact, options->connected,
                                        deadline_of(options), &model);
    give_answer(query->step, answer, "the time limit was reached");
    if (answer == KERNEL_SAT && options->model != MODEL_NONE)
        (options->model == MODEL_DOT ? contact_write_dot
                                     : contact_write_model)(model, &query->step->output);
}

static void run_query(const Query *query)
{
    Script *script = query->script;
    Arena *arena = script->context->arena;
    const uint32_t input_terms = script->context->terms->nodes.count;
    jmp_buf on_exhaustion;
    jmp_buf *outer = arena_catch(arena, &on_exhaustion);
    if (setjmp(on_exhaustion)) {
        arena_catch(arena, outer);
        forget_model(script);
        terms_truncate(script->context->terms, input_terms);
        give_answer(query->step, KERNEL_UNDECIDED, "memory ran out");
        return;
    }
    script->query = arena_child(arena);
    (query->contact ? decide_contact : decide_formulas)(query);
    arena_catch(arena, outer);
}

static void check(Script *script, const Request *request, const ScriptOptions *options, Step *step)
{
    forget_model(script);
    script->queries++;
    if (request->problem) {
        step->problem.location = request->problem->location;
        give_answer(step, KERNEL_UNDECIDED, request->problem->message);
    } else {
        run_query(&(Query){script, options, step, request->terms, NULL});
    }
}

static void write_values(Script *script, const Request *request, Text *text)
{
    text_add(text, "(");
    for (uint32_t i = 0; i < request->terms.count; i++) {
        text_add(text, i > 0 ? " (" : "(");
        sexpr_write(&request->command.items[1].items[i], text);
        text_add(text, " ");
        Value value = model_evaluate(script->model, request->terms.items[i]);
        value_write(&script->model->values, value, text);
        text_add(text, ")");
    }
    text_add(text, ")\n");
}

/* Scripts often ask for a model whatever the answer was, so the lack of one is not bad input. */
static void answer_from_model(Script *script, const Request *request, Step *step)
{
    if (!script->model) {
        text_add(&step->output, "(error \"there is no model: the last query was not sat, or the "
                                "assertions have changed\")\n");
    } else if (request->problem) {
        text_add(&step->output, "(error \"a term is outside DGRA and MLSS\")\n");
        step->problem = *request->problem;
    } else if (request->kind == REQUEST_MODEL) {
        write_model(script, MODEL_TEXT, &step->output);
    } else {
        write_values(script, request, &step->output);
    }
}

Step script_step(Script *script, Source *source, const ScriptOptions *options)
{
    Context *context = script->context;
    Request request = read_command(context, source);
    Step step = {.output.arena = context->scratch,
                 .problem.location = {NULL, request.command.line, request.command.column}};
    switch (request.kind) {
    case REQUEST_CHANGED:
    case REQUEST_NONE:
        if (request.kind == REQUEST_CHANGED)
            forget_model(script);
        if (context->print_success)
            text_add(&step.output, "success\n");
        break;
    case REQUEST_CHECK:
        check(script, &request, options, &step);
        break;
    case REQUEST_MODEL:
    case REQUEST_VALUES:
        answer_from_model(script, &request, &step);
        break;
    case REQUEST_REPLY:
        text_format(&step.output, "%s\n", request.reply);
        break;
    case REQUEST_EXIT:
    case REQUEST_END:
        step.kind = request.kind == REQUEST_EXIT ? STEP_EXIT : STEP_END;
        break;
    case REQUEST_ERROR:
        step.kind = STEP_ERROR;
        step.problem = *request.problem;
        break;
    }
    return step;
}

Step script_contact(Script *script, const Source *source, const ScriptOptions *options)
{
    Context *context = script->context;
    forget_model(script);
    context_clear_scratch(context);
    Step step = {.kind = STEP_ERROR, .output.arena = context->scratch};
    Diagnostics errors = {0};
    const ContactFormula *formula =
        contact_read(context->scratch, NULL, source->bytes, source->length, &errors);
    if (formula)
        run_query(&(Query){script, options, &step, {0}, formula});
    else
        step.problem = errors.items[0];
    return step;
}

static const char *past_spaces(const char *at, const char *end)
{
    while (at < end && isspace((unsigned char)*at))
        at++;
    return at;
}

Language guess_language(const Source *source)
{
    const char *at = source->bytes, *end = at + source->length;
    if (source->length < 3 && source->more_may_come)
        return LANGUAGE_UNCLEAR;
    if (source->length >= 3 && memcmp(at, "\xef\xbb\xbf", 3) == 0)
        at += 3;
    at = past_spaces(at, end);
    if (at < end && *at != '(')
        return *at == ';' ? LANGUAGE_SMTLIB : LANGUAGE_CONTACT;
    char word[32] = {0};
    size_t length = 0;
    at = at < end ? past_spaces(at + 1, end) : end;
    for (; at < end && length + 1 < sizeof word && (isalpha((unsigned char)*at) || *at == '-');
         at++)
        word[length++] = *at;
    if (at == end)
        return source->more_may_come ? LANGUAGE_UNCLEAR : LANGUAGE_SMTLIB;
    /* No contact formula has a name right before a '-', so a misspelt command counts too. */
    bool hyphenated = isalpha((unsigned char)word[0]) && strchr(word, '-') && *at != '>';
    return hyphenated || is_command_name(word) ? LANGUAGE_SMTLIB : LANGUAGE_CONTACT;
}
