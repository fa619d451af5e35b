/* Numbers are LEB128, a string is its length plus one (0 for NULL) and its bytes, and a vector is
 * its count and its items. Once a reader is damaged it yields zeros and empty vectors. */
#include "support/codec.h"

#include <string.h>

enum { DIGIT_BITS = 7, MORE_DIGITS = 1 << DIGIT_BITS, MAX_DIGITS = 10 };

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

static void write_number(Codec *codec, uint64_t value)
{
    unsigned char digits[MAX_DIGITS];
    size_t count = 0;
    for (; value >= MORE_DIGITS; value /= MORE_DIGITS)
        digits[count++] = value % MORE_DIGITS + MORE_DIGITS;
    digits[count++] = (unsigned char)value;
    text_append(&codec->written, digits, count);
}

uint64_t codec_bounded(Codec *codec, uint64_t value, uint64_t largest)
{
    if (!codec->reading) {
        write_number(codec, value);
        return value;
    }
    uint64_t result = 0;
    unsigned char digit = MORE_DIGITS;
    for (unsigned shift = 0;
         (digit & MORE_DIGITS) && expect(codec, shift < 64 && codec->unread_size > 0);
         shift += DIGIT_BITS) {
        digit = *codec->unread++;
        codec->unread_size--;
        result |= (uint64_t)(digit % MORE_DIGITS) << shift;
    }
    return expect(codec, result <= largest) ? result : 0;
}

void codec_number(Codec *codec, uint32_t *value)
{
    *value = (uint32_t)codec_bounded(codec, codec->reading ? 0 : *value, UINT32_MAX);
}

void codec_string(Codec *codec, const char **string)
{
    size_t size = !codec->reading && *string ? strlen(*string) + 1 : 0;
    size = codec_bounded(codec, size, codec->unread_size);
    if (!codec->reading) {
        text_append(&codec->written, *string, size ? size - 1 : 0);
        return;
    }
    char *bytes = size ? arena_alloc(codec->arena, size, 1) : NULL;
    if (bytes)
        codec_bytes(codec, bytes, size - 1);
    *string = bytes;
}

void codec_required_string(Codec *codec, const char **string)
{
    codec_string(codec, string);
    expect(codec, *string != NULL);
}

void codec_strings(Codec *codec, Strings *strings)
{
    CODEC_VECTOR(codec, *strings, codec_required_string);
}

void codec_location(Codec *codec, Location *location)
{
    codec_string(codec, &location->file);
    codec_number(codec, &location->line);
    codec_number(codec, &location->column);
}

static void code_diagnostic(Codec *codec, Diagnostic *diagnostic)
{
    codec_location(codec, &diagnostic->location);
    codec_required_string(codec, &diagnostic->message);
}

void codec_diagnostics(Codec *codec, Diagnostics *diagnostics)
{
    CODEC_VECTOR(codec, *diagnostics, code_diagnostic);
}
