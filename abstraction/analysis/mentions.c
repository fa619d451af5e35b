/* A function mentions its own contract and annotations, and the contracts of what it calls. */
#include "abstraction/analysis/mentions.h"

static void clauses_list_parts(Arena *arena, const Clauses *clauses, Exprs *parts)
{
    VEC_EACH (clause, *clauses)
        expr_list_parts(arena, clause->predicate, parts);
}

void contract_list_parts(Arena *arena, const Contract *contract, Exprs *parts)
{
    if (!contract)
        return;
    clauses_list_parts(arena, &contract->requires, parts);
    clauses_list_parts(arena, &contract->ensures, parts);
    if (contract->decreases)
        expr_list_parts(arena, contract->decreases->predicate, parts);
    VEC_EACH (item, contract->assigns)
        expr_list_parts(arena, item->base, parts);
}

Exprs function_list_parts(Arena *arena, const Function *function)
{
    Exprs parts = {0};
    contract_list_parts(arena, function->contract, &parts);
    VEC_EACH (value, function->values) {
        if (value->opcode == OP_CALL)
            contract_list_parts(arena, value->function->contract, &parts);
        if (value->clause)
            expr_list_parts(arena, value->clause->predicate, &parts);
    }
    VEC_EACH (block, function->blocks) {
        if (block->loop)
            clauses_list_parts(arena, &block->loop->invariants, &parts);
        if (block->loop && block->loop->variant)
            expr_list_parts(arena, block->loop->variant->predicate, &parts);
    }
    return parts;
}
