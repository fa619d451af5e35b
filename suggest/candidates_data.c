/* The candidates about integers, data fields and the order of nodes. */
#include "suggest/guess.h"

enum { GROUP_OF_DATA = 3 * MAX_SUBJECTS, GROUP_OF_QUANTIFIERS };

/* A scalar that is no link. */
typedef struct {
    const char *text;
    const Type *type;
    unsigned uses;
    bool of_result;
} DataField;

typedef VEC(DataField) Data;

static unsigned uses_of(const Study *study, const Type *type, const Cell *cell)
{
    bool leads_to_links = false;
    for (const Type *target = cell->type->target; target; target = target->target)
        leads_to_links |= layouts_of(study->arena, target).count > 0;
    bool is_data = cell->kind == CELL_POINTER ? !leads_to_links : cell->type->kind == TYPE_INT;
    return is_data ? usage_at(&study->usage, (Spot){type, cell->offset}, cell->size) : 0;
}

static Data data_of(Study *study)
{
    Data data = {0};
    VEC_EACH (subject, study->subjects) {
        if (subject->kind == SUBJECT_QUEUE || subject->kind == SUBJECT_END)
            continue;
        VEC_EACH (cell, subject->target->cells) {
            unsigned uses = uses_of(study, subject->target, cell);
            if (uses && cell->kind != CELL_BYTES)
                VEC_PUSH(study->arena, data,
                         (DataField){*cell->path
                                         ? text_field(study->arena, subject->text, cell->path)
                                         : text_target(study->arena, subject->text),
                                     cell->type, uses, subject->of_result});
        }
    }
    VEC_EACH (global, study->usage.globals)
        if ((*global)->type->kind == TYPE_INT && is_nameable(study->function, *global))
            VEC_PUSH(study->arena, data,
                     (DataField){(*global)->name, (*global)->type, USE_WRITTEN, false});
    return data;
}

static void add_sources(ContractGuesses *guesses, const char *place, const Type *type,
                        const Data *data)
{
    VEC_EACH (parameter, guesses->study->function->parameters)
        if ((*parameter)->name && (*parameter)->type == type)
            add_answer(guesses, ANSWER_EXACT, "%s == %s", place, (*parameter)->name);
    VEC_EACH (other, *data)
        if (other->type == type && !other->of_result)
            add_answer(guesses, ANSWER_EXACT, "%s == \\old(%s)", place, other->text);
}

static void add_datum(ContractGuesses *guesses, const DataField *datum, const Data *data)
{
    const char *text = datum->text;
    open_slot(guesses, GUARDS_OF_RESULT, GROUP_OF_DATA);
    if (!datum->of_result)
        add_answer(guesses, ANSWER_SILENT, "\\unchanged(%s)", text);
    if (datum->type->kind == TYPE_POINTER) {
        add_answer(guesses, ANSWER_EXACT, "%s == NULL", text);
    } else {
        add_answer(guesses, ANSWER_EXACT, "%s == 0", text);
        add_answer(guesses, ANSWER_EXACT, "%s == 1", text);
    }
    if (datum->type->kind == TYPE_INT && !datum->of_result) {
        add_answer(guesses, ANSWER_EXACT, "%s == \\old(%s) + 1", text, text);
        add_answer(guesses, ANSWER_EXACT, "%s == \\old(%s) - 1", text, text);
    }
    add_sources(guesses, text, datum->type, data);
}

/* When the result is zero or NULL, and what else a number may be. */
static void add_outcome(ContractGuesses *guesses, const Trial *trial, const Data *data)
{
    Study *study = guesses->study;
    const Type *type = study->function->result;
    if (type->kind != TYPE_INT && type->kind != TYPE_POINTER)
        return;
    const char *yes = guesses->guards.items[0].text, *no = guesses->guards.items[1].text;
    open_slot(guesses, GUARDS_NONE, GROUP_OF_DATA + 2);
    add_answer(guesses, ANSWER_EXACT, "%s", yes);
    add_answer(guesses, ANSWER_EXACT, "%s", no);
    for (uint32_t i = 2; i < guesses->guards.count; i++)
        if (!guesses->guards.items[i].of_result && i % 2 == 1) {
            add_answer(guesses, ANSWER_EXACT, "%s <==> %s", no, guesses->guards.items[i].text);
            add_answer(guesses, ANSWER_EXACT, "%s <==> %s", yes, guesses->guards.items[i].text);
        }
    VEC_EACH (structure, trial->structures) {
        VEC_EACH (subject, study->subjects) {
            if (!structure->is_input || subject->node != structure->node || subject->varies ||
                subject->of_result)
                continue;
            add_answer(guesses, ANSWER_EXACT, "%s <==> %s \\in \\old(%s)", yes, subject->text,
                       structure->members);
            add_answer(guesses, ANSWER_EXACT, "%s <==> %s \\in \\old(%s)", no, subject->text,
                       structure->members);
        }
    }
    if (type->is_bool || (type->kind == TYPE_POINTER && type->target->kind == TYPE_STRUCT))
        return;
    open_slot(guesses, GUARDS_ANY, GROUP_OF_DATA + 3);
    add_sources(guesses, "\\result", type, data);
    add_answer(guesses, ANSWER_LOOSE, "\\result == 0 || \\result == 1");
    add_answer(guesses, ANSWER_LOOSE, "\\result == 0 || \\result == -1");
}

/* What searches, filters and partitions make of a field and a parameter of its type. */
static void add_keyed(ContractGuesses *guesses, const Trial *trial, const Structure *structure,
                      const char *field, const char *key, bool changes_heap)
{
    static const char *const relations[] = {"==", "<", ">", "!=", "<=", ">="};
    static const char *const widest_first[] = {"!=", "<=", ">=", "<", ">", "=="};
    Study *study = guesses->study;
    const char *each = unused_name(study, "n"), *now = structure->members;
    open_slot(guesses, GUARDS_OF_RESULT, GROUP_OF_QUANTIFIERS + (int)guesses->slots.count);
    for (size_t i = 0; i < COUNT_OF(relations); i++)
        add_answer(guesses, ANSWER_EXACT, "\\forall %s \\in %s; %s->%s %s %s", each, now, each,
                   field, relations[i], key);
    if (study->function->result->kind == TYPE_INT && !changes_heap)
        add_answer(guesses, ANSWER_EXACT, "\\exists %s \\in %s; %s->%s == %s", each, now, each,
                   field, key);
    if (!changes_heap)
        return;
    VEC_EACH (input, trial->structures) {
        if (!input->is_input || input->node != structure->node ||
            (structure->is_input && input != structure))
            continue;
        open_slot(guesses, GUARDS_NONE, GROUP_OF_QUANTIFIERS + (int)guesses->slots.count);
        add_answer(guesses, ANSWER_SILENT, "\\old(%s) <= %s", input->members, now);
        for (size_t i = 0; i < COUNT_OF(relations); i++)
            add_answer(guesses, ANSWER_EXACT,
                       "\\forall %s \\in \\old(%s); \\old(%s->%s) %s %s ==> %s \\in %s", each,
                       input->members, each, field, widest_first[i], key, each, now);
    }
}

static void add_quantified(ContractGuesses *guesses, const Trial *trial, const Structure *structure,
                           bool changes_heap)
{
    Study *study = guesses->study;
    VEC_EACH (cell, structure->node->cells)
        VEC_EACH (parameter, study->function->parameters)
            if ((*parameter)->name && (*parameter)->type == cell->type &&
                uses_of(study, structure->node, cell))
                add_keyed(guesses, trial, structure, cell->path, (*parameter)->name, changes_heap);
    if (!changes_heap || structure->layout->shape != SHAPE_LIST)
        return;
    const char *a = unused_name(study, "a"), *b = unused_name(study, "b");
    const char *link = structure->layout->link;
    open_slot(guesses, GUARDS_NONE, GROUP_OF_QUANTIFIERS + (int)guesses->slots.count);
    add_answer(guesses, ANSWER_SILENT, "\\forall %s, %s \\in %s; %s == %s", a, b,
               structure->members, a, b);
    add_answer(guesses, ANSWER_EXACT,
               "\\forall %s, %s \\in %s; reach(%s, %s, %s) <==> \\old(reach(%s, %s, %s))", a, b,
               structure->members, a, b, link, b, a, link);
}

void add_data_slots(ContractGuesses *guesses, const Trial *trial, bool changes_heap)
{
    Study *study = guesses->study;
    Data data = data_of(study);
    add_outcome(guesses, trial, &data);
    VEC_EACH (datum, data)
        if (datum->of_result || (changes_heap && datum->uses & USE_WRITTEN))
            add_datum(guesses, datum, &data);
    VEC_EACH (structure, trial->structures)
        if (structure->is_input ||
            (changes_heap && trial->assignment.roles[structure->subject]->kind == ROLE_OUTPUT))
            add_quantified(guesses, trial, structure, changes_heap);
}
