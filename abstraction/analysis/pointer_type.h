/* Types for the expressions that the prover makes up itself. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_POINTER_TYPE_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_POINTER_TYPE_H

#include "program/program.h"

/* The program's pointer to `target`, or a stand-in that only expressions may have. */
static inline const Type *pointer_type(Arena *arena, const Program *program, const Type *target)
{
    VEC_EACH (type, program->types)
        if ((*type)->kind == TYPE_POINTER && (*type)->target == target)
            return *type;
    Type *pointer = arena_copy(arena, program->void_pointer, sizeof *pointer);
    pointer->name = arena_format(arena, "%s *", target->name);
    pointer->target = target;
    return pointer;
}

#endif
