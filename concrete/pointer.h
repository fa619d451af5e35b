/* Pointers of the input, chosen as late as can be.
 *
 * A pointer stays pending while it is only copied. A comparison settles it or rules one value out,
 * and following it chooses among all that remain. An object starts as just what its first pointer
 * asks for, and is widened into a container when another pointer or a contract gives it one. */
#ifndef HEAPCHECK_CONCRETE_POINTER_H
#define HEAPCHECK_CONCRETE_POINTER_H

#include "concrete/state.h"

/* The values of a pointer that are of any interest, as Want is for a test. Zeroed, all are. */
typedef struct {
    bool not_null, not_dangling;
    bool goes_on;     /* it is not `end` either */
    bool is_confined; /* to NULL and `within` */
    MemberSet avoid, within;
    Value end; /* with not_null: what closes a ring, and is allowed although it is to be avoided */
} Wish;

Value new_pending(Machine *machine, const Type *target, Time time);

/* An uninitialised pointer: it may not be followed, but may happen to be NULL. */
Value new_garbage(Machine *machine, const Type *target);

/* The pointer itself, if it is not or no longer pending. */
static inline Value resolve(const Machine *machine, Value pointer)
{
    if (pointer.object == PENDING && machine->pending.items[pointer.number].is_settled)
        return machine->pending.items[pointer.number].value;
    return pointer;
}

/* Lets a pending void * be chosen as a pointer to `target`. Says whether it is such a pointer. */
bool narrow_pending(Machine *machine, Value pointer, const Type *target);

Value settle_pending(Machine *machine, Value pointer, const Wish *wish);

/* The pointer, no longer pending. `wish` may be NULL. */
static inline Value settle(Machine *machine, Value pointer, const Wish *wish)
{
    pointer = resolve(machine, pointer);
    return pointer.object == PENDING ? settle_pending(machine, pointer, wish) : pointer;
}

bool pointers_equal(Machine *machine, Value a, Value b, Want want);

/* Any comparison. Distinct objects lie in the order of their numbers. */
bool compare_pointers(Machine *machine, Operator op, Value a, Value b, Want want);

/* Whether a settled pointer is properly at a `target`, live or not, as things stand. */
bool points_at(const Machine *machine, Value pointer, const Type *target);

/* The same, but an object of the input may be widened to make it so. */
bool may_point_at(Machine *machine, Value pointer, const Type *target, Want want);

/* Where an `inner` lies in an `outer`. */
Offsets embedded_offsets(Machine *machine, const Type *outer, const Type *inner);

bool set_has(const Machine *machine, MemberSet set, Value pointer);

#endif
