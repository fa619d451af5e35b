/* That each new object can still be reached at a return.
 *
 * Reachability over all pointer fields is not a relation that the formula has. It is enough to find
 * a way through what it does have: the cells that the code and the contracts access, and the links
 * that they follow. */
#include "abstraction/encode/quantifier.h"
#include "abstraction/encode/unions.h"
#include "abstraction/vc/call.h"
#include "abstraction/vc/execution.h"
#include "abstraction/vc/pool.h"
#include "program/ownership.h"

/* A pointer that may lead on to new objects. */
typedef struct {
    Ptr holder; /* the cell that it is in, or NO_PTR for the result and the arguments */
    Ptr value;
    Bit is_anchored;
} Anchor;

typedef struct {
    Execution *x;
    const Scope *scope;
    VEC(Anchor) anchors;
    Links links;
    Exprs reached;     /* sets that the contract speaks of, if it speaks of ownership */
    bool is_for_owned; /* then to have existed at entry does not keep an object */
} Anchors;

static Bit is_old(const Anchors *a, Ptr p)
{
    Heap *heap = a->x->heap;
    if (a->is_for_owned)
        return is_one_of(a->x->logic, p, &a->x->body->globals, false);
    return bit_and(heap->circuit, heap_is_live(heap, a->scope->old, p),
                   heap_is_live(heap, a->scope->now, p));
}

static Bit leads_to_object(const Anchors *a, Ptr from, Ptr p)
{
    Execution *x = a->x;
    Bit leads = ptr_same_object(x->pointers, from, p);
    VEC_EACH (link, a->links) {
        Ptrs starts = {0}, nodes = {0};
        ptr_list_enclosing(x->pointers, p, (*link)->node, true, &nodes);
        if (nodes.count > 0)
            ptr_list_enclosing(x->pointers, from, (*link)->node, true, &starts);
        VEC_EACH (start, starts) {
            View *view = graphs_view(&x->logic->graphs, *link, a->scope->now);
            VEC_EACH (node, nodes)
                leads = bit_or(x->circuit, leads,
                               view_reach(&x->logic->graphs, view, *start, *node, NO_PTR));
        }
    }
    return leads;
}

/* Of a live object. */
static Bit is_reachable(const Anchors *a, Ptr p)
{
    Bit reachable = bit_or(a->x->circuit, is_old(a, p), is_surely_in_pool(a->x, p));
    VEC_EACH (anchor, a->anchors) {
        if (anchor->is_anchored == BIT_FALSE || reachable == BIT_TRUE)
            continue;
        Bit leads =
            bit_and(a->x->circuit, anchor->is_anchored, leads_to_object(a, anchor->value, p));
        reachable = bit_or(a->x->circuit, reachable, leads);
    }
    return reachable;
}

static bool is_lasting(const Execution *x, const Case *c)
{
    const Atom *atom = case_atom(x->pointers, c);
    return atom->kind == ATOM_STATIC || atom->kind == ATOM_ALLOCATED ||
           (atom->kind == ATOM_VALUE && atom->epoch == 0 && atom->pointee &&
            !types_have(&x->body->allocates, atom->pointee));
}

/* Cells from before a loop that rewrites them would only be more unknown values. */
static bool is_worth_reading(const Anchors *a, Access access)
{
    Execution *x = a->x;
    if (access.depth > 0)
        return false;
    EACH_CASE (c, x->pointers, access.address)
        if (is_lasting(x, c))
            return true;
    return heap_span(x->heap, access.state, access.address) ==
           heap_span(x->heap, a->scope->now, access.address);
}

static void add_cell(Anchors *a, Ptr address)
{
    Execution *x = a->x;
    VEC_EACH (anchor, a->anchors)
        if (anchor->holder == address)
            return;
    VEC_EACH (global, x->body->globals)
        if (is_library_state(*global) && address == logic_global(x->logic, *global))
            return;
    if (heap_is_live(x->heap, a->scope->now, address) != BIT_FALSE)
        VEC_PUSH(x->arena, a->anchors,
                 (Anchor){address, heap_read(x->heap, a->scope->now, address, 0).id, BIT_FALSE});
}

static void find_anchors(Anchors *a)
{
    Execution *x = a->x;
    const Function *function = x->body->function;
    if (function->result->kind == TYPE_POINTER)
        VEC_PUSH(x->arena, a->anchors, (Anchor){NO_PTR, a->scope->result.id, BIT_TRUE});
    for (uint32_t i = 0; i < function->parameters.count; i++)
        if (a->scope->parameters[i].width == 0)
            VEC_PUSH(x->arena, a->anchors, (Anchor){NO_PTR, a->scope->parameters[i].id, BIT_TRUE});
    for (uint32_t i = 0, count = x->heap->accesses.count; i < count; i++)
        if (is_worth_reading(a, x->heap->accesses.items[i]))
            add_cell(a, x->heap->accesses.items[i].address);
    VEC_EACH (holder, x->holders)
        add_cell(a, *holder);
    VEC_EACH (global, x->body->globals)
        VEC_EACH (cell, (*global)->type->cells)
            if (cell->kind == CELL_POINTER && !(*global)->is_constant)
                add_cell(a, ptr_move(x->pointers, logic_global(x->logic, *global), cell->offset));
}

static void spread(Anchors *a)
{
    Execution *x = a->x;
    VEC_EACH (anchor, a->anchors) {
        if (anchor->holder == NO_PTR)
            continue;
        Bit is_held =
            bit_and(x->circuit, heap_can_access(x->heap, a->scope->now, anchor->holder, 0),
                    is_reachable(a, anchor->holder));
        anchor->is_anchored = bit_or(x->circuit, is_held, is_old(a, anchor->value));
    }
}

/* Links matter only for nodes that have no name: those that a loop or a callee made or moved. */
static bool has_unnamed_objects(const Execution *x)
{
    VEC_EACH (event, x->heap->events)
        if (event->kind == EVENT_HAVOC)
            return true;
    return false;
}

/* After so many rounds no more anchors can be found: each round finds one, and goes on to another
 * new object. Links lead far in one round, so with them two are mostly enough, and are tried first.
 */
static uint32_t count_rounds(const Anchors *a)
{
    const Execution *x = a->x;
    uint32_t holders = 0, objects = 0;
    VEC_EACH (anchor, a->anchors)
        holders += anchor->holder != NO_PTR;
    if (has_unnamed_objects(x))
        return x->task->effort == 0 && holders > 2 ? 2 : holders;
    VEC_EACH (event, x->heap->events)
        objects += event->kind == EVENT_ALLOC;
    return objects < holders ? objects : holders;
}

static bool is_born_anywhere(const Execution *x, const Type *root)
{
    VEC_EACH (event, x->heap->events)
        if (event->kind == EVENT_HAVOC && types_have(&event->havoc->effects->allocates, root))
            return true;
    return false;
}

static Bit holds_object(Logic *logic, const Property *property, Ptr owner, Side side)
{
    const Anchors *a = property->data;
    const Type *type = property->type;
    Bit holds = BIT_FALSE;
    (void)side;
    VEC_EACH (cell, type->cells) {
        if (cell->kind != CELL_POINTER || cell->type->target == type ||
            ptr_fits(&logic->pointers, property->pointer, cell->type->target) == BIT_FALSE)
            continue;
        Term held = heap_read(&logic->heap, a->scope->now,
                              ptr_move(&logic->pointers, owner, cell->offset), 0);
        holds = bit_or(logic->circuit, holds,
                       ptr_same_object(&logic->pointers, held.id, property->pointer));
    }
    if (holds == BIT_FALSE)
        return holds;
    holds = bit_and(logic->circuit, holds, heap_is_valid(&logic->heap, a->scope->now, owner, type));
    return bit_and(logic->circuit, holds, is_reachable(a, owner));
}

/* Whether it hangs off some node, as a list's strings do. */
static Bit has_owner(const Anchors *a, Ptr object, const Type *root)
{
    Logic *logic = a->x->logic;
    Types seen = {0};
    Bit is_owned = BIT_FALSE;
    VEC_EACH (link, a->links) {
        if ((*link)->node == root || !types_add(logic->arena, &seen, (*link)->node))
            continue;
        Property property = {
            .at = holds_object, .pointer = object, .type = (*link)->node, .data = a};
        is_owned = bit_or(logic->circuit, is_owned,
                          for_some(logic, NULL, (*link)->node, property, SIDE_PROVE));
    }
    return is_owned;
}

static Bit part_leads_to(Logic *logic, const Set *part, Side side, const void *data)
{
    Ptr object = *(const Ptr *)data;
    (void)side;
    if (part->kind == EXPR_SINGLETON)
        return bit_and(logic->circuit, ptr_same_object(&logic->pointers, part->start, object),
                       bit_not(ptr_is_null(&logic->pointers, part->start)));
    Ptrs nodes = {0};
    Bit leads = BIT_FALSE;
    ptr_list_enclosing(&logic->pointers, object, part->view->link->node, true, &nodes);
    VEC_EACH (node, nodes)
        leads = bit_or(logic->circuit, leads, set_holds(logic, part, *node));
    return leads;
}

/* Whether the object is in one of the contract's own sets, which the arguments lead to. */
static Bit is_in_reached_set(const Anchors *a, Ptr object)
{
    Logic *logic = a->x->logic;
    PartTest test = {part_leads_to, arena_copy(logic->arena, &object, sizeof object)};
    Bit is_in = BIT_FALSE;
    VEC_EACH (set, a->reached) {
        Ptrs inside = {0};
        const Type *type = (*set)->type->target;
        ptr_list_enclosing(&logic->pointers, object, type, true, &inside);
        if (inside.count > 0)
            is_in = bit_or(logic->circuit, is_in,
                           some_part_passes(logic, *set, context_of(a->scope), SIDE_PROVE, test));
    }
    return is_in;
}

static void check_object(const Anchors *a, Ptr object, const Type *root)
{
    Execution *x = a->x;
    Bit is_new = pointer_has_status(x->logic, EXPR_FRESH, object, root, context_of(a->scope));
    if (types_have(&x->body->universe.indexed, root)) /* the array may have no elements */
        is_new = bit_all(x->circuit,
                         (Bit[]){heap_is_live(x->heap, a->scope->now, object),
                                 bit_not(heap_is_live(x->heap, a->scope->old, object)),
                                 bit_not(heap_is_on_stack(x->heap, object))},
                         3);
    Bit is_owned = is_born_anywhere(x, root) ? has_owner(a, object, root) : BIT_FALSE;
    is_owned = bit_or(x->circuit, is_owned, is_in_reached_set(a, object));
    if (is_new != BIT_FALSE)
        execution_add_goal(
            x,
            (Goal){.rule = RULE_LEAK,
                   .before = "no new '",
                   .after = "' is lost",
                   .subject = root->name},
            bit_implies(x->circuit, is_new, bit_or(x->circuit, is_owned, is_reachable(a, object))));
}

static Anchors *anchors_at(Execution *x, const Scope *scope, bool is_for_owned)
{
    Anchors *a = NEW(x->arena, Anchors);
    *a = (Anchors){.x = x, .scope = scope, .is_for_owned = is_for_owned};
    const Contract *contract = x->body->function->contract;
    if (contract && speaks_of_ownership(contract))
        a->reached = reached_sets(x->arena, contract);
    if (has_unnamed_objects(x) || is_for_owned)
        VEC_EACH (link, x->logic->graphs.links)
            VEC_PUSH(x->arena, a->links, *link);
    find_anchors(a);
    for (uint32_t round = is_for_owned ? 2 + x->task->effort : count_rounds(a); round > 0; round--)
        spread(a);
    return a;
}

static Bit is_freed_or_kept(Logic *logic, const Property *property, Ptr object, Side side)
{
    const Anchors *a = property->data;
    (void)side;
    Bit is_reached = bit_or(logic->circuit, is_reachable(a, object), is_in_reached_set(a, object));
    return bit_implies(logic->circuit, heap_is_live(&logic->heap, a->scope->now, object),
                       is_reached);
}

static Bit part_is_freed_or_kept(Logic *logic, const Set *part, Side side, const void *data)
{
    const Property *property = data;
    return for_all(logic, part, property->type, *property, side);
}

static void check_owned(Execution *x, const Scope *scope)
{
    Exprs owned = owned_sets(x->arena, x->body->function->contract);
    const Anchors *a = owned.count > 0 ? anchors_at(x, scope, true) : NULL;
    VEC_EACH (set, owned) {
        const Type *type = (*set)->type->target;
        Property property = {.at = is_freed_or_kept, .type = type, .data = a};
        PartTest test = {part_is_freed_or_kept, arena_copy(x->arena, &property, sizeof property)};
        x->logic->shares_skolems = true;
        x->logic->skolems_in_use = 0;
        Bit holds = all_parts_pass(x->logic, *set, context_within(context_of(scope), EXPR_OLD),
                                   SIDE_PROVE, test);
        x->logic->shares_skolems = false;
        execution_add_goal(x,
                           (Goal){.rule = RULE_LEAK,
                                  .before = "no '",
                                  .after = "' that the function owns is lost",
                                  .subject = type->name},
                           holds);
    }
}

void check_for_leaks(Execution *x, const Scope *scope)
{
    uint32_t atom_count = x->pointers->atoms.count;
    check_owned(x, scope);
    if (x->body->allocates.count == 0)
        return;
    const Anchors *a = anchors_at(x, scope, false);
    VEC_EACH (root, x->body->allocates) {
        x->pointers->depth = 1;
        if (is_born_anywhere(x, *root))
            check_object(a, goal_skolem(x->logic, *root), *root);
        x->pointers->depth = 0;
        for (uint32_t id = 0; id < atom_count && !is_born_anywhere(x, *root); id++) {
            const Atom *atom = &x->pointers->atoms.items[id];
            if (atom->kind == ATOM_ALLOCATED && atom->object == id &&
                atom->places->items[0].root == *root)
                check_object(a, ptr_name(x->pointers, id, 0), *root);
        }
    }
}
