/* All that is known of a function before any formula is made. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_BODY_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_BODY_H

#include "abstraction/analysis/cast.h"
#include "abstraction/analysis/loops.h"
#include "abstraction/analysis/summary.h"

typedef struct {
    const Summary *summary;
    Effects effects;    /* but for the globals that it writes by name */
    const Frame *frame; /* or NULL */
    Origins overrun;    /* arguments whose whole objects it may write, whatever the frame says */
} CallSite;

/* A cell that a loop writes through an address that the loop does not change. */
typedef struct {
    ValueId base; /* NO_VALUE for a global */
    const Global *global;
    int64_t offset;
    uint32_t width; /* 0 for a pointer */
} FixedWrite;

typedef struct {
    Effects effects; /* but for the fixed writes */
    VEC(FixedWrite) fixed;
} LoopEffects;

typedef struct {
    const Program *program;
    const Function *function; /* flattened */
    Indices depths;           /* of its values, as flatten.h says; empty if it has cut points */
    Universe universe;
    const Target *targets;
    Loops loops;
    Indices piece_starts; /* blocks, ascending */
    bool *starts_piece;   /* for each block */
    LoopEffects *loop_effects;
    const CallSite **call_sites; /* for each value */
    Globals globals, exposed_globals;
    Indices private_objects; /* locals and literals that a callee can know only as an argument */
    Exprs contract_parts;
    Disguises disguises;
    Types allocates;
    struct {
        Types pooled, only_pooled;
    } pools; /* those of them that it allocates in some pool */
    const Type
        *hidden_node;    /* a struct whose links a contract follows and an array or union hides */
    bool starts_program; /* it is main: the globals have their initial values */
    bool has_rings;      /* a contract speaks of cycles */
} Body;

Body *body_new(Arena *arena, Summaries *summaries, const Function *function);

/* The same for a function that is flattened already, and may have cut points. */
Body *body_of_flat(Arena *arena, Summaries *summaries, const Function *flat);

/* The width of an access that takes the whole cell, or the first byte of a CELL_BYTES. */
uint32_t cell_width(const Cell *cell);

static inline bool body_starts_piece(const Body *body, BlockId id)
{
    return body->starts_piece[id];
}

#endif
