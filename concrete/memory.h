/* Objects and what they hold, at any time of the run. Nothing here checks whether an access is
 * allowed; pointers given to these functions are settled. */
#ifndef HEAPCHECK_CONCRETE_MEMORY_H
#define HEAPCHECK_CONCRETE_MEMORY_H

#include "concrete/state.h"

/* A pointer to a new object. One on the stack or the heap is born now, and any other was there at
 * entry, live or dead. */
Value new_object(Machine *machine, Origin origin, const Type *type);

Value global_address(Machine *machine, const Global *global);
Value function_address(Machine *machine, const Function *function);

/* The pointer that is the integer `number`. */
Value constant_pointer(int64_t number);

/* Whether the object starts with the values that the program gives it. */
bool has_initialiser(const Machine *machine, const Object *object);

/* The cell that the pointer points into, or NULL. */
const Cell *cell_at(const Machine *machine, Value pointer);

/* How many bytes the pointer's object has from there on; 0 outside it. */
int64_t room_at(const Machine *machine, Value pointer);

/* Whether the pointer is in the part of an allocation that lies beyond its type. */
bool is_behind_header(const Machine *machine, Value pointer);

/* Whether a scalar access there fits the object's type, as opposed to punning. */
bool lands_on_cell(const Machine *machine, Value address, int64_t size, bool is_pointer);

/* An integer of `size` bytes, or a pointer, which may be pending. */
Value read_memory(Machine *machine, Value address, int64_t size, bool is_pointer, Time time);

/* A pointer that is read as one to `target`. In a union, that says which member the input has. */
Value read_pointer(Machine *machine, Value address, const Type *target, Time time);

/* The latest write that touches those bytes, or what they were first found to hold; or NULL. */
const Write *find_write(Machine *machine, Value address, int64_t size, Time time);

void write_memory(Machine *machine, Value address, int64_t size, WriteKind kind, Value value);
void copy_memory(Machine *machine, Value to, Value from, int64_t size);

/* Says what bytes that nothing has read yet held from the start. */
void set_initial(Machine *machine, Value address, int64_t size, WriteKind kind, Value value);

/* Extends Object.is_marked to all that the marked live objects now lead to by settled pointers. */
void mark_reachable(Machine *machine);
void mark_target(Machine *machine, Value pointer);

#endif
