/* Reading invariants, and what exempts a function from them. Each is checked once, with its
 * parameter as a bound variable. */
#include "frontend/contract/invariants.h"

#include <string.h>

#include "frontend/contract/checker.h"
#include "frontend/contract/comment.h"
#include "frontend/contract/reader.h"
#include "program/expr.h"

static Checker checker_for(AnnotationReader *reader, const AnnotationScope *scope)
{
    return (Checker){.arena = reader->arena,
                     .errors = reader->errors,
                     .defines = &reader->defines,
                     .scope = scope,
                     .clause = CLAUSE_REQUIRES};
}

static const Variable *check_subject(Checker *checker, const ClauseSyntax *clause)
{
    Node node = {.at.syntax = clause->type};
    const Type *type = check_type(checker, node);
    const Token *name = clause->items.items[0]->token;
    if (type->kind != TYPE_POINTER || type->target->kind != TYPE_STRUCT)
        fail(checker, node, "a type invariant speaks of a pointer to a struct, not of '%s'%s",
             type->name, type->kind == TYPE_STRUCT ? "; add a '*'" : "");
    Variable subject = {name->text, type, name->location};
    return arena_copy(checker->arena, &subject, sizeof subject);
}

static void list_globals(Arena *arena, const Expr *expr, Invariant *invariant)
{
    if (!expr)
        return;
    if (expr->global)
        VEC_PUSH(arena, invariant->globals, expr->global);
    list_globals(arena, expr->a, invariant);
    list_globals(arena, expr->b, invariant);
    list_globals(arena, expr->c, invariant);
}

static void read_invariant(Checker *checker, const ClauseSyntax *clause, Invariant *invariant)
{
    if (setjmp(checker->on_error))
        return;
    invariant->subject = clause->type ? check_subject(checker, clause) : NULL;
    if (clause->is_broken)
        return;
    Quantified subject = {invariant->subject, NULL};
    Node body = {{clause->body, NULL, clause->type ? &subject : NULL}, .must_hold = true};
    const Expr *predicate = check_predicate(checker, body);
    list_globals(checker->arena, predicate, invariant);
    if (!clause->type && invariant->globals.count == 0)
        fail(checker, body, "'%s' names no global variable, so no function would have to keep it",
             invariant->name);
    invariant->predicate = predicate;
}

DeclaredInvariants invariants_read(AnnotationReader *reader, const AnnotationScope *scope,
                                   Location *place)
{
    DeclaredInvariants invariants = {0};
    AnnotationScope plain = *scope;
    plain.callback = NULL;
    VEC_EACH (define, reader->defines.all) {
        const ClauseSyntax *clause = (*define)->clause;
        if (!starts_file_invariant(clause->keyword))
            continue;
        Checker checker = checker_for(reader, &plain);
        *place = clause->keyword->location;
        VEC_PUSH(reader->arena, invariants,
                 (Invariant){.name = clause->name->text, .location = *place});
        read_invariant(&checker, clause, &VEC_LAST(invariants));
    }
    return invariants;
}

bool invariant_is_about(const Invariant *invariant, const Type *pointer)
{
    return invariant->subject && invariant->subject->type == pointer;
}

static Exemption check_exemption(Checker *checker, const Syntax *item,
                                 const DeclaredInvariants *invariants)
{
    Node node = {.at.syntax = item};
    const char *name = item->token->text;
    Meaning meaning = look_up(checker, node, name);
    VEC_EACH (invariant, *invariants) {
        if (meaning.kind == NAME_PARAMETER && invariant_is_about(invariant, meaning.type))
            return (Exemption){.position = meaning.number};
        if (meaning.kind != NAME_PARAMETER && !invariant->subject &&
            strcmp(invariant->name, name) == 0)
            return (Exemption){.global = invariant};
    }
    if (meaning.kind == NAME_PARAMETER)
        fail(checker, node, "'%s' is a '%s', and no type invariant here speaks of that type", name,
             meaning.type->name);
    VEC_EACH (invariant, *invariants)
        VEC_EACH (global, invariant->globals)
            if (!invariant->subject && *global == meaning.global)
                fail(checker, node, "'%s' is a variable; name its invariant, '%s'", name,
                     invariant->name);
    fail(checker, node, "'%s' is neither a parameter nor a global invariant", name);
}

static bool read_exemptions(Checker *checker, const ClauseSyntax *clause,
                            const DeclaredInvariants *invariants, Keeper *keeper)
{
    if (setjmp(checker->on_error))
        return false;
    VEC_EACH (item, clause->items) {
        Exemption exemption = check_exemption(checker, *item, invariants);
        exemption.is_established = clause->kind == CLAUSE_ESTABLISHES;
        VEC_PUSH(checker->arena, keeper->exemptions, exemption);
    }
    return true;
}

bool keeper_read_exemptions(AnnotationReader *reader, const Annotation *annotation,
                            const AnnotationScope *scope, const DeclaredInvariants *invariants,
                            Keeper *keeper)
{
    bool is_sound = true;
    VEC_EACH (clause, annotation->clauses->all) {
        Checker checker = checker_for(reader, scope);
        if (!clause->is_broken &&
            (clause->kind == CLAUSE_ESTABLISHES || clause->kind == CLAUSE_DISMANTLES))
            is_sound &= read_exemptions(&checker, clause, invariants, keeper);
    }
    return is_sound;
}
