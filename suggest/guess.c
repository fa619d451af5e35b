/* Holds the candidates against runs, and picks each slot's answer. */
#include "suggest/guess.h"

enum { RUNS = 800, ALWAYS = 1 };

int open_slot(ContractGuesses *guesses, GuardUse guards, int group)
{
    VEC_PUSH(guesses->study->arena, guesses->slots,
             (Slot){.guards = guards, .group = group, .unless = {NO_SLOT, NO_SLOT}});
    return (int)guesses->slots.count - 1;
}

static uint32_t guard_bit(uint32_t guard)
{
    return UINT32_C(2) << guard;
}

void add_answer(ContractGuesses *guesses, AnswerKind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vformat(guesses->study->arena, format, arguments);
    va_end(arguments);
    Slot *slot = &VEC_LAST(guesses->slots);
    CandidateAnswer answer = {text, study_predicate(guesses->study, text), kind, ALWAYS};
    for (uint32_t i = 0; slot->guards != GUARDS_NONE && i < guesses->guards.count; i++)
        if (slot->guards == GUARDS_ANY || guesses->guards.items[i].of_result)
            answer.alive |= guard_bit(i);
    if (answer.predicate)
        VEC_PUSH(guesses->study->arena, slot->answers, answer);
}

static void at_return(void *context, Machine *machine)
{
    ContractGuesses *guesses = context;
    uint32_t met = ALWAYS;
    for (uint32_t i = 0; i < guesses->guards.count; i++)
        if (machine_holds(machine, guesses->guards.items[i].predicate, NULL))
            met |= guard_bit(i);
    guesses->seen |= met;
    VEC_EACH (slot, guesses->slots)
        VEC_EACH (answer, slot->answers)
            if ((answer->alive & met) && !machine_holds(machine, answer->predicate, NULL))
                answer->alive &= ~met;
}

ContractGuesses *guess_ensures(Study *study, const Trial *trial, bool changes_heap)
{
    ContractGuesses *guesses = NEW(study->arena, ContractGuesses);
    guesses->study = study;
    add_guards(guesses, trial);
    add_shape_slots(guesses, trial, changes_heap);
    add_data_slots(guesses, trial, changes_heap);
    study_sample(study, &(Draft){.requires = trial->requires}, RUNS, NULL,
                 &(Watcher){guesses, .at_return = at_return});
    return guesses;
}

static const CandidateAnswer *first_alive(const ContractGuesses *guesses, const Slot *slot,
                                          uint32_t bit)
{
    VEC_EACH (answer, slot->answers)
        if (answer->alive & bit & guesses->seen)
            return answer;
    return NULL;
}

static void say(const ContractGuesses *guesses, Facts *facts, const Slot *slot,
                const CandidateAnswer *answer, const CandidateGuard *guard)
{
    if (answer && answer->kind != ANSWER_SILENT)
        VEC_PUSH(guesses->study->arena, *facts,
                 (Fact){answer->text, guard ? guard->text : NULL, NULL, slot->group});
}

static int worth(const CandidateAnswer *answer)
{
    return !answer ? 0 : answer->kind == ANSWER_LOOSE ? 2 : 3;
}

/* Returns whether the slot is answered exactly, whatever the guards. */
static bool answer_slot(const ContractGuesses *guesses, const Slot *slot, Facts *facts)
{
    const CandidateAnswer *always = first_alive(guesses, slot, ALWAYS), *best[2] = {0};
    const CandidateGuard *guard = NULL;
    int most = 2 * worth(always);
    for (uint32_t i = 0; i < guesses->guards.count; i += 2) {
        uint32_t both = guard_bit(i) | guard_bit(i + 1);
        const CandidateAnswer *yes = first_alive(guesses, slot, guard_bit(i));
        const CandidateAnswer *no = first_alive(guesses, slot, guard_bit(i + 1));
        /* What happens only to empty structures is not worth a clause of its own. */
        bool is_half = !guesses->guards.items[i].of_result && (!yes || yes->kind == ANSWER_SILENT);
        if ((guesses->seen & both) != both || is_half || worth(yes) + worth(no) <= most)
            continue;
        most = worth(yes) + worth(no);
        guard = &guesses->guards.items[i];
        best[0] = yes;
        best[1] = no;
    }
    if (guard) {
        say(guesses, facts, slot, best[0], guard);
        say(guesses, facts, slot, best[1], guard + 1);
    } else {
        say(guesses, facts, slot, always, NULL);
    }
    return most == 2 * 3;
}

Facts guesses_select(const ContractGuesses *guesses)
{
    Facts facts = {0};
    bool *is_exact = NEW_ARRAY(guesses->study->arena, bool, guesses->slots.count);
    for (uint32_t i = 0; i < guesses->slots.count; i++) {
        const Slot *slot = &guesses->slots.items[i];
        bool is_needless = slot->unless[0] != NO_SLOT && is_exact[slot->unless[0]] &&
                           (slot->unless[1] == NO_SLOT || is_exact[slot->unless[1]]);
        is_exact[i] = is_needless || answer_slot(guesses, slot, &facts);
    }
    return facts;
}

void guesses_reject(ContractGuesses *guesses, const Fact *fact)
{
    VEC_EACH (slot, guesses->slots)
        VEC_EACH (answer, slot->answers)
            if (answer->text == fact->text)
                answer->alive = 0;
}
