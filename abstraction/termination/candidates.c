/* They are made of the terms that invariants are made of, or of a function's parameters. */
#include "abstraction/termination/candidates.h"

#include "abstraction/analysis/pointer_type.h"
#include "abstraction/infer/terms.h"
#include "program/expr.h"

enum { MAX_CANDIDATES = 160 };

typedef VEC(Rank) Ranks;

typedef struct {
    Arena *arena;
    const Body *body;
    const Terms *terms; /* of the loop, or NULL */
    NamedTerms pointers, integers;
    Links links;
    Ranks found;
} Proposer;

static void offer(Proposer *p, Rank measure)
{
    VEC_EACH (known, p->found)
        if (expr_equal(known->expr, measure.expr) && known->is_signed == measure.is_signed &&
            known->is_reversed == measure.is_reversed)
            return;
    if (p->found.count < MAX_CANDIDATES)
        VEC_PUSH(p->arena, p->found, measure);
}

static void offer_set(Proposer *p, const Expr *set)
{
    offer(p, (Rank){.expr = set});
}

static bool is_node(const NamedTerm *term, const Link *link)
{
    return term->expr->type->target == link->node;
}

static const Expr *nodes_of(const Proposer *p, const NamedTerm *term, const Link *link)
{
    return expr_shape(p->arena, EXPR_NODES, term->expr, NULL, link);
}

/* What a cursor reaches, or else what a pointer does that stays put while the links change. */
static void offer_reached(Proposer *p, bool of_cursors)
{
    VEC_EACH (term, p->pointers)
        VEC_EACH (link, p->links)
            if (is_node(term, *link) && term->changes == of_cursors &&
                (of_cursors || loop_changes_link(p->terms, *link)))
                offer_set(p, nodes_of(p, term, *link));
}

/* In the order of its own type, or in the other. */
static void offer_integers(Proposer *p, bool as_declared)
{
    VEC_EACH (term, p->integers)
        for (int is_reversed = 0; is_reversed < 2 && term->changes; is_reversed++)
            offer(p, (Rank){term->expr, term->expr->type->is_signed == as_declared, is_reversed,
                            false});
}

/* A counter that is tested by != may wrap round on its way to its bound. */
static void offer_distances(Proposer *p)
{
    VEC_EACH (a, p->integers)
        VEC_EACH (b, p->integers)
            if (a != b && (a->changes || b->changes) && !a->is_earlier && !b->is_earlier &&
                a->expr->type->size == b->expr->type->size)
                offer(p, (Rank){.expr = expr_arithmetic(p->arena, OPERATOR_SUB, a->expr, b->expr)});
}

static void offer_magnitudes(Proposer *p)
{
    Arena *arena = p->arena;
    VEC_EACH (term, p->integers) {
        if (!term->changes || !term->expr->type->is_signed)
            continue;
        const Expr *number = term->expr, *zero = expr_constant(arena, number->type, 0);
        offer(p, (Rank){.expr = expr_choice(arena, expr_compare(arena, OPERATOR_SLT, number, zero),
                                            expr_arithmetic(arena, OPERATOR_SUB, zero, number),
                                            number)});
    }
}

/* On a ring: what lies before the cursor or before its successor, and what lies behind it. */
static void offer_segments(Proposer *p, const NamedTerm *cursor, const NamedTerm *anchor,
                           const Link *link)
{
    const Expr *field =
        expr_offset(p->arena, cursor->expr, link->fields.items[0], p->body->program->void_pointer);
    const Expr *next = expr_load(p->arena, field, cursor->expr->type);
    offer_set(p, expr_shape(p->arena, EXPR_SEGMENT, cursor->expr, anchor->expr, link));
    offer_set(p, expr_shape(p->arena, EXPR_SEGMENT, next, anchor->expr, link));
    offer_set(p, expr_shape(p->arena, EXPR_SEGMENT, anchor->expr, cursor->expr, link));
}

/* Against the links, as by `prev` or `parent`: the cursor and all that it does not reach. */
static void offer_ancestors(Proposer *p, const NamedTerm *cursor, const NamedTerm *root,
                            const Link *link)
{
    Arena *arena = p->arena;
    const Expr *rest =
        expr_binary(arena, EXPR_DIFFERENCE, nodes_of(p, root, link), nodes_of(p, cursor, link));
    const Expr *all =
        expr_binary(arena, EXPR_UNION, rest, expr_unary(arena, EXPR_SINGLETON, cursor->expr));
    offer_set(p, expr_choice(arena, expr_nonzero(arena, cursor->expr), all,
                             expr_new(arena, (Expr){.kind = EXPR_EMPTY})));
}

static void offer_of_pairs(Proposer *p, const Link *link)
{
    VEC_EACH (cursor, p->pointers) {
        VEC_EACH (other, p->pointers) {
            if (cursor == other || !cursor->changes || !is_node(cursor, link) ||
                !is_node(other, link))
                continue;
            if (link->fields.count == 1)
                offer_segments(p, cursor, other, link);
            if (other->changes && other > cursor)
                offer_set(p, expr_binary(p->arena, EXPR_UNION, nodes_of(p, cursor, link),
                                         nodes_of(p, other, link)));
            if (!other->changes || !p->terms)
                offer_ancestors(p, cursor, other, link);
        }
    }
}

static const Expr *any_object(const Proposer *p, const Type *type)
{
    Variable *member = NEW(p->arena, Variable);
    *member = (Variable){.name = "x", .type = pointer_type(p->arena, p->body->program, type)};
    return expr_bound(p->arena, member);
}

/* The live objects of which `test` holds, unless that is NULL. */
static void offer_objects(Proposer *p, const Expr *object, const Expr *test)
{
    const Expr *is_live = expr_unary(p->arena, EXPR_VALID, object);
    offer_set(p, expr_quantifier(p->arena, EXPR_FORALL, object->variable, NULL,
                                 test ? expr_binary(p->arena, EXPR_AND, is_live, test) : is_live));
}

/* That a store of `value` would change the field: it is a constant, sets or clears constant bits,
 * or is anything else in a field that is still 0. */
static const Expr *is_unmarked(const Proposer *p, const Expr *field, const Instruction *value)
{
    Arena *arena = p->arena;
    const Instruction *values = p->body->function->values.items;
    while (value->opcode == OP_OPERATOR && value->operator>= OPERATOR_ZEXT)
        value = &values[value->operands.items[0]];
    if (value->opcode == OP_CONSTANT)
        return expr_compare(arena, OPERATOR_NE, field,
                            expr_constant(arena, field->type, value->number));
    bool is_masking = value->opcode == OP_OPERATOR &&
                      (value->operator== OPERATOR_OR || value->operator== OPERATOR_AND) &&
                      values[value->operands.items[1]].opcode == OP_CONSTANT;
    if (!is_masking)
        return expr_not(arena, expr_nonzero(arena, field));
    const Expr *mask = expr_constant(arena, field->type, values[value->operands.items[1]].number);
    return expr_compare(arena, OPERATOR_NE, field,
                        expr_arithmetic(arena, value->operator, field, mask));
}

static void offer_unmarked(Proposer *p, const Instruction *store)
{
    const Instruction *value = &p->body->function->values.items[store->operands.items[1]];
    VEC_EACH (place, p->body->targets[store->operands.items[0]].places) {
        const Cell *cell = place_cell(*place);
        if (!cell || cell->kind != CELL_INT || cell->type->kind != TYPE_INT ||
            place->root->kind != TYPE_STRUCT)
            continue;
        const Expr *object = any_object(p, place->root);
        const Expr *address =
            expr_offset(p->arena, object, cell->offset, p->body->program->void_pointer);
        offer_objects(p, object, is_unmarked(p, expr_load(p->arena, address, cell->type), value));
    }
}

/* The objects that the code of `body` has yet to mark, or to free. */
static void offer_by_effects(Proposer *p, const Body *body)
{
    const Body *own = p->body;
    Effects effects = p->terms ? p->terms->effects->effects : (Effects){0};
    p->body = body;
    for (ValueId id = 0; id < body->function->values.count; id++) {
        const Instruction *value = &body->function->values.items[id];
        if (value->opcode == OP_STORE &&
            (!p->terms || loop_defines(&body->loops, p->terms->loop, id)))
            offer_unmarked(p, value);
    }
    VEC_EACH (type, effects.frees)
        if ((*type)->kind == TYPE_STRUCT)
            offer_objects(p, any_object(p, *type), NULL);
    p->body = own;
}

static void offer_of_terms(Proposer *p)
{
    offer_reached(p, true);
    offer_integers(p, true);
    offer_reached(p, false);
    VEC_EACH (link, p->links)
        offer_of_pairs(p, *link);
}

static void offer_unlikely(Proposer *p)
{
    offer_distances(p);
    offer_integers(p, false);
    offer_magnitudes(p);
}

static Rank as_written(const Clause *clause)
{
    const Expr *expr = clause->predicate;
    return (Rank){expr, expr->sort == SORT_INT && expr->type->is_signed, false, true};
}

Ranking candidates_for_loop(Arena *arena, const Body *body, const Loop *loop)
{
    Vocabulary vocabulary = {0};
    Terms terms = {.arena = arena,
                   .body = body,
                   .loop = loop,
                   .effects = &body->loop_effects[loop - body->loops.loops.items],
                   .vocabulary = &vocabulary};
    find_terms(&terms);
    Proposer p = {arena,          body,           &terms,
                  terms.pointers, terms.integers, .links = vocabulary.facts.links};
    if (loop->source->variant) {
        offer(&p, as_written(loop->source->variant));
    } else {
        offer_of_terms(&p);
        offer_by_effects(&p, body);
        offer_unlikely(&p);
    }
    Ranking all = {.loop = loop->source, .bindings = vocabulary.facts.bindings};
    VEC_EACH (measure, p.found)
        VEC_PUSH(arena, all.levels, measure);
    return all;
}

static void add_links(Arena *arena, const Body *body, Links *links)
{
    VEC_EACH (part, body->contract_parts) {
        bool is_new = (*part)->link != NULL;
        VEC_EACH (known, *links)
            is_new = is_new && !link_equal(*known, (*part)->link);
        if (is_new)
            VEC_PUSH(arena, *links, (*part)->link);
    }
}

static void add_scalar(Proposer *p, const Expr *scalar)
{
    if (scalar->type->kind == TYPE_INT)
        VEC_PUSH(p->arena, p->integers, (NamedTerm){.expr = scalar, .changes = true});
    if (scalar->type->kind == TYPE_POINTER)
        VEC_PUSH(p->arena, p->pointers, (NamedTerm){.expr = scalar, .changes = true});
}

/* The cells of a head or a context, but not those of a node. */
static void add_cells(Proposer *p, const Expr *object)
{
    const Type *type = object->type->target;
    VEC_EACH (link, p->links)
        if ((*link)->node == type)
            return;
    VEC_EACH (cell, type->cells) {
        const Expr *address =
            type->kind == TYPE_STRUCT
                ? expr_offset(p->arena, object, cell->offset, p->body->program->void_pointer)
                : object;
        if (cell->kind != CELL_BYTES && type_cell_at(type, cell->offset) == cell &&
            cell->type->kind != TYPE_FLOAT)
            add_scalar(p, expr_load(p->arena, address, cell->type));
    }
}

/* The formula of another function may not know this one's globals. */
static void add_terms_of_call(Proposer *p, bool is_alone)
{
    const Function *function = p->body->function;
    for (uint32_t i = 0; i < function->parameters.count; i++)
        if (function->parameters.items[i]->type->kind == TYPE_INT ||
            function->parameters.items[i]->type->kind == TYPE_POINTER)
            add_scalar(p, expr_param(p->arena, function->parameters.items[i]->type, i));
    for (uint32_t i = 0, count = p->pointers.count; i < count; i++)
        add_cells(p, p->pointers.items[i].expr);
    VEC_EACH (global, p->body->globals)
        if (is_alone && (*global)->name && !(*global)->is_constant)
            add_cells(p, expr_new(p->arena, (Expr){.kind = EXPR_GLOBAL,
                                                   .global = *global,
                                                   .type = pointer_type(p->arena, p->body->program,
                                                                        (*global)->type)}));
}

static bool are_comparable(const Rank *a, const Rank *b)
{
    if (a->expr->sort != b->expr->sort)
        return false;
    if (a->expr->sort == SORT_INT)
        return a->expr->type->size == b->expr->type->size && a->is_signed == b->is_signed &&
               a->is_reversed == b->is_reversed;
    return a->expr->sort == SORT_SET ? a->expr->type == b->expr->type : a->expr == b->expr;
}

/* Adds each way to complete a level, of which the first `done` measures are chosen. */
static void combine(Arena *arena, const Ranks *own, Rank *level, uint32_t done, Ranking *all)
{
    uint32_t count = all->functions.count;
    if (done == count) {
        Rank *copy = arena_copy(arena, level, count * sizeof *level);
        bool is_natural = false;
        for (uint32_t i = 0; i < count; i++)
            is_natural |= level[i].is_natural;
        for (uint32_t i = 0; i < count; i++)
            copy[i].is_natural = is_natural;
        VEC_PUSH(arena, all->levels, copy);
        return;
    }
    VEC_EACH (measure, own[done]) {
        level[done] = *measure;
        if (all->levels.count < MAX_CANDIDATES && are_comparable(level, measure))
            combine(arena, own, level, done + 1, all);
    }
}

/* Drops those that some function has no match for, which would only be dead ends. */
static void keep_matched(Ranks *own, uint32_t count)
{
    uint32_t kept = 0;
    VEC_EACH (measure, own[0]) {
        uint32_t matched = 0;
        for (uint32_t i = 0; i < count; i++) {
            bool has_match = false;
            VEC_EACH (other, own[i])
                has_match |= are_comparable(measure, other);
            matched += has_match;
        }
        if (matched == count)
            own[0].items[kept++] = *measure;
    }
    own[0].count = kept;
}

/* A call that only passes its work on goes down some order of the functions. */
static void add_orders(Arena *arena, const Program *program, Ranking *all)
{
    uint32_t count = all->functions.count;
    for (uint32_t turn = 0; turn < 2 * count && count > 1; turn++) {
        Rank *level = NEW_ARRAY(arena, Rank, count);
        for (uint32_t i = 0; i < count; i++)
            level[i] = (Rank){.expr = expr_constant(arena, program->int_type, (i + turn) % count),
                              .is_reversed = turn < count};
        VEC_PUSH(arena, all->levels, level);
    }
}

Ranking candidates_for_recursion(Arena *arena, const Body *const *bodies, uint32_t count)
{
    Ranking all = {0};
    Proposer shared = {.arena = arena, .body = bodies[0]};
    Ranks *own = NEW_ARRAY(arena, Ranks, count);
    for (uint32_t i = 0; i < count; i++) {
        VEC_PUSH(arena, all.functions, bodies[i]->function);
        add_links(arena, bodies[i], &shared.links);
        offer_by_effects(&shared, bodies[i]);
    }
    for (uint32_t i = 0; i < count; i++) {
        const Contract *contract = bodies[i]->function->contract;
        Proposer p = {.arena = arena, .body = bodies[i], .links = shared.links};
        if (contract && contract->decreases) {
            offer(&p, as_written(contract->decreases));
        } else {
            add_terms_of_call(&p, count == 1);
            offer_of_terms(&p);
            VEC_EACH (measure, shared.found)
                offer(&p, *measure);
            offer_unlikely(&p);
        }
        own[i] = p.found;
    }
    keep_matched(own, count);
    combine(arena, own, NEW_ARRAY(arena, Rank, count), 0, &all);
    add_orders(arena, bodies[0]->program, &all);
    return all;
}
