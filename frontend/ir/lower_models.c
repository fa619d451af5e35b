/* Puts the actions of a model in the place of a call. */
#include <string.h>

#include "frontend/ir/globals.h"
#include "frontend/ir/lower.h"

typedef struct {
    Lowering *l;
    Builder *b;
    const Model *model;
    const Invocation *call;
    ValueId result;
} ModelLowering;

/* What each term must be: a pointer, an integer, or with '*' either. */
static const char *const term_sorts[] = {
    [ACTION_READS] = "ppp",       [ACTION_WRITES] = "ppp",
    [ACTION_PRINTS] = "p",        [ACTION_FORMATS] = "p",
    [ACTION_PRINTS_LIST] = "p",   [ACTION_SCANS] = "p",
    [ACTION_COPIES] = "ppi",      [ACTION_FILLS] = "pii",
    [ACTION_POINTS] = "pp",       [ACTION_FREES] = "p",
    [ACTION_USES] = "p",          [ACTION_CLOSES] = "p",
    [ACTION_KEEPS] = "ppp",       [ACTION_ASSUMES] = "*",
    [ACTION_FAILS] = "*",         [ACTION_RETURNS] = "*",
    [ACTION_CHOOSES] = "ii",      [ACTION_ACCEPTS] = "iii",
    [ACTION_LENDS] = "p",         [ACTION_MAY_LEND] = "p",
    [ACTION_RESIZES] = "pii",     [ACTION_FINDS] = "p",
    [ACTION_POINTS_INTO] = "p",   [ACTION_ALLOCATES] = "ii",
    [ACTION_REALLOCATES] = "pii", [ACTION_ALLOCATES_ZEROED] = "ii",
    [ACTION_PROVIDES] = "pi",     [ACTION_PROVIDES_TEXT] = "p",
    [ACTION_REFILLS] = "p",       [ACTION_RELEASES] = "p",
    [ACTION_SORTS] = "pp",        [ACTION_ALLOCATES_IN] = "pii",
    [ACTION_SPLITS] = "ppp",      [ACTION_SEPARATES] = "pp",
    [ACTION_DELIVERS] = "p",      [ACTION_SEARCHES] = "ppp",
    [ACTION_TAKES_OPTION] = "pp", [ACTION_SPAWNS] = "pp",
};

static ValueId value_of(const ModelLowering *run, ModelTerm term)
{
    if (term.kind == TERM_NUMBER)
        return build_constant(run->b, INT_SHAPE(64), term.number);
    return term.kind == TERM_RESULT ? run->result : run->call->arguments.items[term.number];
}

static bool result_fits(const ModelLowering *run, const Action *action)
{
    ValueShape shape = run->call->shape;
    switch (action->kind) {
    case ACTION_RETURNS:
        return action->terms[0].kind == TERM_NUMBER || (!shape.is_pointer && !shape.width) ||
               shape_of_value(run->b, value_of(run, action->terms[0])).is_pointer ==
                   shape.is_pointer;
    case ACTION_CHOOSES:
    case ACTION_COMPUTES:
    case ACTION_ACCEPTS:
    case ACTION_PROVIDES:
    case ACTION_PROVIDES_TEXT:
    case ACTION_REFILLS:
    case ACTION_TAKES_OPTION:
    case ACTION_SPAWNS:
        return shape.width > 0;
    case ACTION_MAY_FAIL:
    case ACTION_LOCKS:
        return !shape.is_pointer;
    default:
        return action->kind < ACTION_RETURNS || shape.is_pointer;
    }
}

static bool is_integer(const ModelLowering *run, ModelTerm term)
{
    ValueId value = value_of(run, term);
    return value != NO_VALUE && !builder_at(run->b, value)->is_pointer;
}

static bool fits(const ModelLowering *run, const Action *action)
{
    VEC_EACH (condition, action->conditions)
        if (value_of(run, *condition) == NO_VALUE)
            return false;
    for (uint32_t i = 0; i < action->term_count; i++) {
        if (action->terms[i].kind == TERM_STREAM)
            continue;
        for (uint32_t j = 0; j < action->bytes[i].factor_count; j++)
            if (!is_integer(run, action->bytes[i].factors[j]))
                return false;
        char sort = term_sorts[action->kind][i];
        ValueId value = value_of(run, action->terms[i]);
        if (value == NO_VALUE ||
            (sort != '*' && builder_at(run->b, value)->is_pointer != (sort == 'p')))
            return false;
    }
    return result_fits(run, action);
}

ValueId lower_opaque_number(Lowering *l, const Invocation *call, ValueShape shape,
                            bool is_determined)
{
    Instruction fields = {.opcode = OP_OPAQUE, .text = call->name, .number = is_determined};
    VEC_EACH (argument, call->arguments)
        VEC_PUSH(l->b.arena, fields.operands, *argument);
    return builder_add(&l->b, shape, fields, NULL);
}

ValueId lower_perhaps(Lowering *l)
{
    return build_opaque(&l->b, INT_SHAPE(1), OPAQUE_PERHAPS, false, NULL);
}

BlockId lower_if_any(Lowering *l, ValueId is_positive)
{
    BlockId before = l->b.block, after = build_if(&l->b, is_positive);
    builder_at(&l->b, VEC_LAST(l->b.draft.blocks.items[before].instructions))->number = 1;
    return after;
}

void lower_errno_change(Lowering *l, const Invocation *call)
{
    if (l->module->reads_errno)
        lower_touch(l, call, build_global(&l->b, symbols_errno(l->module->symbols)), true);
}

/* The bounds are written for the widest type that the result has on any target. */
static bool is_beyond(const Type *type, ModelTerm bound, bool is_upper)
{
    uint32_t bits = 8 * (uint32_t)type->size - type->is_signed;
    if (bound.kind != TERM_NUMBER || bits >= 63)
        return false;
    return is_upper ? bound.number >= INT64_C(1) << bits
                    : type->is_signed && bound.number < -(INT64_C(1) << bits);
}

static ValueId any_number(ModelLowering *run, const Type *type)
{
    return builder_add(run->b, shape_of_type(type),
                       (Instruction){.opcode = OP_ANY, .type = type, .text = run->call->name},
                       NULL);
}

static ValueId choose(ModelLowering *run, const Action *action)
{
    const Type *type = run->call->result;
    uint32_t width = run->call->shape.width;
    if (!type_is_scalar(type) || shape_of_type(type).width != width)
        type = types_integer(run->l->module->types, width / 8, true);
    ValueId value = any_number(run, type);
    for (uint32_t i = 0; i < action->term_count; i++) {
        if (is_beyond(type, action->terms[i], i > 0))
            continue;
        ValueId bound = build_resize(run->b, value_of(run, action->terms[i]), width, true);
        build_assume(run->b, build_operator(run->b, type->is_signed ? OPERATOR_SLE : OPERATOR_ULE,
                                            i == 0 ? bound : value, i == 0 ? value : bound));
    }
    return value;
}

static ValueId zero_or_error(ModelLowering *run, bool can_fail)
{
    ValueShape shape = run->call->shape;
    if (!shape.width)
        return NO_VALUE;
    ValueId zero = build_constant(run->b, shape, 0);
    return can_fail ? build_select(run->b, lower_perhaps(run->l),
                                   lower_opaque_number(run->l, run->call, shape, false), zero)
                    : zero;
}

/* Locking and unlocking fail only on a mutex of a special kind. */
static bool makes_special_mutexes(const Module *module)
{
    for (LLVMValueRef function = module->ir ? LLVMGetFirstFunction(module->ir) : NULL; function;
         function = LLVMGetNextFunction(function))
        if (ir_name_starts(function, "pthread_mutexattr_set"))
            return true;
    Bytes text = module->ast->files.items[0].contents;
    const char initialiser[] = "_MUTEX_INITIALIZER_NP";
    return memmem(text.bytes, text.size, initialiser, sizeof initialiser - 1) != NULL;
}

static ValueId accept_range(ModelLowering *run, const Action *action)
{
    Builder *b = run->b;
    ValueId terms[MAX_TERMS];
    for (uint32_t i = 0; i < MAX_TERMS; i++)
        terms[i] = build_resize(b, value_of(run, action->terms[i]), 64, true);
    ValueId is_in =
        build_operator(b, OPERATOR_AND, build_operator(b, OPERATOR_SLE, terms[1], terms[0]),
                       build_operator(b, OPERATOR_SLE, terms[0], terms[2]));
    return build_select(b, is_in, build_constant(b, run->call->shape, 0), zero_or_error(run, true));
}

ValueId lower_somewhere_in(Lowering *l, const Invocation *call, ValueId pointer)
{
    return build_index(&l->b, pointer, lower_opaque_number(l, call, INT_SHAPE(64), false), 1);
}

static ValueId somewhere_in(ModelLowering *run, ModelTerm term)
{
    return lower_somewhere_in(run->l, run->call, value_of(run, term));
}

static ValueId lend(ModelLowering *run, const Action *action)
{
    return lower_loan(run->l, run->model, run->call,
                      action->term_count ? value_of(run, action->terms[0]) : NO_VALUE);
}

static ValueId or_null(ModelLowering *run, ValueId pointer)
{
    return build_select(run->b, lower_opaque_number(run->l, run->call, INT_SHAPE(1), false),
                        pointer, build_constant(run->b, POINTER_SHAPE, 0));
}

/* The product of the terms from `first` on, or NO_VALUE if there are none. */
static ValueId size_of(ModelLowering *run, const Action *action, uint32_t first)
{
    ValueId size = NO_VALUE;
    for (uint32_t i = first; i < action->term_count; i++) {
        ValueId factor = build_resize(run->b, value_of(run, action->terms[i]), 64, false);
        size = size == NO_VALUE ? factor : build_operator(run->b, OPERATOR_MUL, size, factor);
    }
    return size;
}

static ValueId returned(ModelLowering *run, ModelTerm term)
{
    ValueShape shape = run->call->shape;
    if (!shape.is_pointer && !shape.width)
        return NO_VALUE;
    if (term.kind == TERM_NUMBER)
        return build_constant(run->b, shape, term.number);
    return shape.is_pointer ? value_of(run, term)
                            : build_resize(run->b, value_of(run, term), shape.width, true);
}

static ValueId term_at(const ModelLowering *run, const Action *action, uint32_t position)
{
    return position < action->term_count ? value_of(run, action->terms[position]) : NO_VALUE;
}

static ValueId give_result(ModelLowering *run, const Action *action)
{
    Lowering *l = run->l;
    switch (action->kind) {
    case ACTION_ALLOCATES_IN:
        return lower_pool_allocation(l, run->call, term_at(run, action, 0),
                                     size_of(run, action, 1));
    case ACTION_SPLITS:
        return lower_split(l, run->call, term_at(run, action, 0), term_at(run, action, 1),
                           term_at(run, action, 2));
    case ACTION_SEPARATES:
        return lower_separation(l, run->call, term_at(run, action, 0), term_at(run, action, 1));
    case ACTION_DELIVERS:
        return lower_delivery(l, run->call, term_at(run, action, 0));
    case ACTION_SEARCHES:
        return lower_search(l, run->call, term_at(run, action, 0), term_at(run, action, 1),
                            term_at(run, action, 2));
    case ACTION_TAKES_OPTION:
        return lower_option(l, run->model, run->call, action);
    case ACTION_SPAWNS:
        return lower_spawn(l, run->call, term_at(run, action, 0), term_at(run, action, 1));
    case ACTION_RETURNS:
        return returned(run, action->terms[0]);
    case ACTION_CHOOSES:
        return choose(run, action);
    case ACTION_COMPUTES:
        return lower_opaque_number(run->l, run->call, run->call->shape, true);
    case ACTION_FINDS:
        return or_null(run, somewhere_in(run, action->terms[0]));
    case ACTION_POINTS_INTO:
        return somewhere_in(run, action->terms[0]);
    case ACTION_LENDS:
        return lend(run, action);
    case ACTION_MAY_LEND:
        return or_null(run, lend(run, action));
    case ACTION_MAY_FAIL:
        return zero_or_error(run, true);
    case ACTION_LOCKS:
        return zero_or_error(run, makes_special_mutexes(run->l->module));
    case ACTION_ACCEPTS:
        return accept_range(run, action);
    case ACTION_REALLOCATES:
    case ACTION_RESIZES:
        return lower_reallocation(run->l, run->call, action, value_of(run, action->terms[0]),
                                  size_of(run, action, 1));
    case ACTION_PROVIDES:
    case ACTION_PROVIDES_TEXT:
    case ACTION_REFILLS:
        return lower_handout(run->l, run->call, action, size_of(run, action, 1));
    default:
        return lower_allocation(run->l, run->call, size_of(run, action, 0),
                                action->kind == ACTION_ALLOCATES_ZEROED ? ALLOC_ZEROED : 0);
    }
}

static void fail(ModelLowering *run, const Action *action)
{
    const Invocation *call = run->call;
    const char *condition = NULL;
    if (action->term_count && action->terms[0].kind == TERM_PARAMETER && call->instruction)
        condition =
            constant_string(LLVMGetOperand(call->instruction, (unsigned)action->terms[0].number));
    Arena *arena = run->l->module->ast->arena;
    build_end(run->b, OP_FAIL,
              condition ? arena_format(arena, "assert(%s)", condition)
                        : arena_format(arena, "%s()", call->name));
}

static void read_format(ModelLowering *run, const Action *action, ModelTerm term)
{
    uint32_t position = (uint32_t)term.number;
    lower_touch(run->l, run->call, value_of(run, term), false);
    if (term.kind != TERM_PARAMETER)
        return;
    if (action->kind == ACTION_SCANS)
        lower_scanned(run->l, run->model, run->call, position);
    else if (lower_printed(run->l, run->model, run->call, position) &&
             action->kind == ACTION_FORMATS)
        lower_errno_change(run->l, run->call);
}

static void follow(ModelLowering *run, const Action *action, ModelTerm term)
{
    ValueId pointer = value_of(run, term);
    const Instruction *made = builder_at(run->b, pointer);
    switch (action->kind) {
    case ACTION_POINTS:
        lower_store(run->l, pointer, somewhere_in(run, action->terms[1]));
        break;
    case ACTION_FREES: /* A model that frees its stream does not free a standard one. */
        if (made->opcode != OP_GLOBAL || made->global->name ||
            made->global->type->kind != TYPE_STRUCT)
            lower_free(run->l, run->call, pointer);
        break;
    case ACTION_USES:
        lower_stream_use(run->l, run->call, pointer);
        break;
    case ACTION_CLOSES:
        lower_stream_close(run->l, run->call, pointer, term);
        break;
    case ACTION_PRINTS:
    case ACTION_FORMATS:
    case ACTION_SCANS:
        read_format(run, action, term);
        break;
    default:
        lower_touch(run->l, run->call, pointer, action->kind == ACTION_WRITES);
    }
}

/* What an action does with one of its pointers. */
static void act_on(ModelLowering *run, const Action *action, ModelTerm term)
{
    ValueId pointer = value_of(run, term);
    const Instruction *made = builder_at(run->b, pointer);
    bool gives_verdict = term.may_be_null && made->opcode != OP_GLOBAL && !makes_local(made);
    BlockId after = gives_verdict ? build_if(run->b, build_is_nonzero(run->b, pointer)) : 0;
    follow(run, action, term);
    if (gives_verdict)
        build_end_if(run->b, after);
}

/* A negative int, as fgets may be given, stays negative. */
static void act_on_bytes(ModelLowering *run, const Action *action, uint32_t position)
{
    const ByteCount *bytes = &action->bytes[position];
    const Invocation *call = run->call;
    Invocation counted = *call;
    counted.touch_size = bytes->kind;
    for (uint32_t i = 0; i < bytes->factor_count; i++) {
        ValueId factor = build_resize(run->b, value_of(run, bytes->factors[i]), 64, true);
        counted.byte_count =
            i ? build_operator(run->b, OPERATOR_MUL, counted.byte_count, factor) : factor;
    }
    run->call = &counted;
    act_on(run, action, action->terms[position]);
    run->call = call;
}

/* NULL stands for all streams, as it does for fflush. */
static void use_stream(ModelLowering *run, const Action *action)
{
    Builder *b = run->b;
    ModelTerm term = action->terms[0];
    if (!action->term_count) {
        lower_stream_flush(run->l, run->call);
    } else if (term.kind == TERM_STREAM) {
        lower_standard_stream_use(run->l, run->call, (uint32_t)term.number);
    } else {
        act_on(run, action, term);
        if (!term.may_be_null)
            return;
        BlockId after = build_if(b, build_operator(b, OPERATOR_EQ, value_of(run, term),
                                                   build_constant(b, POINTER_SHAPE, 0)));
        lower_stream_flush(run->l, run->call);
        build_end_if(b, after);
    }
}

static void take_effect(ModelLowering *run, const Action *action)
{
    const ModelTerm *terms = action->terms;
    switch (action->kind) {
    case ACTION_COPIES:
    case ACTION_FILLS: {
        ValueId from = value_of(run, terms[1]), size = value_of(run, terms[2]);
        lower_block_write(
            run->l, action->kind == ACTION_COPIES ? OP_COPY : OP_FILL, value_of(run, terms[0]),
            from, size,
            run->model->is_built_in && strstr(run->call->name, "memcpy") ? COPY_APART : COPY_MOVES);
        break;
    }
    case ACTION_USES:
        use_stream(run, action);
        break;
    case ACTION_KEEPS:
        lower_stream_keep(run->l, run->call, action, value_of(run, terms[0]),
                          value_of(run, terms[1]));
        break;
    case ACTION_RELEASES:
        lower_release(run->l, run->call, value_of(run, terms[0]));
        break;
    case ACTION_SORTS:
        lower_sorting(run->l, run->call, value_of(run, terms[0]), value_of(run, terms[1]));
        break;
    case ACTION_REUSES:
        lower_reuse(run->l, run->model, run->call);
        break;
    case ACTION_SETS_ERRNO:
        lower_errno_change(run->l, run->call);
        break;
    case ACTION_ASSUMES:
        build_assume(run->b, build_is_nonzero(run->b, value_of(run, terms[0])));
        break;
    case ACTION_STOPS:
        build_end(run->b, OP_STOP, run->call->name);
        break;
    case ACTION_FAILS:
        fail(run, action);
        break;
    case ACTION_REFUSED:
        lower_unsupported(run->l, NO_SHAPE, "a call of '%s'", run->call->name);
        break;
    default:
        for (uint32_t i = 0; i < (action->kind == ACTION_POINTS ? 1 : action->term_count); i++)
            act_on_bytes(run, action, i);
    }
}

static void take_effect_if_due(ModelLowering *run, const Action *action)
{
    Indices afters = {0};
    bool is_transfer = action->kind == ACTION_READS || action->kind == ACTION_WRITES;
    VEC_EACH (condition, action->conditions) {
        ValueId holds = build_is_nonzero(run->b, value_of(run, *condition));
        VEC_PUSH(run->b->arena, afters,
                 is_transfer ? lower_if_any(run->l, holds) : build_if(run->b, holds));
    }
    const Invocation *call = run->call;
    Invocation counted = *call;
    counted.is_counted = is_transfer && action->conditions.count > 0;
    run->call = &counted;
    take_effect(run, action);
    run->call = call;
    while (afters.count)
        build_end_if(run->b, VEC_POP(afters));
}

static ValueId refuse(const ModelLowering *run)
{
    return lower_unsupported(run->l, run->call->shape, "a call of '%s' that does not fit its model",
                             run->call->name);
}

ValueId lower_model(Lowering *l, const Model *model, const Invocation *call)
{
    ModelLowering run = {l, &l->b, model, call, NO_VALUE};
    if (call->arguments.count < model->parameter_count)
        return refuse(&run);
    VEC_EACH (action, model->actions) {
        if (!fits(&run, action))
            return refuse(&run);
        if (action->kind >= ACTION_RETURNS)
            run.result = give_result(&run, action);
        else
            take_effect_if_due(&run, action);
        if (l->b.has_ended)
            return NO_VALUE;
    }
    if (run.result != NO_VALUE || (!call->shape.is_pointer && !call->shape.width))
        return run.result;
    return call->shape.width ? lower_opaque_number(l, call, call->shape, false) : refuse(&run);
}
