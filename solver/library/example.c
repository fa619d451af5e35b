/* Asks the library about a graph, and then about regions.
 *
 *     cc example.c $(pkg-config --cflags --libs heapcheck-solver) */
#include <stdio.h>
#include <string.h>

#include <heapcheck-solver.h>

static const double SECONDS = 10;

/* Prints what the latest call left. Returns 1 if it failed. */
static int show(const HeapcheckSolver *solver, HeapcheckResult result)
{
    fputs(heapcheck_solver_output(solver), stdout);
    if (result == HEAPCHECK_OK || result == HEAPCHECK_SAT || result == HEAPCHECK_UNSAT)
        return 0;
    unsigned line, column;
    const char *message = heapcheck_solver_message(solver, &line, &column);
    fprintf(stderr, "%u:%u: %s\n", line, column, message);
    return 1;
}

static int run(HeapcheckSolver *solver, const char *commands)
{
    return show(solver, heapcheck_solver_run(solver, commands, strlen(commands), SECONDS));
}

static int contact(HeapcheckSolver *solver, const char *formula)
{
    return show(solver, heapcheck_solver_contact(solver, formula, strlen(formula), SECONDS));
}

int main(void)
{
    HeapcheckSolver *solver = heapcheck_solver_new(HEAPCHECK_CONNECTED);
    if (!solver)
        return 1;
    int failed = run(solver, "(declare-const G (Relation Int Int))"
                             "(assert (rel.acyclic G))"
                             "(assert (set.member (tuple 1 2) (rel.tclosure G)))"
                             "(check-sat)");
    /* The assertions stand, so there can be no way back. */
    failed |= run(solver, "(check-sat-assuming ((set.member (tuple 2 1) G)))");
    /* In a connected space, a region touches its outside. */
    failed |= contact(solver, "~a=0 & ~-a=0 & ~C(a, -a)");
    heapcheck_solver_free(solver);
    return failed;
}
