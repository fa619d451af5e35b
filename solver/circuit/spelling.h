/* The bits of a circuit as terms of SMT-LIB, with cvc5's spellings. */
#ifndef HEAPCHECK_SOLVER_CIRCUIT_SPELLING_H
#define HEAPCHECK_SOLVER_CIRCUIT_SPELLING_H

#include "solver/circuit/legend.h"

typedef struct {
    Legend *legend;
    Text *script;
    uint8_t *uses; /* by gate: 0, 1, or more */
    bool *is_introduced;
    Map declared; /* the symbols of nodes and relations */
} BitSpeller;

BitSpeller speller_new(Legend *legend, Text *script);

/* Count each bit that will be asserted, and then call `speller_name_shared`. */
void speller_count_use(BitSpeller *speller, Bit bit);
void speller_name_shared(BitSpeller *speller);

bool speller_has_use_for(const BitSpeller *speller, Bit bit);

/* Writes the declarations and definitions that the bits need, and the script lacks so far. */
void speller_introduce(BitSpeller *speller, const Bit *bits, size_t count);

/* Writes the disjunction of bits that have been introduced. */
void speller_write_any(const BitSpeller *speller, const Bit *bits, size_t count);

#endif
