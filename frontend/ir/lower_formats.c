/* What printf and scanf do to the arguments after their format, and what the functions do that hand
 * their own further arguments on to vprintf and its kin. */
#include <string.h>

#include "frontend/ir/globals.h"
#include "frontend/ir/lower.h"
#include "frontend/model/format.h"

enum { MOST_CHOICES = 16, DEEPEST_WRAPPER = 4 };

typedef struct {
    Lowering *l;
    const Invocation *call;
    uint32_t first; /* of the arguments that the format speaks of */
    TouchDoubts doubts;
    bool
        is_standard; /* the format is known to be the C library's, with no conversions of its own */
} Arguments;

/* NO_VALUE if the call has no such argument, or if it is not of that sort. */
static ValueId argument_at(const Arguments *a, uint32_t index, bool is_pointer)
{
    Indices all = a->call->arguments;
    bool is_there = index < all.count - a->first &&
                    builder_at(&a->l->b, all.items[a->first + index])->is_pointer == is_pointer;
    return is_there ? all.items[a->first + index] : NO_VALUE;
}

static void refuse_missing_pointer(const Arguments *a)
{
    if (!a->is_standard)
        return;
    BlockId after = build_if(&a->l->b, lower_perhaps(a->l));
    lower_unsupported(a->l, NO_SHAPE, "a call of '%s' whose format wants a pointer that it lacks",
                      a->call->name);
    build_end_if(&a->l->b, after);
}

/* With a precision of 0 nothing is read. */
static void convert(const Arguments *a, Conversion conversion)
{
    Builder *b = &a->l->b;
    ValueId pointer = argument_at(a, conversion.argument, true);
    ValueId precision = argument_at(a, conversion.precision, false);
    if (pointer == NO_VALUE) {
        refuse_missing_pointer(a);
        return;
    }
    BlockId after = precision == NO_VALUE ? 0 : lower_if_any(a->l, build_is_nonzero(b, precision));
    Invocation call = *a->call;
    call.touch_size = conversion.is_string && a->is_standard ? TOUCH_STRING : TOUCH_UNSAID;
    lower_doubtful_touch(a->l, &call, pointer, conversion.writes, a->doubts);
    if (precision != NO_VALUE)
        build_end_if(b, after);
}

static bool convert_all(const Arguments *a, Format format)
{
    VEC_EACH (conversion, format.conversions)
        convert(a, *conversion);
    return format.can_fail;
}

/* A pointer to char is taken for a string. Any other may be one too, or be the place of a %n. */
static void print_by_unknown_format(const Arguments *a)
{
    for (uint32_t i = 0; a->first + i < a->call->arguments.count; i++) {
        ValueId pointer = argument_at(a, i, true);
        const Type *type = pointer == NO_VALUE ? NULL : lower_pointee(a->l, a->call, pointer);
        if (pointer == NO_VALUE || (type && type->kind == TYPE_FUNCTION))
            continue;
        bool is_count = type && type->kind == TYPE_INT && type->size > 1;
        lower_doubtful_touch(a->l, a->call, pointer, is_count,
                             is_string_type(type) ? a->doubts : MAY_NOT_HAPPEN | MAY_SKIP_NULL);
    }
}

/* Lists the values that a format is chosen from. False if one is neither a literal nor a choice. */
static bool list_choices(Arena *arena, LLVMValueRef format, IrValues *choices)
{
    VEC_EACH (known, *choices)
        if (*known == format)
            return true;
    VEC_PUSH(arena, *choices, format);
    bool is_select = LLVMIsASelectInst(format) != NULL;
    if (!is_select && !LLVMIsAPHINode(format))
        return constant_string(format) != NULL;
    for (int i = is_select; i < LLVMGetNumOperands(format); i++)
        if (choices->count > MOST_CHOICES ||
            !list_choices(arena, LLVMGetOperand(format, (unsigned)i), choices))
            return false;
    return true;
}

/* `format` is a value of the function at hand, a constant, or NULL. Says whether it can fail. */
static bool print_by(const Arguments *a, LLVMValueRef format)
{
    Builder *b = &a->l->b;
    IrValues choices = {0};
    if (!format || !list_choices(b->arena, format, &choices)) {
        print_by_unknown_format(a);
        return true;
    }
    if (constant_string(format))
        return convert_all(a, format_of_printf(b->arena, constant_string(format)));
    bool can_fail = false;
    VEC_EACH (choice, choices) {
        const char *text = constant_string(*choice);
        Format chosen = format_of_printf(b->arena, text ? text : "");
        can_fail |= chosen.can_fail;
        if (!chosen.conversions.count)
            continue;
        BlockId after = build_if(b, build_operator(b, OPERATOR_EQ, lower_value(a->l, format),
                                                   lower_value(a->l, *choice)));
        convert_all(a, chosen);
        build_end_if(b, after);
    }
    return can_fail;
}

static LLVMValueRef operand_at(const Invocation *call, uint32_t position)
{
    return call->instruction ? LLVMGetOperand(call->instruction, position) : NULL;
}

bool lower_printed(Lowering *l, const Model *model, const Invocation *call, uint32_t position)
{
    return print_by(&(Arguments){l, call, position + 1, NO_DOUBT, model->is_built_in},
                    operand_at(call, position));
}

/* A number that fits what its argument points at needs no count. How long a word is depends on the
 * input, which for sscanf is not the world's to choose. */
static Invocation scanning(const Arguments *a, const Format *format, uint32_t argument)
{
    Invocation call = *a->call;
    const Type *target = lower_pointee(a->l, a->call, argument_at(a, argument, true));
    VEC_EACH (conversion, format->conversions) {
        int64_t most =
            conversion->is_long ? a->l->module->symbols->program->long_size : conversion->most;
        if (conversion->argument != argument || !a->is_standard ||
            (!conversion->is_string && (most == 0 || (target && most <= target->size))))
            continue;
        call.is_counted = true;
        call.touch_size =
            conversion->is_string && strcmp(call.name, "sscanf") == 0 ? TOUCH_AT_MOST : TOUCH_ALL;
        call.byte_count = build_constant(&a->l->b, INT_SHAPE(64), most ? most : UNBOUNDED_SIZE);
    }
    return call;
}

void lower_scanned(Lowering *l, const Model *model, const Invocation *call, uint32_t position)
{
    Arguments a = {l, call, position + 1, NO_DOUBT, model->is_built_in};
    const char *text = call->instruction ? constant_string(operand_at(call, position)) : NULL;
    Format format = format_of_scanf(l->b.arena, text ? text : "");
    VEC_EACH (conversion, format.conversions)
        if (argument_at(&a, conversion->argument, true) == NO_VALUE)
            refuse_missing_pointer(&a);
    for (uint32_t i = a.first; i < call->arguments.count; i++)
        if (builder_at(&l->b, call->arguments.items[i])->is_pointer) {
            Invocation counted = scanning(&a, &format, i - a.first);
            lower_touch(l, &counted, call->arguments.items[i], true);
        }
}

/* What a body does with a va_list. */
typedef struct {
    bool starts_list, prints;
    bool always_prints;
    LLVMValueRef format; /* a parameter or a constant; NULL if it is anything else */
} Forwarding;

/* What a callee's parameter or constant is for the caller. */
static LLVMValueRef as_passed(LLVMValueRef call, LLVMValueRef value)
{
    LLVMValueRef callee = LLVMGetCalledValue(call);
    for (unsigned i = 0; LLVMIsAArgument(value) && i < LLVMGetNumArgOperands(call); i++)
        if (i < LLVMCountParams(callee) && LLVMGetParam(callee, i) == value)
            return LLVMGetOperand(call, i);
    return LLVMIsAConstant(value) ? value : NULL;
}

static bool takes_list(const Module *module, LLVMValueRef callee)
{
    const Symbol *symbol = LLVMIsAFunction(callee) ? module_symbol(module, callee) : NULL;
    bool takes = false;
    for (int i = 0; symbol && i < clang_Cursor_getNumArguments(symbol->cursor); i++) {
        CXCursor parameter = clang_Cursor_getArgument(symbol->cursor, (unsigned)i);
        CXString type = clang_getTypeSpelling(clang_getCursorType(parameter));
        takes |= strstr(clang_getCString(type), "va_list") != NULL;
        clang_disposeString(type);
    }
    return takes;
}

static Forwarding forwarding_in(const Module *module, LLVMValueRef function, unsigned depth);

static Forwarding forwarding_by(const Module *module, LLVMValueRef call, unsigned depth)
{
    const Model *model = lower_model_of_call(module, call);
    const Action *action = model_action(model, ACTION_PRINTS_LIST);
    LLVMValueRef callee = LLVMGetCalledValue(call);
    if (action && action->terms[0].kind == TERM_PARAMETER &&
        action->terms[0].number < LLVMGetNumArgOperands(call))
        return (Forwarding){.prints = true,
                            .always_prints = true,
                            .format = LLVMGetOperand(call, (unsigned)action->terms[0].number)};
    if (model || depth == DEEPEST_WRAPPER || !takes_list(module, callee))
        return (Forwarding){0};
    Forwarding inner = forwarding_in(module, callee, depth + 1);
    inner.format = as_passed(call, inner.format);
    return inner;
}

static Forwarding forwarding_in(const Module *module, LLVMValueRef function, unsigned depth)
{
    Forwarding all = {0};
    IR_EACH_BLOCK (block, function)
        IR_EACH_INSTRUCTION (call, block) {
            all.starts_list |= ir_calls(call, "llvm.va_start");
            Forwarding one =
                LLVMIsACallInst(call) ? forwarding_by(module, call, depth) : (Forwarding){0};
            if (!one.prints)
                continue;
            all.format = all.prints && all.format != one.format ? NULL : one.format;
            all.prints = true;
            all.always_prints |= one.always_prints && block == LLVMGetEntryBasicBlock(function);
        }
    return all;
}

/* Where no body shows the format, it is taken to be the last named pointer to char. */
static void print_by_guess(Arguments *a)
{
    for (uint32_t i = a->first; i-- > 0;) {
        LLVMValueRef format = operand_at(a->call, i);
        if (constant_string(format) ||
            is_string_type(lower_pointee(a->l, a->call, a->call->arguments.items[i]))) {
            print_by(a, format);
            return;
        }
    }
}

/* va_arg is refused, so a body can only print its further arguments. That happens here, where they
 * are known. */
void lower_forwarded(Lowering *l, const Invocation *call)
{
    LLVMTypeRef type = LLVMGetCalledFunctionType(call->instruction);
    LLVMValueRef callee = LLVMGetCalledValue(call->instruction);
    Arguments a = {l, call, LLVMCountParamTypes(type), MAY_NOT_HAPPEN | MAY_SKIP_NULL, false};
    if (!LLVMIsFunctionVarArg(type) || a.first >= call->arguments.count)
        return;
    if (!LLVMIsAFunction(callee) || LLVMIsDeclaration(callee)) {
        print_by_guess(&a);
        return;
    }
    const Symbol *symbol = module_symbol(l->module, callee);
    Forwarding found = forwarding_in(l->module, callee, 0);
    LLVMValueRef format = as_passed(call->instruction, found.format);
    if (symbol && !symbol->contracts.count && a.first > 0 &&
        constant_string(found.prints ? format : operand_at(call, a.first - 1)))
        a.doubts = NO_DOUBT;
    else if (found.always_prints && constant_string(format))
        a.doubts = MAY_SKIP_NULL;
    a.is_standard = found.prints;
    if (found.starts_list && found.prints)
        print_by(&a, format);
    else if (found.starts_list)
        print_by_guess(&a);
}
