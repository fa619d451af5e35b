/* Copies of the heap of a concrete run, which stay when the run goes on.
 *
 * An input has only the objects that the run or its contract touches, while an invariant speaks of
 * all. So each run also gets some bystanders: nodes that nothing leads to, whose links lead
 * anywhere. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_SNAPSHOT_H
#define HEAPCHECK_ABSTRACTION_INFER_SNAPSHOT_H

#include "abstraction/analysis/body.h"
#include "concrete/machine.h"
#include "support/random.h"

/* The cells of a type that are copied: all, unless it has very many. */
typedef struct {
    const Type *type;
    Indices cells; /* ascending */
} CopiedCells;

typedef struct {
    const Type *type;
    bool is_live, is_on_stack;
    const CopiedCells *copied; /* NULL if it has no values */
    Value *values;
} CopiedObject;

typedef struct {
    VEC(CopiedObject) objects; /* the machine's, whose numbers count from 1 */
    Value *locals;             /* for each binding */
} HeapSnapshot;

/* Takes the snapshots of one run after another. */
typedef struct {
    Arena *arena, *run_arena;
    const Body *body;
    Types node_types;
    Places used; /* the cells that the code or a contract accesses */
    Random random;
    uint32_t runs;
    VEC(const CopiedCells *) copied;

    /* Of the present run: */
    HeapSnapshot *old;
    VEC(CopiedObject) bystanders;
    VEC(struct Garbage) garbage;
} Recorder;

enum { FIRST_BYSTANDER = 1 << 20 }; /* as the number of an object */

/* Call at the function's entry. It frees the snapshots of the last run. */
void recorder_start_run(Recorder *recorder, Machine *machine);

HeapSnapshot *take_snapshot(Recorder *recorder, Machine *machine, const Bindings *bindings);

/* NULL if the object did not exist yet. */
const CopiedObject *snapshot_object(const Recorder *recorder, const HeapSnapshot *snapshot,
                                    uint32_t number);

/* Says whether the object, which may be NULL, is live and has a copy of a cell at that offset. */
bool object_read(const CopiedObject *object, int64_t offset, Value *value);

#endif
