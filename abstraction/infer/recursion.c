/* Recursion over a heap is nearly always structural: a parameter leads to a list or a tree along
 * the links that the body uses. The candidates say what became of its nodes, and where the result
 * is. */
#include "abstraction/infer/recursion.h"

#include "abstraction/analysis/flatten.h"
#include "abstraction/analysis/mentions.h"
#include "abstraction/analysis/pointer_type.h"
#include "program/expr.h"
#include "program/pointees.h"
#include "program/side_effects.h"

enum { MAX_CANDIDATES = 40 };

typedef struct {
    Arena *arena;
    const Program *program;
    const Function *function, *flat;
    const Pointee *pointees; /* of `flat` */
    Contract *contract;
    bool changes_heap;
} ContractGuesser;

static void add_clause(ContractGuesser *g, Clauses *clauses, const Expr *predicate)
{
    Location location = g->function->location;
    location.column += 1 + g->contract->requires.count + g->contract->ensures.count;
    if (clauses->count < MAX_CANDIDATES)
        VEC_PUSH(g->arena, *clauses, (Clause){predicate, location, .text = "(inferred)"});
}

static void propose(ContractGuesser *g, const Expr *predicate)
{
    add_clause(g, &g->contract->ensures, predicate);
}

static bool is_accessed(const ContractGuesser *g, const Type *type, int64_t offset)
{
    VEC_EACH (value, g->flat->values) {
        if (value->opcode != OP_LOAD && value->opcode != OP_STORE)
            continue;
        Pointee at = g->pointees[value->operands.items[0]];
        if (at.type == type && (at.offset == offset || (at.is_indexed && at.offset < offset)))
            return true;
    }
    return false;
}

/* Along the fields that lead to the same struct and that the body uses; NULL if there are none. */
static const Link *link_of(const ContractGuesser *g, const Type *node)
{
    Link *link = NEW(g->arena, Link);
    link->node = node;
    VEC_EACH (cell, node->cells)
        if (cell->kind == CELL_POINTER && cell->type->target == node &&
            is_accessed(g, node, cell->offset))
            VEC_PUSH(g->arena, link->fields, cell->offset);
    return link->fields.count > 0 ? link : NULL;
}

static bool has_operand(const Function *function, const Instruction *user, int64_t parameter)
{
    VEC_EACH (operand, user->operands) {
        const Instruction *root = address_root(function, *operand);
        if (root->opcode == OP_PARAM && root->number == parameter)
            return true;
    }
    return false;
}

/* Whether the body follows the parameter and never tests it. */
static bool must_be_valid(const ContractGuesser *g, int64_t parameter)
{
    bool is_followed = false;
    VEC_EACH (value, g->flat->values) {
        if (!has_operand(g->flat, value, parameter))
            continue;
        const Instruction *first = address_root(g->flat, value->operands.items[0]);
        if (value->opcode == OP_OPERATOR)
            VEC_EACH (operand, value->operands)
                if (g->flat->values.items[*operand].opcode == OP_CONSTANT)
                    return false;
        is_followed |= value->opcode >= OP_LOAD && value->opcode <= OP_TOUCH &&
                       value->opcode != OP_ALLOC && value->opcode != OP_FREE &&
                       first->opcode == OP_PARAM && first->number == parameter;
    }
    return is_followed;
}

/* What only reads does not mind shared nodes. */
static const Expr *shape_from(const ContractGuesser *g, const Expr *start, const Link *link)
{
    return expr_shape(g->arena, g->changes_heap && link->fields.count > 1 ? EXPR_TREE : EXPR_DAG,
                      start, NULL, link);
}

static const Expr *nodes_from(const ContractGuesser *g, const Expr *start, const Link *link)
{
    return expr_shape(g->arena, EXPR_NODES, start, NULL, link);
}

static const Expr *result_of(const ContractGuesser *g)
{
    return expr_new(g->arena, (Expr){.kind = EXPR_RESULT, .type = g->function->result});
}

static const Expr *implies(const ContractGuesser *g, const Expr *condition, const Expr *consequence)
{
    return expr_binary(g->arena, EXPR_IMPLIES, expr_nonzero(g->arena, condition), consequence);
}

static const Expr *field_of(const ContractGuesser *g, const Expr *node, const Cell *cell)
{
    return expr_load(g->arena, expr_offset(g->arena, node, cell->offset, g->program->void_pointer),
                     cell->type);
}

static const Expr *new_member(const ContractGuesser *g, const Expr *set)
{
    Variable *variable = NEW(g->arena, Variable);
    *variable = (Variable){"n", set->type, g->function->location};
    return expr_bound(g->arena, variable);
}

static const Expr *for_each(const ContractGuesser *g, const Expr *member, const Expr *set,
                            const Expr *body)
{
    return expr_quantifier(g->arena, EXPR_FORALL, member->variable, set, body);
}

/* That a search gives a node with the key, and gives none only if there is none. */
static void propose_keys(ContractGuesser *g, const Expr *nodes, const Type *node)
{
    Arena *arena = g->arena;
    const Expr *result = result_of(g);
    for (uint32_t i = 0; i < g->function->parameters.count; i++) {
        const Expr *key = expr_param(arena, g->function->parameters.items[i]->type, i);
        VEC_EACH (cell, node->cells) {
            if (cell->type != key->type || cell->type->target == node || cell->kind == CELL_BYTES ||
                !is_accessed(g, node, cell->offset) || result->type->kind == TYPE_VOID)
                continue;
            const Expr *member = new_member(g, nodes);
            const Expr *none = for_each(
                g, member, nodes, expr_compare(arena, OPERATOR_NE, field_of(g, member, cell), key));
            if (result->type->target == node)
                propose(g,
                        implies(g, result,
                                expr_compare(arena, OPERATOR_EQ, field_of(g, result, cell), key)));
            propose(g, expr_binary(arena, EXPR_OR, expr_nonzero(arena, result), none));
            propose(g, implies(g, result, expr_not(arena, none)));
        }
    }
}

/* Of the structure that starts at `start` on return, given the nodes that there were. */
static void propose_structure(ContractGuesser *g, const Expr *start, const Link *link,
                              const Expr *before)
{
    Arena *arena = g->arena;
    const Expr *after = nodes_from(g, start, link);
    const Expr *now = new_member(g, after), *then = new_member(g, before);
    propose(g, expr_shape(arena, link->fields.count > 1 ? EXPR_TREE : EXPR_DAG, start, NULL, link));
    propose(g, expr_binary(arena, EXPR_SUBSET, before, after));
    propose(g, expr_binary(arena, EXPR_SUBSET, after, before));
    if ((g->function->side_effects->returned | g->function->side_effects->stored) & NEW_OBJECTS) {
        propose(g, expr_unary(arena, EXPR_FRESH, after));
        propose(g,
                for_each(g, now, after,
                         expr_binary(arena, EXPR_OR, expr_binary(arena, EXPR_MEMBER, now, before),
                                     expr_unary(arena, EXPR_FRESH, now))));
    }
    if (g->function->side_effects->freed)
        propose(g,
                for_each(g, then, before,
                         expr_binary(arena, EXPR_OR, expr_binary(arena, EXPR_MEMBER, then, after),
                                     expr_unary(arena, EXPR_FREED, then))));
}

static void propose_all(ContractGuesser *g, const Exprs *starts, const Link *link, const Expr *all)
{
    Arena *arena = g->arena;
    const SideEffects *effects = g->function->side_effects;
    const Expr *before = expr_old(arena, all), *result = result_of(g);
    if (effects->freed)
        propose(g, expr_unary(arena, EXPR_FREED, before));
    if (result->type->target == link->node) {
        propose(g, implies(g, result, expr_binary(arena, EXPR_MEMBER, result, before)));
        propose(g, expr_nonzero(arena, result));
        propose(g, implies(g, starts->items[0], expr_nonzero(arena, result)));
        if (g->changes_heap || (effects->returned & NEW_OBJECTS))
            propose_structure(g, result, link, before);
        if (link->fields.count == 1 && !g->changes_heap)
            propose(g,
                    implies(g, result,
                            expr_not(arena,
                                     expr_nonzero(arena,
                                                  field_of(g, result,
                                                           type_cell_at(link->node,
                                                                        link->fields.items[0]))))));
    } else if (g->changes_heap && starts->count == 1) {
        propose_structure(g, starts->items[0], link, before);
    }
    if (!g->changes_heap)
        propose_keys(g, all, link->node);
}

/* The parameters that lead to the first kind of node are the structure. If the function changes it,
 * they share no node. */
static void require_structures(ContractGuesser *g)
{
    Arena *arena = g->arena;
    const Link *link = NULL;
    const Expr *all = NULL;
    Exprs starts = {0};
    for (uint32_t i = 0; i < g->function->parameters.count; i++) {
        const Expr *start = expr_param(arena, g->function->parameters.items[i]->type, i);
        const Type *target = start->type->kind == TYPE_POINTER ? start->type->target : NULL;
        if (target && must_be_valid(g, i))
            add_clause(g, &g->contract->requires, expr_unary(arena, EXPR_VALID, start));
        if (!link && target && target->kind == TYPE_STRUCT)
            link = link_of(g, target);
        if (!link || target != link->node)
            continue;
        const Expr *nodes = nodes_from(g, start, link);
        add_clause(g, &g->contract->requires, shape_from(g, start, link));
        if (all && g->changes_heap)
            add_clause(g, &g->contract->requires, expr_binary(arena, EXPR_DISJOINT, all, nodes));
        all = all ? expr_binary(arena, EXPR_UNION, all, nodes) : nodes;
        VEC_PUSH(arena, starts, start);
    }
    if (link)
        propose_all(g, &starts, link, all);
}

Contract *guess_recursive_contract(Arena *arena, const Program *program, const Function *function)
{
    const SideEffects *effects = function->side_effects;
    ContractGuesser g = {.arena = arena,
                         .program = program,
                         .function = function,
                         .flat = flatten(arena, program, function),
                         .contract = NEW(arena, Contract),
                         .changes_heap = !spares_heap(effects)};
    g.pointees = find_pointees(arena, g.flat);
    g.contract->location = g.contract->assigns_location = function->location;
    g.contract->has_assigns = !g.changes_heap && effects->globals.count == 0;
    require_structures(&g);
    return g.contract;
}

bool guess_covers_pointers(Arena *arena, const Program *program, const Function *function)
{
    const Function *flat = flatten(arena, program, function);
    const Pointee *pointees = find_pointees(arena, flat);
    for (ValueId id = 0; id < flat->values.count; id++) {
        const Instruction *load = &flat->values.items[id];
        if (load->opcode == OP_LOAD && load->is_pointer &&
            (!pointees[id].type || pointees[id].type != pointees[load->operands.items[0]].type))
            return false;
    }
    return true;
}
