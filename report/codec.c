/* Numbers are LEB128, a string is its length plus one (0 for NULL) and its bytes, and a vector is
 * its count and its items. Once a reader is damaged it yields zeros and empty vectors. */
#include "report/codec.h"

#include <string.h>

enum { DIGIT_BITS = 7, MORE_DIGITS = 1 << DIGIT_BITS };

Codec codec_writer(Arena *arena)
{
    return (Codec){.arena = arena, .written = {.arena = arena}};
}

Codec codec_reader(Arena *arena, const void *bytes, size_t size)
{
    return (Codec){.arena = arena, .reading = true, .unread = bytes, .unread_size = size};
}

bool codec_finished(const Codec *codec)
{
    return !codec->damaged && codec->unread_size == 0;
}

static bool expect(Codec *codec, bool well_formed)
{
    if (codec->reading && !well_formed)
        codec->damaged = true;
    return !codec->damaged;
}

void codec_bytes(Codec *codec, void *bytes, size_t size)
{
    if (!codec->reading) {
        text_append(&codec->written, bytes, size);
    } else if (!expect(codec, size <= codec->unread_size)) {
        memset(bytes, 0, size);
    } else if (size > 0) {
        memcpy(bytes, codec->unread, size);
        codec->unread += size;
        codec->unread_size -= size;
    }
}

/* Writes the value and returns it, or ignores it and returns the one read, at most `largest`. */
static uint64_t number(Codec *codec, uint64_t value, uint64_t largest)
{
    uint64_t result = 0;
    unsigned char digit = MORE_DIGITS;
    for (unsigned shift = 0; (digit & MORE_DIGITS) && expect(codec, shift < 64);
         shift += DIGIT_BITS) {
        digit = value % MORE_DIGITS + (value >= MORE_DIGITS ? MORE_DIGITS : 0);
        value /= MORE_DIGITS;
        codec_bytes(codec, &digit, 1);
        result |= (uint64_t)(digit % MORE_DIGITS) << shift;
    }
    return expect(codec, result <= largest) ? result : 0;
}

void codec_number(Codec *codec, uint32_t *value)
{
    *value = (uint32_t)number(codec, codec->reading ? 0 : *value, UINT32_MAX);
}

void codec_string(Codec *codec, const char **string)
{
    size_t size = !codec->reading && *string ? strlen(*string) + 1 : 0;
    size = number(codec, size, codec->unread_size);
    if (!codec->reading) {
        text_append(&codec->written, *string, size ? size - 1 : 0);
        return;
    }
    char *bytes = size ? arena_alloc(codec->arena, size, 1) : NULL;
    if (bytes)
        codec_bytes(codec, bytes, size - 1);
    *string = bytes;
}

static void required_string(Codec *codec, const char **string)
{
    codec_string(codec, string);
    expect(codec, *string != NULL);
}

/* Each item takes at least a byte, which bounds the memory that a damaged count can ask for. */
#define CODEC_VECTOR(codec, vec, code_item)                                                        \
    do {                                                                                           \
        uint32_t count = number(codec, (codec)->reading ? 0 : (vec).count, (codec)->unread_size);  \
        if ((codec)->reading) {                                                                    \
            (vec).items = count ? arena_alloc((codec)->arena, count, sizeof *(vec).items) : NULL;  \
            (vec).count = (vec).capacity = count;                                                  \
        }                                                                                          \
        VEC_EACH (item, vec)                                                                       \
            code_item(codec, item);                                                                \
    } while (0)

void codec_strings(Codec *codec, Strings *strings)
{
    CODEC_VECTOR(codec, *strings, required_string);
}

static void code_location(Codec *codec, Location *location)
{
    codec_string(codec, &location->file);
    codec_number(codec, &location->line);
    codec_number(codec, &location->column);
}

static void code_diagnostic(Codec *codec, Diagnostic *diagnostic)
{
    code_location(codec, &diagnostic->location);
    required_string(codec, &diagnostic->message);
}

void codec_diagnostics(Codec *codec, Diagnostics *diagnostics)
{
    CODEC_VECTOR(codec, *diagnostics, code_diagnostic);
}

static void code_note(Codec *codec, Note *note)
{
    code_location(codec, &note->location);
    required_string(codec, &note->text);
}

static void code_assumption(Codec *codec, Assumption *assumption)
{
    assumption->kind = (AssumptionKind)number(codec, assumption->kind, ASSUMPTION_KIND_COUNT - 1);
    code_location(codec, &assumption->location);
    required_string(codec, &assumption->text);
    codec_string(codec, &assumption->function);
    code_location(codec, &assumption->via);
}

static void code_arrow(Codec *codec, Arrow *arrow)
{
    required_string(codec, &arrow->name);
    arrow->target = (int32_t)number(codec, (uint64_t)arrow->target - POINTS_NOWHERE, INT32_MAX) +
                    POINTS_NOWHERE;
    codec_string(codec, &arrow->inner);
    arrow->highlighted = number(codec, arrow->highlighted, true);
}

static void code_node(Codec *codec, PictureNode *node)
{
    required_string(codec, &node->name);
    codec_string(codec, &node->type);
    codec_string(codec, &node->data);
    node->freed = number(codec, node->freed, true);
    node->highlighted = number(codec, node->highlighted, true);
    CODEC_VECTOR(codec, node->links, code_arrow);
}

static void code_step(Codec *codec, Step *step)
{
    code_location(codec, &step->location);
    required_string(codec, &step->text);
    CODEC_VECTOR(codec, step->heap.variables, code_arrow);
    CODEC_VECTOR(codec, step->heap.nodes, code_node);
    codec_strings(codec, &step->heap.lines);
}

static void code_finding(Codec *codec, Finding *finding)
{
    finding->rule = (Rule)number(codec, finding->rule, RULE_COUNT - 1);
    finding->verdict = (Verdict)number(codec, finding->verdict, VERDICT_ASSUMED);
    code_location(codec, &finding->location);
    required_string(codec, &finding->message);
    CODEC_VECTOR(codec, finding->story, code_step);
    CODEC_VECTOR(codec, finding->notes, code_note);
}

static void code_seconds(Codec *codec, double *seconds)
{
    uint64_t bits;
    memcpy(&bits, seconds, sizeof bits);
    bits = number(codec, bits, UINT64_MAX);
    memcpy(seconds, &bits, sizeof bits);
}

void codec_function(Codec *codec, FunctionResult *function)
{
    if (codec->reading)
        *function = (FunctionResult){0};
    required_string(codec, &function->name);
    code_location(codec, &function->location);
    function->verdict = (Verdict)number(codec, function->verdict, VERDICT_ASSUMED);
    CODEC_VECTOR(codec, function->findings, code_finding);
    CODEC_VECTOR(codec, function->assumptions, code_assumption);
    CODEC_VECTOR(codec, function->invariants, code_note);
    codec_number(codec, &function->obligations);
    codec_number(codec, &function->cache_hits);
    code_seconds(codec, &function->seconds);
}

void codec_functions(Codec *codec, FunctionResults *functions)
{
    CODEC_VECTOR(codec, *functions, codec_function);
}
