/* Appends steps to a certificate, and takes the kernel's lemmas and learnt clauses into it.
 *
 * The kernel logs its lemmas with a tag, which tells here what they are instances of. */
#include "solver/circuit/recorder.h"

#include "solver/circuit/gates.h"

enum { WORDS_PER_INSTANCE = 1 + MAX_SCHEMA_VARIABLES };

/* The tag of a sum is this, plus the place of its factors. */
enum { FIRST_TAG_OF_SUMS = 1 << 30 };

ProofRecorder *recorder_new(Circuit *circuit, bool finds_premises)
{
    ProofRecorder *recorder = NEW(circuit->arena, ProofRecorder);
    recorder->arena = circuit->arena;
    recorder->certifier = certifier_new(circuit->arena, circuit, finds_premises);
    return recorder;
}

void record_step(ProofRecorder *recorder, CertificateStep step, const uint32_t *numbers,
                 size_t count, const Literals *literals)
{
    Indices *words = &recorder->certificate;
    uint32_t literal_count = literals ? literals->count : 0;
    VEC_RESERVE(recorder->arena, *words, words->count + 2 + count + literal_count);
    words->items[words->count++] = step;
    words->items[words->count++] = (uint32_t)count + literal_count;
    for (size_t i = 0; i < count; i++)
        words->items[words->count++] = numbers[i];
    for (uint32_t i = 0; i < literal_count; i++)
        words->items[words->count++] = literals->items[i];
}

uint32_t recorder_tag(ProofRecorder *recorder, uint32_t schema, const SchemaValues *at)
{
    if (!recorder)
        return TAG_OF_RULES;
    VEC_PUSH(recorder->arena, recorder->instances, schema);
    for (uint32_t i = 0; i < MAX_SCHEMA_VARIABLES; i++)
        VEC_PUSH(recorder->arena, recorder->instances, at->values[i]);
    return recorder->instances.count / WORDS_PER_INSTANCE;
}

uint32_t recorder_tag_sum(ProofRecorder *recorder, const uint32_t *factors, size_t count)
{
    if (!recorder)
        return TAG_OF_RULES;
    uint32_t tag = FIRST_TAG_OF_SUMS + recorder->factors.count;
    for (size_t i = 0; i < count; i++)
        VEC_PUSH(recorder->arena, recorder->factors, factors[i]);
    return tag;
}

/* The encoder records the input itself, with where it comes from. */
static void take_step(void *self, ProofStep step, const Literal *literals, size_t count,
                      uint32_t tag)
{
    ProofRecorder *recorder = self;
    if (step == PROOF_LEARNT)
        record_step(recorder, CERTIFY_LEARNT, literals, count, NULL);
    else if (step == PROOF_LEMMA && tag == TAG_OF_RULES)
        record_step(recorder, CERTIFY_RULE, literals, count, NULL);
    else if (step == PROOF_LEMMA && tag >= FIRST_TAG_OF_SUMS)
        record_step(recorder, CERTIFY_SUM, literals, count,
                    &(Literals){.items = recorder->factors.items + (tag - FIRST_TAG_OF_SUMS),
                                .count = (uint32_t)count});
    else if (step == PROOF_LEMMA)
        record_step(recorder, CERTIFY_INSTANCE,
                    recorder->instances.items + (size_t)(tag - 1) * WORDS_PER_INSTANCE,
                    WORDS_PER_INSTANCE, NULL);
}

void recorder_listen(ProofRecorder *recorder, Kernel *kernel)
{
    kernel_log_proof(kernel, (ProofLog){recorder, take_step});
}

void circuit_certify(Circuit *circuit)
{
    assert(!circuit->encoder);
    circuit->recorder = recorder_new(circuit, false);
}
