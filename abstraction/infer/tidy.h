/* An inferred invariant as a person would write it. Only reports use this form. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_TIDY_H
#define HEAPCHECK_ABSTRACTION_INFER_TIDY_H

#include "abstraction/infer/vocabulary.h"

/* A predicate that means the same at the head of `loop`, a loop of `function`. */
const Expr *tidy_invariant(Arena *arena, const Function *function, const Loop *loop,
                           const Expr *predicate);

#endif
