/* Random formulas of contact logic against an account of their meaning in truth tables.
 *
 * Every model is evaluated again here. No `unsat` may have a model that was planted, or that a
 * search through all sets of points finds. An argument sets the number of formulas of each test. */
#include <assert.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "solver/contact/model.h"
#include "support/random.h"

enum { MAX_POINTS = 64, MAX_ATOMS = 32, WEIGHINGS = 60 };

/* A point is a number whose bit i says whether it lies in region i. */
typedef uint64_t Points;

typedef enum { ATOM_APART, ATOM_PART, ATOM_EMPTY, ATOM_NO_HEAVIER } AtomKind;

typedef struct {
    AtomKind kind;
    Points left, right;
} Atom;

/* A conjunct: bit 2a+b of `table` is its value where the two atoms have the values a and b. */
typedef struct {
    uint32_t first, second, table;
} Conjunct;

typedef struct {
    Points present, touching[MAX_POINTS];
    uint64_t weights[MAX_POINTS];
} World;

typedef struct {
    Arena *arena;
    Random random;
    uint32_t regions;
    bool connected, measured;
    VEC(Atom) atoms;
    Strings atom_texts;
    VEC(Conjunct) conjuncts;
    Text text;
} Problem;

static uint32_t below(Problem *problem, uint32_t bound)
{
    return random_below(&problem->random, bound);
}

static uint32_t lowest(Points points)
{
    return (uint32_t)__builtin_ctzll(points);
}

static Points random_term(Problem *problem, uint32_t depth, Text *text)
{
    static const Points regions[] = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
                                     0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000};
    Points sign = below(problem, 3) ? 0 : UINT64_MAX;
    text_add(text, sign ? "-" : "");
    if (!below(problem, 40)) {
        text_add(text, "0");
        return sign;
    }
    if (!depth || !below(problem, 3)) {
        uint32_t region = below(problem, problem->regions);
        text_format(text, "%c", 'a' + region);
        return regions[region] ^ sign;
    }
    bool meet = below(problem, 3);
    text_add(text, "(");
    Points left = random_term(problem, depth - 1, text);
    text_add(text, meet ? " * " : " + ");
    Points right = random_term(problem, depth - 1, text);
    text_add(text, ")");
    return (meet ? left & right : left | right) ^ sign;
}

static uint32_t add_atom(Problem *problem, AtomKind kind)
{
    static const char *const openings[] = {"~C(", "<=(", "(", "<=m("};
    Text text = {.arena = problem->arena};
    text_add(&text, openings[kind]);
    Atom atom = {kind, random_term(problem, 2, &text), 0};
    text_add(&text, kind == ATOM_EMPTY ? ")=0" : ", ");
    if (kind != ATOM_EMPTY) {
        atom.right = random_term(problem, 2, &text);
        text_add(&text, ")");
    }
    VEC_PUSH(problem->arena, problem->atoms, atom);
    VEC_PUSH(problem->arena, problem->atom_texts, text_string(&text));
    return problem->atoms.count - 1;
}

static uint32_t add_random_atom(Problem *problem)
{
    uint32_t kind = below(problem, problem->measured ? 7 : 4);
    return add_atom(problem, kind > 3 ? ATOM_NO_HEAVIER : kind % 3);
}

static uint64_t weight_of(const World *world, Points points)
{
    uint64_t total = 0;
    for (points &= world->present; points; points &= points - 1)
        total += world->weights[lowest(points)];
    return total;
}

static Points neighbours(const World *world, Points points)
{
    Points all = points &= world->present;
    for (; points; points &= points - 1)
        all |= world->touching[lowest(points)];
    return all;
}

static bool atom_holds(const World *world, Atom atom)
{
    if (atom.kind == ATOM_NO_HEAVIER)
        return weight_of(world, atom.left) <= weight_of(world, atom.right);
    if (atom.kind == ATOM_APART)
        return !(neighbours(world, atom.left) & atom.right);
    return !(atom.left & ~atom.right & world->present);
}

static bool is_connected(const World *world)
{
    Points reached = world->present & -world->present;
    while (reached != neighbours(world, reached))
        reached = neighbours(world, reached);
    return reached == world->present;
}

static uint32_t atom_values(const Problem *problem, const World *world, bool of_measures)
{
    uint32_t values = 0;
    for (uint32_t i = 0; i < problem->atoms.count; i++)
        if ((problem->atoms.items[i].kind == ATOM_NO_HEAVIER) == of_measures)
            values |= (uint32_t)atom_holds(world, problem->atoms.items[i]) << i;
    return values;
}

static bool conjunct_holds(Conjunct conjunct, uint32_t values)
{
    assert(conjunct.first < MAX_ATOMS && conjunct.second < MAX_ATOMS);
    return conjunct.table >>
               (2 * (values >> conjunct.first & 1) + (values >> conjunct.second & 1)) &
           1;
}

static bool formula_holds(const Problem *problem, uint32_t values)
{
    VEC_EACH (conjunct, problem->conjuncts)
        if (!conjunct_holds(*conjunct, values))
            return false;
    return true;
}

/* Mostly the atom alone. With a planted world, it is negated if need be to hold there. */
static void add_conjunct(Problem *problem, uint32_t atom, const World *planted)
{
    static const struct {
        const char *spelling;
        uint32_t table;
    } connectives[] = {{"&", 8}, {"|", 14}, {"->", 11}, {"<->", 9}};
    uint32_t choice = below(problem, 2) ? below(problem, 4) : 0;
    Conjunct conjunct = {atom, choice ? below(problem, atom + 1) : atom, connectives[choice].table};
    bool negated = planted ? !conjunct_holds(conjunct, atom_values(problem, planted, false) |
                                                           atom_values(problem, planted, true))
                           : below(problem, 2);
    conjunct.table ^= negated ? 15 : 0;
    VEC_PUSH(problem->arena, problem->conjuncts, conjunct);
    text_format(&problem->text, "%s%s(%s", problem->text.length ? " & " : "", negated ? "~" : "",
                problem->atom_texts.items[atom]);
    if (choice)
        text_format(&problem->text, " %s %s", connectives[choice].spelling,
                    problem->atom_texts.items[conjunct.second]);
    text_add(&problem->text, ")");
}

static void join(World *world, uint32_t a, uint32_t b)
{
    world->touching[a] |= UINT64_C(1) << b;
    world->touching[b] |= UINT64_C(1) << a;
}

static World world_of(const ContactModel *model)
{
    World world = {0};
    uint32_t points[MAX_POINTS] = {0};
    assert_in_range(model->point_count, 1, MAX_POINTS);
    for (uint32_t i = 0; i < model->point_count; i++) {
        for (uint32_t region = 0; region < model->formula->regions.count; region++)
            points[i] |= (uint32_t)(*model_region(model, region) >> i & 1)
                         << (*model->formula->regions.items[region] - 'a');
        assert_false(world.present >> points[i] & 1);
        world.present |= UINT64_C(1) << points[i];
        world.weights[points[i]] = strtoull(model->weights[i], NULL, 10);
        assert_in_range(world.weights[points[i]], 1, UINT64_MAX / MAX_POINTS);
    }
    VEC_EACH (contact, model->contacts)
        join(&world, points[contact->lower], points[contact->higher]);
    return world;
}

static bool solve_and_check_model(Problem *problem)
{
    Diagnostics diagnostics = {0};
    const ContactFormula *formula =
        contact_read(problem->arena, "", problem->text.bytes, problem->text.length, &diagnostics);
    assert_non_null(formula);
    const ContactModel *model = contact_solve(problem->arena, formula, problem->connected);
    if (!model)
        return false;
    World world = world_of(model);
    assert_true(!problem->connected || is_connected(&world));
    assert_true(formula_holds(problem, atom_values(problem, &world, false) |
                                           atom_values(problem, &world, true)));
    return true;
}

/* The world has every contact that the chosen atoms do not forbid. */
static void join_all_but(const Problem *problem, World *world, uint32_t chosen)
{
    for (Points rest = world->present; rest; rest &= rest - 1) {
        Points point = rest & -rest, allowed = world->present;
        for (uint32_t left = chosen; left; left &= left - 1) {
            Atom atom = problem->atoms.items[lowest(left)];
            allowed &= (point & atom.left ? ~atom.right : allowed) &
                       (point & atom.right ? ~atom.left : allowed);
        }
        world->touching[lowest(rest)] = allowed;
    }
}

static void weigh_at_random(Problem *problem, World *world)
{
    for (Points rest = world->present; rest; rest &= rest - 1)
        world->weights[lowest(rest)] = 1 + below(problem, 1U << below(problem, 5));
}

/* Exhaustive, but for the weights, which are sampled. */
static bool search_finds_model(Problem *problem)
{
    uint32_t contacts = 0;
    for (uint32_t i = 0; i < problem->atoms.count; i++)
        contacts |= (uint32_t)(problem->atoms.items[i].kind == ATOM_APART) << i;
    World world = {0};
    for (world.present = 1; world.present < 1U << (1U << problem->regions); world.present++) {
        uint32_t weighings[WEIGHINGS], count = problem->measured ? WEIGHINGS : 1, chosen = 0;
        for (uint32_t i = 0; i < count; i++) {
            weigh_at_random(problem, &world);
            weighings[i] = atom_values(problem, &world, true);
        }
        do {
            join_all_but(problem, &world, chosen);
            uint32_t values = atom_values(problem, &world, false);
            for (uint32_t i = 0; i < count; i++)
                if (formula_holds(problem, values | weighings[i]) &&
                    (!problem->connected || is_connected(&world)))
                    return true;
            chosen = (chosen - contacts) & contacts;
        } while (chosen);
    }
    return false;
}

static Problem start(uint32_t seed, uint32_t regions)
{
    Arena *arena = arena_new(NULL);
    return (Problem){arena, {seed}, regions, seed & 1, seed & 2, .text = {.arena = arena}};
}

static void answers_agree_with_a_search_on_three_regions(void **state)
{
    uint32_t rounds = *(uint32_t *)*state, refuted = 0;
    for (uint32_t seed = 0; seed < rounds; seed++) {
        Problem problem = start(seed, 3);
        for (uint32_t i = 3 + below(&problem, 6); i > 0; i--)
            add_conjunct(&problem, add_random_atom(&problem), NULL);
        bool satisfiable = solve_and_check_model(&problem);
        if (!satisfiable && search_finds_model(&problem))
            fail_msg("seed %u has a model: %s", seed, text_string(&problem.text));
        refuted += !satisfiable;
        arena_free(problem.arena);
    }
    assert_in_range(refuted, rounds / 5, rounds * 4 / 5);
}

/* A path of a few points, or pieces of one. Being sparse, it makes many prohibitions true. */
static World plant(Problem *problem)
{
    World world = {0};
    uint32_t point = below(problem, 1U << problem->regions);
    for (uint32_t i = 2 + below(problem, 8); i > 0; i--) {
        uint32_t next = point ^ 1U << below(problem, problem->regions);
        world.present |= UINT64_C(1) << point | UINT64_C(1) << next;
        if (problem->connected || below(problem, 2))
            join(&world, point, next);
        point = next;
    }
    weigh_at_random(problem, &world);
    return world;
}

static void planted_models_are_not_missed(void **state)
{
    for (uint32_t seed = 0; seed < *(uint32_t *)*state; seed++) {
        Problem problem = start(seed, 3 + seed / 4 % 4);
        World world = plant(&problem);
        while (problem.atoms.count < MAX_ATOMS)
            add_conjunct(&problem, add_random_atom(&problem), &world);
        if (!solve_and_check_model(&problem))
            fail_msg("seed %u has a model: %s", seed, text_string(&problem.text));
        arena_free(problem.arena);
    }
}

static const char *only_point(Problem *problem, uint32_t point)
{
    return arena_format(problem->arena, "%sa * %sb * %sc", point & 1 ? "" : "-",
                        point & 2 ? "" : "-", point & 4 ? "" : "-");
}

/* Two sets of the points 0 to 7, between which the world has a contact or has none. */
static void add_wall(Problem *problem, const World *world, bool stands)
{
    Points left, right;
    do {
        left = below(problem, 256);
        left &= below(problem, 256);
        right = below(problem, 4) ? below(problem, 256) & ~left : 255 & ~left;
    } while (!(neighbours(world, left) & right) != stands);
    for (uint32_t side = 0; side < 2; side++) {
        text_add(&problem->text, side ? ", 0" : "~C(0");
        for (Points rest = side ? right : left; rest; rest &= rest - 1)
            text_format(&problem->text, " + %s", only_point(problem, lowest(rest)));
    }
    text_add(&problem->text, ")");
}

/* Of each two walls one must be built, and wrong choices cut the space apart. So a solver that
 * blames too few walls for a failure to connect loses the planted tree. */
static void planted_trees_survive_choices_of_walls(void **state)
{
    for (uint32_t seed = 0; seed < *(uint32_t *)*state; seed++) {
        Problem problem = start(seed, 3);
        problem.connected = true;
        World world = {.present = 255};
        for (uint32_t point = 0; point < 8; point++) {
            join(&world, point, below(&problem, point ? point : 1));
            text_format(&problem.text, "%s~%s=0", point ? " & " : "", only_point(&problem, point));
        }
        for (uint32_t i = 1 + below(&problem, 8); i > 0; i--) {
            bool first_stands = below(&problem, 2);
            text_add(&problem.text, " & (");
            add_wall(&problem, &world, first_stands);
            text_add(&problem.text, " | ");
            add_wall(&problem, &world, !first_stands);
            text_add(&problem.text, ")");
        }
        if (!solve_and_check_model(&problem))
            fail_msg("seed %u has a model: %s", seed, text_string(&problem.text));
        arena_free(problem.arena);
    }
}

int main(int argc, char **argv)
{
    uint32_t rounds = argc > 1 ? (uint32_t)strtoul(argv[1], NULL, 10) : 1500;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(answers_agree_with_a_search_on_three_regions, &rounds),
        cmocka_unit_test_prestate(planted_models_are_not_missed, &rounds),
        cmocka_unit_test_prestate(planted_trees_survive_choices_of_walls, &rounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
