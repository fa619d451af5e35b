/* What a file offers its callers: the operations, and the types that they work on. Some of it is
 * read off the code, and the rest is learnt from runs. */
#ifndef HEAPCHECK_SCAN_MODULE_H
#define HEAPCHECK_SCAN_MODULE_H

#include "program/program.h"
#include "support/table.h"

enum { MAX_PARAMETERS = 12 };

typedef enum {
    TAKES_NUMBER,
    TAKES_STRING,
    TAKES_BUFFER, /* plain data, or a place for a result */
    TAKES_CALLBACK,
    TAKES_OBJECT, /* a struct, or a variable that points to one */
} Intake;

typedef struct {
    const Function *function;
    Intake intakes[MAX_PARAMETERS];
    uint32_t objects, numbers; /* how many parameters take those */
    bool is_setup;             /* it initialises globals, and so is called first and once */

    /* Learnt. The first two have a bit for each parameter. */
    uint32_t adopts;   /* it has linked a loose node */
    uint32_t consumes; /* it has freed the object */
    bool has_returned, has_grown, has_relinked;
    bool has_moved_nodes;  /* it has changed a pointer in one */
    bool has_freed_data;   /* older than the call, and no node */
    bool has_freed_nodes;  /* other than its arguments */
    bool has_spared_nodes; /* while it did away with others */
} ModuleOperation;

typedef struct {
    /* Its objects are the members of structures, as opposed to their heads and their data. */
    bool is_node;
    int64_t back; /* the offset of a node's pointer to its predecessor or parent, or -1 */
    bool is_allocated;
    uint32_t constructors; /* that take no object */

    /* Learnt. */
    bool has_initialiser;
    bool is_freed_by_owner; /* by an operation that was not handed it */
} TypeRole;

typedef struct {
    const Program *program;
    VEC(ModuleOperation) operations;
    TypeRole *roles; /* by Type.id */
    Table stored;    /* the {type, offset} of each field that some code stores to */
    Diagnostics uncallable;
} ScannedModule;

ScannedModule module_of(Arena *arena, const Program *program);

static inline TypeRole *role_of(const ScannedModule *module, const Type *type)
{
    return &module->roles[type->id];
}

static inline const Type *parameter_target(const ModuleOperation *operation, uint32_t index)
{
    return operation->function->parameters.items[index]->type->target;
}

/* Whether the struct has a pointer to its own kind. */
bool is_linked(const Type *type);

/* Whether the cell points to such a struct, or to a pointer to one. */
bool leads_to_nodes(const Cell *cell);

/* Whether a caller can be taken to make an empty one by filling it with zeros. */
bool may_start_zeroed(const ScannedModule *module, const Type *type);

bool is_stored_to(const ScannedModule *module, const Type *type, const Cell *cell);

/* By direct calls, at any depth. */
bool calls_reach(Arena *arena, const ScannedModule *module, const Function *from,
                 const Function *to);

#endif
