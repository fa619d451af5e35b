/* From text to contracts, and from those to runs and proofs. */
#include "suggest/study.h"

#include <string.h>

#include "frontend/contract/program_scope.h"

enum {
    MOST_OBJECTS = 7,
    REFUTING_STEPS = 150000,
    STEPS_PER_SAMPLE = 3000,
    SEED = 1,
};

const char *const SUGGESTED_DEFINES[] = {
    "define is_last(last, first, L) =\n"
    "    first == NULL ? last == NULL : last \\in nodes(first, L) && last->L == NULL;",
    "define is_end(end, first, L) =\n"
    "    (first == NULL ==> end == &first) &&\n"
    "    (\\forall n \\in nodes(first, L); n->L == NULL ==> end == &n->L);",
    "define knows_parents(root, A, B, up) =\n"
    "    \\forall n \\in nodes(root, A|B); (n->A ==> n->A->up == n) && (n->B ==> n->B->up == n);",
};
const size_t SUGGESTED_DEFINE_COUNT = COUNT_OF(SUGGESTED_DEFINES);

static const Annotation *parse(Study *study, const char *comment)
{
    study->errors.count = 0;
    return annotation_parse(study->reader, comment, strlen(comment), (Location){DRAFT_FILE, 1, 1},
                            false);
}

Study *study_new(Arena *arena, Arena *program_arena, Program *program, Function *function,
                 const CheckOptions *options)
{
    Study *study = NEW(arena, Study);
    *study = (Study){.arena = arena,
                     .program = program,
                     .function = function,
                     .options = *options,
                     .deadline = deadline_in(options->timeout),
                     .usage = usage_of(arena, function),
                     .scope = program_scope(program_arena, program, function)};
    study->subjects = subjects_of(arena, function, &study->usage);
    study->reader = annotation_reader_new(arena, &study->errors);
    for (size_t i = 0; i < SUGGESTED_DEFINE_COUNT; i++)
        parse(study, STUDY_TEXT(study, "/*@ %s */", SUGGESTED_DEFINES[i]));
    return study;
}

static bool read_into(Study *study, const char *comment, Contract *contract)
{
    return annotation_read_contract(study->reader, parse(study, comment), &study->scope, contract);
}

const Contract *study_read(Study *study, const char *comment)
{
    Contract *contract = NEW(study->arena, Contract);
    return read_into(study, comment, contract) ? contract : NULL;
}

const Expr *study_predicate(Study *study, const char *text)
{
    uint32_t index = map_get(&study->parsed, text, strlen(text));
    if (index != MAP_ABSENT)
        return study->predicates.items[index];
    const Contract *contract = study_read(study, STUDY_TEXT(study, "/*@ ensures %s; */", text));
    map_put(study->arena, &study->parsed, text, strlen(text), study->predicates.count);
    VEC_PUSH(study->arena, study->predicates,
             contract ? contract->ensures.items[0].predicate : NULL);
    return VEC_LAST(study->predicates);
}

const char *text_conjunct(Arena *arena, const char *text)
{
    int depth = 0;
    for (const char *at = text; *at; at++) {
        depth += (*at == '(') - (*at == ')');
        if (depth == 0 && (strchr("?;", *at) || !strncmp(at, "||", 2) || !strncmp(at, "==>", 3)))
            return arena_format(arena, "(%s)", text);
    }
    return text;
}

const char *fact_text(Arena *arena, const Fact *fact)
{
    if (!fact->guard)
        return fact->text;
    bool is_quantified = strncmp(fact->text, "\\forall", 7) == 0;
    return arena_format(arena, "%s ==> %s", fact->guard,
                        is_quantified ? fact->text : text_conjunct(arena, fact->text));
}

static Clauses clauses_of(Study *study, const Facts *facts)
{
    Clauses clauses = {0};
    for (uint32_t i = 0; i < facts->count; i++) {
        const char *text = fact_text(study->arena, &facts->items[i]);
        Clause clause = {study_predicate(study, text), {DRAFT_FILE, i + 1, 1}, .text = text};
        if (clause.predicate)
            VEC_PUSH(study->arena, clauses, clause);
    }
    return clauses;
}

Contract *study_contract(Study *study, const Draft *draft)
{
    Contract *contract = NEW(study->arena, Contract);
    VEC_EACH (item, draft->assigns)
        read_into(study, STUDY_TEXT(study, "/*@ assigns %s; */", *item), contract);
    contract->location = study->function->location;
    contract->requires = clauses_of(study, &draft->requires);
    contract->ensures = clauses_of(study, &draft->ensures);
    return contract;
}

static SearchLimits put_on(Study *study, const Draft *draft, uint64_t steps)
{
    study->function->contract = study_contract(study, draft);
    return (SearchLimits){.max_objects = MOST_OBJECTS,
                          .max_steps = steps,
                          .deadline = study->deadline,
                          .alloc_succeeds = study->options.alloc_succeeds};
}

const Failure *study_refute(Study *study, const Draft *draft)
{
    SearchLimits limits = put_on(study, draft, REFUTING_STEPS);
    return search_failure(study->arena, study->program, study->function, &limits).failure;
}

void study_sample(Study *study, const Draft *draft, uint32_t runs, bool *covered,
                  const Watcher *watcher)
{
    SearchLimits limits = put_on(study, draft, (uint64_t)runs * STEPS_PER_SAMPLE);
    limits.covered = covered;
    sample_runs(study->arena, study->program, study->function, &limits, runs, SEED, watcher);
}

FunctionResult study_check(Study *study, const Function *function, double share)
{
    CheckOptions options = study->options;
    double left = study->deadline.at - cpu_seconds();
    options.timeout = left < options.timeout * share ? left : options.timeout * share;
    if (options.timeout <= 0)
        return (FunctionResult){.verdict = VERDICT_UNKNOWN};
    return check_function(study->arena, study->program, function, &options).result;
}
