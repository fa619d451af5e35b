/* Asks the prover and the search about each function, neither knowing the other's answer, and
 * prints "VERDICT NAME FAULT HAS_INPUT CLEAN_UP_TO". heapcheck itself looks for a fault before it
 * tries a proof, which would hide most wrong proofs. */
#include <stdio.h>
#include <string.h>
#include <sys/time.h>

#include "abstraction/prove.h"
#include "subjects.h"

enum { PROOF_MICROSECONDS = 300000, MAX_OBJECTS = 7, FEW_STEPS = 20000, MANY_STEPS = 600000 };

/* The limit is on CPU time, so that a busy machine judges as an idle one does. */
static void limit_time(suseconds_t microseconds)
{
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_usec = microseconds}, NULL);
}

static const char *verdict_of(Arena *arena, const Program *program, const Function *function)
{
    CheckOptions options = {0};
    if (!prove_function(arena, program, function, &options))
        return "unproved";
    Session session = session_new(arena, program, function, &options);
    Task task = {.body = body_new(arena, &session.summaries, function), .effort = MAX_EFFORT};
    bool is_vacuous = function->contract && function->contract->requires.count > 0 &&
                      refute_requires(&session, task).outcome == OUTCOME_HOLDS;
    return is_vacuous ? "vacuous" : "proved";
}

static void judge(Arena *arena, const Program *program, const Function *function)
{
    limit_time(PROOF_MICROSECONDS);
    const char *verdict = verdict_of(arena, program, function);
    limit_time(0);
    /* Where nothing is claimed, the search only serves the statistics. */
    bool has_claim = strcmp(verdict, "unproved") != 0;
    SearchLimits limits = {.max_objects = MAX_OBJECTS,
                           .max_steps = has_claim ? MANY_STEPS : FEW_STEPS};
    SearchOutcome outcome = search_failure(arena, program, function, &limits);
    const char *fault =
        outcome.failure ? rule_name(failure_finding(arena, outcome.failure).rule) : "none";
    printf("%s %s %s %d %d\n", verdict, function->name, fault, outcome.found_input,
           outcome.clean_up_to);
}

int main(int argc, char **argv)
{
    return examine_subjects(argc, argv, judge);
}
