/* A verification condition as a script for people and for heapcheck-solve: `--dump-formulas`. */
#ifndef HEAPCHECK_ABSTRACTION_DUMP_H
#define HEAPCHECK_ABSTRACTION_DUMP_H

#include "abstraction/query.h"

/* Its circuit must have kept its cores, and have just been asked whether it fails. */
const char *vc_dump(Vc *vc, Outcome outcome);

#endif
