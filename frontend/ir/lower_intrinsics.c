/* LLVM's own functions, and the few pieces of inline assembly that do nothing to the heap. */
#include <ctype.h>
#include <string.h>

#include "frontend/ir/lower.h"

typedef enum {
    INTRINSIC_IDLE,
    INTRINSIC_IDENTITY,
    INTRINSIC_COPY,
    INTRINSIC_FILL,
    INTRINSIC_ZERO,
    INTRINSIC_OBJECT_SIZE,
    INTRINSIC_STOP,
} Treatment;

/* By the start of the name after "llvm.". A va_list is only ever handed on: va_arg is refused. */
static const struct {
    const char *prefix;
    Treatment treatment;
} intrinsics[] = {
    {"dbg.", INTRINSIC_IDLE},
    {"lifetime.", INTRINSIC_IDLE},
    {"assume", INTRINSIC_IDLE},
    {"prefetch", INTRINSIC_IDLE},
    {"va_", INTRINSIC_IDLE},
    {"stackrestore", INTRINSIC_IDLE},
    {"var.annotation", INTRINSIC_IDLE},
    {"x86.sse2.pause", INTRINSIC_IDLE},
    {"expect.", INTRINSIC_IDENTITY},
    {"threadlocal.address", INTRINSIC_IDENTITY},
    {"ptr.annotation", INTRINSIC_IDENTITY},
    {"memcpy.", INTRINSIC_COPY},
    {"memmove.", INTRINSIC_COPY},
    {"memset.", INTRINSIC_FILL},
    {"stacksave", INTRINSIC_ZERO},
    {"is.constant", INTRINSIC_ZERO},
    {"objectsize", INTRINSIC_OBJECT_SIZE},
    {"trap", INTRINSIC_STOP},
    {"ubsantrap", INTRINSIC_STOP},
};

static bool only_computes(LLVMValueRef call, ValueShape shape)
{
    LLVMAttributeRef memory =
        ir_attribute(LLVMGetCalledValue(call), LLVMAttributeFunctionIndex, "memory");
    return shape.width && memory && LLVMGetEnumAttributeValue(memory) == 0;
}

static ValueId lower_opaque(Lowering *l, LLVMValueRef call, ValueShape shape, const char *name)
{
    Instruction fields = {.opcode = OP_OPAQUE, .number = 1, .text = name};
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
        VEC_PUSH(l->b.arena, fields.operands, lower_operand(l, call, i));
    return builder_add(&l->b, shape, fields, NULL);
}

/* "sadd.with.overflow" and its kin give the wrapped result and whether it wrapped. */
static void lower_checked(Lowering *l, LLVMValueRef call, const char *name)
{
    Operator operation = name[1] == 'a'   ? OPERATOR_ADD
                         : name[1] == 's' ? OPERATOR_SUB
                                          : OPERATOR_MUL;
    ValueId left = lower_operand(l, call, 0);
    lower_define(l, call, 0, lower_operator(l, operation, left, lower_operand(l, call, 1)));
    lower_define(l, call, 1, lower_opaque(l, call, INT_SHAPE(1), name));
}

static void treat(Lowering *l, LLVMValueRef call, ValueShape shape, Treatment treatment)
{
    switch (treatment) {
    case INTRINSIC_IDENTITY:
        lower_define(l, call, 0, lower_operand(l, call, 0));
        break;
    case INTRINSIC_COPY:
    case INTRINSIC_FILL: {
        ValueId to = lower_operand(l, call, 0), from = lower_operand(l, call, 1);
        lower_block_write(l, treatment == INTRINSIC_COPY ? OP_COPY : OP_FILL, to, from,
                          lower_operand(l, call, 2),
                          ir_calls(call, "llvm.memcpy") ? COPY_APART : COPY_MOVES);
        break;
    }
    case INTRINSIC_ZERO:
        lower_define(l, call, 0, build_constant(&l->b, shape, 0));
        break;
    case INTRINSIC_OBJECT_SIZE: /* not known: the least size is 0, and the greatest -1 */
        lower_define(l, call, 0,
                     build_constant(&l->b, shape, LLVMIsNull(LLVMGetOperand(call, 1)) ? -1 : 0));
        break;
    case INTRINSIC_STOP:
        build_end(&l->b, OP_STOP, NULL);
        break;
    case INTRINSIC_IDLE:
        break;
    }
}

void lower_intrinsic(Lowering *l, LLVMValueRef call, ValueShape shape)
{
    const char *name = ir_name(LLVMGetCalledValue(call)) + strlen("llvm.");
    for (size_t i = 0; i < COUNT_OF(intrinsics); i++)
        if (strncmp(name, intrinsics[i].prefix, strlen(intrinsics[i].prefix)) == 0) {
            treat(l, call, shape, intrinsics[i].treatment);
            return;
        }
    const char *type = strrchr(name, '.');
    name = arena_strndup(l->module->ast->arena, name, type ? (size_t)(type - name) : strlen(name));
    if (strstr(name, ".with.overflow"))
        lower_checked(l, call, name);
    else if (only_computes(call, shape))
        lower_define(l, call, 0, lower_opaque(l, call, shape, name));
    else
        lower_unsupported(l, shape, "the compiler's built-in '%s'", name);
}

/* Without white space, as the IR prints them. */
static const char *const fences[] = {
    "",
    "mfence",
    "lfence",
    "sfence",
    "pause",
    "nop",
    "rep;nop",
    "yield",
    "dmbish",
    "dmbishld",
    "dmbishst",
    "dmbsy",
    "isb",
    "lock;addl$$0,0(%rsp)",
    "lock;addl$$0,0(%esp)",
    "lock;addl$$0,-4(%rsp)",
};

/* Before version 18, only the printed form shows the text: it is the first thing in quotes. */
static const char *assembly_text(Lowering *l, LLVMValueRef assembly)
{
    char *printed = LLVMPrintValueToString(assembly);
    const char *quote = strchr(printed, '"');
    char *text = arena_strdup(l->b.arena, quote ? quote + 1 : "?"), *end = text;
    LLVMDisposeMessage(printed);
    for (const char *at = text; *at && *at != '"'; at++) {
        if (strncmp(at, "\\0A", 3) == 0 || strncmp(at, "\\09", 3) == 0)
            at += 2;
        else if (!isspace((unsigned char)*at))
            *end++ = *at;
    }
    *end = '\0';
    return text;
}

/* Assembly that touches memory must say so in its operands or its clobbers. */
static bool only_uses_registers(LLVMValueRef call)
{
    char *printed = LLVMPrintValueToString(LLVMGetCalledValue(call));
    bool does = !strstr(printed, "~{memory}");
    LLVMDisposeMessage(printed);
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
        does &= !ir_is_pointer(LLVMGetOperand(call, i));
    return does;
}

void lower_assembly(Lowering *l, LLVMValueRef call, ValueShape shape)
{
    bool is_bare =
        LLVMGetNumArgOperands(call) == 0 && LLVMGetTypeKind(LLVMTypeOf(call)) == LLVMVoidTypeKind;
    const char *text = assembly_text(l, LLVMGetCalledValue(call));
    for (size_t i = 0; is_bare && i < COUNT_OF(fences); i++)
        if (strcmp(text, fences[i]) == 0)
            return;
    bool is_value = shape.width > 0 && only_uses_registers(call);
    lower_define(
        l, call, 0,
        lower_obstacle(l, shape, is_value ? OBSTACLE_VALUE : OBSTACLE_CODE, "inline assembly"));
}
