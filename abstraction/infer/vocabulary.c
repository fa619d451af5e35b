/* Putting a vocabulary together, and its plainest propositions: equality, liveness and the order of
 * integers, among the terms and any one or two nodes. */
#include "abstraction/analysis/pointer_type.h"
#include "abstraction/infer/balances.h"
#include "abstraction/infer/nested.h"
#include "abstraction/infer/propositions.h"
#include "program/expr.h"

enum { INTEGER_COST = 6, MAX_CONSTANTS = 5 };

static void propose_lifetime(Terms *terms, Family *family, NamedTerm term)
{
    Arena *arena = terms->arena;
    const Type *type = term.expr->type->target;
    bool is_variable = term.expr->kind == EXPR_BOUND;
    if (is_address_of_variable(term.expr) || type->kind == TYPE_FUNCTION)
        return;
    propose(terms, family, expr_unary(arena, EXPR_VALID, term.expr), term.cost);
    if (is_variable && loop_changes_lifetimes(terms, type))
        propose(terms, family, expr_loop_entry(arena, expr_unary(arena, EXPR_VALID, term.expr)), 2);
    if (terms->body->allocates.count > 0)
        propose(terms, family, expr_unary(arena, EXPR_FRESH, term.expr), term.cost);
}

static void propose_for_type(Terms *terms, const Type *type, Family *family)
{
    NamedTerms nodes = terms_to(terms, type, family);
    VEC_EACH (a, nodes) {
        for (const NamedTerm *b = nodes.items; b < a; b++)
            if (is_worth_saying(family, *a, *b) &&
                !(is_buffer(type) && a->expr->kind == EXPR_BOUND))
                propose(terms, family,
                        is_null(*a) ? say_equal(terms, b->expr, a->expr)
                                    : say_equal(terms, a->expr, b->expr),
                        a->cost + b->cost +
                            (a->is_bygone || b->is_bygone ? 3 + (family ? BYGONE_COST : 0) : 0));
        if (is_null(*a))
            continue;
        if (!family || a->expr->variable != family->y)
            propose_lifetime(terms, family, *a);
        if (family)
            propose_fields(terms, family, a, &nodes);
    }
    if (family)
        propose_links(terms, family, &nodes);
}

static Exprs find_constants(const Terms *terms)
{
    const Function *function = terms->body->function;
    Offsets numbers = {0};
    Exprs constants = {0};
    VEC_PUSH(terms->arena, numbers, 0);
    VEC_EACH (part, terms->body->contract_parts)
        if ((*part)->kind == EXPR_CONSTANT && (*part)->sort == SORT_INT)
            VEC_PUSH(terms->arena, numbers, expr_constant_value(*part));
    VEC_EACH (user, function->values) {
        if (user->opcode != OP_PHI && (user->opcode != OP_OPERATOR || user->operator<OPERATOR_EQ))
            continue;
        VEC_EACH (operand, user->operands) {
            const Instruction *value = &function->values.items[*operand];
            if (value->opcode == OP_CONSTANT && value->width > 1)
                VEC_PUSH(terms->arena, numbers,
                         (int64_t)word_convert(OPERATOR_SEXT, (uint64_t)value->number, value->width,
                                               64));
        }
    }
    VEC_EACH (number, numbers) {
        const int64_t *first = numbers.items;
        while (*first != *number)
            first++;
        if (first == number && constants.count < MAX_CONSTANTS)
            VEC_PUSH(terms->arena, constants,
                     expr_constant(terms->arena, terms->body->program->int_type, *number));
    }
    return constants;
}

static void propose_integers(Terms *terms)
{
    Exprs constants = find_constants(terms);
    VEC_EACH (a, terms->integers) {
        VEC_EACH (b, terms->integers)
            if (a->changes && (!b->changes || b < a))
                propose_order(terms, NULL, a->expr, b->expr, INTEGER_COST + a->cost + b->cost);
        VEC_EACH (constant, constants)
            if (constant == constants.items || (a->changes && !a->expr->type->is_bool))
                propose_order(terms, NULL, a->expr, *constant,
                              (constant == constants.items && a->changes ? 2 : INTEGER_COST) +
                                  a->cost);
    }
}

static bool has_order(const Exprs *parts)
{
    VEC_EACH (part, *parts)
        if ((*part)->kind == EXPR_OPERATOR && (*part)->operator> OPERATOR_NE &&(*part)->operator<
                                              OPERATOR_ZEXT && expr_has(*part, KIND(EXPR_LOAD)))
            return true;
    return false;
}

static bool has_old_order(const Exprs *parts)
{
    VEC_EACH (part, *parts)
        if (((*part)->kind == EXPR_OLD || (*part)->kind == EXPR_LOOP_ENTRY) &&
            expr_has(*part, KIND(EXPR_REACH) | KIND(EXPR_REACH1) | KIND(EXPR_SEGMENT)))
            return true;
    return false;
}

const Vocabulary *vocabulary_new(Arena *arena, const Body *body, uint32_t loop, uint32_t effort)
{
    Vocabulary *vocabulary = NEW(arena, Vocabulary);
    Terms terms = {.arena = arena,
                   .body = body,
                   .loop = &body->loops.loops.items[loop],
                   .effects = &body->loop_effects[loop],
                   .effort = effort,
                   .orders_data = effort >= 2 || has_order(&body->contract_parts),
                   .recalls_order =
                       effort > 0 || body->has_rings || has_old_order(&body->contract_parts),
                   .vocabulary = vocabulary};
    Types seen = {0};
    find_terms(&terms);
    vocabulary->used = terms.used;
    VEC_EACH (type, vocabulary->facts.node_types) {
        Variable *variables = NEW_ARRAY(arena, Variable, 2);
        variables[0] = (Variable){.name = "x", .type = pointer_type(arena, body->program, *type)};
        variables[1] = (Variable){.name = "y", .type = variables[0].type};
        VEC_PUSH(arena, vocabulary->families,
                 (Family){.type = *type, .x = &variables[0], .y = &variables[1]});
        propose_for_type(&terms, *type, &VEC_LAST(vocabulary->families));
        types_add(arena, &seen, *type);
    }
    VEC_EACH (term, terms.pointers)
        if (types_add(arena, &seen, term->expr->type->target))
            propose_for_type(&terms, term->expr->type->target, NULL);
    propose_buffers(&terms);
    propose_integers(&terms);
    propose_from_conditions(&terms);
    propose_from_contracts(&terms);
    seed_nested_parts(&terms);
    seed_balances(&terms);
    return vocabulary;
}
