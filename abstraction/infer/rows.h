/* A clause speaks of up to two nodes, x and y. A *row* is one example with one choice of x and
 * y, so a clause holds in the examples if it is true in each row. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_ROWS_H
#define HEAPCHECK_ABSTRACTION_INFER_ROWS_H

#include "abstraction/infer/head_state.h"

typedef struct {
    const Valuation *valuation;
    uint32_t x, y;
} Row;

static inline bool has_bit(const uint64_t *bits, uint32_t index)
{
    return bits[index / 64] >> (index % 64) & 1;
}

/* The literals about the subject that hold in the row. */
static inline const uint64_t *bits_of(const Vocabulary *vocabulary, uint32_t f, Row row,
                                      uint32_t subject)
{
    if (subject == OF_NONE)
        return row.valuation->ground;
    const FamilyValuation *family = &row.valuation->families[f];
    if (subject == OF_BOTH)
        return &family->binary[row.x * family->count + row.y];
    return &family->unary[(size_t)(subject == OF_X ? row.x : row.y) *
                          words_for(&vocabulary->families.items[f].unary)];
}

/* Where in one valuation a clause is false: for x in `xs`, and y in `ys[x]`, as bits. */
typedef struct {
    uint32_t xs, ys[MAX_ELEMENTS];
} Failures;

/* Says whether there are any. A variable past the first `variables` is always 0. */
bool find_failures(const Vocabulary *vocabulary, const Valuation *valuation, const Guess *clause,
                   uint32_t family, uint32_t variables, Failures *failures);

#endif
