/* Adding a proposition to a vocabulary. `p->key == 0` has no value where p is NULL, so it
 * becomes `\valid(p) && p->key == 0`. Then it can be read in any state, and a clause may put it
 * anywhere. */
#include "abstraction/infer/propositions.h"

#include <assert.h>

#include "program/expr.h"

static const Expr *both(Arena *arena, const Expr *a, const Expr *b)
{
    return !a || !b ? (a ? a : b) : expr_equal(a, b) ? a : expr_binary(arena, EXPR_AND, a, b);
}

static const Expr *only_if(Arena *arena, const Expr *condition, const Expr *guard)
{
    return guard ? expr_binary(arena, EXPR_IMPLIES, condition, guard) : NULL;
}

static bool is_always_valid(const Terms *terms, const Expr *pointer)
{
    const Contract *contract = terms->body->function->contract;
    int64_t position = pointer->kind == EXPR_PARAM ? pointer->number : -1;
    Exprs conjuncts = {0};
    if (is_address_of_variable(pointer))
        return true;
    VEC_EACH (binding, terms->vocabulary->facts.bindings) {
        const Instruction *value = &terms->body->function->values.items[binding->value];
        if (pointer->kind == EXPR_LOCAL && binding->variable == pointer->variable &&
            value->opcode == OP_PARAM)
            position = value->number;
    }
    if (position < 0 || !contract || loop_changes_lifetimes(terms, pointer->type->target))
        return false;
    VEC_EACH (clause, contract->requires)
        expr_list_conjuncts(terms->arena, clause->predicate, &conjuncts);
    VEC_EACH (conjunct, conjuncts)
        if ((*conjunct)->kind == EXPR_VALID && (*conjunct)->a->kind == EXPR_PARAM &&
            (*conjunct)->a->number == position)
            return true;
    return false;
}

/* What must be valid for the address to be read. An embedded node may be a list's head, which lies
 * in no element though the code takes it for one. */
static const Expr *holder_of(const Terms *terms, const Expr *address)
{
    const Expr *holder = address;
    int64_t offset = 0;
    while (holder->kind == EXPR_OFFSET && holder->number >= 0 &&
           (holder->number > 0 || holder->type->target->kind != TYPE_STRUCT)) {
        offset += holder->number;
        holder = holder->a;
    }
    VEC_EACH (term, terms->pointers)
        if (term->changes && term->expr->kind == EXPR_OFFSET && expr_equal(term->expr->a, holder) &&
            term->expr->number >= 0 && term->expr->number <= offset &&
            offset < term->expr->number + term->expr->type->target->size)
            return term->expr;
    return holder;
}

/* Where a program allocates all nodes of a type, no other node is worth a word. */
static ExprKind status_to_read(const Terms *terms, const Expr *holder)
{
    bool is_new = holder->kind == EXPR_BOUND && types_have(&terms->only_new, holder->type->target);
    return is_new ? EXPR_FRESH : EXPR_VALID;
}

/* A predicate that holds if the expression can be read, or NULL if it always can. */
static const Expr *guard_of(const Terms *terms, const Expr *expr)
{
    Arena *arena = terms->arena;
    const Expr *first = expr->a ? guard_of(terms, expr->a) : NULL,
               *second = expr->b ? guard_of(terms, expr->b) : NULL;
    switch (expr->kind) {
    case EXPR_LOAD: {
        assert(expr->a);
        const Expr *holder = holder_of(terms, expr->a);
        return is_always_valid(terms, holder)
                   ? first
                   : both(arena, first, expr_unary(arena, status_to_read(terms, holder), holder));
    }
    case EXPR_OLD:
    case EXPR_LOOP_ENTRY:
    case EXPR_HERE:
        return first ? expr_new(arena, (Expr){.kind = expr->kind, .a = first}) : NULL;
    case EXPR_AND:
    case EXPR_IMPLIES:
        return both(arena, first, only_if(arena, expr->a, second));
    case EXPR_OR:
        return both(arena, first, only_if(arena, expr_not(arena, expr->a), second));
    case EXPR_CHOICE:
        first = both(arena, first, only_if(arena, expr->a, second));
        return both(arena, first,
                    only_if(arena, expr_not(arena, expr->a), guard_of(terms, expr->c)));
    default:
        return both(arena, first, second);
    }
}

void propose(Terms *terms, Family *family, const Expr *predicate, uint32_t extra_cost)
{
    bool has_x = family && expr_uses_variable(predicate, family->x),
         has_y = family && expr_uses_variable(predicate, family->y);
    Propositions *list = has_y   ? &family->binary
                         : has_x ? &family->unary
                                 : &terms->vocabulary->ground;
    if (has_y && list->count == MAX_BINARY)
        return;
    VEC_PUSH(terms->arena, *list,
             (Proposition){both(terms->arena, guard_of(terms, predicate), predicate),
                           PLAIN_COST + extra_cost});
}

const Expr *seen_from_entry(const Terms *terms, NamedTerm term)
{
    if (term.expr->kind == EXPR_LOOP_ENTRY)
        return term.expr->a;
    return term.changes
               ? expr_new(terms->arena,
                          (Expr){.kind = EXPR_HERE, .type = term.expr->type, .a = term.expr})
               : term.expr;
}

const Expr *say_equal(const Terms *terms, const Expr *a, const Expr *b)
{
    return expr_compare(terms->arena, OPERATOR_EQ, a, b);
}

NamedTerms terms_to(Terms *terms, const Type *type, const Family *family)
{
    NamedTerms found = {0};
    VEC_EACH (term, terms->pointers)
        if (term->expr->type->target == type)
            VEC_PUSH(terms->arena, found, *term);
    VEC_PUSH(
        terms->arena, found,
        (NamedTerm){.expr = expr_constant(terms->arena, terms->body->program->void_pointer, 0)});
    if (family) {
        VEC_PUSH(terms->arena, found, (NamedTerm){.expr = expr_bound(terms->arena, family->x)});
        VEC_PUSH(terms->arena, found, (NamedTerm){.expr = expr_bound(terms->arena, family->y)});
    }
    return found;
}

bool is_worth_saying(const Family *family, NamedTerm a, NamedTerm b)
{
    bool has_y = family && (a.expr->variable == family->y || b.expr->variable == family->y);
    return a.expr != b.expr &&
           (!has_y || a.expr->variable == family->x || b.expr->variable == family->x);
}
