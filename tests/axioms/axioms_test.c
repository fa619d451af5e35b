/* The axioms of reachability, frames and shapes, as the solver reads them, on small concrete heaps.
 * Each must hold everywhere, and not only because its premises never do. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "abstraction/encode/axioms.h"
#include "tests/axioms/scene.h"

enum { FIRST_SCHEMA = AXIOM_HOP_TO_SELF, LAST_SCHEMA = AXIOM_SPINE_WITHIN, SCENES = 60000 };

/* Where the prover asserts it. */
static bool applies(AxiomId axiom, const Scene *scene)
{
    switch (axiom) {
    case AXIOM_CYCLE:
    case AXIOM_CYCLE_IS_CLOSED:
        return scene->fields == 1;
    case AXIOM_NO_WITNESS:
        return scene->has_near_witnesses;
    case AXIOM_ROOT_CLEAN:
    case AXIOM_ROOT_UNTOUCHED:
        return !scene->has_near_witnesses;
    case AXIOM_WAY_TO_WITNESS:
    case AXIOM_BEFORE_WITNESS:
    case AXIOM_AFTER_WITNESS:
        return scene->has_near_witnesses && scene->fields == 1;
    case AXIOM_BACK_TO_ALL_BEHIND:
    case AXIOM_BACK_ONLY_BEHIND:
        return scene->shape >= SHAPE_DLIST;
    case AXIOM_NO_CYCLE:
        return scene->shape < SHAPE_DLIST;
    case AXIOM_SUBTREES:
    case AXIOM_BRANCHES:
    case AXIOM_NO_WAY_UP:
        return scene->shape == SHAPE_TREE;
    case AXIOM_SPINE_ENDS:
    case AXIOM_SPINE_WITHIN:
        return scene->shape == SHAPE_DAG || scene->shape == SHAPE_TREE;
    default:
        return true;
    }
}

typedef struct {
    Schema schema;
    const Interpretation *meanings[MAX_SCHEMA_LITERALS];
    bool is_link[MAX_SCHEMA_VARIABLES + 1];
    uint32_t exercised; /* instances in which only the last literal is true */
} Trial;

static Trial trial_of(AxiomId axiom)
{
    Trial trial = {.schema = schema_read(&axioms[axiom])};
    for (uint32_t i = 0; i < trial.schema.literal_count; i++) {
        const SchemaLiteral *literal = &trial.schema.literals[i];
        const Interpretation *meaning = trial.meanings[i] = interpretation_of(literal);
        if (!meaning) {
            fail_msg("a predicate of %s has no meaning in scene.c", axioms[axiom].name);
            continue;
        }
        trial.is_link[literal->row] = meaning->row_is_link;
        trial.is_link[literal->column] = meaning->column_is_link;
    }
    return trial;
}

static void evaluate(Trial *trial, const Scene *scene, SchemaValues *at, uint32_t variable)
{
    if (variable < trial->schema.variable_count) {
        uint32_t size = scene->pointers * (trial->is_link[variable] ? FIELDS : 1);
        for (at->values[variable] = 0; at->values[variable] < size; at->values[variable]++)
            evaluate(trial, scene, at, variable + 1);
        return;
    }
    uint32_t truths = 0;
    for (uint32_t i = 0; i < trial->schema.literal_count; i++) {
        const SchemaLiteral *literal = &trial->schema.literals[i];
        bool holds =
            trial->meanings[i]->holds(scene, at->values[literal->row], at->values[literal->column]);
        truths |= (uint32_t)(holds != literal->is_negated) << i;
    }
    if (!truths)
        fail_msg("%s is false at %u, %u, %u", trial->schema.axiom->name, at->values[0],
                 at->values[1], at->values[2]);
    trial->exercised += truths == (1U << trial->schema.literal_count) / 2;
}

static void each_axiom_holds_and_is_exercised(void **state)
{
    (void)state;
    Trial trials[AXIOM_COUNT];
    Random random = {1};
    for (int axiom = FIRST_SCHEMA; axiom <= LAST_SCHEMA; axiom++)
        trials[axiom] = trial_of((AxiomId)axiom);
    for (uint32_t i = 0; i < SCENES; i++) {
        Scene scene = scene_draw(&random);
        for (int axiom = FIRST_SCHEMA; axiom <= LAST_SCHEMA; axiom++)
            if (applies((AxiomId)axiom, &scene))
                evaluate(&trials[axiom], &scene, &(SchemaValues){0}, 0);
    }
    for (int axiom = FIRST_SCHEMA; axiom <= LAST_SCHEMA; axiom++)
        if (trials[axiom].exercised == 0)
            fail_msg("%s was never exercised", axioms[axiom].name);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_axiom_holds_and_is_exercised),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
