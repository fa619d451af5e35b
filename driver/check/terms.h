/* A contract as two files can compare it: a digest of what each clause means. The same words may
 * mean different things in two files, through a macro or a `define`; and a definition may add
 * clauses to those in the header, which callers in other files do not see. */
#ifndef HEAPCHECK_DRIVER_CHECK_TERMS_H
#define HEAPCHECK_DRIVER_CHECK_TERMS_H

#include "program/program.h"
#include "report/codec.h"

typedef struct {
    Strings requires, ensures, assigns;
    uint32_t has_assigns;
} ContractTerms;

ContractTerms terms_of(Arena *arena, const Contract *contract);

/* Whether a function that keeps the first contract thereby keeps the second: clause by clause, it
 * requires no more, ensures no less, and assigns no more. */
bool terms_imply(const ContractTerms *proved, const ContractTerms *used);

void codec_terms(Codec *codec, ContractTerms *terms);

#endif
