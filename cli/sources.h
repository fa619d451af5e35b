/* Which files a command line asks for, and with which flags. */
#ifndef HEAPCHECK_CLI_SOURCES_H
#define HEAPCHECK_CLI_SOURCES_H

#include "cli/options.h"
#include "driver/ledger.h"
#include "frontend/frontend.h"

#define DATABASE_NAME "compile_commands.json"

/* This shard's sources, in an order that depends on nothing else. A file comes more than once only
 * if its build compiles it in several ways. A path that is wrong costs only itself. `others` gets
 * the rest of the program: the files of other shards, and those of the compile database that the
 * paths leave out. */
Sources sources_find(Arena *arena, const Options *options, Ledger *ledger, Diagnostics *errors,
                     Sources *others);

/* On standard error, since such a skip may change a verdict. */
void sources_warn_of_flags(const Ledger *ledger);

#endif
