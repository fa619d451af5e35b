/* The record of a sequence, for its story and its reproducer. */
#ifndef HEAPCHECK_CONCRETE_SEQUENCE_STATE_H
#define HEAPCHECK_CONCRETE_SEQUENCE_STATE_H

#include "concrete/record.h"
#include "concrete/sequence.h"

typedef struct {
    const Function *function;
    uint32_t first_argument; /* in Sequence.arguments */
    Value result;
    Time ended;
    CallEnd end;
} PastCall;

struct Sequence {
    Machine *machine;
    VEC(PastCall) calls;
    RunValues arguments;
    const Instruction *returned_at; /* in the latest call */
    Charge charge;                  /* in a replay */
};

/* The calls of `sequence` up to and including `last`, on a machine of their own that keeps the
 * moments of that one. NULL if one ends otherwise than it did. */
Sequence *replay_sequence(Arena *arena, const Sequence *sequence, const Input *input,
                          uint32_t last);

/* Fixes all that the sequence has been given. False if that cannot be done. */
bool complete_sequence(Arena *arena, Sequence *sequence, Input *input);

#endif
