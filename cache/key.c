/* The keys under which the cache stores answers. They are cryptographic hashes, since a collision
 * would be a wrong verdict. */
#include "cache/cache.h"

#include <blake2.h>

extern const char heapcheck_engine_version[33]; /* written by cmake/EngineVersion.cmake */

const char *cache_engine_version(void)
{
    return heapcheck_engine_version;
}

CacheKey cache_key(const void *bytes, size_t size)
{
    CacheKey key;
    blake2b_state state;
    blake2b_init(&state, sizeof key.bytes);
    blake2b_update(&state, (const uint8_t *)heapcheck_engine_version,
                   sizeof heapcheck_engine_version);
    if (size > 0)
        blake2b_update(&state, bytes, size);
    blake2b_final(&state, key.bytes, sizeof key.bytes);
    return key;
}
