/* What the globals hold at the entry: constants their initial values, and in `main` all of them. */
#include "abstraction/vc/globals.h"

#include "abstraction/encode/offset.h"

static Term initial_value(Execution *x, const Global *global, const Cell *cell)
{
    uint32_t width = cell_width(cell);
    VEC_EACH (initial, global->initial) {
        if (initial->offset >= cell->offset + cell->size ||
            initial->offset + initial->size <= cell->offset)
            continue;
        if (width > 0)
            return (Term){initial->size == cell->size && !initial->global && !initial->function
                              ? int_constant(&x->logic->integers, width, (uint64_t)initial->number)
                              : int_unknown(&x->logic->integers, width),
                          width};
        if (initial->global)
            return (Term){
                ptr_move(x->pointers, logic_global(x->logic, initial->global), initial->number), 0};
        return (Term){initial->function ? logic_function(x->logic, initial->function)
                                        : ptr_constant(x->pointers, initial->number),
                      0};
    }
    return (Term){width ? int_constant(&x->logic->integers, width, 0) : NULL_PTR, width};
}

void store_initial_values(Execution *x)
{
    VEC_EACH (known, x->body->globals) {
        const Global *global = *known;
        if (!global->is_defined || global->is_common ||
            !(global->is_constant || x->body->starts_program))
            continue;
        VEC_EACH (cell, global->type->cells)
            if (cell->kind != CELL_BYTES)
                x->control.state =
                    heap_store(x->heap, x->control.state,
                               ptr_move(x->pointers, logic_global(x->logic, global), cell->offset),
                               initial_value(x, global, cell));
    }
}

/* The cells of a table that a load may read: those at `offset` in each `stride` bytes. */
typedef struct {
    const Global *table;
    int64_t offset, stride;
} Column;

static Column column_at(const Function *function, ValueId address)
{
    Column column = {0};
    for (;;) {
        const Instruction *value = &function->values.items[address];
        if (value->opcode == OP_OFFSET && value->number >= 0)
            column.offset += value->number;
        else if (value->opcode == OP_INDEX && value->number > 0 && column.stride == 0)
            column.stride = value->number;
        else
            return (Column){value->opcode == OP_GLOBAL ? value->global : NULL, column.offset,
                            column.stride};
        address = value->operands.items[0];
    }
}

/* How many of its entries are literals, or -1 if one is something else. */
static int64_t count_literals(Column column)
{
    int64_t count = 0;
    VEC_EACH (initial, column.table->initial) {
        if ((initial->offset - column.offset) % column.stride != 0)
            continue;
        if (!initial->global || initial->global->name || initial->number != 0)
            return -1;
        count++;
    }
    return count;
}

Ptr load_literal(Execution *x, const Instruction *load)
{
    Column column = column_at(x->body->function, load->operands.items[0]);
    const Global *table = column.table;
    if (!load->is_pointer || !table || !table->is_constant || !table->is_defined ||
        table->type->size == 0 || !place_is_in_bytes((Place){table->type, column.offset}))
        return NO_PTR;
    column.stride = column.stride ? column.stride : table->type->size;
    int64_t count = count_literals(column);
    if (count <= 0)
        return NO_PTR;
    Ptr literal = heap_read(x->heap, FIRST_STATE, operand(x, load, 0).id, 0).id;
    if (ptr_cases(x->pointers, literal).count > 1 || literal == NULL_PTR)
        return NO_PTR;
    ptr_mark(x->pointers, literal, MAY_BE_READ_ONLY);
    heap_make_static(x->heap, literal);
    if (count * column.stride >= table->type->size)
        execution_assume(x, bit_not(ptr_is_null(x->pointers, literal)));
    execution_assume(x, bit_or(x->circuit, ptr_is_null(x->pointers, literal),
                               heap_is_live(x->heap, FIRST_STATE, literal)));
    execution_assume(x, ptr_is_among(x->pointers, literal,
                                     universe_places(&x->body->universe, x->body->program->bytes)));
    return literal;
}
