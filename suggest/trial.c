/* Samples runs once, noting for each which side conditions held before and which checks failed
 * after. Choosing the conditions is then a matter of bit masks. */
#include "suggest/trial.h"

#include <string.h>

enum {
    MOST_PROBES = 64,
    MOST_CONDITIONS = 3,
    COST_OF_DEAD_CODE = 9,
    COST_OF_ENDLESSNESS = 25,
    COST_OF_NO_ROOT = 30,
};

typedef struct {
    const char *text;
    const Expr *predicate;
    int group, cost;
    bool may_mend_shapes; /* or else it is added only against faults */
} TrialCondition;

typedef VEC(TrialCondition) Probes;

typedef struct {
    uint64_t conditions, defects, blocks;
    uint32_t objects;
    RunEnd end;
} Sample;

typedef struct {
    Study *study;
    Trial trial;
    Probes conditions, checks;
    VEC(Sample) samples;
    bool *covered;
    uint64_t chosen; /* conditions */
} Judge;

static void add_probe(Judge *judge, Probes *probes, TrialCondition probe)
{
    probe.predicate = study_predicate(judge->study, probe.text);
    if (probe.predicate && probes->count < MOST_PROBES)
        VEC_PUSH(judge->study->arena, *probes, probe);
}

static void offer(Judge *judge, int group, int cost, bool may_mend_shapes, const char *a,
                  const char *relation, const char *b)
{
    add_probe(judge, &judge->conditions,
              (TrialCondition){STUDY_TEXT(judge->study, "%s %s %s", a, relation, b), NULL, group,
                               cost, may_mend_shapes});
}

static void offer_for_links(Judge *judge, int index, const char *node, const Layout *layout)
{
    RoleKind role = judge->trial.assignment.roles[index]->kind;
    bool may_be_leaf = role == ROLE_VALID || (role == ROLE_MEMBER && layout->shape >= SHAPE_TREE);
    for (uint32_t i = 0; i < layout->forward.count + (layout->back != NULL); i++) {
        bool is_back = i == layout->forward.count;
        const char *link = text_field(judge->study->arena, node,
                                      is_back ? layout->back : layout->forward.items[i]);
        if (layout->shape == SHAPE_RING && role != ROLE_VALID && !is_back)
            offer(judge, index, 6, false, link, "!=", node);
        else if (role != ROLE_VALID)
            offer(judge, index, 7, false, link, "!=", "NULL");
        if (may_be_leaf)
            offer(judge, index, 4, true, link, "==", "NULL");
    }
}

static void offer_conditions(Judge *judge, int index)
{
    const Subjects *subjects = &judge->study->subjects;
    const Subject *subject = &subjects->items[index];
    const Role *role = judge->trial.assignment.roles[index];
    const Structure *own = structure_at(&judge->trial.structures, index);
    const Structure *other = structure_at(&judge->trial.structures, role->other);
    if (subject->of_result || role->kind == ROLE_OUTPUT || role->kind == ROLE_LAST ||
        role->kind == ROLE_STALE)
        return;
    const char *pointer = own ? own->first : subject->text;
    if (pointer[0] != '&')
        offer(judge, index, 2, !subject->is_stored && subject->kind != SUBJECT_QUEUE, pointer,
              "!=", "NULL");
    if (own || role->kind == ROLE_MEMBER)
        offer_for_links(judge, index, pointer, (own ? own : other)->layout);
    if (role->kind != ROLE_MEMBER)
        return;
    offer(judge, index, 7, true, pointer, "!=", other->first);
    for (int i = 0; i < index; i++)
        if (judge->trial.assignment.roles[i]->kind == ROLE_MEMBER)
            offer(judge, index, 3, true, subjects->items[i].text, "!=", pointer);
}

static void offer_integer_conditions(Judge *judge)
{
    VEC_EACH (each, judge->study->function->parameters) {
        const Variable *parameter = *each;
        if (!parameter->name || parameter->type->kind != TYPE_INT || parameter->type->is_bool)
            continue;
        if (parameter->type->is_signed)
            offer(judge, MAX_SUBJECTS, 10, false, parameter->name, ">=", "0");
        offer(judge, MAX_SUBJECTS, 11, false, parameter->name, ">", "0");
    }
}

/* The ways out for a structure that is not well formed afterwards. */
static const char *excuses(Judge *judge, int index)
{
    Study *study = judge->study;
    const Subject *subject = &study->subjects.items[index];
    const Role *role = judge->trial.assignment.roles[index];
    RoleKind kind =
        role->other == NO_SUBJECT ? role->kind : judge->trial.assignment.roles[role->other]->kind;
    if (subject->of_result)
        return "\\result == NULL || ";
    const char *text = "";
    if (subject->parent != NO_SUBJECT || !subject->varies)
        text = STUDY_TEXT(study, "\\freed(%s) || ",
                          subject_old(study->arena, subject->parent == NO_SUBJECT
                                                        ? subject
                                                        : &study->subjects.items[subject->parent]));
    if (kind == ROLE_OUTPUT && subject->is_stored && study->function->result->kind != TYPE_VOID)
        text = STUDY_TEXT(study, "%s\\unchanged(%s) || ", text, subject->text);
    return text;
}

static void check(Judge *judge, int index, int cost, const char *text)
{
    add_probe(
        judge, &judge->checks,
        (TrialCondition){.text = STUDY_TEXT(judge->study, "%s(%s)", excuses(judge, index), text),
                         .cost = cost});
}

static bool outlasts_call(const Subject *subject)
{
    return subject->is_stored || subject->is_address || subject->kind == SUBJECT_QUEUE;
}

static void add_checks(Judge *judge, int index)
{
    Study *study = judge->study;
    const Trial *trial = &judge->trial;
    const Subject *subject = &study->subjects.items[index];
    const Structure *own = structure_at(&trial->structures, index);
    const char *relation = relation_of(study, &trial->assignment, &trial->structures, index);
    if (relation && subject->is_stored)
        check(judge, index, COST_OF_DEFECT / 2, relation);
    if (!own || (!own->is_input && trial->assignment.roles[index]->kind != ROLE_OUTPUT))
        return;
    check(judge, index, COST_OF_DEFECT, own->shape.items[0].text);
    for (uint32_t i = 1; i < own->shape.count && outlasts_call(subject); i++)
        check(judge, index, COST_OF_DEFECT / 2, own->shape.items[i].text);
    VEC_EACH (other, trial->structures)
        if (other->subject < index && other->node == own->node && other->is_input &&
            outlasts_call(subject) && outlasts_call(&study->subjects.items[other->subject]))
            check(judge, index, COST_OF_DEFECT / 4,
                  STUDY_TEXT(study, "disjoint(%s, %s)", own->nodes, other->nodes));
}

static uint64_t holding(Machine *machine, const Probes *probes)
{
    uint64_t mask = 0;
    for (uint32_t i = 0; i < probes->count; i++)
        mask |= (uint64_t)machine_holds(machine, probes->items[i].predicate, NULL) << i;
    return mask;
}

static void at_entry(void *context, Machine *machine)
{
    Judge *judge = context;
    Sample sample = {.conditions = holding(machine, &judge->conditions)};
    for (uint32_t object = 1; object <= machine_object_count(machine); object++)
        sample.objects += machine_object(machine, object).was_live;
    VEC_PUSH(judge->study->arena, judge->samples, sample);
    memset(judge->covered, 0, judge->study->function->blocks.count);
}

static void at_return(void *context, Machine *machine)
{
    Judge *judge = context;
    VEC_LAST(judge->samples).defects = ~holding(machine, &judge->checks);
}

static void at_end(void *context, RunEnd end)
{
    Judge *judge = context;
    VEC_LAST(judge->samples).end = end;
    for (uint32_t block = 0; block < judge->study->function->blocks.count; block++)
        VEC_LAST(judge->samples).blocks |= (uint64_t)judge->covered[block] << block % 64;
}

typedef struct {
    uint32_t good, bad;
} TrialTally;

/* Of the samples that meet the conditions. Bad are those with a fault or one of the `defects`. */
static TrialTally tally(const Judge *judge, uint64_t conditions, uint64_t defects)
{
    TrialTally tally = {0};
    VEC_EACH (sample, judge->samples) {
        if ((sample->conditions & conditions) != conditions || sample->end >= RUN_UNFINISHED)
            continue;
        bool is_bad = sample->end == RUN_FAULTED || (sample->defects & defects);
        tally.bad += is_bad;
        tally.good += !is_bad;
    }
    return tally;
}

/* Adds conditions until no bad sample is left, each time the one that loses the fewest good ones
 * for the bad ones it excludes. Changes nothing if that does not work. */
static bool exclude(Judge *judge, uint64_t defects)
{
    uint64_t chosen = judge->chosen;
    for (TrialTally now; (now = tally(judge, chosen, defects)).bad > 0;) {
        uint64_t best = 0;
        double least = 0;
        for (uint32_t i = 0; i < judge->conditions.count; i++) {
            const TrialCondition *condition = &judge->conditions.items[i];
            TrialTally with = tally(judge, chosen | UINT64_C(1) << i, defects);
            if (with.bad == now.bad || with.good < 2 || (defects && !condition->may_mend_shapes))
                continue;
            double loss = (now.good - with.good + 0.1 * condition->cost) / (now.bad - with.bad);
            if (!best || loss < least) {
                best = UINT64_C(1) << i;
                least = loss;
            }
        }
        if (!best || __builtin_popcountll(chosen) == MOST_CONDITIONS)
            return false;
        chosen |= best;
    }
    judge->chosen = chosen;
    return true;
}

/* Blocks that only lead to a failed assertion are meant to be dead. */
static int dead_blocks(const Function *function, uint64_t reached)
{
    int count = 0;
    for (uint32_t block = 0; block < function->blocks.count; block++) {
        ValueId last = VEC_LAST(function->blocks.items[block].instructions);
        count += function->values.items[last].opcode != OP_FAIL && !(reached >> block % 64 & 1);
    }
    return count;
}

/* Code that looks for the end of a list is safe on a ring only because it never finds one. */
static bool may_circle_for_ever(const Judge *judge)
{
    bool returns = false, has_ring = false;
    VEC_EACH (value, judge->study->function->values)
        returns |= value->opcode == OP_RETURN;
    VEC_EACH (structure, judge->trial.structures)
        has_ring |= structure->is_input && structure->layout->shape == SHAPE_RING;
    return returns && has_ring;
}

static int cost_of_runs(Judge *judge)
{
    uint64_t reached = 0;
    uint32_t kept = 0, unfinished = 0, cut = 0, fewest = UINT32_MAX, most = 0, most_good = 0;
    VEC_EACH (sample, judge->samples) {
        if ((sample->conditions & judge->chosen) != judge->chosen)
            continue;
        kept++;
        reached |= sample->blocks;
        unfinished += sample->end >= RUN_UNFINISHED;
        cut += sample->end == RUN_CUT;
        fewest = sample->objects < fewest ? sample->objects : fewest;
        most = sample->objects > most ? sample->objects : most;
        if (sample->end == RUN_FINISHED && sample->objects > most_good)
            most_good = sample->objects;
    }
    judge->trial.does_a_job =
        tally(judge, judge->chosen, 0).good > 0 && 2 * most_good > fewest + most;
    if (kept > 0 && cut == kept && may_circle_for_ever(judge))
        return COST_OF_NONSENSE;
    int dead = dead_blocks(judge->study->function, reached);
    return (dead ? COST_OF_DEAD_CODE + (dead < 6 ? dead : 6) : 0) +
           (4 * unfinished > kept ? COST_OF_ENDLESSNESS : 0);
}

static int cost_of_roles(const Judge *judge, bool *lacks_root)
{
    const Subjects *subjects = &judge->study->subjects;
    int cost = 0;
    for (uint32_t i = 0; i < subjects->count; i++) {
        const Subject *subject = &subjects->items[i];
        cost += judge->trial.assignment.roles[i]->cost;
        bool has_root = !subject->node || subject->of_result;
        VEC_EACH (structure, judge->trial.structures)
            has_root |= structure->node == subject->node &&
                        (structure->is_input ||
                         (judge->trial.assignment.roles[structure->subject]->kind == ROLE_OUTPUT &&
                          !subjects->items[structure->subject].of_result));
        *lacks_root |= !has_root;
    }
    return cost;
}

static void add_condition(Judge *judge, const TrialCondition *condition)
{
    Facts *facts = &judge->trial.requires;
    int group = condition->group;
    while (group < MAX_SUBJECTS && judge->study->subjects.items[group].parent != NO_SUBJECT)
        group = judge->study->subjects.items[group].parent;
    VEC_PUSH(judge->study->arena, *facts, (Fact){0});
    uint32_t position = facts->count - 1;
    for (; position > 0 && facts->items[position - 1].group > group; position--)
        facts->items[position] = facts->items[position - 1];
    facts->items[position] = (Fact){.text = condition->text, .group = group};
    judge->trial.cost += condition->cost;
}

static void judge_samples(Judge *judge)
{
    Trial *trial = &judge->trial;
    trial->is_safe = exclude(judge, 0);
    int flaws = 0;
    for (uint32_t i = 0; trial->is_safe && i < judge->checks.count; i++)
        flaws += exclude(judge, UINT64_C(1) << i) ? 0 : judge->checks.items[i].cost;
    if (!trial->is_safe) {
        TrialTally all = tally(judge, 0, 0);
        flaws = COST_OF_FAULTS + (int)(COST_OF_DEFECT * all.bad / (all.bad + all.good));
    }
    bool lacks_root = false;
    trial->cost = cost_of_roles(judge, &lacks_root);
    flaws += cost_of_runs(judge) + (lacks_root ? COST_OF_NO_ROOT : 0);
    trial->cost += flaws;
    trial->is_flawless = flaws == 0;
    for (uint32_t i = 0; i < judge->conditions.count; i++)
        if (judge->chosen >> i & 1)
            add_condition(judge, &judge->conditions.items[i]);
}

Trial try_assignment(Study *study, const RoleAssignment *assignment, uint32_t runs)
{
    Judge judge = {.study = study, .trial = {.assignment = *assignment, .cost = COST_OF_NONSENSE}};
    Trial *trial = &judge.trial;
    if (!assignment_is_whole(study, assignment))
        return *trial;
    trial->structures = structures_of(study, assignment);
    trial->requires = requires_of(study, assignment, &trial->structures);
    for (int i = 0; i < (int)study->subjects.count; i++) {
        offer_conditions(&judge, i);
        add_checks(&judge, i);
    }
    offer_integer_conditions(&judge);
    judge.covered = NEW_ARRAY(study->arena, bool, study->function->blocks.count);
    study_sample(
        study, &(Draft){.requires = trial->requires}, runs, judge.covered,
        &(Watcher){&judge, .at_entry = at_entry, .at_return = at_return, .at_end = at_end});
    if (judge.samples.count > 0)
        judge_samples(&judge);
    return *trial;
}
