/* Everything here is computed from the links by brute force, and owes nothing to the prover. */
#include "tests/axioms/scene.h"

static bool has(Nodes nodes, uint32_t x)
{
    return nodes >> x & 1;
}

/* Along the fields from `first` to before `end`, and out of no node of `stops`. */
static void close_over(const SmallHeap *heap, uint32_t first, uint32_t end, Nodes stops,
                       Nodes *ways)
{
    for (uint32_t x = 0; x < MAX_POINTERS; x++) {
        ways[x] = 1U << x;
        for (uint32_t f = first; f < end && has(heap->live & ~stops, x); f++)
            ways[x] |= 1U << heap->links[x][f];
    }
    for (uint32_t through = 0; through < MAX_POINTERS; through++)
        for (uint32_t x = 0; x < MAX_POINTERS; x++)
            ways[x] |= has(ways[x], through) ? ways[through] : 0;
}

static Nodes draw_nodes(const Scene *s, Random *random, uint32_t one_in)
{
    Nodes nodes = 0;
    for (uint32_t x = 1; x < s->pointers; x++)
        nodes |= (Nodes)(random_below(random, one_in) == 0) << x;
    return nodes;
}

static void draw_links(const Scene *s, Random *random, SmallHeap *heap, Nodes nodes, Nodes absent)
{
    for (uint32_t x = 1; x < s->pointers; x++) {
        for (uint32_t f = 0; f < FIELDS && has(nodes, x); f++) {
            uint32_t to = random_below(random, s->pointers);
            bool is_null = has(absent, to) || (s->fields > 1 && random_below(random, 2));
            heap->links[x][f] = is_null ? 0 : to;
        }
    }
}

static void draw_heaps(Scene *s, Random *random)
{
    s->unborn = draw_nodes(s, random, 12);
    s->born = draw_nodes(s, random, 10) & ~s->unborn;
    s->cuts = draw_nodes(s, random, 4);
    s->before.live = ((1U << s->pointers) - 2) & ~(s->unborn | s->born | draw_nodes(s, random, 10));
    draw_links(s, random, &s->before, s->before.live, s->unborn | s->born);
    s->touched = draw_nodes(s, random, 3) & s->before.live;
    s->now = s->before;
    s->now.live = (s->before.live | s->born) & ~(s->touched & draw_nodes(s, random, 6));
    draw_links(s, random, &s->now, s->touched | s->born, s->unborn);
    for (uint32_t x = 1; x < s->pointers && s->shape >= SHAPE_DLIST; x++)
        if (has(s->now.live, x) && random_below(random, 8))
            s->now.links[s->now.links[x][0]][1] = x;
}

/* Any touched node of the wanted kind, but along one field the first. */
static uint32_t draw_witness(const Scene *s, Random *random, uint32_t root)
{
    Nodes wanted =
        s->touched & (s->has_near_witnesses ? s->old_hops[root] & ~s->cuts : s->old_reach[root]);
    bool is_first = s->has_near_witnesses && s->fields == 1;
    uint32_t x = root;
    while (wanted && !has(wanted, x))
        x = is_first ? s->before.links[x][0] : random_below(random, s->pointers);
    return wanted ? x : 0;
}

static bool has_shape(const Scene *s)
{
    Nodes members = s->reach[s->root] & ~1U, children = 0;
    bool has_cycle = false, is_shared = false, points_back = true, returns = false;
    for (uint32_t x = 1; x < s->pointers; x++) {
        for (uint32_t f = 0; f < s->fields && has(members & s->now.live, x); f++) {
            uint32_t next = s->now.links[x][f];
            has_cycle |= has(s->reach[next], x);
            is_shared |= next && has(children, next);
            points_back &= !next || s->now.links[next][1] == x;
            returns |= next == s->root;
            children |= 1U << next;
        }
    }
    bool is_dag = !has_cycle && !(members & ~s->now.live);
    return s->shape == SHAPE_ACYCLIC ? !has_cycle
           : s->shape == SHAPE_DAG   ? is_dag
           : s->shape == SHAPE_TREE  ? is_dag && !is_shared
           : s->shape == SHAPE_DLIST ? is_dag && points_back
                                     : returns && points_back;
}

Scene scene_draw(Random *random)
{
    Scene s = {.pointers = 2 + random_below(random, MAX_POINTERS - 1)};
    s.shape = (Shape)random_below(random, SHAPES);
    s.fields = s.shape >= SHAPE_DLIST ? 1 : 1 + random_below(random, FIELDS);
    s.has_near_witnesses = random_below(random, 2);
    s.root = random_below(random, s.pointers);
    draw_heaps(&s, random);
    close_over(&s.now, 0, s.fields, s.cuts, s.hops);
    close_over(&s.now, 0, s.fields, 0, s.reach);
    close_over(&s.before, 0, s.fields, s.cuts, s.old_hops);
    close_over(&s.before, 0, s.fields, 0, s.old_reach);
    for (uint32_t f = 0; f < FIELDS; f++)
        close_over(&s.now, f, f + 1, 0, s.by_field[f]);
    for (uint32_t x = 0; x < s.pointers; x++)
        s.witnesses[x] = draw_witness(&s, random, x);
    s.has_shape = has_shape(&s);
    return s;
}

static Nodes successors(const Scene *s, uint32_t x)
{
    return 1U << s->now.links[x][0] | 1U << s->now.links[x][s->fields - 1];
}

/* Those to which it leads, and that do or do not lead back. */
static Nodes ways_that_return(const Nodes *ways, uint32_t x, bool returns)
{
    Nodes found = 0;
    for (uint32_t y = 0; y < MAX_POINTERS; y++)
        found |= (Nodes)(y != x && has(ways[x], y) && has(ways[y], x) == returns) << y;
    return found;
}

static uint32_t target_of(const Scene *s, uint32_t link)
{
    return link == 0 ? s->root : s->now.links[link / FIELDS][link % FIELDS];
}

static bool is_of_cut(const Scene *s, uint32_t link)
{
    return link == 0 || has(s->cuts, link / FIELDS);
}

/* Each predicate: its name, whether its arguments x and y are links, and its meaning. */
/* clang-format off */
#define EACH_PREDICATE(P)                                                                          \
    P(equal, 0, 0, x == y)                                                                         \
    P(null, 0, 0, x == 0)                                                                          \
    P(hop, 0, 0, has(s->hops[x], y))                                                               \
    P(sink, 0, 0, !has(s->now.live & ~s->cuts, x))                                                 \
    P(isolated, 0, 0, has(s->unborn, x))                                                           \
    P(on_cycle, 0, 0, ways_that_return(s->hops, x, true))                                          \
    P(steps, 0, 0, !sink(s, x, 0))                                                                 \
    P(stays, 0, 0, successors(s, x) == 1U << x)                                                    \
    P(hops_to_successors, 0, 0, !(successors(s, x) & ~s->hops[x]))                                 \
    P(is_source, 0, 0, x == y)                                                                     \
    P(source_hops, 0, 0, hop(s, x, y))                                                             \
    P(successor_hops, 0, 0,                                                                        \
      hop(s, s->now.links[x][0], y) || hop(s, s->now.links[x][s->fields - 1], y))                  \
    P(hopped, 0, 0, has(s->old_hops[x], y))                                                        \
    P(touched, 0, 0, has(s->touched, x))                                                           \
    P(spoils, 0, 0, has(s->touched & ~s->cuts, x))                                                 \
    P(born, 0, 0, has(s->born, x))                                                                 \
    P(clean, 0, 0, !born(s, x, 0) && !(s->old_hops[x] & s->touched & ~s->cuts))                    \
    P(stray_spoils, 0, 0, s->touched & ~s->cuts)                                                   \
    P(root_born, 0, 0, born(s, x, 0))                                                              \
    P(root_clean, 0, 0, clean(s, x, 0))                                                            \
    P(below, 0, 0, has(s->old_reach[x], y))                                                        \
    P(dirty, 0, 0, s->has_near_witnesses                                                           \
                       ? spoils(s, s->witnesses[x], 0) && hopped(s, x, s->witnesses[x])            \
                       : touched(s, s->witnesses[x], 0) && below(s, x, s->witnesses[x]))           \
    P(null_witness, 0, 0, s->witnesses[x] == 0)                                                    \
    P(hops_to_witness, 0, 0, hop(s, x, s->witnesses[x]))                                           \
    P(ends, 0, 0, ways_that_return(s->old_hops, s->witnesses[x], false))                           \
    P(before_witness, 0, 0, hopped(s, x, y) && !hopped(s, s->witnesses[x], y))                     \
    P(stays_before, 0, 0, !touched(s, y, 0) && hop(s, x, y) && hop(s, y, s->witnesses[x]))         \
    P(root_hops, 0, 0, hop(s, x, y))                                                               \
    P(witness_hops, 0, 0, hop(s, s->witnesses[x], y))                                              \
    P(reach, 0, 0, has(s->reach[x], y))                                                            \
    P(in_dag, 0, 0, s->has_shape && reach(s, s->root, x))                                          \
    P(member, 0, 0, x != 0 && in_dag(s, x, 0))                                                     \
    P(reaches_back, 0, 0, has(s->by_field[1][x], y))                                               \
    P(behind, 0, 0, s->shape == SHAPE_DRING ? member(s, y, 0)                                      \
                                            : (member(s, y, 0) && reach(s, y, x)) ||               \
                                                  reaches_back(s, s->now.links[s->root][1], y))    \
    P(apart, 0, 0, member(s, x, 0) && member(s, y, 0) && !hop(s, x, y) && !hop(s, y, x))           \
    P(in_tree, 1, 0, x % FIELDS < s->fields && member(s, x / FIELDS, 0))                           \
    P(forks, 1, 1, x != y && s->has_shape && (!x || in_tree(s, x, 0)) && (!y || in_tree(s, y, 0)) &&\
                      (x / FIELDS == y / FIELDS || (is_of_cut(s, x) && is_of_cut(s, y))))          \
    P(leads, 1, 0, hop(s, target_of(s, x), y))                                                     \
    P(leads_back, 1, 0, leads(s, x, x / FIELDS))                                                   \
    P(by_field, 0, 0, has(s->by_field[0][x], y))                                                   \
    P(spine_ends, 0, 0, by_field(s, x, 0))

#define DEFINE(name, row_is_link, column_is_link, meaning)                                         \
    static bool name(const Scene *s, uint32_t x, uint32_t y)                                       \
    {                                                                                              \
        (void)s, (void)x, (void)y;                                                                 \
        return (meaning) != 0;                                                                     \
    }
#define LIST(name, row_is_link, column_is_link, meaning) {#name, name, row_is_link, column_is_link},
/* clang-format on */

EACH_PREDICATE(DEFINE)

const Interpretation *interpretation_of(const SchemaLiteral *literal)
{
    static const Interpretation all[] = {EACH_PREDICATE(LIST)};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        if (schema_literal_is(literal, all[i].name))
            return &all[i];
    return NULL;
}
