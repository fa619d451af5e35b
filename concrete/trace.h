/* Runs that are written down instruction by instruction, and whose heap can still be read at any of
 * their moments. The guard holds the prover's formulas against them. */
#ifndef HEAPCHECK_CONCRETE_TRACE_H
#define HEAPCHECK_CONCRETE_TRACE_H

#include "concrete/search.h"

/* The start of a block of the traced function, or one of its values that the run has computed. A
 * call with all that it does is one entry. The values that are in no block come first. */
typedef struct {
    BlockId block;
    ValueId id; /* NO_VALUE for the start of the block */
    Value value;
    bool is_known; /* not an integer that the interpreter cannot compute */
    uint32_t time; /* afterwards; the entry is time 0 */
} TraceEntry;

typedef VEC(Value) TracePointers;

typedef struct Trace {
    Machine *machine;
    VEC(TraceEntry) entries;
    /* Nodes of which an assumed quantifier holds in a way that no earlier trace shows. */
    TracePointers examples;
    uint32_t size;    /* how many structs the input has */
    bool has_faulted; /* after the last entry */
} Trace;

typedef VEC(Trace *) Traces;

/* Makes the runs that the search would, and traces them all, or else a few: one of the largest, and
 * enough to take each branch of the code and of the assumed clauses that any took. The largest
 * comes first. The function need not be one of the program's own. */
Traces trace_runs(Arena *arena, const Program *program, const Function *function,
                  const SearchLimits *limits, bool wants_all);

/* A pointer that is NULL or a poison value, or is moved from one, has no object. */
bool trace_has_object(Value pointer);

Value trace_argument(const Trace *trace, uint32_t position);
Value trace_global(Trace *trace, const Global *global);
bool trace_is_live(const Trace *trace, uint32_t time, Value pointer);

/* Whether the pointer is properly at a `target`, live or not. */
bool trace_points_at(const Trace *trace, Value pointer, const Type *target);

/* Whether the pointer is past the first byte of an array or a union. */
bool trace_is_amid_data(const Trace *trace, Value pointer);

/* Reads `width` bits, or a pointer if that is 0. False if the heap has no such value there. */
bool trace_read(Trace *trace, uint32_t time, Value address, uint32_t width, Value *value);

typedef struct {
    const Link *link;
    Value from, to, avoided; /* no link out of `avoided` counts */
} TracePath;

/* Sets whether zero or more links lead that way. False if some link cannot be read. */
bool trace_reaches(Trace *trace, uint32_t time, TracePath path, bool *reaches);

/* The pointers to a `target` in all objects that are ever alive. */
TracePointers trace_list_pointers(Arena *arena, Trace *trace, const Type *target);

#endif
