/* Results as bytes, to pass between processes and to store. Nothing is lost: strings may hold any
 * bytes, and NULL stays apart from "". The bytes do not depend on the machine, but they do depend
 * on the version of heapcheck.
 *
 * One function describes each type for both directions, so that the two cannot drift apart:
 *
 *     Codec out = codec_writer(arena);            Codec in = codec_reader(arena, bytes, size);
 *     codec_functions(&out, &functions);          codec_functions(&in, &functions);
 *     send(out.written.bytes, out.written.length) if (!codec_finished(&in)) ...
 *
 * Writing changes none of the values. Reading overwrites them, and is safe on any bytes. */
#ifndef HEAPCHECK_REPORT_CODEC_H
#define HEAPCHECK_REPORT_CODEC_H

#include "report/report.h"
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

void codec_number(Codec *codec, uint32_t *number);
void codec_bytes(Codec *codec, void *bytes, size_t size); /* a size that both sides know */
void codec_string(Codec *codec, const char **string);     /* which may be NULL */
void codec_strings(Codec *codec, Strings *strings);
void codec_diagnostics(Codec *codec, Diagnostics *diagnostics);
void codec_function(Codec *codec, FunctionResult *function);
void codec_functions(Codec *codec, FunctionResults *functions);

#endif
