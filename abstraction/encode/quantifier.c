/* Fresh names for goals and witnesses, and instances of universal facts.
 *
 * A fact that reads a member's own link waits until something else has read that link, since each
 * such instance would name one more node to instantiate on. */
#include "abstraction/encode/quantifier.h"

#include "abstraction/encode/axioms.h"
#include "abstraction/encode/elements.h"

typedef struct Candidates {
    const Type *pointee;
    Mentions *names;
    uint32_t mentions_seen;
} Candidates;

typedef struct {
    State state;
    int64_t offset;
} Trigger;

/* `holds` implies each instance; or for an existential goal, each instance implies `holds`. */
typedef struct Universal {
    Bit holds;
    Side side;
    const Set *domain;
    const Type *pointee;
    Property property;
    uint32_t depth, candidates_seen;
    VEC(Trigger) triggers;
    Indices waiting;
} Universal;

static Ptr skolem(Logic *logic, const Type *pointee)
{
    if (!logic->shares_skolems)
        return ptr_unknown_to(&logic->pointers, pointee, ANY_EPOCH);
    uint32_t index = logic->skolems_in_use++;
    VEC_EACH (known, logic->skolems)
        if (known->pointee == pointee && known->index == index)
            return known->name;
    VEC_PUSH(logic->arena, logic->skolems,
             (Skolem){pointee, index, ptr_unknown_to(&logic->pointers, pointee, ANY_EPOCH)});
    return VEC_LAST(logic->skolems).name;
}

Ptr goal_skolem(Logic *logic, const Type *pointee)
{
    logic->shares_skolems = true;
    logic->skolems_in_use = 0;
    Ptr name = skolem(logic, pointee);
    logic->shares_skolems = false;
    return name;
}

bool logic_is_skolem(const Logic *logic, uint32_t atom)
{
    VEC_EACH (known, logic->skolems)
        if (ptr_cases(&logic->pointers, known->name).items[0].atom == atom)
            return true;
    return false;
}

static Bit is_in(Logic *logic, const Set *domain, const Type *pointee, Ptr p)
{
    if (domain)
        return set_holds(logic, domain, p);
    ptr_mention(&logic->pointers, p);
    Bit fits = ptr_fits(&logic->pointers, p, pointee);
    return bit_and(logic->circuit, fits, bit_not(ptr_stems_from_null(&logic->pointers, p)));
}

/* Appends the pointers that the set is built from. Says whether it has no other members. */
static bool list_elements(Logic *logic, const Set *set, Ptrs *elements)
{
    if (set->kind == EXPR_EMPTY || set->kind == EXPR_UNION_OF)
        return set->kind == EXPR_EMPTY;
    if (!set->a) {
        ptrs_add(logic->arena, elements, set->start);
        return !set->view;
    }
    bool a_is_listed = list_elements(logic, set->a, elements);
    if (set->kind == EXPR_DIFFERENCE || set->kind == EXPR_INTERSECTION)
        return a_is_listed;
    return list_elements(logic, set->b, elements) && a_is_listed;
}

/* For a universal claim "if it is a member, it has the property", else "it is one, and has it". */
static Bit instance(Logic *logic, const Set *domain, const Type *pointee, const Property *property,
                    Ptr p, Side side, bool is_universal)
{
    Bit is_member = is_in(logic, domain, pointee, p);
    if (is_member == BIT_FALSE)
        return is_universal ? BIT_TRUE : BIT_FALSE;
    Bit has = property->at(logic, property, p, side);
    return (is_universal ? bit_implies : bit_and)(logic->circuit, is_member, has);
}

static void find_triggers(Logic *logic, Universal *universal, const Expr *expr, Context context)
{
    const Variable *variable = universal->property.variable;
    int64_t offset;
    if (!expr)
        return;
    if (expr->kind == EXPR_OLD || expr->kind == EXPR_LOOP_ENTRY || expr->kind == EXPR_HERE)
        context = context_within(context, expr->kind);
    const Expr *cut = expr->kind == EXPR_REACH1    ? expr->a
                      : expr->kind == EXPR_SEGMENT ? expr->b
                                                   : NULL;
    if (is_link_of(expr, variable, &offset))
        VEC_PUSH(logic->arena, universal->triggers, (Trigger){context.state, offset});
    if (cut && cut->kind == EXPR_BOUND && cut->variable == variable)
        VEC_EACH (field, expr->link->fields)
            VEC_PUSH(logic->arena, universal->triggers, (Trigger){context.state, *field});
    find_triggers(logic, universal, expr->a, context);
    find_triggers(logic, universal, expr->b, context);
    find_triggers(logic, universal, expr->c, context);
}

static Bit postpone(Logic *logic, const Set *domain, const Type *pointee, Property property,
                    Side side)
{
    Universal *universal = NEW(logic->arena, Universal);
    *universal = (Universal){
        .holds = bit_new_as(logic->circuit, side == SIDE_ASSUME ? "for all" : "for some"),
        .side = side,
        .domain = domain,
        .pointee = pointee,
        .property = property,
        .depth = logic->pointers.depth};
    if (property.variable)
        find_triggers(logic, universal, property.expr, property.context);
    VEC_PUSH(logic->arena, logic->universals, universal);
    return universal->holds;
}

typedef VEC(uint64_t) Words;

/* Appends the values of the outer variables that the expression uses. Says whether all of them are
 * Skolem constants of goals, or with more effort ground terms of the program's own. */
static bool list_outer_values(Logic *logic, const Expr *expr, const Bound *bound, Words *key)
{
    bool are_own = true;
    for (; bound; bound = bound->outer) {
        if (!expr_uses_variable(expr, bound->variable))
            continue;
        uint32_t depth = 1;
        if (bound->variable->type->kind == TYPE_INT) {
            are_own = false;
            VEC_PUSH(logic->arena, *key, bound->value);
            continue;
        }
        table_get(&logic->pointers.least_depths, (TableKey){bound->value, 0, 0}, &depth);
        are_own &= (depth == 0 && logic->effort > 0) ||
                   logic_is_skolem(logic, ptr_cases(&logic->pointers, bound->value).items[0].atom);
        VEC_PUSH(logic->arena, *key, bound->value);
    }
    return are_own;
}

Bit for_some_owner(Logic *logic, const Set *domain, const Expr *exists, Property property)
{
    Context context = property.context;
    Words key = {0};
    VEC_PUSH(logic->arena, key, (uintptr_t)exists);
    VEC_PUSH(logic->arena, key, (uintptr_t)context.scope);
    VEC_PUSH(logic->arena, key,
             4 * (uint64_t)context.state + 2 * (uint64_t)context.at_loop_entry + property.wanted);
    uint32_t depth = logic->pointers.depth;
    bool is_near = list_outer_values(logic, exists, context.bound, &key);
    Bit holds = map_get(&logic->witnesses, key.items, key.count * sizeof *key.items);
    if (holds != MAP_ABSENT)
        return holds;
    if (!is_near && logic->effort < 2)
        return BIT_TRUE;
    logic->pointers.depth = is_near && depth > 1 && depth < DEPTH_OF_AXIOMS ? 1 : depth;
    holds = for_some(logic, domain, exists->variable->type->target, property, SIDE_ASSUME);
    logic->pointers.depth = depth;
    map_put(logic->arena, &logic->witnesses, key.items, key.count * sizeof *key.items, holds);
    return holds;
}

static Bit at_fresh_name(Logic *logic, const Set *domain, const Type *pointee,
                         const Property *property, Side side)
{
    uint32_t depth = logic->pointers.depth;
    bool is_goal = side == SIDE_PROVE;
    if (is_goal && depth == 0)
        logic->pointers.depth = 1;
    Ptr name =
        is_goal ? skolem(logic, pointee) : ptr_unknown_to(&logic->pointers, pointee, ANY_EPOCH);
    Bit holds = instance(logic, domain, pointee, property, name, side, is_goal);
    logic->pointers.depth = depth;
    return holds;
}

static Bit quantify(Logic *logic, const Set *domain, const Type *pointee, Property property,
                    Side side, bool is_universal)
{
    if (domain && domain->kind == EXPR_RANGE)
        return quantify_range(logic, domain, property, side, is_universal);
    Ptrs elements = {0};
    bool is_listed = domain && list_elements(logic, domain, &elements);
    bool needs_fresh_name = is_universal == (side == SIDE_PROVE);
    Bit holds = is_listed          ? (is_universal ? BIT_TRUE : BIT_FALSE)
                : needs_fresh_name ? at_fresh_name(logic, domain, pointee, &property, side)
                                   : postpone(logic, domain, pointee, property, side);
    VEC_EACH (element, elements) {
        /* A fresh name stands for proper pointers only, which container_of of a head is not. */
        const Places *proper = universe_places(&logic->body->universe, pointee);
        if (!is_listed && (!needs_fresh_name ||
                           ptr_is_representable(&logic->pointers, *element, proper) == BIT_TRUE))
            continue;
        Bit here = instance(logic, domain, pointee, &property, *element, side, is_universal);
        holds = (is_universal ? bit_and : bit_or)(logic->circuit, holds, here);
    }
    return holds;
}

Bit for_all(Logic *logic, const Set *domain, const Type *pointee, Property property, Side side)
{
    return quantify(logic, domain, pointee, property, side, true);
}

Bit for_some(Logic *logic, const Set *domain, const Type *pointee, Property property, Side side)
{
    return quantify(logic, domain, pointee, property, side, false);
}

static uint32_t depth_limit(const Logic *logic)
{
    return logic->effort < 2 ? 1 : 2;
}

static void add_candidate(Logic *logic, Mentions *names, Mention added)
{
    VEC_EACH (known, *names) {
        if (known->name == added.name) {
            known->depth = added.depth < known->depth ? added.depth : known->depth;
            return;
        }
    }
    VEC_PUSH(logic->arena, *names, added);
}

const Mentions *candidates_for(Logic *logic, const Type *pointee)
{
    Candidates *candidates = NULL;
    VEC_EACH (known, logic->candidates)
        if (known->pointee == pointee)
            candidates = known;
    if (!candidates) {
        VEC_PUSH(logic->arena, logic->candidates,
                 (Candidates){pointee, NEW(logic->arena, Mentions), 0});
        candidates = &VEC_LAST(logic->candidates);
    }
    for (; candidates->mentions_seen < logic->pointers.mentions.count;
         candidates->mentions_seen++) {
        Mention mention = logic->pointers.mentions.items[candidates->mentions_seen];
        Ptrs names = {0};
        if (mention.depth <= depth_limit(logic))
            ptr_list_enclosing(&logic->pointers, mention.name, pointee, false, &names);
        VEC_EACH (name, names)
            add_candidate(logic, candidates->names, (Mention){*name, mention.depth});
    }
    return candidates->names;
}

static bool is_triggered(Logic *logic, const Universal *universal, Mention candidate)
{
    VEC_EACH (trigger, universal->triggers)
        if (heap_was_accessed(&logic->heap, trigger->state,
                              ptr_move(&logic->pointers, candidate.name, trigger->offset)))
            return true;
    return universal->triggers.count == 0 || candidate.depth < logic->effort;
}

/* Whether the fact gives each of its objects an owner of another type. Such witnesses bring no
 * further ones, so they count as the object does. */
static bool names_owner(const Expr *body, const Type *pointee)
{
    if (body->kind == EXPR_EXISTS)
        return body->variable->type->target != pointee;
    return (body->kind == EXPR_IMPLIES || body->kind == EXPR_OR) && names_owner(body->b, pointee);
}

static void add_instance(Logic *logic, const Universal *universal, Mention candidate)
{
    uint32_t depth = candidate.depth > 1 ? candidate.depth : 1;
    bool is_assumed = universal->side == SIDE_ASSUME;
    logic->pointers.depth = depth + 1 > universal->depth ? depth + 1 : universal->depth;
    if (is_assumed && !universal->domain && universal->property.variable &&
        names_owner(universal->property.expr, universal->pointee) &&
        logic_is_skolem(logic, ptr_cases(&logic->pointers, candidate.name).items[0].atom))
        logic->pointers.depth = 1;
    Bit here = instance(logic, universal->domain, universal->pointee, &universal->property,
                        candidate.name, universal->side, is_assumed);
    Bit clause[] = {is_assumed ? bit_not(universal->holds) : universal->holds,
                    is_assumed ? here : bit_not(here)};
    ASSERT_INSTANCE(logic->circuit, AXIOM_INSTANTIATION, clause[0], clause[1]);
}

static bool instantiate_one(Logic *logic, Universal *universal)
{
    const Mentions *candidates = candidates_for(logic, universal->pointee);
    uint32_t kept = 0;
    for (; universal->candidates_seen < candidates->count; universal->candidates_seen++)
        VEC_PUSH(logic->arena, universal->waiting, universal->candidates_seen);
    VEC_EACH (index, universal->waiting) {
        if (is_triggered(logic, universal, candidates->items[*index]))
            add_instance(logic, universal, candidates->items[*index]);
        else
            universal->waiting.items[kept++] = *index;
    }
    bool added = kept < universal->waiting.count;
    universal->waiting.count = kept;
    return added;
}

bool instantiate(Logic *logic, Deadline deadline)
{
    bool added = false;
    for (uint32_t i = 0; i < logic->universals.count; i++) {
        if (i % 64 == 63 && deadline_passed(deadline))
            return true;
        added |= instantiate_one(logic, logic->universals.items[i]);
    }
    return added;
}
