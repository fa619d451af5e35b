/* Finding the nodes of one example of which a clause is false.
 *
 * Each literal narrows a set of nodes, so a clause that holds is mostly done with before any
 * pair is looked at. */
#include "abstraction/infer/rows.h"

/* Those of the nodes for which all of the clause's literals about the subject are false. */
static uint32_t falsifying(const uint64_t *bits, size_t stride, const Guess *clause,
                           LiteralSubject subject, uint32_t nodes)
{
    for (uint32_t i = 0; i < clause->count; i++) {
        if (clause->literals[i].subject != subject)
            continue;
        for (uint32_t rest = nodes; rest; rest &= rest - 1) {
            uint32_t node = (uint32_t)__builtin_ctz(rest);
            nodes &=
                ~((uint32_t)has_bit(bits + node * stride, clause->literals[i].literal) << node);
        }
    }
    return nodes;
}

bool find_failures(const Vocabulary *vocabulary, const Valuation *valuation, const Guess *clause,
                   uint32_t family, uint32_t variables, Failures *failures)
{
    failures->xs = failures->ys[0] = falsifying(valuation->ground, 0, clause, OF_NONE, 1);
    if (variables == 0 || !failures->xs)
        return failures->xs;
    const FamilyValuation *nodes = &valuation->families[family];
    size_t words = words_for(&vocabulary->families.items[family].unary);
    uint32_t all = (UINT32_C(1) << nodes->count) - 1;
    failures->xs = falsifying(nodes->unary, words, clause, OF_X, all);
    uint32_t ys =
        variables == 2 && failures->xs ? falsifying(nodes->unary, words, clause, OF_Y, all) : 1;
    for (uint32_t rest = failures->xs; rest; rest &= rest - 1) {
        uint32_t x = (uint32_t)__builtin_ctz(rest);
        failures->ys[x] =
            falsifying(&nodes->binary[(size_t)x * nodes->count], 1, clause, OF_BOTH, ys);
        if (!failures->ys[x])
            failures->xs &= ~(UINT32_C(1) << x);
    }
    return failures->xs;
}
