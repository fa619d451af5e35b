/* Scenarios: sequences of calls from the start of the program, made up or played again. */
#ifndef HEAPCHECK_SCAN_SCENARIO_H
#define HEAPCHECK_SCAN_SCENARIO_H

#include "scan/harm.h"
#include "scan/invariants.h"
#include "support/map.h"
#include "support/random.h"

typedef VEC(ScenarioMove) Moves;

/* How calls of one usage have gone. */
typedef struct {
    uint32_t operation;
    uint32_t tried, returned;
    uint32_t good; /* they changed a structure, and left its links in order */
    uint32_t bad;
    bool takes_node;
    bool is_outdone; /* by another usage of its operation, so its harm is not blamed on that */
    bool is_banned;
} UsageRecord;

/* What an operation has been seen to do to a claim. */
enum { KEPT_GROWING = 1, KEPT_SHRINKING = 2, BROKE = 4, BROKE_UNAIDED = 8 /* handed no node */ };

typedef struct {
    Arena *arena;
    ScannedModule module;
    Caller caller;
    Invariants invariants;
    Random random;

    VEC(UsageRecord) usages;
    Map usage_at;
    Table conduct;             /* by {claim, operation} */
    Map tripped;               /* the instructions that have faulted in a sound state */
    uint32_t enforced;         /* to break one of so many claims is harm, unless it is refuted */
    bool has_survived_failure; /* some call has coped with a failed allocation */

    /* Of the present scenario. */
    Moves moves;
    Indices call_times;
    HeapGraph before, heap;
    Standings earlier, standings;
    PlannedCall call;    /* the latest */
    bool is_filled;      /* some call has changed a structure since it was made */
    bool has_taken_node; /* so that a misuse may have gone unnoticed */
    bool is_broken;      /* a structure is, and what follows says nothing of anyone else */
} ScanStage;

void stage_init(ScanStage *stage, Arena *arena, const Program *program, bool alloc_succeeds);
void start_scenario(ScanStage *stage);

/* False if the caller cannot make that call now, or must not. */
bool play_move(ScanStage *stage, ScenarioMove move, Harm *harm);

/* How much a scenario likes each operation, and how many heads of a type it may make. */
typedef struct {
    uint64_t seed;
    uint32_t heads;
    bool wants_growth;
} Leaning;

/* Makes some call. False if none is found. */
bool play_any_move(ScanStage *stage, Leaning leaning, Harm *harm);

/* Plays a new scenario up to its first harm. */
Harm play_new_scenario(ScanStage *stage);

UsageRecord *record_of(ScanStage *stage, const PlannedCall *call);
uint32_t conduct_of(const ScanStage *stage, uint32_t claim, uint32_t operation);
bool has_tripped(const ScanStage *stage, const Instruction *site);

#endif
