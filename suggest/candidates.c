/* The guards, and the candidates about shapes, members and pointers. */
#include <string.h>

#include "suggest/guess.h"

enum { MOST_INPUTS = 3, GROUP_OF_POINTERS = 2 * MAX_SUBJECTS, GROUP_OF_SUMS };

/* A pointer that an `ensures` could name. */
typedef struct {
    const char *text;
    const Type *node;
    bool is_lone; /* a node that was in no structure */
} CandidateTerm;

typedef struct {
    ContractGuesses *guesses;
    Study *study;
    const Trial *trial;
    VEC(CandidateTerm) terms;
    int set_slots[MAX_SUBJECTS];
} Maker;

static void add_guard(ContractGuesses *guesses, bool of_result, const char *yes, const char *no)
{
    Study *study = guesses->study;
    if (guesses->guards.count == 2 * MAX_GUARD_PAIRS || !study_predicate(study, yes))
        return;
    VEC_PUSH(study->arena, guesses->guards,
             (CandidateGuard){yes, study_predicate(study, yes), of_result});
    VEC_PUSH(study->arena, guesses->guards,
             (CandidateGuard){no, study_predicate(study, no), of_result});
}

static void add_comparison(ContractGuesses *guesses, bool of_result, const char *a, const char *b)
{
    add_guard(guesses, of_result, STUDY_TEXT(guesses->study, "%s != %s", a, b),
              STUDY_TEXT(guesses->study, "%s == %s", a, b));
}

static const char *old(Study *study, const char *text)
{
    return STUDY_TEXT(study, "\\old(%s)", text);
}

static const char *old_first(Study *study, const Structure *structure)
{
    const Subject *root = &study->subjects.items[structure->subject];
    return root->kind == SUBJECT_QUEUE ? old(study, structure->first)
                                       : subject_old(study->arena, root);
}

void add_guards(ContractGuesses *guesses, const Trial *trial)
{
    Study *study = guesses->study;
    const Type *result = study->function->result;
    if (result->is_bool)
        add_guard(guesses, true, "\\result", "!\\result");
    else
        add_comparison(guesses, true, "\\result", result->kind == TYPE_POINTER ? "NULL" : "0");
    VEC_EACH (structure, trial->structures) {
        if (!structure->is_input)
            continue;
        const char *first = old_first(study, structure);
        if (first[0] != '&')
            add_comparison(guesses, false, first, "NULL");
        if (structure->layout->shape == SHAPE_RING || first[0] == '&')
            add_comparison(
                guesses, false,
                old(study, text_field(study->arena, structure->first, structure->layout->link)),
                structure->layout->shape == SHAPE_RING ? first : "NULL");
    }
    for (uint32_t i = 0; i < study->subjects.count; i++) {
        const Subject *subject = &study->subjects.items[i];
        RoleKind role = trial->assignment.roles[i]->kind;
        if (subject->is_tested && role != ROLE_ROOT)
            add_comparison(guesses, false, subject->text, "NULL");
        if (subject->node && !subject->varies && !subject->of_result &&
            result->target == subject->node)
            add_comparison(guesses, true, "\\result", subject->text);
    }
}

static void add_term(Maker *maker, const char *text, const Type *node, bool is_lone)
{
    VEC_PUSH(maker->study->arena, maker->terms, (CandidateTerm){text, node, is_lone});
}

static void add_neighbours(Maker *maker, const char *pointer, const Structure *structure)
{
    Study *study = maker->study;
    const Layout *layout = structure->layout;
    VEC_EACH (field, layout->forward)
        add_term(maker, old(study, text_field(study->arena, pointer, *field)), structure->node,
                 false);
    if (layout->back)
        add_term(maker, old(study, text_field(study->arena, pointer, layout->back)),
                 structure->node, false);
}

/* From the plainest: parameters, the result, what was in memory, and what is there now. */
static void collect_terms(Maker *maker)
{
    Study *study = maker->study;
    const Subjects *subjects = &study->subjects;
    for (uint32_t i = 0; i < subjects->count; i++) {
        const Subject *subject = &subjects->items[i];
        RoleKind role = maker->trial->assignment.roles[i]->kind;
        if (subject->kind == SUBJECT_NODE && !subject->varies)
            add_term(maker, subject->text, subject->node, role == ROLE_VALID || role == ROLE_LOCAL);
    }
    for (int i = 0; i < (int)subjects->count; i++) {
        const Subject *subject = &subjects->items[i];
        const Structure *own = structure_at(&maker->trial->structures, i);
        if (subject->kind == SUBJECT_QUEUE && own && own->is_input)
            add_term(maker, old_first(study, own), subject->node, false);
        else if (subject->kind == SUBJECT_NODE && subject->varies && !subject->of_result)
            add_term(maker, subject_old(study->arena, subject), subject->node, false);
    }
    for (int i = 0; i < (int)subjects->count; i++) {
        const Structure *own = structure_at(&maker->trial->structures, i);
        const Role *role = maker->trial->assignment.roles[i];
        if (own && !subjects->items[i].of_result && role->kind != ROLE_OUTPUT)
            add_neighbours(maker, own->first, own);
        else if (role->kind == ROLE_MEMBER ||
                 (role->kind == ROLE_LAST && !subjects->items[i].target->target))
            add_neighbours(maker, subjects->items[i].text,
                           structure_at(&maker->trial->structures, role->other));
    }
}

static bool mentions_result(const CandidateTerm *term)
{
    return strstr(term->text, "\\result") != NULL;
}

/* The members at entry of each choice of the inputs; the structure's own first. */
static Strings old_sets(Maker *maker, const Structure *structure)
{
    Study *study = maker->study;
    Strings inputs = {0}, sets = {0};
    if (structure->is_input)
        VEC_PUSH(study->arena, inputs, structure->members);
    VEC_EACH (other, maker->trial->structures)
        if (other->is_input && other->node == structure->node && other != structure &&
            inputs.count < MOST_INPUTS)
            VEC_PUSH(study->arena, inputs, other->members);
    for (uint32_t choice = 1; choice < 1U << inputs.count; choice++) {
        const char *sum = NULL;
        for (uint32_t i = 0; i < inputs.count; i++)
            if (choice >> i & 1)
                sum = sum ? STUDY_TEXT(study, "%s + %s", sum, inputs.items[i]) : inputs.items[i];
        VEC_PUSH(study->arena, sets, old(study, sum));
    }
    return sets;
}

/* The pointers to the structure's nodes that may have come or gone. */
static Strings singles(Maker *maker, const Structure *structure)
{
    Study *study = maker->study;
    Strings texts = {0};
    VEC_EACH (term, maker->terms)
        if (term->node == structure->node)
            VEC_PUSH(study->arena, texts, term->text);
    if (!study->usage.allocates)
        return texts;
    VEC_EACH (subject, study->subjects)
        if (subject->kind == SUBJECT_NODE && subject->node == structure->node && subject->varies)
            VEC_PUSH(study->arena, texts, subject->text);
    if (study->subjects.items[structure->subject].kind == SUBJECT_QUEUE)
        VEC_PUSH(study->arena, texts, structure->first);
    VEC_EACH (term, maker->terms)
        if (term->node == structure->node && !strstr(term->text, "\\"))
            VEC_PUSH(study->arena, texts,
                     text_field(study->arena, term->text, structure->layout->forward.items[0]));
    return texts;
}

static void add_equations(Maker *maker, const Structure *structure, const char *now,
                          const char *before)
{
    ContractGuesses *guesses = maker->guesses;
    Strings changes = singles(maker, structure);
    VEC_EACH (single, changes) {
        add_answer(guesses, ANSWER_EXACT, "%s == %s + {%s}", now, before, *single);
        add_answer(guesses, ANSWER_EXACT, "%s == %s - {%s}", now, before, *single);
    }
    VEC_EACH (lone, maker->terms) {
        if (!lone->is_lone || lone->node != structure->node)
            continue;
        VEC_EACH (other, maker->terms) {
            if (other->node != structure->node)
                continue;
            if (other->is_lone && other > lone)
                add_answer(guesses, ANSWER_EXACT, "%s == %s + {%s, %s}", now, before, lone->text,
                           other->text);
            else if (!other->is_lone)
                add_answer(guesses, ANSWER_EXACT, "%s == %s - {%s} + {%s}", now, before,
                           other->text, lone->text);
        }
    }
    VEC_EACH (term, maker->terms)
        if (structure->layout->shape >= SHAPE_TREE && term->node == structure->node &&
            !mentions_result(term)) {
            bool is_old = strncmp(term->text, "\\old(", 5) == 0;
            add_answer(guesses, ANSWER_EXACT, "%s == %s - \\old(nodes(%.*s, %s))", now, before,
                       (int)strlen(term->text) - (is_old ? 6 : 0), term->text + (is_old ? 5 : 0),
                       structure->layout->link);
        }
}

static bool is_new_root(const Maker *maker, const Structure *structure)
{
    return maker->study->subjects.items[structure->subject].of_result;
}

/* The slot on the members of a root that the function returns, for one that it was passed. */
static int superseding_slot(const Maker *maker, const Structure *structure)
{
    const Subject *subject = &maker->study->subjects.items[structure->subject];
    if (subject->kind != SUBJECT_NODE || subject->is_stored || subject->is_address ||
        subject->of_result)
        return NO_SLOT;
    VEC_EACH (other, maker->trial->structures)
        if (is_new_root(maker, other) && other->node == structure->node &&
            !maker->study->subjects.items[other->subject].is_address)
            return maker->set_slots[other->subject];
    return NO_SLOT;
}

static int open_for(Maker *maker, const Structure *structure, GuardUse guards, int group)
{
    int slot = open_slot(maker->guesses, guards, group);
    maker->guesses->slots.items[slot].unless[0] = superseding_slot(maker, structure);
    return slot;
}

static void add_shape(Maker *maker, const Structure *structure)
{
    Study *study = maker->study;
    VEC_EACH (fact, structure->shape) {
        open_for(maker, structure, GUARDS_OF_RESULT, structure->subject);
        add_answer(maker->guesses, ANSWER_EXACT, "%s", fact->text);
    }
    for (int i = 0; i < (int)study->subjects.count; i++) {
        if (maker->trial->assignment.roles[i]->other != structure->subject ||
            !study->subjects.items[i].is_stored)
            continue;
        open_slot(maker->guesses, GUARDS_OF_RESULT, structure->subject);
        add_answer(maker->guesses, ANSWER_EXACT, "%s",
                   relation_of(study, &maker->trial->assignment, &maker->trial->structures, i));
    }
}

static void add_members(Maker *maker, const Structure *structure)
{
    ContractGuesses *guesses = maker->guesses;
    const char *now = structure->members;
    const Subject *subject = &maker->study->subjects.items[structure->subject];
    Strings bases = old_sets(maker, structure);
    int group = MAX_SUBJECTS + structure->subject;
    maker->set_slots[structure->subject] = open_for(maker, structure, GUARDS_ANY, group);
    if (structure->is_input)
        add_answer(guesses, ANSWER_EXACT, "\\unchanged(%s)", now);
    if (subject->kind == SUBJECT_QUEUE || subject->is_stored || now != structure->nodes)
        add_answer(guesses, ANSWER_EXACT, "%s == \\empty", now);
    else if (structure->layout->shape == SHAPE_RING && !subject->of_result)
        add_answer(guesses, ANSWER_EXACT, "%s == {%s}", now, subject->text);
    for (uint32_t i = structure->is_input; i < bases.count; i++)
        add_answer(guesses, ANSWER_EXACT, "%s == %s", now, bases.items[i]);
    VEC_EACH (base, bases)
        add_equations(maker, structure, now, *base);
    if (!structure->is_input && maker->study->usage.allocates)
        add_answer(guesses, ANSWER_LOOSE, "\\fresh(%s)", now);
    VEC_EACH (base, bases) {
        add_answer(guesses, ANSWER_LOOSE, "%s <= %s", now, *base);
        add_answer(guesses, ANSWER_LOOSE, "%s <= %s", *base, now);
    }
}

static void add_lifetimes(Maker *maker, const Structure *structure)
{
    ContractGuesses *guesses = maker->guesses;
    Study *study = maker->study;
    const char *now = structure->members;
    int group = MAX_SUBJECTS + structure->subject;
    Strings bases = old_sets(maker, structure);
    if (study->usage.frees && structure->is_input) {
        open_for(maker, structure, GUARDS_OF_RESULT, group);
        add_answer(guesses, ANSWER_EXACT, "\\freed(%s)", bases.items[0]);
        add_answer(guesses, ANSWER_EXACT, "\\freed(%s - %s)", bases.items[0], now);
    } else if (study->usage.frees && bases.count && is_new_root(maker, structure)) {
        open_slot(guesses, GUARDS_NONE, group);
        add_answer(guesses, ANSWER_EXACT, "\\freed(%s - %s)", VEC_LAST(bases), now);
    }
    if (study->usage.allocates && bases.count) {
        open_for(maker, structure, GUARDS_NONE, group);
        VEC_EACH (base, bases)
            add_answer(guesses, ANSWER_EXACT, "\\fresh(%s - %s)", now, *base);
    }
}

static void add_pair(Maker *maker, const Structure *a, const Structure *b)
{
    ContractGuesses *guesses = maker->guesses;
    int slot = open_slot(guesses, GUARDS_OF_RESULT, GROUP_OF_SUMS);
    guesses->slots.items[slot].unless[0] = maker->set_slots[a->subject];
    guesses->slots.items[slot].unless[1] = maker->set_slots[b->subject];
    Strings bases = old_sets(maker, a);
    VEC_EACH (base, bases)
        add_answer(guesses, ANSWER_EXACT, "%s + %s == %s", a->members, b->members, *base);
    open_for(maker, is_new_root(maker, a) ? b : a, GUARDS_NONE, GROUP_OF_SUMS + 1);
    add_answer(guesses, ANSWER_EXACT, "disjoint(%s, %s)", a->nodes, b->nodes);
}

/* `is_own_value` for the result, whose slot asks where it comes from; otherwise a place in memory.
 */
static void add_pointer(Maker *maker, const char *place, const Type *node, bool is_own_value)
{
    ContractGuesses *guesses = maker->guesses;
    open_slot(guesses, GUARDS_ANY, GROUP_OF_POINTERS);
    if (!strstr(place, "\\result"))
        add_answer(guesses, ANSWER_SILENT, "\\unchanged(%s)", place);
    if (place[0] != '&')
        add_answer(guesses, ANSWER_EXACT, "%s == NULL", place);
    VEC_EACH (term, maker->terms)
        if (term->node == node && !(is_own_value && mentions_result(term)))
            add_answer(guesses, ANSWER_EXACT, "%s == %s", place, term->text);
    if (!is_own_value)
        return;
    VEC_EACH (structure, maker->trial->structures)
        if (structure->is_input && structure->node == node)
            add_answer(guesses, ANSWER_LOOSE, "%s \\in \\old(%s)", place, structure->members);
}

static void add_links(Maker *maker, const char *pointer, const Structure *structure)
{
    const Layout *layout = structure->layout;
    VEC_EACH (field, layout->forward)
        add_pointer(maker, text_field(maker->study->arena, pointer, *field), structure->node,
                    false);
    if (layout->back && layout->shape == SHAPE_RING)
        add_pointer(maker, text_field(maker->study->arena, pointer, layout->back), structure->node,
                    false);
}

static void add_result(Maker *maker, bool changes_heap)
{
    Study *study = maker->study;
    VEC_EACH (subject, study->subjects) {
        if (!subject->of_result || subject->is_stored)
            continue;
        if (subject->kind == SUBJECT_NODE)
            add_pointer(maker, subject->text, subject->node, true);
        if (subject->parent != NO_SUBJECT)
            continue;
        open_slot(maker->guesses, GUARDS_OF_RESULT, GROUP_OF_POINTERS);
        add_answer(maker->guesses, ANSWER_EXACT, "\\fresh(\\result)");
        VEC_EACH (parameter, study->function->parameters)
            if ((*parameter)->name && (*parameter)->type == study->function->result &&
                subject->kind != SUBJECT_NODE)
                add_answer(maker->guesses, ANSWER_EXACT, "\\result == %s", (*parameter)->name);
        if (subject->kind != SUBJECT_NODE || changes_heap)
            add_answer(maker->guesses, ANSWER_LOOSE, "\\valid(\\result)");
    }
}

static void add_pointers(Maker *maker, bool changes_heap)
{
    const Subjects *subjects = &maker->study->subjects;
    for (int i = 0; changes_heap && i < (int)subjects->count; i++) {
        const Structure *own = structure_at(&maker->trial->structures, i);
        if (subjects->items[i].kind == SUBJECT_QUEUE && own)
            add_pointer(maker, own->first, own->node, false);
        else if (subjects->items[i].kind == SUBJECT_NODE && subjects->items[i].is_stored)
            add_pointer(maker, subjects->items[i].text, subjects->items[i].node, false);
    }
    VEC_EACH (term, maker->terms) {
        if (!maker->study->usage.frees || mentions_result(term))
            continue;
        open_slot(maker->guesses, GUARDS_OF_RESULT, GROUP_OF_POINTERS);
        add_answer(maker->guesses, ANSWER_EXACT, "\\freed(%s)", term->text);
    }
    for (int i = 0; i < (int)subjects->count; i++) {
        const Subject *subject = &subjects->items[i];
        const Role *role = maker->trial->assignment.roles[i];
        const Structure *structure =
            structure_at(&maker->trial->structures, role->kind == ROLE_MEMBER ? role->other : i);
        if (structure && subject->kind == SUBJECT_NODE && !subject->is_stored &&
            (changes_heap || subject->of_result))
            add_links(maker, subject->text, structure);
    }
}

static bool is_output(const Maker *maker, const Structure *structure, bool changes_heap)
{
    RoleKind role = maker->trial->assignment.roles[structure->subject]->kind;
    if (is_new_root(maker, structure))
        return changes_heap || maker->study->usage.allocates;
    return changes_heap &&
           (structure->is_input || role == ROLE_OUTPUT || structure->layout->shape == SHAPE_RING);
}

void add_shape_slots(ContractGuesses *guesses, const Trial *trial, bool changes_heap)
{
    Maker maker = {.guesses = guesses, .study = guesses->study, .trial = trial};
    collect_terms(&maker);
    VEC(const Structure *) outputs = {0};
    for (int is_result = 1; is_result >= 0; is_result--)
        VEC_EACH (structure, trial->structures)
            if (is_new_root(&maker, structure) == is_result &&
                is_output(&maker, structure, changes_heap))
                VEC_PUSH(maker.study->arena, outputs, structure);
    VEC_EACH (output, outputs) {
        add_shape(&maker, *output);
        add_members(&maker, *output);
    }
    VEC_EACH (output, outputs) {
        add_lifetimes(&maker, *output);
        for (const Structure **other = output + 1; other < outputs.items + outputs.count; other++)
            if ((*other)->node == (*output)->node)
                add_pair(&maker, *output, *other);
    }
    add_result(&maker, changes_heap);
    add_pointers(&maker, changes_heap);
}
