/* A depth-first walk of the calls of functions that have no contract. */
#include "abstraction/unfollowed.h"

typedef struct {
    const Function *function;
    uint32_t next; /* instruction */
} Visit;

typedef enum { UNSEEN, RUNNING, CLEAR } Mark;

static const char *construct_at(Arena *arena, const Instruction *value, const Mark *marks)
{
    if (value->opcode == OP_UNSUPPORTED)
        return value->text;
    const Function *callee = value->opcode == OP_CALL ? value->function : NULL;
    if (!callee || callee->contract || marks[callee->id] != RUNNING)
        return NULL;
    return arena_format(arena, "a call of '%s' which is recursive and has no contract",
                        callee->name);
}

Unfollowed find_unfollowed(Arena *arena, const Program *program, const Function *function)
{
    Mark *marks = NEW_ARRAY(arena, Mark, program->functions.count);
    VEC(Visit) visits = {0};
    VEC_PUSH(arena, visits, (Visit){function, 0});
    while (visits.count > 0) {
        Visit *visit = &VEC_LAST(visits);
        if (visit->next == visit->function->values.count) {
            if (visits.count > 1)
                marks[visit->function->id] = CLEAR;
            visits.count--;
            continue;
        }
        const Instruction *value = &visit->function->values.items[visit->next++];
        const char *construct = construct_at(arena, value, marks);
        if (construct)
            return (Unfollowed){construct, value->location};
        const Function *callee = value->opcode == OP_CALL ? value->function : NULL;
        if (callee && !callee->contract && marks[callee->id] == UNSEEN) {
            marks[callee->id] = RUNNING;
            VEC_PUSH(arena, visits, (Visit){callee, 0});
        }
    }
    return (Unfollowed){0};
}
