/* An expression is written out as a list of its parts, in which each refers to earlier ones by
 * number. Equal parts get one number, so it makes no difference which of them are shared. The names
 * of parameters and of bound variables do not count. */
#include "driver/check/terms.h"

#include <inttypes.h>
#include <string.h>

#include "abstraction/analysis/mentions.h"
#include "support/map.h"

typedef struct {
    Arena *scratch;
    Text parts;
    Map by_address, by_text, variables;
} Speller;

static uint32_t number_for(Speller *speller, Map *numbers, const void *key, size_t size)
{
    uint32_t number = map_get(numbers, key, size);
    if (number == MAP_ABSENT) {
        number = numbers->count + 1;
        map_put(speller->scratch, numbers, key, size, number);
    }
    return number;
}

/* A struct may be incomplete in one of the files, so its size must not count. One without a name is
 * called after its place, whose path the files may spell differently. */
static void spell_type(Text *text, const Type *type)
{
    for (; type && type->kind == TYPE_POINTER; type = type->target)
        text_add(text, "*");
    if (type && type->kind == TYPE_INT)
        text_format(text, "%d %" PRId64, type->is_signed, type->size);
    else if (type)
        text_append(text, type->name, strcspn(type->name, "("));
}

static uint32_t spell(Speller *speller, const Expr *expr)
{
    uint32_t number = expr ? map_get(&speller->by_address, &expr, sizeof expr) : 0;
    if (number != MAP_ABSENT)
        return number;
    Text part = {.arena = speller->scratch};
    text_format(&part, "%d %d %d %" PRId64 " ", expr->kind, expr->sort, expr->operator,
                expr->number);
    spell_type(&part, expr->type);
    if (expr->variable && expr->kind != EXPR_PARAM)
        text_format(
            &part, " v%u",
            number_for(speller, &speller->variables, &expr->variable, sizeof expr->variable));
    if (expr->global)
        text_format(&part, " g%s", expr->global->name ? expr->global->name : "");
    if (expr->function)
        text_format(&part, " f%s", expr->function->name);
    if (expr->link)
        VEC_EACH (field, expr->link->fields)
            text_format(&part, " l%" PRId64, *field);
    const Expr *operands[] = {expr->a, expr->b, expr->c};
    for (size_t i = 0; i < COUNT_OF(operands); i++)
        text_format(&part, " #%u", spell(speller, operands[i]));
    uint32_t known = speller->by_text.count;
    number = number_for(speller, &speller->by_text, part.bytes, part.length);
    if (number > known)
        text_format(&speller->parts, "%s\n", text_string(&part));
    map_put(speller->scratch, &speller->by_address, &expr, sizeof expr, number);
    return number;
}

static const char *digest_of(Arena *arena, const Expr *expr)
{
    Arena *scratch = arena_child(arena);
    Speller speller = {.scratch = scratch, .parts = {.arena = scratch}};
    spell(&speller, expr);
    uint64_t digest = hash_bytes(speller.parts.bytes, speller.parts.length);
    arena_free(scratch);
    return arena_format(arena, "%" PRIx64, digest);
}

/* `a && b` is the two clauses `a` and `b`. */
static Strings digests_of(Arena *arena, const Clauses *clauses)
{
    Exprs conjuncts = {0};
    Strings digests = {0};
    VEC_EACH (clause, *clauses)
        expr_list_conjuncts(arena, clause->predicate, &conjuncts);
    VEC_EACH (conjunct, conjuncts)
        VEC_PUSH(arena, digests, digest_of(arena, *conjunct));
    return digests;
}

/* It is added to each `assigns` in a program that can notice it, and no other can tell. */
static bool is_librarys(const Expr *base)
{
    return base->kind == EXPR_GLOBAL && is_library_state(base->global);
}

ContractTerms terms_of(Arena *arena, const Contract *contract)
{
    ContractTerms terms = {.requires = digests_of(arena, &contract->requires),
                           .ensures = digests_of(arena, &contract->ensures),
                           .has_assigns = contract->has_assigns};
    if (contract->terminates)
        VEC_PUSH(arena, terms.ensures, "terminates");
    VEC_EACH (item, contract->assigns) {
        if (is_librarys(item->base))
            continue;
        VEC_PUSH(arena, terms.assigns,
                 arena_format(arena, "%s %" PRId64 " %" PRId64 " %d %d",
                              digest_of(arena, item->base), item->offset, item->size, item->whole,
                              item->is_field));
    }
    return terms;
}

static bool is_subset(Strings some, Strings all)
{
    VEC_EACH (digest, some) {
        uint32_t i = 0;
        while (i < all.count && strcmp(all.items[i], *digest) != 0)
            i++;
        if (i == all.count)
            return false;
    }
    return true;
}

bool terms_imply(const ContractTerms *proved, const ContractTerms *used)
{
    return is_subset(proved->requires, used->requires) &&
           is_subset(used->ensures, proved->ensures) &&
           (!used->has_assigns ||
            (proved->has_assigns && is_subset(proved->assigns, used->assigns)));
}

void codec_terms(Codec *codec, ContractTerms *terms)
{
    codec_strings(codec, &terms->requires);
    codec_strings(codec, &terms->ensures);
    codec_strings(codec, &terms->assigns);
    codec_number(codec, &terms->has_assigns);
}
