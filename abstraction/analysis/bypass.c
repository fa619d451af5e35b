/* What stands in a flattened function for code that is not followed.
 *
 * Code that touches nothing leaves just its result. For any other a function is made up, with no
 * body and a contract that promises nothing. Its `role` tells summary.c what it may change. */
#include <string.h>

#include "abstraction/analysis/flattener.h"
#include "abstraction/analysis/pointer_type.h"
#include "program/expr.h"
#include "program/pointees.h"
#include "program/side_effects.h"

enum { MAX_TOUCHED_CELLS = 32, MAX_CHOICES = 4 };

static const SideEffects anything = {.does_anything = true, .returns = true};

/* A made-up function, and the call of it. */
typedef struct {
    Function *function;
    Contract *contract;
    Instruction call;
} Substitute;

void note_bypass(Flattener *f, Bypass bypass)
{
    VEC_PUSH(f->arena, *f->bypasses, bypass);
}

static const char *name_of(const Instruction *call)
{
    return call->function ? call->function->name : call->text ? call->text : "(callback)";
}

static Substitute substitute_for(Flattener *f, const Instruction *call, FunctionRole role)
{
    Substitute s = {NEW(f->arena, Function), NEW(f->arena, Contract), *call};
    const Type *result = call->function ? call->function->result
                         : call->type   ? pointer_type(f->arena, f->program, call->type)
                                        : f->program->void_pointer;
    s.contract->location = s.contract->assigns_location = call->location;
    *s.function =
        (Function){.name = name_of(call),
                   .role = role,
                   .id = f->program->functions.count,
                   .location = call->location,
                   .result = call->is_pointer || call->function ? result : f->program->int_type,
                   .contract = s.contract};
    s.call.function = s.function;
    s.call.callback = NULL;
    s.call.type = NULL;
    s.call.number = 0;
    s.call.operands = (Indices){0};
    s.call.bindings = (Bindings){0};
    return s;
}

static void add_argument(Flattener *f, Substitute *s, const Variable *parameter, ValueId value)
{
    VEC_PUSH(f->arena, s->function->parameters, parameter);
    VEC_PUSH(f->arena, s->call.operands, value);
}

/* A pointer that comes back may be one that went in, of which only a call makes its caller aware.
 */
static ValueId emit_substitute(Flattener *f, Substitute s)
{
    if (!s.contract->has_assigns || s.contract->assigns.count > 0 || s.call.is_pointer)
        return flat_emit(f, s.call);
    if (s.call.width == 0)
        return NO_VALUE;
    return flat_emit(f, (Instruction){.opcode = OP_ANY,
                                      .width = s.call.width,
                                      .text = s.function->name,
                                      .location = s.call.location});
}

static bool may_be_allocated(const Flattener *f, ValueId pointer, unsigned depth)
{
    const Instruction *root = address_root(f->flat, pointer);
    if (depth < MAX_CHOICES && (root->opcode == OP_PHI || root->opcode == OP_SELECT))
        VEC_EACH (operand, root->operands)
            if (may_be_allocated(f, *operand, depth + 1))
                return true;
    return root->opcode == OP_ALLOC;
}

/* A string must be NULL or live. Of another pointer the contract may have said nothing, so it is
 * enough that this function has not freed it. */
static void require_usable(Flattener *f, ValueId pointer, const Type *type, Location location)
{
    const Instruction *root = address_root(f->flat, pointer);
    if (root->opcode <= OP_LOCAL && root->opcode != OP_PARAM && root->opcode != OP_UNINITIALISED)
        return;
    const char *name = f->flat->values.items[pointer].variable
                           ? f->flat->values.items[pointer].variable->name
                           : "the argument";
    Variable *variable = NEW(f->arena, Variable);
    *variable = (Variable){name, f->program->void_pointer, location};
    const Expr *value = expr_local(f->arena, variable);
    Clause clause = {expr_not(f->arena, expr_unary(f->arena, EXPR_FREED, value)), location,
                     .text = arena_format(f->arena, "!\\freed(%s)", name)};
    if (type_is_character(type->target) || may_be_allocated(f, pointer, 0)) {
        clause.predicate =
            expr_binary(f->arena, EXPR_OR, expr_not(f->arena, expr_nonzero(f->arena, value)),
                        expr_unary(f->arena, EXPR_VALID, value));
        clause.text = arena_format(f->arena, "%s == NULL || \\valid(%s)", name, name);
    }
    Instruction assertion = {.opcode = OP_ASSERT,
                             .clause = arena_copy(f->arena, &clause, sizeof clause),
                             .location = location};
    VEC_PUSH(f->arena, assertion.bindings, (Binding){variable, pointer, false});
    flat_emit(f, assertion);
}

static void overwrite(Flattener *f, ValueId object, const Type *type, const Instruction *call)
{
    VEC_EACH (cell, type->cells) {
        ValueId address = object;
        if (cell->offset > 0)
            address = flat_emit(f, (Instruction){.opcode = OP_OFFSET,
                                                 .is_pointer = true,
                                                 .number = cell->offset,
                                                 .type = type->kind == TYPE_STRUCT ? type : NULL,
                                                 .operands = flat_operands(f, &object, 1),
                                                 .location = call->location});
        flat_emit(f, (Instruction){.opcode = OP_TOUCH,
                                   .number = 1,
                                   .text = name_of(call),
                                   .operands = flat_operands(f, &address, 1),
                                   .location = call->location});
    }
}

/* A later callee may know of the object, which a call that changes nothing makes its caller allow
 * for. */
static void let_escape(Flattener *f, ValueId object, const Instruction *call)
{
    Instruction bare = {.opcode = OP_CALL, .text = name_of(call), .location = call->location};
    Substitute s = substitute_for(f, &bare, ROLE_UNSEEN);
    Variable *parameter = NEW(f->arena, Variable);
    *parameter = (Variable){"argument", f->program->void_pointer, call->location};
    s.contract->has_assigns = true;
    add_argument(f, &s, parameter, object);
    flat_emit(f, s.call);
}

/* A variable with no pointer in it reaches nothing and cannot be freed, however it is passed. Says
 * whether the argument is such, or leads nowhere. */
static bool overwrite_if_plain(Flattener *f, ValueId argument, const Instruction *call)
{
    const Instruction root = *address_root(f->flat, argument);
    const Type *type = root.global ? root.global->type : makes_local(&root) ? root.type : NULL;
    if (!type || type_may_hold_pointers(type) || type->cells.count > MAX_TOUCHED_CELLS)
        return root.opcode == OP_CONSTANT;
    ValueId object = (ValueId)(address_root(f->flat, argument) - f->flat->values.items);
    if (!root.global || !root.global->is_constant)
        overwrite(f, object, type, call);
    if (!root.global)
        let_escape(f, object, call);
    return true;
}

/* An unseen callee may call a function that it is handed. */
static bool is_harmless_function(const Flattener *f, ValueId pointer)
{
    const Instruction *value = &f->flat->values.items[pointer];
    const SideEffects *effects =
        value->opcode == OP_FUNCTION ? value->function->side_effects : NULL;
    return value->opcode == OP_CONSTANT ||
           (effects && !effects->does_anything && effects->globals.count == 0 &&
            !((effects->written | effects->freed) & ELSEWHERE));
}

static const Global *find_errno(const Program *program)
{
    VEC_EACH (global, program->globals)
        if ((*global)->name && strcmp((*global)->name, "errno") == 0)
            return *global;
    return NULL;
}

static void change_errno(Flattener *f, const Instruction *call)
{
    const Global *global = find_errno(f->program);
    bool may_assign = !f->flat->contract || !f->flat->contract->has_assigns;
    if (!may_assign)
        VEC_EACH (item, f->flat->contract->assigns)
            may_assign |= item->base->global == global;
    if (global && may_assign)
        overwrite(
            f,
            flat_value(f, (Instruction){.opcode = OP_GLOBAL, .is_pointer = true, .global = global}),
            global->type, call);
}

ValueId bypass_unseen(Flattener *f, Instruction call)
{
    Substitute s = substitute_for(f, &call, ROLE_UNSEEN);
    VEC_EACH (binding, call.bindings)
        require_usable(f, binding->value, binding->variable->type, call.location);
    for (uint32_t i = 0; i < call.bindings.count; i++) {
        Binding binding = call.bindings.items[i];
        if (binding.variable->type->target->kind == TYPE_FUNCTION) {
            if (!is_harmless_function(f, binding.value))
                s.function->side_effects = &anything;
        } else if (is_writable(&call, i) && !overwrite_if_plain(f, binding.value, &call)) {
            add_argument(f, &s, binding.variable, binding.value);
        }
    }
    s.contract->has_assigns = s.call.operands.count == 0 && !s.function->side_effects;
    change_errno(f, &call);
    note_bypass(f, (Bypass){BYPASS_UNSEEN, s.function->name, call.function, call.location,
                            .changes_heap = !s.contract->has_assigns,
                            .gives_result = call.is_pointer || call.width > 0});
    return emit_substitute(f, s);
}

static void add_arguments(Flattener *f, Substitute *s, const Instruction *call)
{
    uint32_t named = call->function ? call->function->parameters.count : 0;
    for (uint32_t i = 0; i < named; i++)
        add_argument(f, s, call->function->parameters.items[i], call->operands.items[i]);
    VEC_EACH (binding, call->bindings) {
        bool is_named = false;
        for (uint32_t i = 0; i < named; i++)
            is_named |= call->operands.items[i] == binding->value;
        if (!is_named)
            add_argument(f, s, binding->variable, binding->value);
    }
}

/* Of a callee that changes no more than its arguments' own objects and variables by name. */
static void write_assigns(Flattener *f, Substitute *s, const SideEffects *effects)
{
    s->contract->has_assigns = true;
    for (uint32_t i = 0; i < s->function->parameters.count; i++) {
        const Type *type = s->function->parameters.items[i]->type;
        if (type->kind == TYPE_POINTER && ((effects->written | effects->freed) & at_parameter(i)))
            VEC_PUSH(f->arena, s->contract->assigns,
                     (Assignable){expr_param(f->arena, type, i), 0, UNBOUNDED_SIZE, .whole = true});
    }
    VEC_EACH (global, effects->globals) {
        Expr address = {.kind = EXPR_GLOBAL,
                        .global = *global,
                        .type = pointer_type(f->arena, f->program, (*global)->type)};
        if (*global != find_errno(f->program))
            VEC_PUSH(f->arena, s->contract->assigns,
                     (Assignable){expr_new(f->arena, address), 0, UNBOUNDED_SIZE, .whole = true});
    }
}

/* The caller answers for a new object that it is given, so that has to be an allocation. */
static ValueId allocate_result(Flattener *f, const Instruction *call, ValueId otherwise)
{
    const Type *type = call->type ? call->type : call->function->result->target;
    if (type->kind != TYPE_STRUCT || type->size == 0)
        type = f->program->bytes;
    ValueId size =
        flat_value(f, (Instruction){.opcode = OP_CONSTANT, .width = 64, .number = type->size});
    ValueId object = flat_emit(f, (Instruction){.opcode = OP_ALLOC,
                                                .is_pointer = true,
                                                .number = ALLOC_AT_LEAST,
                                                .type = type,
                                                .text = call->function->name,
                                                .operands = flat_operands(f, &size, 1),
                                                .location = call->location});
    if (otherwise == NO_VALUE)
        return object;
    ValueId operands[] = {
        flat_emit(f, (Instruction){.opcode = OP_ANY, .width = 1, .text = call->function->name}),
        object, otherwise};
    return flat_emit(f, (Instruction){.opcode = OP_SELECT,
                                      .is_pointer = true,
                                      .operands = flat_operands(f, operands, 3)});
}

static ValueId summarise(Flattener *f, const Instruction *call, const SideEffects *effects,
                         Bypass bypass)
{
    Substitute s = substitute_for(f, call, ROLE_SUMMARY);
    s.function->side_effects = effects;
    add_arguments(f, &s, call);
    if (!effects->does_anything && !((effects->written | effects->freed) & ~AT_PARAMETERS))
        write_assigns(f, &s, effects);
    change_errno(f, call);
    bypass.changes_heap = !s.contract->has_assigns || s.contract->assigns.count > 0;
    bypass.gives_result = call->is_pointer || call->width > 0;
    note_bypass(f, bypass);
    ValueId result = emit_substitute(f, s);
    if (!call->is_pointer || effects->does_anything || !(effects->returned & NEW_OBJECTS))
        return result;
    return allocate_result(f, call, effects->returned & OLD_OBJECTS ? result : NO_VALUE);
}

static void require_usable_arguments(Flattener *f, const Instruction *call)
{
    for (uint32_t i = 0; call->function && i < call->function->parameters.count; i++) {
        const Type *type = call->function->parameters.items[i]->type;
        if (type->kind == TYPE_POINTER)
            require_usable(f, call->operands.items[i], type, call->location);
    }
}

ValueId bypass_body(Flattener *f, Instruction call, const char *reason)
{
    const Function *callee = call.function;
    bool is_known = callee && callee->side_effects;
    require_usable_arguments(f, &call);
    return summarise(
        f, &call, is_known ? callee->side_effects : &anything,
        (Bypass){BYPASS_BODY, name_of(&call), callee, call.location, .reason = reason});
}

ValueId bypass_rest(Flattener *f, Instruction call, const Instruction *obstacle)
{
    return summarise(f, &call, &anything,
                     (Bypass){BYPASS_BODY, name_of(&call), call.function, obstacle->location,
                              .reason = arena_format(f->arena, "has %s", obstacle->text)});
}

/* A summary leaves out what is done on the way to no return, which another thread would see. */
ValueId bypass_thread(Flattener *f, Instruction call)
{
    const SideEffects *effects = call.function->side_effects;
    SideEffects *seen = arena_copy(
        f->arena, effects && effects->returns && !effects->is_a_check ? effects : &anything,
        sizeof *seen);
    seen->returned = 0;
    require_usable_arguments(f, &call);
    return summarise(f, &call, seen,
                     (Bypass){BYPASS_BODY, call.function->name, call.function, call.location,
                              .reason = "runs as a thread, taken to be over at once"});
}

void bypass_ending(Flattener *f, Instruction call)
{
    require_usable_arguments(f, &call);
    note_bypass(f, (Bypass){BYPASS_BODY, name_of(&call), call.function, call.location,
                            .reason = "ends the run"});
    flat_stop(f, call.location);
}

void bypass_release(Flattener *f, const Instruction *release)
{
    Substitute s = substitute_for(f, release, ROLE_RELEASE);
    Variable *pool = NEW(f->arena, Variable);
    *pool = (Variable){"pool", f->program->void_pointer, release->location};
    s.call.opcode = OP_CALL;
    add_argument(f, &s, pool, release->operands.items[0]);
    const Expr *value = expr_param(f->arena, pool->type, 0);
    const Expr *is_live = expr_unary(f->arena, EXPR_VALID, value);
    VEC_PUSH(f->arena, s.contract->ensures,
             (Clause){expr_binary(f->arena, EXPR_IMPLIES, expr_old(f->arena, is_live), is_live),
                      release->location, .text = "\\valid(pool)"});
    flat_emit(f, s.call);
}
