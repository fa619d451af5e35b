/* What the instructions of a function with arrays do to elements and to the lengths of strings.
 * Each of these does nothing in a function that has none. */
#ifndef HEAPCHECK_ABSTRACTION_VC_ARRAYS_H
#define HEAPCHECK_ABSTRACTION_VC_ARRAYS_H

#include "abstraction/vc/execution.h"

/* An unsigned count of the code as a mathematical integer. */
Int exact_count(Execution *x, Term count);

/* A move whose Target has an `element`. */
Ptr execute_element_step(Execution *x, const Instruction *move, const Type *element);

/* The indexed type that an OP_COPY or OP_FILL may cover more than one of, or NULL. */
const Type *element_of_block(Execution *x, const Instruction *block);

/* Runs an OP_COPY or OP_FILL over several elements of an indexed type. Says whether it was one. */
bool execute_block_of_elements(Execution *x, const Instruction *block);

/* What a block does to the CELL_BYTES at the address. If it has at least `size` bytes from there,
 * which may be NO_INT, and is a fill with 0, those are known. */
void overwrite_array(Execution *x, const Instruction *block, Ptr address, Int size);

/* Of a load or a store. The code has no index where the source has a constant one. */
void note_constant_index(Execution *x, const Instruction *access);

/* After an array that may hold nodes has come to life or died. */
void forget_paths_through(Execution *x, Ptr array);

/* After a calloc, whose product has not wrapped if it gives an object. */
void assume_whole_product(Execution *x, const Instruction *allocation, Ptr object);

/* Before a free. */
void assume_first_element(Execution *x, Ptr p);

/* strings.c */

/* After an instruction, which started in the state `before`. */
void follow_strings(Execution *x, ValueId id, State before);

/* Whether the strings that an OP_TOUCH with no count reads or writes are known to fit. */
Bit strings_fit(Execution *x, const Instruction *touch);

/* How many bytes an OP_TOUCH writes at most. */
Int bytes_touched(Execution *x, const Instruction *touch);

#endif
