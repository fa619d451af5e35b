/* The forms that the language adds to C: its predicates, earlier states, sets and quantifiers. */
#include <string.h>

#include "frontend/contract/checker.h"

#include "program/ranges.h"
#include "program/unions.h"

typedef struct Builtin Builtin;

struct Builtin {
    const char *name, *parameters; /* as an error shows them */
    const Expr *(*check)(Checker *checker, Node call, const Builtin *builtin);
    ExprKind kind;
    uint32_t count;  /* of arguments; 0 for a list */
    uint32_t values; /* how many of them, from the first, are values */
    bool one_field;  /* its links may not be unions */
};

static Node argument(Node call, uint32_t position)
{
    return part(call, call.at.syntax->items.items[position]);
}

/* Fails where there is no entry yet to look back to. */
static void need_two_states(Checker *checker, Node call)
{
    const char *name = call.at.syntax->token->text;
    if (checker->clause == CLAUSE_REQUIRES || checker->clause == CLAUSE_ASSIGNS ||
        checker->clause == CLAUSE_DECREASES)
        fail(checker, call, "'%s' has no meaning in '%s', which speaks of the state at entry", name,
             checker->clause == CLAUSE_REQUIRES  ? "requires"
             : checker->clause == CLAUSE_ASSIGNS ? "assigns"
                                                 : "decreases");
}

static const Expr *check_old(Checker *checker, Node call, const Builtin *builtin)
{
    (void)builtin;
    need_two_states(checker, call);
    Node inner = argument(call, 0);
    inner.state = STATE_OLD;
    const Expr *value = check_value(checker, inner);
    return call.state == STATE_OLD ? value : expr_old(checker->arena, value);
}

static const Expr *check_at(Checker *checker, Node call, const Builtin *builtin)
{
    Node inner = argument(call, 0), label = argument(call, 1);
    const char *name = quote(checker, label);
    if (strcmp(name, "Pre") == 0 || strcmp(name, "Old") == 0)
        return check_old(checker, call, builtin);
    if (strcmp(name, "Here") == 0) {
        if (checker->clause == CLAUSE_VARIANT)
            fail(checker, call,
                 "a loop variant is a function of the present state, and has no '\\at'");
        if (checker->clause < CLAUSE_INVARIANT)
            fail(checker, label, "'Here' has a meaning only in a function's body");
        inner.state = STATE_NOW;
        const Expr *value = check_value(checker, inner);
        return call.state == STATE_NOW ? value : expr_here(checker->arena, value);
    }
    if (strcmp(name, "LoopEntry") != 0)
        fail(checker, label, "unknown label '%s'; there are 'LoopEntry', 'Here' and 'Pre'", name);
    if (checker->clause != CLAUSE_INVARIANT || call.state == STATE_OLD)
        fail(checker, label,
             "'LoopEntry' has a meaning only in a 'loop invariant', outside '\\old'");
    inner.state = STATE_LOOP_ENTRY;
    const Expr *value = check_value(checker, inner);
    return call.state == STATE_LOOP_ENTRY ? value : expr_loop_entry(checker->arena, value);
}

static const Expr *check_unchanged(Checker *checker, Node call, const Builtin *builtin)
{
    const Expr *now = check_value(checker, argument(call, 0));
    return check_equal(checker, call, now, check_old(checker, call, builtin));
}

static const Expr *check_liveness(Checker *checker, Node call, const Builtin *builtin)
{
    if (builtin->kind != EXPR_VALID) {
        need_two_states(checker, call);
        if (call.state == STATE_OLD)
            fail(checker, call, "'%s' compares two states; put the '\\old' inside it",
                 builtin->name);
    }
    Node inner = argument(call, 0);
    const Expr *value = check_value(checker, inner);
    if (value->sort != SORT_POINTER && value->sort != SORT_SET)
        fail(checker, inner, "'%s' takes a pointer or a set, but '%s' is %s", builtin->name,
             quote(checker, inner), describe(checker, value));
    if (builtin->kind == EXPR_VALID && array_of_elements(value))
        return elements_are_valid(checker, value);
    return expr_unary(checker->arena, builtin->kind, value);
}

static const Expr *conjoin(Checker *checker, const Expr *so_far, const Expr *next)
{
    return so_far ? expr_binary(checker->arena, EXPR_AND, so_far, next) : next;
}

/* Each pair checks its sets afresh, so that the limit on size counts what users of the Expr see. */
static const Expr *check_disjoint(Checker *checker, Node call, const Builtin *builtin)
{
    const Expr *all = NULL;
    for (uint32_t second = 1; second < call.at.syntax->items.count; second++) {
        const Expr *row = NULL;
        for (uint32_t first = 0; first < second; first++) {
            const Expr *a = check_set(checker, argument(call, first));
            const Expr *b = check_set(checker, argument(call, second));
            check_same_pointers(checker, call, a, b);
            row = conjoin(checker, row, expr_binary(checker->arena, builtin->kind, a, b));
        }
        all = conjoin(checker, all, row);
    }
    return all;
}

static const Expr *check_outside(Checker *checker, Node call, const Builtin *builtin)
{
    const Expr *pointer = check_pointer(checker, argument(call, 0));
    const Expr *set = check_set(checker, argument(call, 1));
    if (set->type && set->type->target->kind != TYPE_STRUCT)
        fail(checker, argument(call, 1),
             "'outside' takes a set of structs, but '%s' is %s; use 'owns' or '!='",
             quote(checker, argument(call, 1)), describe(checker, set));
    return expr_binary(checker->arena, builtin->kind, pointer, set);
}

static const Expr *check_card(Checker *checker, Node call, const Builtin *builtin)
{
    const Expr *set = check_set(checker, argument(call, 0));
    return expr_new(checker->arena,
                    (Expr){.kind = builtin->kind, .type = exact_type(checker), .a = set});
}

static const Expr *check_container_of(Checker *checker, Node call, const Builtin *builtin)
{
    (void)builtin;
    const Expr *pointer = check_pointer(checker, argument(call, 0));
    const Type *container = check_type(checker, argument(call, 1));
    Node path = argument(call, 2);
    Operand member = follow_path(checker, path, lvalue_at(pointer, container));
    const Type *target = pointer->type->target;
    if (member.bit_field || (target->kind != TYPE_VOID && !type_holds_at(member.type, 0, target)))
        fail(checker, path, "the member '%s' is a '%s', but the pointer is a '%s'",
             quote(checker, path), member.type->name, pointer->type->name);
    return expr_offset(checker->arena, pointer, -member.offset, pointer_to(checker, container));
}

/* Callers answer for the contract, wherever in the `requires` this stands. All that is left to
 * evaluate is that there is a function. */
static const Expr *check_obeys(Checker *checker, Node call, const Builtin *builtin)
{
    (void)builtin;
    if (checker->clause != CLAUSE_REQUIRES || !checker->scope->callback)
        fail(checker, call, "'\\obeys' has a meaning only in 'requires'");
    const Expr *pointer = check_pointer(checker, argument(call, 0));
    if (pointer->kind != EXPR_PARAM || pointer->type->target->kind != TYPE_FUNCTION)
        fail(checker, argument(call, 0),
             "'\\obeys' takes a parameter that points to a function; for a field or a variable, "
             "put the contract before the field or the typedef");
    const char *name = quote(checker, argument(call, 1)), *why = NULL;
    const Function *callback =
        checker->scope->callback(checker->scope->context, name, pointer, &why);
    if (!callback)
        fail(checker, argument(call, 1), "'%s' %s", name, why);
    VEC_PUSH(checker->arena, checker->contract->obeys,
             (Obedience){(uint32_t)pointer->number, callback});
    return expr_nonzero(checker->arena, pointer);
}

static const Expr *check_linked(Checker *checker, Node call, const Builtin *builtin)
{
    return check_shape(checker, call, builtin->kind, builtin->values, builtin->one_field);
}

static const Expr *check_forest(Checker *checker, Node call, const Builtin *builtin)
{
    return check_shapes_of_slots(checker, call, builtin->kind, builtin->one_field);
}

static const Expr *check_ownership(Checker *checker, Node call, const Builtin *builtin)
{
    (void)builtin;
    return check_owns(checker, call);
}

static const Expr *check_text(Checker *checker, Node call, const Builtin *builtin)
{
    return check_string(checker, call, builtin->kind);
}

static const Builtin builtins[] = {
    {"\\old", "E", check_old, EXPR_OLD, 1, 1, false},
    {"\\at", "E, LoopEntry", check_at, EXPR_LOOP_ENTRY, 2, 1, false},
    {"\\unchanged", "E", check_unchanged, EXPR_OLD, 1, 1, false},
    {"\\valid", "p", check_liveness, EXPR_VALID, 1, 1, false},
    {"\\fresh", "p", check_liveness, EXPR_FRESH, 1, 1, false},
    {"\\freed", "p", check_liveness, EXPR_FREED, 1, 1, false},
    {"\\obeys", "f, name", check_obeys, EXPR_OPERATOR, 2, 1, false},
    {"\\card", "S", check_card, EXPR_CARD, 1, 1, false},
    {"\\string", "s", check_text, EXPR_STRING, 1, 1, false},
    {"\\strlen", "s", check_text, EXPR_STRLEN, 1, 1, false},
    {"disjoint", "A, B, ...", check_disjoint, EXPR_DISJOINT, 0, MAX_ARGUMENTS, false},
    {"outside", "p, S", check_outside, EXPR_OUTSIDE, 2, 2, false},
    {"container_of", "p, struct T, member", check_container_of, EXPR_OFFSET, 3, 1, false},
    {"reach", "a, b, next", check_linked, EXPR_REACH, 3, 2, false},
    {"reach1", "a, b, next", check_linked, EXPR_REACH1, 3, 2, false},
    {"nodes", "a, next", check_linked, EXPR_NODES, 2, 1, false},
    {"segment", "a, b, next", check_linked, EXPR_SEGMENT, 3, 2, false},
    {"acyclic", "a, next", check_linked, EXPR_ACYCLIC, 2, 1, false},
    {"dag", "a, left|right", check_linked, EXPR_DAG, 2, 1, false},
    {"list", "a, next", check_linked, EXPR_DAG, 2, 1, true},
    {"tree", "a, left|right", check_linked, EXPR_TREE, 2, 1, false},
    {"ring", "a, next", check_linked, EXPR_REACH1, 2, 1, true},
    {"dlist", "a, next, prev", check_linked, EXPR_DLIST, 3, 1, true},
    {"dring", "a, next, prev", check_linked, EXPR_DRING, 3, 1, true},
    {"lists", "S->first, next", check_forest, EXPR_DAG, 2, 1, true},
    {"trees", "S->root, left|right", check_forest, EXPR_TREE, 2, 1, false},
    {"owns", "p, S, S->name, ...", check_ownership, EXPR_WHOLE, 0, MAX_ARGUMENTS, false},
};

static const Builtin *find_builtin(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(builtins); i++)
        if (strcmp(builtins[i].name, name) == 0)
            return &builtins[i];
    return NULL;
}

const Expr *check_builtin(Checker *checker, Node node)
{
    const Builtin *builtin = find_builtin(node.at.syntax->token->text);
    if (!builtin)
        return NULL;
    uint32_t count = node.at.syntax->items.count;
    if (builtin->count ? count != builtin->count : count < (builtin->kind == EXPR_WHOLE ? 1 : 2))
        fail(checker, node, "'%s' is given %u argument%s; write '%s(%s)'", builtin->name, count,
             count == 1 ? "" : "s", builtin->name, builtin->parameters);
    return builtin->check(checker, node, builtin);
}

uint64_t builtin_value_arguments(const char *name)
{
    const Builtin *builtin = find_builtin(name);
    return builtin ? UINT64_MAX >> (MAX_ARGUMENTS - builtin->values) : 0;
}

void list_builtins(Arena *arena, Strings *names)
{
    for (size_t i = 0; i < COUNT_OF(builtins); i++)
        VEC_PUSH(arena, *names, builtins[i].name);
}

const Expr *check_set_literal(Checker *checker, Node node)
{
    const Expr *set = NULL;
    for (uint32_t i = 0; i < node.at.syntax->items.count; i++) {
        Node item = argument(node, i);
        const Expr *pointer = check_pointer(checker, item);
        if (pointer->kind == EXPR_CONSTANT && pointer->number == 0)
            continue;

        const Expr *single = expr_unary(checker->arena, EXPR_SINGLETON, pointer);
        if (set)
            check_same_pointers(checker, item, set, single);
        set = set ? expr_binary(checker->arena, EXPR_UNION, set, single) : single;
    }
    return set ? set : expr_new(checker->arena, (Expr){.kind = EXPR_EMPTY});
}

/* The type that a quantifier with no set ranges over. */
static const Type *check_unbounded(Checker *checker, Node node)
{
    const Syntax *syntax = node.at.syntax;
    const char *keyword = syntax->token->text;
    if (checker->clause != CLAUSE_INVARIANT || !token_is(syntax->token, "\\forall"))
        fail(checker, node, "here '%s' ranges over a set; write '%s %s \\in nodes(...); ...'",
             keyword, keyword, syntax->items.items[0]->token->text);
    if (!node.must_hold)
        fail(checker, node,
             "a '\\forall' with no set stands only where it must hold: not under '!', in a "
             "condition or left of '==>'");
    const Type *type = check_type(checker, part(node, syntax->c));
    if (type->kind != TYPE_POINTER || type->target->kind != TYPE_STRUCT)
        fail(checker, part(node, syntax->c),
             "'\\forall' ranges over pointers to a struct, not '%s'", type->name);
    return type;
}

/* The quantifiers for the variables from `position` on, with the earlier ones in `bound`. */
static const Expr *quantify(Checker *checker, Node node, uint32_t position, const Quantified *bound)
{
    const Syntax *syntax = node.at.syntax;
    bool is_universal = token_is(syntax->token, "\\forall");
    if (position == syntax->items.count) {
        Node body = is_universal ? positive_part(node, syntax->b) : part(node, syntax->b);
        body.at.quantified = bound;
        return token_is(syntax->token, "\\union") ? check_set(checker, body)
                                                  : check_predicate(checker, body);
    }
    Node domain = part(node, syntax->a);
    const Expr *set = !syntax->a         ? NULL
                      : is_range(domain) ? check_range(checker, domain)
                                         : check_set(checker, domain);
    const Type *type = set ? set->type : check_unbounded(checker, node);
    if (!type)
        fail(checker, part(node, syntax->a),
             "the set is always empty, so its members have no type");
    const Token *name = syntax->items.items[position]->token;
    Variable *variable = NEW(checker->arena, Variable);
    *variable = (Variable){name->text, type, name->location};
    enter(checker, node);
    const Expr *body = quantify(checker, node, position + 1, &(Quantified){variable, bound});
    leave(checker);
    if (token_is(syntax->token, "\\union"))
        return body->type ? expr_union_of(checker->arena, variable, set, body) : body;
    return expr_quantifier(checker->arena, is_universal ? EXPR_FORALL : EXPR_EXISTS, variable, set,
                           body);
}

const Expr *check_quantifier(Checker *checker, Node node)
{
    return quantify(checker, node, 0, node.at.quantified);
}
