/* memcpy, memset and the assignment of structs. A block over fields is a store to each of them, and
 * one within an array changes all of that array. */
#include "abstraction/encode/array.h"
#include "abstraction/encode/offset.h"
#include "abstraction/vc/access.h"
#include "abstraction/vc/arrays.h"
#include "abstraction/vc/doubt.h"
#include "abstraction/vc/extent.h"
#include "program/size.h"

/* The cells that a copy or a fill covers, by their offsets from its start. */
typedef struct {
    VEC(Cell) cells;
    int64_t size;
} BlockLayout;

static bool find_layout(Arena *arena, Place place, BlockLayout *layout)
{
    int64_t end = place.offset + layout->size;
    layout->cells.count = 0;
    VEC_EACH (cell, place.root->cells) {
        if (cell->offset + cell->size <= place.offset || cell->offset >= end)
            continue;
        if (cell_is_opaque(cell) || (cell->kind != CELL_BYTES && (cell->offset < place.offset ||
                                                                  cell->offset + cell->size > end)))
            return false;
        Cell moved = *cell;
        moved.offset = cell->offset > place.offset ? cell->offset - place.offset : 0;
        VEC_PUSH(arena, layout->cells, moved);
    }
    return place.offset >= 0 &&
           (end <= place.root->size || place_is_in_bytes((Place){place.root, end - 1}));
}

typedef struct {
    Arena *arena;
    const BlockLayout *layout;
} LayoutTest;

static bool is_only_bytes(const BlockLayout *layout)
{
    return layout->cells.count == 1 && layout->cells.items[0].kind == CELL_BYTES;
}

static bool has_layout(const void *context, Place place)
{
    const LayoutTest *test = context;
    BlockLayout own = {.size = test->layout->size};
    if (!find_layout(test->arena, place, &own))
        return false;
    bool same = own.cells.count == test->layout->cells.count;
    for (uint32_t i = 0; same && i < own.cells.count; i++) {
        const Cell *mine = &own.cells.items[i], *theirs = &test->layout->cells.items[i];
        same = mine->offset == theirs->offset && mine->kind == theirs->kind &&
               cell_width(mine) == cell_width(theirs);
    }
    return same || is_only_bytes(&own);
}

/* Of the places that the destination may have, the layout of the first with more than bytes. */
static BlockLayout choose_layout(Execution *x, const Target *target, int64_t size)
{
    VEC_EACH (place, target->places) {
        BlockLayout layout = {.size = size};
        bool is_meant = !target->pointee || target->pointee->size != 1;
        if (is_meant && find_layout(x->arena, *place, &layout) && !is_only_bytes(&layout))
            return layout;
    }
    return (BlockLayout){.size = size};
}

static Term filled_value(Execution *x, const Instruction *fill, const Cell *cell)
{
    const Instruction *byte = &x->body->function->values.items[fill->operands.items[1]];
    uint64_t pattern = (uint64_t)(byte->number & 0xff) * UINT64_C(0x0101010101010101);
    uint32_t width = cell_width(cell);
    if (byte->opcode != OP_CONSTANT) {
        execution_require(x, RULE_UNSUPPORTED, width ? BIT_TRUE : BIT_FALSE,
                          "a memset of pointers with a byte that is not constant");
        return (Term){width ? int_unknown(&x->logic->integers, width) : NULL_PTR, width};
    }
    pattern = word_truncate(pattern, 8 * (uint32_t)cell->size);
    return (Term){width ? int_constant(&x->logic->integers, width, pattern)
                        : ptr_constant(x->pointers, (int64_t)pattern),
                  width};
}

static Term copied_value(Execution *x, const Instruction *copy, const Cell *cell)
{
    Ptr source = ptr_move(x->pointers, operand(x, copy, 1).id, cell->offset);
    require_access(x, source, cell_width(cell));
    return heap_read(x->heap, x->control.state, source, cell_width(cell));
}

/* The struct that a block of computed size starts at, unless that lies in an array. */
static const Type *struct_at_start(const Target *target)
{
    const Type *type = target->pointee;
    if (!type || type->kind != TYPE_STRUCT || type->cells.count == 0)
        return NULL;
    VEC_EACH (place, target->places)
        if (place_starts_struct(*place) || !place_is_in_bytes(*place))
            return type;
    return NULL;
}

static bool is_whole(const void *type, Place place)
{
    return place.root == type && place.offset == 0;
}

/* Whether the bytes behind the struct at p, if there are any, belong to no other struct. */
static Bit stands_alone(Execution *x, Ptr p, const Type *type)
{
    Bit is_alone = VEC_LAST(type->cells).size >= UNBOUNDED_SIZE ? BIT_TRUE : BIT_FALSE;
    EACH_CASE (c, x->pointers, p)
        if (case_atom(x->pointers, c)->kind != ATOM_VALUE || case_atom(x->pointers, c)->has_size)
            is_alone = bit_or(x->circuit, is_alone, c->guard);
    return bit_and(x->circuit, is_alone, ptr_is_at(x->pointers, p, is_whole, type));
}

static Bit reaches(Execution *x, const Instruction *block, int64_t end)
{
    if (least_size(x->body->function, block->operands.items[2]) >= end)
        return BIT_TRUE;
    return int_compare(&x->logic->integers, OPERATOR_ULE, offset_constant(x->pointers, end),
                       as_byte_count(x, operand(x, block, 2)));
}

/* What follows the struct may be the next node of an array, which the formula would not see change.
 */
static Bit stays_in_struct(Execution *x, const Instruction *block, const Type *type)
{
    Bit is_alone = stands_alone(x, operand(x, block, 0).id, type);
    int64_t least = least_size(x->body->function, block->operands.items[2]);
    if (x->task->gives_verdict)
        doubt(x, DOUBT_SIZE,
              int_compare_later(&x->logic->integers, OPERATOR_ULE,
                                offset_constant(x->pointers, least),
                                as_byte_count(x, operand(x, block, 2))));
    return is_alone == BIT_TRUE
               ? is_alone
               : bit_or(x->circuit, is_alone, bit_not(reaches(x, block, type->size + 1)));
}

static Int bytes_left(Execution *x, const Instruction *block, int64_t offset)
{
    if (!x->body->universe.has_arrays)
        return NO_INT;
    return exact_difference(x->pointers, exact_count(x, operand(x, block, 2)),
                            exact_constant(x->pointers, offset));
}

/* A field that the block may not cover, or only in part, may hold anything afterwards. */
static void write_cell(Execution *x, const Instruction *block, const Cell *cell, Term value,
                       bool is_computed)
{
    Ptr address = ptr_move(x->pointers, operand(x, block, 0).id, cell->offset);
    State before = x->control.state;
    if (cell->kind == CELL_BYTES) {
        require_assignable(x, address, 1);
        overwrite_array(x, block, address, bytes_left(x, block, cell->offset));
        return;
    }
    execute_store(x, address, value);
    Bit is_covered = is_computed ? reaches(x, block, cell->offset + cell->size) : BIT_TRUE;
    if (is_covered == BIT_TRUE)
        return;
    State torn = heap_havoc_cell(x->heap, before, address, value.width, cell->size);
    torn = heap_join(x->heap, reaches(x, block, cell->offset + 1), torn, before);
    x->control.state = heap_join(x->heap, is_covered, x->control.state, torn);
}

static bool is_at_number(const void *pointee, Place place)
{
    const Cell *cell = place_cell(place);
    return cell && cell->kind == CELL_INT && cell->offset == place.offset &&
           cell->size == ((const Type *)pointee)->size;
}

/* Whether a block of computed size goes through a pointer to numbers, and stays in their array. */
static Bit is_over_numbers(Execution *x, const Instruction *block)
{
    const Type *pointee = x->body->targets[block->operands.items[0]].pointee;
    Ptr start = operand(x, block, 0).id;
    if (!x->body->universe.has_arrays || !type_is_number(pointee) ||
        instruction_writes(x->body->function, x->body->targets, block).size != COMPUTED_SIZE)
        return BIT_FALSE;
    Int count = bytes_left(x, block, 0);
    Bit fits = bit_or(x->circuit, ptr_has_bytes(x->pointers, start, count),
                      exact_at_most(x->pointers, count, NO_INT));
    return bit_and(x->circuit, ptr_is_at(x->pointers, start, is_at_number, pointee), fits);
}

static BlockLayout require_layout(Execution *x, const Instruction *block, bool is_computed)
{
    const Target *target = &x->body->targets[block->operands.items[0]];
    const Type *type = is_computed ? struct_at_start(target) : NULL;
    Ptr start = operand(x, block, 0).id;
    BlockLayout layout = {0};
    Bit is_understood = ptr_is_at(x->pointers, start, is_in_plain_bytes, NULL);
    if (type || !is_computed) {
        int64_t size = !type ? instruction_writes(x->body->function, x->body->targets, block).size
                             : type->size + (VEC_LAST(type->cells).size >= UNBOUNDED_SIZE);
        layout = choose_layout(x, target, size);
        is_understood = ptr_is_at(x->pointers, start, has_layout, &(LayoutTest){x->arena, &layout});
    }
    if (type)
        is_understood = bit_and(x->circuit, is_understood, stays_in_struct(x, block, type));
    is_understood = bit_or(x->circuit, is_understood, is_over_numbers(x, block));
    execution_require(x, RULE_UNSUPPORTED, is_understood,
                      "a memcpy or memset that does not cover whole fields");
    return layout;
}

void execute_block(Execution *x, const Instruction *block)
{
    Ptr start = operand(x, block, 0).id;
    int64_t size = instruction_writes(x->body->function, x->body->targets, block).size;
    bool is_computed = size == COMPUTED_SIZE;
    if (execute_block_of_elements(x, block))
        return;
    if (block->opcode == OP_COPY)
        require_live(x, operand(x, block, 1).id);
    require_live(x, start);
    BlockLayout layout = require_layout(x, block, is_computed);
    Term *values = NEW_ARRAY(x->arena, Term, layout.cells.count);
    for (uint32_t i = 0; i < layout.cells.count; i++)
        if (layout.cells.items[i].kind != CELL_BYTES)
            values[i] = (block->opcode == OP_COPY ? copied_value
                                                  : filled_value)(x, block, &layout.cells.items[i]);
    bool has_numbers = is_over_numbers(x, block) != BIT_FALSE;
    if (has_numbers) {
        int64_t each = x->body->targets[block->operands.items[0]].pointee->size;
        x->control.state =
            heap_havoc_cell(x->heap, x->control.state, start, 8 * (uint32_t)each, UNBOUNDED_SIZE);
    }
    if (has_numbers || ptr_is_at(x->pointers, start, is_in_plain_bytes, NULL) != BIT_FALSE) {
        require_assignable(x, start, is_computed ? 1 : size);
        if (x->body->universe.has_arrays)
            require_bytes_assignable(x, start, exact_count(x, operand(x, block, 2)));
        overwrite_array(x, block, start, bytes_left(x, block, 0));
    }
    for (uint32_t i = 0; i < layout.cells.count; i++)
        write_cell(x, block, &layout.cells.items[i], values[i], is_computed);
}
