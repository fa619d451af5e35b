/* Runs one command of a script, within its limits of time and memory, and words the answer. */
#include "solver/script/script.h"

#include <ctype.h>
#include <string.h>

#include "solver/contact/contact.h"
#include "solver/counting/decide.h"
#include "solver/model/integer.h"
#include "solver/model/show.h"
#include "solver/smtlib/printable.h"
#include "solver/smtlib/skim.h"
#include "solver/statistics.h"
#include "solver/tableau/decide.h"
#include "support/watchdog.h"

static const char OUT_OF_TIME[] = "the time limit was reached";

struct Script {
    SmtContext *context;
    Arena *query;    /* holds the latest model */
    SmtModel *model; /* NULL once the assertions have changed */
    uint32_t queries;
    double started;       /* the CPU time at which the work towards the next answer began */
    size_t total_queries; /* once the whole text is there; else 0 */
    double skimming;   /* how long it took to count them, and so would take to pass over the rest */
    Diagnostic unread; /* has a message once reading has run out of time */
};

/* The work on one query, which may run out of memory. */
typedef struct {
    Script *script;
    const ScriptOptions *options;
    ScriptStep *step;
    const Request *request;
    const ContactFormula *contact;
} ScriptQuery;

Script *script_new(Arena *arena)
{
    Script *script = NEW(arena, Script);
    script->context = context_new(arena);
    script->started = cpu_seconds();
    return script;
}

static Deadline deadline_of(const Script *script, const ScriptOptions *options)
{
    Deadline own = {.at = script->started + options->timeout};
    bool is_later = options->deadline.at != 0 && options->deadline.at < own.at;
    return options->timeout == 0 || is_later ? options->deadline : own;
}

static void restart_clock(Script *script, const ScriptOptions *options)
{
    if (options->timeout > 0)
        script->started = cpu_seconds();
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

static void give_answer(ScriptStep *step, KernelAnswer answer, const char *why_not)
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

static bool has_arithmetic(const SmtTerms *terms, TermList formulas)
{
    VEC_EACH (formula, formulas)
        if (term_node(terms, *formula)->has_arithmetic)
            return true;
    return false;
}

static Decision decide_by_logic(const ScriptQuery *query)
{
    Script *script = query->script;
    ScriptStep *step = query->step;
    SmtTerms *terms = script->context->terms;
    TermList formulas = query->request->terms;
    bool wants_proof = query->options->proofs;
    if (has_arithmetic(terms, formulas)) {
        Decision decision = counting_decide(script->query, terms, formulas);
        if (wants_proof && decision.answer == KERNEL_UNSAT)
            step->problem.message =
                "no proof is written: proofs have no rules for arithmetic and sizes";
        return decision;
    }
    if (wants_proof) {
        step->proof.arena = script->query;
        text_format(&step->proof, "(query %u)\n", script->queries);
    }
    return tableau_decide(script->query, terms, formulas, wants_proof ? &step->proof : NULL);
}

static void decide_formulas(void *context)
{
    const ScriptQuery *query = context;
    Script *script = query->script;
    ScriptStep *step = query->step;
    SmtTerms *terms = script->context->terms;
    uint32_t input_terms = terms->nodes.count;
    Decision decision = decide_by_logic(query);
    terms_truncate(terms, input_terms);
    const Diagnostic *why_not_sat = script->context->why_not_sat;
    if (decision.answer == KERNEL_SAT && why_not_sat) {
        decision = (Decision){KERNEL_UNDECIDED, NULL, why_not_sat->message};
        step->problem.location = why_not_sat->location;
    }
    give_answer(step, decision.answer, decision.why_not);
    script->model = decision.model;
    if (script->model && query->options->model != MODEL_NONE)
        write_model(script, query->options->model, &step->output);
}

static void decide_contact(void *context)
{
    const ScriptQuery *query = context;
    const ScriptOptions *options = query->options;
    const ContactModel *model =
        contact_solve(query->script->query, query->contact, options->connected);
    give_answer(query->step, model ? KERNEL_SAT : KERNEL_UNSAT, NULL);
    if (model && options->model != MODEL_NONE)
        (options->model == MODEL_DOT ? contact_write_dot
                                     : contact_write_model)(model, &query->step->output);
}

static void give_up(const ScriptQuery *query, uint32_t input_terms, const char *why)
{
    forget_model(query->script);
    terms_truncate(query->script->context->terms, input_terms);
    give_answer(query->step, KERNEL_UNDECIDED, why);
}

static void run_query(ScriptQuery *query)
{
    Script *script = query->script;
    Arena *arena = script->context->arena;
    const uint32_t input_terms = script->context->terms->nodes.count;
    jmp_buf on_exhaustion;
    jmp_buf *outer = arena_catch(arena, &on_exhaustion);
    if (setjmp(on_exhaustion)) {
        arena_catch(arena, outer);
        give_up(query, input_terms, "memory ran out");
        return;
    }
    script->query = arena_child(arena);
    statistics.counts[COUNT_QUERIES]++;
    PhaseId phase = statistics_enter(PHASE_OTHER);
    if (!watchdog_run(arena, deadline_of(script, query->options),
                      query->contact ? decide_contact : decide_formulas, query))
        give_up(query, input_terms, OUT_OF_TIME);
    statistics_enter(phase);
    arena_catch(arena, outer);
}

static void check(Script *script, const Request *request, const ScriptOptions *options,
                  ScriptStep *step)
{
    forget_model(script);
    script->queries++;
    if (request->problem) {
        step->problem.location = request->problem->location;
        give_answer(step, KERNEL_UNDECIDED, request->problem->message);
    } else {
        run_query(&(ScriptQuery){script, options, step, request, NULL});
    }
    restart_clock(script, options);
}

static void write_values(Script *script, const Request *request, Text *text)
{
    text_add(text, "(");
    for (uint32_t i = 0; i < request->terms.count; i++) {
        text_add(text, i > 0 ? " (" : "(");
        sexpr_write(&request->command.items[1].items[i], text);
        text_add(text, " ");
        SmtValue value = model_evaluate(script->model, request->terms.items[i]);
        value_write(&script->model->values, value, text);
        text_add(text, ")");
    }
    text_add(text, ")\n");
    if (model_take_overflow(script->model)) {
        text->length = 0;
        text_add(text, "(error \"" INTEGER_OVERFLOW "\")\n");
    }
}

static void write_from_model(void *context)
{
    const ScriptQuery *query = context;
    if (query->request->kind == REQUEST_MODEL)
        write_model(query->script, MODEL_TEXT, &query->step->output);
    else
        write_values(query->script, query->request, &query->step->output);
}

static void reply_out_of_time(ScriptStep *step)
{
    step->output.length = 0;
    text_format(&step->output, "(error \"%s\")\n", OUT_OF_TIME);
}

/* Scripts often ask for a model whatever the answer was, so the lack of one is not bad input. */
static void answer_from_model(ScriptQuery *query)
{
    Script *script = query->script;
    ScriptStep *step = query->step;
    Deadline deadline =
        query->options->timeout > 0 ? deadline_of(script, query->options) : (Deadline){0};
    if (!script->model) {
        text_add(&step->output, "(error \"there is no model: the last query was not sat, or the "
                                "assertions have changed\")\n");
    } else if (query->request->problem) {
        text_add(&step->output, "(error \"a term is outside DGRA and MLSS\")\n");
        step->problem = *query->request->problem;
    } else if (!watchdog_run(script->context->arena, deadline, write_from_model, query)) {
        reply_out_of_time(step);
    }
    restart_clock(script, query->options);
}

typedef struct {
    SmtContext *context;
    SmtSource source;
    Request request;
    const ContactFormula *formula;
    Diagnostics errors;
} CommandReading;

static void read_next_command(void *context)
{
    CommandReading *reading = context;
    reading->request = read_command(reading->context, &reading->source);
}

/* Later queries need the commands too, so reading may use up the time of all that are left. How
 * many those are is not known while more may come, and then each command has the time of one. */
static Deadline deadline_for_reading(Script *script, const SmtSource *source, double timeout)
{
    if (source->more_may_come)
        return deadline_in(timeout);
    if (script->total_queries == 0) {
        double before = cpu_seconds();
        script->total_queries = script->queries + count_queries(*source);
        script->skimming = cpu_seconds() - before;
    }
    size_t left =
        script->total_queries > script->queries ? script->total_queries - script->queries : 1;
    script->total_queries = script->queries + left;
    return (Deadline){.at = script->started + (double)left * timeout - script->skimming};
}

static bool read_in_time(Script *script, SmtSource *source, double timeout, Request *request)
{
    CommandReading reading = {.context = script->context, .source = *source};
    if (timeout == 0) {
        read_next_command(&reading);
    } else if (!watchdog_run(script->context->arena, deadline_for_reading(script, source, timeout),
                             read_next_command, &reading)) {
        script->unread = (Diagnostic){
            {NULL, source->lines_passed + 1, (uint32_t)(source->offset - source->line_start + 1)},
            "the time limit was reached before the commands from here on were read"};
        return false;
    }
    *source = reading.source;
    *request = reading.request;
    return true;
}

/* Once a command has gone unread, the rest only get the replies that a dialogue waits for. */
static ScriptStep skim_step(Script *script, SmtSource *source)
{
    SmtContext *context = script->context;
    context_clear_scratch(context);
    RequestKind kind;
    do
        kind = skim_command(source);
    while ((kind == REQUEST_NONE || kind == REQUEST_CHANGED) && !context->print_success);
    ScriptStep step = {.output.arena = context->scratch};
    if (kind == REQUEST_END || kind == REQUEST_EXIT) {
        step.kind = kind == REQUEST_EXIT ? STEP_EXIT : STEP_END;
    } else if (kind == REQUEST_CHECK) {
        give_answer(&step, KERNEL_UNDECIDED, OUT_OF_TIME);
    } else {
        reply_out_of_time(&step);
    }
    return step;
}

ScriptStep script_step(Script *script, SmtSource *source, const ScriptOptions *options)
{
    SmtContext *context = script->context;
    Request request;
    if (script->unread.message)
        return skim_step(script, source);
    if (!read_in_time(script, source, options->timeout, &request))
        return (ScriptStep){.problem = script->unread};
    ScriptStep step = {.output.arena = context->scratch,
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
        answer_from_model(&(ScriptQuery){script, options, &step, &request, NULL});
        break;
    case REQUEST_REPLY:
        printable_add_lines(&step.output, request.reply);
        text_add(&step.output, "\n");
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

static void read_contact(void *context)
{
    CommandReading *reading = context;
    reading->formula = contact_read(reading->context->scratch, NULL, reading->source.bytes,
                                    reading->source.length, &reading->errors);
}

ScriptStep script_contact(Script *script, const SmtSource *source, const ScriptOptions *options)
{
    SmtContext *context = script->context;
    forget_model(script);
    context_clear_scratch(context);
    ScriptStep step = {.kind = STEP_ERROR, .output.arena = context->scratch};
    CommandReading reading = {.context = context, .source = *source};
    if (!watchdog_run(context->arena, deadline_of(script, options), read_contact, &reading))
        give_answer(&step, KERNEL_UNDECIDED, OUT_OF_TIME);
    else if (reading.formula)
        run_query(&(ScriptQuery){script, options, &step, NULL, reading.formula});
    else
        step.problem = reading.errors.items[0];
    return step;
}

static const char *past_spaces(const char *at, const char *end)
{
    while (at < end && isspace((unsigned char)*at))
        at++;
    return at;
}

Language guess_language(const SmtSource *source)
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
    return hyphenated || request_of_command(word) != REQUEST_ERROR ? LANGUAGE_SMTLIB
                                                                   : LANGUAGE_CONTACT;
}
