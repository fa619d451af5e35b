/* What the parts that write a reproducer share. The C that they write relies on runtime/. */
#ifndef HEAPCHECK_REPORT_REPRODUCER_WRITER_H
#define HEAPCHECK_REPORT_REPRODUCER_WRITER_H

#include "concrete/story/names.h"
#include "report/reproducer.h"
#include "support/text.h"

typedef struct {
    Arena *arena;
    const FailedRun *run;
    Names names;
    Text out;
    Indices turns; /* by object: when main records it, or NO_VALUE */
    const ReproducedCode *code;
} Writer;

/* literal.c */

/* As a string literal. */
const char *c_string(Arena *arena, const char *text);

/* Safe to stand in a comment. */
const char *c_comment(Arena *arena, const char *text);
const char *shell_word_in_comment(Arena *arena, const char *word);

/* As a constant of any integer type that holds its bits. */
const char *c_number(Arena *arena, Value value, const Type *type);

/* A type in which the ABI passes a `type`. */
const char *c_scalar_type(const Type *type);

/* `code`, of that scalar type, as a word. */
const char *c_word(Arena *arena, const char *code, const Type *type);

/* input_code.c */

void assign_turns(Writer *writer);

/* The declarations and statements of main that build the input. */
void write_input(Writer *writer);

/* A pointer to a `target`, for use in main, or else for use anywhere. */
const char *pointer_in_main(const Writer *writer, Value pointer, const Type *target);
const char *pointer_anywhere(const Writer *writer, Value pointer);

/* The functions through which the runtime learns of failed and filled allocations, and of cells. */
void write_allocations(Writer *writer);
void write_cell_table(Writer *writer);

/* check_code.c */

/* The word that holds parameter `index` of the function under test, or else of a callee. */
const char *argument_word(Arena *arena, const Function *function, uint32_t index, bool of_callee);

/* An expression that is 1, or else reports `what` and the clause and exits. NULL if the clause
 * cannot be said in C. */
const char *check_code(Arena *arena, const Function *function, bool of_callee, const char *what,
                       const Clause *clause);

/* An expression that tells the runtime of an item of `assigns`, or NULL. */
const char *allowance_code(Arena *arena, const Function *function, const Assignable *item);

/* The members of a pointer or a set in a callee's `ensures`, if they are known when it is called;
 * else NULL. */
const char *members_at_call(Arena *arena, const Function *callee, const Expr *expr);

/* The code for a set at the entry of the function under test, or NULL if C cannot say it. */
const char *members_at_entry(Arena *arena, const Function *function, const Expr *expr);

/* Statements, each after `indent` and before `end`, that check a callee's `requires`. */
void write_requires(Writer *writer, const Function *callee, const char *indent, const char *end);

/* reproducer.c */

/* Those of the C library in whose place the user's code gets the runtime's. */
Strings replaced_functions(const Writer *writer);

/* other_files.c */

/* Whether the file under test may lack a name for it. */
bool is_foreign(const Global *global);
bool is_type_known(const Writer *writer, const Type *type);

/* As a `void *`, or a pointer that converts to one. */
const char *global_address_code(Arena *arena, const Global *global);
const char *function_address_code(Arena *arena, const Function *function);

void declare_accessors(Writer *writer);
void write_external_declarations(Text *text, const Program *program, uint32_t unit);

/* The table from which runtime/rebuild.inc compiles them. */
void write_other_files(Writer *writer);

/* stubs.c */

/* Defines all that the file uses and neither it nor the C library defines, and replaces what gave
 * the failing run its values. */
void write_stubs(Writer *writer);

/* The type of a result of which only the bits are known. */
extern const Type any_word;

/* All of a definition of the symbol `name` up to its first statement. */
void open_stub(Writer *writer, const char *name, const char *result, const char *parameters);

/* The body of a function that gives the run's values in turn: those of `name`, or of callbacks. */
void write_answers(Writer *writer, const char *name, const Type *type, int afterwards);

/* Room for all that `name` allocated, since a stub does not know which argument is the size. */
int64_t largest_allocation(const FailedRun *run, const char *name);

/* sequence_code.c */

void write_sequence_main(Writer *writer);

/* handout_stubs.c */

void write_handout_stub(Writer *writer, const Handout *handout);

/* bounds_code.c */

/* Whether a library function leaves its bounds, writes a constant or copies between places that
 * overlap. Then the reproducer has runtime/bounds.inc, and needs its finder. */
bool has_library_fault(const FailedRun *run);
void write_member_finder(Writer *writer);

/* The function at fault, if the runtime has one to take its place; else NULL. */
const char *checked_function(const Writer *writer);

/* A flag without which the compiler does not check for the fault, or NULL. */
const char *further_sanitizer(const FailedRun *run);

/* Whether the fault is an access out of bounds that nothing can check. */
bool misses_overrun(const Writer *writer);

#endif
