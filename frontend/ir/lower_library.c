/* The actions that stand for a few functions of the C library which keep state, call back, or give
 * their result in more than one way: strtok, qsort, getopt, realpath, pthread_create and their kin.
 */
#include <string.h>

#include "frontend/ir/globals.h"
#include "frontend/ir/lower.h"

static ValueId null_pointer(Lowering *l)
{
    return build_constant(&l->b, POINTER_SHAPE, 0);
}

static ValueId or_null(Lowering *l, const Invocation *call, ValueId pointer)
{
    return build_select(&l->b, lower_opaque_number(l, call, INT_SHAPE(1), false), pointer,
                        null_pointer(l));
}

static ValueId is_null(Lowering *l, ValueId pointer)
{
    return build_operator(&l->b, OPERATOR_EQ, pointer, null_pointer(l));
}

/* Like errno, it needs no mention in an `assigns`. */
static ValueId place_of_strtok(Lowering *l)
{
    Module *module = l->module;
    const char *symbol = LOAN_SYMBOL_PREFIX "strtok";
    bool is_new = !symbols_find_linked(module->symbols, symbol);
    Global *place = symbols_hidden_global(
        module->symbols, symbol, types_pointer(module->types, module->symbols->program->bytes));
    if (is_new) {
        Reuse reuse = {0};
        VEC_PUSH(module->ast->scratch, reuse.stores, place);
        VEC_PUSH(module->ast->scratch, module->reuses, reuse);
        place->name = STRTOK_PLACE;
    }
    return build_global(&l->b, place);
}

/* A string that is given starts a new series; with NULL the one in the slot goes on. */
static ValueId string_to_split(Lowering *l, ValueId string, ValueId slot)
{
    const Instruction *given = builder_at(&l->b, string);
    if (given->opcode == OP_CONSTANT)
        return lower_load(l, slot, POINTER_SHAPE);
    if (given->opcode == OP_GLOBAL || makes_local(given))
        return string;
    BlockId after = build_if(&l->b, build_is_nonzero(&l->b, string));
    lower_store(l, slot, string);
    build_end_if(&l->b, after);
    return lower_load(l, slot, POINTER_SHAPE);
}

/* Past what strspn or strcspn skips, which runs can compute. */
static ValueId skip(Lowering *l, const char *function, ValueId string, ValueId separators)
{
    ValueId count =
        build_opaque(&l->b, INT_SHAPE(64), function, false, OPERANDS(string, separators));
    return build_index(&l->b, string, count, 1);
}

static ValueId has_more(Lowering *l, ValueId string)
{
    return build_is_nonzero(&l->b, lower_load(l, string, INT_SHAPE(8)));
}

/* Ends the token, and leaves in the slot what follows it, or `otherwise` if nothing does. */
static void cut_token(Lowering *l, ValueId end, ValueId slot, ValueId otherwise)
{
    lower_store(l, slot, otherwise);
    BlockId after = build_if(&l->b, has_more(l, end));
    lower_store(l, end, build_constant(&l->b, INT_SHAPE(8), 0));
    lower_store(l, slot, build_offset(&l->b, end, 1, NULL));
    build_end_if(&l->b, after);
}

ValueId lower_split(Lowering *l, const Invocation *call, ValueId string, ValueId separators,
                    ValueId slot)
{
    bool is_hidden = slot == NO_VALUE;
    slot = is_hidden ? place_of_strtok(l) : slot;
    ValueId rest = string_to_split(l, string, slot);
    if (is_hidden && builder_at(&l->b, string)->opcode == OP_CONSTANT) {
        BlockId after = build_if(&l->b, is_null(l, rest));
        lower_unsupported(l, NO_SHAPE, "a call of '%s' that goes on with a string from elsewhere",
                          call->name);
        build_end_if(&l->b, after);
    }
    lower_touch(l, call, rest, false);
    ValueId token = skip(l, "strspn", rest, separators), is_there = has_more(l, token);
    ValueId end = skip(l, "strcspn", token, separators);
    cut_token(l, end, slot, end);
    return build_select(&l->b, is_there, token, null_pointer(l));
}

ValueId lower_separation(Lowering *l, const Invocation *call, ValueId slot, ValueId separators)
{
    ValueId token = lower_load(l, slot, POINTER_SHAPE);
    BlockId after = build_if(&l->b, build_is_nonzero(&l->b, token));
    lower_touch(l, call, token, false);
    cut_token(l, skip(l, "strcspn", token, separators), slot, null_pointer(l));
    build_end_if(&l->b, after);
    return token;
}

ValueId lower_delivery(Lowering *l, const Invocation *call, ValueId buffer)
{
    Builder *b = &l->b;
    Invocation untyped = *call;
    untyped.written = NULL;
    BlockId given = builder_new_block(b), wanted = builder_new_block(b),
            after = builder_new_block(b);
    build_branch(b, build_is_nonzero(b, buffer), given, wanted);
    b->block = given;
    lower_buffer_write(l, call, buffer);
    ValueId filled = or_null(l, call, buffer);
    build_jump(b, after);
    b->block = wanted;
    ValueId made = lower_allocation(l, &untyped, NO_VALUE, 0);
    BlockId unless_failed = build_if(b, build_is_nonzero(b, made));
    lower_buffer_write(l, call, made);
    build_end_if(b, unless_failed);
    build_end_if(b, after);
    return builder_add(b, POINTER_SHAPE, (Instruction){.opcode = OP_PHI}, OPERANDS(filled, made));
}

static ValueId some_element(Lowering *l, const Invocation *call, ValueId array)
{
    const Type *element = lower_pointee(l, call, array);
    element = element && element->kind == TYPE_ARRAY ? element->target : element;
    return build_index(&l->b, array, lower_opaque_number(l, call, INT_SHAPE(64), false),
                       element && element->size > 0 ? element->size : 1);
}

/* Calls it any number of times. Without a key, both arguments are elements. */
static void compare_some(Lowering *l, const Invocation *call, ValueId key, ValueId array,
                         ValueId compare)
{
    Builder *b = &l->b;
    BlockId head = builder_new_block(b);
    build_jump(b, head);
    b->block = head;
    b->draft.blocks.items[head].loop =
        arena_copy(b->arena, &(LoopHead){.location = b->location}, sizeof(LoopHead));
    BlockId after = build_if(b, lower_perhaps(l));
    ValueId first = key == NO_VALUE ? some_element(l, call, array) : key;
    builder_add(b, INT_SHAPE(8 * (uint32_t)l->module->symbols->program->int_type->size),
                (Instruction){.opcode = OP_CALL},
                OPERANDS(first, some_element(l, call, array), compare));
    build_jump(b, head);
    b->block = after;
}

void lower_sorting(Lowering *l, const Invocation *call, ValueId array, ValueId compare)
{
    compare_some(l, call, NO_VALUE, array, compare);
}

ValueId lower_search(Lowering *l, const Invocation *call, ValueId key, ValueId array,
                     ValueId compare)
{
    compare_some(l, call, key, array, compare);
    return or_null(l, call, some_element(l, call, array));
}

static void overwrite_variable(Lowering *l, const char *name, ValueId value)
{
    Symbol *symbol = symbols_find(l->module->symbols, name);
    if (symbol && symbol->cursor.kind == CXCursor_VarDecl)
        lower_store(l, build_global(&l->b, symbol_global(l->module->symbols, symbol)), value);
}

enum { OPTION_ARGUMENT = 1, OPTION_FLAG, OPTION_VALUE, OPTION_FIELDS, REQUIRED_ARGUMENT = 1 };

typedef struct {
    bool needs_argument[UINT8_MAX + 1]; /* by the result */
    bool lacks_argument[UINT8_MAX + 1];
    VEC(int64_t) long_with_argument; /* results that are no character */
} OptionTable;

/* False if the table is not known, or has the library set a flag. */
static bool read_long_options(Lowering *l, LLVMValueRef table, OptionTable *options)
{
    LLVMValueRef rows = LLVMIsAGlobalVariable(table) ? LLVMGetInitializer(table) : NULL;
    if (!rows || LLVMGetTypeKind(LLVMTypeOf(rows)) != LLVMArrayTypeKind)
        return LLVMIsAConstantPointerNull(table);
    for (unsigned i = 0; i < LLVMGetArrayLength(LLVMTypeOf(rows)); i++) {
        LLVMValueRef row = LLVMGetAggregateElement(rows, i), fields[OPTION_FIELDS] = {0};
        for (unsigned j = 0, kept = 0; kept < OPTION_FIELDS && LLVMGetAggregateElement(row, j); j++)
            if (LLVMGetTypeKind(LLVMTypeOf(LLVMGetAggregateElement(row, j))) != LLVMArrayTypeKind)
                fields[kept++] = LLVMGetAggregateElement(row, j);
        int64_t argument, value;
        if (!fields[OPTION_VALUE] || !LLVMIsNull(fields[OPTION_FLAG]) ||
            !constant_bits(l->module, fields[OPTION_ARGUMENT], &argument) ||
            !constant_bits(l->module, fields[OPTION_VALUE], &value))
            return false;
        if (value <= UINT8_MAX)
            (argument == REQUIRED_ARGUMENT ? options->needs_argument
                                           : options->lacks_argument)[value] = true;
        else if (argument == REQUIRED_ARGUMENT)
            VEC_PUSH(l->b.arena, options->long_with_argument, value);
    }
    return true;
}

static ValueId is_result(Lowering *l, const Invocation *call, ValueId so_far, ValueId result,
                         int64_t value)
{
    ValueId is =
        build_operator(&l->b, OPERATOR_EQ, result, build_constant(&l->b, call->shape, value));
    return build_operator(&l->b, OPERATOR_OR, so_far, is);
}

/* `optarg` is sure to be a string just for the options that require an argument. */
ValueId lower_option(Lowering *l, const Model *model, const Invocation *call, const Action *action)
{
    OptionTable options = {0};
    LLVMValueRef terms[2] = {0};
    for (uint32_t i = 0; i < action->term_count && call->instruction; i++)
        if (action->terms[i].kind == TERM_PARAMETER)
            terms[i] = LLVMGetOperand(call->instruction, (unsigned)action->terms[i].number);
    if (action->term_count > 1 && !(terms[1] && read_long_options(l, terms[1], &options)))
        return lower_unsupported(l, call->shape,
                                 "a call of '%s' whose table is no static array, or sets flags",
                                 call->name);
    for (const char *at = terms[0] ? constant_string(terms[0]) : NULL; at && *at; at++)
        (at[1] == ':' && at[2] != ':' ? options.needs_argument
                                      : options.lacks_argument)[(uint8_t)*at] = true;
    ValueId result = lower_opaque_number(l, call, call->shape, false);
    ValueId has_argument = lower_opaque_number(l, call, INT_SHAPE(1), false);
    for (int64_t letter = 1; letter <= UINT8_MAX; letter++)
        if (options.needs_argument[letter] && !options.lacks_argument[letter] &&
            !strchr(":?", (int)letter))
            has_argument = is_result(l, call, has_argument, result, letter);
    VEC_EACH (value, options.long_with_argument)
        has_argument = is_result(l, call, has_argument, result, *value);
    Invocation of_text = *call;
    of_text.result = types_pointer(l->module->types, l->module->symbols->program->bytes);
    overwrite_variable(l, "optarg",
                       build_select(&l->b, has_argument, lower_loan(l, model, &of_text, NO_VALUE),
                                    null_pointer(l)));
    overwrite_variable(l, "optind", lower_opaque_number(l, call, call->shape, false));
    overwrite_variable(l, "optopt", lower_opaque_number(l, call, call->shape, false));
    return result;
}

/* The argument is no leak from then on, since a cell that nobody has to free holds it. */
ValueId lower_spawn(Lowering *l, const Invocation *call, ValueId start, ValueId argument)
{
    Builder *b = &l->b;
    const Type *pointer = l->module->symbols->program->void_pointer;
    ValueId zero = build_constant(b, call->shape, 0);
    ValueId error =
        build_select(b, lower_perhaps(l), lower_opaque_number(l, call, call->shape, false), zero);
    BlockId after = build_if(b, build_operator(b, OPERATOR_EQ, error, zero));
    ValueId holder =
        builder_add(b, POINTER_SHAPE,
                    (Instruction){.opcode = OP_ALLOC,
                                  .type = pointer,
                                  .number = IN_POOL | ALLOC_NEVER_FAILS,
                                  .text = "(thread)"},
                    OPERANDS(build_constant(b, INT_SHAPE(64), pointer->size), null_pointer(l)));
    lower_store(l, holder, argument);
    Instruction run = {.opcode = OP_CALL, .text = CALL_IN_THREAD};
    Variable *passed = NEW(l->module->ast->arena, Variable);
    *passed = (Variable){"argument", pointer, b->location};
    VEC_PUSH(b->arena, run.bindings, (Binding){passed, argument, false});
    builder_add(b, POINTER_SHAPE, run, OPERANDS(argument, start));
    build_end_if(b, after);
    return error;
}
