/* The order of the work, and what is made of a function that no natural input keeps safe. */
#include "suggest/suggest.h"

#include <string.h>

#include "suggest/choose.h"
#include "suggest/obstacle.h"
#include "suggest/render.h"
#include "suggest/settle.h"

typedef struct {
    Function *function;
    Functions callees;
    bool is_handed_out;
    const char *clauses;
} Job;

struct Suggester {
    Arena *arena;
    Program program; /* a copy, to which contracts may add types */
    CheckOptions options;
    Usage file_usage; /* only its containers */
    Polls polls;
    VEC(Job) jobs;
};

bool wants_suggestion(Arena *arena, const Function *function)
{
    if (function->contract || function->blocks.count == 0 || strcmp(function->name, "main") == 0)
        return false;
    Arena *scratch = arena_child(arena);
    Usage usage = usage_of(scratch, function);
    /* An allocator's callers need its body, to see which type it makes. */
    const Type *target = function->result->target;
    bool is_allocator = usage.allocates && target && target->kind == TYPE_VOID;
    bool has_heap = usage.allocates || subjects_of(scratch, function, &usage).count > 0;
    arena_free(scratch);
    return has_heap && !is_allocator;
}

static Job *job_of(const Suggester *suggester, const Function *function)
{
    VEC_EACH (job, suggester->jobs)
        if (job->function == function)
            return job;
    return NULL;
}

static Study *start_study(Arena *arena, Suggester *suggester, const Job *job)
{
    Study *study =
        study_new(arena, suggester->arena, &suggester->program, job->function, &suggester->options);
    study->file_usage = &suggester->file_usage;
    return study;
}

Suggester *suggester_new(Arena *arena, const Program *program, Functions wanted,
                         const CheckOptions *options)
{
    Suggester *suggester = NEW(arena, Suggester);
    *suggester =
        (Suggester){.arena = arena, .program = *program, .options = *options, .polls.arena = arena};
    memset(&suggester->program.types, 0, sizeof suggester->program.types);
    VEC_EACH (type, program->types)
        VEC_PUSH(arena, suggester->program.types, *type);
    VEC_EACH (function, wanted) {
        Usage usage = usage_of(arena, *function);
        VEC_EACH (container, usage.containers)
            VEC_PUSH(arena, suggester->file_usage.containers, *container);
        VEC_PUSH(arena, suggester->jobs,
                 (Job){.function = (Function *)*function, .callees = usage.callees});
    }
    VEC_EACH (job, suggester->jobs) {
        Arena *scratch = arena_child(arena);
        cast_votes(start_study(scratch, suggester, job), &suggester->polls);
        job->function->contract = NULL;
        arena_free(scratch);
    }
    return suggester;
}

/* Of functions that call each other, the first in the file goes first. */
static bool must_wait(const Suggester *suggester, const Job *job)
{
    VEC_EACH (callee, job->callees) {
        const Job *other = job_of(suggester, *callee);
        if (other && other != job && !other->is_handed_out &&
            (other < job || !functions_include(&other->callees, job->function)))
            return true;
    }
    return false;
}

Functions suggester_next_wave(Suggester *suggester)
{
    Functions wave = {0};
    VEC_EACH (job, suggester->jobs)
        if (!job->is_handed_out && !must_wait(suggester, job))
            VEC_PUSH(suggester->arena, wave, job->function);
    VEC_EACH (function, wave)
        job_of(suggester, *function)->is_handed_out = true;
    return wave;
}

typedef struct {
    Suggestion suggestion;
    int worth; /* 0 with no contract; the more the better */
    bool is_complete;
} ContractAttempt;

static ContractAttempt attempt(Arena *arena, Suggester *suggester, const Job *job)
{
    Study *study = start_study(arena, suggester, job);
    Trial trial = choose_assignment(study, &suggester->polls);
    ContractAttempt made = {0};
    if (trial.cost >= COST_OF_NONSENSE) {
        made.suggestion.obstacle = suggestion_obstacle(arena, job->function, RULE_VACUOUS,
                                                       "no natural input was found for it");
    } else if (!trial.is_safe) {
        made.suggestion.obstacle = explain_faults(study, &trial);
    } else {
        Settlement settlement = settle_contract(study, &trial);
        const char *clauses = render_clauses(arena, &settlement.draft);
        if (settlement.is_proved)
            made = (ContractAttempt){{.clauses = *clauses ? clauses : "requires true;\n"},
                                     1 + (int)settlement.draft.ensures.count,
                                     settlement.is_complete && trial.is_flawless};
        else
            made.suggestion.obstacle = explain_lack_of_proof(study, &settlement.failure);
    }
    job->function->contract = NULL;
    return made;
}

/* A static function that is not recursive can do without a contract: its callers cover it. */
static Job *helper_of(const Suggester *suggester, const Function *callee)
{
    Job *job = job_of(suggester, callee);
    return job && job->clauses && callee->is_static && !functions_include(&job->callees, callee)
               ? job
               : NULL;
}

Suggestion suggest_contract(Arena *arena, Suggester *suggester, const Function *function)
{
    const Job *job = job_of(suggester, function);
    ContractAttempt first = attempt(arena, suggester, job);
    if (first.is_complete)
        return first.suggestion;
    const Contract **hidden = NEW_ARRAY(arena, const Contract *, job->callees.count);
    bool has_helpers = false;
    for (uint32_t i = 0; i < job->callees.count; i++) {
        const Job *helper = helper_of(suggester, job->callees.items[i]);
        if (helper) {
            hidden[i] = helper->function->contract;
            helper->function->contract = NULL;
            has_helpers = true;
        }
    }
    if (!has_helpers)
        return first.suggestion;
    ContractAttempt second = attempt(arena, suggester, job);
    for (uint32_t i = 0; i < job->callees.count; i++)
        if (hidden[i])
            helper_of(suggester, job->callees.items[i])->function->contract = hidden[i];
    second.suggestion.needs_bodies = second.worth > 0;
    bool is_better = second.is_complete || second.worth > first.worth + 1 || first.worth == 0;
    return is_better ? second.suggestion : first.suggestion;
}

void suggester_adopt(Suggester *suggester, const Function *function, const Suggestion *suggestion)
{
    if (!suggestion->clauses)
        return;
    Job *job = job_of(suggester, function);
    VEC_EACH (callee, job->callees) {
        Job *helper = suggestion->needs_bodies ? helper_of(suggester, *callee) : NULL;
        if (helper) {
            helper->clauses = NULL;
            helper->function->contract = NULL;
        }
    }
    Study *study = start_study(suggester->arena, suggester, job);
    job->clauses = STUDY_TEXT(study, "%s", suggestion->clauses);
    job->function->contract = study_read(study, STUDY_TEXT(study, "/*@ %s*/", job->clauses));
}

const char *suggester_clauses(const Suggester *suggester, const Function *function)
{
    const Job *job = job_of(suggester, function);
    return job ? job->clauses : NULL;
}
