/* Each fact is tried of several sets of owners, from all that were allocated down to those behind
 * one cursor. Runs show of which it holds, and only the widest of those are assumed. */
#include "abstraction/infer/nested.h"

#include "abstraction/analysis/pointer_type.h"
#include "abstraction/infer/propositions.h"
#include "program/expr.h"
#include "program/unions.h"

enum { MAX_ROOTS = 4 };

/* A field by which each node of the outer list has a part of its own. */
typedef struct {
    Terms *terms;
    const Link *outer, *inner; /* `inner` is NULL for a payload */
    const Cell *cell;
    const Variable *owner, *other, *member;
    Exprs roots; /* the terms that point to an owner */
} Nesting;

/* The nodes from `root` on, or if it is NULL all new ones; in either case without `spared`. */
typedef struct {
    const Expr *root, *spared;
} Owners;

static bool is_read_from(const Terms *terms, ValueId id, const Type *type, const Cell *cell)
{
    const Body *body = terms->body;
    const Instruction *value = id == NO_VALUE ? NULL : &body->function->values.items[id];
    return value && value->opcode == OP_LOAD &&
           cell_is_among(terms, &body->targets[value->operands.items[0]].places, type, cell);
}

bool holds_payload(const Terms *terms, const Type *type, const Cell *cell)
{
    bool is_freed = false;
    VEC_EACH (user, terms->body->function->values) {
        if (user->opcode != OP_FREE && user->opcode != OP_PHI && user->opcode != OP_STORE)
            continue;
        for (uint32_t i = user->opcode == OP_STORE; i < user->operands.count; i++) {
            if (!is_read_from(terms, user->operands.items[i], type, cell))
                continue;
            if (user->opcode != OP_FREE)
                return false;
            is_freed = true;
        }
    }
    return is_freed;
}

static bool is_list_of_new_nodes(const Terms *terms, const Link *link)
{
    return !terms->has_given_links && link->fields.count == 1 &&
           types_have(&terms->body->allocates, link->node);
}

/* The link of the list that the field starts, or NULL. */
static const Link *inner_link(const Terms *terms, const Link *outer, const Cell *cell)
{
    if (cell->kind != CELL_POINTER || cell->type->target == outer->node ||
        !cell_is_among(terms, &terms->used, outer->node, cell))
        return NULL;
    VEC_EACH (link, terms->vocabulary->facts.links)
        if ((*link)->node == cell->type->target && is_list_of_new_nodes(terms, *link))
            return *link;
    return NULL;
}

bool builds_nested_lists(const Terms *terms)
{
    VEC_EACH (outer, terms->vocabulary->facts.links)
        VEC_EACH (cell, (*outer)->node->cells)
            if (is_list_of_new_nodes(terms, *outer) && inner_link(terms, *outer, cell))
                return true;
    return false;
}

/* A payload of another type has a family of its own, and clauses say enough of it. */
static bool has_payload_of_own_type(const Terms *terms, const Link *outer, const Cell *cell)
{
    if (cell->kind != CELL_POINTER || cell->offset == outer->fields.items[0])
        return false;
    bool is_untyped = cell->type->target->kind == TYPE_VOID && terms->body->allocates.count == 1;
    return (is_untyped || cell->type->target == outer->node) &&
           holds_payload(terms, outer->node, cell);
}

static const Expr *both(Arena *arena, const Expr *a, const Expr *b)
{
    return a ? expr_binary(arena, EXPR_AND, a, b) : b;
}

static const Expr *either(Arena *arena, const Expr *a, const Expr *b)
{
    return expr_binary(arena, EXPR_OR, a, b);
}

static const Expr *nodes_from(Arena *arena, const Expr *start, const Link *link)
{
    return expr_shape(arena, EXPR_NODES, start, NULL, link);
}

static const Expr *head_of(const Nesting *n, const Variable *owner)
{
    return load_cell(n->terms, expr_bound(n->terms->arena, owner), n->cell);
}

static const Expr *for_owners(const Nesting *n, Owners owners, const Variable *variable,
                              const Expr *body)
{
    Arena *arena = n->terms->arena;
    const Expr *owner = expr_bound(arena, variable);
    const Expr *premise = owners.root ? NULL : expr_unary(arena, EXPR_FRESH, owner);
    if (owners.spared)
        premise = both(arena, premise, expr_compare(arena, OPERATOR_NE, owner, owners.spared));
    return expr_quantifier(arena, EXPR_FORALL, variable,
                           owners.root ? nodes_from(arena, owners.root, n->outer) : NULL,
                           premise ? expr_binary(arena, EXPR_IMPLIES, premise, body) : body);
}

static const Expr *say_not_itself(const Nesting *n)
{
    Arena *arena = n->terms->arena;
    return expr_compare(arena, OPERATOR_NE, head_of(n, n->owner), expr_bound(arena, n->owner));
}

/* A node without a payload has NULL there, or itself. */
static const Expr *if_has_payload(const Nesting *n, const Expr *then)
{
    Arena *arena = n->terms->arena;
    const Expr *is_set = expr_nonzero(arena, head_of(n, n->owner));
    return expr_binary(arena, EXPR_IMPLIES, both(arena, is_set, say_not_itself(n)), then);
}

static const Expr *say_sound(const Nesting *n)
{
    Arena *arena = n->terms->arena;
    const Expr *head = head_of(n, n->owner);
    if (!n->inner)
        return if_has_payload(n, both(arena, expr_unary(arena, EXPR_FRESH, head),
                                      expr_unary(arena, EXPR_WHOLE, head)));
    return both(
        arena,
        expr_shape(arena, n->inner->fields.count > 1 ? EXPR_TREE : EXPR_DAG, head, NULL, n->inner),
        expr_unary(arena, EXPR_FRESH, nodes_from(arena, head, n->inner)));
}

static const Expr *say_avoids(const Nesting *n, const Expr *start)
{
    Arena *arena = n->terms->arena;
    const Expr *head = head_of(n, n->owner);
    return expr_binary(arena, EXPR_DISJOINT, nodes_from(arena, head, n->inner),
                       nodes_from(arena, start, n->inner));
}

static const Expr *say_unshared(const Nesting *n)
{
    Arena *arena = n->terms->arena;
    const Expr *head = head_of(n, n->owner), *other = expr_bound(arena, n->other);
    const Expr *differ = expr_compare(arena, OPERATOR_NE, expr_bound(arena, n->owner), other);
    const Expr *apart =
        n->inner
            ? say_avoids(n, head_of(n, n->other))
            : if_has_payload(n, both(arena, expr_compare(arena, OPERATOR_NE, head, other),
                                     expr_compare(arena, OPERATOR_NE, head, head_of(n, n->other))));
    return expr_binary(arena, EXPR_IMPLIES, differ, apart);
}

/* `fact` is of the owner, and if `is_of_pairs` of each other owner too. Returns its number. */
static uint32_t add_fact(const Nesting *n, Owners owners, const Expr *fact, bool is_of_pairs)
{
    Exprs *seeds = &n->terms->vocabulary->seeds;
    if (is_of_pairs)
        fact = for_owners(n, owners, n->other, fact);
    VEC_PUSH(n->terms->arena, *seeds, for_owners(n, owners, n->owner, fact));
    return seeds->count - 1;
}

static void note_fallback(const Nesting *n, uint32_t seed, uint32_t stronger)
{
    VEC_PUSH(n->terms->arena, n->terms->vocabulary->provisos, (Proviso){seed, stronger, true});
}

/* A payload is a new node too, so there the owners are only those in a list. */
static void add_for_all_owners(const Nesting *n, const Expr *fact)
{
    bool is_of_pairs = expr_uses_variable(fact, n->other);
    VEC_EACH (root, n->roots)
        if (!n->inner)
            add_fact(n, (Owners){*root, NULL}, fact, is_of_pairs);
    if (!n->inner)
        return;
    uint32_t of_all = add_fact(n, (Owners){0}, fact, is_of_pairs);
    VEC_EACH (root, n->roots) {
        uint32_t of_others = add_fact(n, (Owners){NULL, *root}, fact, is_of_pairs);
        uint32_t of_rest = add_fact(n, (Owners){*root, NULL}, fact, is_of_pairs);
        uint32_t of_later = add_fact(n, (Owners){*root, *root}, fact, is_of_pairs);
        note_fallback(n, of_others, of_all);
        note_fallback(n, of_rest, of_all);
        note_fallback(n, of_later, of_others);
        note_fallback(n, of_later, of_rest);
    }
}

static void add_mark(const Nesting *n, const Cell *cell, const Expr *mark)
{
    Arena *arena = n->terms->arena;
    const Expr *field = load_cell(n->terms, expr_bound(arena, n->member), cell);
    add_for_all_owners(n, expr_quantifier(arena, EXPR_FORALL, n->member,
                                          nodes_from(arena, head_of(n, n->owner), n->inner),
                                          say_equal(n->terms, field, mark)));
}

/* A member may tell whose it is, by a pointer to its owner or by a copy of the owner's key. */
static void add_marks(const Nesting *n)
{
    const Terms *terms = n->terms;
    const Expr *owner = expr_bound(terms->arena, n->owner);
    VEC_EACH (cell, n->inner->node->cells) {
        if (!cell_is_among(terms, &terms->used, n->inner->node, cell))
            continue;
        if (cell->kind == CELL_POINTER && cell->type->target == n->outer->node)
            add_mark(n, cell, owner);
        VEC_EACH (key, n->outer->node->cells)
            if (cell->kind == CELL_INT && cell->type->kind == TYPE_INT && key->type == cell->type &&
                cell_is_among(terms, &terms->used, n->outer->node, key))
                add_mark(n, cell, load_cell(terms, owner, key));
    }
}

static const Expr *say_holds_member(const Nesting *n, const Expr *owner)
{
    Arena *arena = n->terms->arena;
    const Expr *member = expr_bound(arena, n->member), *head = load_cell(n->terms, owner, n->cell);
    return both(arena, expr_unary(arena, EXPR_VALID, owner),
                n->inner
                    ? expr_binary(arena, EXPR_MEMBER, member, nodes_from(arena, head, n->inner))
                    : say_equal(n->terms, head, member));
}

static uint32_t add_all_owned(const Nesting *n, const Expr *is_owned)
{
    Arena *arena = n->terms->arena;
    Exprs *seeds = &n->terms->vocabulary->seeds;
    const Expr *is_new = expr_unary(arena, EXPR_FRESH, expr_bound(arena, n->member));
    VEC_PUSH(arena, *seeds,
             expr_quantifier(arena, EXPR_FORALL, n->member, NULL,
                             expr_binary(arena, EXPR_IMPLIES, is_new, is_owned)));
    return seeds->count - 1;
}

static bool is_loose_list(const Nesting *n, NamedTerm term)
{
    int64_t offset = 0;
    const Expr *holder = term.expr->kind == EXPR_LOAD ? expr_base(term.expr->a, &offset) : NULL;
    return n->inner && term.expr->type->target == n->inner->node && term.changes &&
           (!holder || is_address_of_variable(holder));
}

/* Each new member belongs to a node from the root on; failing that, it may be in hand. */
static void add_ownership(const Nesting *n, const Expr *root)
{
    Arena *arena = n->terms->arena;
    const Expr *member = expr_bound(arena, n->member), *owners = nodes_from(arena, root, n->outer);
    const Expr *is_owned =
        expr_new(arena, (Expr){.kind = EXPR_EXISTS,
                               .variable = n->owner,
                               .a = owners,
                               .b = say_holds_member(n, expr_bound(arena, n->owner)),
                               .number = NAMES_PART});
    if (!n->inner) {
        add_all_owned(n, either(arena, expr_binary(arena, EXPR_MEMBER, member, owners), is_owned));
        return;
    }
    uint32_t strict = add_all_owned(n, is_owned);
    VEC_EACH (term, n->terms->pointers) {
        if (!is_loose_list(n, *term))
            continue;
        const Expr *is_in_hand =
            expr_binary(arena, EXPR_MEMBER, member, nodes_from(arena, term->expr, n->inner));
        note_fallback(n, add_all_owned(n, either(arena, is_in_hand, is_owned)), strict);
    }
}

static const Variable *new_variable(const Terms *terms, const char *name, const Type *pointee)
{
    Variable variable = {.name = name,
                         .type = pointer_type(terms->arena, terms->body->program, pointee)};
    return arena_copy(terms->arena, &variable, sizeof variable);
}

static void seed_field(Terms *terms, const Link *outer, const Link *inner, const Cell *cell)
{
    Nesting n = {terms,
                 outer,
                 inner,
                 cell,
                 .owner = new_variable(terms, "a", outer->node),
                 .other = new_variable(terms, "b", outer->node),
                 .member = new_variable(terms, "x", (inner ? inner : outer)->node)};
    VEC_EACH (term, terms->pointers)
        if (term->expr->type->target == outer->node && !term->is_bygone &&
            term->expr->kind != EXPR_OFFSET && n.roots.count < MAX_ROOTS)
            VEC_PUSH(terms->arena, n.roots, term->expr);
    add_for_all_owners(&n, say_sound(&n));
    add_for_all_owners(&n, say_unshared(&n));
    if (inner)
        add_marks(&n);
    else
        add_for_all_owners(&n, say_not_itself(&n));
    VEC_EACH (term, terms->pointers)
        if (is_loose_list(&n, *term) && loop_changes_link(terms, inner))
            add_for_all_owners(&n, say_avoids(&n, term->expr));
    VEC_EACH (root, n.roots)
        add_ownership(&n, *root);
}

/* Nodes with several links may form trees, or lists with a way back. The runs tell which. */
static void seed_lists_or_trees(Terms *terms, const Link *outer, const Link *list, const Cell *cell)
{
    Vocabulary *vocabulary = terms->vocabulary;
    const Link *tree = NULL;
    VEC_EACH (link, vocabulary->facts.links)
        if ((*link)->node == list->node && (*link)->fields.count > 1)
            tree = *link;
    uint32_t of_lists = vocabulary->seeds.count;
    seed_field(terms, outer, list, cell);
    if (!tree)
        return;
    uint32_t all_are_trees = vocabulary->seeds.count;
    seed_field(terms, outer, tree, cell);
    for (uint32_t seed = of_lists; seed < vocabulary->seeds.count; seed++)
        VEC_PUSH(terms->arena, vocabulary->provisos,
                 (Proviso){seed, all_are_trees, .is_other_false = seed < all_are_trees});
}

void seed_nested_parts(Terms *terms)
{
    const Type *done = NULL; /* the first link of a type will do */
    VEC_EACH (outer, terms->vocabulary->facts.links) {
        if (!is_list_of_new_nodes(terms, *outer) || (*outer)->node == done)
            continue;
        done = (*outer)->node;
        VEC_EACH (cell, done->cells) {
            const Link *inner = inner_link(terms, *outer, cell);
            if (!inner && !has_payload_of_own_type(terms, *outer, cell))
                continue;
            if (!loop_changes_link(terms, *outer) && !loop_writes_cell(terms, done, cell) &&
                !(inner && loop_changes_link(terms, inner)))
                continue;
            if (inner)
                seed_lists_or_trees(terms, *outer, inner, cell);
            else
                seed_field(terms, *outer, NULL, cell);
        }
    }
}
