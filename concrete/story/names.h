/* What a failure's objects, pointers and numbers are called, in findings and in reproducers. */
#ifndef HEAPCHECK_CONCRETE_STORY_NAMES_H
#define HEAPCHECK_CONCRETE_STORY_NAMES_H

#include "concrete/record.h"

typedef struct {
    const char *label; /* "n1", "new1", a variable, or the parameter that points to it */
    bool is_variable;  /* the label names the object itself, and not a pointer to it */
    int32_t index;     /* among Names.shown, or -1 */
} ObjectName;

typedef struct {
    Arena *arena;
    Machine *machine;
    VEC(ObjectName) of_object;
    Indices shown; /* for pictures: those nearest the arguments first, allocations last */
} Names;

Names name_objects(Arena *arena, const Failure *failure);

/* Has no label for what is not worth one, such as the target of a dangling pointer. */
ObjectName name_of(const Names *names, uint32_t object);

/* The member of type `target` that the pointer is at, "link.tqe_next"; NULL if it is at the object
 * itself. `target` may be NULL. */
const char *member_name(const Names *names, Value pointer, const Type *target);

/* The innermost member of `type` that is the `size` bytes at `offset`: "rows[2].name". */
const char *member_path(Arena *arena, const Type *type, int64_t offset, int64_t size);

/* As C would write them: "n1", "&n1->link", "NULL"; and "n1->next", "*head". */
const char *pointer_text(const Names *names, Value pointer, const Type *target);
const char *place_text(const Names *names, Value address, const Type *type);

/* An integer or a pointer of `type`. */
const char *value_text(const Names *names, Value value, const Type *type);

/* How the source wrote a value of `function`, as far as that can be told: "p->next"; or NULL. */
const char *source_text(Arena *arena, const Function *function, ValueId value);

/* The same for what is at an address, and for the pointer that the address is computed from. */
const char *source_place(Arena *arena, const Function *function, ValueId address);
const char *source_base(Arena *arena, const Function *function, ValueId address);

bool is_reassigned(const Function *function, const Variable *parameter);

#endif
