/* The proof obligations of one access to memory, for the instructions that make several. */
#ifndef HEAPCHECK_ABSTRACTION_VC_ACCESS_H
#define HEAPCHECK_ABSTRACTION_VC_ACCESS_H

#include "abstraction/vc/execution.h"

/* That the address lies in a live object. */
void require_live(Execution *x, Ptr address);

/* That a library call or a block keeps to the elements of plain data that the function assigns. */
void require_bytes_assignable(Execution *x, Ptr address, Int count);

/* The same, and that a cell of the width is there; 0 stands for a pointer. */
void require_access(Execution *x, Ptr address, uint32_t width);

/* That the bytes are no constant, and within the function's frame. */
void require_assignable(Execution *x, Ptr address, int64_t size);

/* With all its obligations. */
void execute_store(Execution *x, Ptr address, Term value);

/* An OP_COPY or OP_FILL. */
void execute_block(Execution *x, const Instruction *block);

/* For `ptr_is_at`: an array or a union whose bytes may be overwritten. */
bool is_in_plain_bytes(const void *context, Place place);

#endif
