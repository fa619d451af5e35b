/* Stubs for the allocators that hand out their object through a pointer. The C library's own would
 * not fail when the run's did, nor tell the leak check of what they make. */
#include <inttypes.h>
#include <string.h>

#include "report/reproducer/writer.h"

/* A run may depend on the length, which it computes. */
static void write_asprintf(Writer *writer)
{
    open_stub(writer, "asprintf", "long ", "void **slot, const char *format, ...");
    text_add(&writer->out, "    __builtin_va_list arguments;\n    long length;\n"
                           "    __builtin_va_start(arguments, format);\n"
                           "    length = hc_provide_printed(slot, format, arguments);\n"
                           "    __builtin_va_end(arguments);\n    return length;\n}\n");
}

/* A function that gives the run's results in turn, and then says that the input is at its end. */
static const char *write_lengths(Writer *writer, const Handout *handout)
{
    const char *name = arena_format(writer->arena, "hc_length%zu", writer->out.length);
    text_format(&writer->out, "\nstatic long %s(void)\n{\n", name);
    write_answers(writer, handout->function, &any_word, handout->kind == HANDOUT_LINE ? -1 : 0);
    return name;
}

static const char *result_code(Writer *writer, const Handout *handout)
{
    if (handout->kind == HANDOUT_OBJECT)
        return arena_format(writer->arena, "hc_provide(slot, %" PRId64 ")",
                            largest_allocation(writer->run, handout->function));
    return arena_format(writer->arena,
                        handout->kind == HANDOUT_LINE ? "hc_refill(slot) ? %s() : -1"
                                                      : "hc_provide_text(slot, %s())",
                        write_lengths(writer, handout));
}

void write_handout_stub(Writer *writer, const Handout *handout)
{
    if (strcmp(handout->function, "asprintf") == 0) {
        write_asprintf(writer);
        return;
    }
    const char *result = result_code(writer, handout);
    Text parameters = {.arena = writer->arena};
    for (uint32_t i = 0; i < handout->slot; i++)
        text_format(&parameters, "void *before%u, ", i);
    text_add(&parameters, "void **slot");
    open_stub(writer, handout->function, "long ", text_string(&parameters));
    text_format(&writer->out, "    return %s;\n}\n", result);
}
