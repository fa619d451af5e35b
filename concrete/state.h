/* The interpreter's state, which only this folder may see.
 *
 * A run starts with nothing known about its input and settles each part when it first matters, so
 * one run stands for many inputs. A replay starts from a complete Input and chooses nothing.
 *
 * Memory is a log of writes with their times. Any earlier heap can thus still be read, which is all
 * that \old, a loop's entry and the pictures of a story need. */
#ifndef HEAPCHECK_CONCRETE_STATE_H
#define HEAPCHECK_CONCRETE_STATE_H

#ifndef HEAPCHECK_INSIDE_CONCRETE
#error "the interpreter's state is private: see concrete/machine.h, record.h and trace.h"
#endif

#include "concrete/record.h"
#include "program/expr_walk.h"
#include "support/map.h"
#include "support/random.h"

typedef enum { TERM_INPUT, TERM_OPAQUE, TERM_OPERATOR, TERM_FLOAT } NumberTermKind;

/* An integer that depends on the input. `value` is what it is under the witness: values of the
 * inputs that lead along the path taken so far. Operands come before their uses. */
typedef struct {
    NumberTermKind kind;
    Operator op;
    const char *text;              /* TERM_FLOAT: the instruction */
    uint32_t width, operand_width; /* in bits; a bool input has one */
    Value a, b;
    uint64_t value;
    uint32_t last_use, previous_use; /* chains the terms made from it, to share equal ones */
    uint32_t changes;                /* by the repair under way */
    bool is_decided;                 /* it is among the constraints */
    bool is_opaque;                  /* its value cannot be computed */
    bool is_fragment;                /* opaque bytes of the pointer `a`, from byte `b` on */
    bool is_float;
    bool is_of_entry; /* an input in the arguments or the heap at entry */
    bool matters;     /* a constraint depends on it */
} NumberTerm;

typedef struct {
    uint32_t term;
    bool truth;
} Constraint;

/* An input that has been given another value, which may have to be taken back. */
typedef struct {
    uint32_t input;
    uint64_t before;
} Shift;

typedef struct {
    const Type *target;
    Time time; /* when it got its value: at entry, or from a callee without a body */
    bool is_garbage, is_settled;
    Value value;
} Pending;

/* What was ruled out for a pending pointer, or as the container of an object. */
typedef struct {
    uint32_t pending;
    Value value;
    const Type *container;
} Exclusion;

typedef struct {
    uint32_t taken, count;
    uint32_t constraint; /* that the second option turns round, or NO_VALUE */
} TrailEntry;

typedef enum {
    CHOOSE_IN_TURN, /* follow the trail, then extend it with first options */
    CHOOSE_AT_RANDOM,
    CHOOSE_FIRST,
} ChoiceMode;

/* The leanings of one random run, each in sixteenths. If it always grows, it makes a chain. */
enum { ALWAYS = 16 };
typedef struct {
    uint32_t objects; /* how many it would like */
    uint32_t grow, alias, flip, fail;
    /* The body is run first, and the `requires` is then assumed of what it has not looked at. A
     * walk down a tree thus makes its own path, and need not hit upon one among all trees. */
    bool defers_requires;
    uint32_t stretch;     /* if not 0: strings and counts of the input are about so long */
    bool fixes_arguments; /* integers among them are plain numbers, so long loops cost little */
} Temper;

/* The random numbers of a run, kept so that another can follow it with a few of them changed. */
typedef struct {
    Indices draws;
    uint32_t position;
} Tape;

typedef struct {
    ChoiceMode strategy;
    VEC(TrailEntry) trail;
    uint32_t position;
    Random random;
    Temper temper;
    Tape tapes[2]; /* for the `requires`, and for the rest */
    bool follows_tapes, varies_numbers;
} ChoiceState;

typedef struct {
    Value address;
    const Assignable *item;
} Range;

typedef enum {
    ENDING_RETURNED, /* or stopped without a fault */
    ENDING_FAULT,
    ENDING_REJECTED,  /* no input leads here */
    ENDING_ABANDONED, /* the run shows nothing */
    ENDING_CUT,       /* by a limit */
} Ending;

/* An instruction that a replay ran, if a story may want it. */
typedef struct {
    const Instruction *instruction;
    const Function *function;
    Location location; /* in the checked function's file, if any running call is */
    Time time;         /* after it */
    Value address, value;
} StoryMoment;

typedef struct {
    const Instruction *site;
    uint32_t count;
} SiteCount;

typedef enum {
    PLACE_END,
    PLACE_NEW,
    PLACE_ALLOCATED,
    PLACE_MEMBER, /* of the set that a shape is confined to */
    PLACE_ALIAS,
    PLACE_DANGLING,
} PointerOptionKind;

/* Where a pending pointer could point. */
typedef struct {
    PointerOptionKind kind;
    Value value;
} PointerOption;

/* A required shape, and the nodes of an earlier one that are required to be disjoint from its. */
typedef struct {
    const Expr *shape, *earlier_nodes;
} ShapeSeparation;

/* A shape that is assumed of a function, and a set known by then that its nodes are among. */
typedef struct {
    const Function *function;
    const Expr *shape, *members;
    bool is_ensured, has_all;
} Confinement;

/* What the function, its callees and their contracts mention. */
typedef struct {
    VEC(const Global *) globals;   /* that can be written */
    VEC(const Global *) addressed; /* whose address is used as a value */
    VEC(const Global *) keywords;  /* the literals that strings are compared with */
    VEC(int64_t) numbers;
    int64_t longest_array; /* in elements, of those that are not too long to overflow by a loop */
    bool has_loop;
    VEC(int64_t) lengths; /* at and around what the lengths of strings are compared with */
    VEC(ShapeSeparation) separations;
    VEC(Confinement) confinements;

    bool has_branching_shape; /* in the `requires` */
} Survey;

typedef struct {
    uint32_t objects;
    uint32_t turns; /* of a loop that integers alone keep going */
    uint64_t instructions;
    uint64_t steps; /* the value of Machine.steps at which even a contract is left unread */
} Bounds;

enum { MAX_CALL_DEPTH = 160, TALLIES = 256, HIGHEST_TALLY = 20 };

/* How often a run took each way of each branch, hashed, and how far its tape was the last time. */
typedef struct {
    uint8_t counts[TALLIES];
    uint32_t positions[TALLIES];
} Tallies;

/* The way that a run went at a branch of the code, or at a choice within an assumed clause. */
typedef struct {
    const void *site; /* an Instruction or an Expr */
    bool way;
    Value member; /* of which the quantifier around the choice was speaking; or NULL */
} Turn;

typedef enum { PINNING_OPEN, PINNING_REFUSED, PINNING_ALLOWED } Pinning;

/* A value of a written measure: at a loop's head, or at block 0 for the call. */
typedef struct {
    uint32_t depth;
    BlockId block;
    uint32_t first, count; /* the integer or the members, in Machine.gauged */
    bool is_readable;
} Gauge;

struct Machine {
    Arena *arena;
    Arena *lasting; /* for what a failure may still refer to */
    const Program *program;
    const Function *function;
    const Survey *survey;
    Exprs owned; /* the sets that the `requires` owns */
    bool alloc_succeeds;
    bool guesses_opaque; /* fine for samples, but such a run may not be real */
    bool keeps_moments, notes_turns;
    bool all_terminate;    /* as in SearchLimits */
    bool seeks_recurrence; /* if it replays; see recurrence.h */
    struct Trace *trace;   /* in which a replay is written down, or NULL */
    bool *covered;    /* if set: for each block of the function, whether some run has entered it */
    Tallies *tallies; /* or NULL */
    const Watcher *watcher;
    const Input *input;        /* in a replay */
    struct Sequence *sequence; /* that the run is, or NULL */
    Bounds bounds;
    ChoiceState chooser;
    VEC(const Type *) arrays; /* that were made up for inputs */
    VEC(Offsets) embeddings;
    Map embedding_index;      /* by the outer and the inner type */
    uint64_t steps;           /* over all runs */
    const Clause *unmodelled; /* a `requires` at which some run was abandoned */
    bool wanted_more;         /* some run would have used more objects than its bound */
    bool callee_failed;       /* in some run a callee broke its own contract */
    bool missed_paths; /* some run was cut, or integers for a path may have been overlooked */

    /* The rest is of the present run. */
    jmp_buf *exit;
    const Clause *assuming; /* the `requires` that was read last */
    Fault fault;
    Ending ending;
    bool entered;       /* the `requires` held */
    bool owes_requires; /* it has been deferred */
    bool may_allocate;  /* pending pointers may turn out to be a callee's allocations */
    bool has_punned;    /* an access has not fitted the fields of its object */
    Value stray; /* a pointer to plain data that a contract found outside its object; or NULL */
    Time now;
    uint64_t instructions;
    int64_t string_length;  /* of the input's strings, once one is measured */
    uint32_t entry_objects; /* those that is_counted */
    uint32_t oddness;       /* aliases, dangling pointers and failed allocations */
    uint32_t next_event;
    uint32_t characters; /* that a stretched run has made */
    Pinning pinning;     /* whether inputs are fixed so that a library function can be run */
    uint32_t depth;
    CallFrame frames[MAX_CALL_DEPTH];
    RunObjects objects;
    RunWrites writes;
    VEC(NumberTerm) terms;
    VEC(Constraint) constraints;
    VEC(Shift) shifts;
    VEC(Pending) pending;
    VEC(Exclusion) exclusions;
    VEC(RunEvent) events;
    VEC(Range) ranges;
    VEC(SiteCount) sites;
    VEC(StoryMoment) moments;
    StandIns stand_ins; /* kept with the moments */
    VEC(Turn) turns;    /* if they are noted */
    VEC(PointerOption) places;
    VEC(Gauge) gauges;
    RunValues gauged;
    struct Recurrence *recurrence;
    RunValues stack;
    RunValues members; /* of the sets being evaluated */
    Indices worklist;
};

/* A failure is the replay that showed it, stopped at the fault with its frames intact. */
struct Failure {
    Machine *machine;
    bool is_odd; /* its input has an alias, a dangling pointer or a failed allocation */
};

/* A set of pointers: a stretch of Machine.members. */
typedef struct {
    uint32_t first, count;
} MemberSet;

/* Which outcome of a test is of any interest. A run is not led to the other by choice. */
typedef enum { WANT_FALSE, WANT_TRUE, WANT_EITHER } Want;

static inline Want want_opposite(Want want)
{
    return want == WANT_EITHER ? want : want == WANT_TRUE ? WANT_FALSE : WANT_TRUE;
}

/* Valid until the next object is made. */
static inline Object *object_of(const Machine *machine, Value pointer)
{
    return &machine->objects.items[pointer.object];
}

static inline CallFrame *top_frame(Machine *machine)
{
    return &machine->frames[machine->depth - 1];
}

static inline bool note_turn(Machine *machine, Turn turn)
{
    if (machine->notes_turns)
        VEC_PUSH(machine->arena, machine->turns, turn);
    return turn.way;
}

static inline _Noreturn void end_run(Machine *machine, Ending ending)
{
    machine->ending = ending;
    longjmp(*machine->exit, 1);
}

#endif
