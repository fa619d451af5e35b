/* Reads a proof step by step, next to the script that it is about, until the empty clause. */
#include "solver/checker/checker.h"

#include "solver/checker/axioms.h"
#include "solver/smtlib/declare.h"
#include "solver/smtlib/reader.h"

typedef struct {
    SmtContext *context;
    SmtSource script, proofs;
    Sexpr step;
    bool within_step; /* it was well formed */
    uint32_t queries; /* that the script has asked so far */
    ProofReport report;
} ProofChecker;

static bool next_step(ProofChecker *checker)
{
    SmtContext *context = checker->context;
    context_clear_scratch(context);
    SexprStatus status =
        sexpr_read(context->scratch, &checker->proofs, &checker->step, &context->error);
    checker->within_step = status != SEXPR_MALFORMED;
    if (!checker->within_step)
        longjmp(*context->on_error, 1);
    if (status == SEXPR_READ)
        expect_list(context, &checker->step, 1, UINT32_MAX, "a step");
    return status == SEXPR_READ;
}

/* Runs the script up to the query that the step names, and returns its formulas. */
static TermList find_query(ProofChecker *checker)
{
    SmtContext *context = checker->context;
    if (!sexpr_is(checker->step.items, "query") || checker->step.count != 2)
        context_fail(context, &checker->step, "expected (query NUMBER)");
    uint32_t wanted = read_count(context, &checker->step.items[1]);
    jmp_buf *on_error = context->on_error;
    for (;;) {
        Request request = read_command(context, &checker->script);
        context->on_error = on_error;
        if (request.kind == REQUEST_ERROR) {
            checker->report.in_script = true;
            longjmp(*on_error, 1);
        }
        if (request.kind == REQUEST_END || request.kind == REQUEST_EXIT)
            context_fail(context, &checker->step, "the script has no further query %u", wanted);
        if (request.kind == REQUEST_CHECK && ++checker->queries == wanted)
            return request.terms;
    }
}

/* Proofs have one atom that scripts lack. */
static SmtTerm read_named_term(SmtContext *context, const Sexpr *step)
{
    const Sexpr *term = &step->items[2];
    if (term->count == 0 || !sexpr_is(term->items, "below"))
        return read_arguments(context, step, 2).items[0];
    const SmtTerm *sets = read_untyped_sets(context, term, 2).items;
    return term_below(context->terms, sets[0], sets[1]);
}

static void name_term(SmtContext *context, const Sexpr *step)
{
    expect_list(context, step, 3, 3, "(term NAME TERM)");
    SmtTerm term = read_named_term(context, step);
    define_name(context, &step->items[1], (SymbolBinding){.meaning = term});
}

/* Returns true for the empty clause. */
static bool learn(SmtContext *context, ClauseSet *clauses, const Sexpr *step)
{
    TermList clause = read_arguments(context, step, 1);
    VEC_EACH (literal, clause)
        check_sort(context, step, *literal, SORT_BOOL);
    if (!clause_set_implies(clauses, clause.items, clause.count, NULL))
        context_fail(context, step, "this clause does not follow by unit propagation");
    clause_set_add(clauses, clause.items, clause.count);
    return clause.count == 0;
}

static void check_steps(ProofChecker *checker, ClauseSet *clauses)
{
    SmtContext *context = checker->context;
    const Sexpr *step = &checker->step;
    for (bool closed = false; !closed;) {
        if (!next_step(checker))
            context_fail(context, step, "the proof ends before the empty clause");
        if (sexpr_is(step->items, "term"))
            name_term(context, step);
        else if (sexpr_is(step->items, "learn"))
            closed = learn(context, clauses, step);
        else
            add_axiom(context, clauses, step);
    }
}

static void check_proof(ProofChecker *checker)
{
    SmtContext *context = checker->context;
    TermList formulas = find_query(checker);
    uint32_t names = context->functions.bindings.count, terms = context->terms->nodes.count;
    Arena *arena = arena_child(context->arena);
    ClauseSet *clauses = clause_set_new(arena);
    VEC_EACH (formula, formulas)
        clause_set_add(clauses, formula, 1);
    check_steps(checker, clauses);
    VEC_PUSH(context->arena, checker->report.refuted, checker->queries);
    arena_free(arena);
    scope_truncate(context->arena, &context->functions, names);
    terms_truncate(context->terms, terms);
}

static void check_until_error(ProofChecker *checker)
{
    jmp_buf on_error;
    checker->context->on_error = &on_error;
    if (setjmp(on_error)) {
        checker->report.problem = checker->context->error;
        /* The fault may have been found within a schema, which has places of its own. */
        if (!checker->report.in_script && checker->within_step)
            checker->report.problem.location =
                (Location){NULL, checker->step.line, checker->step.column};
    } else {
        while (next_step(checker))
            check_proof(checker);
    }
    checker->context->on_error = NULL;
}

ProofReport check_proofs(Arena *arena, SmtSource script, SmtSource proofs)
{
    ProofChecker checker = {.context = context_new(arena), .script = script, .proofs = proofs};
    check_until_error(&checker);
    return checker.report;
}
