/* The instructions that read, write and allocate memory, and the goals that make them safe. */
#include "abstraction/analysis/allocation.h"
#include "abstraction/encode/array.h"
#include "abstraction/encode/offset.h"
#include "abstraction/vc/access.h"
#include "abstraction/vc/arrays.h"
#include "abstraction/vc/execution.h"
#include "abstraction/vc/extent.h"
#include "abstraction/vc/globals.h"

static const char PUNNING[] = "an access that does not land on a field of its size and kind";
static const char ASSIGNED[] = "the write is within what the function assigns";

static bool is_inside_object(const void *context, Place place)
{
    (void)context;
    return place_cell(place) || (place.offset >= 0 && place.offset < place.root->size);
}

void require_live(Execution *x, Ptr address)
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
    execution_require(x, RULE_OUT_OF_BOUNDS, ptr_element_exists(x->pointers, address),
                      "the element lies within its array");
}

void require_access(Execution *x, Ptr address, uint32_t width)
{
    require_live(x, address);
    execution_require(x, RULE_UNSUPPORTED,
                      heap_can_access(x->heap, x->control.state, address, width), PUNNING);
}

/* Of a pointer that stems from the constant's own address. A caller answers for any other. */
static Bit is_in_constant(Execution *x, Ptr address)
{
    Bit is_in = heap_is_unnamed_static(x->heap, address);
    EACH_CASE (c, x->pointers, address)
        VEC_EACH (global, x->body->globals)
            if ((*global)->is_constant && case_atom(x->pointers, c)->kind == ATOM_STATIC &&
                ptr_name(x->pointers, case_atom(x->pointers, c)->object, 0) ==
                    logic_global(x->logic, *global))
                is_in = bit_or(x->circuit, is_in, c->guard);
    return is_in;
}

void require_assignable(Execution *x, Ptr address, int64_t size)
{
    execution_require(x, RULE_READ_ONLY, bit_not(is_in_constant(x, address)),
                      "no string literal or const object is written");
    if (x->region && x->has_goals)
        execution_require(x, RULE_ASSIGNS, may_assign(x, address, size), ASSIGNED);
}

void require_bytes_assignable(Execution *x, Ptr address, Int count)
{
    if (x->region && x->has_goals)
        execution_require(x, RULE_ASSIGNS, may_assign_bytes(x, address, count), ASSIGNED);
}

typedef struct {
    const Universe *universe;
    const Type *pointee;
} PointerSlot;

static bool is_slot(const void *context, Place place)
{
    const PointerSlot *slot = context;
    return place_pointee(slot->universe, place) == slot->pointee;
}

/* Loads take a pointer in memory to be a proper one for its cell, so stores must keep that true. */
static void require_proper_for_cell(Execution *x, Ptr address, Ptr value)
{
    Universe *universe = &x->body->universe;
    Types pointees = {0};
    EACH_CASE (c, x->pointers, address) {
        for (uint32_t i = 0; i < case_atom(x->pointers, c)->places->count; i++) {
            PointerSlot slot = {universe, place_pointee(universe, case_place(x->pointers, c, i))};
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

void execute_store(Execution *x, Ptr address, Term value)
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
    return cell && cell->kind != CELL_POINTER && !cell_is_opaque(cell) && !cell_holds_links(cell);
}

bool is_in_plain_bytes(const void *context, Place place)
{
    return place_is_in_bytes(place) &&
           (is_plain_data(context, place) || cell_holds_links(place_cell(place)));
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

/* The members after the first, of a write of so many bytes. */
static void overwrite_members(Execution *x, Ptr address, Place place, int64_t size)
{
    Bit is_here = ptr_is_among(x->pointers, address, &(Places){.items = &place, .count = 1});
    State state = x->control.state;
    VEC_EACH (cell, place.root->cells) {
        if (cell->offset <= place.offset || cell->offset >= place.offset + size)
            continue;
        Ptr member = ptr_move(x->pointers, address, cell->offset - place.offset);
        if (x->region && x->has_goals)
            execution_require(x, RULE_ASSIGNS,
                              bit_implies(x->circuit, is_here, may_assign(x, member, 1)), ASSIGNED);
        state = heap_havoc_cell(x->heap, state, member, cell_width(cell), UNBOUNDED_SIZE);
    }
    x->control.state = heap_join(x->heap, is_here, state, x->control.state);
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
    if (x->body->universe.has_arrays)
        require_bytes_assignable(x, address, bytes_touched(x, instruction));
    const Target *target = &x->body->targets[instruction->operands.items[0]];
    overwrite(x, address, target);
    int64_t size = instruction_writes(x->body->function, x->body->targets, instruction).size;
    VEC_EACH (place, target->places)
        if (covers_members(*place, size))
            overwrite_members(x, address, *place, size);
}

static Term allocate(Execution *x, const Instruction *instruction)
{
    const Type *type = instruction->type;
    const Type *root = universe_allocated(&x->body->universe, type);
    bool is_local = instruction->opcode == OP_LOCAL,
         is_on_stack = is_local || (instruction->number & ON_STACK);
    Int size = is_local ? offset_constant(x->pointers, type->size)
                        : as_byte_count(x, operand(x, instruction, 0));
    if (!is_on_stack && !types_have(&x->body->universe.indexed, root) &&
        !size_suffices(x->body->function, instruction->operands.items[0], type))
        execution_require(x, RULE_OUT_OF_BOUNDS,
                          int_compare(&x->logic->integers, OPERATOR_ULE,
                                      offset_constant(x->pointers, type->size), size),
                          "the allocation is large enough for its type");
    Ptr object = heap_new_object(x->heap, is_on_stack ? ATOM_STACK : ATOM_ALLOCATED, root);
    /* An array of variable length comes with the size 0. */
    VEC_LAST(x->pointers->atoms).has_size = is_on_stack ? size != offset_constant(x->pointers, 0)
                                                        : !(instruction->number & ALLOC_AT_LEAST);
    VEC_LAST(x->pointers->atoms).size = size;
    VEC_LAST(x->pointers->atoms).is_pooled = !is_local && (instruction->number & IN_POOL);
    State allocated = heap_allocate(x->heap, x->control.state, object,
                                    !is_local && (instruction->number & ALLOC_ZEROED));
    if (is_local)
        VEC_PUSH(x->arena, x->stack_objects, object);
    bool can_fail =
        !is_local && !(instruction->number & ALLOC_NEVER_FAILS) && !x->task->alloc_succeeds;
    Bit fails = can_fail ? bit_new(x->circuit) : BIT_FALSE;
    x->control.state = heap_join(x->heap, fails, x->control.state, allocated);
    object = ptr_choose(x->pointers, fails, NULL_PTR, object);
    assume_whole_product(x, instruction, object);
    forget_paths_through(x, object);
    return (Term){object, 0};
}

static Term load(Execution *x, const Instruction *instruction)
{
    Ptr address = operand(x, instruction, 0).id;
    require_access(x, address, instruction->width);
    Ptr literal = load_literal(x, instruction);
    return literal != NO_PTR ? (Term){literal, 0}
                             : heap_read(x->heap, x->control.state, address, instruction->width);
}

Term execute_memory(Execution *x, ValueId id)
{
    const Instruction *instruction = &x->body->function->values.items[id];
    switch (instruction->opcode) {
    case OP_LOCAL:
    case OP_ALLOC:
        return allocate(x, instruction);
    case OP_LOAD:
        note_constant_index(x, instruction);
        return load(x, instruction);
    case OP_STORE:
        note_constant_index(x, instruction);
        execute_store(x, operand(x, instruction, 0).id, operand(x, instruction, 1));
        break;
    case OP_TOUCH:
        touch(x, instruction);
        break;
    default:
        execute_block(x, instruction);
    }
    return (Term){0};
}
