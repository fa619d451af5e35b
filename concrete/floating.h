/* Floating-point instructions on floats and doubles, which are kept as their bits. */
#ifndef HEAPCHECK_CONCRETE_FLOATING_H
#define HEAPCHECK_CONCRETE_FLOATING_H

#include "concrete/number.h"

/* Whether `text` names an instruction that float_compute knows, such as "fadd" or "fcmp olt". */
bool float_is_known(const char *text);

uint64_t float_compute(const char *text, Widths widths, uint64_t a, uint64_t b);

double float_from_bits(uint32_t width, uint64_t bits);
uint64_t float_to_bits(uint32_t width, double number);

#endif
