/* What a stretch of code may do to the heap, told by type: which cells it writes, and which kinds
 * of object it frees and allocates. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_EFFECTS_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_EFFECTS_H

#include "abstraction/analysis/pointsto.h"

typedef struct {
    Places writes; /* the starts of cells; not those of objects that it allocates itself */
    Types frees, allocates;
} Effects;

/* Of a block whose size is no constant: it covers the array or the struct that it starts at. */
enum { COMPUTED_SIZE = -1 };

/* The bytes that one instruction writes. */
typedef struct {
    ValueId address; /* NO_VALUE if it writes nothing */
    int64_t size;    /* or COMPUTED_SIZE; 1 for a library function that writes one cell */
} Written;

Written instruction_writes(const Function *function, const Target *targets,
                           const Instruction *instruction);

/* Whether so many bytes from there are several members of a struct, all of them plain data. */
bool covers_members(Place place, int64_t size);

void effects_add_write(Arena *arena, Effects *effects, const Target *address, int64_t size);

/* Adds what an OP_ALLOC or OP_FREE does. Stack objects do not count. */
void effects_add_lifetime(Universe *universe, Effects *effects, const Target *targets,
                          const Instruction *instruction);

void effects_add_all(Arena *arena, Effects *effects, const Effects *more);

#endif
