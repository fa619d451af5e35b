/* Puts the actions of a model in the place of a call. */
#include <inttypes.h>
#include <string.h>

#include "frontend/ast/cells.h"
#include "frontend/ast/pointee.h"
#include "frontend/ir/globals.h"
#include "frontend/ir/lower.h"

typedef struct {
    Lowering *l;
    Builder *b;
    const Invocation *call;
    ValueId result;
} Run;

/* What each term must be: a pointer, an integer, or with '*' either. */
static const char *const term_sorts[] = {
    [ACTION_READS] = "ppp",
    [ACTION_WRITES] = "ppp",
    [ACTION_PRINTS] = "p",
    [ACTION_SCANS] = "p",
    [ACTION_COPIES] = "ppi",
    [ACTION_FILLS] = "pii",
    [ACTION_POINTS] = "pp",
    [ACTION_FREES] = "p",
    [ACTION_ASSUMES] = "*",
    [ACTION_FAILS] = "*",
    [ACTION_RETURNS] = "*",
    [ACTION_CHOOSES] = "ii",
    [ACTION_FINDS] = "p",
    [ACTION_POINTS_INTO] = "p",
    [ACTION_ALLOCATES] = "ii",
    [ACTION_REALLOCATES] = "pii",
    [ACTION_ALLOCATES_ZEROED] = "ii",
    [ACTION_PROVIDES] = "pi",
    [ACTION_PROVIDES_TEXT] = "p",
    [ACTION_REFILLS] = "p",
};

static ValueId value_of(const Run *run, Term term)
{
    if (term.kind == TERM_NUMBER)
        return build_constant(run->b, INT_SHAPE(64), term.number);
    return term.kind == TERM_RESULT ? run->result : run->call->arguments.items[term.number];
}

static bool result_fits(const Run *run, const Action *action)
{
    Shape shape = run->call->shape;
    switch (action->kind) {
    case ACTION_RETURNS:
        return action->terms[0].kind == TERM_NUMBER || (!shape.is_pointer && !shape.width) ||
               shape_of_value(run->b, value_of(run, action->terms[0])).is_pointer ==
                   shape.is_pointer;
    case ACTION_CHOOSES:
    case ACTION_COMPUTES:
    case ACTION_PROVIDES:
    case ACTION_PROVIDES_TEXT:
    case ACTION_REFILLS:
        return shape.width > 0;
    default:
        return action->kind < ACTION_RETURNS || shape.is_pointer;
    }
}

static bool fits(const Run *run, const Action *action)
{
    for (uint32_t i = 0; i < action->term_count; i++) {
        char sort = term_sorts[action->kind][i];
        ValueId value = value_of(run, action->terms[i]);
        if (value == NO_VALUE ||
            (sort != '*' && builder_at(run->b, value)->is_pointer != (sort == 'p')))
            return false;
    }
    return result_fits(run, action);
}

ValueId lower_opaque_number(Lowering *l, const Invocation *call, Shape shape, bool is_determined)
{
    Instruction fields = {.opcode = OP_OPAQUE, .text = call->name, .number = is_determined};
    VEC_EACH (argument, call->arguments)
        VEC_PUSH(l->b.arena, fields.operands, *argument);
    return builder_add(&l->b, shape, fields, NULL);
}

static ValueId any_number(Run *run, const Type *type)
{
    return builder_add(run->b, shape_of_type(type),
                       (Instruction){.opcode = OP_ANY, .type = type, .text = run->call->name},
                       NULL);
}

static ValueId choose(Run *run, const Action *action)
{
    const Type *type = run->call->result;
    uint32_t width = run->call->shape.width;
    if (!type_is_scalar(type) || shape_of_type(type).width != width)
        type = types_integer(run->l->module->types, width / 8, true);
    ValueId value = any_number(run, type);
    for (uint32_t i = 0; i < action->term_count; i++) {
        ValueId bound = build_resize(run->b, value_of(run, action->terms[i]), width, true);
        build_assume(run->b, build_operator(run->b, type->is_signed ? OPERATOR_SLE : OPERATOR_ULE,
                                            i == 0 ? bound : value, i == 0 ? value : bound));
    }
    return value;
}

static ValueId somewhere_in(Run *run, ValueId pointer)
{
    return build_index(run->b, pointer,
                       lower_opaque_number(run->l, run->call, INT_SHAPE(64), false), 1);
}

static ValueId or_null(Run *run, ValueId pointer)
{
    return build_select(run->b, lower_opaque_number(run->l, run->call, INT_SHAPE(1), false),
                        pointer, build_constant(run->b, POINTER_SHAPE, 0));
}

/* Some element of an array, so that two calls may or may not give one object, and the contents do
 * not last. But the object of a function that returns the address of errno is errno. */
static ValueId lent_object(Run *run)
{
    Symbols *symbols = run->l->module->symbols;
    const Type *target = run->call->result->target;
    if (target == symbols->program->int_type && strncmp(run->call->name, "__err", 5) == 0)
        return build_global(run->b, symbols_errno(symbols));
    const char *key = arena_format(run->b->arena, ".lent by %s", run->call->name);
    const Type *element = target && target->size > 0 ? target : symbols->program->bytes;
    const Type *store = types_array(run->l->module->types, element, 0);
    return build_index(run->b, build_global(run->b, symbols_hidden_global(symbols, key, store)),
                       lower_opaque_number(run->l, run->call, INT_SHAPE(64), false), element->size);
}

/* A function that is declared to return a pointer to a struct allocates that, as fopen does. */
static const Type *allocated_type(Lowering *l, const Invocation *call)
{
    if (call->result->target && type_is_record(call->result->target))
        return call->result->target;
    return call->written ? pointee_of_result(l->module->ast, l->module->types, call->written)
                         : NULL;
}

ValueId lower_allocation(Lowering *l, const Invocation *call, ValueId size, AllocFlags flags)
{
    const Type *type = allocated_type(l, call);
    int64_t bytes;
    if (size == NO_VALUE)
        size = type && type->size ? build_constant(&l->b, INT_SHAPE(64), type->size)
                                  : build_opaque(&l->b, INT_SHAPE(64), call->name, false, NULL);
    if (type && builder_constant_of(&l->b, size, &bytes) && (uint64_t)bytes < (uint64_t)type->size)
        return lower_unsupported(l, POINTER_SHAPE,
                                 "an allocation of %" PRId64 " bytes for a %s, which has %" PRId64,
                                 bytes, type->name, type->size);
    return builder_add(
        &l->b, POINTER_SHAPE,
        (Instruction){.opcode = OP_ALLOC, .type = type, .number = flags, .text = call->name},
        OPERANDS(size));
}

/* The product of the terms from `first` on, or NO_VALUE if there are none. */
static ValueId size_of(Run *run, const Action *action, uint32_t first)
{
    ValueId size = NO_VALUE;
    for (uint32_t i = first; i < action->term_count; i++) {
        ValueId factor = build_resize(run->b, value_of(run, action->terms[i]), 64, false);
        size = size == NO_VALUE ? factor : build_operator(run->b, OPERATOR_MUL, size, factor);
    }
    return size;
}

void lower_free(Lowering *l, const Invocation *call, ValueId pointer)
{
    builder_add(&l->b, NO_SHAPE, (Instruction){.opcode = OP_FREE, .text = call->name},
                OPERANDS(pointer));
}

/* How much the old object holds is not known, so plain data is just said to be written. Within a
 * wrapper there is no telling whether it is plain. */
static void move_contents(Run *run, ValueId to, ValueId from, ValueId size)
{
    const Type *type = builder_at(run->b, to)->type;
    const Program *program = run->l->module->symbols->program;
    bool is_wrapped = !type && run->l->symbol->function->result == program->void_pointer;
    bool is_struct = type && type->kind == TYPE_STRUCT && type->size > 0;
    if (is_struct)
        size = build_constant(run->b, INT_SHAPE(64), type->size);
    if (is_wrapped || is_struct || (type && cells_hold_links(type)))
        lower_block_write(run->l, OP_COPY, to, from, size);
    else
        lower_touch(run->l, run->call, to, true);
    if (is_struct && type->cells.count && VEC_LAST(type->cells).size == UNBOUNDED_SIZE)
        lower_touch(run->l, run->call, build_offset(run->b, to, VEC_LAST(type->cells).offset, type),
                    true);
}

static ValueId reallocate(Run *run, const Action *action)
{
    ValueId old = value_of(run, action->terms[0]), size = size_of(run, action, 1);
    int64_t bytes;
    if (builder_constant_of(run->b, size, &bytes) && bytes == 0)
        return lower_unsupported(run->l, POINTER_SHAPE,
                                 "'%s' with a size of 0, whose effect differs between C libraries",
                                 run->call->name);
    ValueId fresh = lower_allocation(run->l, run->call, size, 0);
    if (run->b->has_ended)
        return fresh;
    BlockId unless_failed = build_if(run->b, build_is_nonzero(run->b, fresh));
    BlockId unless_first = build_if(run->b, build_is_nonzero(run->b, old));
    move_contents(run, fresh, old, size);
    lower_free(run->l, run->call, old);
    build_end_if(run->b, unless_first);
    build_end_if(run->b, unless_failed);
    return fresh;
}

static ValueId returned(Run *run, Term term)
{
    Shape shape = run->call->shape;
    if (!shape.is_pointer && !shape.width)
        return NO_VALUE;
    if (term.kind == TERM_NUMBER)
        return build_constant(run->b, shape, term.number);
    return shape.is_pointer ? value_of(run, term)
                            : build_resize(run->b, value_of(run, term), shape.width, true);
}

static ValueId give_result(Run *run, const Action *action)
{
    switch (action->kind) {
    case ACTION_RETURNS:
        return returned(run, action->terms[0]);
    case ACTION_CHOOSES:
        return choose(run, action);
    case ACTION_COMPUTES:
        return lower_opaque_number(run->l, run->call, run->call->shape, true);
    case ACTION_FINDS:
        return or_null(run, somewhere_in(run, value_of(run, action->terms[0])));
    case ACTION_POINTS_INTO:
        return somewhere_in(run, value_of(run, action->terms[0]));
    case ACTION_LENDS:
        return lent_object(run);
    case ACTION_MAY_LEND:
        return or_null(run, lent_object(run));
    case ACTION_REALLOCATES:
        return reallocate(run, action);
    case ACTION_PROVIDES:
    case ACTION_PROVIDES_TEXT:
    case ACTION_REFILLS:
        return lower_handout(run->l, run->call, action, size_of(run, action, 1));
    default:
        return lower_allocation(run->l, run->call, size_of(run, action, 0),
                                action->kind == ACTION_ALLOCATES_ZEROED ? ALLOC_ZEROED : 0);
    }
}

static void fail(Run *run, const Action *action)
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

/* What an action does with one of its pointers. Closing stdout frees nothing. */
static void act_on(Run *run, const Action *action, Term term)
{
    ValueId pointer = value_of(run, term);
    const Instruction *made = builder_at(run->b, pointer);
    bool is_stream =
        made->opcode == OP_GLOBAL && !made->global->name && made->global->type->kind == TYPE_STRUCT;
    bool is_guarded = term.may_be_null && made->opcode != OP_GLOBAL && !makes_local(made);
    BlockId after = is_guarded ? build_if(run->b, build_is_nonzero(run->b, pointer)) : 0;
    if (action->kind == ACTION_POINTS)
        lower_store(run->l, pointer, somewhere_in(run, value_of(run, action->terms[1])));
    else if (action->kind != ACTION_FREES)
        lower_touch(run->l, run->call, pointer, action->kind == ACTION_WRITES);
    else if (!is_stream)
        lower_free(run->l, run->call, pointer);
    if (action->kind == ACTION_PRINTS && term.kind == TERM_PARAMETER)
        lower_printed(run->l, run->call, (uint32_t)term.number);
    if (action->kind == ACTION_SCANS && term.kind == TERM_PARAMETER)
        lower_scanned(run->l, run->call, (uint32_t)term.number);
    if (is_guarded)
        build_end_if(run->b, after);
}

static void take_effect(Run *run, const Action *action)
{
    const Term *terms = action->terms;
    Module *module = run->l->module;
    switch (action->kind) {
    case ACTION_COPIES:
    case ACTION_FILLS: {
        ValueId from = value_of(run, terms[1]), size = value_of(run, terms[2]);
        lower_block_write(run->l, action->kind == ACTION_COPIES ? OP_COPY : OP_FILL,
                          value_of(run, terms[0]), from, size);
        break;
    }
    case ACTION_SETS_ERRNO:
        if (module->reads_errno)
            lower_touch(run->l, run->call, build_global(run->b, symbols_errno(module->symbols)),
                        true);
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
            act_on(run, action, terms[i]);
    }
}

static ValueId refuse(const Run *run)
{
    return lower_unsupported(run->l, run->call->shape, "a call of '%s' that does not fit its model",
                             run->call->name);
}

ValueId lower_model(Lowering *l, const Model *model, const Invocation *call)
{
    Run run = {l, &l->b, call, NO_VALUE};
    if (call->arguments.count < model->parameter_count)
        return refuse(&run);
    VEC_EACH (action, model->actions) {
        if (!fits(&run, action))
            return refuse(&run);
        if (action->kind >= ACTION_RETURNS)
            run.result = give_result(&run, action);
        else
            take_effect(&run, action);
        if (l->b.has_ended)
            return NO_VALUE;
    }
    if (run.result != NO_VALUE || (!call->shape.is_pointer && !call->shape.width))
        return run.result;
    return call->shape.width ? lower_opaque_number(l, call, call->shape, false) : refuse(&run);
}
