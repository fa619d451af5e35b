/* What the readers of annotations and of invariants share. */
#ifndef HEAPCHECK_FRONTEND_CONTRACT_READER_H
#define HEAPCHECK_FRONTEND_CONTRACT_READER_H

#include "frontend/contract/annotation.h"
#include "frontend/contract/defines.h"

struct AnnotationReader {
    Arena *arena;
    Diagnostics *errors;
    Defines defines;
};

#endif
