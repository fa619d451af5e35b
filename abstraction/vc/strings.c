/* Any write to an array forgets the lengths of its strings. These are the few after which more can
 * be said: the copies, and the store of a NUL. */
#include "abstraction/vc/arrays.h"

#include <string.h>

#include "abstraction/encode/array.h"
#include "abstraction/encode/elements.h"

static bool is_call_to(const Instruction *call, const char *name)
{
    return call->text && strcmp(call->text, name) == 0;
}

/* The string that an OP_TOUCH copies whole, or NO_PTR. */
static Ptr copied_string(Execution *x, const Instruction *touch)
{
    bool copies =
        touch->number == 1 &&
        (is_call_to(touch, "strcpy") || is_call_to(touch, "stpcpy") || is_call_to(touch, "strdup"));
    return copies ? x->values[VEC_LAST(touch->operands)].id : NO_PTR;
}

static Int size_of_string(Execution *x, State state, Ptr p)
{
    return exact_sum(x->pointers, bytes_before_nul(x->logic, state, p),
                     exact_constant(x->pointers, 1));
}

static void assume_length(Execution *x, Bit condition, Ptr p, Operator comparison, Int length)
{
    condition = bit_and(x->circuit, condition, ptr_is_in_bytes(x->pointers, p));
    if (condition != BIT_FALSE)
        execution_assume(
            x, bit_implies(x->circuit, condition,
                           int_compare(&x->logic->integers, comparison,
                                       bytes_before_nul(x->logic, x->control.state, p), length)));
}

static void follow_touch(Execution *x, const Instruction *touch, State before)
{
    Ptr from = copied_string(x, touch), to = operand(x, touch, 0).id;
    if (from == NO_PTR)
        return;
    Bit is_one = is_string(x->logic, before, from);
    assume_length(x, is_one, to, OPERATOR_EQ, bytes_before_nul(x->logic, before, from));
    if (is_call_to(touch, "strdup"))
        execution_assume(
            x, bit_implies(x->circuit, is_one,
                           ptr_has_bytes(x->pointers, to, size_of_string(x, before, from))));
}

static void follow_copy(Execution *x, const Instruction *copy, State before)
{
    Ptr from = operand(x, copy, 1).id;
    if (copy->number == COPY_WHAT_FITS || ptr_is_in_bytes(x->pointers, from) == BIT_FALSE)
        return;
    Bit has_nul = exact_at_most(x->pointers, size_of_string(x, before, from),
                                exact_count(x, operand(x, copy, 2)));
    assume_length(x, bit_and(x->circuit, has_nul, is_string(x->logic, before, from)),
                  operand(x, copy, 0).id, OPERATOR_EQ, bytes_before_nul(x->logic, before, from));
}

/* A NUL ends the string that the pointer was stepped from, if nothing does so earlier. */
static void follow_store(Execution *x, Ptr address, Term value)
{
    Bit is_nul = value.width == 8 ? bit_not(int_nonzero(&x->logic->integers, value.id)) : BIT_FALSE;
    if (is_nul == BIT_FALSE)
        return;
    EACH_CASE (c, x->pointers, address) {
        Atom atom = *case_atom(x->pointers, c);
        Ptr end = ptr_name(x->pointers, c->atom, c->delta);
        Ptr start = atom.is_stepped && c->delta == 0
                        ? ptr_name(x->pointers, atom.anchor, atom.origin)
                        : end;
        Int distance = exact_difference(x->pointers, ptr_position(x->pointers, end),
                                        ptr_position(x->pointers, start));
        Bit facts[] = {is_nul, c->guard, exact_at_most(x->pointers, NO_INT, distance)};
        assume_length(x, bit_all(x->circuit, facts, COUNT_OF(facts)), start, OPERATOR_SLE,
                      distance);
    }
}

static void follow_strlen(Execution *x, Ptr string, Term result)
{
    Bit is_length = int_compare(&x->logic->integers, OPERATOR_EQ, exact_count(x, result),
                                bytes_before_nul(x->logic, x->control.state, string));
    execution_assume(
        x, bit_implies(x->circuit, is_string(x->logic, x->control.state, string), is_length));
}

void follow_strings(Execution *x, ValueId id, State before)
{
    const Instruction *instruction = &x->body->function->values.items[id];
    if (!x->body->universe.has_strings)
        return;
    if (instruction->opcode == OP_TOUCH)
        follow_touch(x, instruction, before);
    else if (instruction->opcode == OP_COPY)
        follow_copy(x, instruction, before);
    else if (instruction->opcode == OP_STORE)
        follow_store(x, operand(x, instruction, 0).id, operand(x, instruction, 1));
    else if (instruction->opcode == OP_OPAQUE && is_call_to(instruction, "strlen") &&
             instruction->width == 64 && instruction->operands.count == 1)
        follow_strlen(x, operand(x, instruction, 0).id, x->values[id]);
}

Int bytes_touched(Execution *x, const Instruction *touch)
{
    if (touch_count(touch) != NO_VALUE)
        return exact_count(x, x->values[touch_count(touch)]);
    Ptr from = x->body->universe.has_strings ? copied_string(x, touch) : NO_PTR;
    return from == NO_PTR ? exact_constant(x->pointers, MAX_CAPACITY)
                          : size_of_string(x, x->control.state, from);
}

/* Of those that read a string no further than to its end. */
static bool is_call_of_string_h(const Instruction *touch)
{
    static const char *const names[] = {"strcmp", "strcasecmp", "strchr",  "strrchr",
                                        "strstr", "strspn",     "strcspn", "strpbrk"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (is_call_to(touch, names[i]))
            return true;
    return false;
}

Bit strings_fit(Execution *x, const Instruction *touch)
{
    Ptr p = operand(x, touch, 0).id;
    State state = x->control.state;
    if (!x->body->universe.has_strings)
        return BIT_FALSE;
    if (touch->number != 1)
        return touch->touch_size == TOUCH_STRING || is_call_of_string_h(touch)
                   ? is_string(x->logic, state, p)
                   : BIT_FALSE;
    Ptr from = copied_string(x, touch);
    if (from == NO_PTR)
        return BIT_FALSE;
    /* The write has been made, and has left the source alone if the two are apart. */
    Bit facts[] = {bit_not(ptr_cell_is_touched(x->pointers, p, from, 1)),
                   is_string(x->logic, state, from),
                   ptr_has_bytes(x->pointers, p, size_of_string(x, state, from))};
    return bit_all(x->circuit, facts, COUNT_OF(facts));
}
