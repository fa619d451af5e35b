/* What is known of the globals from their initialisers. */
#ifndef HEAPCHECK_ABSTRACTION_VC_GLOBALS_H
#define HEAPCHECK_ABSTRACTION_VC_GLOBALS_H

#include "abstraction/vc/execution.h"

/* The result of a load from a constant table whose entries there are all string literals or NULL,
 * as in `names[kind]`. NO_PTR for any other load. */
Ptr load_literal(Execution *x, const Instruction *load);

#endif
