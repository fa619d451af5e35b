/* Guess and check. The guesses say that a pointer is usable, or that two things are apart. One that
 * is false of the failing input is added to the contract, and the search is run again. It must
 * leave all the code of the failing run reachable, or it would hide the bug and not explain it. */
#include "concrete/story/advice.h"

#include "concrete/evaluate.h"
#include "concrete/run.h"
#include "program/expr.h"
#include "program/expr_print.h"

enum {
    MAX_POINTERS = 16,
    MAX_SEARCHES = 24,
    MAX_CONJUNCTS = 3,
    STEPS_OF_A_SEARCH = 60000,
    EXTRA_OBJECTS = 3,
};

typedef VEC(const Expr *) Exprs;

typedef struct {
    Arena *arena;
    const Machine *failed;
    Exprs pointers; /* the parameters, and then what lies one step from them or in a global */
    Exprs sets;     /* the nodes of each shape that is required */
    Exprs guesses;  /* the weaker first */
    uint32_t searches;
} Adviser;

static void add_once(Adviser *adviser, Exprs *list, const Expr *expr)
{
    VEC_EACH (known, *list)
        if (expr_equal(*known, expr))
            return;
    VEC_PUSH(adviser->arena, *list, expr);
}

static void collect_sets(Adviser *adviser, const Expr *expr)
{
    if (expr->kind == EXPR_AND) {
        collect_sets(adviser, expr->a);
        collect_sets(adviser, expr->b);
    } else if (expr->link && expr->kind != EXPR_REACH) {
        add_once(adviser, &adviser->sets,
                 expr_shape(adviser->arena, EXPR_NODES, expr->a, NULL, expr->link));
    }
}

static void collect_fields(Adviser *adviser, const Expr *base, const Type *type)
{
    const Type *void_pointer = adviser->failed->program->void_pointer;
    VEC_EACH (cell, type->cells)
        if (cell->kind == CELL_POINTER && adviser->pointers.count < MAX_POINTERS)
            add_once(adviser, &adviser->pointers,
                     expr_load(adviser->arena,
                               type->kind == TYPE_POINTER
                                   ? base
                                   : expr_offset(adviser->arena, base, cell->offset, void_pointer),
                               cell->type));
}

static void collect_pointers(Adviser *adviser)
{
    const Machine *machine = adviser->failed;
    for (uint32_t i = 0; i < machine->function->parameters.count; i++) {
        const Type *type = machine->function->parameters.items[i]->type;
        if (type->kind == TYPE_POINTER && adviser->pointers.count < MAX_POINTERS)
            add_once(adviser, &adviser->pointers, expr_param(adviser->arena, type, i));
    }
    for (uint32_t i = 0, count = adviser->pointers.count; i < count; i++)
        collect_fields(adviser, adviser->pointers.items[i],
                       adviser->pointers.items[i]->type->target);
    VEC_EACH (object, machine->objects)
        if (object->global && !object->global->is_constant)
            collect_fields(adviser,
                           expr_new(adviser->arena, (Expr){.kind = EXPR_GLOBAL,
                                                           .type = machine->program->void_pointer,
                                                           .global = object->global}),
                           object->type);
}

static void guess(Adviser *adviser, const Expr *predicate)
{
    VEC_PUSH(adviser->arena, adviser->guesses, predicate);
}

static void guess_apart_from_set(Adviser *adviser, const Expr *pointer, const Expr *set)
{
    Arena *arena = adviser->arena;
    const Type *target = pointer->type->target, *node = set->type->target;
    if (expr_equal(pointer, set->a))
        return;
    Offsets members = {0};
    type_offsets_of(arena, target, node, &members);
    VEC_EACH (offset, members) {
        const Expr *member =
            target == node ? pointer : expr_offset(arena, pointer, *offset, set->type);
        guess(adviser, expr_not(arena, expr_binary(arena, EXPR_MEMBER, member, set)));
    }
    if (members.count == 0)
        guess(adviser, expr_binary(arena, EXPR_OUTSIDE, pointer, set));
}

static void guess_apart(Adviser *adviser, const Expr *a, const Expr *b)
{
    Arena *arena = adviser->arena;
    if (a->type == b->type) {
        guess(adviser, expr_compare(arena, OPERATOR_NE, a, b));
        return;
    }
    const Expr *pair[] = {a, b};
    for (int i = 0; i < 2; i++)
        if (pair[i]->type->target->kind == TYPE_STRUCT &&
            pair[i]->type->target->size >= pair[!i]->type->target->size)
            guess(adviser, expr_binary(arena, EXPR_OUTSIDE, pair[!i],
                                       expr_unary(arena, EXPR_SINGLETON, pair[i])));
}

static void make_guesses(Adviser *adviser)
{
    Arena *arena = adviser->arena;
    const Exprs *pointers = &adviser->pointers, *sets = &adviser->sets;
    for (uint32_t i = 0; i < pointers->count; i++) {
        guess(adviser, expr_nonzero(arena, pointers->items[i]));
        guess(adviser, expr_unary(arena, EXPR_VALID, pointers->items[i]));
        for (uint32_t j = 0; j < i; j++)
            guess_apart(adviser, pointers->items[j], pointers->items[i]);
        VEC_EACH (set, *sets)
            guess_apart_from_set(adviser, pointers->items[i], *set);
        if (i + 1 < pointers->count && pointers->items[i + 1]->kind == EXPR_PARAM)
            continue;
        /* Whole shapes that overlap are a likelier cause than any one field. */
        for (uint32_t a = 0; pointers->items[i]->kind == EXPR_PARAM && a < sets->count; a++)
            for (uint32_t b = a + 1; b < sets->count; b++)
                if (sets->items[a]->type == sets->items[b]->type)
                    guess(adviser,
                          expr_binary(arena, EXPR_DISJOINT, sets->items[a], sets->items[b]));
    }
}

typedef struct {
    Machine *machine;
    const Expr *guess;
    bool is_false;
} Test;

static bool is_null_alias(Evaluator *evaluator, const Expr *guess)
{
    return guess->kind == EXPR_OPERATOR && guess->b->kind != EXPR_CONSTANT &&
           is_null(evaluate_scalar(evaluator, guess->a));
}

/* Cells that the run never looked at have no part in the failure. */
static void test_at_entry(void *context)
{
    Test *test = context;
    Machine *machine = test->machine;
    Evaluator evaluator = evaluator_for(machine, &machine->frames[0], NULL);
    uint32_t known = machine->writes.count;
    evaluator.time = 0;
    test->is_false = !evaluate_predicate(&evaluator, test->guess, WANT_EITHER) &&
                     !evaluator.unreadable && !is_null_alias(&evaluator, test->guess) &&
                     machine->writes.count == known;
    VEC_EACH (object, machine->objects)
        while (object->initial >= known)
            object->initial = machine->writes.items[object->initial].previous;
    machine->writes.count = known;
}

static bool rules_out(Machine *machine, const Expr *predicate)
{
    Test test = {machine, predicate, false};
    return attempt(machine, test_at_entry, &test) && test.is_false;
}

static SearchOutcome search_with(Adviser *adviser, const Expr *predicate, bool *covered)
{
    const Machine *failed = adviser->failed;
    Function *function = arena_copy(adviser->arena, failed->function, sizeof *function);
    Contract *contract = NEW(adviser->arena, Contract);
    if (function->contract) {
        *contract = *function->contract;
        contract->requires = (Clauses){0};
        VEC_EACH (clause, function->contract->requires)
            VEC_PUSH(adviser->arena, contract->requires, *clause);
    }
    VEC_PUSH(adviser->arena, contract->requires, (Clause){.predicate = predicate});
    function->contract = contract;
    adviser->searches++;
    return search_failure(adviser->arena, failed->program, function,
                          &(SearchLimits){.max_objects = failed->entry_objects + EXTRA_OBJECTS,
                                          .max_steps = STEPS_OF_A_SEARCH,
                                          .alloc_succeeds = failed->alloc_succeeds,
                                          .covered = covered});
}

static bool keeps_code_reachable(const Adviser *adviser, const bool *covered)
{
    for (BlockId block = 0; block < adviser->failed->function->blocks.count; block++)
        if (adviser->failed->covered[block] && !covered[block])
            return false;
    return true;
}

/* Adds up to `room` guesses to `so_far`, which may be NULL and which `machine` still fails with. */
static const Expr *strengthen(Adviser *adviser, Machine *machine, const Expr *so_far, int room)
{
    VEC_EACH (next, adviser->guesses) {
        if (adviser->searches == MAX_SEARCHES || !rules_out(machine, *next))
            continue;
        const Expr *predicate =
            so_far ? expr_binary(adviser->arena, EXPR_AND, so_far, *next) : *next;
        bool *covered = NEW_ARRAY(adviser->arena, bool, machine->function->blocks.count);
        SearchOutcome outcome = search_with(adviser, predicate, covered);
        if (outcome.failure)
            predicate = room > 1
                            ? strengthen(adviser, outcome.failure->machine, predicate, room - 1)
                            : NULL;
        else if (outcome.clean_up_to <= (int32_t)adviser->failed->entry_objects ||
                 !keeps_code_reachable(adviser, covered))
            predicate = NULL;
        if (predicate)
            return predicate;
    }
    return NULL;
}

const char *missing_requires(Arena *arena, Machine *machine)
{
    const Contract *contract = machine->function->contract;
    Adviser adviser = {.arena = arena_child(arena), .failed = machine};
    if (contract)
        VEC_EACH (clause, contract->requires)
            collect_sets(&adviser, clause->predicate);
    collect_pointers(&adviser);
    make_guesses(&adviser);
    const Expr *predicate = NULL;
    for (int room = 1; room <= MAX_CONJUNCTS && !predicate; room++)
        predicate = strengthen(&adviser, machine, NULL, room);
    const char *text = predicate ? expr_print(arena, predicate, machine->function, false) : NULL;
    text = text ? arena_strdup(arena, text) : NULL;
    arena_free(adviser.arena);
    return text;
}
