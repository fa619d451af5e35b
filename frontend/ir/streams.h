/* Follows, within one function, what the library remembers of streams: the buffers that they have
 * been given, and what has been assigned to stdin, stdout and stderr.
 *
 * Each such fact gets a slot before mem2reg, and so becomes plain values. Calls of STREAM_STATE
 * show them to lower_streams.c wherever they matter. Most functions have no such facts and no such
 * calls. */
#ifndef HEAPCHECK_FRONTEND_IR_STREAMS_H
#define HEAPCHECK_FRONTEND_IR_STREAMS_H

#include "frontend/ir/module.h"

/* The arguments are a StreamMoment; each standard stream, or the integer 0 if the function does not
 * assign it; and for each call that hands a buffer over, a stream, a buffer and a BufferKind. That
 * stream is NULL until the call is made, and once it is closed. */
#define STREAM_STATE "heapcheck.streams"

enum { FIRST_STANDARD_STREAM = 1, FIRST_HOLDING = 1 + STANDARD_STREAMS, HOLDING_OPERANDS = 3 };

typedef enum { BEFORE_LIBRARY_CALL, AROUND_OTHER_CALL, BEFORE_RETURN } StreamMoment;

typedef enum {
    BUFFER_SCRATCH, /* as setvbuf's: what it holds means nothing to the program */
    BUFFER_READ,    /* as fmemopen's */
    BUFFER_WRITTEN,
} BufferKind;

void prepare_streams(Module *module, LLVMValueRef function);

/* Of a call whose model has that `keeps`. */
BufferKind kept_buffer_kind(LLVMValueRef call, const Action *keeps);

/* The library's variable for a standard stream, or NULL if the file does not use it. */
LLVMValueRef standard_stream_variable(const Module *module, uint32_t which);

#endif
