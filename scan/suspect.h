/* From a call that has done harm to a finding. A pointer that dangles or a claim that is broken may
 * be meant, so it counts only once further calls have been found that come to grief by it. */
#ifndef HEAPCHECK_SCAN_SUSPECT_H
#define HEAPCHECK_SCAN_SUSPECT_H

#include "scan/scan.h"
#include "scan/scenario.h"

enum { SCENARIOS_OF_A_SUSPECT = 6 };

/* An operation, and one way in which it does harm. */
typedef struct {
    uint32_t operation, usage;
    Harm harm;
    bool harms_empty;     /* even a structure that has just been made */
    VEC(Moves) scenarios; /* each ends with the harm */

    Moves evidence; /* once it is confirmed: the calls, and those that come to grief */
    bool has_consequence;
    bool is_clouded; /* grief was found, but another suspect had a hand in it */
} Suspect;

typedef VEC(Suspect) Suspects;

/* Files the scenario that has just ended in this harm. */
void add_suspect(ScanStage *stage, Suspects *suspects, const Harm *harm);

/* Whether the way in which the operation otherwise behaves suggests that this is no bug. */
bool is_excused(const ScanStage *stage, const Suspect *suspect);

/* Looks for its evidence, and makes that as short as it can. */
bool confirm_suspect(ScanStage *stage, const Suspects *all, Suspect *suspect);

/* Plays the evidence, and tells what happens. The scenario's sequence is spent afterwards. */
bool accuse(Arena *arena, ScanStage *stage, const Suspect *suspect, ScanFinding *finding);

/* For accuse: plays the moves, and says whether they show what the suspect is confirmed for. */
typedef struct {
    uint32_t call; /* the suspect's, among those that could be made */
    Harm harm, consequence;
    PlannedCall planned;
    bool has_consequence;
} Showing;

bool shows_harm(ScanStage *stage, const Suspect *suspect, Moves moves, Showing *showing);

#endif
