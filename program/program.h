/* A translation unit as plain data: types, globals, and functions in SSA form.
 *
 * The instruction set is small so that the interpreter and the prover each have little to get
 * right. Library calls arrive already replaced by their models, and whatever is not understood is
 * an OP_UNSUPPORTED at its place. */
#ifndef HEAPCHECK_PROGRAM_PROGRAM_H
#define HEAPCHECK_PROGRAM_PROGRAM_H

#include "program/contract.h"

typedef uint32_t ValueId; /* index in Function.values */
typedef uint32_t BlockId; /* index in Function.blocks */
#define NO_VALUE UINT32_MAX

typedef enum {
    /* These six are in no block. */
    OP_CONSTANT, /* `number`, zero-extended; as a pointer 0 is NULL and any other a poison value */
    OP_UNINITIALISED, /* any integer, or a pointer that may not be followed; `type` may be set */
    OP_PARAM,         /* parameter `number` */
    OP_GLOBAL,        /* the address of `global` */
    OP_FUNCTION,      /* the address of `function` */
    OP_LOCAL, /* the address of a stack object of `type`, alive for the whole call, named `text` */

    OP_PHI,      /* first in its block; operand i comes from the block's predecessor i */
    OP_SELECT,   /* condition, then, else */
    OP_OPERATOR, /* `operator` on one or two operands */
    OP_OFFSET,   /* pointer + `number` bytes. `type`, if known, is the struct that the pointer is
                    taken to point at, or for a negative number the struct that is arrived at.
                    The number 0 tells an array that starts a struct from the struct. */
    OP_INDEX,    /* pointer + signed 64-bit index * `number` bytes; the index is no constant */
    OP_LOAD,     /* address. The result is a pointer, or an integer of 8, 16, 32 or 64 bits */
    OP_STORE,    /* address, value */
    OP_COPY,     /* destination, source, byte count: memmove and struct assignment */
    OP_FILL,     /* destination, byte, byte count: memset */
    /* Byte count. A new object or NULL, as `number` says in AllocFlags. It is one `type`; if that
     * is NULL, the `type` of the innermost running OP_CALL that has one and returns this result;
     * failing that plain bytes (Program.bytes). An array of structs has a TYPE_ARRAY. With ON_STACK
     * it is the local `text` of one round of a loop. */
    OP_ALLOC, /* In this, OP_FREE and OP_STOP, `text` is the library function, if there is one. */
    OP_FREE,  /* pointer; NULL is fine. With ON_STACK in `number` it is a local, whose block has
                 been left for good; that may be said more than once. */
    OP_TOUCH, /* pointer: the library function `text` reads the plain data there, or if `number`
                 is 1 overwrites it. The object must be live, and the place no pointer cell. A
                 `type` of void or char says that the write may go on over a struct that starts
                 there. After the pointer, one that overwrites has the arguments of the call. See
                 TouchSize. */
    OP_ANY,   /* a value from outside, of `type`: each one can really occur. `text` is its source */
    /* A function of the operands and plain data that proofs do not look into, named by `text`: a
     * library function ("strcmp") or a floating-point instruction ("fadd", "fcmp olt", "sitofp").
     * The result is an integer, or nothing; that of "inttoptr" is a poison value or NULL. `number`
     * is 1 if the operands alone determine it. */
    OP_OPAQUE,
    /* `function` on the operands; if it is NULL, the last operand is a pointer to the callee. If
     * the callee returns void *, or is not named, `type` is what the caller takes its result to
     * point at, or NULL. Where its body may not be known, `bindings` has each pointer that it is
     * handed, with the type that it is passed as, and `number` a bit for each that is read-only. */
    OP_CALL,
    OP_ASSERT,      /* `clause` must hold, with `bindings` for its locals */
    OP_ASSUME,      /* runs on which `clause` does not hold are of no interest */
    OP_UNSUPPORTED, /* `text` names the construct, and `number` is an Obstacle */

    /* One of these ends each block. */
    OP_JUMP,
    /* Condition; to successor 0 if it is 1. The two successors differ. If `number` is 1, it is a
     * model's test that a size is not 0, and a run that cannot compute it takes it to hold. */
    OP_BRANCH,
    OP_RETURN, /* the result, if there is one */
    OP_STOP,   /* abort, exit, a false __VERIFIER_assume: the run ends without a fault */
    OP_FAIL,   /* C's assert, reach_error, or reaching the unreachable; `text` says which */
} Opcode;

/* The `text` of an OP_OPAQUE bit that guards what a callee may do, but is not known to. Proofs
 * allow for both values; in a run it is 0, so that no violation rests on it. */
#define OPAQUE_PERHAPS "(perhaps)"

/* The `text` of an OP_CALL that starts a thread. Its callee is never entered. */
#define CALL_IN_THREAD "(thread)"

typedef enum {
    ALLOC_ZEROED = 1,
    ALLOC_NEVER_FAILS = 2,
    ON_STACK = 4,
    ALLOC_AT_LEAST = 8, /* the model gives no size, so the object may be larger than its type */
    /* An OP_ALLOC has the pool as its second operand. An OP_FREE frees all that belongs to the pool
     * which is its operand. */
    IN_POOL = 16,
} AllocFlags;

/* How many bytes from its pointer an OP_TOUCH covers. For the last two, their count is its last
 * operand, of 64 bits. They may reach past the cell that the pointer is in. */
typedef enum {
    TOUCH_UNSAID,  /* its cell; or if it is open-ended, nobody knows */
    TOUCH_STRING,  /* all up to the first NUL, and that too */
    TOUCH_AT_MOST, /* the data may end it sooner, as with strncmp and snprintf */
    TOUCH_ALL,     /* some real call touches them all, as with read and fwrite */
} TouchSize;

/* The `number` of an OP_COPY. */
typedef enum {
    COPY_MOVES,     /* the two places may overlap */
    COPY_APART,     /* memcpy: they must be the same or not overlap */
    COPY_WHAT_FITS, /* realloc: no more is copied than both objects hold */
} CopyKind;

/* What is known of the code at an OP_UNSUPPORTED. No run and no proof gets past one. */
typedef enum {
    OBSTACLE_SUSPECT, /* it may well be a mistake; what follows it means nothing */
    OBSTACLE_EXCESS,  /* a call that a flattened copy had no room for */
    OBSTACLE_CODE,    /* ordinary C that is not understood; what follows it means nothing */
    OBSTACLE_VALUE,   /* what follows it is the rest of the function, for summaries to read */
} Obstacle;

/* Where a local is at some point: its value, or with `in_memory` its address. */
typedef struct {
    const Variable *variable;
    ValueId value;
    bool in_memory;
} Binding;

typedef VEC(Binding) Bindings;

typedef struct {
    Opcode opcode;
    bool is_pointer;    /* of the result */
    bool is_open_ended; /* an OP_TOUCH that a count or a NUL ends, and not its place's type */
    TouchSize touch_size;
    uint32_t width; /* of an integer result, in bits, from 1 to 64; 0 for a pointer or none */
    Indices operands;
    int64_t number;
    /* An OP_OFFSET or OP_INDEX that the source takes within an array of `array_size` bytes, which
     * starts `array_start` bytes from operand 0. The size is 0 if no such array shows.
     * For an OP_TOUCH, the size is that of the number or pointer in a struct whose address it
     * writes to. */
    int64_t array_start, array_size;
    Operator operator;
    const Type *type;
    const Global *global;
    const Function *function;
    const Function *callback; /* of an OP_CALL through a type or a field that has a contract */
    const char *text;
    const Clause *clause;
    Bindings bindings;
    const Variable *variable; /* the source variable that takes this value, if any */
    Location location;        /* within a macro, where the macro is used */
} Instruction;

static inline bool makes_local(const Instruction *instruction)
{
    return instruction->opcode == OP_LOCAL ||
           (instruction->opcode == OP_ALLOC && (instruction->number & ON_STACK));
}

/* The operand that counts the bytes of an OP_TOUCH, or NO_VALUE. */
static inline ValueId touch_count(const Instruction *touch)
{
    return touch->touch_size >= TOUCH_AT_MOST ? VEC_LAST(touch->operands) : NO_VALUE;
}

/* What the source says at the head of a loop. */
typedef struct {
    Location location;     /* of the `while`, `for` or `do`, or of the label */
    Clauses invariants;    /* as written; they hold each time the head is reached, after its phis */
    Bindings bindings;     /* each parameter and local in scope there */
    const Clause *variant; /* or NULL */
} LoopHead;

typedef struct {
    Indices instructions, predecessors, successors;
    const LoopHead *loop; /* set just if an edge leads back here from this or a later block */
} Block;

/* A cell, or bytes within a CELL_BYTES. A pointer is `global` plus `number` bytes, or `function`,
 * or the constant `number`. */
typedef struct {
    int64_t offset, size, number;
    const Global *global;
    const Function *function;
} InitialValue;

struct Global {
    const char *name; /* NULL for a string literal or another unnamed constant */
    uint32_t id;      /* index in Program.globals */
    const Type *type;
    bool is_constant;
    bool is_local;   /* a static variable of a function */
    bool is_defined; /* here, so that `initial` is known */
    bool is_common;  /* under -fcommon: it starts as zero unless another file sets it */
    bool is_hook;    /* it holds allocators, and is taken to keep them; set by program_summarise */
    VEC(InitialValue) initial; /* what does not start as zero */
    Location location;
    const char *symbol;    /* by which other units know it, or NULL */
    const char *callbacks; /* which of them its type is spelt with, and where; NULL for none */
    uint32_t unit; /* in a linked program, which one it is from; 0 for the one being checked */
};

/* Whether it is the C library's errno, or an array that the library lends objects from. */
bool is_library_state(const Global *global);

#define STRTOK_PLACE "(where strtok goes on)" /* the name of its variable */
#define ERRNO_SYMBOL ".errno"
#define LOAN_SYMBOL_PREFIX ".lent by "

/* A call of code that the unit cannot see, and that has no contract or model to stand for it. */
typedef struct {
    const char *callee;
    Location location;
    bool is_weak; /* it is taken to be the weak definition; else to do what its attributes say */
} ExternCall;

/* A place at which a function is stored or passed where a callback's contract holds. */
typedef struct {
    const Function *function; /* or another callback; NULL if there is no telling which it is */
    const Function *callback;
    Location location;
    bool is_unchecked; /* functions may get there unseen, so that it can only be assumed */
} Promise;

typedef enum {
    ROLE_FUNCTION,
    ROLE_CALLBACK, /* no function, but the parameters and the contract of a typedef or a field */
    /* Flattening makes these up, each for one call that it does not follow. */
    ROLE_UNSEEN,
    ROLE_SUMMARY,
    ROLE_RELEASE,
} FunctionRole;

struct Function {
    const char *name;
    FunctionRole role;
    uint32_t id;       /* index in Program.functions */
    Location location; /* of its name */
    /* Of the first token of its definition, before which a contract can stand. The line is 0 if
     * there is no definition, or if a macro writes its body. */
    Location start;
    const Type *result;
    /* As the IR passes them. A struct passed or returned by value is spelt with the scalars or the
     * pointer that the ABI uses; then contracts cannot name it. */
    VEC(const Variable *) parameters;
    const Contract *contract; /* or NULL */
    bool is_static, is_address_taken;
    bool is_weak;    /* the linker may take another definition */
    bool is_checked; /* it has a body, and a contract or an annotation in it, or it is main */
    VEC(Instruction) values;
    VEC(Block) blocks; /* in reverse postorder, all reachable; none without a body. The first has no
                          predecessor. */
    VEC(ExternCall) extern_calls;
    VEC(Promise) promises;
    const struct SideEffects *side_effects; /* of a body; set by program_summarise */
    VEC(const Function *) inlined;          /* in a flattened copy: the callees in it, each once */
    const char *symbol, *callbacks;         /* these and the next as for a Global */
    uint32_t unit;
    uint32_t startup_rank; /* of a constructor, from 1; the lowest runs first. Otherwise 0 */
    const char *caveat;    /* what the linker had to assume about it, or NULL */
};

typedef enum { HANDOUT_OBJECT, HANDOUT_TEXT, HANDOUT_LINE } HandoutKind;

/* A modelled function that allocates into the pointer which its argument `slot` points at. */
typedef struct {
    const char *function;
    HandoutKind kind;
    uint32_t slot;
} Handout;

typedef struct {
    const char *file;
    int64_t pointer_size, long_size;
    bool is_big_endian, is_char_unsigned;
    VEC(const Type *) types;
    VEC(const Global *) globals;
    /* If some contract is only assumed: the types of the unit's own variables that are not above.
     */
    VEC(const Type *) unused_globals;
    VEC(const Function *) functions; /* those with a contract or checked, and all that they use */
    const Type *bytes;               /* char: the type of an object of plain data */
    const Type *void_pointer, *int_type;
    /* The symbols that any code of the unit uses and that it does not define. */
    Strings external_functions, external_variables;
    VEC(Handout) handouts;
} Program;

/* Or NULL. */
const Handout *program_handout(const Program *program, const char *function);

#endif
