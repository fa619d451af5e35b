/* Collecting the terms that a loop's invariants may name.
 *
 * Terms start from the values that are live at the head, the parameters and the globals. They go
 * on through heads and cursors to the nodes that those lead to, but not from node to node. */
#include "abstraction/infer/terms.h"

#include "abstraction/analysis/pointer_type.h"
#include "abstraction/infer/nested.h"
#include "program/expr.h"

enum { MAX_TERMS = 28, MAX_DEPTH = 2 };

static Universe *universe_of(const Terms *terms)
{
    return (Universe *)&terms->body->universe;
}

bool cell_is_among(const Terms *terms, const Places *cells, const Type *type, const Cell *cell)
{
    VEC_EACH (place, *universe_places(universe_of(terms), type))
        if (places_have(cells, (Place){place->root, place->offset + cell->offset}))
            return true;
    return false;
}

bool loop_writes_cell(const Terms *terms, const Type *type, const Cell *cell)
{
    Places writes = {0};
    VEC_EACH (write, terms->effects->fixed) {
        if (write->global)
            VEC_PUSH(terms->arena, writes, (Place){write->global->type, write->offset});
        else
            VEC_EACH (place, terms->body->targets[write->base].places)
                VEC_PUSH(terms->arena, writes, (Place){place->root, place->offset + write->offset});
    }
    return cell_is_among(terms, &terms->effects->effects.writes, type, cell) ||
           cell_is_among(terms, &writes, type, cell);
}

bool loop_changes_lifetimes(const Terms *terms, const Type *type)
{
    const Effects *effects = &terms->effects->effects;
    VEC_EACH (place, *universe_places(universe_of(terms), type))
        if (types_have(&effects->frees, place->root) ||
            types_have(&effects->allocates, place->root))
            return true;
    return false;
}

bool loop_changes_link(const Terms *terms, const Link *link)
{
    VEC_EACH (field, link->fields)
        if (loop_writes_cell(terms, link->node, type_cell_at(link->node, *field)))
            return true;
    return loop_changes_lifetimes(terms, link->node);
}

const Expr *load_cell(const Terms *terms, const Expr *object, const Cell *cell)
{
    bool is_scalar =
        object->type->target->kind != TYPE_STRUCT && object->type->target->kind != TYPE_ARRAY;
    const Expr *address = is_scalar ? object
                                    : expr_offset(terms->arena, object, cell->offset,
                                                  terms->body->program->void_pointer);
    return expr_load(terms->arena, address, cell->type);
}

static void find_used_cells(Terms *terms)
{
    const Body *body = terms->body;
    VEC_EACH (value, body->function->values)
        if (value->opcode == OP_LOAD || value->opcode == OP_STORE)
            VEC_EACH (place, body->targets[value->operands.items[0]].places)
                places_add(terms->arena, &terms->used, *place);
    VEC_EACH (part, body->contract_parts) {
        int64_t offset = 0;
        const Expr *base = (*part)->kind == EXPR_LOAD ? expr_base((*part)->a, &offset) : NULL;
        if (!base || !base->type || base->type->target->kind == TYPE_VOID)
            continue;
        VEC_EACH (place, *universe_places(universe_of(terms), base->type->target)) {
            places_add(terms->arena, &terms->used, (Place){place->root, place->offset + offset});
            places_add(terms->arena, &terms->in_contracts,
                       (Place){place->root, place->offset + offset});
        }
    }
}

static void add_link(Terms *terms, const Link *link)
{
    LoopFacts *facts = &terms->vocabulary->facts;
    VEC_EACH (known, facts->links)
        if (link_equal(*known, link))
            return;
    VEC_PUSH(terms->arena, facts->links, link);
    types_add(terms->arena, &facts->node_types, link->node);
}

static bool is_loaded(const Terms *terms, const Type *type, const Cell *cell)
{
    VEC_EACH (value, terms->body->function->values)
        if (value->opcode == OP_LOAD &&
            cell_is_among(terms, &terms->body->targets[value->operands.items[0]].places, type,
                          cell))
            return true;
    return false;
}

/* A payload counts only at the highest effort, where a leak may need the way through it. */
static bool is_followed(const Terms *terms, const Type *type, const Cell *cell)
{
    return is_loaded(terms, type, cell) &&
           (terms->effort >= 2 || !holds_payload(terms, type, cell));
}

/* Where no contract names a link of the type, the code's own: each field alone, and all together.
 */
static void add_links_of_code(Terms *terms, const Type *type)
{
    Link *all = NEW(terms->arena, Link);
    all->node = type;
    for (int pass = 0; pass < 2 && all->fields.count == 0; pass++)
        VEC_EACH (cell, type->cells)
            if (cell->kind == CELL_POINTER && cell->type->target == type &&
                (pass == 0 ? is_followed(terms, type, cell)
                           : cell_is_among(terms, &terms->used, type, cell)))
                VEC_PUSH(terms->arena, all->fields, cell->offset);
    VEC_EACH (field, all->fields)
        add_link(terms, link_new(terms->arena, type, *field));
    if (all->fields.count > 1)
        add_link(terms, all);
}

static bool is_in_shape(const Terms *terms, const Type *type, const Cell *cell)
{
    VEC_EACH (part, terms->body->contract_parts) {
        const Link *link = (*part)->link;
        if (!link || link->node != type)
            continue;
        if (((*part)->kind == EXPR_DLIST || (*part)->kind == EXPR_DRING) &&
            (*part)->number == cell->offset)
            return true;
        VEC_EACH (field, link->fields)
            if (*field == cell->offset)
                return true;
    }
    return false;
}

/* A field that the code both sets and follows, and no contract speaks of, is a work list. */
static void add_work_lists(Terms *terms, const Type *type)
{
    VEC_EACH (cell, type->cells) {
        bool is_private = cell->kind == CELL_POINTER && cell->type->target == type &&
                          !is_in_shape(terms, type, cell) &&
                          !cell_is_among(terms, &terms->in_contracts, type, cell);
        if (is_private && is_loaded(terms, type, cell) && loop_writes_cell(terms, type, cell))
            add_link(terms, link_new(terms->arena, type, cell->offset));
    }
}

static void find_links(Terms *terms)
{
    const Body *body = terms->body;
    Types *node_types = &terms->vocabulary->facts.node_types;
    VEC_EACH (part, body->contract_parts)
        if ((*part)->link)
            add_link(terms, (*part)->link);
    Types in_contracts = *node_types;
    in_contracts.items =
        arena_copy(terms->arena, node_types->items, node_types->count * sizeof *node_types->items);
    terms->has_given_links = in_contracts.count > 0;
    VEC_EACH (type, in_contracts)
        add_work_lists(terms, *type);
    VEC_EACH (root, body->universe.roots)
        if ((*root)->kind == TYPE_STRUCT && !types_have(&in_contracts, *root))
            add_links_of_code(terms, *root);
    VEC_EACH (root, body->allocates) {
        Offsets inside = {0};
        VEC_EACH (type, *node_types)
            type_offsets_of(terms->arena, *root, *type, &inside);
        if (inside.count == 0 && loop_changes_lifetimes(terms, *root))
            types_add(terms->arena, node_types, *root);
    }
}

static bool add_term(Terms *terms, NamedTerms *list, NamedTerm term)
{
    VEC_EACH (known, *list)
        if (expr_equal(known->expr, term.expr))
            return false;
    if (list->count == MAX_TERMS)
        return false;
    VEC_PUSH(terms->arena, *list, term);
    VEC_PUSH(terms->arena, terms->vocabulary->facts.observed, term.expr);
    return true;
}

static void add_scalar(Terms *terms, NamedTerm term, unsigned depth);

static NamedTerm derived(NamedTerm from, const Expr *expr, uint32_t cost)
{
    return (NamedTerm){expr, from.cost + cost, from.changes, from.is_earlier, from.is_bygone};
}

static void add_cell(Terms *terms, NamedTerm object, const Cell *cell, unsigned depth)
{
    NamedTerm content = derived(object, load_cell(terms, object.expr, cell), depth > 0);
    bool is_written = loop_writes_cell(terms, object.expr->type->target, cell);
    if (!object.is_earlier) {
        content.changes |= is_written;
        add_scalar(terms, content, depth + 1);
    }
    if (!object.changes && (is_written || object.is_earlier))
        add_scalar(terms,
                   (NamedTerm){expr_loop_entry(terms->arena, content.expr), content.cost + 1, false,
                               true, true},
                   depth + 1);
}

/* A cursor that may point at a link has the node around that link. */
static void add_owners(Terms *terms, NamedTerm cursor)
{
    const Type *held = cursor.expr->type->target;
    VEC_EACH (link, terms->vocabulary->facts.links)
        VEC_EACH (field, (*link)->fields)
            if ((*link)->node == held->target)
                add_term(terms, &terms->pointers,
                         derived(cursor, expr_offset(terms->arena, cursor.expr, -*field, held),
                                 cursor.changes ? 1 : 6));
}

static void add_embedded_nodes(Terms *terms, NamedTerm object)
{
    const Type *type = object.expr->type->target;
    VEC_EACH (node, terms->vocabulary->facts.node_types) {
        Offsets offsets = {0};
        if (*node != type && (*node)->kind == TYPE_STRUCT)
            type_offsets_of(terms->arena, type, *node, &offsets);
        VEC_EACH (offset, offsets) {
            const Type *pointer = pointer_type(terms->arena, terms->body->program, *node);
            add_term(terms, &terms->pointers,
                     derived(object, expr_offset(terms->arena, object.expr, *offset, pointer), 0));
        }
    }
}

static bool lies_in_node(const Terms *terms, const Type *type, const Cell *cell)
{
    VEC_EACH (link, terms->vocabulary->facts.links) {
        Offsets offsets = {0};
        type_offsets_of(terms->arena, type, (*link)->node, &offsets);
        VEC_EACH (offset, offsets)
            if (cell->offset >= *offset && cell->offset < *offset + (*link)->node->size)
                return true;
    }
    return false;
}

/* As the head of a list does that each node of another list has. */
static bool starts_inner_structure(const Terms *terms, const Type *type, const Cell *cell)
{
    VEC_EACH (link, terms->vocabulary->facts.links)
        if ((*link)->node != type && cell->kind == CELL_POINTER &&
            (*link)->node == cell->type->target)
            return terms->has_nested_structures;
    return false;
}

static void add_scalar(Terms *terms, NamedTerm term, unsigned depth)
{
    const Type *type = term.expr->type;
    if (type->kind == TYPE_INT)
        add_term(terms, &terms->integers, term);
    if (type->kind != TYPE_POINTER || !add_term(terms, &terms->pointers, term))
        return;
    const Type *pointee = type->target;
    if (pointee->kind == TYPE_POINTER && !is_address_of_variable(term.expr) &&
        (term.changes || terms->effort > 0))
        add_owners(terms, term);
    if (pointee->kind == TYPE_STRUCT)
        add_embedded_nodes(terms, term);
    bool is_cursor = term.changes && pointee->kind != TYPE_POINTER && !terms->loop->is_cut_point;
    if (depth == MAX_DEPTH || is_cursor)
        return;
    VEC_EACH (cell, pointee->cells) {
        bool is_of_interest =
            cell->kind == CELL_POINTER
                ? cell_is_among(terms, &terms->used, pointee, cell)
                : cell->kind == CELL_INT && loop_writes_cell(terms, pointee, cell);
        if (is_of_interest &&
            (!lies_in_node(terms, pointee, cell) || starts_inner_structure(terms, pointee, cell)))
            add_cell(terms, term, cell, depth);
    }
}

const Type *integer_type(const Terms *terms, uint32_t width)
{
    VEC_EACH (type, terms->body->program->types)
        if ((*type)->kind == TYPE_INT &&
            (width == 1 ? (*type)->size == 1 : (*type)->size * 8 == width && (*type)->is_signed))
            return *type;
    return NULL;
}

/* The source's name for the value at this head, or else a made-up one. */
static const Expr *name_value(Terms *terms, ValueId id)
{
    const Instruction *value = &terms->body->function->values.items[id];
    const Type *pointee = terms->body->targets[id].pointee;
    Bindings *bindings = &terms->vocabulary->facts.bindings;
    if (value->is_pointer && !pointee)
        return NULL;
    VEC_EACH (binding, *bindings) {
        const Type *type = binding->variable->type;
        if (binding->value == id && binding->in_memory)
            return expr_new(terms->arena,
                            (Expr){.kind = EXPR_ADDRESS,
                                   .variable = binding->variable,
                                   .type = pointer_type(terms->arena, terms->body->program, type)});
        if (binding->value == id &&
            (value->is_pointer ? type->kind == TYPE_POINTER && type->target == pointee
                               : type->kind == TYPE_INT))
            return expr_local(terms->arena, binding->variable);
    }
    if (value->opcode == OP_PARAM)
        return expr_param(terms->arena,
                          terms->body->function->parameters.items[value->number]->type,
                          value->number);
    Variable *variable = NEW(terms->arena, Variable);
    if (makes_local(value) && terms->loop->is_cut_point) {
        *variable = (Variable){.name = "_", .type = pointee};
        VEC_PUSH(terms->arena, *bindings, (Binding){variable, id, true});
        return name_value(terms, id);
    }
    variable->name = value->variable ? value->variable->name : "_";
    variable->type = value->is_pointer ? pointer_type(terms->arena, terms->body->program, pointee)
                     : value->variable && value->variable->type->kind == TYPE_INT
                         ? value->variable->type
                         : integer_type(terms, value->width);
    if (!variable->type)
        return NULL;
    VEC_PUSH(terms->arena, *bindings, (Binding){variable, id, false});
    return expr_local(terms->arena, variable);
}

static const Expr *address_of_global(const Terms *terms, const Global *global)
{
    const Type *type = pointer_type(terms->arena, terms->body->program, global->type);
    return expr_new(terms->arena, (Expr){.kind = EXPR_GLOBAL, .global = global, .type = type});
}

const Expr *term_for_value(Terms *terms, ValueId id)
{
    const Instruction *value = &terms->body->function->values.items[id];
    bool is_live = value->opcode == OP_PARAM;
    if (value->opcode == OP_GLOBAL)
        return value->global->name ? address_of_global(terms, value->global) : NULL;
    VEC_EACH (live, terms->loop->live)
        is_live |= *live == id;
    return is_live ? name_value(terms, id) : NULL;
}

static void add_value(Terms *terms, ValueId id, bool is_bygone)
{
    int64_t offset = 0;
    id = value_base(terms->body->function, terms->body->targets, id, &offset);
    const Instruction *value = &terms->body->function->values.items[id];
    bool is_constant = value->opcode == OP_CONSTANT || value->opcode == OP_UNINITIALISED ||
                       value->opcode == OP_FUNCTION || value->opcode == OP_GLOBAL;
    const Expr *expr = is_constant ? NULL : name_value(terms, id);
    if (expr)
        add_scalar(
            terms,
            (NamedTerm){expr, 0, indices_have(&terms->loop->forgotten, id), false, is_bygone}, 0);
}

/* What a phi is when its loop is entered, if that is one value. */
static ValueId first_value(const Terms *terms, const Loop *loop, ValueId phi)
{
    const Indices *predecessors = &terms->body->function->blocks.items[loop->head].predecessors;
    ValueId first = NO_VALUE;
    for (uint32_t i = 0; i < predecessors->count; i++) {
        if (predecessors->items[i] >= loop->head)
            continue;
        if (first != NO_VALUE)
            return NO_VALUE;
        first = terms->body->function->values.items[phi].operands.items[i];
    }
    return first;
}

/* The first field of a struct is not the struct. */
static bool has_other_name(const Terms *terms, ValueId id, const Type *pointee)
{
    int64_t offset = 0;
    ValueId base = value_base(terms->body->function, terms->body->targets, id, &offset);
    Opcode opcode = terms->body->function->values.items[base].opcode;
    if (opcode == OP_PARAM || opcode == OP_GLOBAL || opcode == OP_LOCAL)
        return offset == 0 && (!pointee || terms->body->targets[base].pointee == pointee);
    if (opcode < OP_LOCAL)
        return true;
    VEC_EACH (live, terms->loop->live)
        if (*live == id)
            return true;
    return false;
}

static void add_first_values(Terms *terms)
{
    Indices seen = {0};
    VEC_EACH (phi, terms->loop->forgotten) {
        ValueId first = first_value(terms, terms->loop, *phi);
        bool is_known =
            first != NO_VALUE && has_other_name(terms, first, terms->body->targets[*phi].pointee);
        VEC_EACH (other, seen)
            is_known |= *other == first && first != NO_VALUE;
        VEC_PUSH(terms->arena, seen, first);
        const Expr *expr = is_known ? NULL : name_value(terms, *phi);
        if (expr)
            add_scalar(terms,
                       (NamedTerm){expr_loop_entry(terms->arena, expr), 1, false, true, true}, 0);
    }
}

bool has_parameter_now(const Expr *expr, int64_t position)
{
    if (!expr || expr->kind == EXPR_OLD)
        return false;
    return (expr->kind == EXPR_PARAM && expr->number == position) ||
           has_parameter_now(expr->a, position) || has_parameter_now(expr->b, position) ||
           has_parameter_now(expr->c, position);
}

/* Whether an `ensures` speaks of the parameter in the heap at the return. */
static bool is_in_ensures(const Terms *terms, int64_t position)
{
    const Contract *contract = terms->body->function->contract;
    for (uint32_t i = 0; contract && i < contract->ensures.count; i++)
        if (has_parameter_now(contract->ensures.items[i].predicate, position))
            return true;
    return false;
}

static void bind_if_live(Terms *terms, Binding binding)
{
    Bindings *bindings = &terms->vocabulary->facts.bindings;
    VEC_EACH (known, *bindings)
        if (known->variable == binding.variable)
            return;
    if (binding.value != NO_VALUE && indices_have(&terms->loop->live, binding.value))
        VEC_PUSH(terms->arena, *bindings, binding);
}

/* The source says nothing at a cut point. But an annotation elsewhere may hold there too, if its
 * variables have values: those that it has itself, or the latest that the code gave them. */
static void bind_at_cut_point(Terms *terms)
{
    const Function *function = terms->body->function;
    VEC_EACH (annotation, terms->annotations) {
        VEC_EACH (binding, *annotation->bindings) {
            if (!expr_uses_variable(annotation->clause->predicate, binding->variable))
                continue;
            for (uint32_t i = terms->loop->forgotten.count; i-- > 0 && !binding->in_memory;)
                if (function->values.items[terms->loop->forgotten.items[i]].variable ==
                    binding->variable)
                    bind_if_live(terms, (Binding){binding->variable,
                                                  terms->loop->forgotten.items[i], false});
            bind_if_live(terms, *binding);
        }
    }
}

static void find_annotations(Terms *terms)
{
    VEC_EACH (value, terms->body->function->values)
        if (value->opcode == OP_ASSERT && value->clause)
            VEC_PUSH(terms->arena, terms->annotations, (Remark){value->clause, &value->bindings});
    VEC_EACH (loop, terms->body->loops.loops)
        for (uint32_t i = 0; terms->loop->is_cut_point && i < loop->source->invariants.count; i++)
            VEC_PUSH(terms->arena, terms->annotations,
                     (Remark){&loop->source->invariants.items[i], &loop->source->bindings});
}

static bool starts_at_other_node(const Terms *terms, const Expr *shape)
{
    int64_t offset = 0;
    const Expr *holder = shape->a->kind == EXPR_LOAD ? expr_base(shape->a->a, &offset) : NULL;
    if (!holder || !holder->type || holder->type->target == shape->link->node)
        return false;
    VEC_EACH (link, terms->vocabulary->facts.links)
        if ((*link)->node == holder->type->target)
            return true;
    return holder->kind == EXPR_BOUND;
}

static bool lies_in_variable(const Terms *terms, const Type *type)
{
    const Body *body = terms->body;
    Offsets offsets = {0};
    VEC_EACH (global, body->globals)
        type_offsets_of(terms->arena, (*global)->type, type, &offsets);
    VEC_EACH (value, body->function->values)
        if (makes_local(value) && value->type)
            type_offsets_of(terms->arena, value->type, type, &offsets);
    return offsets.count > 0;
}

static void find_only_new(Terms *terms)
{
    VEC_EACH (type, terms->vocabulary->facts.node_types)
        if (terms->body->starts_program && !terms->has_given_links &&
            !lies_in_variable(terms, *type))
            types_add(terms->arena, &terms->only_new, *type);
}

void find_terms(Terms *terms)
{
    const Body *body = terms->body;
    Vocabulary *vocabulary = terms->vocabulary;
    VEC_EACH (binding, terms->loop->source->bindings)
        VEC_PUSH(terms->arena, vocabulary->facts.bindings, *binding);
    find_annotations(terms);
    if (terms->loop->is_cut_point)
        bind_at_cut_point(terms);
    vocabulary->named_count = vocabulary->facts.bindings.count;
    find_used_cells(terms);
    find_links(terms);
    find_only_new(terms);
    terms->has_nested_structures = builds_nested_lists(terms);
    VEC_EACH (part, body->contract_parts)
        terms->has_nested_structures |= (*part)->link && starts_at_other_node(terms, *part);
    VEC_EACH (live, terms->loop->forgotten)
        add_value(terms, *live, false);
    VEC_EACH (live, terms->loop->live)
        add_value(terms, *live, false);
    for (ValueId id = 0; id < body->function->values.count; id++)
        if (body->function->values.items[id].opcode == OP_PARAM)
            add_value(terms, id, !is_in_ensures(terms, body->function->values.items[id].number));
    VEC_EACH (global, body->globals)
        if ((*global)->name && !(*global)->is_constant)
            add_scalar(terms, (NamedTerm){.expr = address_of_global(terms, *global)}, 0);
    if (!terms->loop->is_cut_point)
        add_first_values(terms);
}
