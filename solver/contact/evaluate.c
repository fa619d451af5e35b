/* The meaning of a formula in a model. It stands between the search and every `sat`, and so shares
 * no reasoning with the search. */
#include "solver/contact/integers.h"
#include "solver/contact/model.h"

typedef struct {
    const ContactModel *model;
    uint64_t *terms; /* a set of points for each node */
    bool *formulas;
    mpz_ptr weights, balance;
} Evaluation;

static uint64_t term_word(const Evaluation *evaluation, Ref term, size_t word)
{
    uint64_t bits = evaluation->terms[literal_variable(term) * evaluation->model->words + word];
    return literal_is_negated(term) ? ~bits : bits;
}

static bool contains(const Evaluation *evaluation, Ref term, uint32_t point)
{
    return term_word(evaluation, term, point / 64) >> point % 64 & 1;
}

static void evaluate_terms(const Evaluation *evaluation)
{
    const ContactModel *model = evaluation->model;
    uint64_t *next = evaluation->terms;
    VEC_EACH (term, model->formula->terms) {
        watchdog_count(model->words);
        for (size_t word = 0; word < model->words; word++, next++) {
            if (term->kind == NODE_REGION)
                *next = model_region(model, term->left)[word];
            else if (term->kind == NODE_AND)
                *next = term_word(evaluation, term->left, word) &
                        term_word(evaluation, term->right, word);
        }
    }
}

static bool overlap(const Evaluation *evaluation, Ref a, Ref b)
{
    for (uint32_t point = 0; point < evaluation->model->point_count; point++)
        if (contains(evaluation, a, point) && contains(evaluation, b, point))
            return true;
    return false;
}

static bool touch(const Evaluation *evaluation, Ref a, Ref b)
{
    VEC_EACH (pair, evaluation->model->contacts)
        if ((contains(evaluation, a, pair->lower) && contains(evaluation, b, pair->higher)) ||
            (contains(evaluation, b, pair->lower) && contains(evaluation, a, pair->higher)))
            return true;
    return overlap(evaluation, a, b);
}

static bool is_heavier(const Evaluation *evaluation, Ref a, Ref b)
{
    mpz_set_ui(evaluation->balance, 0);
    for (uint32_t point = 0; point < evaluation->model->point_count; point++) {
        if (contains(evaluation, a, point))
            mpz_add(evaluation->balance, evaluation->balance, evaluation->weights + point);
        if (contains(evaluation, b, point))
            mpz_sub(evaluation->balance, evaluation->balance, evaluation->weights + point);
    }
    return mpz_sgn(evaluation->balance) > 0;
}

static bool holds(const Evaluation *evaluation, Ref formula)
{
    return evaluation->formulas[literal_variable(formula)] != literal_is_negated(formula);
}

static bool evaluate_formula(const Evaluation *evaluation, ContactNode node)
{
    switch (node.kind) {
    case NODE_AND:
        return holds(evaluation, node.left) && holds(evaluation, node.right);
    case NODE_IFF:
        return holds(evaluation, node.left) == holds(evaluation, node.right);
    case NODE_NONEMPTY:
        return overlap(evaluation, node.left, node.left);
    case NODE_CONTACT:
        return touch(evaluation, node.left, node.right);
    case NODE_HEAVIER:
        return is_heavier(evaluation, node.left, node.right);
    default:
        return false;
    }
}

static uint32_t representative(uint32_t *parents, uint32_t point)
{
    while (parents[point] != point)
        point = parents[point] = parents[parents[point]];
    return point;
}

static bool is_connected(const ContactModel *model, Arena *scratch)
{
    uint32_t *parents = NEW_ARRAY(scratch, uint32_t, model->point_count);
    uint32_t components = model->point_count;
    for (uint32_t point = 0; point < model->point_count; point++)
        parents[point] = point;
    VEC_EACH (contact, model->contacts) {
        uint32_t a = representative(parents, contact->lower);
        uint32_t b = representative(parents, contact->higher);
        components -= a != b;
        parents[b] = a;
    }
    return components == 1;
}

bool model_is_valid(const ContactModel *model, Arena *scratch, bool connected)
{
    const ContactFormula *formula = model->formula;
    if (!model->point_count || (connected && !is_connected(model, scratch)))
        return false;
    Evaluation evaluation = {model,
                             NEW_ARRAY(scratch, uint64_t, formula->terms.count * model->words),
                             NEW_ARRAY(scratch, bool, formula->formulas.count),
                             integers_new(scratch, model->point_count), integers_new(scratch, 1)};
    for (uint32_t point = 0; point < model->point_count; point++)
        if (mpz_set_str(evaluation.weights + point, model->weights[point], 10) ||
            mpz_sgn(evaluation.weights + point) <= 0)
            return false;
    evaluate_terms(&evaluation);
    for (uint32_t i = 0; i < formula->formulas.count; i++) {
        watchdog_count(model->point_count + model->contacts.count);
        evaluation.formulas[i] = evaluate_formula(&evaluation, formula->formulas.items[i]);
    }
    return holds(&evaluation, formula->root);
}
