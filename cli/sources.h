/* Which files a command line asks for, and with which flags. */
#ifndef HEAPCHECK_CLI_SOURCES_H
#define HEAPCHECK_CLI_SOURCES_H

#include "cli/ledger.h"
#include "cli/options.h"
#include "frontend/frontend.h"

#define DATABASE_NAME "compile_commands.json"

typedef VEC(Source) Sources;

/* This shard's sources, in an order that depends on nothing else. A file comes more than once only
 * if its build compiles it in several ways. A path that is wrong costs only itself. */
Sources sources_find(Arena *arena, const Options *options, Ledger *ledger, Diagnostics *errors);

#endif
