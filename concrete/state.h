/* The interpreter's state, for this folder and for the writer of reproducers.
 *
 * A run starts with nothing known about its input and settles each part when it first matters, so
 * one run stands for many inputs. A replay starts from a complete Input and chooses nothing.
 *
 * Memory is a log of writes with their times. Any earlier heap can thus still be read, which is all
 * that \old, a loop's entry and the pictures of a story need. */
#ifndef HEAPCHECK_CONCRETE_STATE_H
#define HEAPCHECK_CONCRETE_STATE_H

#include "concrete/search.h"
#include "support/map.h"
#include "support/random.h"

/* Value.object may also be one of these. */
#define POISON UINT32_C(1)       /* an integer cast to a pointer; unlike NULL plus an offset */
#define TERM UINT32_MAX          /* an integer not yet fixed; `number` is in Machine.terms */
#define PENDING (UINT32_MAX - 1) /* a pointer not yet chosen; `number` is in Machine.pending */

typedef VEC(Value) Values;

/* The heap at a time has had every change of up to that time. The entry is time 0. */
typedef uint32_t Time;
#define NEVER UINT32_MAX

typedef enum {
    ORIGIN_NONE, /* what NULL and poison point to */
    ORIGIN_ENTRY,
    ORIGIN_GLOBAL,
    ORIGIN_FUNCTION,
    ORIGIN_STACK,
    ORIGIN_HEAP,
    ORIGIN_DANGLING,
    ORIGIN_GARBAGE, /* what an uninitialised pointer points to */
} Origin;

typedef struct {
    const Type *type;
    Origin origin;
    Time born, died;
    Time escaped;             /* since when callees without a body may know of it */
    uint32_t writes, initial; /* the latest of each in Machine.writes, or 0 */
    int64_t start;            /* where `type` starts: below 0 once widened into a container */
    Value size;               /* ORIGIN_HEAP: the bytes asked for */
    int64_t least_size;       /* that those are, unless they have wrapped */
    const Global *global;
    const Function *function; /* NULL in a callback from outside, which does nothing */
    const Instruction *made_by, *freed_by;
    bool is_zeroed;
    bool is_indexed_past;  /* array arithmetic has left it */
    bool is_miscast;       /* container_of took it for a member of something that it is not in */
    bool is_measured;      /* its size is that of the string that it was made for */
    bool is_aliased;       /* a pointer of the input may point into it, and could as well not */
    bool is_exposed;       /* the bytes of a pointer to it have been read */
    bool has_array_in_use; /* the code has named an array in it */
    bool is_said_freed;    /* \freed has been true of it */
    bool is_marked;
} Object;

typedef enum {
    WRITE_INT,
    WRITE_POINTER,
    WRITE_FILL,   /* each byte is `value` */
    WRITE_COPY,   /* what was at the address `value` just before */
    WRITE_OPAQUE, /* by a library function whose effect is not known */
} WriteKind;

typedef struct {
    WriteKind kind;
    Time time;
    uint32_t previous; /* of the same object, or 0 */
    int64_t offset, size;
    Value value;
} Write;

typedef enum { TERM_INPUT, TERM_OPAQUE, TERM_OPERATOR, TERM_FLOAT } TermKind;

/* An integer that depends on the input. `value` is what it is under the witness: values of the
 * inputs that lead along the path taken so far. Operands come before their uses. */
typedef struct {
    TermKind kind;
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
} Term;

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
} Choice;

typedef enum {
    CHOOSE_IN_TURN, /* follow the trail, then extend it with first options */
    CHOOSE_AT_RANDOM,
    CHOOSE_FIRST,
} Strategy;

/* The leanings of one random run, each in sixteenths. If it always grows, it makes a chain. */
enum { ALWAYS = 16 };
typedef struct {
    uint32_t objects; /* how many it would like */
    uint32_t grow, alias, flip, fail;
    /* The body is run first, and the `requires` is then assumed of what it has not looked at. A
     * walk down a tree thus makes its own path, and need not hit upon one among all trees. */
    bool defers_requires;
    bool fixes_arguments; /* integers among them are plain numbers, so long loops cost little */
} Temper;

/* The random numbers of a run, kept so that another can follow it with a few of them changed. */
typedef struct {
    Indices draws;
    uint32_t position;
} Tape;

typedef struct {
    Strategy strategy;
    VEC(Choice) trail;
    uint32_t position;
    Random random;
    Temper temper;
    Tape tapes[2]; /* for the `requires`, and for the rest */
    bool follows_tapes, varies_numbers;
} Chooser;

typedef enum {
    EVENT_OBJECT, /* an allocation, NULL if it failed, or a stack object */
    EVENT_VALUE,  /* from outside, uninitialised, or the result of a callee without a body */
    EVENT_STORE,  /* these two are by a callee without a body */
    EVENT_FREE,
    EVENT_CHOICE, /* whether the body of a trusted callee is skipped */
} EventKind;

/* Something that a run is given along the way. */
typedef struct {
    EventKind kind;
    const Instruction *site;
    Value value;
    Value address; /* EVENT_STORE */
    const Cell *cell;
    bool matters; /* in an Input: the path depends on the value */
} Event;

typedef struct {
    uint32_t object;
    int64_t offset, size;
    bool is_pointer, matters;
    Value value;
} InputCell;

/* All that determines a run. No value in it is a term or pending, and each object starts at 0. */
typedef struct {
    VEC(Object) objects;
    VEC(InputCell) cells; /* what objects hold before they are written; else zero, or garbage */
    VEC(InputCell) arguments;
    VEC(Event) events;
} Input;

typedef struct {
    Value address;
    const Assignable *item;
} Range;

typedef struct {
    const Function *function;
    const Instruction *call; /* NULL in the outermost */
    Time entered;
    uint32_t arguments, registers;   /* where they start in Machine.stack */
    uint32_t first_range, end_range; /* its `assigns` in Machine.ranges */
    BlockId block;
    Value result;
} Frame;

/* An access of `count` bytes that does not stay within the `size` bytes at `start`. */
typedef struct {
    uint32_t operand; /* the pointer */
    bool is_member;   /* those are a member of the object, and not all of it */
    uint64_t count;
    int64_t start, size;
} Overrun;

typedef struct {
    Rule rule;
    const Instruction *instruction; /* in the innermost frame, but for `requires`: the call */
    const Clause *clause;           /* for `requires`, NULL if it is that of memcpy */
    const Bindings *bindings;
    Overrun overrun;
    Value address;    /* that was followed, written or freed; or the leaked object */
    bool is_entering; /* the loop, when an invariant fails */
} Fault;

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
} Moment;

/* A call that a replay made of a function known only by its contract. */
typedef struct {
    const Instruction *site;
    const Function *callee;
    Time time;
    uint32_t first_event;
    Values arguments;
} StandIn;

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
} PlaceKind;

/* Where a pending pointer could point. */
typedef struct {
    PlaceKind kind;
    Value value;
} Place;

/* A required shape, and the nodes of an earlier one that are required to be disjoint from its. */
typedef struct {
    const Expr *shape, *earlier_nodes;
} Separation;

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
    VEC(int64_t) lengths; /* at and around what the lengths of strings are compared with */
    VEC(Separation) separations;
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

struct Machine {
    Arena *arena;
    Arena *lasting; /* for what a failure may still refer to */
    const Program *program;
    const Function *function;
    const Survey *survey;
    bool alloc_succeeds;
    bool guesses_opaque; /* fine for samples, but such a run may not be real */
    bool keeps_moments, notes_turns;
    struct Trace *trace; /* in which a replay is written down, or NULL */
    bool *covered;    /* if set: for each block of the function, whether some run has entered it */
    Tallies *tallies; /* or NULL */
    const Watcher *watcher;
    const Input *input; /* in a replay */
    Bounds bounds;
    Chooser chooser;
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
    Pinning pinning; /* whether inputs are fixed so that a library function can be run */
    uint32_t depth;
    Frame frames[MAX_CALL_DEPTH];
    VEC(Object) objects;
    VEC(Write) writes;
    VEC(Term) terms;
    VEC(Constraint) constraints;
    VEC(Shift) shifts;
    VEC(Pending) pending;
    VEC(Exclusion) exclusions;
    VEC(Event) events;
    VEC(Range) ranges;
    VEC(SiteCount) sites;
    VEC(Moment) moments;
    VEC(StandIn) stand_ins; /* kept with the moments */
    VEC(Turn) turns;        /* if they are noted */
    VEC(Place) places;
    Values stack;
    Values members; /* of the sets being evaluated */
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
} Set;

/* Which outcome of a test is of any interest. A run is not led to the other by choice. */
typedef enum { WANT_FALSE, WANT_TRUE, WANT_EITHER } Want;

static inline Want want_opposite(Want want)
{
    return want == WANT_EITHER ? want : want == WANT_TRUE ? WANT_FALSE : WANT_TRUE;
}

static inline Value number_value(uint64_t number)
{
    return (Value){0, (int64_t)number};
}

static inline Value value_plus(Value pointer, int64_t bytes)
{
    return (Value){pointer.object, (int64_t)((uint64_t)pointer.number + (uint64_t)bytes)};
}

static inline bool is_null(Value value)
{
    return value.object == 0 && value.number == 0;
}

/* Valid until the next object is made. */
static inline Object *object_of(const Machine *machine, Value pointer)
{
    return &machine->objects.items[pointer.object];
}

static inline bool is_live_at(const Object *object, Time time)
{
    return object->born <= time && time < object->died;
}

/* The size of a heap is that of its structs. The strings, numbers and cursors among them are few
 * for each, and would otherwise be made to lie in nodes just to save objects. */
static inline bool is_counted(const Type *type)
{
    return type->kind == TYPE_STRUCT || type->kind == TYPE_UNION;
}

static inline Frame *top_frame(Machine *machine)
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
