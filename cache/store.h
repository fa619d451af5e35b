/* The cache's file: its one table, and what can go wrong with it. Private to this folder. */
#ifndef HEAPCHECK_CACHE_STORE_H
#define HEAPCHECK_CACHE_STORE_H

#include <sqlite3.h>

#include "cache/cache.h"

/* Those from STORE_LOCKED on rule out reading too. */
typedef enum {
    STORE_FINE,
    STORE_WITHOUT_MEMORY, /* this process's trouble, and not the file's */
    STORE_READ_ONLY,
    STORE_FULL,
    STORE_LOCKED,
    STORE_UNREACHABLE,
    STORE_DAMAGED,
    STORE_OTHER_VERSION,
    STORE_FOREIGN, /* somebody else's file, which must be left alone */
} StoreState;

/* What goes after the file's name in a message: "is read-only". */
const char *store_describe(StoreState state);

/* The meaning of a result code of SQLite. */
StoreState store_state_of(int code);

/* Even a reader opens the file for writing where it may, since only then can SQLite undo what a
 * killed writer left half done. */
typedef enum { STORE_EXISTING, STORE_CREATE } StoreAccess;

/* Sets `database` to a connection to a store of this version, or to NULL and says why. */
StoreState store_connect(const char *path, StoreAccess access, sqlite3 **database);

/* Runs statements that return no rows. */
StoreState store_execute(sqlite3 *database, const char *sql);

/* Renames a damaged store to PATH.damaged, so that a new one can take its place. */
bool store_set_aside(const char *path);

/* SQLite does not notice changed bytes within a value, so each row carries this. */
int64_t store_checksum(CacheKind kind, CacheKey key, const void *value, size_t size);

/* What the columns `used` and `engine` hold for an entry made now. */
int64_t store_today(void);
int64_t store_engine(void);

#endif
