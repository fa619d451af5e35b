/* Unit propagation over instances that are stored nowhere.
 *
 * A new literal of the branch is an entry of some predicates' tables. It falsifies one literal of
 * each schema that has the predicate with the other sign, and so fixes one or two variables. The
 * others are tried in nested loops, which are left as soon as one literal is true or two are open.
 * What remains is an instance that implies its last literal or closes the branch. So the search
 * concludes just what it would from all the instances, at no cost for making and watching them. */
#include "solver/circuit/instances.h"

#include <assert.h>

#include "solver/statistics.h"
#include "support/watchdog.h"

/* A literal of a schema, over the kernel's literals. */
typedef struct {
    const Literal *entries;
    uint32_t columns;
    uint8_t row, column, sign;
} Lookup;

/* The loops for the instances of one schema in which one literal is known to be false, or none. */
typedef struct {
    const Axiom *axiom;
    uint32_t schema;
    Lookup known;
    uint8_t loop_count, variables[MAX_SCHEMA_VARIABLES];
    uint32_t sizes[MAX_SCHEMA_VARIABLES];
    /* The other literals. Those from starts[i] to starts[i + 1] are fixed within i loops. */
    uint8_t starts[MAX_SCHEMA_VARIABLES + 2];
    Lookup lookups[MAX_SCHEMA_LITERALS];
} Plan;

typedef VEC(Plan) Plans;

typedef struct {
    const Literal *entries;
    Plans plans[2]; /* for when an entry becomes false, and true */
} PredicateState;

/* Where a variable stands in the tables. Those of one variable are linked, from the last. */
typedef struct {
    uint32_t previous;
    uint32_t predicate : 31, sign : 1;
    uint32_t row, column;
} Occurrence;

struct Instances {
    Arena *arena;
    Kernel *kernel;
    ProofRecorder *recorder;
    uint32_t theory;
    VEC(PredicateState) predicates;
    VEC(Occurrence) occurrences; /* from 1 */
    Indices last_occurrences;    /* by variable */
    Plans unapplied;             /* whole schemas, which have not seen what holds at the root */
};

typedef struct {
    Instances *instances;
    const int8_t *truths;
    const Plan *plan;
    SchemaValues at;
} InstanceScan;

/* No literal of an instance is open; it is one that no open literal can be. */
enum { NONE_OPEN = LITERAL_FALSE };

static inline const Literal *entry_of(const Lookup *lookup, const SchemaValues *at)
{
    return lookup->entries + (size_t)at->values[lookup->row] * lookup->columns +
           at->values[lookup->column];
}

static inline Literal literal_of(const Lookup *lookup, const SchemaValues *at)
{
    return *entry_of(lookup, at) ^ lookup->sign;
}

/* Says whether the instance may still be of use, with this literal in it. */
static inline bool still_bears(const int8_t *truths, Literal literal, Literal *open)
{
    if (truths[literal] == TRUTH_FALSE)
        return true;
    if (truths[literal] == TRUTH_TRUE || (*open != NONE_OPEN && *open != literal))
        return false;
    *open = literal;
    return true;
}

static void apply_instance(const InstanceScan *scan, Literal open)
{
    const Plan *plan = scan->plan;
    Literal clause[MAX_SCHEMA_LITERALS + 1] = {open};
    size_t count = open != NONE_OPEN;
    if (plan->known.entries)
        clause[count++] = literal_of(&plan->known, &scan->at);
    for (uint32_t i = 0; i < plan->starts[plan->loop_count + 1]; i++) {
        Literal literal = literal_of(&plan->lookups[i], &scan->at);
        if (literal != open && literal != LITERAL_FALSE)
            clause[count++] = literal;
    }
    statistics_count_instances(plan->axiom->name, 1);
    kernel_imply(scan->instances->kernel, clause, count,
                 recorder_tag(scan->instances->recorder, plan->schema, &scan->at));
}

/* The innermost loop, which takes nearly all the time, steps through the tables. */
static void run_last_loop(InstanceScan *scan, Literal open)
{
    const Plan *plan = scan->plan;
    uint32_t depth = plan->loop_count - 1U, variable = plan->variables[depth];
    const Lookup *lookups = plan->lookups + plan->starts[depth + 1];
    uint32_t count = (uint32_t)plan->starts[depth + 2] - plan->starts[depth + 1];
    const Literal *firsts[MAX_SCHEMA_LITERALS];
    size_t strides[MAX_SCHEMA_LITERALS];
    scan->at.values[variable] = 0;
    for (uint32_t i = 0; i < count; i++) {
        firsts[i] = entry_of(&lookups[i], &scan->at);
        strides[i] = lookups[i].row == variable ? lookups[i].columns : 1;
    }
    watchdog_count(1 + plan->sizes[depth] / 8);
    for (uint32_t value = 0; value < plan->sizes[depth]; value++) {
        Literal last = open;
        uint32_t i = 0;
        while (i < count &&
               still_bears(scan->truths, firsts[i][value * strides[i]] ^ lookups[i].sign, &last))
            i++;
        if (i < count)
            continue;
        scan->at.values[variable] = value;
        apply_instance(scan, last);
        if (open != NONE_OPEN)
            return;
    }
}

static void run_loops(InstanceScan *scan, uint32_t depth, Literal open);

static inline void look_at(InstanceScan *scan, uint32_t depth, Literal open)
{
    const Plan *plan = scan->plan;
    for (uint32_t i = plan->starts[depth]; i < plan->starts[depth + 1]; i++)
        if (!still_bears(scan->truths, literal_of(&plan->lookups[i], &scan->at), &open))
            return;
    if (depth == plan->loop_count)
        apply_instance(scan, open);
    else
        run_loops(scan, depth, open);
}

static void run_loops(InstanceScan *scan, uint32_t depth, Literal open)
{
    const Plan *plan = scan->plan;
    if (depth + 1 == plan->loop_count) {
        run_last_loop(scan, open);
        return;
    }
    for (uint32_t value = 0; value < plan->sizes[depth] && scan->truths[open] != TRUTH_TRUE;
         value++) {
        scan->at.values[plan->variables[depth]] = value;
        look_at(scan, depth + 1, open);
    }
}

static void assign(void *self, Literal literal)
{
    Instances *instances = self;
    InstanceScan scan = {.instances = instances, .truths = kernel_values(instances->kernel)};
    for (uint32_t next = instances->last_occurrences.items[literal_variable(literal)]; next;) {
        const Occurrence *occurrence = &instances->occurrences.items[next];
        bool is_true = occurrence->sign == literal_is_negated(literal);
        VEC_EACH (plan, instances->predicates.items[occurrence->predicate].plans[is_true]) {
            scan.plan = plan;
            scan.at.values[plan->known.row] = occurrence->row;
            scan.at.values[plan->known.column] = occurrence->column;
            look_at(&scan, 0, NONE_OPEN);
        }
        next = occurrence->previous;
    }
}

/* The first call in each query comes before any cut. */
static void apply_new_schemas(void *self)
{
    Instances *instances = self;
    InstanceScan scan = {.instances = instances, .truths = kernel_values(instances->kernel)};
    VEC_EACH (plan, instances->unapplied) {
        scan.plan = plan;
        look_at(&scan, 0, NONE_OPEN);
    }
    instances->unapplied.count = 0;
}

Instances *instances_new(Arena *arena, Kernel *kernel, ProofRecorder *recorder)
{
    Instances *instances = NEW(arena, Instances);
    *instances = (Instances){.arena = arena, .kernel = kernel, .recorder = recorder};
    instances->theory = kernel_add_theory(
        kernel, (Theory){.self = instances, .assign = assign, .saturate = apply_new_schemas});
    VEC_PUSH(arena, instances->occurrences, (Occurrence){0});
    return instances;
}

static void add_occurrence(Instances *instances, Literal literal, Occurrence occurrence)
{
    Indices *lasts = &instances->last_occurrences;
    while (lasts->count <= literal_variable(literal))
        VEC_PUSH(instances->arena, *lasts, 0);
    occurrence.sign = literal_is_negated(literal);
    occurrence.previous = lasts->items[literal_variable(literal)];
    if (!occurrence.previous)
        kernel_observe(instances->kernel, instances->theory, literal);
    lasts->items[literal_variable(literal)] = instances->occurrences.count;
    VEC_PUSH(instances->arena, instances->occurrences, occurrence);
}

void instances_add_predicate(Instances *instances, const Predicate *predicate,
                             const Literal *entries)
{
    while (instances->predicates.count <= predicate->number)
        VEC_PUSH(instances->arena, instances->predicates, (PredicateState){0});
    assert(!instances->predicates.items[predicate->number].entries);
    instances->predicates.items[predicate->number].entries = entries;
    for (uint32_t row = 0; row < predicate->rows; row++) {
        watchdog_count(predicate->columns);
        for (uint32_t column = 0; column < predicate->columns; column++, entries++)
            if (*entries > LITERAL_TRUE)
                add_occurrence(
                    instances, *entries,
                    (Occurrence){.predicate = predicate->number, .row = row, .column = column});
    }
}

static Lookup lookup_for(const Instances *instances, const SchemaLiteral *literal)
{
    const Literal *entries = instances->predicates.items[literal->predicate->number].entries;
    assert(entries);
    return (Lookup){entries, literal->predicate->columns, literal->row, literal->column,
                    literal->is_negated};
}

/* `known` is one of the schema's literals, or NULL. */
static Plan make_plan(const Instances *instances, const Schema *schema, uint32_t number,
                      const SchemaLiteral *known)
{
    Plan plan = {.axiom = schema->axiom, .schema = number};
    uint8_t depths[MAX_SCHEMA_VARIABLES + 1] = {0}, count = 0;
    if (known)
        plan.known = lookup_for(instances, known);
    for (uint8_t variable = 0; variable < schema->variable_count; variable++) {
        if (known && (known->row == variable || known->column == variable))
            continue;
        plan.variables[plan.loop_count] = variable;
        plan.sizes[plan.loop_count] = schema->sizes[variable];
        depths[variable] = ++plan.loop_count;
    }
    for (uint8_t depth = 0; depth <= plan.loop_count; depth++) {
        for (uint32_t i = 0; i < schema->literal_count; i++) {
            const SchemaLiteral *literal = &schema->literals[i];
            uint8_t row = depths[literal->row], column = depths[literal->column];
            if (literal != known && (row > column ? row : column) == depth)
                plan.lookups[count++] = lookup_for(instances, literal);
        }
        plan.starts[depth + 1] = count;
    }
    return plan;
}

void instances_add_schema(Instances *instances, const Schema *schema, uint32_t number)
{
    for (uint32_t i = 0; i < schema->literal_count; i++) {
        const SchemaLiteral *literal = &schema->literals[i];
        Plans *plans =
            &instances->predicates.items[literal->predicate->number].plans[literal->is_negated];
        VEC_PUSH(instances->arena, *plans, make_plan(instances, schema, number, literal));
    }
    VEC_PUSH(instances->arena, instances->unapplied, make_plan(instances, schema, number, NULL));
}
