/* What a contract leaves unsaid about the memory that its function changes and allocates.
 *
 * With a body these are guesses, read off the contract, that a proof must confirm before a caller
 * uses them. Without one they are what the contract is taken to mean. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_FOOTPRINT_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_FOOTPRINT_H

#include "abstraction/analysis/effects.h"
#include "abstraction/analysis/mentions.h"

typedef VEC(const Global *) Globals;

bool globals_have(const Globals *globals, const Global *global);
bool globals_add(Arena *arena, Globals *globals, const Global *global);

/* A bound on what a function writes and frees, as `assigns` gives one. */
typedef struct {
    VEC(Assignable) items;
    Types exempt;        /* objects of these types are not bounded, */
    Places exempt_cells; /* nor are these cells */
} Frame;

/* Each object of type `root` that a call allocates and leaves alive satisfies one of the `ways`,
 * which are predicates about `object` in the state at return. */
typedef struct {
    const Type *root;
    const Variable *object;
    Exprs ways;
} AllocationPost;

typedef VEC(AllocationPost) AllocationPosts;

const Frame *frame_as_written(Arena *arena, const Contract *contract);

/* The objects that the `requires` speaks of, and the globals that the function writes. Plain data
 * is exempt, unless the function `is_untyped`: then that may be any object of its caller's. */
const Frame *frame_from_requires(Arena *arena, const Program *program, const Function *function,
                                 const Effects *effects, const Globals *written, bool is_untyped);

/* The frame with no exemption for pointers that stand alone, or NULL if it has none. A write
 * through a `T **` could be to one of those by its type, but most often the `requires` says where
 * it goes. */
const Frame *frame_without_lone_pointers(Arena *arena, const Frame *frame);

/* Just the globals, if the contract reads as that of a constructor or a copy; else NULL. */
const Frame *frame_of_builder(Arena *arena, const Contract *contract, const Frame *frame);

/* The same frame for a caller, who may know of more structs around the exempt ones than the callee,
 * whose roots are `known`. */
const Frame *frame_seen_from(Universe *universe, const Frame *frame, const Types *known);

/* All that the arguments and the globals reach, or NULL if that may be anything. The caller has
 * names for the `named` globals; of the others only their types count. */
const Frame *frame_from_reach(Universe *universe, const Function *function, const Globals *named);

/* New objects are among those that the `ensures` speaks of, or hang directly off one. If
 * `is_narrow`, only those may hang off that cannot be among them. */
AllocationPosts allocation_posts_from_ensures(Arena *arena, const Program *program,
                                              const Function *function, const Types *allocates,
                                              bool is_narrow);

#endif
