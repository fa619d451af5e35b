/* Walks over the links of a heap. A walk for a shape that is wanted true offers pending links only
 * the values that keep it so, which is what brings heaps of eight nodes within reach. */
#include "concrete/shape.h"

#include "concrete/memory.h"
#include "concrete/pointer.h"
#include "program/expr.h"

typedef struct {
    Machine *machine;
    const Expr *expr;
    Time time;
    Want want;
    MemberSet apart; /* just before `seen`: nodes that the `requires` keeps apart from these */
    MemberSet seen;
    Flaw flaw;
    const Confinement *confinement; /* or NULL */
    MemberSet within;
} ShapeWalk;

/* The nodes on the way to the present one. */
typedef struct Ancestry {
    Value node;
    const struct Ancestry *before;
} Ancestry;

static ShapeWalk start_walk(const Evaluator *evaluator, const Expr *expr, Want want)
{
    MemberSet none = {evaluator->machine->members.count, 0};
    return (ShapeWalk){.machine = evaluator->machine,
                       .expr = expr,
                       .time = evaluator->time,
                       .want = want,
                       .apart = none,
                       .seen = none,
                       .flaw.kind = FLAW_NONE};
}

static bool has_links(const ShapeWalk *walk, Value node)
{
    return is_live_at(object_of(walk->machine, node), walk->time) &&
           points_at(walk->machine, node, walk->expr->link->node);
}

static Value read_link(const ShapeWalk *walk, Value node, int64_t field)
{
    Machine *machine = walk->machine;
    machine->steps += 2 + walk->seen.count / 8;
    return read_pointer(machine, value_plus(node, field), walk->expr->link->node, walk->time);
}

static void add_seen(ShapeWalk *walk, Value node)
{
    VEC_PUSH(walk->machine->arena, walk->machine->members, node);
    walk->seen.count++;
}

/* Adds what `from` leads to, short of `stop`, which may be pending; tells whether that was met. */
static bool explore(ShapeWalk *walk, Value from, const Value *stop, const Wish *wish)
{
    Machine *machine = walk->machine;
    bool met = false, ends_at_stop = walk->expr->kind != EXPR_SEGMENT;
    for (uint32_t next = walk->seen.count;; next++) {
        for (uint32_t i = 0; has_links(walk, from) && i < walk->expr->link->fields.count; i++) {
            Value to =
                settle(machine, read_link(walk, from, walk->expr->link->fields.items[i]), wish);
            if (stop && pointers_equal(machine, *stop, to, walk->want))
                met = true;
            else if (!is_null(to) && !set_has(machine, walk->seen, to))
                add_seen(walk, to);
        }
        if (next == walk->seen.count || (met && ends_at_stop))
            return met;
        from = machine->members.items[walk->seen.first + next];
    }
}

MemberSet shape_members(Evaluator *evaluator, const Expr *expr, bool wants_live)
{
    Machine *machine = evaluator->machine;
    Wish wish = {.not_dangling = wants_live};
    Value root = settle(machine, evaluate_scalar(evaluator, expr->a), &wish);
    Value stop = expr->kind == EXPR_SEGMENT ? evaluate_scalar(evaluator, expr->b) : number_value(0);
    ShapeWalk walk = start_walk(evaluator, expr, WANT_EITHER);
    if (is_null(root) || pointers_equal(machine, stop, root, WANT_EITHER))
        return walk.seen;
    add_seen(&walk, root);
    explore(&walk, root, expr->kind == EXPR_SEGMENT ? &stop : NULL, &wish);
    return walk.seen;
}

static bool reaches(Evaluator *evaluator, const Expr *expr, Want want)
{
    Machine *machine = evaluator->machine;
    Value from = settle(machine, evaluate_scalar(evaluator, expr->a), NULL);
    Value to = evaluate_scalar(evaluator, expr->b);
    ShapeWalk walk = start_walk(evaluator, expr, want == WANT_FALSE ? want : WANT_EITHER);
    if (expr->kind == EXPR_REACH && pointers_equal(machine, to, from, walk.want))
        return true;
    return explore(&walk, from, &to, NULL);
}

static bool flawed(ShapeWalk *walk, FlawKind kind, Value node, int64_t field, Value target)
{
    walk->flaw = (Flaw){kind, node, target, field};
    return false;
}

static bool is_ring(const Expr *expr)
{
    return expr->kind == EXPR_DRING || expr->kind == EXPR_REACH1;
}

static Value settle_link(const ShapeWalk *walk, Value link)
{
    const Expr *expr = walk->expr;
    if (walk->want != WANT_TRUE)
        return settle(walk->machine, link, NULL);
    Wish wish = {.not_null = is_ring(expr), .not_dangling = expr->kind != EXPR_ACYCLIC};
    wish.avoid = walk->apart;
    if (expr->kind == EXPR_TREE || expr->link->fields.count == 1)
        wish.avoid.count += walk->seen.count;
    if (is_ring(expr) && walk->seen.count > 0)
        wish.end = walk->machine->members.items[walk->seen.first];
    wish.is_confined = walk->confinement != NULL;
    wish.within = walk->within;
    wish.goes_on = walk->confinement && walk->confinement->has_all &&
                   expr->link->fields.count == 1 && walk->seen.count < walk->within.count;
    return settle(walk->machine, link, &wish);
}

static bool points_back(const ShapeWalk *walk, Value node, Value next)
{
    if (walk->expr->kind != EXPR_DLIST && walk->expr->kind != EXPR_DRING)
        return true;
    return pointers_equal(walk->machine, read_link(walk, next, walk->expr->number), node,
                          walk->want == WANT_TRUE ? WANT_TRUE : WANT_EITHER);
}

/* A list or a ring, which may be too long for recursion. */
static bool check_chain(ShapeWalk *walk, Value root)
{
    int64_t field = walk->expr->link->fields.items[0];
    for (Value node = root, next;; node = next) {
        add_seen(walk, node);
        next = settle_link(walk, read_link(walk, node, field));
        if (is_null(next))
            return !is_ring(walk->expr) || flawed(walk, FLAW_OPEN, node, field, next);
        if (!has_links(walk, next))
            return walk->expr->kind == EXPR_ACYCLIC || flawed(walk, FLAW_DEAD, node, field, next);
        bool closes = is_ring(walk->expr) && same_value(next, root);
        if (!closes && set_has(walk->machine, walk->seen, next))
            return flawed(walk, FLAW_CYCLE, node, field, next);
        if (!points_back(walk, node, next))
            return flawed(walk, FLAW_BACK, node, field, next);
        if (closes)
            return true;
    }
}

static bool is_on_path(const Ancestry *path, Value node)
{
    while (path && !same_value(path->node, node))
        path = path->before;
    return path != NULL;
}

static bool check_graph(ShapeWalk *walk, const Ancestry *path)
{
    Value node = path->node;
    add_seen(walk, node);
    VEC_EACH (field, walk->expr->link->fields) {
        Value next = settle_link(walk, read_link(walk, node, *field));
        if (is_null(next) || (walk->expr->kind == EXPR_ACYCLIC && !has_links(walk, next)))
            continue;
        if (!has_links(walk, next))
            return flawed(walk, FLAW_DEAD, node, *field, next);
        if (!set_has(walk->machine, walk->seen, next)) {
            if (!check_graph(walk, &(Ancestry){next, path}))
                return false;
        } else if (is_on_path(path, next)) {
            return flawed(walk, FLAW_CYCLE, node, *field, next);
        } else if (walk->expr->kind == EXPR_TREE) {
            return flawed(walk, FLAW_SHARED, node, *field, next);
        }
    }
    return true;
}

bool is_rooted_shape(const Expr *expr)
{
    if (expr->kind == EXPR_REACH1)
        return expr->link->fields.count == 1 && expr_equal(expr->a, expr->b);
    return expr->kind >= EXPR_ACYCLIC;
}

static void confine(const Evaluator *evaluator, ShapeWalk *walk)
{
    Machine *machine = walk->machine;
    if (machine->input || walk->want != WANT_TRUE || !evaluator->is_assumed)
        return;
    VEC_EACH (confinement, machine->survey->confinements) {
        if (confinement->shape != walk->expr ||
            confinement->function != evaluator->frame->function ||
            confinement->is_ensured != (evaluator->time > evaluator->frame->entered))
            continue;
        Evaluator aside = *evaluator;
        walk->within = evaluate_members(&aside, confinement->members);
        walk->confinement = aside.unreadable ? NULL : confinement;
        walk->apart.first = walk->seen.first = machine->members.count;
        return;
    }
}

static void keep_apart(Evaluator *evaluator, ShapeWalk *walk)
{
    Machine *machine = walk->machine;
    if (machine->entered || machine->input)
        return;
    VEC_EACH (separation, machine->survey->separations)
        if (separation->shape == walk->expr)
            walk->apart.count += evaluate_members(evaluator, separation->earlier_nodes).count;
    walk->seen.first = machine->members.count;
}

Flaw shape_flaw(Evaluator *evaluator, const Expr *expr, Want want)
{
    Value root = evaluate_scalar(evaluator, expr->a), none = number_value(0);
    ShapeWalk walk = start_walk(evaluator, expr, want);
    confine(evaluator, &walk);
    keep_apart(evaluator, &walk);
    root = settle_link(&walk, root);
    if (is_null(root) && is_ring(expr))
        flawed(&walk, FLAW_OPEN, none, 0, root);
    else if (!is_null(root) && !has_links(&walk, root) && expr->kind != EXPR_ACYCLIC)
        flawed(&walk, FLAW_DEAD, none, 0, root);
    else if (has_links(&walk, root) && expr->link->fields.count == 1)
        check_chain(&walk, root);
    else if (has_links(&walk, root))
        check_graph(&walk, &(Ancestry){root, NULL});
    return walk.flaw;
}

bool shape_holds(Evaluator *evaluator, const Expr *expr, Want want)
{
    if (is_rooted_shape(expr))
        return shape_flaw(evaluator, expr, want).kind == FLAW_NONE;
    return reaches(evaluator, expr, want);
}
