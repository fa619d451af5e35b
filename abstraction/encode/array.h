/* Where in its array a pointer is, for the functions whose universe has arrays.
 *
 * An object of an indexed type is an array of such objects, and a pointer into it has the number of
 * its element beside its place. Within an array of plain data a pointer has a position in bytes.
 * Both are mathematical integers, and so is the capacity of an object. */
#ifndef HEAPCHECK_ABSTRACTION_ENCODE_ARRAY_H
#define HEAPCHECK_ABSTRACTION_ENCODE_ARRAY_H

#include "abstraction/encode/pointer.h"

/* No object is larger, so an index in bounds is the same number whether it is signed or not. */
#define MAX_CAPACITY (INT64_C(1) << 60)

Int exact_constant(Pointers *pointers, int64_t number);
/* These two take and give NO_INT for 0. */
Int exact_sum(Pointers *pointers, Int a, Int b);
Int exact_product(Pointers *pointers, Int a, int64_t factor);
Int exact_difference(Pointers *pointers, Int a, Int b);
Bit exact_at_most(Pointers *pointers, Int a, Int b);

static inline bool place_is_indexed(const Universe *universe, Place place)
{
    return types_have(&universe->indexed, place.root);
}

/* Of a case at one of its places: its bytes from the start of its element, and that element. */
Int case_position(Pointers *pointers, const Case *c, uint32_t place);
Int case_element(Pointers *pointers, const Case *c, uint32_t place);
Int ptr_position(Pointers *pointers, Ptr p);
Int ptr_element(Pointers *pointers, Ptr p);
/* The bytes of its object. */
Int ptr_capacity(Pointers *pointers, Ptr p);

/* These three are true of a pointer into no indexed type. */
Bit ptr_is_first_element(Pointers *pointers, Ptr p);
Bit ptr_element_exists(Pointers *pointers, Ptr p);
Bit ptr_is_only_element(Pointers *pointers, Ptr p);

/* Whether p lies in an array of plain data, or at a number, and `count` bytes of that follow. */
Bit ptr_has_bytes(Pointers *pointers, Ptr p, Int count);

/* Whether p points at the start of some element of an array of that indexed type. */
Bit ptr_starts_element(Pointers *pointers, Ptr p, const Type *element);
/* Whether p lies in a long array of links that is a member or a global. That is stepped through as
 * plain data is. */
Bit ptr_is_among_links(Pointers *pointers, Ptr p);
/* The same place, so many elements on. It means something only within an indexed type. */
Ptr ptr_other_element(Pointers *pointers, Ptr p, Int count);

/* Asks for the facts about ranges to be instantiated on the integer. */
void note_index(Pointers *pointers, Int index);

#endif
