/* The doubts of single instructions: bounds, divisors, and what is freed or written. */
#include "abstraction/vc/doubt.h"

#include <string.h>

#include <string.h>

#include "abstraction/encode/offset.h"
#include "abstraction/vc/arrays.h"
#include "abstraction/vc/call.h"
#include "abstraction/vc/counter.h"
#include "abstraction/vc/extent.h"
#include "program/pointees.h"
#include "program/size.h"

void doubt_exactly(Execution *x, DoubtKind kind, Bit holds, Bit is_broken)
{
    Bit fails = bit_and(x->circuit, x->was_live, bit_not(holds));
    if (x->has_goals && fails != BIT_FALSE)
        VEC_PUSH(x->arena, x->vc->doubts,
                 (Doubt){kind, x->location, x->was_live, fails, is_broken});
}

void doubt(Execution *x, DoubtKind kind, Bit holds)
{
    doubt_exactly(x, kind, holds, BIT_FALSE);
}

static void doubt_fit(Execution *x, DoubtKind kind, Fit fit)
{
    doubt_exactly(x, kind, fit.is_inside, fit.is_outside);
}

static Int bytes(Execution *x, int64_t count)
{
    return offset_constant(x->pointers, count);
}

static void give_room(Execution *x, Ptr p, int64_t room, Bit has_room)
{
    EACH_CASE (c, x->pointers, p) {
        if (c->atom < x->first_new_atom)
            continue;
        x->pointers->atoms.items[c->atom].room = room;
        x->pointers->atoms.items[c->atom].lacks_room = bit_not(has_room);
    }
}

/* Whoever gets the pointer from here takes it that an element is there, and so does \valid. A
 * pointer that is only compared may be past the end. */
static void doubt_step(Execution *x, ValueId id)
{
    const Instruction *move = &x->body->function->values.items[id];
    const Target *target = &x->body->targets[id];
    const Type *pointee = target->pointee;
    int64_t size = move->opcode == OP_INDEX && move->number > 0 ? move->number
                   : type_is_number(pointee)                    ? pointee->size
                                                                : 1;
    Bit has_room = fit_of(x, x->values[id].id, bytes(x, size), false).is_inside;
    give_room(x, x->values[id].id, size, has_room);
    if (target->is_handed_out)
        doubt(x, DOUBT_INDEX, has_room);
}

static bool is_among_narrower(const void *number, Place place)
{
    const Type *type = place_is_in_bytes(place) ? place_cell(place)->type : NULL;
    return type && type->kind == TYPE_ARRAY && type->target->size < ((const Type *)number)->size;
}

void doubt_room(Execution *x, Ptr p, const Type *type)
{
    if (!type || type->kind != TYPE_POINTER || !type_is_number(type->target) ||
        type->target->size == 1)
        return;
    Int size = bytes(x, type->target->size);
    Bit has_room = fit_of(x, p, size, false).is_inside;
    Bit in_array = ptr_is_at(x->pointers, p, is_among_narrower, type->target);
    if (in_array != BIT_FALSE)
        has_room = bit_and(x->circuit, has_room,
                           bit_implies(x->circuit, in_array, fit_of(x, p, size, true).is_inside));
    doubt(x, DOUBT_CAST, has_room);
}

void doubt_cast(Execution *x, ValueId id, const Type *declared)
{
    const Type *taken_for = x->body->targets[id].pointee;
    if (declared && declared->kind == TYPE_POINTER && type_is_number(declared->target) &&
        taken_for && taken_for->size > declared->target->size)
        doubt(x, DOUBT_CAST, ptr_is_null(x->pointers, x->values[id].id));
}

/* A flexible array, or the data behind a header, may have no element at all. */
static bool enters_open_array(const Target *target)
{
    VEC_EACH (place, target->places) {
        const Cell *cell = place->root->kind == TYPE_STRUCT ? place_cell(*place) : NULL;
        if (target->is_handed_out && cell && cell->offset > 0 && cell->size >= UNBOUNDED_SIZE)
            return true;
    }
    return false;
}

static int64_t element_size(const Type *type)
{
    return type->kind == TYPE_ARRAY ? element_size(type->target) : type->size > 0 ? type->size : 1;
}

/* Of a parameter the formula knows all that there is to know, so that needs no benefit of doubt. */
static Bit has_zero_factor(Execution *x, ValueId size)
{
    const Instruction *value = &x->body->function->values.items[size];
    Bit has = BIT_FALSE;
    if (value->opcode == OP_PARAM || value->opcode == OP_CONSTANT)
        return bit_not(int_nonzero(&x->logic->integers, x->values[size].id));
    Operator operation = value->operator;
    if (value->opcode == OP_OPERATOR &&
        (operation == OPERATOR_MUL || operation == OPERATOR_ZEXT || operation == OPERATOR_SEXT))
        VEC_EACH (factor, value->operands)
            has = bit_or(x->circuit, has, has_zero_factor(x, *factor));
    return has;
}

/* Whoever gets it as a void * answers for needing any bytes of it. */
static bool may_need_bytes(const Program *program, const Function *function,
                           const Instruction *allocation)
{
    VEC_EACH (user, function->values)
        VEC_EACH (used, user->operands)
            if (&function->values.items[*used] == allocation && user->opcode != OP_FREE &&
                user->opcode != OP_OPERATOR && user->opcode != OP_INDEX &&
                (function->result != program->void_pointer ||
                 (user->opcode != OP_RETURN && user->opcode != OP_PHI)))
                return true;
    return false;
}

/* The library gives it room for what it writes there, which is a NUL at least. */
static bool is_copy_of_string(const Instruction *allocation)
{
    return allocation->opcode == OP_ALLOC && (allocation->number & ALLOC_AT_LEAST) &&
           element_size(allocation->type) == 1 &&
           (strcmp(allocation->text, "strdup") == 0 || strcmp(allocation->text, "strndup") == 0);
}

static void doubt_allocation(Execution *x, const Instruction *allocation, Ptr object)
{
    const Function *function = x->body->function;
    ValueId size = allocation->operands.items[0];
    int64_t least = least_size(function, size);
    bool is_constant = function->values.items[size].opcode == OP_CONSTANT;
    int64_t room = least > 0 || is_constant ? least : element_size(allocation->type);
    Bit has_room = int_compare_later(&x->logic->integers, OPERATOR_ULE, bytes(x, room),
                                     as_byte_count(x, x->values[size]));
    give_room(x, object, room, has_room);
    x->pointers->atoms.items[x->first_new_atom].is_empty = has_zero_factor(x, size);
    if (has_room != BIT_TRUE && !is_copy_of_string(allocation) &&
        may_need_bytes(x->body->program, function, allocation))
        doubt(x, DOUBT_SIZE, has_room);
}

/* A block may run over the fields of a struct, but not out of an array. */
static Fit fit_of_block(Execution *x, ValueId start, Int count)
{
    const Type *pointee = x->body->targets[start].pointee;
    Ptr p = x->values[start].id;
    bool is_struct = pointee && (pointee->kind == TYPE_STRUCT || pointee->kind == TYPE_UNION);
    Fit fit = fit_in_object(x, p, count);
    Bit in_array = is_struct ? BIT_FALSE : ptr_is_in_bytes(x->pointers, p);
    if (in_array != BIT_FALSE)
        fit.is_inside =
            bit_choose(x->circuit, in_array, fit_of(x, p, count, true).is_inside, fit.is_inside);
    return fit;
}

/* Two structs of one type are the same or lie apart. */
static void doubt_overlap(Execution *x, const Instruction *copy)
{
    const Instruction *count = &x->body->function->values.items[copy->operands.items[2]];
    const Type *pointee = x->body->targets[copy->operands.items[0]].pointee;
    Ptr to = operand(x, copy, 0).id, from = operand(x, copy, 1).id;
    int64_t size =
        count->opcode == OP_CONSTANT && count->number >= 0 ? count->number : UNBOUNDED_SIZE;
    if (pointee && pointee->size >= size &&
        pointee == x->body->targets[copy->operands.items[1]].pointee && pointee->kind != TYPE_ARRAY)
        return;
    Bit may_overlap = bit_or(x->circuit, ptr_cell_is_touched(x->pointers, to, from, size),
                             ptr_cell_is_touched(x->pointers, from, to, size));
    doubt(x, DOUBT_APART, bit_implies(x->circuit, may_overlap, ptr_equal(x->pointers, to, from)));
}

static void doubt_block(Execution *x, const Instruction *block)
{
    Int count = as_byte_count(x, operand(x, block, 2));
    bool is_copy = block->opcode == OP_COPY;
    if ((is_copy && block->number == COPY_WHAT_FITS) || element_of_block(x, block))
        return;
    for (uint32_t i = 0; i < (is_copy ? 2U : 1U); i++)
        doubt_fit(x, DOUBT_LIBRARY, fit_of_block(x, block->operands.items[i], count));
    if (is_copy && block->number == COPY_APART)
        doubt_overlap(x, block);
}

static bool starts_members(const void *size, Place place)
{
    return covers_members(place, *(const int64_t *)size);
}

/* Inside is only what the formula sees written: one field or array, or a constant run of members.
 */
static Fit fit_of_write(Execution *x, const Instruction *touch, Int count)
{
    const Function *function = x->body->function;
    const Type *pointee = x->body->targets[touch->operands.items[0]].pointee;
    Ptr p = operand(x, touch, 0).id;
    Fit fit = fit_of(x, p, count, true);
    int64_t size = instruction_writes(function, x->body->targets, touch).size;
    Bit is_run = ptr_is_at(x->pointers, p, starts_members, &size);
    if (is_run != BIT_FALSE) {
        Fit whole = fit_in_object(x, p, count);
        return (Fit){bit_choose(x->circuit, is_run, whole.is_inside, fit.is_inside),
                     bit_choose(x->circuit, is_run, whole.is_outside, fit.is_outside)};
    }
    /* Each member of a struct has a touch of its own, and the first has the count of them all. */
    if (pointee && pointee->kind == TYPE_STRUCT &&
        function->values.items[touch_count(touch)].opcode != OP_CONSTANT)
        fit.is_outside = fit_in_object(x, p, count).is_outside;
    return fit;
}

static void doubt_counted_touch(Execution *x, const Instruction *touch)
{
    Int count = as_byte_count(x, x->values[touch_count(touch)]);
    Fit fit = touch->number == 1 ? fit_of_write(x, touch, count)
                                 : fit_of_block(x, touch->operands.items[0], count);
    doubt_exactly(x, DOUBT_LIBRARY, fit.is_inside,
                  touch->touch_size == TOUCH_ALL ? fit.is_outside : BIT_FALSE);
}

static bool is_in_array(const void *context, Place place)
{
    const Cell *cell = place_cell(place);
    (void)context;
    return cell && cell->kind == CELL_BYTES && cell->type->kind != TYPE_STRUCT &&
           cell->type->kind != TYPE_UNION;
}

static bool has_zero_byte(const Global *global)
{
    int64_t filled = 0;
    VEC_EACH (initial, global->initial)
        filled += initial->size;
    return !global->is_defined || filled < global->type->size;
}

/* The length of a string is not known, but a literal has its NUL. */
static void doubt_touch(Execution *x, const Instruction *touch)
{
    const Instruction *source = &x->body->function->values.items[touch->operands.items[0]];
    const Type *pointee = x->body->targets[touch->operands.items[0]].pointee;
    bool is_literal = source->opcode == OP_GLOBAL && source->global->is_constant &&
                      (!touch->is_open_ended || has_zero_byte(source->global));
    bool is_untyped = touch->type || touch->is_open_ended;
    Bit is_buffer =
        is_untyped ? BIT_TRUE : ptr_is_at(x->pointers, operand(x, touch, 0).id, is_in_array, NULL);
    bool is_typed = !is_untyped && pointee && pointee->kind != TYPE_ARRAY &&
                    pointee->kind != TYPE_STRUCT && pointee->size > 1;
    bool is_own_copy =
        is_copy_of_string(source) && touch->number == 1 && strcmp(touch->text, source->text) == 0;
    if (!is_literal && !is_typed && !is_own_copy)
        doubt(x, DOUBT_LIBRARY, bit_or(x->circuit, bit_not(is_buffer), strings_fit(x, touch)));
}

/* A constant exists from the start, so nothing newer is one. */
Bit may_be_constant(Execution *x, Ptr p)
{
    Bit may = bit_or(x->circuit, ptr_has_mark(x->pointers, p, MAY_BE_READ_ONLY),
                     may_hide_mark(x, p, MAY_BE_READ_ONLY));
    return may == BIT_FALSE ? may : bit_and(x->circuit, may, heap_is_live(x->heap, FIRST_STATE, p));
}

static void doubt_write(Execution *x, Ptr address)
{
    Bit may = may_be_constant(x, address);
    if (may != BIT_FALSE)
        doubt_exactly(x, DOUBT_READ_ONLY, bit_not(may),
                      is_one_of(x->logic, address, &x->body->globals, true));
}

static void doubt_free(Execution *x, Ptr p)
{
    doubt(x, DOUBT_WHOLE,
          bit_not(bit_or(x->circuit, may_hide_mark(x, p, MAY_BE_INTERIOR), may_be_constant(x, p))));
}

/* A constant index past a member lands on the next one, which only the source can tell. */
static void doubt_access(Execution *x, const Instruction *access)
{
    const Instruction *move = &x->body->function->values.items[access->operands.items[0]];
    int64_t size = heap_size_of(x->heap, access->opcode == OP_LOAD ? access->width
                                                                   : operand(x, access, 1).width);
    if (move->opcode == OP_OFFSET && move->array_size > 0 &&
        (move->number < move->array_start ||
         move->number > move->array_start + move->array_size - size))
        doubt_exactly(x, DOUBT_INDEX, BIT_FALSE, BIT_TRUE);
    else
        doubt_fit(x, DOUBT_INDEX, fit_of(x, operand(x, access, 0).id, bytes(x, size), false));
}

static void doubt_division(Execution *x, Term divisor)
{
    Integers *integers = &x->logic->integers;
    Bit is_zero = int_compare_later(integers, OPERATOR_EQ, divisor.id,
                                    int_constant(integers, divisor.width, 0));
    doubt_exactly(x, DOUBT_DIVISOR, bit_not(is_zero), is_zero);
}

/* Sums and products wrap, but this quotient traps. */
static void doubt_quotient(Execution *x, Term dividend, Term divisor)
{
    Integers *integers = &x->logic->integers;
    uint32_t width = divisor.width;
    Bit traps = int_compare_later(integers, OPERATOR_EQ, divisor.id,
                                  int_constant(integers, width, word_truncate(UINT64_MAX, width)));
    if (traps != BIT_FALSE)
        traps =
            bit_and(x->circuit, traps,
                    int_compare_later(integers, OPERATOR_EQ, dividend.id,
                                      int_constant(integers, width, UINT64_C(1) << (width - 1))));
    doubt(x, DOUBT_QUOTIENT, bit_not(traps));
}

/* The formula lets `assigns *p` stand for all of an array of numbers. A run does so only for text.
 */
static void doubt_frame(Execution *x, const Instruction *store)
{
    const Contract *contract = x->body->function->contract;
    Term value = operand(x, store, 1);
    if (x->region && contract && contract->has_assigns && value.width > 0)
        doubt(
            x, DOUBT_ELEMENT,
            stays_in_named_numbers(x, operand(x, store, 0).id, heap_size_of(x->heap, value.width)));
}

static bool looks_up_character(const char *function)
{
    static const char *const names[] = {"isalnum", "isalpha", "isblank", "iscntrl",
                                        "isdigit", "isgraph", "islower", "isprint",
                                        "ispunct", "isspace", "isupper", "isxdigit"};
    for (size_t i = 0; function && i < COUNT_OF(names); i++)
        if (strcmp(function, names[i]) == 0)
            return true;
    return false;
}

/* The library's table has an entry for each signed and each unsigned char. */
static void doubt_character(Execution *x, Term c)
{
    Integers *integers = &x->logic->integers;
    Int least = int_constant(integers, c.width, word_truncate((uint64_t)INT8_MIN, c.width));
    Bit is_above = int_compare_later(integers, OPERATOR_SLE, least, c.id);
    Bit is_below =
        int_compare_later(integers, OPERATOR_SLE, c.id, int_constant(integers, c.width, UINT8_MAX));
    doubt(x, DOUBT_CHARACTER, bit_and(x->circuit, is_above, is_below));
}

static void doubt_pointer_in_cell(Execution *x, ValueId id)
{
    const Instruction *access = &x->body->function->values.items[id];
    const Type *cell = x->body->targets[access->operands.items[0]].pointee;
    if (access->opcode == OP_LOAD && access->is_pointer)
        doubt_cast(x, id, cell);
    else if (access->opcode == OP_STORE && operand(x, access, 1).width == 0)
        doubt_room(x, operand(x, access, 1).id, cell);
}

void note_doubts(Execution *x, ValueId id)
{
    const Instruction *value = &x->body->function->values.items[id];
    ValueId written = instruction_writes(x->body->function, x->body->targets, value).address;
    if (written != NO_VALUE)
        doubt_write(x, x->values[written].id);
    if (written != NO_VALUE && address_root(x->body->function, written)->opcode == OP_FUNCTION)
        doubt(x, DOUBT_READ_ONLY, BIT_FALSE);
    switch (value->opcode) {
    case OP_PHI:
        bound_counter(x, id);
        break;
    case OP_OFFSET:
    case OP_INDEX:
        if (x->body->targets[id].is_step || enters_open_array(&x->body->targets[id]))
            doubt_step(x, id);
        break;
    case OP_LOAD:
    case OP_STORE:
        doubt_access(x, value);
        doubt_pointer_in_cell(x, id);
        if (value->opcode == OP_STORE)
            doubt_frame(x, value);
        break;
    case OP_RETURN:
        if (value->operands.count > 0 && operand(x, value, 0).width == 0)
            doubt_room(x, operand(x, value, 0).id, x->body->function->result);
        break;
    case OP_ALLOC:
        if (!makes_local(value) && !types_have(&x->body->universe.indexed,
                                               universe_allocated(&x->body->universe, value->type)))
            doubt_allocation(x, value, x->values[id].id);
        break;
    case OP_FREE:
        if (!(value->number & ON_STACK))
            doubt_free(x, operand(x, value, 0).id);
        break;
    case OP_COPY:
    case OP_FILL:
        doubt_block(x, value);
        break;
    case OP_TOUCH:
        (touch_count(value) == NO_VALUE ? doubt_touch : doubt_counted_touch)(x, value);
        break;
    case OP_CALL:
        note_doubts_of_call(x, id);
        break;
    case OP_OPAQUE:
        if (value->operands.count == 1 && operand(x, value, 0).width > 8 &&
            looks_up_character(value->text))
            doubt_character(x, operand(x, value, 0));
        break;
    case OP_OPERATOR:
        if (value->operator>= OPERATOR_UDIV && value->operator<= OPERATOR_SREM)
            doubt_division(x, operand(x, value, 1));
        if (value->operator== OPERATOR_SDIV || value->operator== OPERATOR_SREM)
            doubt_quotient(x, operand(x, value, 0), operand(x, value, 1));
        break;
    default:
        break;
    }
}
