/* The `assigns` of a suggestion: as narrow as runs allow and a line has room for. */
#ifndef HEAPCHECK_SUGGEST_ASSIGNS_H
#define HEAPCHECK_SUGGEST_ASSIGNS_H

#include "suggest/trial.h"

/* Empty if nothing that a contract can name covers the writes. */
Strings guess_assigns(Study *study, const Trial *trial);

bool assigns_nothing(const Strings *assigns);

#endif
