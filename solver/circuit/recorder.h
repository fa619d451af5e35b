/* Writes down the solver's steps on a circuit, as the certificate that solver/checker reads. */
#ifndef HEAPCHECK_SOLVER_CIRCUIT_RECORDER_H
#define HEAPCHECK_SOLVER_CIRCUIT_RECORDER_H

#include "solver/checker/certificate.h"
#include "solver/circuit/schema.h"
#include "solver/kernel/kernel.h"

typedef struct ProofRecorder {
    Arena *arena;
    Indices certificate;
    Indices instances; /* that were made on demand: schema, x, y, z */
    Indices factors;   /* of the lemmas that are sums of inequalities */
    Certifier *certifier;
} ProofRecorder;

/* The tag of a lemma that is an instance of a relation's rule. */
enum { TAG_OF_RULES = 0 };

ProofRecorder *recorder_new(Circuit *circuit, bool finds_premises);

/* Has the kernel's lemmas and learnt clauses recorded. */
void recorder_listen(ProofRecorder *recorder, Kernel *kernel);

/* A step of some numbers and then some literals. */
void record_step(ProofRecorder *recorder, CertificateStep step, const uint32_t *numbers,
                 size_t count, const Literals *literals);

/* Each of these takes a NULL recorder. */
#define RECORD(recorder, step, literals, ...)                                                      \
    ((recorder) ? record_step(recorder, step, (uint32_t[]){__VA_ARGS__},                           \
                              COUNT_OF(((uint32_t[]){__VA_ARGS__})), literals)                     \
                : (void)0)

/* The tag of a lemma that is this instance. It is recorded only if a learnt clause rests on it. */
uint32_t recorder_tag(ProofRecorder *recorder, uint32_t schema, const SchemaValues *at);

/* Likewise of a lemma whose negated literals, times these factors, add up to a false inequality. */
uint32_t recorder_tag_sum(ProofRecorder *recorder, const uint32_t *factors, size_t count);

/* As circuits_certify, for one circuit. */
void circuit_certify(Circuit *circuit);

#endif
