/* Finds the `requires` that a violated function lacks, by guess and check. A guess is added to the
 * contract and the search is run again; if it still fails, that failure gives further guesses,
 * breadth first. What is offered must leave all the code of the failing run reachable, or it would
 * hide the bug and not explain it. */
#include "concrete/search.h"

#include "concrete/story/guesses.h"
#include "program/expr.h"
#include "program/expr_print.h"

enum {
    MAX_SEARCHES = 64,
    FIRST_GUESSES = 20,
    FURTHER_GUESSES = 4, /* of each lead */
    MAX_CONJUNCTS = 3,
    STEPS_OF_A_SEARCH = 60000,
    EXTRA_OBJECTS = 3,
};

/* Guesses that did not suffice, and how the function still fails with them. */
typedef struct {
    const Expr *predicate; /* NULL at first */
    uint32_t conjuncts;
    Machine *failed;
} Lead;

typedef struct {
    Arena *arena;
    const Machine *failed;
    VEC(Lead) leads;
    uint32_t searches;
} Adviser;

static SearchOutcome search_with(Adviser *adviser, const Expr *predicate, bool *covered)
{
    const Machine *failed = adviser->failed;
    Function *function = arena_copy(adviser->arena, failed->function, sizeof *function);
    Contract *contract = NEW(adviser->arena, Contract);
    if (function->contract) {
        *contract = *function->contract;
        contract->requires = (Clauses){0};
        VEC_EACH (clause, function->contract->requires)
            VEC_PUSH(adviser->arena, contract->requires, *clause);
    }
    VEC_PUSH(adviser->arena, contract->requires, (Clause){.predicate = predicate});
    function->contract = contract;
    adviser->searches++;
    return search_failure(adviser->arena, failed->program, function,
                          &(SearchLimits){.max_objects = failed->entry_objects + EXTRA_OBJECTS,
                                          .max_steps = STEPS_OF_A_SEARCH,
                                          .alloc_succeeds = failed->alloc_succeeds,
                                          .all_terminate = failed->all_terminate,
                                          .covered = covered});
}

static bool keeps_code_reachable(const Adviser *adviser, const bool *covered)
{
    for (BlockId block = 0; block < adviser->failed->function->blocks.count; block++)
        if (adviser->failed->covered[block] && !covered[block])
            return false;
    return true;
}

static bool has_equal_arguments(const Machine *machine)
{
    const Input *input = machine->input;
    VEC_EACH (a, input->arguments)
        for (const InputCell *b = input->arguments.items; b < a; b++)
            if (a->value.object > POISON && same_value(a->value, b->value))
                return true;
    return false;
}

/* Any other failure is the function's own fault, and more guesses would only hide it. */
static bool may_be_of_input(const Failure *failure)
{
    Rule rule = failure->machine->fault.rule;
    return failure->is_odd || rule == RULE_NULL_DEREF || rule == RULE_REQUIRES ||
           rule == RULE_OUT_OF_BOUNDS || rule == RULE_DIVISION_BY_ZERO ||
           has_equal_arguments(failure->machine);
}

/* Returns the lead with one more guess, if that suffices. */
static const Expr *follow_lead(Adviser *adviser, Lead lead)
{
    Arena *arena = adviser->arena;
    Predicates guesses = guess_preconditions(arena, lead.failed);
    uint32_t end = adviser->searches + (lead.predicate ? FURTHER_GUESSES : FIRST_GUESSES);
    VEC_EACH (guess, guesses) {
        if (adviser->searches == end || adviser->searches == MAX_SEARCHES)
            break;
        const Expr *predicate =
            lead.predicate ? expr_binary(arena, EXPR_AND, lead.predicate, *guess) : *guess;
        bool *covered = NEW_ARRAY(arena, bool, adviser->failed->function->blocks.count);
        SearchOutcome outcome = search_with(adviser, predicate, covered);
        if (outcome.failure && lead.conjuncts + 1 < MAX_CONJUNCTS &&
            may_be_of_input(outcome.failure))
            VEC_PUSH(arena, adviser->leads,
                     (Lead){predicate, lead.conjuncts + 1, outcome.failure->machine});
        else if (!outcome.failure && !outcome.callee_failed &&
                 outcome.clean_up_to > (int32_t)adviser->failed->entry_objects &&
                 keeps_code_reachable(adviser, covered))
            return predicate;
    }
    return NULL;
}

const char *failure_missing_requires(Arena *arena, const Failure *failure)
{
    Machine *machine = failure->machine;
    Adviser adviser = {.arena = arena_child(arena), .failed = machine};
    const Expr *predicate = NULL;
    VEC_PUSH(adviser.arena, adviser.leads, (Lead){.failed = machine});
    for (uint32_t next = 0; next < adviser.leads.count && !predicate; next++)
        predicate = follow_lead(&adviser, adviser.leads.items[next]);
    const char *text = predicate ? expr_print(arena, predicate, machine->function, false) : NULL;
    text = text ? arena_strdup(arena, text) : NULL;
    arena_free(adviser.arena);
    return text;
}
