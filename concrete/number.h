/* Integers. One that depends on the input is a term, so copying and counting choose nothing; the
 * search forks only where a test could go either way, and then only two ways. */
#ifndef HEAPCHECK_CONCRETE_NUMBER_H
#define HEAPCHECK_CONCRETE_NUMBER_H

#include "concrete/state.h"

/* What an integer is under the witness. */
static inline uint64_t witness_of(const Machine *machine, Value value)
{
    return value.object == TERM ? machine->terms.items[value.number].value : (uint64_t)value.number;
}

/* The widths of an operator's operands and of its result. */
typedef struct {
    uint32_t operand, result;
} Widths;

uint64_t compute_operator(Operator op, Widths widths, uint64_t a, uint64_t b);

/* What a term that is no input comes to, given its operands' values. */
uint64_t compute_term(const Machine *machine, const NumberTerm *term);

/* Abandons the run where C gives no result, as in a shift by the width or more. */
Value apply_operator(Machine *machine, Operator op, Widths widths, Value a, Value b);

/* The floating-point instruction `text`, which float_is_known. */
Value apply_float(Machine *machine, const char *text, Widths widths, Value a, Value b);

/* An arbitrary integer of `width` bits. `type` may be NULL. */
Value new_input(Machine *machine, uint32_t width, const Type *type, bool is_of_entry);

/* An integer that cannot be computed. A run that comes to depend on it is abandoned. */
Value new_opaque(Machine *machine, uint32_t width);

bool is_opaque(const Machine *machine, Value value);

/* An opaque integer that is the bytes of a pointer, from byte `first` on. */
Value new_fragment(Machine *machine, Value pointer, int64_t first, uint32_t width);

/* The outcome of a one-bit condition. `site` is the instruction that tests it, if one does. */
bool decide_condition(Machine *machine, Value condition, Want want, const Instruction *site);

bool decide_comparison(Machine *machine, Operator op, uint32_t width, Value a, Value b, Want want);

/* A comparison that is false only at a fault. The search takes that way first, since it is short,
 * and runs that are only shown to watchers keep away from it. */
bool decide_safety(Machine *machine, Operator op, uint32_t width, Value a, Value b);

/* Fixes an integer: in turn at each value below `tries`, and then at one other. */
uint64_t fix_number(Machine *machine, Value value, uint32_t tries);

/* Whether the integer is an input, or one cast to another width. */
bool is_plain_input(const Machine *machine, Value value);

#endif
