/* Contracts as C expressions over runtime/contract.inc. */
#include <assert.h>
#include <inttypes.h>
#include <string.h>

#include "program/expr.h"
#include "report/reproducer/writer.h"

typedef struct {
    Arena *arena;
    const Function *function;
    bool of_callee;
    const char *when;
    VEC(const Variable *) bound;
    bool is_unsayable;
} Coder;

static const char *code_of(Coder *coder, const Expr *expr);

const char *argument_word(Arena *arena, const Function *function, uint32_t index, bool of_callee)
{
    const char *name = function->parameters.items[index]->name;
    if (of_callee || !name)
        return arena_format(arena, "hc_%s%u", of_callee ? "passed" : "argument", index);
    return arena_format(arena, "hc_old_%s", name);
}

static const char *operand_code(Coder *coder, const Expr *operand, bool is_signed)
{
    const char *code = code_of(coder, operand);
    if (expr_is_exact(operand))
        return strncmp(code, "(hc_exact)", strlen("(hc_exact)")) == 0
                   ? code
                   : arena_format(coder->arena, "(hc_exact)%s", code);
    return is_signed
               ? arena_format(coder->arena, "hc_signed(%d, %s)", (int)expr_width(operand), code)
               : code;
}

static const char *operator_code(Coder *coder, const Expr *expr)
{
    static const char *const symbols[] = {"+",  "-",  "*",  "/",  "/",  "%", "%",  "&", "|", "^",
                                          "<<", ">>", ">>", "==", "!=", "<", "<=", "<", "<="};
    Operator op = expr->operator;
    bool is_signed = op == OPERATOR_SDIV || op == OPERATOR_SREM || op == OPERATOR_ASHR ||
                     op == OPERATOR_SLT || op == OPERATOR_SLE || op == OPERATOR_SEXT;
    const char *code = operand_code(coder, expr->a, is_signed);
    if (expr->b && op < COUNT_OF(symbols))
        code = arena_format(coder->arena, "(%s %s %s)", code, symbols[op],
                            operand_code(coder, expr->b, is_signed));
    if (expr_is_exact(expr))
        return arena_format(coder->arena, "(hc_exact)%s", code);
    return is_comparison(op)
               ? code
               : arena_format(coder->arena, "hc_cut(%d, %s)", (int)expr_width(expr), code);
}

static const char *link_code(const Coder *coder, const Link *link)
{
    const char *fields = NULL;
    VEC_EACH (field, link->fields)
        fields = fields ? arena_format(coder->arena, "%s, %" PRId64, fields, *field)
                        : arena_format(coder->arena, "%" PRId64, *field);
    return arena_format(coder->arena, "HC_FIELDS(%s)", fields);
}

static const char *shape_code(Coder *coder, const Expr *expr)
{
    static const char *const names[] = {"reach", "reach1", "nodes", "segment", "acyclic",
                                        "dag",   "tree",   "dlist", "dring"};
    Arena *arena = coder->arena;
    const char *code = arena_format(arena, "hc_%s(%s, %s", names[expr->kind - EXPR_REACH],
                                    coder->when, code_of(coder, expr->a));
    if (expr->b)
        code = arena_format(arena, "%s, %s", code, code_of(coder, expr->b));
    code = arena_format(arena, "%s, %s", code, link_code(coder, expr->link));
    if (expr->kind == EXPR_DLIST || expr->kind == EXPR_DRING)
        code = arena_format(arena, "%s, %" PRId64, code, expr->number);
    return arena_format(arena, "%s)", code);
}

static const char *members_code(Coder *coder, const Expr *expr)
{
    const char *code = code_of(coder, expr);
    return expr->sort == SORT_SET ? code : arena_format(coder->arena, "hc_just(%s)", code);
}

static int64_t member_size(const Expr *expr)
{
    return expr->type && expr->type->target->kind != TYPE_FUNCTION ? expr->type->target->size : 0;
}

static const char *bound_name(const Coder *coder, const Variable *variable)
{
    assert(coder->bound.items);
    uint32_t depth = coder->bound.count - 1;
    while (coder->bound.items[depth] != variable)
        depth--;
    return arena_format(coder->arena, "hc_each%u", depth);
}

static const char *quantifier_code(Coder *coder, const Expr *expr)
{
    coder->is_unsayable |= !expr->a;
    const char *range = expr->a ? code_of(coder, expr->a) : "";
    VEC_PUSH(coder->arena, coder->bound, expr->variable);
    const char *name = bound_name(coder, expr->variable), *body = code_of(coder, expr->b);
    coder->bound.count--;
    return arena_format(coder->arena, "%s(%s, %s, %s)",
                        expr->kind == EXPR_FORALL   ? "HC_FORALL"
                        : expr->kind == EXPR_EXISTS ? "HC_EXISTS"
                                                    : "HC_UNION_OF",
                        name, range, body);
}

static const char *code_when(Coder *coder, const Expr *expr, const char *when)
{
    const char *before = coder->when;
    coder->when = when;
    const char *code = code_of(coder, expr);
    coder->when = before;
    return code;
}

static const char *binary_code(Coder *coder, const Expr *expr)
{
    static const char *const forms[][3] = {
        [EXPR_AND] = {"(", " && ", ")"},
        [EXPR_OR] = {"(", " || ", ")"},
        [EXPR_IMPLIES] = {"(!", " || ", ")"},
        [EXPR_IFF] = {"(!", " == !", ")"},
        [EXPR_UNION] = {"hc_union(", ", ", ")"},
        [EXPR_DIFFERENCE] = {"hc_difference(", ", ", ")"},
        [EXPR_INTERSECTION] = {"hc_intersection(", ", ", ")"},
        [EXPR_MEMBER] = {"hc_member(", ", ", ")"},
        [EXPR_SUBSET] = {"hc_subset(", ", ", ")"},
        [EXPR_SET_EQUAL] = {"hc_same_set(", ", ", ")"},
        [EXPR_DISJOINT] = {"hc_disjoint(", ", ", ")"},
    };
    const char *const *form = forms[expr->kind];
    const char *a = code_of(coder, expr->a), *b = code_of(coder, expr->b);
    return arena_format(coder->arena, "%s%s%s%s%s", form[0], a, form[1], b, form[2]);
}

static const char *address_code(Coder *coder, const char *name)
{
    coder->is_unsayable |= !name;
    return arena_format(coder->arena, "HC_WORD(&%s)", name ? name : "");
}

static const char *leaf_code(Coder *coder, const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_CONSTANT:
        if (expr_is_exact(expr))
            return arena_format(coder->arena, "(hc_exact)(long long)%" PRIu64 "ULL",
                                (uint64_t)expr->number);
        return c_number(coder->arena, number_value((uint64_t)expr->number), NULL);
    case EXPR_PARAM:
        return argument_word(coder->arena, coder->function, (uint32_t)expr->number,
                             coder->of_callee);
    case EXPR_LOCAL:
        return c_word(coder->arena, expr->variable->name, expr->type);
    case EXPR_ADDRESS:
        return address_code(coder, expr->variable->name);
    case EXPR_GLOBAL:
        coder->is_unsayable |= !expr->global->name;
        return arena_format(coder->arena, "HC_WORD(%s)",
                            expr->global->name ? global_address_code(coder->arena, expr->global)
                                               : "");
    case EXPR_FUNCTION:
        return arena_format(coder->arena, "HC_WORD(%s)",
                            function_address_code(coder->arena, expr->function));
    case EXPR_BOUND:
        return arena_format(coder->arena, "%s%s", expr_is_exact(expr) ? "(long long)" : "",
                            bound_name(coder, expr->variable));
    default:
        coder->is_unsayable |= coder->of_callee;
        return "hc_result";
    }
}

static const char *code_of(Coder *coder, const Expr *expr)
{
    Arena *arena = coder->arena;
    if (expr->kind <= EXPR_RESULT)
        return leaf_code(coder, expr);
    if (expr->kind >= EXPR_REACH)
        return shape_code(coder, expr);
    switch (expr->kind) {
    case EXPR_OFFSET:
        if (expr->number == 0)
            return code_of(coder, expr->a);
        return arena_format(arena, "(%s + %" PRId64 ")", code_of(coder, expr->a), expr->number);
    case EXPR_LOAD:
        return arena_format(arena, "hc_load(%s, %s, %" PRId64 ")", coder->when,
                            code_of(coder, expr->a), expr->type->size);
    case EXPR_OLD:
    case EXPR_HERE:
    case EXPR_LOOP_ENTRY:
        coder->is_unsayable |= expr->kind == EXPR_LOOP_ENTRY;
        return code_when(coder, expr->a,
                         expr->kind == EXPR_OLD && !coder->of_callee ? "HC_OLD" : "HC_NOW");
    case EXPR_OPERATOR:
        return operator_code(coder, expr);
    case EXPR_NOT:
        return arena_format(arena, "(!%s)", code_of(coder, expr->a));
    case EXPR_CHOICE:
        return arena_format(arena, "(%s ? %s : %s)", code_of(coder, expr->a),
                            code_of(coder, expr->b), code_of(coder, expr->c));
    case EXPR_FORALL:
    case EXPR_EXISTS:
    case EXPR_UNION_OF:
        return quantifier_code(coder, expr);
    case EXPR_VALID:
    case EXPR_FRESH:
    case EXPR_FREED:
        return arena_format(arena, "hc_%s(%s, %s, %" PRId64 ")",
                            (const char *[]){"valid", "fresh", "freed"}[expr->kind - EXPR_VALID],
                            coder->when, members_code(coder, expr->a), member_size(expr->a));
    case EXPR_WHOLE:
        return arena_format(arena, "hc_whole(%s, %s)", coder->when, members_code(coder, expr->a));
    case EXPR_OUTSIDE:
        return arena_format(arena, "hc_outside(%s, %s, %" PRId64 ")", code_of(coder, expr->a),
                            code_of(coder, expr->b), member_size(expr->b));
    case EXPR_INDEX:
        return arena_format(arena, "(%s + (hc_word)%s * %" PRId64 ")", code_of(coder, expr->a),
                            code_of(coder, expr->b), expr->number);
    case EXPR_RANGE:
        return arena_format(arena, "hc_range(%s, %s)", code_of(coder, expr->a),
                            code_of(coder, expr->b));
    case EXPR_STRLEN:
    case EXPR_STRING:
        return arena_format(arena, "hc_%s(%s, %s)", expr->kind == EXPR_STRLEN ? "strlen" : "string",
                            coder->when, code_of(coder, expr->a));
    case EXPR_CARD:
        return arena_format(arena, "hc_card(%s)", code_of(coder, expr->a));
    case EXPR_EMPTY:
        return "hc_empty";
    case EXPR_SINGLETON:
        return arena_format(arena, "hc_singleton(%s)", code_of(coder, expr->a));
    default:
        return binary_code(coder, expr);
    }
}

const char *check_code(Arena *arena, const Function *function, bool of_callee, const char *what,
                       const Clause *clause)
{
    Coder coder = {.arena = arena, .function = function, .of_callee = of_callee, .when = "HC_NOW"};
    const char *code = code_of(&coder, clause->predicate);
    if (coder.is_unsayable)
        return NULL;
    return arena_format(arena, "HC_CHECK(%s, %s)",
                        c_string(arena, arena_format(arena, "%s %s", what, clause->text)), code);
}

const char *members_at_entry(Arena *arena, const Function *function, const Expr *expr)
{
    Coder coder = {.arena = arena, .function = function, .when = "HC_NOW"};
    const char *code = members_code(&coder, expr);
    return coder.is_unsayable ? NULL : code;
}

const char *allowance_code(Arena *arena, const Function *function, const Assignable *item)
{
    const char *bases = members_at_entry(arena, function, item->base);
    int64_t size = item->size > 0 && item->size < UNBOUNDED_SIZE ? item->size : 1;
    if (!bases)
        return NULL;
    return arena_format(arena, "HC_ALLOW(%s, %" PRId64 ", %" PRId64 ", %s)", bases, item->offset,
                        size,
                        item->whole      ? "HC_WHOLE"
                        : item->is_field ? "HC_FIELD"
                                         : "HC_PLACE");
}

const char *members_at_call(Arena *arena, const Function *callee, const Expr *expr)
{
    Coder coder = {.arena = arena, .function = callee, .of_callee = true, .when = "HC_NOW"};
    const char *code = members_code(&coder, expr);
    return coder.is_unsayable ? NULL : code;
}

void write_requires(Writer *writer, const Function *callee, const char *indent, const char *end)
{
    const char *what = arena_format(writer->arena, "%s requires", callee->name);
    VEC_EACH (clause, callee->contract->requires) {
        const char *check = check_code(writer->arena, callee, true, what, clause);
        if (check)
            text_format(&writer->out, "%s%s;%s", indent, check, end);
    }
}
