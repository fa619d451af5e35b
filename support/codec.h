/* Data as bytes, to pass between processes and to store. Nothing is lost: strings may hold any
 * bytes, and NULL stays apart from "". The bytes do not depend on the machine, but they do depend
 * on the version of heapcheck.
 *
 * One function describes each type for both directions, so that the two cannot drift apart:
 *
 *     Codec out = codec_writer(arena);            Codec in = codec_reader(arena, bytes, size);
 *     codec_strings(&out, &names);                codec_strings(&in, &names);
 *     send(out.written.bytes, out.written.length) if (!codec_finished(&in)) ...
 *
 * Writing changes none of the values. Reading overwrites them, and is safe on any bytes. */
#ifndef HEAPCHECK_SUPPORT_CODEC_H
#define HEAPCHECK_SUPPORT_CODEC_H

#include <stdbool.h>

#include "support/diagnostic.h"
#include "support/text.h"

typedef struct {
    Arena *arena;
    bool reading, damaged;
    Text written;
    const unsigned char *unread;
    size_t unread_size;
} Codec;

Codec codec_writer(Arena *arena);

/* What is read is copied into the arena, so the bytes may go afterwards. */
Codec codec_reader(Arena *arena, const void *bytes, size_t size);

/* Whether the reader has taken all its bytes and they were well formed. If not, what it read must
 * be thrown away. */
bool codec_finished(const Codec *codec);

/* Writes the value and returns it, or ignores it and returns the one read, at most `largest`. */
uint64_t codec_bounded(Codec *codec, uint64_t value, uint64_t largest);

void codec_number(Codec *codec, uint32_t *number);
void codec_bytes(Codec *codec, void *bytes, size_t size); /* a size that both sides know */
void codec_string(Codec *codec, const char **string);     /* which may be NULL */
void codec_required_string(Codec *codec, const char **string);
void codec_location(Codec *codec, Location *location);
void codec_strings(Codec *codec, Strings *strings);
void codec_diagnostics(Codec *codec, Diagnostics *diagnostics);

/* Each item takes at least a byte, which bounds the memory that a damaged count can ask for. */
#define CODEC_VECTOR(codec, vec, code_item)                                                        \
    do {                                                                                           \
        uint32_t count =                                                                           \
            codec_bounded(codec, (codec)->reading ? 0 : (vec).count, (codec)->unread_size);        \
        if ((codec)->reading) {                                                                    \
            (vec).items = count ? arena_alloc((codec)->arena, count, sizeof *(vec).items) : NULL;  \
            (vec).count = (vec).capacity = count;                                                  \
        }                                                                                          \
        VEC_EACH (item, vec)                                                                       \
            code_item(codec, item);                                                                \
    } while (0)

#endif
