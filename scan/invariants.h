/* Candidates for the invariant of each type that heads a structure, and of the file's globals; and
 * whether they hold in a state. The ways in which nodes may be linked come from suggest/layout.h.
 */
#ifndef HEAPCHECK_SCAN_INVARIANTS_H
#define HEAPCHECK_SCAN_INVARIANTS_H

#include "scan/heap_graph.h"
#include "scan/module.h"
#include "suggest/layout.h"

/* A cell of a head, or of a global. */
typedef struct {
    const Global *global;
    const Cell *cell;
} HeadField;

typedef enum {
    CLAIM_SHAPE,
    CLAIM_BACK,      /* each node's `field` is its predecessor or parent */
    CLAIM_BACK_LINK, /* or the address of the link to it */
    CLAIM_LAST,      /* the head's `field` is the last node, if there is one */
    CLAIM_END,       /* or the address of the last link */
    CLAIM_COUNT,
} ClaimKind;

/* One reading of what hangs from a field. */
typedef struct {
    const Type *head; /* NULL for the globals */
    HeadField first;
    const Type *node;
    const Layout *layout;
    Offsets links;
    bool has_sentinel; /* `first` is the link of a node that is embedded in the head */
    uint32_t first_claim, end_claim;
} HeadReading;

typedef struct {
    ClaimKind kind;
    uint32_t reading;
    HeadField field;
    bool is_refuted;
} HeadClaim;

/* Of a claim in one state, over all heads of its type. */
typedef struct {
    bool fails, is_empty; /* the second is of the head for which it fails */
    uint32_t heads, nodes;
    uint32_t head; /* an object for which it fails */
    Value flaw;    /* the address of the cell that is wrong there */
    Value wanted;  /* in that cell, unless it is the shape that fails */
} ClaimState;

typedef VEC(ClaimState) Standings;

typedef struct {
    VEC(HeadReading) readings;
    VEC(HeadClaim) claims;
    bool *is_read; /* by Type.id: its readings have been listed */
    VEC(Value) walked;
} Invariants;

Invariants invariants_new(Arena *arena, const ScannedModule *module);

/* Gives each claim its standing over the objects that have `mark`. New types add claims. */
void evaluate_claims(Arena *arena, Invariants *invariants, const ScannedModule *module,
                     Sequence *sequence, const HeapGraph *heap, uint32_t mark,
                     Standings *standings);

/* Refutes each reading that leaves out nodes which another finds from the same field, as a tree's
 * leftmost path does. */
void refute_partial_readings(Invariants *invariants, const Standings *standings);

/* In the contract language, of a head that is called `name`. */
const char *claim_text(Arena *arena, const Invariants *invariants, const HeadClaim *claim,
                       const char *name);

NodeCount node_count_of(const Invariants *invariants, Sequence *sequence, const HeadClaim *claim,
                        uint32_t head);

#endif
