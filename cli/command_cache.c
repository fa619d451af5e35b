/* heapcheck cache stats, prune and merge. */
#include "cli/commands.h"

#include <inttypes.h>

#include "cache/upkeep.h"
#include "cli/terminal.h"

static int status_after(const char *problem)
{
    if (problem)
        tell("error", "%s", problem);
    return problem ? STATUS_INCOMPLETE : STATUS_PASSED;
}

static const char *entries(int64_t count)
{
    return count == 1 ? "entry" : "entries";
}

static int show_stats(Arena *arena, const char *path)
{
    CacheStats stats;
    const char *problem = cache_stats(arena, path, &stats);
    if (problem)
        return status_after(problem);
    print_line("cache:        %s", path);
    print_line("bytes:        %" PRId64 "", stats.bytes);
    print_line("formulas:     %" PRId64 "", stats.entries[CACHE_ANSWER]);
    print_line("invariants:   %" PRId64 "", stats.entries[CACHE_INVARIANTS]);
    print_line("functions:    %" PRId64 "", stats.entries[CACHE_FUNCTION]);
    print_line("files:        %" PRId64 "", stats.entries[CACHE_FILE]);
    print_line("other builds: %" PRId64 "", stats.of_other_builds);
    return STATUS_PASSED;
}

static int prune(Arena *arena, const Options *options)
{
    int64_t removed;
    const char *problem = cache_prune(arena, options->cache, options->prune_days, &removed);
    if (!problem)
        print_line("removed %" PRId64 " %s from %s", removed, entries(removed), options->cache);
    return status_after(problem);
}

/* One bad cache does not keep the others out. */
static int merge(Arena *arena, const Options *options)
{
    int status = STATUS_PASSED;
    VEC_EACH (other, options->paths) {
        int64_t added;
        const char *problem = cache_merge(arena, options->cache, *other, &added);
        if (problem)
            status = status_after(problem);
        else
            print_line("took %" PRId64 " %s from %s", added, entries(added), *other);
    }
    return status;
}

int command_cache(Arena *arena, const Options *options)
{
    if (options->command == COMMAND_CACHE_STATS)
        return show_stats(arena, options->cache);
    return options->command == COMMAND_CACHE_PRUNE ? prune(arena, options) : merge(arena, options);
}
