/* Summaries of what each function, with all that it calls, may do to its caller's memory.
 *
 * They are found bottom-up from the bodies alone, and stand in for a callee that cannot or need not
 * be followed. A summary covers the runs that return and have no fault. What is not understood
 * makes it say that the function may do anything. */
#ifndef HEAPCHECK_PROGRAM_SIDE_EFFECTS_H
#define HEAPCHECK_PROGRAM_SIDE_EFFECTS_H

#include "program/program.h"

/* The objects that a pointer may point into. There is a bit for the target of each parameter, one
 * for all that lies behind that, and one for the rest of the heap. The remaining bits are for what
 * the call itself creates. The last of the parameters share their bits. */
typedef uint64_t PointsTo;
enum { PARAMETER_BITS = 16 };
#define AT_PARAMETERS ((UINT64_C(1) << PARAMETER_BITS) - 1)
#define BEHIND_PARAMETERS (AT_PARAMETERS << PARAMETER_BITS)
#define ELSEWHERE (UINT64_C(1) << (2 * PARAMETER_BITS))
#define OLD_OBJECTS (AT_PARAMETERS | BEHIND_PARAMETERS | ELSEWHERE)
#define NEW_OBJECTS (ELSEWHERE << 1)

static inline PointsTo at_parameter(int64_t position)
{
    return UINT64_C(1) << (position < PARAMETER_BITS ? position : PARAMETER_BITS - 1);
}

typedef struct {
    const Type *type;
    int64_t offset;
} TypedCell;

typedef struct SideEffects {
    PointsTo written, freed, stored, returned;
    PointsTo read;        /* as structs */
    PointsTo blurred;     /* targets of parameters that are written with no regard to their type */
    VEC(TypedCell) cells; /* that are written otherwise */
    VEC(const Type *) freed_types; /* of all but the targets of parameters */
    VEC(const Global *) globals;   /* written by name, which `written` leaves out */
    bool writes_untyped, frees_untyped, does_anything;
    bool returns;
    const char *unseen; /* some function or callback in it that has no body or contract */

    const char
        *sink; /* some variable whose function it hands a message, which is taken to be harmless */

    /* What it would take to follow the function. */
    bool has_obstacle;    /* in its own body: an OBSTACLE_VALUE */
    bool is_unfollowable; /* it, or a callee, is recursive or has an OP_UNSUPPORTED */
    bool follows_globals; /* it uses a pointer that it has read from a variable */
    bool is_a_check;      /* it is there to end some runs, as an assertion is */
    uint32_t size, loops; /* with all callees that have no contract */
    uint32_t weight;      /* the size without those that would be summarised */
} SideEffects;

/* Gives each function that has a body its `side_effects`, and marks the hooks. The program must be
 * complete. */
void program_summarise(Arena *arena, const Program *program);

/* Whether it leaves the heap alone. It may still write variables by name. */
bool spares_heap(const SideEffects *effects);

/* Whether the function is too large to be worth inlining. */
bool is_bulky(const SideEffects *effects);

/* Whether the callee is the likes of a logger: it is handed only numbers and strings, spares the
 * heap, and would cost much to follow. `checked` is the function whose verdict is sought. */
bool is_sideline(const Function *callee, const Function *checked, bool is_result_used);

/* Whether not even a run should enter such a callee, since it would not get through, or would meet
 * variables that no contract of `checked` can describe. */
bool is_closed_to_runs(const Function *callee, const Function *checked);

/* Whether it is of another file, is handed only numbers and strings, gives nothing back, and
 * follows pointers in variables. Then a bad pointer that it meets is no input that `checked` could
 * rule out. */
bool minds_own_business(const Function *callee, const Function *checked);

/* Whether any instruction or annotation of the function uses the value. */
bool value_is_used(const Function *function, ValueId value);

/* Whether the callee may write through the call's binding of that index. */
static inline bool is_writable(const Instruction *call, uint32_t binding)
{
    return binding >= 63 || !(call->number >> binding & 1);
}

#endif
