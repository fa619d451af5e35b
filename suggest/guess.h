/* Candidates for `ensures`, and the choice among those that no sampled run refutes.
 *
 * Many true candidates say the same. So they come in slots, each a question such as "what is in
 * this list afterwards?" with its answers in order of preference, and a slot yields one answer, or
 * one for each side of a guard such as `\result != NULL`. */
#ifndef HEAPCHECK_SUGGEST_GUESS_H
#define HEAPCHECK_SUGGEST_GUESS_H

#include "suggest/trial.h"

enum { MAX_GUARD_PAIRS = 15, NO_SLOT = -1 };

typedef enum {
    ANSWER_EXACT,
    ANSWER_LOOSE,  /* it leaves the slot's question partly open */
    ANSWER_SILENT, /* exact, but not worth saying */
} AnswerKind;

typedef struct {
    const char *text;
    const Expr *predicate;
    AnswerKind kind;
    uint32_t alive; /* bit 0: true in every run; bit 1 + g: in every run where guard g is */
} CandidateAnswer;

typedef enum {
    GUARDS_NONE,
    GUARDS_OF_RESULT,
    GUARDS_ANY,
} GuardUse;

typedef struct {
    VEC(CandidateAnswer) answers;
    GuardUse guards;
    int group;
    int unless[2]; /* it is needless if each of these earlier slots is answered exactly */
} Slot;

typedef struct {
    const char *text;
    const Expr *predicate;
    bool of_result;
} CandidateGuard;

typedef struct {
    Study *study;
    VEC(CandidateGuard) guards; /* in pairs: a condition, then its negation */
    uint32_t seen;              /* as in `alive`: the guards that some run met */
    VEC(Slot) slots;            /* the most useful first */
} ContractGuesses;

/* candidates.c and candidates_data.c */
void add_guards(ContractGuesses *guesses, const Trial *trial);
void add_shape_slots(ContractGuesses *guesses, const Trial *trial, bool changes_heap);
void add_data_slots(ContractGuesses *guesses, const Trial *trial, bool changes_heap);

/* Opens a slot, to which `add_answer` then adds, and returns its index. */
int open_slot(ContractGuesses *guesses, GuardUse guards, int group);
void add_answer(ContractGuesses *guesses, AnswerKind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

ContractGuesses *guess_ensures(Study *study, const Trial *trial, bool changes_heap);

Facts guesses_select(const ContractGuesses *guesses);

/* Takes a selected fact out of the running, so that the next answer can step in. */
void guesses_reject(ContractGuesses *guesses, const Fact *fact);

#endif
