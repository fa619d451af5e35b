/* Propositions of strings and other arrays of plain data that a loop makes, grows or frees. */
#include "abstraction/infer/propositions.h"
#include "program/expr.h"

bool is_buffer(const Type *type)
{
    return type->kind != TYPE_STRUCT && type->kind != TYPE_POINTER && type->kind != TYPE_FUNCTION;
}

const Expr *say_same_object(const Terms *terms, const Expr *held, const Expr *pointer)
{
    Arena *arena = terms->arena;
    if (pointer->type->target->kind == TYPE_STRUCT)
        return say_equal(terms, held, pointer);
    return expr_not(
        arena, expr_binary(arena, EXPR_OUTSIDE, pointer, expr_unary(arena, EXPR_SINGLETON, held)));
}

bool may_hold_buffer(NamedTerm term, const Type *buffer)
{
    const Type *pointee = term.expr->type->target;
    return !is_address_of_variable(term.expr) && !term.is_earlier &&
           term.expr->kind != EXPR_PARAM && is_buffer(buffer) && is_buffer(pointee) &&
           place_fits((Place){buffer, 0}, pointee);
}

static void propose_holders(Terms *terms, Family *family)
{
    VEC_EACH (term, terms->pointers)
        if (may_hold_buffer(*term, family->type))
            propose(terms, family,
                    say_same_object(terms, term->expr, expr_bound(terms->arena, family->x)),
                    term->cost);
}

static void propose_sharing(Terms *terms, const NamedTerm *a)
{
    VEC_EACH (b, terms->pointers)
        if ((!b->changes || b < a) && is_buffer(b->expr->type->target) &&
            !is_address_of_variable(b->expr))
            propose(terms, NULL, say_same_object(terms, b->expr, a->expr), a->cost + b->cost + 1);
}

void propose_buffers(Terms *terms)
{
    VEC_EACH (family, terms->vocabulary->families)
        propose_holders(terms, family);
    VEC_EACH (term, terms->pointers) {
        const Type *pointee = term->expr->type->target;
        if (term->changes && is_buffer(pointee) && loop_changes_lifetimes(terms, pointee))
            propose_sharing(terms, term);
    }
}
