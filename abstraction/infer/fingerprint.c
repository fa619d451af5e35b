/* Hashing the predicates of a vocabulary, and looking one vocabulary's up in another. */
#include "abstraction/infer/fingerprint.h"

typedef VEC(Fingerprint) FingerprintList;

typedef struct {
    const Type *type;
    FingerprintList unary, binary;
} FamilyFingerprints;

struct Fingerprints {
    FingerprintList ground, seeds;
    VEC(FamilyFingerprints) families;
    Fingerprint of_all;
};

/* What a variable counts as. */
typedef struct {
    const Variable *variable;
    Fingerprint fingerprint;
} Alias;

typedef struct {
    Arena *arena;
    VEC(Alias) aliases;
    Fingerprint of_all;
} Hasher;

/* The pointer types that the prover makes up have no number of their own. */
static Fingerprint hash_type(const Type *type)
{
    if (!type)
        return 0;
    return type->kind == TYPE_POINTER ? fingerprint_mix(1, hash_type(type->target)) : type->id + 2;
}

static Fingerprint hash_variable(const Hasher *hasher, const Variable *variable)
{
    for (uint32_t i = hasher->aliases.count; i-- > 0;)
        if (hasher->aliases.items[i].variable == variable)
            return hasher->aliases.items[i].fingerprint;
    return 0;
}

static Fingerprint hash_expr(Hasher *hasher, const Expr *expr)
{
    if (!expr)
        return 0;
    uint32_t outer = hasher->aliases.count;
    Fingerprint sum = fingerprint_mix(expr->kind << 8 | expr->operator,(uint64_t) expr->number);
    sum = fingerprint_mix(fingerprint_mix(sum, hash_type(expr->type)), hash_expr(hasher, expr->a));
    if (expr->kind == EXPR_FORALL || expr->kind == EXPR_EXISTS)
        VEC_PUSH(hasher->arena, hasher->aliases, (Alias){expr->variable, sum});
    sum = fingerprint_mix(sum, expr->variable   ? hash_variable(hasher, expr->variable)
                               : expr->global   ? expr->global->id
                               : expr->function ? expr->function->id
                                                : 0);
    if (expr->link)
        VEC_EACH (field, expr->link->fields)
            sum = fingerprint_mix(sum, (uint64_t)*field);
    sum = fingerprint_mix(sum, hash_expr(hasher, expr->b));
    sum = fingerprint_mix(sum, hash_expr(hasher, expr->c));
    hasher->aliases.count = outer;
    return sum;
}

/* A parameter or a variable in memory is the same value at each head, and counts as that. */
static void name_term(Hasher *hasher, const Function *function, const LoopFacts *facts,
                      const Expr *term)
{
    while (term->a)
        term = term->a;
    if (!term->variable || hash_variable(hasher, term->variable))
        return;
    Fingerprint rank = 1;
    VEC_EACH (alias, hasher->aliases)
        rank += alias->fingerprint < UINT32_MAX &&
                hash_type(alias->variable->type) == hash_type(term->variable->type);
    VEC_EACH (binding, facts->bindings)
        if (binding->variable == term->variable &&
            function->values.items[binding->value].opcode <= OP_LOCAL)
            rank = (uint64_t)(binding->value + 1) << 32;
    VEC_PUSH(hasher->arena, hasher->aliases, (Alias){term->variable, rank});
}

static void add_to_list(Hasher *hasher, FingerprintList *list, const Expr *predicate)
{
    VEC_PUSH(hasher->arena, *list, hash_expr(hasher, predicate));
    hasher->of_all = fingerprint_mix(hasher->of_all, VEC_LAST(*list));
}

static FingerprintList hash_list(Hasher *hasher, const Propositions *propositions)
{
    FingerprintList list = {0};
    VEC_EACH (proposition, *propositions)
        add_to_list(hasher, &list, proposition->predicate);
    return list;
}

const Fingerprints *fingerprints_new(Arena *arena, const Function *function,
                                     const Vocabulary *vocabulary)
{
    Fingerprints *all = NEW(arena, Fingerprints);
    Hasher hasher = {.arena = arena};
    VEC_EACH (term, vocabulary->facts.observed)
        name_term(&hasher, function, &vocabulary->facts, *term);
    all->ground = hash_list(&hasher, &vocabulary->ground);
    VEC_EACH (seed, vocabulary->seeds)
        add_to_list(&hasher, &all->seeds, *seed);
    VEC_EACH (family, vocabulary->families) {
        VEC_PUSH(arena, hasher.aliases, (Alias){family->x, UINT64_MAX});
        VEC_PUSH(arena, hasher.aliases, (Alias){family->y, UINT64_MAX - 1});
        FamilyFingerprints added = {family->type, hash_list(&hasher, &family->unary), {0}};
        added.binary = hash_list(&hasher, &family->binary);
        VEC_PUSH(arena, all->families, added);
    }
    all->of_all = hasher.of_all;
    return all;
}

Fingerprint fingerprint_of_all(const Fingerprints *fingerprints)
{
    return fingerprints->of_all;
}

bool fingerprints_equal(const Fingerprints *a, const Fingerprints *b)
{
    bool are_equal = a->of_all == b->of_all && a->ground.count == b->ground.count &&
                     a->seeds.count == b->seeds.count && a->families.count == b->families.count;
    for (uint32_t f = 0; are_equal && f < a->families.count; f++)
        are_equal = a->families.items[f].unary.count == b->families.items[f].unary.count &&
                    a->families.items[f].binary.count == b->families.items[f].binary.count;
    return are_equal;
}

static const FingerprintList *list_for(const Fingerprints *all, uint32_t family, uint32_t subject)
{
    if (subject == OF_NONE)
        return &all->ground;
    assert(family < all->families.count);
    return subject == OF_BOTH ? &all->families.items[family].binary
                              : &all->families.items[family].unary;
}

/* The order of the literals depends on the vocabulary, so it does not count. */
Fingerprint fingerprint_of_guess(const Fingerprints *fingerprints, const Guess *guess)
{
    Fingerprint sum = guess->seed == NO_SEED ? 0 : fingerprints->seeds.items[guess->seed];
    for (uint32_t i = 0; i < guess->count; i++) {
        uint32_t subject = guess->literals[i].subject, literal = guess->literals[i].literal;
        sum += fingerprint_mix(list_for(fingerprints, guess->family, subject)->items[literal / 2],
                               2 * subject + literal % 2);
    }
    return sum;
}

static bool find_in(const FingerprintList *list, Fingerprint wanted, uint32_t *index)
{
    for (*index = 0; *index < list->count; ++*index)
        if (list->items[*index] == wanted)
            return true;
    return false;
}

static bool translate_family(const Fingerprints *from, const Fingerprints *to, uint32_t *family)
{
    const Type *type = from->families.items[*family].type;
    for (*family = 0; *family < to->families.count; ++*family)
        if (to->families.items[*family].type == type)
            return true;
    return false;
}

bool guess_translate(const Fingerprints *from, const Fingerprints *to, Guess *guess)
{
    uint32_t family = guess->family, index;
    if (guess->seed != NO_SEED)
        return find_in(&to->seeds, from->seeds.items[guess->seed], &guess->seed);
    bool has_variable = guess->count > 0 && guess->literals[guess->count - 1].subject != OF_NONE;
    if (has_variable && !translate_family(from, to, &guess->family))
        return false;
    for (uint32_t i = 0; i < guess->count; i++) {
        uint32_t subject = guess->literals[i].subject, *literal = &guess->literals[i].literal;
        if (!find_in(list_for(to, guess->family, subject),
                     list_for(from, family, subject)->items[*literal / 2], &index))
            return false;
        *literal = 2 * index + *literal % 2;
    }
    guess_sort(guess);
    return true;
}
