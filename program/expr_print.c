/* The printer's names, connectives, sets and shapes. */
#include "program/expr_print.h"

#include <string.h>

#include "program/expr_phrase.h"
#include "support/text.h"

/* With no type it is a predicate, which C counts as an int. */
Phrase phrase_typed(const char *text, Level level, const Type *type)
{
    Phrase phrase = {text, level, NULL, type ? type->size : 4, !type || type->is_signed};
    if (type && type->kind == TYPE_POINTER && type->target->kind != TYPE_VOID)
        phrase.target = type->target;
    return phrase;
}

const char *phrase_within(Printer *printer, Phrase phrase, Level level)
{
    return phrase.level >= level ? phrase.text : arena_format(printer->arena, "(%s)", phrase.text);
}

Phrase phrase_infix(Printer *printer, Phrase a, const char *token, Phrase b, Level level)
{
    bool implies = level == LEVEL_IMPLIES, ends_open = implies && b.level == LEVEL_QUANTIFIER;
    const char *left = phrase_within(printer, a, level + (implies || level == LEVEL_RELATION));
    const char *right = ends_open ? b.text : phrase_within(printer, b, level + !implies);
    return phrase_typed(arena_format(printer->arena, "%s %s %s", left, token, right),
                        ends_open ? LEVEL_QUANTIFIER : level, NULL);
}

const char *phrase_name(Printer *printer, const char *name)
{
    if (name && *name && !strpbrk(name, "(.["))
        return name;
    printer->failed = true;
    return "?";
}

const char *link_print(Arena *arena, const Link *link)
{
    Text text = {.arena = arena};
    VEC_EACH (field, link->fields)
        text_format(&text, "%s%s", text.length ? "|" : "",
                    link_field_name(arena, link->node, *field));
    return text_string(&text);
}

/* Puts text that is meant for `state` there. */
static Phrase in_state(Printer *printer, Phrase phrase, ExprKind state)
{
    if (state == printer->state)
        return phrase;
    phrase.level = LEVEL_POSTFIX;
    if (state == EXPR_OLD)
        phrase.text = arena_format(printer->arena, "\\old(%s)", phrase.text);
    else
        phrase.text = arena_format(printer->arena, "\\at(%s, %s)", phrase.text,
                                   state == EXPR_HERE ? "Here" : "LoopEntry");
    return phrase;
}

static Phrase phrase_state(Printer *printer, const Expr *expr)
{
    ExprKind outer = printer->state;
    if (outer == EXPR_OLD && expr->kind == EXPR_LOOP_ENTRY)
        printer->failed = true;
    printer->state = expr->kind;
    Phrase inner = phrase_of(printer, expr->a);
    printer->state = outer;
    return in_state(printer, inner, expr->kind);
}

static bool is_parameter(const Printer *printer, const Variable *variable)
{
    VEC_EACH (parameter, printer->function->parameters)
        if (*parameter == variable)
            return true;
    return false;
}

static Phrase phrase_variable(Printer *printer, const Expr *expr)
{
    const Variable *variable = expr->kind == EXPR_PARAM
                                   ? printer->function->parameters.items[expr->number]
                                   : expr->variable;
    const char *name = variable->name;
    for (uint32_t i = 0; expr->kind == EXPR_BOUND && i < printer->bound.count; i++)
        if (printer->bound.items[i] == variable)
            name = printer->taken.items[printer->taken.count - printer->bound.count + i];
    Phrase phrase = phrase_typed(phrase_name(printer, name), LEVEL_POSTFIX, variable->type);
    if (expr->kind == EXPR_PARAM && printer->in_body)
        return in_state(printer, phrase, EXPR_OLD);
    if (expr->kind == EXPR_LOCAL && printer->state == EXPR_OLD && is_parameter(printer, variable))
        return in_state(printer, phrase, EXPR_HERE);
    return phrase;
}

static Phrase phrase_constant(Printer *printer, const Expr *expr)
{
    if (expr->sort == SORT_INT)
        return phrase_integer(printer, expr, expr->type->is_signed);
    if (expr->sort == SORT_PREDICATE)
        return phrase_typed(expr->number ? "true" : "false", LEVEL_POSTFIX, NULL);
    if (expr->number == 0)
        return (Phrase){.text = "NULL", .level = LEVEL_POSTFIX};
    return (Phrase){
        .text = arena_format(printer->arena, "(void *)0x%llx", (unsigned long long)expr->number),
        .level = LEVEL_PREFIX};
}

static bool is_taken(const Printer *printer, const char *name)
{
    VEC_EACH (taken, printer->taken)
        if (*taken && strcmp(*taken, name) == 0)
            return true;
    return false;
}

static const char *bind(Printer *printer, const Variable *variable)
{
    const char *stem = variable->name ? variable->name : "x", *name = stem;
    for (int suffix = 2; is_taken(printer, name); suffix++)
        name = arena_format(printer->arena, "%s%d", stem, suffix);
    VEC_PUSH(printer->arena, printer->taken, name);
    VEC_PUSH(printer->arena, printer->bound, variable);
    return name;
}

static Phrase phrase_quantifier(Printer *printer, const Expr *expr)
{
    const char *set = expr->a ? phrase_of(printer, expr->a).text : NULL;
    Text text = {.arena = printer->arena};
    text_add(&text, expr->kind == EXPR_FORALL ? "\\forall " : "\\exists ");
    if (!set)
        text_format(&text, "%s ", phrase_name(printer, expr->variable->type->target->name));
    const Expr *body = expr;
    uint32_t count = 0;
    for (; body->kind == expr->kind && body->variable->type == expr->variable->type &&
           expr_equal(body->a, expr->a);
         body = body->b)
        text_format(&text, "%s%s%s", count++ ? ", " : "", set ? "" : "*",
                    bind(printer, body->variable));
    if (set)
        text_format(&text, " \\in %s", set);
    text_format(&text, "; %s", phrase_of(printer, body).text);
    printer->taken.count -= count;
    printer->bound.count -= count;
    return phrase_typed(text_string(&text), LEVEL_QUANTIFIER, NULL);
}

static Phrase phrase_union_of(Printer *printer, const Expr *expr)
{
    const char *domain = phrase_of(printer, expr->a).text, *name = bind(printer, expr->variable);
    const char *text = arena_format(printer->arena, "\\union(%s \\in %s; %s)", name, domain,
                                    phrase_of(printer, expr->b).text);
    printer->taken.count--;
    printer->bound.count--;
    return phrase_typed(text, LEVEL_POSTFIX, NULL);
}

static Phrase phrase_choice(Printer *printer, const Expr *expr)
{
    Phrase pair[2];
    if (expr->sort == SORT_POINTER) {
        phrase_pointer_pair(printer, expr->b, expr->c, pair);
    } else if (expr->sort == SORT_INT) {
        pair[0] = phrase_integer(printer, expr->b, expr->type->is_signed);
        pair[1] = phrase_integer(printer, expr->c, expr->type->is_signed);
    } else {
        pair[0] = phrase_of(printer, expr->b);
        pair[1] = phrase_of(printer, expr->c);
    }
    Phrase phrase = pair[expr->b->kind == EXPR_CONSTANT];
    if (expr->sort == SORT_INT && phrase.size < 4)
        phrase = phrase_typed(NULL, LEVEL_CHOICE, NULL);
    phrase.level = LEVEL_CHOICE;
    phrase.text = arena_format(printer->arena, "%s ? %s : %s",
                               phrase_within(printer, phrase_of(printer, expr->a), LEVEL_IFF),
                               pair[0].text, pair[1].text);
    return phrase;
}

static Phrase call(Printer *printer, const char *name, const char *first, const char *second)
{
    return phrase_typed(arena_format(printer->arena, "%s(%s%s%s)", name, first, second ? ", " : "",
                                     second ? second : ""),
                        LEVEL_POSTFIX, NULL);
}

static Phrase phrase_shape(Printer *printer, const Expr *expr)
{
    static const char *const names[] = {
        [EXPR_REACH] = "reach",     [EXPR_REACH1] = "reach1",   [EXPR_NODES] = "nodes",
        [EXPR_SEGMENT] = "segment", [EXPR_ACYCLIC] = "acyclic", [EXPR_DAG] = "dag",
        [EXPR_TREE] = "tree",       [EXPR_DLIST] = "dlist",     [EXPR_DRING] = "dring"};
    Arena *arena = printer->arena;
    const Type *node = expr->link->node;
    const char *name = names[expr->kind], *rest = link_print(arena, expr->link);
    bool one_field = expr->link->fields.count == 1;
    if (expr->kind == EXPR_DAG && one_field)
        name = "list";
    if (expr->kind == EXPR_REACH1 && one_field && expr_equal(expr->a, expr->b))
        name = "ring";
    else if (expr->b)
        rest = arena_format(arena, "%s, %s", phrase_pointer(printer, expr->b, node).text, rest);
    if (expr->kind == EXPR_DLIST || expr->kind == EXPR_DRING)
        rest = arena_format(arena, "%s, %s", rest, link_field_name(arena, node, expr->number));
    const char *first = phrase_pointer(printer, expr->a, node).text;
    if (expr->a->kind == EXPR_CONSTANT && (!expr->b || expr->b->kind == EXPR_CONSTANT))
        first = arena_format(arena, "(%s *)%s", phrase_name(printer, node->name), first);
    return call(printer, name, first, rest);
}

/* "a, b" for the union of those singletons; NULL for any other set. */
static const char *listed_members(Printer *printer, const Expr *set)
{
    if (set->kind == EXPR_SINGLETON)
        return phrase_pointer(printer, set->a, set->type->target).text;
    if (set->kind != EXPR_UNION || set->b->kind != EXPR_SINGLETON)
        return NULL;
    const char *first = listed_members(printer, set->a);
    return first ? arena_format(printer->arena, "%s, %s", first, listed_members(printer, set->b))
                 : NULL;
}

static Phrase phrase_binary(Printer *printer, const Expr *expr, bool negated)
{
    static const struct {
        const char *token, *negation;
        Level level;
    } spellings[] = {[EXPR_AND] = {"&&", NULL, LEVEL_AND},
                     [EXPR_OR] = {"||", NULL, LEVEL_OR},
                     [EXPR_IMPLIES] = {"==>", NULL, LEVEL_IMPLIES},
                     [EXPR_IFF] = {"<==>", NULL, LEVEL_IFF},
                     [EXPR_UNION] = {"+", NULL, LEVEL_SUM},
                     [EXPR_DIFFERENCE] = {"-", NULL, LEVEL_SUM},
                     [EXPR_INTERSECTION] = {"*", NULL, LEVEL_PRODUCT},
                     [EXPR_MEMBER] = {"\\in", "\\notin", LEVEL_RELATION},
                     [EXPR_SUBSET] = {"<=", NULL, LEVEL_RELATION},
                     [EXPR_SET_EQUAL] = {"==", "!=", LEVEL_EQUALITY}};
    const char *members = listed_members(printer, expr);
    if (members)
        return phrase_typed(arena_format(printer->arena, "{%s}", members), LEVEL_POSTFIX, NULL);
    Phrase left = expr->kind == EXPR_MEMBER && expr->b->type
                      ? phrase_pointer(printer, expr->a, expr->b->type->target)
                      : phrase_of(printer, expr->a);
    return phrase_infix(printer, left,
                        negated ? spellings[expr->kind].negation : spellings[expr->kind].token,
                        phrase_of(printer, expr->b), spellings[expr->kind].level);
}

static Phrase phrase_not(Printer *printer, const Expr *a)
{
    if (a->kind == EXPR_MEMBER || a->kind == EXPR_SET_EQUAL)
        return phrase_binary(printer, a, true);
    const char *inner = phrase_within(printer, phrase_of(printer, a), LEVEL_PREFIX);
    return phrase_typed(arena_format(printer->arena, "!%s", inner), LEVEL_PREFIX, NULL);
}

static Phrase phrase_liveness(Printer *printer, const Expr *expr)
{
    const Expr *a = expr->a;
    if (expr->kind != EXPR_VALID)
        return call(printer, expr->kind == EXPR_FRESH ? "\\fresh" : "\\freed",
                    phrase_of(printer, a).text, NULL);
    Phrase inner =
        a->sort == SORT_SET ? phrase_of(printer, a) : phrase_pointer(printer, a, a->type->target);
    return call(printer, "\\valid", inner.text, NULL);
}

static Phrase phrase_array(Printer *printer, const Expr *expr)
{
    if (!expr->b)
        return phrase_typed(call(printer, expr->kind == EXPR_STRLEN ? "\\strlen" : "\\string",
                                 phrase_of(printer, expr->a).text, NULL)
                                .text,
                            LEVEL_POSTFIX, expr->type);
    const char *second = phrase_of(printer, expr->b).text;
    if (expr->kind == EXPR_RANGE)
        return phrase_typed(
            arena_format(printer->arena, "(%s .. %s)", phrase_of(printer, expr->a).text, second),
            LEVEL_POSTFIX, NULL);
    const char *array =
        phrase_within(printer, phrase_pointer(printer, expr->a, expr->type->target), LEVEL_POSTFIX);
    return phrase_typed(arena_format(printer->arena, "&%s[%s]", array, second), LEVEL_PREFIX,
                        expr->type);
}

Phrase phrase_of(Printer *printer, const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_CONSTANT:
        return phrase_constant(printer, expr);
    case EXPR_PARAM:
    case EXPR_LOCAL:
    case EXPR_BOUND:
        return phrase_variable(printer, expr);
    case EXPR_ADDRESS:
    case EXPR_GLOBAL:
    case EXPR_OFFSET:
        return phrase_address(printer, expr, NULL);
    case EXPR_FUNCTION:
        return phrase_typed(phrase_name(printer, expr->function->name), LEVEL_POSTFIX, expr->type);
    case EXPR_RESULT:
        return phrase_typed("\\result", LEVEL_POSTFIX, printer->function->result);
    case EXPR_LOAD:
        return phrase_load(printer, expr);
    case EXPR_OLD:
    case EXPR_LOOP_ENTRY:
    case EXPR_HERE:
        return phrase_state(printer, expr);
    case EXPR_OPERATOR:
        return phrase_operator(printer, expr);
    case EXPR_NOT:
        return phrase_not(printer, expr->a);
    case EXPR_CHOICE:
        return phrase_choice(printer, expr);
    case EXPR_FORALL:
    case EXPR_EXISTS:
        return phrase_quantifier(printer, expr);
    case EXPR_VALID:
    case EXPR_FRESH:
    case EXPR_FREED:
        return phrase_liveness(printer, expr);
    case EXPR_WHOLE:
        return call(printer, "owns", phrase_of(printer, expr->a).text, NULL);
    case EXPR_UNION_OF:
        return phrase_union_of(printer, expr);
    case EXPR_OUTSIDE:
    case EXPR_DISJOINT:
        return call(printer, expr->kind == EXPR_OUTSIDE ? "outside" : "disjoint",
                    phrase_of(printer, expr->a).text, phrase_of(printer, expr->b).text);
    case EXPR_CARD:
        return phrase_typed(call(printer, "\\card", phrase_of(printer, expr->a).text, NULL).text,
                            LEVEL_POSTFIX, expr->type);
    case EXPR_INDEX:
    case EXPR_RANGE:
    case EXPR_STRLEN:
    case EXPR_STRING:
        return phrase_array(printer, expr);
    case EXPR_EMPTY:
        return phrase_typed("\\empty", LEVEL_POSTFIX, NULL);
    default:
        return expr->link ? phrase_shape(printer, expr) : phrase_binary(printer, expr, false);
    }
}

static void take_free_names(Printer *printer, const Expr *expr)
{
    if (!expr)
        return;
    if (expr->kind == EXPR_PARAM)
        VEC_PUSH(printer->arena, printer->taken,
                 printer->function->parameters.items[expr->number]->name);
    else if (expr->kind == EXPR_LOCAL || expr->kind == EXPR_ADDRESS)
        VEC_PUSH(printer->arena, printer->taken, expr->variable->name);
    else if (expr->kind == EXPR_GLOBAL || expr->kind == EXPR_FUNCTION)
        VEC_PUSH(printer->arena, printer->taken,
                 expr->kind == EXPR_GLOBAL ? expr->global->name : expr->function->name);
    take_free_names(printer, expr->a);
    take_free_names(printer, expr->b);
    take_free_names(printer, expr->c);
}

const char *expr_print(Arena *arena, const Expr *expr, const Function *function, bool in_body)
{
    Printer printer = {
        .arena = arena_child(arena), .function = function, .in_body = in_body, .state = EXPR_HERE};
    take_free_names(&printer, expr);
    const char *text = phrase_of(&printer, expr).text;
    text = printer.failed ? NULL : arena_strdup(arena, text);
    arena_free(printer.arena);
    return text;
}
