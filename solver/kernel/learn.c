/* What a closed branch teaches. Resolving the conflict back to the first literal through which all
 * of its last level passes gives a clause that implies the opposite at an earlier level. */
#include "solver/kernel/state.h"

enum { UNMARKED, IMPLIED /* by the learnt clause's other literals */, NEEDED };

/* The false literals that implied another. `only` is the room for a binary clause's. */
typedef struct {
    const Literal *items;
    uint32_t count;
} Premises;

static Premises premises_of(const Kernel *kernel, Reason reason, Literal *only)
{
    uint32_t payload = reason >> 2;
    switch ((ReasonKind)(reason & 3)) {
    case REASON_BINARY:
        *only = payload;
        return (Premises){only, 1};
    case REASON_CLAUSE: {
        const StoredClause *clause = clause_at(kernel, payload);
        return (Premises){clause->literals + 1, clause->size - 1};
    }
    case REASON_THEORY: {
        TheoryReason *lemma = explanation_at(kernel, payload);
        if (!lemma->is_logged)
            log_step(kernel, PROOF_LEMMA, lemma->literals, lemma->size, lemma->tag);
        lemma->is_logged = true;
        return (Premises){lemma->literals + 1, lemma->size - 1U};
    }
    default:
        return (Premises){only, 0};
    }
}

static void set_mark(Kernel *kernel, Literal literal, uint8_t mark)
{
    variable_of(kernel, literal)->mark = mark;
    VEC_PUSH(kernel->arena, kernel->marked, literal);
}

static void clear_marks(Kernel *kernel)
{
    VEC_EACH (literal, kernel->marked)
        variable_of(kernel, *literal)->mark = UNMARKED;
    kernel->marked.count = 0;
}

/* Adds the premises from earlier levels to the learnt clause, and counts the new ones of this. */
static uint32_t resolve_with(Kernel *kernel, Premises premises)
{
    uint32_t on_this_level = 0;
    for (uint32_t i = 0; i < premises.count; i++) {
        Literal literal = premises.items[i];
        const VariableState *variable = variable_of(kernel, literal);
        assert(kernel->values[literal] == TRUTH_FALSE);
        if (variable->mark || !variable->level)
            continue;
        set_mark(kernel, literal, IMPLIED);
        order_bump(kernel, literal_variable(literal));
        if (variable->level == kernel->levels.count)
            on_this_level++;
        else
            VEC_PUSH(kernel->arena, kernel->learnt, literal);
    }
    return on_this_level;
}

static void derive_clause(Kernel *kernel)
{
    kernel->learnt.count = 0;
    VEC_PUSH(kernel->arena, kernel->learnt, LITERAL_FALSE);
    uint32_t open =
        resolve_with(kernel, (Premises){kernel->conflict.items, kernel->conflict.count});
    for (uint32_t position = kernel->branch_length;;) {
        Literal only, literal = kernel->branch[--position];
        const VariableState *variable = variable_of(kernel, literal);
        if (!variable->mark)
            continue;
        if (!--open) {
            kernel->learnt.items[0] = literal_not(literal);
            return;
        }
        if ((variable->reason & 3) == REASON_CLAUSE)
            clause_at(kernel, variable->reason >> 2)->used = true;
        open += resolve_with(kernel, premises_of(kernel, variable->reason, &only));
    }
}

/* Stamps the levels of the learnt clause, and counts them. */
static uint32_t stamp_levels(Kernel *kernel)
{
    while (kernel->level_stamps.count <= kernel->levels.count)
        VEC_PUSH(kernel->arena, kernel->level_stamps, 0);
    uint32_t count = 0;
    kernel->stamp++;
    VEC_EACH (literal, kernel->learnt) {
        uint32_t *stamp = &kernel->level_stamps.items[variable_of(kernel, *literal)->level];
        count += *stamp != kernel->stamp;
        *stamp = kernel->stamp;
    }
    return count;
}

static bool follows_from_marked(Kernel *kernel, const VariableState *variable, int depth)
{
    if (variable->reason == REASON_NONE || depth > TUNE_MINIMISING_DEPTH ||
        kernel->level_stamps.items[variable->level] != kernel->stamp)
        return false;
    Literal only;
    Premises premises = premises_of(kernel, variable->reason, &only);
    for (uint32_t i = 0; i < premises.count; i++) {
        const VariableState *premise = variable_of(kernel, premises.items[i]);
        if (!premise->level)
            continue;
        if (!premise->mark)
            set_mark(kernel, premises.items[i],
                     follows_from_marked(kernel, premise, depth + 1) ? IMPLIED : NEEDED);
        if (premise->mark == NEEDED)
            return false;
    }
    return true;
}

static void minimise(Kernel *kernel)
{
    Literals *learnt = &kernel->learnt;
    stamp_levels(kernel);
    uint32_t kept = 1;
    for (uint32_t i = 1; i < learnt->count; i++)
        if (!follows_from_marked(kernel, variable_of(kernel, learnt->items[i]), 0))
            learnt->items[kept++] = learnt->items[i];
    learnt->count = kept;
}

/* Moves a literal of the highest level to the front, and returns that level. */
static uint32_t move_latest_first(const Kernel *kernel, Literal *literals, uint32_t count)
{
    uint32_t highest = 0;
    for (uint32_t i = 0; i < count; i++) {
        Literal literal = literals[i];
        if (variable_of(kernel, literal)->level > highest) {
            highest = variable_of(kernel, literal)->level;
            literals[i] = literals[0];
            literals[0] = literal;
        }
    }
    return highest;
}

static void follow_glue(float *average, uint32_t glue, uint64_t conflicts, uint64_t window)
{
    *average += ((float)glue - *average) / (float)(conflicts < window ? conflicts : window);
}

void learn_from_conflict(Kernel *kernel)
{
    /* A theory may find a conflict late, among earlier levels. */
    uint32_t level = move_latest_first(kernel, kernel->conflict.items, kernel->conflict.count);
    branch_backtrack(kernel, level);
    kernel->statistics.conflicts++;
    if (!level) {
        kernel->refuted = true;
        return;
    }
    derive_clause(kernel);
    minimise(kernel);
    clear_marks(kernel);
    order_decay(kernel);
    uint32_t glue = stamp_levels(kernel);
    follow_glue(&kernel->recent_glue, glue, kernel->statistics.conflicts, TUNE_RECENT_GLUE_WINDOW);
    follow_glue(&kernel->usual_glue, glue, kernel->statistics.conflicts, TUNE_USUAL_GLUE_WINDOW);

    Literal *learnt = kernel->learnt.items;
    uint32_t count = kernel->learnt.count;
    log_step(kernel, PROOF_LEARNT, learnt, count, 0);
    branch_backtrack(kernel, move_latest_first(kernel, learnt + 1, count - 1));
    kernel->closed = false;
    branch_extend(kernel, learnt[0],
                  count > 1 ? clauses_attach(kernel, learnt, count, glue) : REASON_NONE);
}

void learn_core(Kernel *kernel, Literal failed)
{
    VEC_PUSH(kernel->arena, kernel->core, failed);
    if (variable_of(kernel, failed)->level)
        set_mark(kernel, failed, NEEDED);
    for (uint32_t next = 0; next < kernel->marked.count; next++) {
        Literal only, literal = kernel->marked.items[next];
        Reason reason = variable_of(kernel, literal)->reason;
        if (reason == REASON_NONE)
            VEC_PUSH(kernel->arena, kernel->core, literal_not(literal));
        Premises premises = premises_of(kernel, reason, &only);
        for (uint32_t i = 0; i < premises.count; i++) {
            const VariableState *premise = variable_of(kernel, premises.items[i]);
            if (premise->level && !premise->mark)
                set_mark(kernel, premises.items[i], NEEDED);
        }
    }
    clear_marks(kernel);
}
