/* The choices of a run. Backtracking runs the function again from the start along a recorded trail,
 * which keeps the interpreter plain and costs little, since runs are short. */
#ifndef HEAPCHECK_CONCRETE_CHOICE_H
#define HEAPCHECK_CONCRETE_CHOICE_H

#include "concrete/state.h"

/* Before each run. */
void rewind_choices(Machine *machine);

/* The run's next random number below `bound`. */
uint32_t draw_below(Machine *machine, uint32_t bound);

/* One of `count` options, the most natural first. With none, the run is rejected. */
uint32_t choose_among(Machine *machine, uint32_t count);

/* False first; a random run says true with a chance of so many sixteenths. */
bool choose_rarely(Machine *machine, uint32_t sixteenths);

/* Records that the latest constraint could have gone the other way. */
void choose_constraint(Machine *machine);

/* Records that the latest choice has no other way after all. */
void close_choice(Machine *machine);

/* Whether the run so far repeats the one before it. */
bool is_retracing(const Machine *machine);

/* A draw of 0 says true at any odds, which lets a variation of a run force the outcome. */
bool by_chance(Machine *machine, uint32_t sixteenths);

/* Turns the trail of the run just ended into that of the next. False if there is none. */
bool advance_trail(Machine *machine);

/* Counts a turn at `site`, and cuts the run if there have been too many. */
void count_turn(Machine *machine, const Instruction *site);

void record_event(Machine *machine, RunEvent event);

/* In a replay: the next event, which must be of this site. */
RunEvent replay_event(Machine *machine, const Instruction *site);

#endif
