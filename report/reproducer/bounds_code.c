/* How a reproducer shows the faults that AddressSanitizer alone would miss. A library function is
 * replaced by one from runtime/bounds.inc, and a subscript or a division needs another sanitizer.
 */
#include <inttypes.h>
#include <string.h>

#include "report/reproducer/writer.h"

extern const char reproducer_bounds[];

static bool is_library_call(const Instruction *instruction)
{
    Opcode opcode = instruction->opcode;
    return opcode == OP_TOUCH || opcode == OP_COPY || opcode == OP_FILL;
}

bool has_library_fault(const FailedRun *run)
{
    const Fault *fault = &run->fault;
    bool is_overlap = fault->rule == RULE_REQUIRES && !fault->clause;
    return (fault->rule == RULE_OUT_OF_BOUNDS || fault->rule == RULE_READ_ONLY || is_overlap) &&
           is_library_call(fault->instruction);
}

const char *checked_function(const Writer *writer)
{
    const Instruction *call = writer->run->fault.instruction;
    if (!has_library_fault(writer->run))
        return NULL;
    const char *name = call->opcode == OP_TOUCH     ? call->text
                       : call->opcode == OP_FILL    ? "memset"
                       : call->number == COPY_APART ? "memcpy"
                                                    : "memmove";
    return strstr(reproducer_bounds, arena_format(writer->arena, ", %s, (", name)) ? name : NULL;
}

/* As in `s->a[i]`, where the compiler sees the array. */
static bool is_subscript(const FailedRun *run)
{
    const Instruction *values = run_function_at_fault(run)->values.items;
    const Instruction *step = &values[run->fault.instruction->operands.items[0]];
    for (; (step->opcode == OP_OFFSET || step->opcode == OP_INDEX) && !step->variable;
         step = &values[step->operands.items[0]])
        if (step->array_size > 0)
            return true;
    return false;
}

const char *further_sanitizer(const FailedRun *run)
{
    const Fault *fault = &run->fault;
    if (fault->rule == RULE_DIVISION_BY_ZERO)
        return "-fsanitize=integer-divide-by-zero";
    /* A variable need not have a guard zone before it, nor a literal any. */
    const Global *global = run_object(run, fault->address)->global;
    bool is_unguarded =
        fault->overrun.is_member || fault->address.number < 0 || (global && !global->name);
    return fault->rule == RULE_OUT_OF_BOUNDS && is_unguarded &&
                   !is_library_call(fault->instruction) && is_subscript(run)
               ? "-fsanitize=bounds"
               : NULL;
}

bool misses_overrun(const Writer *writer)
{
    const Fault *fault = &writer->run->fault;
    if (fault->rule != RULE_OUT_OF_BOUNDS || checked_function(writer) ||
        further_sanitizer(writer->run))
        return false;
    const Instruction *call = fault->instruction;
    bool needs_input = call->opcode == OP_TOUCH && call->number == 1 &&
                       call->touch_size == TOUCH_ALL && strcmp(call->text, "scanf") != 0;
    return fault->overrun.is_member || needs_input;
}

/* By its name where C has one, so that the check follows a mended declaration. */
static void write_member_place(Writer *writer, const char *start)
{
    const Overrun *overrun = &writer->run->fault.overrun;
    const Object *object = run_object(writer->run, writer->run->fault.address);
    const Global *global = object->global;
    const char *type = global && global->name && !global->is_local && !is_foreign(global)
                           ? arena_format(writer->arena, "__typeof__(%s)", global->name)
                       : object->type->kind == TYPE_STRUCT && !strpbrk(object->type->name, "([") &&
                               is_type_known(writer, object->type)
                           ? object->type->name
                           : NULL;
    const char *path = member_path(writer->arena, object->type, overrun->start, overrun->size);
    if (type) {
        const char *member =
            arena_format(writer->arena, "(*(%s *)start)%s%s", type, *path == '[' ? "" : ".", path);
        text_format(&writer->out,
                    "    const char *start = %s;\n    *size = sizeof %s;\n    return start ? "
                    "(const char *)&%s : 0;\n",
                    start, member, member);
    } else {
        text_format(&writer->out,
                    "    const char *start = %s;\n    *size = %" PRId64
                    ";\n    return start ? start + %" PRId64 " : 0;\n",
                    start, overrun->size, overrun->start);
    }
}

void write_member_finder(Writer *writer)
{
    const Fault *fault = &writer->run->fault;
    const Object *object = run_object(writer->run, fault->address);
    const char *variable = object->origin == ORIGIN_STACK               ? object->made_by->text
                           : object->global && object->global->is_local ? object->global->name
                                                                        : NULL;
    text_add(&writer->out,
             "\nstatic const char *hc_overrun_member(const void *pointer, hc_size *size)\n{\n");
    if (!fault->overrun.is_member)
        text_add(&writer->out, "    return 0;\n");
    else if (variable)
        write_member_place(writer, arena_format(writer->arena, "hc_variable(pointer, %s)",
                                                c_string(writer->arena, variable)));
    else
        write_member_place(writer, pointer_anywhere(writer, (Value){fault->address.object, 0}));
    text_add(&writer->out, "}\n");
}
