/* A guess is a clause that is stored as the numbers of its literals in a vocabulary. This file
 * gives its predicate and its cost. The predicate is written as people would write it, with the
 * negated literals as the premise of an implication. */
#include "abstraction/infer/vocabulary.h"
#include "program/expr.h"

static const Expr *proposition_of(Arena *arena, const Vocabulary *vocabulary, const Guess *guess,
                                  uint32_t position)
{
    uint32_t subject = guess->literals[position].subject,
             index = guess->literals[position].literal / 2;
    if (subject == OF_NONE)
        return index < vocabulary->ground.count ? vocabulary->ground.items[index].predicate : NULL;
    if (guess->family >= vocabulary->families.count)
        return NULL;
    const Family *family = &vocabulary->families.items[guess->family];
    const Propositions *list = subject == OF_BOTH ? &family->binary : &family->unary;
    if (index >= list->count)
        return NULL;
    const Expr *predicate = list->items[index].predicate;
    return subject == OF_Y
               ? expr_substitute(arena, predicate, family->x, expr_bound(arena, family->y))
               : predicate;
}

const Expr *guess_predicate(Arena *arena, const Vocabulary *vocabulary, const Guess *guess)
{
    const Expr *premise = NULL, *conclusion = NULL;
    if (guess->seed != NO_SEED)
        return guess->seed < vocabulary->seeds.count ? vocabulary->seeds.items[guess->seed] : NULL;
    if (guess->count > MAX_LITERALS)
        return NULL;
    for (uint32_t i = 0; i < guess->count; i++) {
        const Expr *predicate = proposition_of(arena, vocabulary, guess, i);
        if (!predicate)
            return NULL;
        if (guess->literals[i].literal & 1)
            premise = premise ? expr_binary(arena, EXPR_AND, premise, predicate) : predicate;
        else
            conclusion =
                conclusion ? expr_binary(arena, EXPR_OR, conclusion, predicate) : predicate;
    }
    const Expr *clause = premise && conclusion
                             ? expr_binary(arena, EXPR_IMPLIES, premise, conclusion)
                         : premise    ? expr_not(arena, premise)
                         : conclusion ? conclusion
                                      : expr_truth(arena, false);
    if (!expr_has(clause, KIND(EXPR_BOUND)))
        return clause;
    const Family *family = &vocabulary->families.items[guess->family];
    if (expr_uses_variable(clause, family->y))
        clause = expr_quantifier(arena, EXPR_FORALL, family->y, NULL, clause);
    return expr_uses_variable(clause, family->x)
               ? expr_quantifier(arena, EXPR_FORALL, family->x, NULL, clause)
               : clause;
}

uint32_t guess_cost(const Vocabulary *vocabulary, const Guess *guess)
{
    uint32_t cost = 0, surcharge = 0;
    for (uint32_t i = 0; i < guess->count; i++) {
        uint32_t subject = guess->literals[i].subject;
        const Propositions *list = &vocabulary->ground;
        if (subject != OF_NONE) {
            const Family *family = &vocabulary->families.items[guess->family];
            list = subject == OF_BOTH ? &family->binary : &family->unary;
            surcharge = subject == OF_X ? UNARY_COST : BINARY_COST;
        }
        cost += list->items[guess->literals[i].literal / 2].cost;
    }
    return guess->seed != NO_SEED ? SEED_COST : cost + surcharge;
}

void guess_sort(Guess *guess)
{
    for (uint32_t i = 1; i < guess->count; i++) {
        __typeof__(*guess->literals) moved = guess->literals[i], *at = &guess->literals[i];
        for (; at > guess->literals &&
               (at[-1].subject != moved.subject ? at[-1].subject > moved.subject
                                                : at[-1].literal > moved.literal);
             at--)
            *at = at[-1];
        *at = moved;
    }
}
