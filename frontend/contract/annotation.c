/* Sorts the clauses of an annotation by where they belong, and hands each to the checker. */
#include "frontend/contract/annotation.h"

#include <assert.h>
#include <string.h>

#include "frontend/contract/checker.h"
#include "frontend/contract/comment.h"
#include "frontend/contract/reader.h"
#include "program/unions.h"

/* The text of prelude.contracts. */
extern const char contract_prelude[];

AnnotationReader *annotation_reader_new(Arena *arena, Diagnostics *errors)
{
    AnnotationReader *reader = NEW(arena, AnnotationReader);
    *reader = (AnnotationReader){arena, errors, .defines.arena = arena};
    size_t length = (size_t)(strrchr(contract_prelude, '/') + 1 - contract_prelude);
    Tokens tokens = comment_tokens(arena, contract_prelude, length, (Location){"prelude", 1, 1});
    ClauseList prelude = parse_clauses(arena, errors, &tokens);
    assert(!prelude.is_broken);
    VEC_EACH (clause, prelude.all)
        defines_add(&reader->defines, errors, clause, true);
    return reader;
}

static AnnotationPlace place_of(ClauseKind kind)
{
    if (kind <= CLAUSE_TRUSTED)
        return PLACE_FUNCTION;
    return kind <= CLAUSE_VARIANT ? PLACE_LOOP : PLACE_STATEMENT;
}

static const char *keyword_of(const ClauseSyntax *clause)
{
    if (starts_file_invariant(clause->keyword))
        return token_is(clause->keyword, "type") ? "type invariant" : "global invariant";
    return clause->kind == CLAUSE_INVARIANT ? "loop invariant"
           : clause->kind == CLAUSE_VARIANT ? "loop variant"
                                            : clause->keyword->text;
}

static const char *where_it_belongs(AnnotationPlace place)
{
    if (place == PLACE_FUNCTION)
        return "a function's definition or prototype";
    return place == PLACE_LOOP ? "a 'while', 'for' or 'do' loop" : "a statement in a function";
}

static void place_clause(AnnotationReader *reader, Annotation *annotation,
                         const ClauseSyntax *clause)
{
    AnnotationPlace place = place_of(clause->kind);
    if (annotation->place == PLACE_NONE) {
        annotation->place = place;
        annotation->location = clause->keyword->location;
    } else if ((annotation->place == PLACE_FUNCTION) != (place == PLACE_FUNCTION)) {
        diagnose(reader->arena, reader->errors, clause->keyword->location,
                 "'%s' belongs before %s; move it to an annotation there", keyword_of(clause),
                 where_it_belongs(place));
        annotation->is_broken = true;
    } else if (place == PLACE_LOOP) {
        annotation->place = place;
    }
}

const Annotation *annotation_parse(AnnotationReader *reader, const char *text, size_t length,
                                   Location location, bool in_function)
{
    Tokens tokens = comment_tokens(reader->arena, text, length, location);
    if (tokens.count == 0)
        return NULL;
    ClauseList *clauses = NEW(reader->arena, ClauseList);
    *clauses = parse_clauses(reader->arena, reader->errors, &tokens);
    Annotation *annotation = NEW(reader->arena, Annotation);
    *annotation = (Annotation){PLACE_NONE, tokens.items[0].location, clauses->is_broken, clauses};
    bool has_define = false;
    VEC_EACH (clause, clauses->all) {
        if (clause->kind != CLAUSE_DEFINE) {
            place_clause(reader, annotation, clause);
        } else if (in_function) {
            diagnose(reader->arena, reader->errors, clause->keyword->location,
                     "'%s' belongs at file scope; move it above the function", keyword_of(clause));
            annotation->is_broken = true;
        } else {
            has_define = true;
            if (clause->name)
                defines_add(&reader->defines, reader->errors, clause, false);
        }
    }
    if (annotation->is_broken && annotation->place == PLACE_NONE && !has_define)
        annotation->place = in_function ? PLACE_STATEMENT : PLACE_FUNCTION;
    return annotation;
}

void annotation_misplaced(AnnotationReader *reader, const Annotation *annotation)
{
    VEC_EACH (clause, annotation->clauses->all) {
        if (clause->kind != CLAUSE_DEFINE && place_of(clause->kind) == annotation->place) {
            diagnose(reader->arena, reader->errors, clause->keyword->location,
                     "this '%s' is attached to nothing; put it directly before %s",
                     keyword_of(clause), where_it_belongs(annotation->place));
            return;
        }
    }
}

static Clause read_predicate(Checker *checker, const ClauseSyntax *clause)
{
    const Syntax *body = clause->body;
    const Expr *predicate = check_predicate(checker, (Node){.at.syntax = body, .must_hold = true});
    return (Clause){expr_without_unions(checker->arena, predicate), clause->keyword->location,
                    .text = spell(checker->arena, body->first, body->last)};
}

static void read_measure(Checker *checker, const ClauseSyntax *clause, const Clause **measure)
{
    Node node = {.at.syntax = clause->body};
    if (*measure)
        fail(checker, node, "there is a '%s' already, at line %u; keep one of the two",
             keyword_of(clause), (*measure)->location.line);
    const Expr *value = check_value(checker, node);
    if (value->sort == SORT_POINTER)
        fail(checker, node,
             "'%s' is a pointer, and a measure is a set or an integer; try 'nodes(%s, ...)'",
             quote(checker, node), quote(checker, node));
    if (value->sort == SORT_PREDICATE)
        fail(checker, node, "'%s' is a predicate, and a measure is a set or an integer that falls",
             quote(checker, node));
    Clause read = {value, clause->keyword->location,
                   .text = spell(checker->arena, clause->body->first, clause->body->last)};
    *measure = arena_copy(checker->arena, &read, sizeof read);
}

static void read_assignable(Checker *checker, const Syntax *item, Contract *contract)
{
    if (item->kind == SYNTAX_NAME && token_is(item->token, "\\nothing"))
        return;
    Node node = {.at.syntax = item};
    Operand operand = check_operand(checker, node);
    bool whole = !operand.type;
    if (operand.type && operand.expr->sort == SORT_SET && item->kind == SYNTAX_UNARY)
        whole = true;
    if (whole && operand.expr->sort == SORT_POINTER)
        fail(checker, node,
             "'%s' is a pointer, not a place to write; for the object it points to write '*%s'",
             quote(checker, node), quote(checker, node));
    if (whole ? operand.expr->sort != SORT_SET : operand.type->kind == TYPE_FUNCTION)
        fail(checker, node, "'%s' is no place to write; list sets, 'S->field' and lvalues",
             quote(checker, node));
    if (whole && !operand.expr->type)
        return;
    if (whole)
        operand = lvalue_at(operand.expr, operand.expr->type->target);
    if (operand.bit_field) {
        operand.offset += operand.bit_field->unit_offset - operand.bit_field->offset;
        operand.size = operand.bit_field->unit_size;
    }
    VEC_PUSH(checker->arena, contract->assigns,
             (Assignable){operand.expr, operand.offset, operand.size, whole,
                          item->kind == SYNTAX_MEMBER});
}

/* Where the clauses go that a caller asked for; the others are NULL. */
typedef struct {
    Contract *contract;
    Assertions *assertions;
    LoopHead *loop;
} Destination;

static void read_contract_clause(Checker *checker, const ClauseSyntax *clause, Contract *contract)
{
    if (!contract->location.line)
        contract->location = clause->keyword->location;
    if (clause->kind == CLAUSE_REQUIRES) {
        VEC_PUSH(checker->arena, contract->requires, read_predicate(checker, clause));
    } else if (clause->kind == CLAUSE_ENSURES) {
        VEC_PUSH(checker->arena, contract->ensures, read_predicate(checker, clause));
    } else if (clause->kind == CLAUSE_TRUSTED) {
        contract->trusted = true;
    } else if (clause->kind == CLAUSE_TERMINATES) {
        contract->terminates = true;
    } else if (clause->kind == CLAUSE_DECREASES) {
        read_measure(checker, clause, &contract->decreases);
    } else if (clause->kind == CLAUSE_ASSIGNS) {
        if (!contract->has_assigns)
            contract->assigns_location = clause->keyword->location;
        contract->has_assigns = true;
        VEC_EACH (item, clause->items)
            read_assignable(checker, *item, contract);
    }
}

static bool read_clause(Checker *checker, const ClauseSyntax *clause, const Destination *to)
{
    if (setjmp(checker->on_error))
        return false;
    AnnotationPlace place = place_of(clause->kind);
    if (place == PLACE_FUNCTION && to->contract)
        read_contract_clause(checker, clause, to->contract);
    else if (clause->kind == CLAUSE_VARIANT && to->loop)
        read_measure(checker, clause, &to->loop->variant);
    else if (place == PLACE_LOOP && to->loop)
        VEC_PUSH(checker->arena, to->loop->invariants, read_predicate(checker, clause));
    else if (place == PLACE_STATEMENT && to->assertions)
        VEC_PUSH(checker->arena, *to->assertions,
                 (Assertion){read_predicate(checker, clause), clause->kind == CLAUSE_ASSUME});
    return true;
}

static bool read_clauses(AnnotationReader *reader, const Annotation *annotation,
                         const AnnotationScope *scope, Destination to)
{
    bool is_sound = !annotation->is_broken;
    VEC_EACH (clause, annotation->clauses->all) {
        Checker checker = {.arena = reader->arena,
                           .errors = reader->errors,
                           .defines = &reader->defines,
                           .scope = scope,
                           .clause = clause->kind,
                           .contract = to.contract};
        if (!clause->is_broken && clause->kind != CLAUSE_DEFINE &&
            !read_clause(&checker, clause, &to))
            is_sound = false;
    }
    return is_sound;
}

bool annotation_read_contract(AnnotationReader *reader, const Annotation *annotation,
                              const AnnotationScope *scope, Contract *contract)
{
    return read_clauses(reader, annotation, scope, (Destination){.contract = contract});
}

bool annotation_read_assertions(AnnotationReader *reader, const Annotation *annotation,
                                const AnnotationScope *scope, Assertions *assertions)
{
    return read_clauses(reader, annotation, scope, (Destination){.assertions = assertions});
}

bool annotation_read_loop(AnnotationReader *reader, const Annotation *annotation,
                          const AnnotationScope *scope, LoopHead *loop)
{
    return read_clauses(reader, annotation, scope, (Destination){.loop = loop});
}
