/* Integers as vectors of bits, for those that arithmetic or a bound makes need them. */
#ifndef HEAPCHECK_ABSTRACTION_ENCODE_BITS_H
#define HEAPCHECK_ABSTRACTION_ENCODE_BITS_H

#include "abstraction/encode/integer.h"

/* `known` has an entry for each integer: its bits, lowest first, or NULL until they are needed. */
Bit bits_compare(const Integers *integers, Bit **known, IntAtom atom);

#endif
