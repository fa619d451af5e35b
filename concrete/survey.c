/* Collects, before any run, the globals, numbers and strings that a function mentions.
 *
 * One pass over the function, its callees and all their annotations. */
#include "concrete/survey.h"

#include "concrete/c_strings.h"
#include "concrete/library.h"
#include "concrete/number.h"
#include "concrete/shape_plan.h"
#include "support/map.h"

enum { MAX_NUMBERS = 96, MAX_KEYWORDS = 6, MAX_LENGTHS = 9, MAX_ARRAY_LENGTH = 1024 };

typedef struct {
    Arena *arena;
    Survey *survey;
    Map seen; /* functions, globals and expressions, by address */
    VEC(const Function *) waiting;
} Surveyor;

bool is_addressed(const Survey *survey, const Global *global)
{
    VEC_EACH (known, survey->addressed)
        if (*known == global)
            return true;
    return false;
}

static bool is_new(Surveyor *surveyor, const void *thing)
{
    if (!thing || map_get(&surveyor->seen, &thing, sizeof thing) != MAP_ABSENT)
        return false;
    map_put(surveyor->arena, &surveyor->seen, &thing, sizeof thing, 0);
    return true;
}

static void note_number(Surveyor *surveyor, int64_t number)
{
    VEC_EACH (known, surveyor->survey->numbers)
        if (*known == number)
            return;
    if (surveyor->survey->numbers.count < MAX_NUMBERS)
        VEC_PUSH(surveyor->arena, surveyor->survey->numbers, number);
}

static void note_with_neighbours(Surveyor *surveyor, int64_t number)
{
    note_number(surveyor, number);
    note_number(surveyor, (int64_t)((uint64_t)number + 1));
    note_number(surveyor, (int64_t)((uint64_t)number - 1));
}

static void note_references(Surveyor *surveyor, const Global *global, const Function *function)
{
    if (is_new(surveyor, function))
        VEC_PUSH(surveyor->arena, surveyor->waiting, function);
    if (is_new(surveyor, global) && !global->is_constant)
        VEC_PUSH(surveyor->arena, surveyor->survey->globals, global);
}

static void note_address(Surveyor *surveyor, const Global *global)
{
    if (global && !is_addressed(surveyor->survey, global))
        VEC_PUSH(surveyor->arena, surveyor->survey->addressed, global);
}

static const Global *global_behind_expr(const Expr *expr)
{
    while (expr && expr->kind == EXPR_OFFSET)
        expr = expr->a;
    return expr ? expr->global : NULL;
}

static void note_addresses_used(Surveyor *surveyor, const Function *function,
                                const Instruction *user)
{
    if (user->opcode >= OP_OFFSET && user->opcode <= OP_TOUCH && user->opcode != OP_STORE &&
        user->opcode != OP_FREE)
        return;
    for (uint32_t i = user->opcode == OP_STORE; i < user->operands.count; i++) {
        const Instruction *source = &function->values.items[user->operands.items[i]];
        while (source->opcode == OP_OFFSET || source->opcode == OP_INDEX)
            source = &function->values.items[source->operands.items[0]];
        note_address(surveyor, source->global);
    }
}

static void note_keywords(Surveyor *surveyor, const Function *function, const Instruction *call)
{
    if (call->opcode != OP_OPAQUE || !is_call_of(call, " strcmp strncmp strcasecmp strncasecmp "))
        return;
    VEC_EACH (operand, call->operands) {
        const Global *global = function->values.items[*operand].global;
        if (global && global->is_constant && surveyor->survey->keywords.count < MAX_KEYWORDS)
            VEC_PUSH(surveyor->arena, surveyor->survey->keywords, global);
    }
}

static bool is_length(const Function *function, const Instruction *value)
{
    while (value->opcode == OP_OPERATOR && !is_comparison(value->operator))
        value = &function->values.items[value->operands.items[0]];
    return value->opcode == OP_OPAQUE && is_call_of(value, " strlen strnlen ");
}

static void note_lengths(Surveyor *surveyor, const Function *function, const Instruction *test)
{
    Survey *survey = surveyor->survey;
    for (uint32_t side = 0;
         test->opcode == OP_OPERATOR && is_comparison(test->operator) && side < 2; side++) {
        const Instruction *bound = &function->values.items[test->operands.items[side]];
        if (bound->opcode != OP_CONSTANT || bound->number < 2 || bound->number >= LONGEST_BUFFER ||
            !is_length(function, &function->values.items[test->operands.items[!side]]))
            continue;
        for (int64_t length = bound->number - 1; length <= bound->number + 1; length++) {
            bool is_known = length < 2 || survey->lengths.count == MAX_LENGTHS;
            VEC_EACH (known, survey->lengths)
                is_known |= *known == length;
            if (!is_known)
                VEC_PUSH(surveyor->arena, survey->lengths, length);
        }
    }
}

static void note_array(Surveyor *surveyor, const Instruction *value)
{
    const Type *type = value->global && !value->global->is_constant ? value->global->type
                       : makes_local(value)                         ? value->type
                                                                    : NULL;
    int64_t length = type && type->kind == TYPE_ARRAY ? type->length
                     : value->opcode == OP_INDEX && value->number > 0
                         ? value->array_size / value->number
                     : value->opcode == OP_OFFSET ? value->array_size
                                                  : 0;
    if (length > surveyor->survey->longest_array && length <= MAX_ARRAY_LENGTH)
        surveyor->survey->longest_array = length;
}

static void note_expr(Surveyor *surveyor, const Expr *expr)
{
    if (!is_new(surveyor, expr))
        return;
    if (expr->kind == EXPR_CONSTANT && expr->sort == SORT_INT) {
        /* A mathematical integer is wider than its constants. */
        uint32_t width = expr->type->size < 8 ? 8 * (uint32_t)expr->type->size : 64;
        note_with_neighbours(surveyor, sign_extend(width, (uint64_t)expr->number));
    }
    note_references(surveyor, expr->global, expr->function);
    if (expr->kind != EXPR_LOAD && expr->kind != EXPR_OFFSET) {
        note_address(surveyor, global_behind_expr(expr->a));
        note_address(surveyor, global_behind_expr(expr->b));
        note_address(surveyor, global_behind_expr(expr->c));
    }
    note_expr(surveyor, expr->a);
    note_expr(surveyor, expr->b);
    note_expr(surveyor, expr->c);
}

static void note_clauses(Surveyor *surveyor, const Clauses *clauses)
{
    VEC_EACH (clause, *clauses)
        note_expr(surveyor, clause->predicate);
}

static void note_function(Surveyor *surveyor, const Function *function)
{
    if (function->contract) {
        note_clauses(surveyor, &function->contract->requires);
        note_clauses(surveyor, &function->contract->ensures);
        VEC_EACH (item, function->contract->assigns)
            note_expr(surveyor, item->base);
        if (function->blocks.count == 0 || function->contract->trusted)
            plan_ensured_shapes(surveyor->arena, surveyor->survey, function);
    }
    VEC_EACH (value, function->values) {
        if (value->opcode == OP_CONSTANT && value->width > 1)
            note_with_neighbours(surveyor, sign_extend(value->width, (uint64_t)value->number));
        if (value->clause)
            note_expr(surveyor, value->clause->predicate);
        note_references(surveyor, value->global, value->function);
        note_addresses_used(surveyor, function, value);
        note_keywords(surveyor, function, value);
        note_lengths(surveyor, function, value);
        note_array(surveyor, value);
    }
    VEC_EACH (block, function->blocks) {
        surveyor->survey->has_loop |= block->loop != NULL;
        if (block->loop)
            note_clauses(surveyor, &block->loop->invariants);
    }
}

const Survey *survey_function(Arena *arena, const Function *function, const SearchLimits *limits)
{
    Surveyor surveyor = {.arena = arena, .survey = NEW(arena, Survey)};
    note_with_neighbours(&surveyor, 1);
    note_number(&surveyor, -1);
    VEC_EACH (number, limits->numbers)
        note_number(&surveyor, *number);
    note_references(&surveyor, NULL, function);
    for (uint32_t next = 0; next < surveyor.waiting.count; next++)
        note_function(&surveyor, surveyor.waiting.items[next]);
    if (function->contract)
        plan_required_shapes(arena, surveyor.survey, function);
    return surveyor.survey;
}
