/* Members are counted among the run's pointers of the set's type. Where the formula chooses among
 * pointers, each choice has a size of its own. */
#include "abstraction/guard/sizes.h"

#include "abstraction/encode/count.h"
#include "abstraction/encode/linear.h"

enum { MAX_POINTERS = 64, MAX_READINGS = 32 };

/* What a set is, if the condition holds: a bit for each of the run's pointers. */
typedef struct {
    Bit condition;
    uint64_t members;
} SetReading;

typedef VEC(SetReading) SetReadings;

typedef struct {
    Assignment *assignment;
    Trace *trace;
    const ViewTimes *times;
    TracePointers pointers;
} SetReader;

static void add_reading(const SetReader *reader, SetReadings *readings, Bit one, Bit other,
                        uint64_t members)
{
    Bit both = bit_and(reader->assignment->logic->circuit, one, other);
    if (both != BIT_FALSE && readings->count < MAX_READINGS)
        VEC_PUSH(reader->assignment->arena, *readings, (SetReading){both, members});
}

/* Says whether the pointer is NULL or among the run's, and if it is there adds it. */
static bool add_member(const SetReader *reader, Value pointer, uint64_t *members)
{
    for (uint32_t i = 0; i < reader->pointers.count; i++) {
        if (same_value(reader->pointers.items[i], pointer)) {
            *members |= UINT64_C(1) << i;
            return true;
        }
    }
    return same_value(pointer, (Value){0, 0});
}

/* Says whether all that the way from `start` leads to is known. */
static bool follow(const SetReader *reader, const ViewTime *when, Value start, Value end,
                   uint64_t *members)
{
    const Link *link = when->view->link;
    uint64_t stop = 0, done = 0;
    if (!add_member(reader, start, members) || !add_member(reader, end, &stop))
        return false;
    for (uint64_t open; (open = *members & ~done & ~stop) != 0; done |= open & -open) {
        Value node = reader->pointers.items[__builtin_ctzll(open)], next;
        VEC_EACH (field, link->fields)
            if (!trace_is_live(reader->trace, when->time, node) ||
                !trace_read(reader->trace, when->time, (Value){node.object, node.number + *field},
                            0, &next) ||
                !add_member(reader, next, members))
                return false;
    }
    *members &= ~stop;
    return true;
}

static SetReadings read_leaf(const SetReader *reader, const Set *set)
{
    const Pointers *pointers = &reader->assignment->logic->pointers;
    const ViewTime *when = NULL;
    SetReadings readings = {0};
    VEC_EACH (known, *reader->times)
        when = known->view == set->view ? known : when;
    EACH_CASE (from, pointers, set->start) {
        EACH_CASE (to, pointers, set->end == NO_PTR ? NULL_PTR : set->end) {
            Assigned start = value_of_case(reader->assignment, from);
            Assigned end = value_of_case(reader->assignment, to);
            uint64_t members = 0;
            if (start.is_known && end.is_known &&
                (set->view ? when && follow(reader, when, start.value, end.value, &members)
                           : add_member(reader, start.value, &members)))
                add_reading(reader, &readings, from->guard, to->guard, members);
        }
    }
    return readings;
}

static SetReadings read_set(const SetReader *reader, const Set *set)
{
    SetReadings readings = {0};
    if (set->kind == EXPR_SINGLETON || set->kind == EXPR_NODES || set->kind == EXPR_SEGMENT)
        return read_leaf(reader, set);
    if (set->kind == EXPR_EMPTY)
        add_reading(reader, &readings, BIT_TRUE, BIT_TRUE, 0);
    if (set->kind != EXPR_UNION && set->kind != EXPR_DIFFERENCE && set->kind != EXPR_INTERSECTION)
        return readings;
    SetReadings left = read_set(reader, set->a), right = read_set(reader, set->b);
    VEC_EACH (a, left)
        VEC_EACH (b, right)
            add_reading(reader, &readings, a->condition, b->condition,
                        set->kind == EXPR_UNION        ? a->members | b->members
                        : set->kind == EXPR_DIFFERENCE ? a->members & ~b->members
                                                       : a->members & b->members);
    return readings;
}

void state_sizes(Assignment *assignment, Trace *trace, const ViewTimes *times, Indices *facts)
{
    Logic *logic = assignment->logic;
    if (!logic->counts)
        return;
    VEC_EACH (counted, logic->counts->sets) {
        SetReader reader = {assignment, trace, times,
                            trace_list_pointers(assignment->arena, trace, counted->pointee)};
        SetReadings readings = reader.pointers.count <= MAX_POINTERS
                                   ? read_set(&reader, counted->set)
                                   : (SetReadings){0};
        VEC_EACH (reading, readings)
            VEC_PUSH(
                assignment->arena, *facts,
                bit_implies(logic->circuit, reading->condition,
                            linear_has_value(&logic->integers, counted->size,
                                             (uint64_t)__builtin_popcountll(reading->members))));
    }
}
