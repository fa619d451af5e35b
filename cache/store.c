/* Opening the SQLite file of the cache, and telling whose it is.
 *
 * It uses a rollback journal and not a write-ahead log: at rest it is then one file, which CI
 * systems can copy and which can be read in a read-only folder. Nothing is synced. That is safe
 * against a killed process; after a power cut the checksums stand guard. */
#include "cache/store.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "support/file.h"
#include "support/map.h"
#include "support/path.h"

enum {
    APPLICATION_ID = 0x4870436b, /* "HpCk" */
    APPLICATION_ID_OFFSET = 68,  /* in SQLite's header */
    SCHEMA_VERSION = 1,
    PATIENCE_MICROSECONDS = 2000000,
    PAUSE_MICROSECONDS = 250,
    SECONDS_A_DAY = 24 * 60 * 60,
};

static const char SCHEMA[] = "BEGIN IMMEDIATE;"
                             "CREATE TABLE IF NOT EXISTS entries("
                             "  key BLOB NOT NULL, kind INTEGER NOT NULL,"
                             "  engine INTEGER NOT NULL," /* the build that wrote it */
                             "  used INTEGER NOT NULL,"   /* days since 1970 */
                             "  run INTEGER NOT NULL, task INTEGER NOT NULL,"
                             "  checksum INTEGER NOT NULL, value BLOB NOT NULL,"
                             "  UNIQUE(key, kind));"
                             "PRAGMA application_id = %d; PRAGMA user_version = %d;"
                             "COMMIT";

const char *store_describe(StoreState state)
{
    static const char *const descriptions[] = {
        [STORE_FINE] = "is fine",
        [STORE_WITHOUT_MEMORY] = "cannot be used: out of memory",
        [STORE_READ_ONLY] = "is read-only",
        [STORE_FULL] = "cannot be written: the disk is full or failing",
        [STORE_LOCKED] = "is locked by another program",
        [STORE_UNREACHABLE] = "cannot be opened or created",
        [STORE_DAMAGED] = "is damaged",
        [STORE_OTHER_VERSION] = "was written by another version of heapcheck",
        [STORE_FOREIGN] = "is not a cache of heapcheck",
    };
    return descriptions[state];
}

StoreState store_state_of(int code)
{
    switch (code) {
    case SQLITE_OK:
    case SQLITE_ROW:
    case SQLITE_DONE:
        return STORE_FINE;
    case SQLITE_NOMEM:
        return STORE_WITHOUT_MEMORY;
    case SQLITE_READONLY:
    case SQLITE_PERM:
        return STORE_READ_ONLY;
    case SQLITE_FULL:
    case SQLITE_IOERR:
        return STORE_FULL;
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
        return STORE_LOCKED;
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
    case SQLITE_CONSTRAINT:
    case SQLITE_ERROR: /* our statements are sound, so the table is not what it should be */
        return STORE_DAMAGED;
    default:
        return STORE_UNREACHABLE;
    }
}

StoreState store_execute(sqlite3 *database, const char *sql)
{
    return store_state_of(sqlite3_exec(database, sql, NULL, NULL, NULL));
}

/* Our own locks last under a millisecond, far less than the pauses of SQLite's handler. */
static int wait_for_lock(void *unused, int attempts)
{
    (void)unused;
    nanosleep(&(struct timespec){.tv_nsec = PAUSE_MICROSECONDS * 1000L}, NULL);
    return attempts < PATIENCE_MICROSECONDS / PAUSE_MICROSECONDS;
}

static void make_folder_of(const char *path)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s", (int)(path_name(path) - path), path);
    folder_make(folder); /* a failure shows when the file is opened */
}

/* Whether a file that SQLite cannot read was once a store. If its header is gone, only the name can
 * tell it from a file that was given to --cache by mistake. */
static bool was_a_store(const char *path)
{
    unsigned char header[APPLICATION_ID_OFFSET + 4] = {0};
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    bool whole = fread(header, sizeof header, 1, file) == 1;
    fclose(file);
    return (whole && memcmp(header + APPLICATION_ID_OFFSET, "HpCk", 4) == 0) ||
           strcmp(path_extension(path), ".db") == 0;
}

static StoreState create_schema(sqlite3 *database)
{
    char sql[sizeof SCHEMA + 32];
    snprintf(sql, sizeof sql, SCHEMA, APPLICATION_ID, SCHEMA_VERSION);
    return store_execute(database, sql);
}

static StoreState identify(sqlite3 *database, bool *is_blank)
{
    sqlite3_stmt *query;
    int code = sqlite3_prepare_v2(database,
                                  "SELECT *, (SELECT count(*) FROM sqlite_master) "
                                  "FROM pragma_application_id, pragma_user_version",
                                  -1, &query, NULL);
    if (code == SQLITE_OK)
        code = sqlite3_step(query);
    StoreState state = store_state_of(code);
    if (code == SQLITE_ROW) {
        int application = sqlite3_column_int(query, 0), version = sqlite3_column_int(query, 1);
        *is_blank = application == 0 && version == 0 && sqlite3_column_int(query, 2) == 0;
        state = application != APPLICATION_ID ? STORE_FOREIGN
                : version != SCHEMA_VERSION   ? STORE_OTHER_VERSION
                                              : STORE_FINE;
    }
    sqlite3_finalize(query);
    return state;
}

static StoreState set_up(sqlite3 *database, StoreAccess access)
{
    sqlite3_busy_handler(database, wait_for_lock, NULL);
    /* A store may come from another machine: nothing in it is to be run. */
    sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_db_config(database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    bool is_blank = false;
    StoreState state =
        store_execute(database, "PRAGMA synchronous = OFF; PRAGMA cell_size_check = ON");
    if (state == STORE_FINE)
        state = identify(database, &is_blank);
    return is_blank && access == STORE_CREATE ? create_schema(database) : state;
}

StoreState store_connect(const char *path, StoreAccess access, sqlite3 **database)
{
    /* The "./" keeps SQLite from reading ":memory:" or "file:x" as anything but a name. */
    char name[PATH_MAX];
    *database = NULL;
    if (snprintf(name, sizeof name, "%s%s", path[0] == '/' ? "" : "./", path) >= (int)sizeof name)
        return STORE_UNREACHABLE;
    struct stat status;
    if (stat(path, &status) == 0) {
        if (!S_ISREG(status.st_mode))
            return STORE_FOREIGN;
        if (status.st_size == 1) /* SQLite would take it for empty, and overwrite it */
            return was_a_store(path) ? STORE_DAMAGED : STORE_FOREIGN;
    } else if (access == STORE_CREATE) {
        make_folder_of(name);
    }

    int flags = SQLITE_OPEN_READWRITE | (access == STORE_CREATE ? SQLITE_OPEN_CREATE : 0);
    StoreState state = store_state_of(sqlite3_open_v2(name, database, flags, NULL));
    if (state == STORE_FINE)
        state = set_up(*database, access);
    if (state != STORE_FINE) {
        sqlite3_close(*database);
        *database = NULL;
    }
    return state == STORE_DAMAGED && !was_a_store(path) ? STORE_FOREIGN : state;
}

bool store_set_aside(const char *path)
{
    char aside[PATH_MAX];
    return snprintf(aside, sizeof aside, "%s.damaged", path) < (int)sizeof aside &&
           rename(path, aside) == 0;
}

int64_t store_checksum(CacheKind kind, CacheKey key, const void *value, size_t size)
{
    uint64_t parts[] = {kind, hash_bytes(&key, sizeof key), hash_bytes(value, size)};
    return (int64_t)hash_bytes(parts, sizeof parts);
}

int64_t store_today(void)
{
    return time(NULL) / SECONDS_A_DAY;
}

int64_t store_engine(void)
{
    const char *version = cache_engine_version();
    return (int64_t)hash_bytes(version, strlen(version));
}
