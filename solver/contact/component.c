/* Makes a model of contact logic connected.
 *
 * Call the terms under ~C sides, and say that a point is above another if it lies in all the sides
 * that the other does. It then touches the other, and can touch nothing that the other cannot. So
 * a component is grown through minimal points only: ask for a neighbour that is above no member,
 * shrink it, and repeat. When no member has such a neighbour, the component is exactly the points
 * above its members.
 *
 * Growth is depth first and leans toward a point that waits to be reached, so that a path is
 * usually found long before the component is exhausted. */
#include "solver/contact/component.h"

enum { NONE = UINT32_MAX };

typedef struct {
    Point point;
    uint64_t *sides;  /* those in which it lies */
    uint64_t *shuns;  /* those in which no neighbour lies */
    uint32_t parent;  /* the member that it touches on the way to the first */
    uint32_t drafted; /* its number in the draft, or NONE */
    uint32_t tested;  /* while it waits: how many members it cannot touch */
} ComponentMember;

typedef struct {
    Ref term;
    Indices opposites;
} ContactSide;

struct Component {
    Arena *arena;
    ContactDraft *draft;
    Space *space;
    VEC(ContactSide) sides;
    size_t words; /* in a set of sides */
    VEC(ComponentMember) members, waiting;
    uint32_t drafted_count; /* of the draft's points, those that are members or wait */
    Indices open;           /* members that may still have new neighbours */
    Literal beyond;         /* selects that `here` is above none of the first `excluded` members */
    uint32_t excluded;
    Literals literals;
};

static bool has(const uint64_t *set, uint32_t side)
{
    return set[side / 64] >> side % 64 & 1;
}

static void include(uint64_t *set, uint32_t side)
{
    set[side / 64] |= UINT64_C(1) << side % 64;
}

static uint32_t side_of(Component *component, Map *numbers, Ref term)
{
    uint32_t side = map_get(numbers, &term, sizeof term);
    if (side >= component->sides.count) {
        side = component->sides.count;
        map_put(component->arena, numbers, &term, sizeof term, side);
        VEC_PUSH(component->arena, component->sides, (ContactSide){.term = term});
    }
    return side;
}

Component *component_new(ContactDraft *draft, const Refs *apart)
{
    Arena *arena = draft->arena;
    Component *component = NEW(arena, Component);
    *component = (Component){.arena = arena, .draft = draft, .space = draft->space};
    Map numbers = {0};
    VEC_EACH (fact, *apart) {
        const ContactNode *atom = node_of(&draft->space->formula->formulas, *fact);
        uint32_t a = side_of(component, &numbers, atom->left);
        uint32_t b = side_of(component, &numbers, atom->right);
        VEC_PUSH(arena, component->sides.items[a].opposites, b);
        VEC_PUSH(arena, component->sides.items[b].opposites, a);
    }
    component->words = (component->sides.count + 63) / 64;
    component->beyond = space_new_selector(draft->space);
    return component;
}

static ComponentMember describe(const Component *component, Point point, uint32_t drafted)
{
    watchdog_count(component->sides.count);
    ComponentMember member = {.point = point, .parent = NONE, .drafted = drafted};
    member.sides = NEW_ARRAY(component->arena, uint64_t, 2 * component->words);
    member.shuns = member.sides + component->words;
    for (uint32_t side = 0; side < component->sides.count; side++) {
        if (point_in(point, component->sides.items[side].term)) {
            include(member.sides, side);
            watchdog_count(component->sides.items[side].opposites.count);
            VEC_EACH (opposite, component->sides.items[side].opposites)
                include(member.shuns, *opposite);
        }
    }
    return member;
}

static bool may_touch(const Component *component, const ComponentMember *a,
                      const ComponentMember *b)
{
    watchdog_count(1 + component->words / 8);
    for (size_t word = 0; word < component->words; word++)
        if (a->sides[word] & b->shuns[word])
            return false;
    return true;
}

static void admit(Component *component, ComponentMember member, uint32_t parent)
{
    member.parent = parent;
    VEC_PUSH(component->arena, component->open, component->members.count);
    VEC_PUSH(component->arena, component->members, member);
}

/* Gives the draft the way from its latest member back to one that it has already. */
static void draft_the_way_back(Component *component)
{
    ComponentMember *member = &VEC_LAST(component->members);
    for (bool undrafted = true; undrafted && member->parent != NONE;) {
        ComponentMember *parent = &component->members.items[member->parent];
        undrafted = parent->drafted == NONE;
        if (undrafted)
            parent->drafted = draft_add_point(component->draft, parent->point);
        draft_add_contact(component->draft, member->drafted, parent->drafted);
        member = parent;
    }
}

static bool try_to_admit(Component *component, ComponentMember *candidate)
{
    watchdog_count(1);
    const ComponentMember *members = component->members.items;
    while (candidate->tested < component->members.count &&
           !may_touch(component, candidate, &members[candidate->tested]))
        candidate->tested++;
    bool is_first = !component->members.count;
    if (!is_first && candidate->tested == component->members.count)
        return false;
    admit(component, *candidate, is_first ? NONE : candidate->tested);
    draft_the_way_back(component);
    return true;
}

static void admit_those_in_reach(Component *component)
{
    for (uint32_t before = 0; before != component->waiting.count;) {
        before = component->waiting.count;
        component->waiting.count = 0;
        for (uint32_t i = 0; i < before; i++)
            if (!try_to_admit(component, &component->waiting.items[i]))
                component->waiting.items[component->waiting.count++] = component->waiting.items[i];
    }
}

/* Starts `literals` anew with one literal, and adds the sides that contain the point, or those that
 * do not, as literals of `here` that are false at the point. */
static void list_sides(Component *component, Literal first, Point point, bool containing)
{
    watchdog_count(component->sides.count);
    component->literals.count = 0;
    VEC_PUSH(component->arena, component->literals, first);
    VEC_EACH (side, component->sides)
        if (point_in(point, side->term) == containing)
            VEC_PUSH(component->arena, component->literals, literal_not(side->term));
}

static void exclude_all_above(Component *component, Point point)
{
    list_sides(component, literal_not(component->beyond), point, true);
    kernel_add_clause(component->space->kernel, component->literals.items,
                      component->literals.count);
}

/* Goes down from a new point for as long as the space has one below, and excludes all above it. */
static Point shrink(Component *component, Point point)
{
    Space *space = component->space;
    for (;;) {
        exclude_all_above(component, point);
        list_sides(component, component->beyond, point, false);
        space_lean_toward(space, NULL);
        VEC_EACH (side, component->sides)
            kernel_prefer(space->kernel, literal_not(side->term));
        if (!space_try(space, component->literals.items, component->literals.count))
            return point;
        point = space_point_here(space, component->arena);
    }
}

/* Looks for a point `here` that is above no member, and touches one that is above this member. */
static bool find_neighbour(Component *component, Point member, Point goal)
{
    Space *space = component->space;
    while (component->excluded < component->members.count)
        exclude_all_above(component, component->members.items[component->excluded++].point);
    space_lean_toward(space, goal);
    list_sides(component, component->beyond, member, true);
    Literal *literals = component->literals.items;
    for (uint32_t i = 1; i < component->literals.count; i++)
        literals[i] = space_there(space, literal_not(literals[i]));
    return space_find(space, literals, component->literals.count);
}

bool component_connect(Component *component)
{
    ContactDraft *draft = component->draft;
    for (uint32_t i = component->drafted_count; i < draft->points.count; i++)
        VEC_PUSH(component->arena, component->waiting,
                 describe(component, draft->points.items[i], i));
    admit_those_in_reach(component);
    while (component->waiting.count) {
        if (!component->open.count)
            return false;
        uint32_t from = VEC_LAST(component->open);
        if (!find_neighbour(component, component->members.items[from].point,
                            component->waiting.items[0].point)) {
            component->open.count--;
            continue;
        }
        Point point = shrink(component, space_point_here(component->space, component->arena));
        admit(component, describe(component, point, NONE), from);
        component->excluded++;
        admit_those_in_reach(component);
    }
    component->drafted_count = draft->points.count;
    return true;
}

static void add_implication(Space *space, Literal premise, Literal conclusion)
{
    kernel_add_clause(space->kernel, (Literal[]){literal_not(premise), conclusion}, 2);
}

/* A side that touches nothing outside itself splits the space in two at once, where taking away
 * one component at a time could need as many steps as there are points. */
static bool split_at_a_side(Component *component, Split *split)
{
    Space *space = component->space;
    Point first = component->members.items[0].point, goal = component->waiting.items[0].point;
    VEC_EACH (side, component->sides) {
        Literal crossing[] = {side->term, space_there(space, literal_not(side->term))};
        if (point_in(first, side->term) == point_in(goal, side->term) ||
            space_find(space, crossing, 2))
            continue;
        component_abandon(component);
        split->outside = space_new_selector(space);
        add_implication(space, split->inside, side->term);
        add_implication(space, split->outside, literal_not(side->term));
        return true;
    }
    return false;
}

/* Only `here` is restricted: `there` touches it, and so lies in the same part. */
Split component_split(Component *component)
{
    Space *space = component->space;
    Split split = {space_new_selector(space), component->beyond};
    if (split_at_a_side(component, &split))
        return split;
    Literals choices = {0};
    VEC_PUSH(component->arena, choices, literal_not(split.inside));
    VEC_EACH (member, component->members) {
        Literal above = kernel_new_variable(space->kernel);
        VEC_PUSH(component->arena, choices, above);
        add_implication(space, above, split.inside);
        watchdog_count(component->sides.count);
        for (uint32_t side = 0; side < component->sides.count; side++)
            if (has(member->sides, side))
                add_implication(space, above, component->sides.items[side].term);
    }
    kernel_add_clause(space->kernel, choices.items, choices.count);
    return split;
}

void component_abandon(Component *component)
{
    space_retire(component->space, component->beyond);
}
