/* The main of a reproducer for a sequence. It makes the calls in turn, and passes on what earlier
 * ones returned, so it stays a fair test whichever of the functions is mended. */
#include <inttypes.h>

#include "concrete/sequence_state.h"
#include "report/reproducer/writer.h"

/* A pointer as the caller has it before call `before`. */
static const char *held_pointer(const Writer *writer, Value pointer, uint32_t before)
{
    const Sequence *sequence = writer->run->sequence;
    for (uint32_t i = 0; i < before && pointer.object > POISON; i++) {
        Value result = sequence->calls.items[i].result;
        if (same_value(result, pointer))
            return arena_format(writer->arena, "result%u", i + 1);
        if (result.object == pointer.object)
            return arena_format(writer->arena, "(void *)((char *)result%u + %" PRId64 ")", i + 1,
                                pointer.number - result.number);
    }
    return arena_format(writer->arena, "(void *)(%s)", pointer_anywhere(writer, pointer));
}

static bool is_lost(const Charge *charge, Value pointer)
{
    VEC_EACH (object, charge->lost)
        if (*object == pointer.object)
            return true;
    return false;
}

static void write_call(Writer *writer, uint32_t index)
{
    const Sequence *sequence = writer->run->sequence;
    const PastCall *call = &sequence->calls.items[index];
    const Function *function = call->function;
    bool gives_pointer = function->result->kind == TYPE_POINTER;
    text_add(&writer->out, "    hc_soil_stack();\n    ");
    if (gives_pointer)
        text_format(&writer->out, "void *result%u = (void *)", index + 1);
    if (function->unit == 0)
        text_format(&writer->out, "(%s)(", function->name);
    else
        text_format(&writer->out, "hc_%u_%s(", index + 1, function->name);
    for (uint32_t i = 0; i < function->parameters.count; i++) {
        const Type *type = function->parameters.items[i]->type;
        Value value = sequence->arguments.items[call->first_argument + i];
        text_format(&writer->out, "%s%s", i ? ", " : "",
                    type->kind == TYPE_POINTER ? held_pointer(writer, value, index)
                                               : c_number(writer->arena, value, type));
    }
    text_add(&writer->out, ");\n");
    if (gives_pointer && !is_lost(&sequence->charge, call->result))
        text_format(&writer->out, "    kept[%u] = result%u;\n", index, index + 1);
    else if (gives_pointer)
        text_format(&writer->out, "    (void)result%u;\n", index + 1);
}

/* The scanned file need not have declared a function of another. */
static void declare_callee(Writer *writer, uint32_t index)
{
    const Function *function = writer->run->sequence->calls.items[index].function;
    if (function->unit == 0)
        return;
    text_format(&writer->out, "%shc_%u_%s(%s", c_scalar_type(function->result), index + 1,
                function->name, function->parameters.count > 0 ? "" : "void");
    for (uint32_t i = 0; i < function->parameters.count; i++)
        text_format(&writer->out, "%s%s", i ? ", " : "",
                    c_scalar_type(function->parameters.items[i]->type));
    text_format(&writer->out, ") __asm__(%s);\n", c_string(writer->arena, function->symbol));
}

static void write_counting(Writer *writer, const NodeCount *count)
{
    text_add(&writer->out, "\nstatic hc_word hc_count_nodes(char *node, char *end, int is_first)\n"
                           "{\n    if (!node || (node == end && !is_first))\n        return 0;\n"
                           "    return 1");
    VEC_EACH (link, count->links)
        text_format(&writer->out, " + hc_count_nodes(*(char **)(node + %" PRId64 "), end, 0)",
                    *link);
    text_add(&writer->out, ";\n}\n");
}

static void write_count_check(Writer *writer, const NodeCount *count)
{
    uint32_t calls = writer->run->sequence->calls.count;
    const char *counter = count->size == 1   ? "char"
                          : count->size == 2 ? "short"
                          : count->size == 4 ? "int"
                                             : "long long";
    text_format(&writer->out, "    char **first = %s;\n",
                held_pointer(writer, count->first, calls));
    text_format(&writer->out, "    if (*(unsigned %s *)%s != hc_count_nodes(*first, %s))\n",
                counter, held_pointer(writer, count->counter, calls),
                count->has_sentinel ? arena_format(writer->arena, "(char *)first - %" PRId64 ", 0",
                                                   count->links.items[0])
                                    : "*first, 1");
    text_add(&writer->out, "        hc_fail(\"the count is not the number of nodes\");\n");
}

void write_sequence_main(Writer *writer)
{
    const Sequence *sequence = writer->run->sequence;
    const Charge *charge = &sequence->charge;
    for (uint32_t i = 0; i < sequence->calls.count; i++)
        declare_callee(writer, i);
    if (charge->count)
        write_counting(writer, charge->count);
    text_format(&writer->out, "\nint main(void)\n{\n    static void *volatile kept[%u];\n",
                sequence->calls.count);
    write_input(writer);
    text_add(&writer->out, "    hc_enter(__builtin_frame_address(0));\n");
    for (uint32_t i = 0; i < sequence->calls.count; i++)
        write_call(writer, i);
    text_add(&writer->out, "    (void)kept;\n    hc_stack_top = 0;\n");
    if (charge->count)
        write_count_check(writer, charge->count);
    if (charge->wanted)
        text_format(&writer->out,
                    "    if (*(void **)%s != %s)\n        hc_fail(\"a link is wrong\");\n",
                    held_pointer(writer, charge->subject, sequence->calls.count),
                    held_pointer(writer, *charge->wanted, sequence->calls.count));
    if (charge->lost.count > 0)
        text_add(&writer->out, "    hc_check_leaks();\n");
    text_add(&writer->out, "    hc_finish(0);\n}\n");
}
