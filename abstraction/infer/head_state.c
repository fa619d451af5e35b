/* Evaluating all the propositions of a vocabulary in one state, which gives its valuation.
 *
 * The vocabulary is compiled once into a list of steps, shared where subexpressions are equal.
 * Each step is then computed for all values of the variables that it depends on. */
#include "abstraction/infer/head_state.h"

#include <string.h>

#include "program/expr.h"

enum { NO_STEP = UINT32_MAX, MAX_LINKS = 8 };
enum { ON_X = 1, ON_Y = 2 };

/* Without padding, to serve as a key. */
typedef struct {
    uint32_t kind, moment, at_loop_entry, operation;
    uint32_t a, b, c, width;
    int64_t number;
    const void *subject; /* a variable, global or type, or the expression of what is not followed */
} StepKey;

typedef struct {
    StepKey key;
    const Expr *expr;
    uint32_t depends, family, link, operand_width;
    Datum *values;
} Operation;

struct VocabularyEvaluator {
    Arena *arena;
    const Vocabulary *vocabulary;
    VEC(Operation) steps;
    Map step_ids;
    Links links;
    Indices ground, *unary, *binary;
    /* Of the state at hand: */
    HeadState *head_state;

    uint32_t *element_counts;
    Datum successors[MOMENT_COUNT][MAX_LINKS][MAX_POINTS],
        closures[MOMENT_COUNT][MAX_LINKS][MAX_POINTS];
    uint64_t has_successors[MOMENT_COUNT][MAX_LINKS], has_closure[MOMENT_COUNT][MAX_LINKS];
};

static const Datum OPEN = {0, DATUM_OPEN};

Datum head_state_point(HeadState *head_state, Value pointer)
{
    for (uint32_t i = 0; i < head_state->point_count; i++)
        if (head_state->points[i].object == pointer.object &&
            head_state->points[i].number == pointer.number)
            return known(i);
    if (head_state->point_count == MAX_POINTS)
        return OPEN;
    head_state->points[head_state->point_count] = pointer;
    return known(head_state->point_count++);
}

typedef struct {
    Moment moment;
    bool at_loop_entry;
    uint32_t family;
} ExprSite;

static uint32_t link_number(VocabularyEvaluator *p, const Link *link)
{
    for (uint32_t i = 0; i < p->links.count; i++)
        if (link_equal(p->links.items[i], link))
            return i;
    VEC_PUSH(p->arena, p->links, link);
    return p->links.count - 1;
}

static uint32_t add_step(VocabularyEvaluator *p, Operation step)
{
    uint32_t id = map_get(&p->step_ids, &step.key, sizeof step.key);
    if (id != MAP_ABSENT)
        return id;
    uint32_t operands[] = {step.key.a, step.key.b, step.key.c};
    for (size_t i = 0; i < COUNT_OF(operands); i++)
        step.depends |= operands[i] == NO_STEP ? 0 : p->steps.items[operands[i]].depends;
    step.values = NEW_ARRAY(p->arena, Datum,
                            step.depends == (ON_X | ON_Y) ? MAX_ELEMENTS * MAX_ELEMENTS
                            : step.depends                ? MAX_ELEMENTS
                                                          : 1);
    map_put(p->arena, &p->step_ids, &step.key, sizeof step.key, p->steps.count);
    VEC_PUSH(p->arena, p->steps, step);
    return p->steps.count - 1;
}

static ExprSite site_within(ExprSite site, ExprKind kind)
{
    site.moment = kind == EXPR_OLD    ? MOMENT_OLD
                  : kind == EXPR_HERE ? MOMENT_NOW
                                      : MOMENT_LOOP_ENTRY;
    site.at_loop_entry = kind == EXPR_OLD ? site.at_loop_entry : kind == EXPR_LOOP_ENTRY;
    return site;
}

static uint32_t width_of(const Expr *expr)
{
    return expr->sort == SORT_INT ? 8 * (uint32_t)expr->type->size : expr->sort == SORT_PREDICATE;
}

static bool is_outside_one(const Expr *expr)
{
    return expr->kind == EXPR_OUTSIDE && expr->b->kind == EXPR_SINGLETON;
}

/* A set becomes the predicate "it has `member`". */
static uint32_t compile(VocabularyEvaluator *p, const Expr *expr, ExprSite site, uint32_t member)
{
    if (!expr)
        return NO_STEP;
    if (expr->kind == EXPR_OLD || expr->kind == EXPR_LOOP_ENTRY || expr->kind == EXPR_HERE)
        return compile(p, expr->a, site_within(site, expr->kind), member);
    if (expr->kind == EXPR_MEMBER)
        return compile(p, expr->b, site, compile(p, expr->a, site, NO_STEP));
    const Expr *second = is_outside_one(expr) ? expr->b->a : expr->b;
    Operation step = {
        .expr = expr, .family = site.family, .operand_width = expr->a ? width_of(expr->a) : 0};
    StepKey *key = &step.key;
    *key = (StepKey){.kind = expr->kind,
                     .width = width_of(expr),
                     .number = expr->number,
                     .operation = expr->operator};
    key->a = compile(p, expr->kind == EXPR_LOAD ? expr_base(expr->a, &key->number) : expr->a, site,
                     member);
    key->b = compile(p, second, site, member);
    key->c = expr->sort == SORT_SET && expr->kind != EXPR_CHOICE
                 ? member
                 : compile(p, expr->c, site, member);
    key->subject = expr->variable ? (const void *)expr->variable
                   : expr->global ? (const void *)expr->global
                                  : (const void *)expr->function;
    if (expr->kind == EXPR_VALID || expr->kind == EXPR_FRESH || expr->kind == EXPR_FREED)
        key->subject = expr->a ? expr->a->type->target : NULL;
    if (expr->link)
        key->operation = step.link = link_number(p, expr->link);
    if (expr->link || expr->kind == EXPR_LOAD ||
        (expr->kind >= EXPR_VALID && expr->kind <= EXPR_FREED))
        key->moment = site.moment;
    key->at_loop_entry = expr->kind == EXPR_LOCAL && site.at_loop_entry;
    if (expr->kind == EXPR_BOUND)
        step.depends = expr->variable == p->vocabulary->families.items[site.family].x ? ON_X : ON_Y;
    return add_step(p, step);
}

static Indices compile_all(VocabularyEvaluator *p, const Propositions *propositions,
                           uint32_t family)
{
    Indices steps = {0};
    VEC_EACH (proposition, *propositions)
        VEC_PUSH(
            p->arena, steps,
            compile(p, proposition->predicate, (ExprSite){MOMENT_NOW, false, family}, NO_STEP));
    return steps;
}

VocabularyEvaluator *evaluator_new(Arena *arena, const Vocabulary *vocabulary)
{
    uint32_t count = vocabulary->families.count;
    VocabularyEvaluator *p = NEW(arena, VocabularyEvaluator);
    p->arena = arena;
    p->vocabulary = vocabulary;
    p->unary = NEW_ARRAY(arena, Indices, count);
    p->binary = NEW_ARRAY(arena, Indices, count);

    p->element_counts = NEW_ARRAY(arena, uint32_t, count);
    p->ground = compile_all(p, &vocabulary->ground, 0);
    for (uint32_t f = 0; f < count; f++) {
        p->unary[f] = compile_all(p, &vocabulary->families.items[f].unary, f);
        p->binary[f] = compile_all(p, &vocabulary->families.items[f].binary, f);
    }
    return p;
}

static Datum successors_of(VocabularyEvaluator *p, const Operation *step, uint32_t point)
{
    Datum *successors = &p->successors[step->key.moment][step->link][point];
    uint64_t *has = &p->has_successors[step->key.moment][step->link];
    if (!(*has >> point & 1))
        *successors = p->head_state->source->successors(p->head_state, step->key.moment,
                                                        step->expr->link, point);
    *has |= UINT64_C(1) << point;
    return *successors;
}

static Datum spread(VocabularyEvaluator *p, const Operation *step, uint64_t reached,
                    uint64_t avoided)
{
    for (uint64_t done = avoided; reached & ~done;) {
        uint32_t point = (uint32_t)__builtin_ctzll(reached & ~done);
        Datum successors = successors_of(p, step, point);
        if (successors.certainty != DATUM_KNOWN)
            return OPEN;
        reached |= successors.value;
        done |= UINT64_C(1) << point;
    }
    return known(reached);
}

static Datum closure_of(VocabularyEvaluator *p, const Operation *step, uint32_t point)
{
    Datum *closure = &p->closures[step->key.moment][step->link][point];
    uint64_t *has = &p->has_closure[step->key.moment][step->link];
    if (!(*has >> point & 1))
        *closure = spread(p, step, UINT64_C(1) << point, 0);
    *has |= UINT64_C(1) << point;
    return *closure;
}

static bool is_null(const HeadState *head_state, uint64_t point)
{
    return head_state->points[point].object == 0 && head_state->points[point].number == 0;
}

static Datum follow_links(VocabularyEvaluator *p, const Operation *step, Datum a, Datum b,
                          Datum member)
{
    HeadState *head_state = p->head_state;
    ExprKind kind = step->expr->kind;
    Datum to = kind == EXPR_DAG               ? head_state_point(head_state, (Value){0, 0})
               : step->expr->sort == SORT_SET ? member
                                              : b;
    if (step->link >= MAX_LINKS || to.certainty != DATUM_KNOWN)
        return OPEN;
    if (step->expr->sort == SORT_SET &&
        (is_null(head_state, to.value) || (kind == EXPR_SEGMENT && to.value == b.value)))
        return known(false);
    Datum reached = kind == EXPR_REACH1 ? successors_of(p, step, (uint32_t)a.value)
                                        : known(UINT64_C(1) << a.value);
    if (kind == EXPR_REACH1 || kind == EXPR_SEGMENT)
        reached =
            reached.certainty == DATUM_KNOWN
                ? spread(p, step, reached.value, kind == EXPR_SEGMENT ? UINT64_C(1) << b.value : 0)
                : OPEN;
    else
        reached = closure_of(p, step, (uint32_t)a.value);
    if (reached.certainty == DATUM_KNOWN && (reached.value >> to.value & 1))
        return known(true);
    bool is_sure = reached.certainty == DATUM_KNOWN &&
                   head_state->source->can_be_reached(head_state, step->key.moment,
                                                      step->expr->link, (uint32_t)to.value);
    return is_sure ? known(false) : OPEN;
}

static Datum has_status(HeadState *head_state, const Operation *step, Value pointer)
{
    const StateSource *source = head_state->source;
    ExprKind kind = step->expr->kind;
    if (pointer.object == 0 ||
        !place_fits((Place){source->root(head_state, pointer.object), pointer.number},
                    step->key.subject))
        return known(false);
    Datum now = source->is_live(head_state, step->key.moment, pointer.object);
    Datum old =
        kind == EXPR_VALID ? known(false) : source->is_live(head_state, MOMENT_OLD, pointer.object);
    if (now.certainty != DATUM_KNOWN || old.certainty != DATUM_KNOWN)
        return OPEN;
    if (kind == EXPR_FRESH && source->is_on_stack(head_state, pointer.object))
        return known(false);
    return known(kind == EXPR_FREED ? old.value && !now.value : now.value && !old.value);
}

static Datum load(HeadState *head_state, const Operation *step, Value address)
{
    address.number += step->key.number;
    if (address.object == 0 ||
        !place_takes((Place){head_state->source->root(head_state, address.object), address.number},
                     step->key.width))
        return (Datum){0, DATUM_UNREADABLE};
    Datum is_live = head_state->source->is_live(head_state, step->key.moment, address.object);
    if (is_live.certainty == DATUM_KNOWN && !is_live.value)
        return (Datum){0, DATUM_UNREADABLE};
    return head_state->source->load(head_state, step->key.moment, address, step->key.width);
}

static Datum operate(const Operation *step, Datum a, Datum b)
{
    Operator operation = step->expr->operator;
    uint64_t result;
    if (operation >= OPERATOR_ZEXT)
        return known(word_convert(operation, a.value, step->operand_width, step->key.width));
    if (operation >= OPERATOR_EQ)
        return step->operand_width || operation <= OPERATOR_NE
                   ? known(word_compare(operation, a.value, b.value, step->operand_width))
                   : OPEN;
    return word_arithmetic(operation, a.value, b.value, step->key.width, &result) ? known(result)
                                                                                  : OPEN;
}

/* `decisive` is the value of the first operand that settles it, to `outcome`. */
static Datum short_circuit(Datum a, Datum b, bool decisive, bool outcome)
{
    if (a.certainty == DATUM_KNOWN)
        return a.value == decisive ? known(outcome) : b;
    return a.certainty == DATUM_OPEN && b.certainty == DATUM_KNOWN && b.value == outcome ? b : a;
}

static Datum compute_strictly(VocabularyEvaluator *p, const Operation *step, Datum a, Datum b,
                              Datum c)
{
    HeadState *head_state = p->head_state;
    switch (step->expr->kind) {
    case EXPR_CONSTANT:
        return step->expr->sort == SORT_POINTER
                   ? head_state_point(head_state, (Value){0, step->key.number})
                   : known((uint64_t)step->key.number);
    case EXPR_PARAM:
    case EXPR_LOCAL:
    case EXPR_ADDRESS:
    case EXPR_GLOBAL:
        return head_state->source->variable(head_state, step->expr, step->key.at_loop_entry);
    case EXPR_OFFSET:
        return head_state_point(head_state,
                                (Value){head_state->points[a.value].object,
                                        head_state->points[a.value].number + step->key.number});
    case EXPR_LOAD:
        return load(head_state, step, head_state->points[a.value]);
    case EXPR_OPERATOR:
        return operate(step, a, b);
    case EXPR_NOT:
        return known(!a.value);
    case EXPR_IFF:
        return known(a.value == b.value);
    case EXPR_VALID:
    case EXPR_FRESH:
    case EXPR_FREED:
        return has_status(head_state, step, head_state->points[a.value]);
    case EXPR_OUTSIDE:
        return known(!head_state->points[a.value].object ||
                     head_state->points[a.value].object != head_state->points[b.value].object);
    case EXPR_EMPTY:
        return known(false);
    case EXPR_SINGLETON:
        return known(a.value == c.value && !is_null(head_state, c.value));
    case EXPR_UNION:
        return known(a.value || b.value);
    case EXPR_DIFFERENCE:
        return known(a.value && !b.value);
    case EXPR_INTERSECTION:
        return known(a.value && b.value);
    default:
        return step->expr->link ? follow_links(p, step, a, b, c) : OPEN;
    }
}

/* A step's values, and how far apart they lie for successive x and y. */
typedef struct {
    const Datum *values;
    size_t per_x, per_y;
} Grid;

static Grid grid_of(const VocabularyEvaluator *p, uint32_t id)
{
    static const Datum nothing = {0, DATUM_KNOWN};
    if (id == NO_STEP)
        return (Grid){&nothing, 0, 0};
    const Operation *step = &p->steps.items[id];
    size_t per_x = step->depends == (ON_X | ON_Y) ? MAX_ELEMENTS : step->depends == ON_X;
    return (Grid){step->values, per_x, (step->depends & ON_Y) != 0};
}

static inline Datum value_at(Grid grid, uint32_t x, uint32_t y)
{
    return grid.values[x * grid.per_x + y * grid.per_y];
}

static inline Datum compute(VocabularyEvaluator *p, const Operation *step, Datum a, Datum b,
                            Datum c)
{
    switch (step->key.kind) {
    case EXPR_AND:
        return short_circuit(a, b, false, false);
    case EXPR_OR:
        return short_circuit(a, b, true, true);
    case EXPR_IMPLIES:
        return short_circuit(a, b, false, true);
    case EXPR_CHOICE:
        return a.certainty != DATUM_KNOWN ? a : a.value ? b : c;
    default:
        if (a.certainty || b.certainty || c.certainty)
            return (Datum){0, (a.certainty | b.certainty | c.certainty) & DATUM_UNREADABLE
                                  ? DATUM_UNREADABLE
                                  : DATUM_OPEN};
        return compute_strictly(p, step, a, b, c);
    }
}

static void compute_step(VocabularyEvaluator *p, const Operation *step)
{
    uint32_t count = step->depends ? p->element_counts[step->family] : 1;
    uint32_t xs = step->depends & ON_X ? count : 1, ys = step->depends & ON_Y ? count : 1;
    size_t per_x = step->depends == (ON_X | ON_Y) ? MAX_ELEMENTS : 1;
    Grid a = grid_of(p, step->key.a), b = grid_of(p, step->key.b), c = grid_of(p, step->key.c);
    for (uint32_t x = 0; x < xs; x++)
        for (uint32_t y = 0; y < ys; y++)
            step->values[x * per_x + y] =
                step->key.kind == EXPR_BOUND
                    ? known(p->head_state->nodes[step->family].items[x + y])
                    : compute(p, step, value_at(a, x, y), value_at(b, x, y), value_at(c, x, y));
}

static void find_elements(VocabularyEvaluator *p)
{
    for (uint32_t f = 0; f < p->vocabulary->families.count; f++) {
        const Indices *nodes = &p->head_state->nodes[f];
        p->element_counts[f] = nodes->count < MAX_ELEMENTS ? nodes->count : MAX_ELEMENTS;
    }
}

static bool is_node(HeadState *head_state, uint32_t point, const Type *type)
{
    Value value = head_state->points[point];
    return value.object &&
           place_fits((Place){head_state->source->root(head_state, value.object), value.number},
                      type);
}

/* Sets the literals of the propositions in `rows`, for `xs` times `ys` choices of nodes. */
static void record(const VocabularyEvaluator *p, const Indices *steps, uint32_t xs, uint32_t ys,
                   size_t words, uint64_t *rows)
{
    for (uint32_t i = 0; i < steps->count; i++) {
        Grid grid = grid_of(p, steps->items[i]);
        uint64_t *word = rows + i / 32;
        for (uint32_t x = 0; x < xs; x++) {
            for (uint32_t y = 0; y < ys; y++, word += words) {
                Datum truth = value_at(grid, x, y);
                uint64_t literals = truth.certainty == DATUM_KNOWN  ? 2 - (truth.value != 0)
                                    : truth.certainty == DATUM_OPEN ? 3
                                                                    : 0;
                *word |= literals << (2 * (i % 32));
            }
        }
    }
}

static void leave_open(const Propositions *propositions, uint64_t *row)
{
    for (uint32_t i = 0; i < propositions->count; i++)
        row[i / 32] |= UINT64_C(3) << (2 * (i % 32));
}

static FamilyValuation valuation_family(const VocabularyEvaluator *p, Arena *arena, uint32_t f)
{
    const Family *family = &p->vocabulary->families.items[f];
    size_t count = p->element_counts[f], words = words_for(&family->unary);
    FamilyValuation valuation = {(uint32_t)count, NEW_ARRAY(arena, uint64_t, count * words),
                                 NEW_ARRAY(arena, uint64_t, count * count),
                                 NEW_ARRAY(arena, bool, count)};
    record(p, &p->unary[f], valuation.count, 1, words, valuation.unary);
    record(p, &p->binary[f], valuation.count, valuation.count, 1, valuation.binary);
    for (uint32_t x = 0; x < count; x++) {
        valuation.is_absent[x] =
            !is_node(p->head_state, p->head_state->nodes[f].items[x], family->type);
        if (!valuation.is_absent[x])
            continue;
        leave_open(&family->unary, &valuation.unary[x * words]);
        for (uint32_t y = 0; y < count; y++) {
            leave_open(&family->binary, &valuation.binary[x * count + y]);
            leave_open(&family->binary, &valuation.binary[y * count + x]);
        }
    }
    return valuation;
}

Valuation valuation_of(VocabularyEvaluator *p, Arena *arena, HeadState *head_state)
{
    const Vocabulary *vocabulary = p->vocabulary;
    p->head_state = head_state;
    memset(p->has_successors, 0, sizeof p->has_successors);
    memset(p->has_closure, 0, sizeof p->has_closure);
    find_elements(p);
    VEC_EACH (step, p->steps)
        compute_step(p, step);
    Valuation valuation = {NEW_ARRAY(arena, uint64_t, words_for(&vocabulary->ground)),
                           NEW_ARRAY(arena, FamilyValuation, vocabulary->families.count)};
    record(p, &p->ground, 1, 1, 0, valuation.ground);
    for (uint32_t f = 0; f < vocabulary->families.count; f++)
        valuation.families[f] = valuation_family(p, arena, f);
    return valuation;
}
