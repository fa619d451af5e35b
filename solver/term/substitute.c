/* Applies a defined function. Only the terms between its parameters and its body can mention a
 * parameter, so one pass over that range rebuilds the body. */
#include "solver/term/term.h"
#include "support/watchdog.h"

typedef struct {
    SmtTerms *terms;
    uint32_t first;
    SmtTerm *images; /* by index from `first`; NO_IMAGE until set */
} Application;

enum { NO_IMAGE = -1 };

static SmtTerm image_of(const Application *substitution, SmtTerm term)
{
    if (term_index(term) < substitution->first)
        return term;
    return substitution->images[term_index(term) - substitution->first] ^ term_is_negated(term);
}

static void bind_parameter(Application *substitution, SmtTerm parameter, SmtTerm argument)
{
    const SmtTerms *terms = substitution->terms;
    substitution->images[term_index(parameter) - substitution->first] = argument;
    for (uint32_t i = 0; i < term_arity(terms, parameter); i++)
        bind_parameter(substitution, term_operand(terms, parameter, i),
                       term_operand(terms, argument, i));
}

static SmtTerm rebuild(SmtTerms *terms, SmtTerm term, const SmtTerm *operands)
{
    uint32_t count = term_arity(terms, term);
    switch (term_kind(terms, term)) {
    case TERM_AND:
        return term_all(terms, operands, count);
    case TERM_ITE:
        return term_ite(terms, operands[0], operands[1], operands[2]);
    case TERM_EQUAL:
        return term_equal(terms, operands[0], operands[1]);
    case TERM_MEMBER:
        return term_member(terms, operands[0], operands[1]);
    case TERM_SUBSET:
        return term_subset(terms, operands[0], operands[1]);
    case TERM_REACH:
        return term_reach(terms, operands[0], operands[1], operands[2]);
    case TERM_ACYCLIC:
        return term_acyclic(terms, operands[0]);
    case TERM_TUPLE:
        return term_tuple(terms, operands, count);
    case TERM_SINGLETON:
        return term_singleton(terms, operands[0]);
    case TERM_CLOSURE:
        return term_closure(terms, operands[0]);
    case TERM_UNION:
    case TERM_INTER:
    case TERM_MINUS:
        return term_combine(terms, term_kind(terms, term), operands, count);
    default:
        return term_kind(terms, term) >= TERM_CARD
                   ? term_arithmetic(terms, term_kind(terms, term), operands, count)
                   : term;
    }
}

SmtTerm term_substitute(SmtTerms *terms, SmtTerm body, const SmtTerm *parameters,
                        const SmtTerm *arguments, uint32_t count)
{
    SmtTerm oldest = parameters[0];
    while (term_arity(terms, oldest) > 0)
        oldest = term_operand(terms, oldest, 0);
    uint32_t first = term_index(oldest);
    uint32_t last = term_index(body > parameters[count - 1] ? body : parameters[count - 1]);

    Arena *scratch = arena_child(terms->arena);
    Application substitution = {terms, first, NEW_ARRAY(scratch, SmtTerm, last - first + 1)};
    for (uint32_t index = first; index <= last; index++)
        substitution.images[index - first] = (SmtTerm)NO_IMAGE;
    for (uint32_t i = 0; i < count; i++)
        bind_parameter(&substitution, parameters[i], arguments[i]);

    TermList operands = {0};
    VEC_RESERVE(scratch, operands, 3);
    for (uint32_t index = first; index <= last; index++) {
        if (substitution.images[index - first] != (SmtTerm)NO_IMAGE)
            continue;
        watchdog_count(1);
        SmtTerm term = term_at(index);
        operands.count = 0;
        for (uint32_t i = 0; i < term_arity(terms, term); i++)
            VEC_PUSH(scratch, operands, image_of(&substitution, term_operand(terms, term, i)));
        substitution.images[index - first] = rebuild(terms, term, operands.items);
    }
    SmtTerm result = image_of(&substitution, body);
    arena_free(scratch);
    return result;
}
