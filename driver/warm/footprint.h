/* The places that a trace touched, in the form that is stored. Each header is looked for in many
 * folders, so a place is a folder and a name, and each of those is spelt once. */
#ifndef HEAPCHECK_DRIVER_WARM_FOOTPRINT_H
#define HEAPCHECK_DRIVER_WARM_FOOTPRINT_H

#include "driver/warm/snapshot.h"
#include "driver/warm/trace.h"
#include "support/codec.h"

typedef struct {
    uint32_t folder, name; /* indices in `parts` */
    uint32_t result;       /* a ProbeResult */
} Footstep;

typedef struct {
    Strings parts; /* a folder ends in its slash, and is relative if it lies below the root */
    VEC(Footstep) steps;
} Footprint;

/* False if the trace is not whole, or lacks one of the files that clang says it has read. */
bool footprint_of(Arena *arena, const char *root, FileTrace trace, Strings files_read,
                  Footprint *footprint);

void codec_footprint(Codec *codec, Footprint *footprint);

typedef struct {
    /* Not if something has come or gone, or an opened file cannot be read. */
    bool is_as_traced;
    CacheKey key;    /* of the opened files */
    FileTime newest; /* among them */
} Digest;

Digest footprint_digest(Arena *scratch, const Footprint *footprint, Snapshot *snapshot);

#endif
