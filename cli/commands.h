/* The commands of heapcheck. Each returns the exit status. */
#ifndef HEAPCHECK_CLI_COMMANDS_H
#define HEAPCHECK_CLI_COMMANDS_H

#include "cli/options.h"

/* As shells report a process that the signal ended. */
#define STATUS_AFTER_SIGNAL(signal) (128 + (signal))

int command_check(Arena *arena, const Options *options);
int command_suggest(Arena *arena, const Options *options);
int command_cache(Arena *arena, const Options *options);

#endif
