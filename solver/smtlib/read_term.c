/* Reads terms with a stack of its own, so that any nesting is safe.
 *
 * term = literal | name | '(' 'as' name sort ')' | '(' head term+ ')'
 *      | '(' 'let' '(' ('(' name term ')')* ')' term ')' | '(' '!' term attribute* ')' */
#include <string.h>

#include "solver/smtlib/operator.h"
#include "support/watchdog.h"

typedef enum { FORM_BUILT_IN, FORM_DEFINED, FORM_SELECT, FORM_LET, FORM_ANNOTATED } Form;

/* A list whose subterms are being read. Their results lie on the stack from `base`. */
typedef struct {
    const Sexpr *sexpr;
    const BuiltIn *built_in;
    Form form;
    uint32_t base, subterms;
    uint32_t bindings; /* in scope when it began */
} TermFrame;

typedef struct {
    SmtContext *context;
    VEC(TermFrame) frames;
    TermList results;
} TermWalk;

static SmtTerm number(SmtContext *context, const Sexpr *sexpr, bool negative)
{
    const char *digits = sexpr->text;
    while (digits[0] == '0' && digits[1] && digits[1] != '.')
        digits++;
    int length = (int)strlen(digits);
    while (sexpr->kind == SEXPR_DECIMAL && digits[length - 1] == '0' && digits[length - 2] != '.')
        length--;
    negative &= digits[strspn(digits, "0.")] != '\0';
    const char *text =
        arena_format(context->scratch, negative ? "(- %.*s)" : "%.*s", length, digits);
    return term_literal(context->terms, sexpr->kind == SEXPR_DECIMAL ? SORT_REAL : SORT_INT, text);
}

static bool is_number(const Sexpr *sexpr)
{
    return sexpr->kind == SEXPR_NUMERAL || sexpr->kind == SEXPR_DECIMAL;
}

static SmtTerm meaning_of(SmtContext *context, const Sexpr *at, const SymbolBinding *binding,
                          uint32_t count)
{
    if (binding->meaning == OUTSIDE)
        context->why_outside = binding->why_outside;
    else if (binding->arity != count)
        context_fail(context, at, "'%s' takes %u argument%s, not %u", binding->name, binding->arity,
                     binding->arity == 1 ? "" : "s", count);
    return binding->meaning;
}

static SmtTerm symbol(SmtContext *context, const Sexpr *sexpr)
{
    const SymbolBinding *binding =
        symbol_scope_find(&context->functions, read_name(context, sexpr));
    if (binding)
        return meaning_of(context, sexpr, binding, 0);
    if (sexpr_is(sexpr, "true") || sexpr_is(sexpr, "false"))
        return sexpr->text[0] == 't' ? TERM_TRUE : TERM_FALSE;
    if (sexpr_is(sexpr, "set.empty")) {
        if (!context->untyped)
            context_fail(context, sexpr,
                         "expected (as set.empty SORT); the bare name needs (set-logic MLSS)");
        return term_empty(context->terms, SORT_PURE);
    }
    if (sexpr_is(sexpr, "tuple"))
        return context_outside(context, sexpr, "the empty tuple");
    if (built_in_named(sexpr->text) || arithmetic_named(sexpr->text))
        context_fail(context, sexpr, "'%s' needs arguments", sexpr->text);
    return foreign_symbol(context, sexpr);
}

static SmtTerm atom(SmtContext *context, const Sexpr *sexpr)
{
    if (is_number(sexpr))
        return number(context, sexpr, false);
    if (sexpr->kind == SEXPR_BITS)
        return context_outside(context, sexpr, "a bit-vector");
    if (sexpr->kind == SEXPR_STRING && strchr(sexpr->text, '\\'))
        return context_outside(context, sexpr, "a string with an escape");
    if (sexpr->kind == SEXPR_STRING)
        return term_literal(context->terms, SORT_STRING, sexpr->text);
    if (sexpr->kind != SEXPR_SYMBOL)
        context_fail(context, sexpr, "expected a term");
    return symbol(context, sexpr);
}

static SmtTerm ascription(SmtContext *context, const Sexpr *sexpr)
{
    expect_list(context, sexpr, 3, 3, "(as NAME SORT)");
    SmtSort sort = read_sort(context, &sexpr->items[2]);
    if (sort == OUTSIDE)
        return OUTSIDE;
    if (sexpr_is(&sexpr->items[1], "set.empty")) {
        if (sort_info(&context->terms->sorts, sort)->kind != SORT_KIND_SET)
            context_fail(context, &sexpr->items[2], "expected the sort of a set");
        return term_empty(context->terms, sort);
    }
    SmtTerm term = symbol(context, &sexpr->items[1]);
    return term != OUTSIDE && check_sort(context, &sexpr->items[1], term, sort) ? term : OUTSIDE;
}

/* For (_ NAME INDEX...) and (as NAME SORT) as heads, all of which but tuple.select are outside. */
static SmtTerm qualified(SmtContext *context, const Sexpr *sexpr)
{
    if (sexpr->count < 3 || !(sexpr_is(sexpr->items, "_") || sexpr_is(sexpr->items, "as")))
        context_fail(context, sexpr, "expected the name of a function");
    const char *name = read_name(context, &sexpr->items[1]);
    return context_outside(context, sexpr, arena_format(context->scratch, "'%s'", name));
}

static bool is_selector(const Sexpr *head)
{
    return head->count == 3 && sexpr_is(head->items, "_") &&
           (sexpr_is(&head->items[1], "tuple.select") || sexpr_is(&head->items[1], "tuple_select"));
}

/* Fills in the frame if the list has subterms to read. If not, returns false and its result. */
static bool open_list(SmtContext *context, TermFrame *frame, SmtTerm *result)
{
    const Sexpr *sexpr = frame->sexpr, *head = sexpr->items;
    frame->subterms = sexpr->count - 1;
    if (head->kind != SEXPR_SYMBOL) {
        frame->form = FORM_SELECT;
        if (is_selector(head))
            return true;
        *result = qualified(context, head);
        return false;
    }
    /* A datatype or a recursive definition may have taken a built-in name. */
    const SymbolBinding *binding = symbol_scope_find(&context->functions, head->text);
    if ((!binding || binding->meaning != OUTSIDE) && (frame->built_in = built_in_named(head->text)))
        return true;
    if (sexpr_is(head, "let")) {
        expect_list(context, sexpr, 3, 3, "(let ((NAME TERM) ...) TERM)");
        expect_list(context, &sexpr->items[1], 0, UINT32_MAX, "((NAME TERM) ...)");
        frame->form = FORM_LET;
        frame->subterms = sexpr->items[1].count + 1;
        return true;
    }
    if (sexpr_is(head, "!")) {
        expect_list(context, sexpr, 2, UINT32_MAX, "(! TERM :ATTRIBUTE ...)");
        frame->form = FORM_ANNOTATED;
        frame->subterms = 1;
        return true;
    }
    frame->form = FORM_DEFINED;
    if (binding) {
        *result = meaning_of(context, sexpr, binding, frame->subterms);
        return *result != OUTSIDE && frame->subterms > 0;
    }
    if (sexpr_is(head, "as"))
        *result = ascription(context, sexpr);
    else if (sexpr_is(head, "_"))
        *result = qualified(context, sexpr);
    else if (sexpr_is(head, "-") && sexpr->count == 2 && is_number(&sexpr->items[1]))
        *result = number(context, &sexpr->items[1], true);
    else if ((frame->built_in = arithmetic_named(head->text)))
        frame->form = FORM_BUILT_IN;
    else
        *result = foreign_symbol(context, head);
    return frame->built_in != NULL;
}

static void begin(TermWalk *walk, const Sexpr *sexpr)
{
    watchdog_count(1);
    SmtContext *context = walk->context;
    TermFrame frame = {
        sexpr, NULL, FORM_BUILT_IN, walk->results.count, 0, context->functions.bindings.count};
    SmtTerm result = OUTSIDE;
    if (sexpr->count == 0)
        VEC_PUSH(context->scratch, walk->results, atom(context, sexpr));
    else if (open_list(context, &frame, &result))
        VEC_PUSH(context->scratch, walk->frames, frame);
    else
        VEC_PUSH(context->scratch, walk->results, result);
}

static SymbolBinding binding_of(const SmtContext *context, const char *name, SmtTerm term)
{
    return (SymbolBinding){.name = name, .meaning = term, .why_outside = context->why_outside};
}

static const Sexpr *next_of_let(SmtContext *context, const TermFrame *frame, const SmtTerm *values,
                                uint32_t done)
{
    const Sexpr *pairs = &frame->sexpr->items[1];
    if (done < pairs->count) {
        expect_list(context, &pairs->items[done], 2, 2, "(NAME TERM)");
        return &pairs->items[done].items[1];
    }
    for (uint32_t i = 0; i < pairs->count; i++) {
        const char *name = read_name(context, pairs->items[i].items);
        scope_bind(context->arena, &context->functions, binding_of(context, name, values[i]));
    }
    return &frame->sexpr->items[2];
}

static SmtTerm annotated(SmtContext *context, const Sexpr *sexpr, SmtTerm term)
{
    for (uint32_t i = 2; i + 1 < sexpr->count; i++)
        if (strcmp(sexpr->items[i].text, ":named") == 0)
            VEC_PUSH(context->scratch, context->named,
                     (Named){&sexpr->items[i + 1], term, context->why_outside});
    return term;
}

static SmtTerm selected(SmtContext *context, const Sexpr *sexpr, const SmtTerm *arguments)
{
    expect_list(context, sexpr, 2, 2, "((_ tuple.select INDEX) TUPLE)");
    uint32_t index = read_count(context, &sexpr->items[0].items[2]);
    if (term_kind(context->terms, arguments[0]) != TERM_TUPLE ||
        index >= term_arity(context->terms, arguments[0]))
        context_fail(context, &sexpr->items[1], "expected a tuple of more than %u parts", index);
    return term_operand(context->terms, arguments[0], index);
}

static SmtTerm applied(SmtContext *context, const Sexpr *sexpr, const SmtTerm *arguments)
{
    const SymbolBinding *function = symbol_scope_find(&context->functions, sexpr->items[0].text);
    for (uint32_t i = 0; i < function->arity; i++)
        if (!check_sort(context, &sexpr->items[i + 1], arguments[i],
                        term_sort(context->terms, function->parameters[i])))
            return OUTSIDE;
    return term_substitute(context->terms, function->meaning, function->parameters, arguments,
                           function->arity);
}

static SmtTerm finish(SmtContext *context, const TermFrame *frame, SmtTerm *results)
{
    if (frame->form == FORM_LET) {
        scope_truncate(context->arena, &context->functions, frame->bindings);
        return results[frame->subterms - 1];
    }
    if (frame->form == FORM_ANNOTATED)
        return annotated(context, frame->sexpr, results[0]);
    for (uint32_t i = 0; i < frame->subterms; i++)
        if (results[i] == OUTSIDE)
            return OUTSIDE;
    if (frame->form == FORM_SELECT)
        return selected(context, frame->sexpr, results);
    if (frame->form == FORM_DEFINED)
        return applied(context, frame->sexpr, results);
    return built_in_apply(context, frame->built_in, frame->sexpr, results);
}

static void check_limits(SmtContext *context, const Sexpr *at, SmtTerm term)
{
    if (term != OUTSIDE && term_node(context->terms, term)->set_depth > MAX_SET_DEPTH)
        context_fail(context, at, "set operations are nested too deeply: the limit is %d",
                     MAX_SET_DEPTH);
    if (context->terms->nodes.count > MAX_INPUT_TERMS)
        context_fail(context, at, "the script expands to too many terms: the limit is %d",
                     MAX_INPUT_TERMS);
}

SmtTerm read_term(SmtContext *context, const Sexpr *sexpr)
{
    if (sexpr->kind != SEXPR_LIST)
        return atom(context, sexpr);
    TermWalk walk = {.context = context};
    VEC_RESERVE(context->scratch, walk.results, 16);
    begin(&walk, sexpr);
    while (walk.frames.count > 0) {
        TermFrame frame = VEC_LAST(walk.frames);
        SmtTerm *results = walk.results.items + frame.base;
        uint32_t done = walk.results.count - frame.base;
        if (done < frame.subterms) {
            begin(&walk, frame.form == FORM_LET ? next_of_let(context, &frame, results, done)
                                                : &frame.sexpr->items[done + 1]);
            continue;
        }
        SmtTerm result = finish(context, &frame, results);
        check_limits(context, frame.sexpr, result);
        walk.frames.count--;
        walk.results.count = frame.base;
        VEC_PUSH(context->scratch, walk.results, result);
    }
    return walk.results.items[0];
}

SmtTerm read_whole_term(SmtContext *context, const Sexpr *sexpr)
{
    SmtTerm term = read_term(context, sexpr);
    if (term != OUTSIDE && term_node(context->terms, term)->has_closure)
        return context_outside(context, sexpr, "'rel.tclosure', unless right under 'set.member',");
    return term;
}
