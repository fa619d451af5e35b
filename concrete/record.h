/* What a run of the interpreter leaves behind, as plain data: its objects and the writes to them,
 * its input, and its fault. Reproducers are written from this. */
#ifndef HEAPCHECK_CONCRETE_RECORD_H
#define HEAPCHECK_CONCRETE_RECORD_H

#include "concrete/search.h"

/* Value.object may also be one of these. */
#define POISON UINT32_C(1)       /* an integer cast to a pointer; unlike NULL plus an offset */
#define TERM UINT32_MAX          /* an integer not yet fixed; `number` is in Machine.terms */
#define PENDING (UINT32_MAX - 1) /* a pointer not yet chosen; `number` is in Machine.pending */

typedef VEC(Value) RunValues;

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
    Value pool; /* that it belongs to, if it was allocated in one */
    bool is_zeroed;
    bool is_indexed_past;  /* array arithmetic has left it */
    bool is_miscast;       /* container_of took it for a member of something that it is not in */
    bool is_measured;      /* its size is that of the string that it was made for */
    bool is_aliased;       /* a pointer of the input may point into it, and could as well not */
    bool is_exposed;       /* the bytes of a pointer to it have been read */
    bool has_array_in_use; /* the code has named an array in it */
    bool is_sized;         /* an input that has just the elements which a `requires` gives it */
    bool is_said_freed;    /* \freed has been true of it */
    bool is_said_whole;    /* `owns` has been true of it */
    bool is_owned;         /* by the function that is checked, at its return */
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

typedef enum {
    EVENT_OBJECT, /* an allocation, NULL if it failed, or a stack object */
    EVENT_VALUE,  /* from outside, uninitialised, or the result of a callee without a body */
    EVENT_STORE,  /* these two are by a callee without a body */
    EVENT_FREE,
    EVENT_CHOICE, /* whether the body of a trusted callee is skipped */
} RunEventKind;

/* Something that a run is given along the way. */
typedef struct {
    RunEventKind kind;
    const Instruction *site;
    Value value;
    Value address; /* EVENT_STORE */
    const Cell *cell;
    bool matters; /* in an Input: the path depends on the value */
} RunEvent;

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
    VEC(RunEvent) events;
} Input;

typedef struct {
    const Function *function;
    const Instruction *call; /* NULL in the outermost */
    Time entered;
    uint32_t arguments, registers;   /* where they start in Machine.stack */
    uint32_t first_range, end_range; /* its `assigns` in Machine.ranges */
    BlockId block;
    Value result;
} CallFrame;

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
    const Clause *measure;          /* that has not fallen, or NULL */
    const Bindings *bindings;
    Overrun overrun;
    Value address;    /* that was followed, written or freed; or the leaked object */
    bool is_entering; /* the loop, when an invariant fails */
} Fault;

/* A call that a replay made of a function known only by its contract. */
typedef struct {
    const Instruction *site;
    const Function *callee;
    Time time;
    uint32_t first_event;
    RunValues arguments;
} StandIn;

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

static inline uint64_t truncate_to(uint32_t width, uint64_t bits)
{
    return width >= 64 ? bits : bits & ((UINT64_C(1) << width) - 1);
}

static inline int64_t sign_extend(uint32_t width, uint64_t bits)
{
    uint64_t sign = UINT64_C(1) << (width - 1);
    return (int64_t)((truncate_to(width, bits) ^ sign) - sign);
}

static inline bool is_comparison(Operator op)
{
    return op >= OPERATOR_EQ && op <= OPERATOR_SLE;
}

typedef VEC(Object) RunObjects;
typedef VEC(Write) RunWrites;
typedef VEC(StandIn) StandIns;

/* A replay that has stopped at its fault. */
typedef struct {
    const Program *program;
    const Function *function;
    const Input *input;
    RunObjects objects;
    RunWrites writes;
    StandIns stand_ins;
    const CallFrame *frames; /* the outermost first */
    uint32_t depth;
    Fault fault;
    const struct Sequence *sequence; /* of calls that the run is, or NULL */
} FailedRun;

const FailedRun *failure_run(Arena *arena, const Failure *failure);

static inline const Object *run_object(const FailedRun *run, Value pointer)
{
    return &run->objects.items[pointer.object];
}

/* The innermost call. */
static inline const Function *run_function_at_fault(const FailedRun *run)
{
    return run->frames[run->depth - 1].function;
}

#endif
