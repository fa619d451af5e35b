/* Running a function on small heaps that satisfy its `requires`: to find a fault, or to show
 * somebody what its runs look like. Budgets count steps, so the outcome is the same on every run.
 */
#ifndef HEAPCHECK_CONCRETE_SEARCH_H
#define HEAPCHECK_CONCRETE_SEARCH_H

#include "concrete/machine.h"
#include "program/result.h"
#include "support/deadline.h"

/* An input, and the fault that replaying the function on it showed. */
typedef struct Failure Failure;

typedef struct {
    uint32_t max_objects; /* structs at entry */
    uint32_t max_chain;   /* a few plain chains of up to so many are tried too */
    uint64_t max_steps;   /* instructions and contract operations, over all runs */
    Deadline deadline;
    bool alloc_succeeds;
    bool all_terminate;   /* each checked function is taken to say `terminates` */
    VEC(int64_t) numbers; /* integers worth trying, besides those in the code and the contract */
    bool *covered;        /* or NULL: gets set for each block that a run, or a run shown, enters */
} SearchLimits;

typedef struct {
    const Failure *failure; /* one with the fewest objects, or NULL */
    const Failure *hang;    /* a run that never ends, if the function does not claim to; or NULL */
    bool found_input;       /* some heap satisfies the `requires` */
    const Clause *unmodelled; /* a `requires` that some run could not evaluate, or NULL */
    Location endless;         /* where a run on a small heap seemed to go on for ever; or line 0 */
    bool callee_failed;       /* some run showed nothing, since a callee broke its own contract */
    bool wanted_more;         /* the `requires` allows heaps larger than were all tried */
    int32_t clean_up_to; /* all heaps of up to so many objects were tried; -1 if not even none */
} SearchOutcome;

SearchOutcome search_failure(Arena *arena, const Program *program, const Function *function,
                             const SearchLimits *limits);

/* The violation as users see it, with its story and its advice. */
Finding failure_finding(Arena *arena, const Failure *failure);

/* A SearchOutcome.hang in one sentence, with its input. */
Note hang_note(Arena *arena, const Failure *hang);

/* A `requires` that rules the input out and seems to leave no other fault, or NULL. */
const char *failure_missing_requires(Arena *arena, const Failure *failure);

/* Whether the run did what a proof that lists `bounds` or `overlap` takes it that none does. */
bool failure_breaks_assumption(const Failure *failure, AssumptionKind kind);

/* A finished run returned or stopped without a fault; an unfinished one shows nothing, and nor
 * does one that was cut by a limit. */
typedef enum { RUN_FINISHED, RUN_FAULTED, RUN_UNFINISHED, RUN_CUT } RunEnd;

typedef struct {
    void *context;
    /* Each may be NULL. Heads are those of the watched function's own outermost call, seen after
     * their phis; `entering` unless the run came along a back edge. */
    void (*at_entry)(void *context, Machine *machine);
    void (*at_loop_head)(void *context, Machine *machine, BlockId head, bool entering);
    void (*at_return)(void *context, Machine *machine);
    void (*at_end)(void *context, RunEnd end);
    void (*at_call)(void *context, Machine *machine, const Instruction *call); /* before it */
} Watcher;

/* Shows the watcher up to `runs` varied runs, small inputs first and then seeded random ones of all
 * sizes up to the limit. Cells that nothing reads vary too. The function need not be one of the
 * program's own. Returns how many it showed. */
uint32_t sample_runs(Arena *arena, const Program *program, const Function *function,
                     const SearchLimits *limits, uint32_t runs, uint64_t seed,
                     const Watcher *watcher);

#endif
