/* The checker of `heapcheck --certify`, with one function for each kind of step in a certificate.
 * None trusts a number that it is given. */
#include "solver/checker/certificate.h"

#include "solver/checker/clauses.h"
#include "solver/circuit/gates.h"

enum { NO_LITERAL = UINT32_MAX, NO_RELATION = UINT32_MAX };

/* What a variable stands for. */
typedef struct {
    bool is_declared;
    Relation relation; /* or NO_RELATION, for a gate that is no pair */
    uint32_t from, to;
    uint32_t gate;      /* or 0, for a pair */
    uint64_t listed[2]; /* for each sign, the last step whose clause has it */
} VariableMeaning;

typedef struct {
    SmtTerm literal;     /* or TERM_FALSE while it has none */
    SmtTerm impliers[2]; /* for each sign, a literal that was shown to imply it */
} GateFacts;

/* Where a clause comes from, for the core. */
typedef struct {
    CertificateStep step;
    uint32_t
        numbers[CORE_ENTRY_SIZE]; /* as in RefutationCore; or a range of `premises` or `sums` */
} ClauseOrigin;

struct Certifier {
    Arena *arena;
    const Circuit *circuit;
    ClauseSet *clauses;
    VEC(VariableMeaning) variables;
    VEC(GateFacts) gates;
    uint32_t words_checked, next_assertion, last_fact;
    uint64_t steps;
    bool has_failed, finds_premises;
    Indices pending, clause;
    VEC(Wide) coefficients;    /* of a sum of inequalities, by unknown */
    VEC(ClauseOrigin) origins; /* by clause */
    Indices premises, last_premises, sums;
};

typedef struct {
    const uint32_t *items;
    uint32_t count;
} Numbers;

static Numbers rest_of(Numbers numbers, uint32_t skipped)
{
    return (Numbers){numbers.items + skipped, numbers.count - skipped};
}

static bool is_bit(const Certifier *c, Bit bit)
{
    return bit_gate(bit) < c->gates.count;
}

static bool is_literal(const Certifier *c, SmtTerm literal)
{
    return literal / 2 < c->variables.count && c->variables.items[literal / 2].is_declared;
}

static bool are_literals(const Certifier *c, Numbers clause)
{
    for (uint32_t i = 0; i < clause.count; i++)
        if (!is_literal(c, clause.items[i]))
            return false;
    return true;
}

static SmtTerm literal_of(const Certifier *c, Bit bit)
{
    SmtTerm literal = c->gates.items[bit_gate(bit)].literal;
    return literal || bit <= BIT_TRUE ? literal ^ bit_is_negated(bit) : NO_LITERAL;
}

static bool accept(Certifier *c, Numbers clause, ClauseOrigin origin)
{
    clause_set_add(c->clauses, clause.items, clause.count);
    if (c->finds_premises)
        VEC_PUSH(c->arena, c->origins, origin);
    return true;
}

static bool declare(Certifier *c, uint32_t variable, VariableMeaning meaning)
{
    if (variable != c->variables.count)
        return false;
    meaning.is_declared = true;
    VEC_PUSH(c->arena, c->variables, meaning);
    return true;
}

static bool check_pair(Certifier *c, Numbers step)
{
    return step.count == 4 && step.items[1] < c->circuit->relations.count &&
           declare(c, step.items[0],
                   (VariableMeaning){
                       .relation = step.items[1], .from = step.items[2], .to = step.items[3]});
}

static bool is_pair(const Certifier *c, const VariableMeaning *pair, uint32_t from, uint32_t to)
{
    bool is_symmetric = c->circuit->relations.items[pair->relation].kind == RELATION_EQUALITY;
    return (pair->from == from && pair->to == to) ||
           (is_symmetric && pair->from == to && pair->to == from);
}

static bool check_gate(Certifier *c, Numbers step)
{
    if (step.count != 2 || step.items[1] == 0 || step.items[1] >= c->gates.count ||
        c->gates.items[step.items[1]].literal)
        return false;
    uint32_t variable = step.items[0];
    const Gate *gate = &c->circuit->gates.items[step.items[1]];
    c->gates.items[step.items[1]].literal = 2 * variable;
    if (gate->kind != GATE_RELATED)
        return declare(c, variable,
                       (VariableMeaning){.relation = NO_RELATION, .gate = step.items[1]});
    return variable < c->variables.count &&
           c->variables.items[variable].relation == gate->relation &&
           is_pair(c, &c->variables.items[variable], gate->from, gate->to);
}

static void list_clause(Certifier *c, Numbers clause)
{
    for (uint32_t i = 0; i < clause.count; i++)
        c->variables.items[clause.items[i] / 2].listed[clause.items[i] % 2] = c->steps;
}

static bool is_listed(const Certifier *c, SmtTerm literal)
{
    return literal == TERM_FALSE ||
           (literal != NO_LITERAL &&
            c->variables.items[literal / 2].listed[literal % 2] == c->steps);
}

/* Whether each of the bits is a literal of the listed clause, or a disjunction of such bits. */
static bool are_covered(Certifier *c, const Bit *bits, uint32_t count)
{
    c->pending.count = 0;
    for (uint32_t i = 0; i < count; i++)
        VEC_PUSH(c->arena, c->pending, bits[i]);
    while (c->pending.count > 0) {
        Bit bit = VEC_POP(c->pending);
        const Gate *gate = gate_of(c->circuit, bit);
        if (is_listed(c, literal_of(c, bit)))
            continue;
        if (gate->kind != GATE_AND || !bit_is_negated(bit))
            return false;
        VEC_PUSH(c->arena, c->pending, bit_not(gate->operands[0]));
        VEC_PUSH(c->arena, c->pending, bit_not(gate->operands[1]));
    }
    return true;
}

static bool take_assertion(Certifier *c, Numbers *bits)
{
    const Indices *assertions = &c->circuit->assertions;
    if (c->next_assertion == assertions->count)
        return false;
    *bits =
        (Numbers){assertions->items + c->next_assertion + 1, assertions->items[c->next_assertion]};
    c->next_assertion += 1 + bits->count;
    return true;
}

static SmtTerm *implier_of(const Certifier *c, Bit bit)
{
    return &c->gates.items[bit_gate(bit)].impliers[bit_is_negated(bit)];
}

static bool check_fact(Certifier *c, Numbers step)
{
    Numbers bits;
    c->last_fact = c->next_assertion;
    if (step.count != 0 || !take_assertion(c, &bits) || bits.count != 1)
        return false;
    *implier_of(c, bits.items[0]) = TERM_TRUE;
    return true;
}

static bool check_assertion(Certifier *c, Numbers clause)
{
    Numbers bits;
    ClauseOrigin origin = {CERTIFY_ASSERTION, {c->next_assertion}};
    if (!are_literals(c, clause) || !take_assertion(c, &bits))
        return false;
    list_clause(c, clause);
    return are_covered(c, bits.items, bits.count) && accept(c, clause, origin);
}

static bool implies(const Certifier *c, SmtTerm guard, Bit bit)
{
    return is_literal(c, guard) && is_bit(c, bit) &&
           (guard == literal_of(c, bit) || guard == *implier_of(c, bit));
}

static bool check_split(Certifier *c, Numbers step)
{
    if (step.count != 2 || !implies(c, step.items[0], step.items[1]))
        return false;
    const Gate *gate = gate_of(c->circuit, step.items[1]);
    if (gate->kind != GATE_AND || bit_is_negated(step.items[1]))
        return false;
    *implier_of(c, gate->operands[0]) = *implier_of(c, gate->operands[1]) = step.items[0];
    return true;
}

static bool part_is_covered(Certifier *c, Bit bit, uint32_t part)
{
    const Gate *gate = gate_of(c->circuit, bit);
    const Bit *operands = gate->operands;
    if (part == PART_WHOLE)
        return are_covered(c, &bit, 1);
    if (gate->kind != GATE_XOR && gate->kind != GATE_CHOOSE)
        return false;
    bool holds = part == PART_THEN;
    Bit value = gate->kind == GATE_XOR ? operands[1] ^ holds : operands[holds ? 1 : 2];
    return are_covered(c, (Bit[]){operands[0] ^ holds, value ^ bit_is_negated(bit)}, 2);
}

static bool check_clause(Certifier *c, Numbers step)
{
    if (step.count < 3 || !implies(c, step.items[0], step.items[1]) ||
        !are_literals(c, rest_of(step, 3)))
        return false;
    SmtTerm guard = step.items[0];
    ClauseOrigin origin = {guard == TERM_TRUE ? CERTIFY_ASSERTION : CERTIFY_CLAUSE, {c->last_fact}};
    list_clause(c, rest_of(step, 3));
    return is_listed(c, term_not(guard)) && part_is_covered(c, step.items[1], step.items[2]) &&
           accept(c, rest_of(step, 3), origin);
}

static bool check_instance(Certifier *c, Numbers step)
{
    if (step.count != 1 + MAX_SCHEMA_VARIABLES || step.items[0] >= c->circuit->schemas.count)
        return false;
    const Schema *schema = &c->circuit->schemas.items[step.items[0]];
    ClauseOrigin origin = {CERTIFY_INSTANCE, {step.items[0]}};
    SchemaValues at = {0};
    SmtTerm clause[MAX_SCHEMA_LITERALS];
    for (uint32_t i = 0; i < schema->variable_count; i++) {
        origin.numbers[1 + i] = at.values[i] = step.items[1 + i];
        if (at.values[i] >= schema->sizes[i])
            return false;
    }
    for (uint32_t i = 0; i < schema->literal_count; i++) {
        clause[i] = literal_of(c, schema_bit(&schema->literals[i], &at));
        if (clause[i] == NO_LITERAL)
            return false;
    }
    return accept(c, (Numbers){clause, schema->literal_count}, origin);
}

/* Whether a and b lead from one end of the conclusion to the other. */
static bool is_transitive(const Certifier *c, const VariableMeaning *a, const VariableMeaning *b,
                          const VariableMeaning *conclusion)
{
    uint32_t middles[] = {a->from, a->to};
    for (size_t i = 0; i < COUNT_OF(middles); i++)
        if (is_pair(c, a, conclusion->from, middles[i]) &&
            is_pair(c, b, middles[i], conclusion->to))
            return true;
    return false;
}

static bool check_rule(Certifier *c, Numbers clause)
{
    const VariableMeaning *pairs[2][2] = {0}; /* the conclusions and the premises */
    uint32_t counts[2] = {0};
    if (clause.count < 3 || !are_literals(c, clause))
        return false;
    Relation relation = c->variables.items[clause.items[0] / 2].relation;
    for (uint32_t i = 0; i < clause.count; i++) {
        const VariableMeaning *pair = &c->variables.items[clause.items[i] / 2];
        uint32_t sign = clause.items[i] % 2;
        if (relation == NO_RELATION || pair->relation != relation || counts[sign] == 2)
            return false;
        pairs[sign][counts[sign]++] = pair;
    }
    if (!pairs[1][0] || !pairs[1][1] || !pairs[0][0])
        return false;
    const VariableMeaning *a = pairs[1][0], *b = pairs[1][1], *one = pairs[0][0],
                          *other = pairs[0][1];
    if (!other)
        return (is_transitive(c, a, b, one) || is_transitive(c, b, a, one)) &&
               accept(c, clause, (ClauseOrigin){.step = CERTIFY_CLAUSE});
    bool is_ordered = (is_pair(c, one, a->to, b->to) && is_pair(c, other, b->to, a->to)) ||
                      (is_pair(c, one, b->to, a->to) && is_pair(c, other, a->to, b->to));
    return c->circuit->relations.items[relation].kind == RELATION_CHAIN && a->from == b->from &&
           is_ordered &&
           accept(c, clause, (ClauseOrigin){CERTIFY_RULE, {relation, a->from, a->to, b->to}});
}

static bool add_product(Wide *sum, Wide a, Wide b)
{
    Wide product;
    return !__builtin_mul_overflow(a, b, &product) && !__builtin_add_overflow(*sum, product, sum);
}

/* Adds `factor` times the negation of the literal. That of `f <= k` is `-f <= -k - 1`. */
static bool add_inequality(Certifier *c, SmtTerm literal, Wide factor, Wide *limit)
{
    const Gate *gate = &c->circuit->gates.items[c->variables.items[literal / 2].gate];
    if (gate->kind != GATE_AT_MOST)
        return false;
    bool is_negated = literal % 2 == 0;
    factor = is_negated ? -factor : factor;
    VEC_EACH (monomial, c->circuit->forms.items[gate->form])
        if (!add_product(&c->coefficients.items[monomial->variable], factor, monomial->coefficient))
            return false;
    return add_product(limit, factor, c->circuit->limits.items[gate->limit] + is_negated);
}

static ClauseOrigin origin_of_sum(Certifier *c, Numbers clause)
{
    uint32_t first = c->sums.count;
    if (c->finds_premises)
        VEC_PUSH(c->arena, c->sums, clause.count);
    for (uint32_t i = 0; c->finds_premises && i < clause.count; i++)
        VEC_PUSH(c->arena, c->sums,
                 2 * c->variables.items[clause.items[i] / 2].gate + clause.items[i] % 2);
    return (ClauseOrigin){CERTIFY_SUM, {first, c->sums.count}};
}

static bool check_sum(Certifier *c, Numbers step)
{
    Numbers clause = {step.items, step.count / 2}, factors = rest_of(step, clause.count);
    Wide limit = 0;
    if (!are_literals(c, clause))
        return false;
    for (c->coefficients.count = 0; c->coefficients.count < c->circuit->unknowns.count;)
        VEC_PUSH(c->arena, c->coefficients, 0);
    for (uint32_t i = 0; i < clause.count; i++)
        if (!add_inequality(c, clause.items[i], factors.items[i], &limit))
            return false;
    VEC_EACH (coefficient, c->coefficients)
        if (*coefficient != 0)
            return false;
    return limit < 0 && accept(c, clause, origin_of_sum(c, clause));
}

static bool check_learnt(Certifier *c, Numbers clause)
{
    uint32_t first = c->premises.count;
    return are_literals(c, clause) &&
           clause_set_implies(c->clauses, clause.items, clause.count,
                              c->finds_premises ? &c->premises : NULL) &&
           accept(c, clause, (ClauseOrigin){CERTIFY_LEARNT, {first, c->premises.count}});
}

Certifier *certifier_new(Arena *arena, const Circuit *circuit, bool finds_premises)
{
    Certifier *c = NEW(arena, Certifier);
    *c = (Certifier){.arena = arena,
                     .circuit = circuit,
                     .clauses = clause_set_new(arena),
                     .finds_premises = finds_premises};
    declare(c, 0, (VariableMeaning){.relation = NO_RELATION});
    VEC_PUSH(arena, c->origins, (ClauseOrigin){.step = CERTIFY_CLAUSE}); /* that truth holds */
    return c;
}

bool certifier_check(Certifier *c, const Indices *certificate)
{
    static bool (*const checks[])(Certifier *, Numbers) = {
        [CERTIFY_PAIR] = check_pair,         [CERTIFY_GATE] = check_gate,
        [CERTIFY_FACT] = check_fact,         [CERTIFY_ASSERTION] = check_assertion,
        [CERTIFY_SPLIT] = check_split,       [CERTIFY_CLAUSE] = check_clause,
        [CERTIFY_INSTANCE] = check_instance, [CERTIFY_RULE] = check_rule,
        [CERTIFY_SUM] = check_sum,           [CERTIFY_LEARNT] = check_learnt};
    while (c->gates.count < c->circuit->gates.count)
        VEC_PUSH(c->arena, c->gates, (GateFacts){0});
    while (!c->has_failed && c->words_checked < certificate->count) {
        const uint32_t *step = certificate->items + c->words_checked;
        uint32_t left = certificate->count - c->words_checked;
        c->steps++;
        c->has_failed = left < 2 || step[0] >= COUNT_OF(checks) || step[1] > left - 2 ||
                        !checks[step[0]](c, (Numbers){step + 2, step[1]});
        c->words_checked += c->has_failed ? 0 : 2 + step[1];
    }
    return !c->has_failed;
}

bool certifier_refutes(Certifier *c, const Bit *assumptions, size_t count)
{
    c->clause.count = c->last_premises.count = 0;
    for (size_t i = 0; i < count; i++)
        if (is_bit(c, assumptions[i]) && literal_of(c, assumptions[i]) != NO_LITERAL)
            VEC_PUSH(c->arena, c->clause, term_not(literal_of(c, assumptions[i])));
    return !c->has_failed && clause_set_implies(c->clauses, c->clause.items, c->clause.count,
                                                c->finds_premises ? &c->last_premises : NULL);
}

/* A clause follows from earlier ones, so one pass backwards finds all that the marked ones need. */
static RefutationCore core_of(const Certifier *c, bool *is_needed)
{
    RefutationCore core = {0};
    assert(c->finds_premises);
    for (uint32_t clause = c->origins.count; clause-- > 0;) {
        const ClauseOrigin *origin = &c->origins.items[clause];
        if (is_needed[clause] && origin->step == CERTIFY_LEARNT)
            for (uint32_t i = origin->numbers[0]; i < origin->numbers[1]; i++)
                is_needed[c->premises.items[i]] = true;
    }
    for (uint32_t clause = 0; clause < c->origins.count; clause++) {
        const ClauseOrigin *origin = &c->origins.items[clause];
        Indices *list = origin->step == CERTIFY_INSTANCE ? &core.instances
                        : origin->step == CERTIFY_RULE   ? &core.linearity
                                                         : NULL;
        if (is_needed[clause] && origin->step == CERTIFY_ASSERTION)
            VEC_PUSH(c->arena, core.assertions, origin->numbers[0]);
        if (is_needed[clause] && origin->step == CERTIFY_SUM)
            for (uint32_t i = origin->numbers[0]; i < origin->numbers[1]; i++)
                VEC_PUSH(c->arena, core.sums, c->sums.items[i]);
        for (size_t i = 0; is_needed[clause] && list && i < COUNT_OF(origin->numbers); i++)
            VEC_PUSH(c->arena, *list, origin->numbers[i]);
    }
    return core;
}

RefutationCore certifier_core(const Certifier *c)
{
    bool *is_needed = NEW_ARRAY(c->arena, bool, c->origins.count);
    VEC_EACH (clause, c->last_premises)
        is_needed[*clause] = true;
    return core_of(c, is_needed);
}

RefutationCore certifier_core_of_learnt(const Certifier *c)
{
    bool *is_needed = NEW_ARRAY(c->arena, bool, c->origins.count);
    for (uint32_t clause = 0; clause < c->origins.count; clause++)
        is_needed[clause] = c->origins.items[clause].step == CERTIFY_LEARNT;
    return core_of(c, is_needed);
}
