/* What one `heapcheck suggest` knows of its files. */
#ifndef HEAPCHECK_CLI_SUGGEST_RUN_H
#define HEAPCHECK_CLI_SUGGEST_RUN_H

#include "cli/sources.h"
#include "driver/decide.h"
#include "driver/project/plan.h"
#include "suggest/patch.h"
#include "support/map.h"

typedef struct {
    const char *path; /* resolved */
    Sources ways;     /* the file, once for each name and each way in which its build compiles it */
    bool includes_another; /* of the run's files, if it is compiled in its first way */
    Placements placements;
    Text original; /* what the placements refer to; read only if there are any */
    Patch written; /* empty unless the file has been changed */
} StudiedFile;

typedef struct {
    Arena *arena;
    const Options *options;
    Cache *cache;
    VEC(StudiedFile) files;
    Map unit_at;
    Map indices;             /* of the files, by resolved path, and with --write by inode too */
    Sources sources, others; /* as a check of the same paths has them */
    Project *project;        /* of those, for the present step; NULL if there is but one */
    Diagnostics errors;
    FunctionResults obstacles; /* of the functions that get nothing; `violated` for a likely bug */
} SuggestRun;

/* With --write, hard links are one file. A diff has to speak of each. */
void run_add_source(SuggestRun *run, const Source *source);

/* The index of the file that has this name, or MAP_ABSENT. */
uint32_t run_find_file(const SuggestRun *run, Arena *scratch, const char *path);

/* Reads what linking needs: for each function of the run's files; or with overlays, for the checked
 * functions of all sources as they would then be. Returns 0, or the signal that stopped it. */
int run_open_project(SuggestRun *run, const Overlays *overlays);

/* The index of one of `sources` or `others` in the project, or MAP_ABSENT. */
uint32_t run_find_unit(const SuggestRun *run, const Source *source);

/* In a worker: the source's linked program, or NULL if it needs no other file. */
const Program *run_link(const SuggestRun *run, Arena *arena, const Source *source);

CheckOptions run_check_options(const SuggestRun *run);

/* In a function's worker, which may then take about so many times --timeout. */
void run_begin_task(const SuggestRun *run, const char *purpose, const Source *source,
                    const Function *function, uint32_t timeouts);

/* Replaces each place in the result by what `move` makes of it. */
void move_places(FunctionResult *result, Location (*move)(const void *context, Location place),
                 const void *context);

#endif
