/* A counter is a phi that each round changes by 1, after a test that leaves it room to. */
#include "abstraction/vc/counter.h"

#include "abstraction/encode/axioms.h"

typedef struct {
    const Function *function;
    const Loop *loop;
    ValueId phi, start;
    int64_t step; /* 1 or -1 */
} Counter;

static const Instruction *value_of(const Counter *counter, ValueId id)
{
    return &counter->function->values.items[id];
}

static int64_t signed_constant(const Instruction *constant)
{
    return (int64_t)word_convert(OPERATOR_SEXT, (uint64_t)constant->number, constant->width, 64);
}

/* What the value adds to the phi, or 0 if it is no such sum. */
static int64_t step_of(const Counter *counter, ValueId id)
{
    const Instruction *sum = value_of(counter, id);
    if (sum->opcode != OP_OPERATOR ||
        (sum->operator!= OPERATOR_ADD && sum->operator!= OPERATOR_SUB) ||
        sum->operands.items[0] != counter->phi)
        return 0;
    const Instruction *term = value_of(counter, sum->operands.items[1]);
    int64_t step = term->opcode == OP_CONSTANT ? signed_constant(term) : 0;
    return step != 1 && step != -1 ? 0 : sum->operator== OPERATOR_SUB ? -step : step;
}

static bool find_start_and_step(Counter *counter)
{
    const Indices *predecessors =
        &counter->function->blocks.items[counter->loop->head].predecessors;
    for (uint32_t i = 0; i < predecessors->count; i++) {
        ValueId incoming = value_of(counter, counter->phi)->operands.items[i];
        if (predecessors->items[i] < counter->loop->head) {
            if (counter->start != NO_VALUE && counter->start != incoming)
                return false;
            counter->start = incoming;
        } else {
            int64_t step = step_of(counter, incoming);
            if (step == 0 || step == -counter->step)
                return false;
            counter->step = step;
        }
    }
    return counter->start != NO_VALUE && counter->step != 0;
}

/* The head's test, if no round starts unless it holds. */
static const Instruction *test_of_head(const Counter *counter)
{
    const Block *head = &counter->function->blocks.items[counter->loop->head];
    const Instruction *branch = value_of(counter, VEC_LAST(head->instructions));
    if (branch->opcode != OP_BRANCH || counter->loop->contains[head->successors.items[1]])
        return NULL;
    const Instruction *test = value_of(counter, branch->operands.items[0]);
    return test->opcode == OP_OPERATOR ? test : NULL;
}

/* Whether the test shows that the counter is not at the end of its range. */
static bool leaves_room(const Counter *counter, const Instruction *test)
{
    int own = counter->step < 0;
    bool is_strict = test->operator== OPERATOR_SLT || test->operator== OPERATOR_ULT;
    if ((!is_strict && test->operator!= OPERATOR_SLE) || test->operands.items[own] != counter->phi)
        return false;
    const Instruction *bound = value_of(counter, test->operands.items[!own]);
    return is_strict || (bound->opcode == OP_CONSTANT && bound->width >= 32 &&
                         signed_constant(bound) > INT32_MIN && signed_constant(bound) < INT32_MAX);
}

void bound_counter(Execution *x, ValueId id)
{
    const Loops *loops = &x->body->loops;
    uint32_t index = loops->loop_at[loops->block_of[id]];
    if (index == NO_LOOP || x->values[id].width == 0)
        return;
    Counter counter = {x->body->function, &loops->loops.items[index], id, NO_VALUE, 0};
    const Instruction *test = find_start_and_step(&counter) ? test_of_head(&counter) : NULL;
    if (!test || !leaves_room(&counter, test) ||
        value_of(&counter, counter.start)->opcode != OP_CONSTANT)
        return;
    Integers *integers = &x->logic->integers;
    Int now = x->values[id].id;
    Int start = int_constant(integers, x->values[id].width,
                             (uint64_t)value_of(&counter, counter.start)->number);
    Operator order = test->operator== OPERATOR_ULT ? OPERATOR_ULE : OPERATOR_SLE;
    Bit is_beyond = counter.step > 0 ? int_compare_later(integers, order, start, now)
                                     : int_compare_later(integers, order, now, start);
    ASSERT_INSTANCE(x->circuit, AXIOM_COUNTER, bit_not(x->control.is_live), is_beyond);
}
