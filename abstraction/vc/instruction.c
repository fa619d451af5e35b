/* The instructions that compute values, and those that end a run. */
#include <string.h>

#include "abstraction/vc/execution.h"

#include "abstraction/analysis/cast.h"
#include "abstraction/encode/array.h"
#include "abstraction/encode/offset.h"
#include "abstraction/vc/arrays.h"
#include "abstraction/vc/extent.h"
#include "program/size.h"

enum { FIRST_OPAQUE_FUNCTION = 64 }; /* above every Operator */

static const Target *target_of(const Execution *x, const Instruction *value)
{
    return &x->body->targets[value - x->body->function->values.items];
}

/* What a void * is assigned to tells nothing of how many bytes lie behind it, and a pointer that
 * was stepped may be at the end of its array. */
Ptr execution_unknown_pointer(Execution *x, const Places *places, const Target *target)
{
    Ptr p = ptr_unknown(x->pointers, places, target->pointee, x->heap->epoch);
    if (target->is_untyped || may_be_interior(target))
        VEC_LAST(x->pointers->atoms).room = 0;
    ptr_mark(x->pointers, p, target->provenance | IS_SECOND_HAND);
    return p;
}

Term execution_unknown(Execution *x, const Instruction *value)
{
    const Target *target = target_of(x, value);
    if (!value->is_pointer)
        return (Term){value->width ? int_unknown(&x->logic->integers, value->width) : NULL_PTR,
                      value->width};
    const Places *places = target->places.count
                               ? &target->places
                               : universe_places(&x->body->universe, x->body->program->bytes);
    return (Term){execution_unknown_pointer(x, places, target), 0};
}

void execution_require_marks(Execution *x, Ptr p, Provenance expected)
{
    execution_require(x, RULE_UNSUPPORTED,
                      bit_not(ptr_has_mark(x->pointers, p, TRACKED_MARKS & ~expected)),
                      "a pointer into an array or to a constant, on this way through memory");
}

void execution_require_proper(Execution *x, Term value, const Type *type)
{
    if (value.width == 0 && type->kind == TYPE_POINTER)
        execution_require(
            x, RULE_UNSUPPORTED,
            ptr_is_representable(x->pointers, value.id,
                                 universe_places(&x->body->universe, type->target)),
            "a pointer that is passed or returned as a type that it does not point to");
}

static Term integer(Int id, uint32_t width)
{
    return (Term){id, width};
}

/* Whether the pointer was moved to another element of an array, which the formula may take for a
 * single object. */
static bool is_other_element(const Body *body, ValueId id)
{
    const Instruction *move = &body->function->values.items[id];
    if (move->opcode != OP_OFFSET || body->targets[id].is_step || body->targets[id].element)
        return false;
    const Type *from = body->targets[move->operands.items[0]].pointee;
    bool is_whole_step = from && from->size > 0 && move->number != 0 &&
                         (!move->type || move->type == from) &&
                         (move->number >= from->size || move->number % from->size == 0) &&
                         classify_move(from, move->number, from) == MOVE_ASTRAY;
    return is_whole_step || is_other_element(body, move->operands.items[0]);
}

/* A step keeps its atom's node, so the formula takes NULL plus some bytes for NULL. */
static Bit is_step_from_null(Execution *x, Term term)
{
    Bit is_one = BIT_FALSE;
    if (term.width > 0)
        return is_one;
    EACH_CASE (c, x->pointers, term.id)
        if (case_atom(x->pointers, c)->object != c->atom)
            is_one =
                bit_or(x->circuit, is_one,
                       bit_and(x->circuit, c->guard, atoms_share_node(x->pointers, c->atom, 0)));
    return is_one;
}

static Bit compare_operands(Execution *x, const Instruction *comparison)
{
    Term a = operand(x, comparison, 0), b = operand(x, comparison, 1);
    Bit holds = terms_compare(x->logic, comparison->operator, a, b);
    Bit is_vague = bit_or(x->circuit, is_step_from_null(x, a), is_step_from_null(x, b));
    if (is_vague != BIT_FALSE)
        holds = bit_choose(x->circuit, is_vague, bit_new(x->circuit), holds);
    if (!is_other_element(x->body, comparison->operands.items[0]) &&
        !is_other_element(x->body, comparison->operands.items[1]))
        return holds;
    Bit is_known[] = {ptr_same_object(x->pointers, a.id, b.id), ptr_is_null(x->pointers, a.id),
                      ptr_is_null(x->pointers, b.id)};
    return bit_choose(x->circuit, bit_any(x->circuit, is_known, COUNT_OF(is_known)), holds,
                      bit_new(x->circuit));
}

static Term execute_operator(Execution *x, const Instruction *instruction)
{
    Integers *integers = &x->logic->integers;
    Operator operation = instruction->operator;
    Term a = operand(x, instruction, 0);
    if (operation >= OPERATOR_ZEXT)
        return integer(int_convert(integers, operation, a.id, instruction->width),
                       instruction->width);
    Term b = operand(x, instruction, 1);
    if (operation >= OPERATOR_EQ)
        return integer(int_from_bit(integers, compare_operands(x, instruction), 1), 1);
    return integer(int_arithmetic(integers, operation, a.id, b.id), a.width);
}

static Term execute_opaque(Execution *x, const Instruction *instruction)
{
    bool is_function =
        instruction->number == 1 && instruction->width > 0 && instruction->operands.count > 0;
    VEC_EACH (value, instruction->operands)
        is_function &= x->values[*value].width > 0;
    if (!is_function)
        return execution_unknown(x, instruction);
    uint64_t function =
        hash_bytes(instruction->text, strlen(instruction->text)) | FIRST_OPAQUE_FUNCTION;
    Int result = operand(x, instruction, 0).id;
    for (uint32_t i = 0; i < instruction->operands.count; i++) {
        bool is_last = i + 1 == instruction->operands.count;
        result = int_apply(&x->logic->integers, function, result, operand(x, instruction, i).id,
                           is_last ? instruction->width : 64);
    }
    return integer(result, instruction->width);
}

/* A pointer to an integer may be used as an array of one. */
static bool can_step(const void *context, Place place)
{
    const Instruction *move = context;
    const Cell *cell = place_cell(place);
    if (!cell || cell->kind == CELL_POINTER)
        return false;
    return cell->kind == CELL_BYTES
               ? !cell_is_opaque(cell)
               : cell->offset == place.offset && move->number % cell->size == 0;
}

static Term execute_step(Execution *x, const Instruction *move, Ptr from, int64_t bytes)
{
    Bit is_fine = bit_or(x->circuit, ptr_is_at(x->pointers, from, can_step, move),
                         ptr_stems_from_null(x->pointers, from));
    execution_require(x, RULE_UNSUPPORTED, is_fine,
                      "pointer arithmetic outside an array of plain data");
    return (Term){step_in_array(x, move, from, bytes), 0};
}

typedef struct {
    int64_t stride, length;
} ArrayShape;

static bool starts_array(const void *context, Place place)
{
    const ArrayShape *shape = context;
    return place_array_length(place, shape->stride) == shape->length;
}

/* An index into a short array of links is a choice among its elements. */
static Term execute_index(Execution *x, const Instruction *move, Ptr from)
{
    Integers *integers = &x->logic->integers;
    ArrayShape shape = {move->number, 0};
    VEC_EACH (place, x->body->targets[move->operands.items[0]].places)
        if (shape.length == 0)
            shape.length = place_array_length(*place, shape.stride);
    Term index = operand(x, move, 1), element = {from, 0};
    if (x->body->universe.has_arrays)
        note_index(x->pointers, int_convert(integers, OPERATOR_SEXT, index.id, EXACT_WIDTH));
    Bit is_known = bit_not(int_nonzero(integers, index.id)), is_in_bounds = is_known;
    for (int64_t i = 1; i < shape.length; i++) {
        Bit is_this = int_compare(integers, OPERATOR_EQ, index.id,
                                  int_constant(integers, index.width, (uint64_t)i));
        element.id = ptr_choose(x->pointers, is_this, ptr_move(x->pointers, from, i * shape.stride),
                                element.id);
        is_in_bounds = bit_or(x->circuit, is_in_bounds, is_this);
    }
    if (shape.length > 0)
        is_known =
            bit_and(x->circuit, is_in_bounds, ptr_is_at(x->pointers, from, starts_array, &shape));
    execution_require(x, RULE_UNSUPPORTED, is_known,
                      shape.length == 0 && shape.stride == 1
                          ? "a variable index into the bytes of a struct"
                          : "a variable index into an array that holds links");
    return element;
}

/* `(char *)header + n` is a step within the array at the header's end, if n is past the fields. */
static Term execute_step_into_tail(Execution *x, const Instruction *move, Ptr from, int64_t tail)
{
    Term index = operand(x, move, 1);
    Int start = int_constant(&x->logic->integers, index.width, (uint64_t)tail);
    if (least_size(x->body->function, move->operands.items[1]) < tail)
        execution_require(x, RULE_UNSUPPORTED,
                          int_compare(&x->logic->integers, OPERATOR_ULE, start, index.id),
                          "a variable index into the bytes of a struct");
    return execute_step(x, move, ptr_move(x->pointers, from, tail), -tail);
}

static Term execute_move(Execution *x, const Instruction *move)
{
    Ptr from = operand(x, move, 0).id;
    int64_t tail = tail_entered_by(move, &x->body->targets[move->operands.items[0]]);
    if (tail > 0)
        return execute_step_into_tail(x, move, from, tail);
    if (target_of(x, move)->element)
        return (Term){execute_element_step(x, move, target_of(x, move)->element), 0};
    if (target_of(x, move)->is_step)
        return execute_step(x, move, from, move->opcode == OP_OFFSET ? move->number : 0);
    if (move->opcode == OP_INDEX)
        return execute_index(x, move, from);
    return (Term){ptr_move(x->pointers, from, move->number), 0};
}

static Term execute_parameter(Execution *x, const Instruction *parameter)
{
    Term value = x->entry.parameters[parameter->number];
    if (value.width == parameter->width)
        return value;
    if (value.width == 0 || parameter->width == 0)
        return execution_unknown(x, parameter);
    Operator conversion = value.width > parameter->width ? OPERATOR_TRUNC : OPERATOR_ZEXT;
    return integer(int_convert(&x->logic->integers, conversion, value.id, parameter->width),
                   parameter->width);
}

static void execute_annotation(Execution *x, const Instruction *annotation)
{
    const Clause *clause = annotation->clause;
    const Scope *scope = execution_scope(x, &annotation->bindings);
    if (annotation->opcode == OP_ASSERT && execution_checks_contract(x))
        execution_add_goal(x,
                           (Goal){.rule = RULE_ASSERT,
                                  .location = clause->location,
                                  .before = "'",
                                  .after = "' holds",
                                  .subject = clause->text},
                           clause_proved(x->logic, clause->predicate, scope));
    execution_assume(x, clause_assumed(x->logic, clause->predicate, scope));
}

static Term compute(Execution *x, ValueId id)
{
    const Instruction *value = &x->body->function->values.items[id];
    switch (value->opcode) {
    case OP_CONSTANT:
        if (value->is_pointer)
            return (Term){ptr_constant(x->pointers, value->number), 0};
        return integer(int_constant(&x->logic->integers, value->width, (uint64_t)value->number),
                       value->width);
    case OP_PARAM:
        return execute_parameter(x, value);
    case OP_GLOBAL:
        return (Term){logic_global(x->logic, value->global), 0};
    case OP_FUNCTION:
        return (Term){logic_function(x->logic, value->function), 0};
    case OP_PHI:
        return x->values[id];
    case OP_SELECT:
        return term_choose(x->heap, int_nonzero(&x->logic->integers, operand(x, value, 0).id),
                           operand(x, value, 1), operand(x, value, 2));
    case OP_OPERATOR:
        return execute_operator(x, value);
    case OP_OFFSET:
    case OP_INDEX:
        return execute_move(x, value);
    case OP_UNINITIALISED:
    case OP_ANY:
        return execution_unknown(x, value);
    case OP_OPAQUE:
        return execute_opaque(x, value);
    case OP_CALL:
        return execute_invocation(x, id);
    default:
        return execute_memory(x, id);
    }
}

/* What loops and callers forget is worked out from the places that the analysis found for each
 * address that is written or freed. So one that it has overlooked costs the proof. */
static void require_foreseen(Execution *x, const Instruction *instruction)
{
    ValueId id = instruction->opcode == OP_FREE
                     ? instruction->operands.items[0]
                     : instruction_writes(x->body->function, x->body->targets, instruction).address;
    if (id == NO_VALUE || !x->has_goals)
        return;
    Ptr p = ptr_followed(x->pointers, x->values[id].id);
    Bit is_foreseen = ptr_is_among(x->pointers, p, &x->body->targets[id].places);
    if (is_foreseen != BIT_TRUE)
        execution_require(
            x, RULE_UNSUPPORTED,
            bit_implies(x->circuit, heap_is_live(x->heap, x->control.state, p), is_foreseen),
            "a change to an object of a type that this pointer was not expected to lead to");
}

void execute_instruction(Execution *x, ValueId id)
{
    const Instruction *instruction = &x->body->function->values.items[id];
    if (instruction->location.line > 0)
        x->location = instruction->location;
    State before = x->control.state;
    require_foreseen(x, instruction);
    switch (instruction->opcode) {
    case OP_ASSERT:
    case OP_ASSUME:
        execute_annotation(x, instruction);
        break;
    case OP_FREE:
        execute_free(x, instruction);
        break;
    case OP_UNSUPPORTED:
        execution_require(x, RULE_UNSUPPORTED, BIT_FALSE, instruction->text);
        break;
    case OP_FAIL:
        execution_require(x, RULE_ASSERT, BIT_FALSE, "this failure is never reached");
        break;
    case OP_RETURN:
        execute_return(x, instruction);
        break;
    case OP_JUMP:
    case OP_BRANCH:
    case OP_STOP:
        break;
    default:
        x->values[id] = compute(x, id);
        follow_strings(x, id, before);
        if (instruction->is_pointer)
            execution_require_marks(x, x->values[id].id, x->body->targets[id].provenance);
    }
}
