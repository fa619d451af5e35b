/* The `requires` and `ensures` that invariants give to a function. */
#include "frontend/contract/invariants.h"

#include "program/expr.h"

typedef VEC(const Expr *) NodeSets;

typedef struct {
    Arena *arena;
    const Keeper *keeper;
    Clauses before, after; /* the `requires` and the `ensures` */
    bool has_error;
} Additions;

static const Expr *both(Arena *arena, const Expr *a, const Expr *b)
{
    return a ? expr_binary(arena, EXPR_AND, a, b) : b;
}

static void add_node_set(Arena *arena, const Expr *set, const Expr *guard, NodeSets *sets)
{
    const Expr *empty = expr_new(arena, (Expr){.kind = EXPR_EMPTY});
    const Expr *guarded = guard ? expr_choice(arena, guard, set, empty) : set;
    VEC_EACH (known, *sets)
        if (expr_equal(*known, set) || expr_equal(*known, guarded))
            return;
    VEC_PUSH(arena, *sets, guarded);
}

/* The sets that a predicate names, and the nodes of its shapes. Each is empty unless `guard`, under
 * which it is read, holds. With `is_true` the predicate is known to hold under that guard. */
static void find_node_sets(Arena *arena, const Expr *expr, const Expr *guard, bool is_true,
                           NodeSets *sets)
{
    if (!expr)
        return;
    if (expr->link) {
        add_node_set(arena,
                     expr->sort == SORT_SET
                         ? expr
                         : expr_shape(arena, EXPR_NODES, expr->a, NULL, expr->link),
                     guard, sets);
        return;
    }
    bool is_and = expr->kind == EXPR_AND;
    find_node_sets(arena, expr->a, guard, is_true && is_and, sets);
    if (expr->variable)
        return;
    if (expr->kind == EXPR_OR || expr->kind == EXPR_CHOICE)
        find_node_sets(arena, expr->kind == EXPR_OR ? expr->b : expr->c,
                       both(arena, guard, expr_not(arena, expr->a)), is_true, sets);
    if (is_and && is_true)
        find_node_sets(arena, expr->b, guard, true, sets);
    else if (is_and || expr->kind == EXPR_IMPLIES || expr->kind == EXPR_CHOICE)
        find_node_sets(arena, expr->b, both(arena, guard, expr->a), is_true, sets);
    else if (expr->kind != EXPR_OR)
        find_node_sets(arena, expr->b, guard, false, sets);
}

static bool mentions(const Expr *expr, const Variable *variable)
{
    return expr && (expr->variable == variable || mentions(expr->a, variable) ||
                    mentions(expr->b, variable) || mentions(expr->c, variable));
}

/* Those of all the type's invariants. One that does not depend on the subject is shared. */
static NodeSets node_sets_of(Arena *arena, const DeclaredInvariants *invariants,
                             const Expr *pointer)
{
    NodeSets own = {0};
    VEC_EACH (invariant, *invariants) {
        NodeSets sets = {0};
        if (invariant_is_about(invariant, pointer->type))
            find_node_sets(arena, invariant->predicate, NULL, true, &sets);
        VEC_EACH (set, sets)
            if (mentions((*set)->kind == EXPR_CHOICE ? (*set)->b : *set, invariant->subject))
                add_node_set(arena, expr_substitute(arena, *set, invariant->subject, pointer), NULL,
                             &own);
    }
    return own;
}

static bool is_exempt(const Keeper *keeper, Exemption wanted)
{
    VEC_EACH (exemption, keeper->exemptions)
        if (exemption->is_established == wanted.is_established &&
            exemption->global == wanted.global && exemption->position == wanted.position)
            return true;
    return false;
}

static bool is_established(const Keeper *keeper, const Parameter *parameter)
{
    return is_exempt(keeper, (Exemption){true, NULL, parameter->position});
}

static bool is_dismantled(const Keeper *keeper, const Parameter *parameter)
{
    return is_exempt(keeper, (Exemption){false, NULL, parameter->position});
}

static void add(Additions *added, Clauses *clauses, const Invariant *invariant,
                const Expr *predicate, const char *text)
{
    VEC_PUSH(added->arena, *clauses,
             (Clause){predicate, invariant->location, text,
                      invariant->subject ? SOURCE_TYPE_INVARIANT : SOURCE_GLOBAL_INVARIANT});
}

static const Expr *value_of_parameter(Arena *arena, const Parameter *parameter)
{
    return expr_param(arena, parameter->type, parameter->position);
}

static const Expr *is_valid(Arena *arena, const Parameter *parameter)
{
    return expr_unary(arena, EXPR_VALID, value_of_parameter(arena, parameter));
}

static void add_for_parameter(Additions *added, const Invariant *invariant,
                              const Parameter *parameter, bool is_first)
{
    Arena *arena = added->arena;
    const Expr *holds = expr_substitute(arena, invariant->predicate, invariant->subject,
                                        value_of_parameter(arena, parameter));
    const char *text = arena_format(arena, "%s(%s)", invariant->name, parameter->name);
    if (is_first)
        add(added, &added->before, invariant, is_valid(arena, parameter),
            arena_format(arena, "\\valid(%s)", parameter->name));
    if (is_first && parameter->stays_live && !is_dismantled(added->keeper, parameter))
        add(added, &added->after, invariant, is_valid(arena, parameter),
            VEC_LAST(added->before).text);
    if (!is_established(added->keeper, parameter))
        add(added, &added->before, invariant, holds, text);
    if (!is_dismantled(added->keeper, parameter))
        add(added, &added->after, invariant,
            expr_binary(arena, EXPR_IMPLIES, is_valid(arena, parameter), holds), text);
}

static void add_for_result(Additions *added, const Invariant *invariant)
{
    Arena *arena = added->arena;
    const Expr *result =
        expr_new(arena, (Expr){.kind = EXPR_RESULT, .type = added->keeper->result});
    const Expr *holds =
        both(arena, expr_unary(arena, EXPR_VALID, result),
             expr_substitute(arena, invariant->predicate, invariant->subject, result));
    add(added, &added->after, invariant,
        expr_binary(arena, EXPR_IMPLIES, expr_nonzero(arena, result), holds),
        arena_format(arena, "%s(\\result)", invariant->name));
}

/* NULL if the invariants have no nodes that the two could share. */
static const Expr *share_no_node(Arena *arena, const DeclaredInvariants *invariants,
                                 const Parameter *a, const Parameter *b)
{
    NodeSets of_a = node_sets_of(arena, invariants, value_of_parameter(arena, a));
    NodeSets of_b = node_sets_of(arena, invariants, value_of_parameter(arena, b));
    const Expr *all = NULL;
    VEC_EACH (one, of_a)
        VEC_EACH (other, of_b)
            if ((*one)->type == (*other)->type)
                all = both(arena, all, expr_binary(arena, EXPR_DISJOINT, *one, *other));
    return all;
}

static void add_for_pair(Additions *added, const DeclaredInvariants *invariants,
                         const Invariant *invariant, const Parameter *a, const Parameter *b)
{
    Arena *arena = added->arena;
    const Keeper *keeper = added->keeper;
    const Expr *are_apart = share_no_node(arena, invariants, a, b);
    const char *text = arena_format(arena, "disjoint(nodes of %s, nodes of %s)", a->name, b->name);
    add(added, &added->before, invariant,
        expr_compare(arena, OPERATOR_NE, value_of_parameter(arena, a),
                     value_of_parameter(arena, b)),
        arena_format(arena, "%s != %s", a->name, b->name));
    if (are_apart && !is_established(keeper, a) && !is_established(keeper, b))
        add(added, &added->before, invariant, are_apart, text);
    if (are_apart && !is_dismantled(keeper, a) && !is_dismantled(keeper, b))
        add(added, &added->after, invariant,
            expr_binary(arena, EXPR_IMPLIES, both(arena, is_valid(arena, a), is_valid(arena, b)),
                        are_apart),
            text);
}

/* Says whether it can be used. */
static bool note_use(Additions *added, const Invariant *invariant)
{
    added->has_error |= !invariant->predicate;
    return invariant->predicate != NULL;
}

static void add_for_parameters(Additions *added, const DeclaredInvariants *invariants)
{
    const Keeper *keeper = added->keeper;
    VEC_EACH (parameter, keeper->parameters) {
        const Invariant *first = NULL;
        VEC_EACH (invariant, *invariants) {
            if (!invariant_is_about(invariant, parameter->type) || !note_use(added, invariant))
                continue;
            add_for_parameter(added, invariant, parameter, !first);
            first = first ? first : invariant;
        }
        for (const Parameter *other = keeper->parameters.items; first && other < parameter; other++)
            if (other->type == parameter->type)
                add_for_pair(added, invariants, first, other, parameter);
    }
}

static void add_for_globals(Additions *added, const Invariant *invariant, bool is_used)
{
    bool is_set_up = is_exempt(added->keeper, (Exemption){true, invariant, 0});
    bool is_taken_apart = is_exempt(added->keeper, (Exemption){false, invariant, 0});
    if (!(is_used || is_set_up || is_taken_apart) || !note_use(added, invariant))
        return;
    if (!is_set_up)
        add(added, &added->before, invariant, invariant->predicate, invariant->name);
    if (!is_taken_apart)
        add(added, &added->after, invariant, invariant->predicate, invariant->name);
}

static Clauses followed_by(Arena *arena, Clauses first, Clauses rest)
{
    VEC_EACH (clause, rest)
        VEC_PUSH(arena, first, *clause);
    return first;
}

bool invariants_add_clauses(Arena *arena, const DeclaredInvariants *invariants,
                            const Keeper *keeper, Contract *contract)
{
    Additions added = {.arena = arena, .keeper = keeper};
    add_for_parameters(&added, invariants);
    for (uint32_t i = 0; i < invariants->count; i++) {
        const Invariant *invariant = &invariants->items[i];
        bool is_used = false;
        VEC_EACH (used, keeper->global_invariants)
            is_used |= *used == i;
        if (!invariant->subject)
            add_for_globals(&added, invariant, is_used);
        else if (invariant_is_about(invariant, keeper->result) && note_use(&added, invariant))
            add_for_result(&added, invariant);
    }
    const Clauses *some = added.before.count > 0 ? &added.before : &added.after;
    if (!contract->location.line && some->count > 0)
        contract->location = some->items[0].location;
    contract->requires = followed_by(arena, added.before, contract->requires);
    contract->ensures = followed_by(arena, added.after, contract->ensures);
    return !added.has_error;
}
