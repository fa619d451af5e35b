/* The instructions that read, write and allocate memory, and the goals that make them safe. */
#include "abstraction/analysis/allocation.h"
#include "abstraction/encode/offset.h"
#include "abstraction/vc/execution.h"
#include "abstraction/vc/extent.h"

static const char PUNNING[] = "an access that does not land on a field of its size and kind";

static bool is_inside_object(const void *context, Place place)
{
    (void)context;
    return place_cell(place) || (place.offset >= 0 && place.offset < place.root->size);
}

static void require_live(Execution *x, Ptr address)
{
    execution_require(x, RULE_NULL_DEREF, bit_not(ptr_stems_from_null(x->pointers, address)),
                      "the pointer is not NULL");
    Bit is_live = heap_is_live(x->heap, x->control.state, address);
    Bit was_live = heap_is_live(x->heap, x->entry.old, address);
    if (is_live != was_live)
        execution_require(x, RULE_USE_AFTER_FREE, bit_implies(x->circuit, was_live, is_live),
                          "the object has not been freed");
    Bit is_inside =
        ptr_is_at(x->pointers, ptr_followed(x->pointers, address), is_inside_object, NULL);
    execution_require(x, RULE_INVALID_DEREF, bit_and(x->circuit, is_live, is_inside),
                      "the pointer leads to a live object");
}

static void require_access(Execution *x, Ptr address, uint32_t width)
{
    require_live(x, address);
    execution_require(x, RULE_UNSUPPORTED,
                      heap_can_access(x->heap, x->control.state, address, width), PUNNING);
}

/* Of a pointer that stems from the constant's own address. A caller answers for any other. */
static Bit is_in_constant(Execution *x, Ptr address)
{
    Bit is_in = BIT_FALSE;
    EACH_CASE (c, x->pointers, address)
        VEC_EACH (global, x->body->globals)
            if ((*global)->is_constant && case_atom(x->pointers, c)->kind == ATOM_STATIC &&
                ptr_name(x->pointers, case_atom(x->pointers, c)->object, 0) ==
                    logic_global(x->logic, *global))
                is_in = bit_or(x->circuit, is_in, c->guard);
    return is_in;
}

static void require_assignable(Execution *x, Ptr address, int64_t size)
{
    execution_require(x, RULE_READ_ONLY, bit_not(is_in_constant(x, address)),
                      "no string literal or const object is written");
    if (x->region && x->has_goals)
        execution_require(x, RULE_ASSIGNS, may_assign(x, address, size),
                          "the write is within what the function assigns");
}

typedef struct {
    const Universe *universe;
    const Type *pointee;
} Slot;

static bool is_slot(const void *context, Place place)
{
    const Slot *slot = context;
    return place_pointee(slot->universe, place) == slot->pointee;
}

/* Loads take a pointer in memory to be a proper one for its cell, so stores must keep that true. */
static void require_proper_for_cell(Execution *x, Ptr address, Ptr value)
{
    Universe *universe = &x->body->universe;
    Types pointees = {0};
    EACH_CASE (c, x->pointers, address) {
        for (uint32_t i = 0; i < case_atom(x->pointers, c)->places->count; i++) {
            Slot slot = {universe, place_pointee(universe, case_place(x->pointers, c, i))};
            if (!slot.pointee || !types_add(x->arena, &pointees, slot.pointee))
                continue;
            Bit is_proper =
                ptr_is_representable(x->pointers, value, universe_places(universe, slot.pointee));
            execution_require(
                x, RULE_UNSUPPORTED,
                bit_implies(x->circuit, ptr_is_at(x->pointers, address, is_slot, &slot), is_proper),
                "a pointer that is stored as a type that it does not point to");
        }
    }
}

typedef struct {
    const Universe *universe;
    Provenance mark;
} HolderTest;

static bool may_hold(const void *context, Place place)
{
    const HolderTest *test = context;
    return holders_marks_at(&test->universe->holders, test->universe, place) & test->mark;
}

/* Likewise a load after a loop takes the marks of a pointer from its cell. */
static void require_marks_for_cell(Execution *x, Ptr address, Ptr value)
{
    for (Provenance mark = 1; mark & TRACKED_MARKS; mark <<= 1) {
        Bit is_marked = ptr_has_mark(x->pointers, value, mark);
        if (is_marked == BIT_FALSE)
            continue;
        Bit is_foreseen = ptr_is_at(x->pointers, ptr_followed(x->pointers, address), may_hold,
                                    &(HolderTest){&x->body->universe, mark});
        execution_require(x, RULE_UNSUPPORTED, bit_implies(x->circuit, is_marked, is_foreseen),
                          "a pointer into an array or to a constant that is stored here");
    }
}

static void store(Execution *x, Ptr address, Term value)
{
    require_access(x, address, value.width);
    require_assignable(x, address, heap_size_of(x->heap, value.width));
    if (value.width == 0) {
        require_proper_for_cell(x, address, value.id);
        require_marks_for_cell(x, address, value.id);
    }
    x->control.state = heap_store(x->heap, x->control.state, address, value);
}

static bool is_plain_data(const void *context, Place place)
{
    const Cell *cell = place_cell(place);
    (void)context;
    return cell && cell->kind != CELL_POINTER && !cell->hides_links;
}

static bool is_in_bytes(const void *context, Place place)
{
    return is_plain_data(context, place) && place_is_in_bytes(place);
}

/* Overwrites the integer cell or the whole CELL_BYTES at the address. */
static void overwrite(Execution *x, Ptr address, const Target *target)
{
    uint64_t widths = 0;
    require_assignable(x, address, 1);
    VEC_EACH (place, target->places) {
        uint32_t width = is_plain_data(NULL, *place) ? cell_width(place_cell(*place)) : 0;
        if (width > 0 && !(widths >> (width / 8) & 1))
            x->control.state =
                heap_havoc_cell(x->heap, x->control.state, address, width, UNBOUNDED_SIZE);
        widths |= UINT64_C(1) << (width / 8);
    }
}

/* A char * to an array of plain data stays within that, since bounds are not checked. */
static bool confines_untyped_write(const void *pointee, Place place)
{
    return !place_starts_struct(place) ||
           (((const Type *)pointee)->kind != TYPE_VOID && place_is_in_bytes(place));
}

static void touch(Execution *x, const Instruction *instruction)
{
    Ptr address = operand(x, instruction, 0).id;
    require_live(x, address);
    if (instruction->number != 1)
        return;
    execution_require(x, RULE_UNSUPPORTED, ptr_is_at(x->pointers, address, is_plain_data, NULL),
                      "a library call that overwrites a pointer");
    if (instruction->type)
        execution_require(
            x, RULE_UNSUPPORTED,
            ptr_is_at(x->pointers, address, confines_untyped_write, instruction->type),
            "a library call that overwrites a struct through an untyped pointer");
    overwrite(x, address, &x->body->targets[instruction->operands.items[0]]);
}

/* The cells that a copy or a fill covers, by their offsets from its start. */
typedef struct {
    VEC(Cell) cells;
    int64_t size;
} Layout;

static bool find_layout(Arena *arena, Place place, Layout *layout)
{
    int64_t end = place.offset + layout->size;
    layout->cells.count = 0;
    VEC_EACH (cell, place.root->cells) {
        if (cell->offset + cell->size <= place.offset || cell->offset >= end)
            continue;
        if (cell->hides_links || (cell->kind != CELL_BYTES &&
                                  (cell->offset < place.offset || cell->offset + cell->size > end)))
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
    const Layout *layout;
} LayoutTest;

static bool is_only_bytes(const Layout *layout)
{
    return layout->cells.count == 1 && layout->cells.items[0].kind == CELL_BYTES;
}

static bool has_layout(const void *context, Place place)
{
    const LayoutTest *test = context;
    Layout own = {.size = test->layout->size};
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
static Layout choose_layout(Execution *x, const Target *target, int64_t size)
{
    VEC_EACH (place, target->places) {
        Layout layout = {.size = size};
        bool is_meant = !target->pointee || target->pointee->size != 1;
        if (is_meant && find_layout(x->arena, *place, &layout) && !is_only_bytes(&layout))
            return layout;
    }
    return (Layout){.size = size};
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

static void copy_or_fill(Execution *x, const Instruction *instruction)
{
    const Target *target = &x->body->targets[instruction->operands.items[0]];
    Ptr start = operand(x, instruction, 0).id;
    int64_t size = instruction_writes(x->body->function, instruction).size;
    bool has_size =
        x->body->function->values.items[instruction->operands.items[2]].number == size &&
        x->body->function->values.items[instruction->operands.items[2]].opcode == OP_CONSTANT;
    bool is_struct =
        target->pointee && target->pointee->kind == TYPE_STRUCT && target->pointee->cells.count > 1;
    Layout layout = has_size ? choose_layout(x, target, size) : (Layout){0};
    if (instruction->opcode == OP_COPY)
        require_live(x, operand(x, instruction, 1).id);
    require_live(x, start);
    Bit is_understood =
        has_size    ? ptr_is_at(x->pointers, start, has_layout, &(LayoutTest){x->arena, &layout})
        : is_struct ? BIT_FALSE
                    : ptr_is_at(x->pointers, start, is_in_bytes, NULL);
    execution_require(x, RULE_UNSUPPORTED, is_understood,
                      "a memcpy or memset that does not cover whole fields");
    Term *values = NEW_ARRAY(x->arena, Term, layout.cells.count);
    for (uint32_t i = 0; i < layout.cells.count; i++)
        if (layout.cells.items[i].kind != CELL_BYTES)
            values[i] = (instruction->opcode == OP_COPY ? copied_value : filled_value)(
                x, instruction, &layout.cells.items[i]);
    if (ptr_is_at(x->pointers, start, is_in_bytes, NULL) != BIT_FALSE) {
        require_assignable(x, start, has_size ? size : 1);
        x->control.state = heap_havoc_cell(x->heap, x->control.state, start, 8, UNBOUNDED_SIZE);
    }
    for (uint32_t i = 0; i < layout.cells.count; i++) {
        Ptr address = ptr_move(x->pointers, start, layout.cells.items[i].offset);
        if (layout.cells.items[i].kind != CELL_BYTES) {
            store(x, address, values[i]);
        } else {
            require_assignable(x, address, 1);
            x->control.state =
                heap_havoc_cell(x->heap, x->control.state, address, 8, UNBOUNDED_SIZE);
        }
    }
}

static Term allocate(Execution *x, const Instruction *instruction)
{
    const Type *type = instruction->type;
    bool is_local = instruction->opcode == OP_LOCAL,
         is_on_stack = is_local || (instruction->number & ON_STACK);
    Int size = is_local ? offset_constant(x->pointers, type->size)
                        : as_byte_count(x, operand(x, instruction, 0));
    if (!is_on_stack && !size_suffices(x->body->function, instruction->operands.items[0], type))
        execution_require(x, RULE_OUT_OF_BOUNDS,
                          int_compare(&x->logic->integers, OPERATOR_ULE,
                                      offset_constant(x->pointers, type->size), size),
                          "the allocation is large enough for its type");
    Ptr object = heap_new_object(x->heap, is_on_stack ? ATOM_STACK : ATOM_ALLOCATED, type);
    /* An array of variable length comes with the size 0. */
    VEC_LAST(x->pointers->atoms).has_size = is_on_stack ? size != offset_constant(x->pointers, 0)
                                                        : !(instruction->number & ALLOC_AT_LEAST);
    VEC_LAST(x->pointers->atoms).size = size;
    State allocated = heap_allocate(x->heap, x->control.state, object,
                                    !is_local && (instruction->number & ALLOC_ZEROED));
    if (is_local)
        VEC_PUSH(x->arena, x->stack_objects, object);
    bool can_fail =
        !is_local && !(instruction->number & ALLOC_NEVER_FAILS) && !x->task->alloc_succeeds;
    Bit fails = can_fail ? bit_new(x->circuit) : BIT_FALSE;
    x->control.state = heap_join(x->heap, fails, x->control.state, allocated);
    return (Term){ptr_choose(x->pointers, fails, NULL_PTR, object), 0};
}

Term execute_memory(Execution *x, ValueId id)
{
    const Instruction *instruction = &x->body->function->values.items[id];
    switch (instruction->opcode) {
    case OP_LOCAL:
    case OP_ALLOC:
        return allocate(x, instruction);
    case OP_LOAD:
        require_access(x, operand(x, instruction, 0).id, instruction->width);
        return heap_read(x->heap, x->control.state, operand(x, instruction, 0).id,
                         instruction->width);
    case OP_STORE:
        store(x, operand(x, instruction, 0).id, operand(x, instruction, 1));
        break;
    case OP_TOUCH:
        touch(x, instruction);
        break;
    default:
        copy_or_fill(x, instruction);
    }
    return (Term){0};
}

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
