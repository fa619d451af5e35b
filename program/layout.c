/* The layouts of all that a Program holds. Whoever adds a field to one of these structs adds a line
 * here; the stored form, the keys of results and the linker then follow. */
#include "program/layout.h"

const DataLayout plain_layout = {.kind = LAYOUT_PLAIN};
const DataLayout id_layout = {.kind = LAYOUT_ID};
const DataLayout string_layout = {.kind = LAYOUT_STRING, .size = sizeof(char *)};
const DataLayout derived_layout = {.kind = LAYOUT_DERIVED};
const DataLayout byte_layout = {.kind = LAYOUT_PLAIN, .size = 1};
const DataLayout index_layout = {.kind = LAYOUT_PLAIN, .size = sizeof(uint32_t)};
static const DataLayout offset_layout = {.kind = LAYOUT_PLAIN, .size = sizeof(int64_t)};

#define LOCATION &location_layout
#define INDICES VECTOR(&index_layout)
#define TYPE REFERENCE(type_layout)
#define VARIABLE REFERENCE(variable_layout)
#define EXPR REFERENCE(expr_layout)
#define GLOBAL REFERENCE(global_layout)
#define FUNCTION REFERENCE(function_layout)

#define LOCATION_FIELDS(F, T)                                                                      \
    F(T, file, STRING)                                                                             \
    F(T, line, PLAIN)                                                                              \
    F(T, column, PLAIN)
DEFINE_LAYOUT(location_layout, Location, LOCATION_FIELDS);

#define MEMBER_FIELDS(F, T)                                                                        \
    F(T, name, STRING)                                                                             \
    F(T, type, TYPE)                                                                               \
    F(T, offset, PLAIN)                                                                            \
    F(T, bit_offset, PLAIN)                                                                        \
    F(T, bit_width, PLAIN)                                                                         \
    F(T, unit_offset, PLAIN)                                                                       \
    F(T, unit_size, PLAIN)
DEFINE_LAYOUT(member_layout, Member, MEMBER_FIELDS);

#define CELL_FIELDS(F, T)                                                                          \
    F(T, kind, PLAIN)                                                                              \
    F(T, offset, PLAIN)                                                                            \
    F(T, size, PLAIN)                                                                              \
    F(T, type, TYPE)                                                                               \
    F(T, path, STRING)                                                                             \
    F(T, hides_links, PLAIN)
DEFINE_LAYOUT(cell_layout, Cell, CELL_FIELDS);

#define TYPE_FIELDS(F, T)                                                                          \
    F(T, kind, PLAIN)                                                                              \
    F(T, id, &id_layout)                                                                           \
    F(T, name, STRING)                                                                             \
    F(T, size, PLAIN)                                                                              \
    F(T, is_signed, PLAIN)                                                                         \
    F(T, is_bool, PLAIN)                                                                           \
    F(T, target, TYPE)                                                                             \
    F(T, length, PLAIN)                                                                            \
    F(T, members, VECTOR(&member_layout))                                                          \
    F(T, cells, VECTOR(&cell_layout))
DEFINE_LAYOUT(type_layout, Type, TYPE_FIELDS);

#define VARIABLE_FIELDS(F, T)                                                                      \
    F(T, name, STRING)                                                                             \
    F(T, type, TYPE)                                                                               \
    F(T, location, LOCATION)
DEFINE_LAYOUT(variable_layout, Variable, VARIABLE_FIELDS);

#define LINK_FIELDS(F, T)                                                                          \
    F(T, node, TYPE)                                                                               \
    F(T, fields, VECTOR(&offset_layout))
DEFINE_LAYOUT(link_layout, Link, LINK_FIELDS);

#define EXPR_FIELDS(F, T)                                                                          \
    F(T, kind, PLAIN)                                                                              \
    F(T, sort, PLAIN)                                                                              \
    F(T, type, TYPE)                                                                               \
    F(T, a, EXPR)                                                                                  \
    F(T, b, EXPR)                                                                                  \
    F(T, c, EXPR)                                                                                  \
    F(T, number, PLAIN)                                                                            \
    F(T, operator, PLAIN)                                                                          \
    F(T, variable, VARIABLE)                                                                       \
    F(T, global, GLOBAL)                                                                           \
    F(T, function, FUNCTION)                                                                       \
    F(T, link, REFERENCE(link_layout))
DEFINE_LAYOUT(expr_layout, Expr, EXPR_FIELDS);

#define CLAUSE_FIELDS(F, T)                                                                        \
    F(T, predicate, EXPR)                                                                          \
    F(T, location, LOCATION)                                                                       \
    F(T, text, STRING)                                                                             \
    F(T, source, PLAIN)
DEFINE_LAYOUT(clause_layout, Clause, CLAUSE_FIELDS);

#define ASSIGNABLE_FIELDS(F, T)                                                                    \
    F(T, base, EXPR)                                                                               \
    F(T, offset, PLAIN)                                                                            \
    F(T, size, PLAIN)                                                                              \
    F(T, whole, PLAIN)                                                                             \
    F(T, is_field, PLAIN)
DEFINE_LAYOUT(assignable_layout, Assignable, ASSIGNABLE_FIELDS);

#define OBEDIENCE_FIELDS(F, T)                                                                     \
    F(T, parameter, PLAIN)                                                                         \
    F(T, callback, FUNCTION)
DEFINE_LAYOUT(obedience_layout, Obedience, OBEDIENCE_FIELDS);

#define CONTRACT_FIELDS(F, T)                                                                      \
    F(T, location, LOCATION)                                                                       \
    F(T, requires, VECTOR(&clause_layout))                                                         \
    F(T, ensures, VECTOR(&clause_layout))                                                          \
    F(T, obeys, VECTOR(&obedience_layout))                                                         \
    F(T, assigns, VECTOR(&assignable_layout))                                                      \
    F(T, has_assigns, PLAIN)                                                                       \
    F(T, trusted, PLAIN)                                                                           \
    F(T, assigns_location, LOCATION)                                                               \
    F(T, terminates, PLAIN)                                                                        \
    F(T, decreases, REFERENCE(clause_layout))
DEFINE_LAYOUT(contract_layout, Contract, CONTRACT_FIELDS);

#define BINDING_FIELDS(F, T)                                                                       \
    F(T, variable, VARIABLE)                                                                       \
    F(T, value, PLAIN)                                                                             \
    F(T, in_memory, PLAIN)
DEFINE_LAYOUT(binding_layout, Binding, BINDING_FIELDS);

#define INSTRUCTION_FIELDS(F, T)                                                                   \
    F(T, opcode, PLAIN)                                                                            \
    F(T, is_pointer, PLAIN)                                                                        \
    F(T, is_open_ended, PLAIN)                                                                     \
    F(T, touch_size, PLAIN)                                                                        \
    F(T, width, PLAIN)                                                                             \
    F(T, operands, INDICES)                                                                        \
    F(T, number, PLAIN)                                                                            \
    F(T, array_start, PLAIN)                                                                       \
    F(T, array_size, PLAIN)                                                                        \
    F(T, operator, PLAIN)                                                                          \
    F(T, type, TYPE)                                                                               \
    F(T, global, GLOBAL)                                                                           \
    F(T, function, FUNCTION)                                                                       \
    F(T, callback, FUNCTION)                                                                       \
    F(T, text, STRING)                                                                             \
    F(T, clause, REFERENCE(clause_layout))                                                         \
    F(T, bindings, VECTOR(&binding_layout))                                                        \
    F(T, variable, VARIABLE)                                                                       \
    F(T, location, LOCATION)
DEFINE_LAYOUT(instruction_layout, Instruction, INSTRUCTION_FIELDS);

#define LOOP_HEAD_FIELDS(F, T)                                                                     \
    F(T, location, LOCATION)                                                                       \
    F(T, invariants, VECTOR(&clause_layout))                                                       \
    F(T, bindings, VECTOR(&binding_layout))                                                        \
    F(T, variant, REFERENCE(clause_layout))
DEFINE_LAYOUT(loop_head_layout, LoopHead, LOOP_HEAD_FIELDS);

#define BLOCK_FIELDS(F, T)                                                                         \
    F(T, instructions, INDICES)                                                                    \
    F(T, predecessors, INDICES)                                                                    \
    F(T, successors, INDICES)                                                                      \
    F(T, loop, REFERENCE(loop_head_layout))
DEFINE_LAYOUT(block_layout, Block, BLOCK_FIELDS);

#define INITIAL_VALUE_FIELDS(F, T)                                                                 \
    F(T, offset, PLAIN)                                                                            \
    F(T, size, PLAIN)                                                                              \
    F(T, number, PLAIN)                                                                            \
    F(T, global, GLOBAL)                                                                           \
    F(T, function, FUNCTION)
DEFINE_LAYOUT(initial_value_layout, InitialValue, INITIAL_VALUE_FIELDS);

#define GLOBAL_FIELDS(F, T)                                                                        \
    F(T, name, STRING)                                                                             \
    F(T, id, &id_layout)                                                                           \
    F(T, type, TYPE)                                                                               \
    F(T, is_constant, PLAIN)                                                                       \
    F(T, is_local, PLAIN)                                                                          \
    F(T, is_defined, PLAIN)                                                                        \
    F(T, is_common, PLAIN)                                                                         \
    F(T, is_hook, PLAIN)                                                                           \
    F(T, initial, VECTOR(&initial_value_layout))                                                   \
    F(T, location, LOCATION)                                                                       \
    F(T, symbol, STRING)                                                                           \
    F(T, callbacks, STRING)                                                                        \
    F(T, unit, &id_layout)
DEFINE_LAYOUT(global_layout, Global, GLOBAL_FIELDS);

#define EXTERN_CALL_FIELDS(F, T)                                                                   \
    F(T, callee, STRING)                                                                           \
    F(T, location, LOCATION)                                                                       \
    F(T, is_weak, PLAIN)
DEFINE_LAYOUT(extern_call_layout, ExternCall, EXTERN_CALL_FIELDS);

#define PROMISE_FIELDS(F, T)                                                                       \
    F(T, function, FUNCTION)                                                                       \
    F(T, callback, FUNCTION)                                                                       \
    F(T, location, LOCATION)                                                                       \
    F(T, is_unchecked, PLAIN)
DEFINE_LAYOUT(promise_layout, Promise, PROMISE_FIELDS);

#define FUNCTION_FIELDS(F, T)                                                                      \
    F(T, name, STRING)                                                                             \
    F(T, role, PLAIN)                                                                              \
    F(T, id, &id_layout)                                                                           \
    F(T, location, LOCATION)                                                                       \
    F(T, start, LOCATION)                                                                          \
    F(T, result, TYPE)                                                                             \
    F(T, parameters, VECTOR(VARIABLE))                                                             \
    F(T, contract, REFERENCE(contract_layout))                                                     \
    F(T, is_static, PLAIN)                                                                         \
    F(T, is_address_taken, PLAIN)                                                                  \
    F(T, is_weak, PLAIN)                                                                           \
    F(T, is_checked, PLAIN)                                                                        \
    F(T, values, VECTOR(&instruction_layout))                                                      \
    F(T, blocks, VECTOR(&block_layout))                                                            \
    F(T, extern_calls, VECTOR(&extern_call_layout))                                                \
    F(T, promises, VECTOR(&promise_layout))                                                        \
    F(T, side_effects, &derived_layout)                                                            \
    F(T, inlined, VECTOR(FUNCTION))                                                                \
    F(T, symbol, STRING)                                                                           \
    F(T, callbacks, STRING)                                                                        \
    F(T, unit, &id_layout)                                                                         \
    F(T, startup_rank, PLAIN)                                                                      \
    F(T, caveat, STRING)
DEFINE_LAYOUT(function_layout, Function, FUNCTION_FIELDS);

#define HANDOUT_FIELDS(F, T)                                                                       \
    F(T, function, STRING)                                                                         \
    F(T, kind, PLAIN)                                                                              \
    F(T, slot, PLAIN)
DEFINE_LAYOUT(handout_layout, Handout, HANDOUT_FIELDS);

#define PROGRAM_FIELDS(F, T)                                                                       \
    F(T, file, STRING)                                                                             \
    F(T, pointer_size, PLAIN)                                                                      \
    F(T, long_size, PLAIN)                                                                         \
    F(T, is_big_endian, PLAIN)                                                                     \
    F(T, is_char_unsigned, PLAIN)                                                                  \
    F(T, types, VECTOR(TYPE))                                                                      \
    F(T, globals, VECTOR(GLOBAL))                                                                  \
    F(T, unused_globals, VECTOR(TYPE))                                                             \
    F(T, functions, VECTOR(FUNCTION))                                                              \
    F(T, bytes, TYPE)                                                                              \
    F(T, void_pointer, TYPE)                                                                       \
    F(T, int_type, TYPE)                                                                           \
    F(T, external_functions, VECTOR(STRING))                                                       \
    F(T, external_variables, VECTOR(STRING))                                                       \
    F(T, handouts, VECTOR(&handout_layout))
DEFINE_LAYOUT(program_layout, Program, PROGRAM_FIELDS);
