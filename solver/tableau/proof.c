/* Writes the closed tableau of an `unsat` as text, for heapcheck-check-proof. */
#include "solver/tableau/proof.h"

#include <string.h>

#include "support/watchdog.h"

struct Proof {
    Arena *arena;
    const SmtTerms *terms;
    Text text;
    TermList formulas; /* by variable */
    VEC(bool) written; /* by term index */
    TermList pending, learnt;
};

static bool *written(Proof *proof, SmtTerm term)
{
    while (proof->written.count <= term_index(term))
        VEC_PUSH(proof->arena, proof->written, false);
    return &proof->written.items[term_index(term)];
}

static bool has_name(Proof *proof, SmtTerm term)
{
    const TermNode *node = term_node(proof->terms, term);
    return node->name || node->kind == TERM_WITNESS || *written(proof, term);
}

static void write_name(Proof *proof, SmtTerm term)
{
    const char *name = term_node(proof->terms, term)->name;
    watchdog_count(4 + (name ? strlen(name) / 4 : 0));
    text_add(&proof->text, term_is_negated(term) ? " (not " : " ");
    if (name)
        text_add(&proof->text, name);
    else
        text_format(&proof->text, "@%u", term_index(term));
    if (term_is_negated(term))
        text_add(&proof->text, ")");
}

static void write_term(Proof *proof, SmtTerm term)
{
    static const char *const heads[] = {[TERM_AND] = "and",
                                        [TERM_ITE] = "ite",
                                        [TERM_EQUAL] = "=",
                                        [TERM_MEMBER] = "set.member",
                                        [TERM_SUBSET] = "set.subset",
                                        [TERM_REACH] = "set.member (tuple",
                                        [TERM_ACYCLIC] = "rel.acyclic",
                                        [TERM_BELOW] = "below",
                                        [TERM_TUPLE] = "tuple",
                                        [TERM_EMPTY] = "as set.empty",
                                        [TERM_SINGLETON] = "set.singleton",
                                        [TERM_UNION] = "set.union",
                                        [TERM_INTER] = "set.inter",
                                        [TERM_MINUS] = "set.minus"};
    const TermNode *node = term_node(proof->terms, term);
    text_format(&proof->text, "(term @%u (%s", term_index(term), heads[node->kind]);
    for (uint32_t i = 0; i < node->count; i++) {
        if (node->kind == TERM_REACH && i == 2)
            text_add(&proof->text, ") (rel.tclosure");
        write_name(proof, term_operand(proof->terms, term, i));
    }
    if (node->kind == TERM_EMPTY)
        text_format(&proof->text, " %s", sort_info(&proof->terms->sorts, node->sort)->name);
    text_add(&proof->text, node->kind == TERM_REACH ? ")))\n" : "))\n");
    *written(proof, term) = true;
}

static void introduce(Proof *proof, SmtTerm term)
{
    VEC_PUSH(proof->arena, proof->pending, term);
    while (proof->pending.count > 0) {
        SmtTerm top = VEC_LAST(proof->pending);
        uint32_t depth = proof->pending.count;
        if (has_name(proof, top)) {
            proof->pending.count--;
            continue;
        }
        for (uint32_t i = 0; i < term_arity(proof->terms, top); i++)
            if (!has_name(proof, term_operand(proof->terms, top, i)))
                VEC_PUSH(proof->arena, proof->pending, term_operand(proof->terms, top, i));
        if (proof->pending.count == depth)
            write_term(proof, top);
    }
}

void proof_step(Proof *proof, const char *rule, const SmtTerm *arguments, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        introduce(proof, arguments[i]);
    text_format(&proof->text, "(%s", rule);
    for (uint32_t i = 0; i < count; i++)
        write_name(proof, arguments[i]);
    text_add(&proof->text, ")\n");
}

static void write_leaves(Proof *proof, SmtTerm witness)
{
    if (term_kind(proof->terms, witness) == TERM_WITNESS)
        write_name(proof, witness);
    for (uint32_t i = 0; i < term_arity(proof->terms, witness); i++)
        write_leaves(proof, term_operand(proof->terms, witness, i));
}

void proof_witness(Proof *proof, SmtTerm atom, SmtTerm witness)
{
    introduce(proof, atom);
    text_add(&proof->text, "(witness");
    write_name(proof, atom);
    write_leaves(proof, witness);
    text_add(&proof->text, ")\n");
}

/* The kernel's other steps are the clauses of rules, which the checker builds for itself. */
static void log_learnt(void *self, ProofStep step, const Literal *literals, size_t count,
                       uint32_t tag)
{
    (void)tag;
    Proof *proof = self;
    if (step != PROOF_LEARNT)
        return;
    proof->learnt.count = 0;
    for (size_t i = 0; i < count; i++)
        VEC_PUSH(proof->arena, proof->learnt,
                 proof->formulas.items[literal_variable(literals[i])] ^
                     literal_is_negated(literals[i]));
    proof_step(proof, "learn", proof->learnt.items, proof->learnt.count);
}

Proof *proof_new(Arena *arena, const SmtTerms *terms, Kernel *kernel)
{
    Proof *proof = NEW(arena, Proof);
    *proof = (Proof){.arena = arena, .terms = terms, .text.arena = arena};
    proof_add_variable(proof, TERM_FALSE);
    kernel_log_proof(kernel, (ProofLog){proof, log_learnt});
    return proof;
}

void proof_add_variable(Proof *proof, SmtTerm formula)
{
    VEC_PUSH(proof->arena, proof->formulas, formula);
}

void proof_write(const Proof *proof, Text *text)
{
    text_append(text, proof->text.bytes, proof->text.length);
}
