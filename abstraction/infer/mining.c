/* Candidate invariants that are taken from the contracts.
 *
 * An invariant mostly says of the part done what the `ensures` says of the whole, and of the
 * rest what the `requires` says. So the contract's own atoms and clauses join the vocabulary,
 * with each changing term in turn for \result. */
#include "abstraction/encode/quantifier.h"
#include "abstraction/infer/owned.h"
#include "abstraction/infer/propositions.h"
#include "abstraction/infer/ranges.h"
#include "program/expr.h"

enum { MAX_SEEDS = 64, MAX_INSTANCES = 4 /* of one conjunct of a `requires` */ };

static const uint64_t QUANTIFIED =
    KIND(EXPR_FORALL) | KIND(EXPR_EXISTS) | KIND(EXPR_OUTSIDE) | KIND(EXPR_SUBSET) |
    KIND(EXPR_SET_EQUAL) | KIND(EXPR_DISJOINT) | KIND(EXPR_ACYCLIC) | KIND(EXPR_TREE) |
    KIND(EXPR_DLIST) | KIND(EXPR_DRING) | KIND(EXPR_UNION_OF) | KIND(EXPR_WHOLE) | KIND(EXPR_CARD) |
    KIND(EXPR_INDEX) | KIND(EXPR_RANGE) | KIND(EXPR_STRLEN) | KIND(EXPR_STRING);

static bool is_in_scope(const Terms *terms, const Expr *expr)
{
    if (!expr)
        return true;
    bool is_bound = expr->kind != EXPR_LOCAL && expr->kind != EXPR_ADDRESS;
    for (uint32_t i = 0; !is_bound && i < terms->vocabulary->named_count; i++) {
        const Binding *binding = &terms->vocabulary->facts.bindings.items[i];
        is_bound =
            binding->variable == expr->variable && indices_have(&terms->loop->live, binding->value);
    }
    return is_bound && is_in_scope(terms, expr->a) && is_in_scope(terms, expr->b) &&
           is_in_scope(terms, expr->c);
}

/* The predicate itself if it has no \result, else once for each term that could become it. */
static Exprs with_results(const Terms *terms, const Expr *predicate)
{
    const Type *result = terms->body->function->result;
    Exprs found = {0};
    if (!is_in_scope(terms, predicate))
        return found;
    if (!expr_has(predicate, KIND(EXPR_RESULT))) {
        VEC_PUSH(terms->arena, found, predicate);
        return found;
    }
    VEC_EACH (term, *(result->kind == TYPE_POINTER ? &terms->pointers : &terms->integers)) {
        const Expr *value = term->expr;
        bool fits = result->kind == TYPE_POINTER ? value->type->target == result->target
                                                 : result->kind == TYPE_INT;
        if (!fits || term->is_bygone || value->kind == EXPR_OFFSET)
            continue;
        if (expr_has(value, KIND(EXPR_LOAD)) && expr_has(predicate, KIND(EXPR_OLD)))
            value =
                expr_new(terms->arena, (Expr){.kind = EXPR_HERE, .type = value->type, .a = value});
        VEC_PUSH(terms->arena, found,
                 expr_substitute(
                     terms->arena, predicate, NULL,
                     result->kind == TYPE_INT ? expr_convert(terms->arena, value, result) : value));
    }
    return found;
}

static bool is_simple(const Expr *expr)
{
    if (!expr)
        return true;
    bool is_of_set =
        (expr->kind == EXPR_VALID || expr->kind == EXPR_FRESH || expr->kind == EXPR_FREED) &&
        expr->a->sort == SORT_SET;
    bool is_dag = expr->kind == EXPR_DAG && expr->link->fields.count > 1;
    return !(KIND(expr->kind) & QUANTIFIED) && !is_of_set && !is_dag && is_simple(expr->a) &&
           is_simple(expr->b) && is_simple(expr->c);
}

/* The quantified variables around a part of a clause. */
typedef struct {
    const Variable *variables[2];
    uint32_t count;
    bool is_old;
} Binders;

static Family *family_of(const Terms *terms, const Variable *variable)
{
    VEC_EACH (family, terms->vocabulary->families)
        if (family->type == variable->type->target)
            return family;
    return NULL;
}

/* How x lies to some y is said more briefly where y is a term. */
static void propose_at_terms(Terms *terms, Family *family, const Expr *predicate)
{
    VEC_EACH (term, terms->pointers)
        if (term->changes && term->expr->type->target == family->type)
            propose(terms, family, expr_substitute(terms->arena, predicate, family->y, term->expr),
                    term->cost);
}

static void propose_renamed(Terms *terms, const Expr *predicate, Binders binders)
{
    const Variable *used[2] = {0};
    uint32_t count = 0;
    for (uint32_t i = 0; i < binders.count; i++)
        if (expr_uses_variable(predicate, binders.variables[i]))
            used[count++] = binders.variables[i];
    Family *family = count > 0 ? family_of(terms, used[0]) : NULL;
    if (count > 0 && (!family || family != family_of(terms, used[count - 1])))
        return;
    for (uint32_t swap = 0; swap < (count == 2 ? 2 : 1); swap++) {
        const Expr *renamed = predicate;
        for (uint32_t i = 0; i < count; i++)
            renamed = expr_substitute(terms->arena, renamed, used[i],
                                      expr_bound(terms->arena, i == swap ? family->x : family->y));
        propose(terms, family, binders.is_old ? expr_old(terms->arena, renamed) : renamed, 2);
        if (count == 2 && !binders.is_old && predicate->kind == EXPR_MEMBER)
            propose_at_terms(terms, family, renamed);
    }
}

static void mine(Terms *terms, const Expr *expr, Binders binders, bool is_body);

/* A set that depends on an outer variable, such as its left subtree, relates two nodes. */
static void mine_quantifier(Terms *terms, const Expr *expr, Binders binders)
{
    if (binders.count == COUNT_OF(binders.variables))
        return;
    binders.variables[binders.count++] = expr->variable;
    if (expr->a && expr_has(expr->a, KIND(EXPR_BOUND)))
        mine(terms,
             expr_binary(terms->arena, EXPR_MEMBER, expr_bound(terms->arena, expr->variable),
                         expr->a),
             binders, false);
    mine(terms, expr->b, binders, true);
}

static void mine_back_links(Terms *terms, const Expr *shape)
{
    VEC_EACH (family, terms->vocabulary->families)
        if (family->type == shape->link->node)
            propose(terms, family,
                    shape_back_link(terms->arena, shape, expr_bound(terms->arena, family->x)), 1);
}

static void mine(Terms *terms, const Expr *expr, Binders binders, bool is_body)
{
    bool is_connective = expr->kind >= EXPR_NOT && expr->kind <= EXPR_CHOICE;
    if (expr->kind == EXPR_FORALL || expr->kind == EXPR_EXISTS)
        mine_quantifier(terms, expr, binders);
    if (expr->kind == EXPR_DLIST || expr->kind == EXPR_DRING)
        mine_back_links(terms, expr);
    if (expr->kind == EXPR_OLD) {
        binders.is_old = true;
        mine(terms, expr->a, binders, is_body);
        return;
    }
    if (is_simple(expr) && expr->kind != EXPR_CONSTANT &&
        (!is_connective || (is_body && expr->kind != EXPR_AND))) {
        Exprs forms = with_results(terms, expr);
        VEC_EACH (form, forms)
            propose_renamed(terms, *form, binders);
    }
    const Expr *operands[] = {expr->a, expr->b, expr->c};
    for (size_t i = 0; is_connective && i < COUNT_OF(operands); i++)
        if (operands[i])
            mine(terms, operands[i], binders, is_body && expr->kind == EXPR_AND);
}

/* Says whether it was taken. */
static bool add_seed(Terms *terms, const Expr *seed)
{
    Exprs *seeds = &terms->vocabulary->seeds;
    VEC_EACH (known, *seeds)
        if (expr_equal(*known, seed))
            return false;
    if (seeds->count == MAX_SEEDS)
        return false;
    VEC_PUSH(terms->arena, *seeds, seed);
    return true;
}

/* Whether the loop may change its value other than by moving a pointer. What holds of an unchanged
 * heap is known without an invariant, and where a pointer has got to takes only a short clause. */
static bool may_change(const Terms *terms, const Expr *expr)
{
    if (!expr || expr->kind == EXPR_OLD)
        return false;
    if ((expr->kind == EXPR_LOCAL && (expr->sort != SORT_POINTER || terms->loop->is_cut_point)) ||
        (expr->link && loop_changes_link(terms, expr->link)) ||
        (expr->kind == EXPR_CARD && expr_has(expr, KIND(EXPR_LOCAL))))
        return true;
    if ((expr->kind == EXPR_WHOLE || expr->kind == EXPR_FREED) &&
        terms->effects->effects.frees.count > 0)
        return true;
    if (expr->kind == EXPR_LOAD || expr->kind == EXPR_STRLEN || expr->kind == EXPR_STRING ||
        expr->kind == EXPR_VALID || expr->kind == EXPR_DLIST || expr->kind == EXPR_DRING) {
        const Effects *effects = &terms->effects->effects;
        if (effects->frees.count > 0 ||
            (expr->kind != EXPR_VALID && effects->writes.count + terms->effects->fixed.count > 0))
            return true;
    }
    return may_change(terms, expr->a) || may_change(terms, expr->b) || may_change(terms, expr->c);
}

/* Each of the clause's sets, as the property of being in it. */
static void mine_sets(Terms *terms, const Expr *expr, bool is_old)
{
    if (!expr)
        return;
    bool is_closed = expr->sort == SORT_SET && expr->type && is_simple(expr) &&
                     !expr_has(expr, KIND(EXPR_BOUND) | KIND(EXPR_RESULT)) &&
                     is_in_scope(terms, expr);
    VEC_EACH (family, terms->vocabulary->families)
        if (is_closed && family->type == expr->type->target)
            propose(terms, family,
                    expr_binary(terms->arena, EXPR_MEMBER, expr_bound(terms->arena, family->x),
                                is_old ? expr_old(terms->arena, expr) : expr),
                    0);
    if (is_closed)
        return;
    is_old |= expr->kind == EXPR_OLD;
    mine_sets(terms, expr->a, is_old);
    mine_sets(terms, expr->b, is_old);
    mine_sets(terms, expr->c, is_old);
}

static void seed_parts_of_range(Terms *terms, const Expr *conjunct)
{
    Exprs parts = split_at_counters(terms, conjunct);
    VEC_EACH (part, parts) {
        Exprs forms = with_results(terms, *part);
        VEC_EACH (form, forms)
            add_seed(terms, *form);
    }
}

static void use_clause(Terms *terms, const Clause *clause)
{
    Exprs conjuncts = {0};
    expr_list_conjuncts(terms->arena, clause->predicate, &conjuncts);
    mine(terms, clause->predicate, (Binders){0}, false);
    for (uint32_t i = 0, count = conjuncts.count; i < count; i++) {
        const Expr *both_ways = conjuncts.items[i];
        if (both_ways->kind != EXPR_IFF || is_simple(both_ways))
            continue;
        conjuncts.items[i] = expr_binary(terms->arena, EXPR_IMPLIES, both_ways->a, both_ways->b);
        VEC_PUSH(terms->arena, conjuncts,
                 expr_binary(terms->arena, EXPR_IMPLIES, both_ways->b, both_ways->a));
    }
    VEC_EACH (conjunct, conjuncts) {
        seed_parts_of_range(terms, *conjunct);
        Exprs forms = with_results(terms, *conjunct);
        VEC_EACH (form, forms)
            if (may_change(terms, *form) && !expr_has(*form, KIND(EXPR_LOOP_ENTRY)) &&
                (!is_simple(*form) || !expr_has(*conjunct, KIND(EXPR_RESULT))))
                add_seed(terms, *form);
    }
}

/* That no two links lead to one node is more than a clause over two nodes can say. */
static void seed_shapes(Terms *terms, const Link *link)
{
    bool has_tree = false, has_dag = false;
    VEC_EACH (part, terms->body->contract_parts) {
        has_tree |= (*part)->kind == EXPR_TREE && link_equal((*part)->link, link);
        has_dag |= (*part)->kind == EXPR_DAG && link_equal((*part)->link, link);
    }
    VEC_EACH (term, terms->pointers)
        if (term->expr->type->target == link->node && !term->is_bygone &&
            term->expr->kind != EXPR_OFFSET)
            add_seed(terms, expr_shape(terms->arena, has_dag && !has_tree ? EXPR_DAG : EXPR_TREE,
                                       term->expr, NULL, link));
}

/* All nodes that the terms lead to, or NULL. */
static const Expr *all_nodes(const Terms *terms, const Link *link)
{
    const Expr *all = NULL;
    VEC_EACH (term, terms->pointers) {
        if (term->expr->type->target != link->node || term->is_bygone ||
            term->expr->kind == EXPR_OFFSET)
            continue;
        const Expr *nodes = expr_shape(terms->arena, EXPR_NODES, term->expr, NULL, link);
        all = all ? expr_binary(terms->arena, EXPR_UNION, all, nodes) : nodes;
    }
    return all;
}

/* That each new string, or other payload, belongs to some node is no universal clause either. */
static void seed_owners(Terms *terms, const Link *link, const Family *payload)
{
    Arena *arena = terms->arena;
    const Expr *nodes = all_nodes(terms, link), *object = expr_bound(arena, payload->x),
               *held = NULL;
    if (!nodes)
        return;
    Variable *owner = NEW(arena, Variable);
    *owner = (Variable){.name = "n", .type = nodes->type};
    VEC_EACH (cell, link->node->cells) {
        if (cell->kind != CELL_POINTER ||
            !place_fits((Place){payload->type, 0}, cell->type->target) ||
            !cell_is_among(terms, &terms->used, link->node, cell))
            continue;
        const Expr *here =
            say_same_object(terms, load_cell(terms, expr_bound(arena, owner), cell), object);
        held = held ? expr_binary(arena, EXPR_OR, held, here) : here;
    }
    if (!held)
        return;
    const Expr *owned = expr_quantifier(arena, EXPR_EXISTS, owner, nodes, held);
    VEC_EACH (term, terms->pointers)
        if (may_hold_buffer(*term, payload->type))
            owned = expr_binary(arena, EXPR_OR, say_same_object(terms, term->expr, object), owned);
    add_seed(terms, expr_quantifier(arena, EXPR_FORALL, payload->x, NULL,
                                    expr_binary(arena, EXPR_IMPLIES,
                                                expr_unary(arena, EXPR_FRESH, object), owned)));
}

typedef struct {
    const Expr *parameter, *term;
} Replacement;

static const Expr *replaced(void *context, const Expr *part)
{
    const Replacement *replacement = context;
    return expr_equal(part, replacement->parameter) ? replacement->term : NULL;
}

static bool is_bygone(const Terms *terms, const Expr *parameter)
{
    VEC_EACH (term, terms->pointers)
        if (term->is_bygone && expr_equal(term->expr, parameter))
            return true;
    return false;
}

/* What the `requires` says of a parameter that the loop moves is tried of the moving one. */
static const Expr *successor_of_parameter(void *context, const Expr *part)
{
    const Terms *terms = context;
    if (part->kind != EXPR_PARAM || part->sort != SORT_POINTER || !is_bygone(terms, part))
        return NULL;
    VEC_EACH (term, terms->pointers)
        if (term->expr->kind == EXPR_LOCAL &&
            term->expr->variable == terms->body->function->parameters.items[part->number])
            return term->expr;
    return NULL;
}

static bool can_stand_for(const Terms *terms, NamedTerm term, const Expr *parameter)
{
    if (term.is_bygone || term.expr->type->target != parameter->type->target)
        return false;
    return term.expr->kind == EXPR_ADDRESS ||
           (term.expr->kind == EXPR_LOCAL && !term.changes &&
            (is_bygone(terms, parameter) || terms->body->allocates.count > 0));
}

/* It is also tried of a head on the stack, and of where an outer loop has got to. */
static void seed_for_others(Terms *terms, const Expr *conjunct, uint32_t position)
{
    const Type *type = terms->body->function->parameters.items[position]->type;
    Replacement replacement = {expr_param(terms->arena, type, position), NULL};
    if (type->kind != TYPE_POINTER || type->target->kind != TYPE_STRUCT || is_simple(conjunct))
        return;
    VEC_EACH (term, terms->pointers) {
        if (!can_stand_for(terms, *term, replacement.parameter) ||
            term->expr->variable == terms->body->function->parameters.items[position])
            continue;
        replacement.term = term->expr;
        const Expr *seed = expr_rewrite(terms->arena, conjunct, replaced, &replacement);
        if (!expr_equal(seed, conjunct) && may_change(terms, seed))
            add_seed(terms, seed);
    }
}

static void use_requires(Terms *terms, const Clause *clause)
{
    Exprs conjuncts = {0};
    use_clause(terms, &(Clause){.predicate = expr_rewrite(terms->arena, clause->predicate,
                                                          successor_of_parameter, terms)});
    expr_list_conjuncts(terms->arena, clause->predicate, &conjuncts);
    VEC_EACH (conjunct, conjuncts)
        for (uint32_t i = 0; i < terms->body->function->parameters.count; i++)
            seed_for_others(terms, *conjunct, i);
}

/* The seeds that a clause gives, with terms for the pointer parameters of its function. */
typedef struct {
    Terms *terms;
    const Function *function;
    const Expr **arguments; /* for each parameter, or NULL */
    uint32_t budget;
} Instantiation;

static const Expr *argument_for(void *context, const Expr *part)
{
    const Instantiation *instantiation = context;
    return part->kind == EXPR_PARAM ? instantiation->arguments[part->number] : NULL;
}

static bool can_be_argument(const Instantiation *instantiation, NamedTerm term, uint32_t position)
{
    const Type *type = instantiation->function->parameters.items[position]->type;
    bool is_free = type->kind == TYPE_POINTER && term.expr->type->target == type->target &&
                   !term.is_earlier && !term.is_bygone;
    for (uint32_t i = 0; i < position; i++)
        is_free &= instantiation->arguments[i] != term.expr;
    return is_free;
}

static void instantiate_from(Instantiation *instantiation, const Expr *conjunct, uint32_t position)
{
    Terms *terms = instantiation->terms;
    if (position == instantiation->function->parameters.count) {
        const Expr *seed = expr_rewrite(terms->arena, conjunct, argument_for, instantiation);
        instantiation->budget--;
        if (may_change(terms, seed) && add_seed(terms, seed))
            mine(terms, seed, (Binders){0}, false);
        return;
    }
    instantiation->arguments[position] = NULL;
    if (!has_parameter_now(conjunct, position))
        instantiate_from(instantiation, conjunct, position + 1);
    else
        VEC_EACH (term, terms->pointers) {
            if (instantiation->budget == 0 || !can_be_argument(instantiation, *term, position))
                continue;
            instantiation->arguments[position] = term->expr;
            instantiate_from(instantiation, conjunct, position + 1);
        }
}

/* Between operations on a structure, what they require of it mostly holds. */
static void seed_from_requires(Terms *terms, const Function *function)
{
    Exprs conjuncts = {0};
    Instantiation instantiation = {
        terms, function, NEW_ARRAY(terms->arena, const Expr *, function->parameters.count), 0};
    VEC_EACH (clause, function->contract->requires)
        expr_list_conjuncts(terms->arena, clause->predicate, &conjuncts);
    VEC_EACH (conjunct, conjuncts) {
        instantiation.budget = MAX_INSTANCES;
        if (!expr_has(*conjunct, KIND(EXPR_OLD)))
            instantiate_from(&instantiation, *conjunct, 0);
    }
}

static void seed_from_callees(Terms *terms)
{
    Indices seen = {0};
    VEC_EACH (value, terms->body->function->values) {
        if (value->opcode != OP_CALL || indices_have(&seen, value->function->id))
            continue;
        VEC_PUSH(terms->arena, seen, value->function->id);
        seed_from_requires(terms, value->function);
    }
}

/* "Each node's own list has it" is no clause over two nodes of one type. It is tried of the nodes
 * before each cursor, and of the list at the cursor in the same way. */
static void seed_done_part(Terms *terms, const Expr *all, bool is_inner)
{
    Arena *arena = terms->arena;
    if (all->kind != EXPR_FORALL || !all->a || all->a->kind != EXPR_NODES ||
        all->a->link->fields.count > 1 || (!is_inner && is_simple(all->b)) ||
        expr_has(all, KIND(EXPR_RESULT) | KIND(EXPR_OLD)))
        return;
    VEC_EACH (term, terms->pointers) {
        if (term->expr->type != all->variable->type || term->is_earlier || term->is_bygone ||
            term->expr->kind == EXPR_OFFSET || expr_equal(term->expr, all->a->a))
            continue;
        const Expr *done = expr_shape(arena, EXPR_SEGMENT, all->a->a, term->expr, all->a->link);
        add_seed(terms, expr_quantifier(arena, EXPR_FORALL, all->variable, done, all->b));
        if (!term->changes)
            seed_done_part(terms, expr_substitute(arena, all->b, all->variable, term->expr), true);
    }
}

static bool is_required(const Terms *terms, const Expr *conjunct)
{
    Exprs required = {0};
    VEC_EACH (clause, terms->body->function->contract->requires)
        expr_list_conjuncts(terms->arena, clause->predicate, &required);
    VEC_EACH (each, required)
        if (expr_equal(*each, conjunct))
            return true;
    return false;
}

static void seed_nested(Terms *terms, const Clause *clause)
{
    Exprs conjuncts = {0};
    expr_list_conjuncts(terms->arena, clause->predicate, &conjuncts);
    VEC_EACH (conjunct, conjuncts)
        if (!is_required(terms, *conjunct))
            seed_done_part(terms, *conjunct, false);
}

void propose_from_contracts(Terms *terms)
{
    const Function *function = terms->body->function;
    if (function->contract) {
        VEC_EACH (clause, function->contract->requires)
            use_requires(terms, clause);
        VEC_EACH (clause, function->contract->ensures) {
            use_clause(terms, clause);
            mine_sets(terms, clause->predicate, false);
            if (terms->has_nested_structures)
                seed_nested(terms, clause);
        }
    }
    Exprs of_owned = seeds_of_ownership(terms, successor_of_parameter);
    VEC_EACH (seed, of_owned)
        if (may_change(terms, *seed))
            add_seed(terms, *seed);
    if (terms->loop->is_cut_point && function->contract)
        seed_from_requires(terms, function);
    if (terms->body->loops.has_cut_points)
        seed_from_callees(terms);
    VEC_EACH (annotation, terms->annotations)
        if (!expr_has(annotation->clause->predicate, KIND(EXPR_HERE)))
            use_clause(terms, annotation->clause);
    VEC_EACH (link, terms->vocabulary->facts.links)
        if ((*link)->fields.count > 1 && loop_changes_link(terms, *link))
            seed_shapes(terms, *link);
    VEC_EACH (link, terms->vocabulary->facts.links)
        VEC_EACH (family, terms->vocabulary->families)
            if (family->type != (*link)->node && types_have(&terms->body->allocates, family->type))
                seed_owners(terms, *link, family);
}
