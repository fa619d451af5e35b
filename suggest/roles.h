/* A guess at what a function is for: a role for each of its subjects and a layout for each linked
 * type. From it follow the structures that the function works on, and its `requires`. */
#ifndef HEAPCHECK_SUGGEST_ROLES_H
#define HEAPCHECK_SUGGEST_ROLES_H

#include "suggest/study.h"

typedef enum {
    ROLE_ANY,    /* nothing is asked of it */
    ROLE_VALID,  /* it points to one object, which is in no structure */
    ROLE_LOCAL,  /* so too, and its neighbours are valid */
    ROLE_ROOT,   /* a structure hangs from it */
    ROLE_INNER,  /* so too, but other nodes may come before it */
    ROLE_OUTPUT, /* a structure hangs from it afterwards */
    ROLE_MEMBER, /* it is in the structure of `other` */
    ROLE_LAST,   /* it marks the end of that structure */
    ROLE_STALE,  /* so too, unless that is empty */
    ROLE_CURSOR, /* it points to a link of that structure, or to its root */
} RoleKind;

typedef struct {
    RoleKind kind;
    int other;
    const char *entry;     /* of a queue: the *_ENTRY field */
    const Type *container; /* of a root: its nodes are the member `entry` of this; or NULL */
    int cost;
} Role;

typedef VEC(Role) Roles;

typedef struct {
    const Role *roles[MAX_SUBJECTS];
    const Layout *layouts[MAX_SUBJECTS]; /* the same for subjects that lead to one type */
} RoleAssignment;

/* The roles that subject `index` could have, the likeliest start for a search first. */
Roles roles_of(Study *study, int index);

/* False if a role refers to a subject that has no structure. */
bool assignment_is_whole(const Study *study, const RoleAssignment *assignment);

typedef struct {
    int subject;
    const Type *node;
    const Layout *layout;
    const char *first; /* the pointer to its first node */
    Facts shape;       /* the first of them is the main one */
    const char *members;
    const char *nodes; /* the members, and a ring's head if that is none */
    bool is_input;     /* it is required to be well formed */
} Structure;

typedef VEC(Structure) Structures;

/* Those of roots and outputs, and one for each valid node, in case it becomes a root. */
Structures structures_of(Study *study, const RoleAssignment *assignment);

const Structure *structure_at(const Structures *structures, int subject);

/* What a role that refers to another subject says, or NULL. */
const char *relation_of(Study *study, const RoleAssignment *assignment,
                        const Structures *structures, int subject);

Facts requires_of(Study *study, const RoleAssignment *assignment, const Structures *structures);

/* The name for a quantified variable: `wanted`, unless a parameter or global has it. */
const char *unused_name(Study *study, const char *wanted);

#endif
