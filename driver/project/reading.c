/* A reading is packed by its layout, with the packed Program inside it as plain bytes. */
#include "driver/project/reading.h"

#include "driver/worker/frontend_module.h"
#include "driver/worker/limits.h"
#include "program/pack.h"
#include "solver/statistics.h"

enum { SECONDS_TO_READ = 60 }; /* or --timeout, if that is more */

#define DIAGNOSTIC_FIELDS(F, T) F(T, location, &location_layout) F(T, message, STRING)
DEFINE_LAYOUT(diagnostic_layout, Diagnostic, DIAGNOSTIC_FIELDS);

#define EXPORT_FIELDS(F, T)                                                                        \
    F(T, symbol, STRING)                                                                           \
    F(T, location, &location_layout)                                                               \
    F(T, is_function, PLAIN)                                                                       \
    F(T, is_defined, PLAIN)                                                                        \
    F(T, has_contract, PLAIN)                                                                      \
    F(T, may_yield, PLAIN)
DEFINE_LAYOUT(export_layout, Export, EXPORT_FIELDS);

#define INTERFACE_FIELDS(F, T)                                                                     \
    F(T, exports, VECTOR(&export_layout))                                                          \
    F(T, has_constructor, PLAIN)                                                                   \
    F(T, has_destructor, PLAIN)                                                                    \
    F(T, linked_calls, VECTOR(STRING))                                                             \
    F(T, unlinked_calls, VECTOR(STRING))                                                           \
    F(T, structures, VECTOR(STRING))
DEFINE_LAYOUT(interface_layout, Interface, INTERFACE_FIELDS);

#define READING_FIELDS(F, T)                                                                       \
    F(T, compiles, PLAIN)                                                                          \
    F(T, errors, VECTOR(&diagnostic_layout))                                                       \
    F(T, interface, &interface_layout)                                                             \
    F(T, outline, &outline_layout)                                                                 \
    F(T, packed, VECTOR(&byte_layout))                                                             \
    F(T, digest, PLAIN)                                                                            \
    F(T, dump, STRING)
DEFINE_LAYOUT(reading_layout, UnitReading, READING_FIELDS);

static double seconds_to_read(const Settings *settings)
{
    return settings->timeout > SECONDS_TO_READ ? settings->timeout : SECONDS_TO_READ;
}

Translation read_source(Arena *arena, const Settings *settings, const Source *source,
                        FrontendOptions wishes, Observation *observation)
{
    Translation translation = {0};
    Compiler compiler = {.seconds = seconds_to_read(settings)};
    if (!frontend_module_is_loaded())
        compiler_start(&compiler); /* so that the two load side by side */
    const FrontendModule *frontend = frontend_module_load(arena, &translation.errors);
    if (!frontend) {
        compiler_stop(&compiler);
        return translation;
    }
    if (observation) {
        observation->started = file_time_now();
        trace_start();
    }
    limit_time(seconds_to_read(settings));
    limit_waiting(seconds_to_read(settings));
    wishes.model_files = settings->model_files;
    wishes.compiler = &compiler;
    PhaseId outer = statistics_enter(PHASE_READING);
    translation = frontend->read(arena, source, &wishes);
    statistics_enter(outer);
    if (observation)
        observation->trace = trace_stop(arena);
    compiler_stop(&compiler);
    limit_time(0);
    limit_waiting(0);
    return translation;
}

void diagnose_lost_file(Arena *arena, Diagnostics *errors, const Settings *settings,
                        const Source *source, Loss loss)
{
    Location place = {.file = source->file};
    if (loss.cause == LOSS_TIME)
        diagnose(arena, errors, place,
                 "reading this file took over %g seconds of CPU time; a --timeout above that "
                 "allows more",
                 seconds_to_read(settings));
    else if (loss.cause == LOSS_WAITING)
        diagnose(
            arena, errors, place,
            "reading this file was blocked for %g seconds; does it include a pipe or a device?",
            seconds_to_read(settings));
    else if (loss.cause == LOSS_MEMORY)
        diagnose(arena, errors, place, "this file needs over %u MB; --memory-limit allows more",
                 settings->memory_megabytes);
    else
        diagnose(arena, errors, place,
                 "the worker for this file died (%s): either it needs over %u MB, which "
                 "--memory-limit raises, or this is a bug in heapcheck or clang",
                 loss.detail, settings->memory_megabytes);
}

UnitReading reading_of(Arena *arena, const Translation *translation)
{
    const Program *program = translation->program;
    UnitReading reading = {.compiles = program != NULL,
                           .errors = translation->errors,
                           .interface = translation->interface};
    if (!program)
        return reading;
    reading.outline = outline_of(arena, program);
    if (reading.outline.entries.count > 0) {
        Packer packer = {.codec = codec_writer(arena)};
        pack(&packer, &program_layout, program);
        Text bytes = packer.codec.written;
        reading.packed = (AnyVector){bytes.bytes, (uint32_t)bytes.length, (uint32_t)bytes.length};
        reading.digest = cache_key(bytes.bytes, bytes.length);
    }
    return reading;
}

const Program *reading_program(Arena *arena, const UnitReading *reading)
{
    Program *program = NEW(arena, Program);
    bool is_whole =
        unpack(arena, &program_layout, reading->packed.items, reading->packed.count, program);
    assert(is_whole);
    return program;
}

Text reading_to_bytes(Arena *arena, const UnitReading *reading, Coverage coverage)
{
    Packer packer = {.codec = codec_writer(arena)};
    codec_coverage(&packer.codec, &coverage);
    pack(&packer, &reading_layout, reading);
    return packer.codec.written;
}

const UnitReading *reading_from_bytes(Arena *arena, Bytes bytes, Arena *scratch, Coverage *coverage)
{
    Codec codec = codec_reader(scratch, bytes.bytes, bytes.size);
    codec_coverage(&codec, coverage);
    UnitReading *reading = NEW(arena, UnitReading);
    return !codec.damaged &&
                   unpack(arena, &reading_layout, codec.unread, codec.unread_size, reading)
               ? reading
               : NULL;
}
