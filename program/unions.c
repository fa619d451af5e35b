/* Each rewriting goes through the parts of a set: the plain sets that it is the union of, under the
 * quantifiers that name them. */
#include "program/unions.h"

/* The `number` of an EXPR_DISJOINT until it is rewritten. */
enum { OF_OWNED_SETS = 1 };

static bool has_union(const Expr *set)
{
    if (set->sort != SORT_SET)
        return false;
    if (set->kind == EXPR_UNION_OF)
        return true;
    return (set->a && has_union(set->a)) || (set->b && has_union(set->b)) ||
           (set->c && has_union(set->c));
}

const Expr *expr_union_of(Arena *arena, const Variable *variable, const Expr *domain,
                          const Expr *part)
{
    return expr_new(arena, (Expr){.kind = EXPR_UNION_OF,
                                  .type = part->type,
                                  .variable = variable,
                                  .a = domain,
                                  .b = part});
}

static bool names_state(const Expr *expr)
{
    return expr->kind == EXPR_OLD || expr->kind == EXPR_LOOP_ENTRY || expr->kind == EXPR_HERE;
}

static const Expr *in_state(Arena *arena, ExprKind state, const Expr *expr)
{
    if (!expr || expr->kind == EXPR_BOUND || expr->kind == EXPR_EMPTY || expr->kind == state)
        return expr;
    return expr_new(arena, (Expr){.kind = state, .type = expr->type, .a = expr});
}

/* The same set, whose outermost operation is no \old or \at unless it follows links. */
static const Expr *opened(Arena *arena, const Expr *set)
{
    if (!names_state(set))
        return set;
    const Expr *inner = opened(arena, set->a);
    if (inner->link || names_state(inner))
        return set;
    Expr copy = *inner;
    copy.a = in_state(arena, set->kind, inner->a);
    copy.b = in_state(arena, set->kind, inner->b);
    copy.c = in_state(arena, set->kind, inner->c);
    return expr_new(arena, copy);
}

const Expr *as_union_of(Arena *arena, const Expr *set)
{
    set = set->sort == SORT_SET ? opened(arena, set) : set;
    return set->kind == EXPR_UNION_OF ? set : NULL;
}

/* With a variable of its own, so that it can stand within a copy of itself. */
static const Expr *renamed(Arena *arena, const Expr *union_of)
{
    const Variable *variable = arena_copy(arena, union_of->variable, sizeof *variable);
    const Expr *part =
        expr_substitute(arena, union_of->b, union_of->variable, expr_bound(arena, variable));
    return expr_union_of(arena, variable, union_of->a, part);
}

const Expr *expr_owned_apart(Arena *arena, const Expr *a, const Expr *b)
{
    return expr_new(arena, (Expr){.kind = EXPR_DISJOINT, .number = OF_OWNED_SETS, .a = a, .b = b});
}

const Expr *expr_parts_are_apart(Arena *arena, const Expr *union_of)
{
    const Expr *other = renamed(arena, union_of);
    const Expr *differ = expr_compare(arena, OPERATOR_NE, expr_bound(arena, union_of->variable),
                                      expr_bound(arena, other->variable));
    const Expr *apart = expr_owned_apart(arena, union_of->b, other->b);
    return expr_quantifier(arena, EXPR_FORALL, union_of->variable, union_of->a,
                           expr_quantifier(arena, EXPR_FORALL, other->variable, other->a,
                                           expr_binary(arena, EXPR_IMPLIES, differ, apart)));
}

/* What is to be said of each part, or of some. */
typedef struct Claim {
    Arena *arena;
    ExprKind quantifier;
    const Expr *(*of_part)(const struct Claim *claim, const Expr *part);
    const Expr *subject; /* the predicate at hand, or the other operand */
    const Variable *variable;
    const struct Claim *inner;
} Claim;

static const Expr *over_parts(const Claim *claim, const Expr *set);
static const Expr *membership(Arena *arena, const Expr *pointer, const Expr *set);

static const Expr *unless_null(Arena *arena, const Expr *pointer, const Expr *predicate)
{
    return expr_binary(arena, EXPR_IMPLIES, expr_nonzero(arena, pointer), predicate);
}

/* Of a part of the domain of a union. */
static const Expr *over_inner_parts(const Claim *claim, const Expr *domain)
{
    return expr_new(claim->arena, (Expr){.kind = claim->quantifier,
                                         .number = NAMES_PART,
                                         .variable = claim->variable,
                                         .a = domain,
                                         .b = over_parts(claim->inner, claim->subject)});
}

/* Of a part of a difference or an intersection. */
static const Expr *over_filtered(const Claim *claim, const Expr *part)
{
    Arena *arena = claim->arena;
    const Expr *filter = claim->subject;
    if (!has_union(filter->b) && part->kind != EXPR_SINGLETON)
        return claim->inner->of_part(claim->inner,
                                     expr_binary(arena, filter->kind, part, filter->b));
    const Variable *variable =
        arena_copy(arena, &(Variable){.name = "x", .type = part->type}, sizeof(Variable));
    const Expr *member = part->kind == EXPR_SINGLETON ? part->a : expr_bound(arena, variable);
    const Expr *passes = membership(arena, member, filter->b);
    const Expr *body =
        expr_binary(arena, claim->quantifier == EXPR_FORALL ? EXPR_IMPLIES : EXPR_AND,
                    filter->kind == EXPR_DIFFERENCE ? expr_not(arena, passes) : passes,
                    claim->inner->of_part(claim->inner, expr_unary(arena, EXPR_SINGLETON, member)));
    return part->kind == EXPR_SINGLETON
               ? body
               : expr_quantifier(arena, claim->quantifier, variable, part, body);
}

static const Expr *over_parts(const Claim *claim, const Expr *set)
{
    Arena *arena = claim->arena;
    bool is_universal = claim->quantifier == EXPR_FORALL;
    const Expr *open = opened(arena, set);
    if (open->kind == EXPR_EMPTY)
        return expr_truth(arena, is_universal);
    if (!has_union(open))
        return claim->of_part(
            claim, open->kind == EXPR_SINGLETON || open->kind == EXPR_RANGE ? open : set);
    Claim outer = {arena, claim->quantifier, over_filtered, open, .inner = claim};
    switch (open->kind) {
    case EXPR_UNION:
        return expr_binary(arena, is_universal ? EXPR_AND : EXPR_OR, over_parts(claim, open->a),
                           over_parts(claim, open->b));
    case EXPR_CHOICE:
        return expr_choice(arena, open->a, over_parts(claim, open->b), over_parts(claim, open->c));
    case EXPR_UNION_OF:
        open = renamed(arena, open);
        outer = (Claim){arena, claim->quantifier, over_inner_parts, open->b, open->variable, claim};
        return over_parts(&outer, open->a);
    default:
        return over_parts(&outer, open->a);
    }
}

static const Expr *over_all(Arena *arena, const Expr *set,
                            const Expr *(*of_part)(const Claim *, const Expr *),
                            const Expr *subject)
{
    return over_parts(&(Claim){arena, EXPR_FORALL, of_part, .subject = subject}, set);
}

static const Expr *part_has(const Claim *claim, const Expr *part)
{
    Arena *arena = claim->arena;
    if (part->kind != EXPR_SINGLETON)
        return expr_binary(arena, EXPR_MEMBER, claim->subject, part);
    return expr_binary(arena, EXPR_AND, expr_nonzero(arena, part->a),
                       expr_compare(arena, OPERATOR_EQ, part->a, claim->subject));
}

static const Expr *membership(Arena *arena, const Expr *pointer, const Expr *set)
{
    const Expr *open = opened(arena, set);
    if (!has_union(set) || (open->kind != EXPR_DIFFERENCE && open->kind != EXPR_INTERSECTION))
        return over_parts(&(Claim){arena, EXPR_EXISTS, part_has, .subject = pointer}, set);
    const Expr *in_second = membership(arena, pointer, open->b);
    return expr_binary(arena, EXPR_AND, membership(arena, pointer, open->a),
                       open->kind == EXPR_DIFFERENCE ? expr_not(arena, in_second) : in_second);
}

static const Expr *part_has_status(const Claim *claim, const Expr *part)
{
    Arena *arena = claim->arena;
    ExprKind status = claim->subject->kind;
    return part->kind == EXPR_SINGLETON
               ? unless_null(arena, part->a, expr_unary(arena, status, part->a))
               : expr_unary(arena, status, part);
}

static const Expr *part_is_within(const Claim *claim, const Expr *part)
{
    Arena *arena = claim->arena;
    if (part->kind == EXPR_SINGLETON)
        return unless_null(arena, part->a, membership(arena, part->a, claim->subject));
    if (!has_union(claim->subject))
        return expr_binary(arena, EXPR_SUBSET, part, claim->subject);
    const Variable *variable =
        arena_copy(arena, &(Variable){.name = "x", .type = part->type}, sizeof(Variable));
    return expr_quantifier(arena, EXPR_FORALL, variable, part,
                           membership(arena, expr_bound(arena, variable), claim->subject));
}

static const Expr *parts_are_disjoint(const Claim *claim, const Expr *second)
{
    Arena *arena = claim->arena;
    const Expr *first = claim->subject;
    if (first->kind == EXPR_SINGLETON && second->kind == EXPR_SINGLETON)
        return unless_null(arena, first->a, expr_compare(arena, OPERATOR_NE, first->a, second->a));
    if (first->kind != EXPR_SINGLETON && second->kind != EXPR_SINGLETON)
        return expr_binary(arena, EXPR_DISJOINT, first, second);
    const Expr *single = first->kind == EXPR_SINGLETON ? first : second;
    return expr_not(arena,
                    expr_binary(arena, EXPR_MEMBER, single->a, single == first ? second : first));
}

static const Expr *part_is_apart(const Claim *claim, const Expr *part)
{
    return over_all(claim->arena, claim->subject, parts_are_disjoint, part);
}

/* The predicate with the part in place of its set. */
static const Expr *said_of_part(const Claim *claim, const Expr *part)
{
    Expr copy = *claim->subject;
    *(copy.kind == EXPR_OUTSIDE ? &copy.b : &copy.a) = part;
    return expr_new(claim->arena, copy);
}

static const Expr *rewrite_atom(Arena *arena, const Expr *atom)
{
    switch (atom->kind) {
    case EXPR_FORALL:
    case EXPR_EXISTS:
        return over_parts(&(Claim){arena, atom->kind, said_of_part, .subject = atom}, atom->a);
    case EXPR_OUTSIDE:
        return over_all(arena, atom->b, said_of_part, atom);
    case EXPR_MEMBER:
        return membership(arena, atom->a, atom->b);
    case EXPR_SUBSET:
        return over_all(arena, atom->a, part_is_within, atom->b);
    case EXPR_SET_EQUAL:
        return expr_binary(arena, EXPR_AND, over_all(arena, atom->a, part_is_within, atom->b),
                           over_all(arena, atom->b, part_is_within, atom->a));
    case EXPR_DISJOINT:
        return over_all(arena, atom->a, part_is_apart, atom->b);
    default:
        return over_all(arena, atom->a, part_has_status, atom);
    }
}

/* Two pointers that are to differ say so best by `!=`, which inference can use. */
static bool needs_rewriting(const Expr *expr)
{
    if (expr->sort != SORT_PREDICATE || names_state(expr) || expr->kind == EXPR_CHOICE)
        return false;
    if (expr->kind == EXPR_DISJOINT && expr->number == OF_OWNED_SETS)
        return true;
    if (expr->kind == EXPR_WHOLE && expr->a->kind == EXPR_SINGLETON)
        return true;
    return (expr->a && has_union(expr->a)) || (expr->b && has_union(expr->b));
}

const Expr *expr_without_unions(Arena *arena, const Expr *predicate)
{
    if (!predicate)
        return NULL;
    Expr copy = *predicate;
    copy.a = expr_without_unions(arena, predicate->a);
    copy.b = expr_without_unions(arena, predicate->b);
    copy.c = expr_without_unions(arena, predicate->c);
    if (copy.a != predicate->a || copy.b != predicate->b || copy.c != predicate->c)
        predicate = arena_copy(arena, &copy, sizeof copy);
    return needs_rewriting(predicate) ? rewrite_atom(arena, predicate) : predicate;
}
