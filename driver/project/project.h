/* The sources of a run, each read as far as it is needed, and an index of what they define.
 *
 * A file is first read for its own annotated functions and its exports; most files need only a
 * parse for that. It is read whole once another file needs something of it, or it of another. */
#ifndef HEAPCHECK_DRIVER_PROJECT_PROJECT_H
#define HEAPCHECK_DRIVER_PROJECT_PROJECT_H

#include "driver/check/outcome.h"
#include "driver/project/reading.h"
#include "program/link.h"
#include "report/reproducer.h"
#include "support/map.h"

/* In a worker: what is done with each source's linked program in place of checking it. */
typedef FileOutcome (*Examiner)(Arena *arena, const Settings *settings, const Program *program,
                                const ReproducedCode *code);

typedef struct {
    const Settings *settings;
    Sources sources; /* those to check */
    Sources others;  /* those that are read only for what the first need */
    Cache *cache;    /* may be NULL */
    Ledger *ledger;
    Diagnostics *errors;
    /* Told how many tasks are done, of those that the cache does not settle. May be NULL. */
    void (*progressed)(void *context, uint32_t done, uint32_t total);
    void *context;
    /* For `suggest`: whether to link each function of a source, and not only those to be checked;
     * and texts to read in place of files, under their resolved paths. */
    bool takes_all;
    Overlays overlays;
    Examiner examine; /* or NULL */
} RunRequest;

/* A source, compiled in one way. */
typedef struct {
    const Source *source;
    const UnitReading *first, *whole; /* NULL until they are there */
    bool is_wanted;                   /* whole, and it is not in the cache */
    bool has_main;
    Map export_at, entry_at; /* by symbol, in `first` and `whole`; each filled on first use */
    LinkUnit opened;         /* in a worker: the whole Program, once it is unpacked */
} ProjectUnit;

typedef struct {
    uint32_t unit;
    const Export *export;
} Provider;
typedef VEC(Provider) Providers;

/* In the order of their files' names. An inline definition or a prototype in a header is there
 * once, however many units include it. */
typedef struct {
    Providers definers;
    Providers declarers; /* they have a contract for it, and no body */
} Offers;

typedef struct {
    Arena *arena;
    const RunRequest *request;
    FileCache *files;
    VEC(ProjectUnit) units; /* the request's sources, and then its others */
    uint32_t surveyed;      /* so many units have had their first reading */
    Map offers_at;
    VEC(Offers) offers;
    Indices with_constructors;
    Map programs_in;   /* by object folder */
    uint32_t programs; /* files with a `main` */
    Map errors_seen;   /* a bad header gives the same ones with each source */
    Map is_overlaid;   /* by the name under which a file is read */
    uint32_t tasks_done, tasks;
    int stopped_by; /* a signal, or 0 */
} Project;

/* Gives the sources to check their first reading, and reports their errors and coverage. */
Project *project_open(Arena *arena, const RunRequest *request);

/* Gives the other sources theirs, if they have not had it. */
void project_survey_others(Project *project);

/* The unit's whole reading; or NULL, and then `project_read_wanted` will make it. */
const UnitReading *project_whole(Project *project, uint32_t unit);
void project_read_wanted(Project *project);

/* Runs the pool in workers, as the settings allow, and counts its tasks towards the progress. */
void project_run(Project *project, Pool pool);
void project_task_done(Project *project);

/* Reports it, unless that has been done. */
void project_take_error(Project *project, Diagnostic error);

/* index.c */

void project_index(Project *project);

/* Never NULL. */
const Offers *project_offers(const Project *project, const char *symbol);

/* Whether the two can be parts of one program: not if each has a `main`, if they are for different
 * machines, or if they are one file. */
bool project_may_join(const Project *project, uint32_t a, uint32_t b);

/* Whether the run shows that they are: they are built in one folder, which has one `main`, or is a
 * library's. Without a compile database the whole run counts as one folder. */
bool project_are_joined(const Project *project, uint32_t a, uint32_t b);

/* Whether it is a function that yields to no other, as far as its unit has been read. */
bool project_is_strong(Project *project, const Provider *definer);

/* Each function that two joined units define, one of them a source to check. */
Diagnostics project_find_duplicates(Project *project);

/* "list.c:12" */
const char *file_and_line(Arena *arena, Location place);

/* That the name is defined at both places, told at the first of them. */
Diagnostic duplicate_definition(Arena *arena, const char *name, Location one, Location other);

/* Whether a unit that may join this one has a body or a contract for the function. */
bool project_is_elsewhere(const Project *project, uint32_t unit, const char *symbol);

/* These give NULL and MAP_ABSENT if there is none. The second needs the whole reading. */
const Export *project_export(Project *project, uint32_t unit, const char *symbol);
uint32_t project_entry(Project *project, uint32_t unit, const char *symbol);

#endif
