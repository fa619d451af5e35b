/* Under -fopenmp the code is read and compiled as serial code, with _OPENMP defined, since clang
 * hides the statements under a directive, and with them the places of annotations. A second parse,
 * with the flag, tells the functions for which that is not what they mean. */
#ifndef HEAPCHECK_FRONTEND_AST_OPENMP_H
#define HEAPCHECK_FRONTEND_AST_OPENMP_H

#include "frontend/ast/ast.h"

/* The names of the functions in that parse with a directive that one thread does not pass over. */
Strings openmp_parallel_functions(const Ast *ast, CXTranslationUnit unit);

#endif
