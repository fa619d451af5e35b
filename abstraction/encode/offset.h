/* The offset of a pointer within its allocation, and the marks that tell how it got there. */
#ifndef HEAPCHECK_ABSTRACTION_ENCODE_OFFSET_H
#define HEAPCHECK_ABSTRACTION_ENCODE_OFFSET_H

#include <assert.h>

#include "abstraction/encode/pointer.h"

/* Offsets and sizes have so many bits on every target. */
enum { OFFSET_WIDTH = 64 };

Int offset_constant(Pointers *pointers, int64_t bytes);
Int offset_sum(Pointers *pointers, Int a, Int b);

/* The pointer that lies `bytes + index` further on in the same array. It has one case. With
 * arrays `shift` is the index as a mathematical integer, and else NO_INT. */
Ptr case_step(Pointers *pointers, const Case *from, int64_t bytes, Int index, Int shift);

/* Whether arithmetic puts b a constant number of bytes behind a. */
bool cases_lie_apart_by(Pointers *pointers, const Case *a, const Case *b, int64_t *bytes);

/* Whether p points at the first byte of its object. One that the function was given counts as the
 * start of its array; see analysis/provenance.h. */
Bit ptr_is_start(Pointers *pointers, Ptr p);

/* The same without that benefit of the doubt. */
Bit ptr_is_surely_start(Pointers *pointers, Ptr p);

/* Whether p has any of the marks. */
Bit ptr_has_mark(Pointers *pointers, Ptr p, Provenance marks);

/* Adds marks to a pointer that has just been made. */
void ptr_mark(Pointers *pointers, Ptr p, Provenance marks);

#endif
