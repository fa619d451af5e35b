/* Asks the prover and the search about each function, neither knowing the other's answer, and
 * prints "VERDICT NAME FAULT HAS_INPUT CLEAN_UP_TO". heapcheck itself looks for a fault before it
 * tries a proof, which would hide most wrong proofs. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "abstraction/prove.h"
#include "subjects.h"

#ifndef GUARDS_THOROUGHLY
#define GUARDS_THOROUGHLY true
#endif

enum { PROOF_MILLISECONDS = 100, MAX_OBJECTS = 7, FEW_STEPS = 20000, MANY_STEPS = 150000 };

static const char *line_if_slow;

static void give_up(int signal_number)
{
    (void)signal_number;
    _exit(write(STDOUT_FILENO, line_if_slow, strlen(line_if_slow)) < 0);
}

/* The limit is on CPU time, so that a busy machine judges as an idle one does. 0 lifts it. */
static void limit_time(long milliseconds)
{
    struct timeval limit = {milliseconds / 1000, milliseconds % 1000 * 1000};
    sigaction(SIGPROF, &(struct sigaction){.sa_handler = give_up}, NULL);
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value = limit}, NULL);
}

static SearchOutcome search(Arena *arena, const Program *program, const Function *function,
                            uint64_t steps)
{
    return search_failure(arena, program, function,
                          &(SearchLimits){.max_objects = MAX_OBJECTS, .max_steps = steps});
}

/* A proof also rests on what those of its callees list. */
static void doubt_callees(Arena *arena, const Program *program, const Function *caller,
                          Assumptions *doubted, uint32_t depth)
{
    enum { DEEPEST = 3 };
    VEC_EACH (value, caller->values) {
        const Function *callee = value->opcode == OP_CALL ? value->function : NULL;
        if (!callee || callee == caller || callee->blocks.count == 0 || depth == DEEPEST)
            continue;
        if (callee->contract)
            prove_function(arena, program, callee, &(CheckOptions){0}, doubted);
        doubt_callees(arena, program, callee, doubted, depth + 1);
    }
}

/* The rule that is broken, unless that is just what the proof has said that it assumes. */
static const char *fault_name(Arena *arena, const Failure *failure, Assumptions doubted)
{
    if (!failure)
        return "none";
    VEC_EACH (assumption, doubted)
        if (failure_breaks_assumption(failure, assumption->kind))
            return assumption_kind_name(assumption->kind);
    return rule_name(failure_finding(arena, failure).rule);
}

static const char *line_of(Arena *arena, const char *verdict, const Function *function,
                           SearchOutcome outcome, Assumptions doubted)
{
    return arena_format(arena, "%s %s %s %d %d\n", verdict, function->name,
                        fault_name(arena, outcome.failure, doubted), outcome.found_input,
                        outcome.clean_up_to);
}

/* Only a proof is worth the long search. */
static void judge(Arena *arena, const Program *program, const Function *function)
{
    static const char *const verdicts[] = {
        [NO_PROOF] = "unproved", [PROOF_ADMITTED] = "proved", [PROOF_REFUSED] = "refused"};
    const char *limit = getenv("PROOF_MILLISECONDS");
    SearchOutcome outcome = search(arena, program, function, FEW_STEPS);
    Assumptions doubted = {0};
    line_if_slow = line_of(arena, "slow", function, outcome, doubted);
    limit_time(limit ? strtol(limit, NULL, 10) : PROOF_MILLISECONDS);
    ProofAlone proof = prove_function(arena, program, function,
                                      &(CheckOptions){.guards_thoroughly = GUARDS_THOROUGHLY,
                                                      .cuts_eagerly = getenv("EAGER_CUTS") != NULL},
                                      &doubted);
    limit_time(0);
    if (proof != NO_PROOF && !outcome.failure)
        outcome = search(arena, program, function, MANY_STEPS);
    if (proof != NO_PROOF && outcome.failure)
        doubt_callees(arena, program, function, &doubted, 0);
    fputs(line_of(arena, verdicts[proof], function, outcome, doubted), stdout);
}

int main(int argc, char **argv)
{
    return examine_subjects(argc, argv, judge);
}
