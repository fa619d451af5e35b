/* Writes the steps of a proof, in the format of docs/solver-proofs.md. Each term is written once,
 * just before the first step that mentions it. */
#ifndef HEAPCHECK_SOLVER_TABLEAU_PROOF_H
#define HEAPCHECK_SOLVER_TABLEAU_PROOF_H

#include "solver/kernel/kernel.h"
#include "solver/term/term.h"

typedef struct Proof Proof;

/* From now on it also writes what the kernel learns. */
Proof *proof_new(Arena *arena, const SmtTerms *terms, Kernel *kernel);

/* The formula that the kernel's next variable stands for. */
void proof_add_variable(Proof *proof, SmtTerm formula);

void proof_step(Proof *proof, const char *rule, const SmtTerm *arguments, uint32_t count);

/* The step that brings in the witness of an atom. */
void proof_witness(Proof *proof, SmtTerm atom, SmtTerm witness);

/* Adds the steps so far to the text. */
void proof_write(const Proof *proof, Text *text);

#endif
