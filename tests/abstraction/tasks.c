#include "tasks.h"

#include "abstraction/analysis/cut_points.h"

static void describe_heads(TaskUnderTest *tested)
{
    Task *task = &tested->task;
    Arena *arena = tested->session.arena;
    task->loops = NEW_ARRAY(arena, LoopFacts, task->body->loops.loops.count);
    for (uint32_t loop = 0; loop < task->body->loops.loops.count; loop++)
        task->loops[loop] = vocabulary_new(arena, task->body, loop, 0)->facts;
}

TaskUnderTest *task_of(const Subjects *subjects, const char *name)
{
    static const CheckOptions options = {.guards_thoroughly = true};
    TaskUnderTest *tested = NEW(subjects->arena, TaskUnderTest);
    tested->session =
        session_new(subjects->arena, subjects->program, subject(subjects, name), &options);
    assert_true(session_task(&tested->session, &tested->task));
    describe_heads(tested);
    return tested;
}

TaskUnderTest *cut_task_of(const Subjects *subjects, const char *name)
{
    TaskUnderTest *tested = task_of(subjects, name);
    Task *task = &tested->task;
    Weights weights = find_weights(subjects->arena, task->body, false);
    const Function *cut = place_cut_points(subjects->arena, task->body, &weights);
    if (!cut)
        return NULL;
    task->body = body_of_flat(subjects->arena, &tested->session.summaries, cut);
    task->guard = session_guard(&tested->session, task->body);
    describe_heads(tested);
    return tested;
}

Vc *formula_of(TaskUnderTest *tested, uint32_t piece)
{
    Vc *vc = vc_new(tested->session.arena, &tested->task, piece, (Deadline){0});
    assert_true(vc->is_complete);
    return vc;
}

bool can_hold(Vc *vc, Bit bit)
{
    CircuitAnswer answer = circuit_solve(vc->logic.circuit, &bit, 1, 0, (Deadline){0});
    assert_int_not_equal(answer, CIRCUIT_UNDECIDED);
    return answer == CIRCUIT_SAT;
}

int line_within(const TaskUnderTest *tested, Location location)
{
    return (int)location.line - (int)tested->session.function->location.line;
}
