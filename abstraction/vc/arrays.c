/* A change to many elements at once is one event, which tells each later read what it finds. */
#include "abstraction/vc/arrays.h"

#include "abstraction/encode/array.h"
#include "abstraction/vc/access.h"
#include "abstraction/vc/doubt.h"
#include "abstraction/vc/execution.h"
#include "program/ownership.h"

Int exact_count(Execution *x, Term count)
{
    return int_convert(&x->logic->integers, OPERATOR_ZEXT, count.id, EXACT_WIDTH);
}

Ptr execute_element_step(Execution *x, const Instruction *move, const Type *element)
{
    Ptr from = operand(x, move, 0).id;
    int64_t passed = elements_passed(move->number, element->size);
    Int count = move->opcode == OP_INDEX ? int_convert(&x->logic->integers, OPERATOR_SEXT,
                                                       operand(x, move, 1).id, EXACT_WIDTH)
                                         : exact_constant(x->pointers, passed);
    Bit ways[] = {ptr_starts_element(x->pointers, from, element),
                  ptr_stems_from_null(x->pointers, from),
                  bit_not(int_nonzero(&x->logic->integers, count))};
    execution_require(x, RULE_UNSUPPORTED, bit_any(x->circuit, ways, COUNT_OF(ways)),
                      "an index on a pointer that may lead to a member of a struct");
    return ptr_move(x->pointers, ptr_other_element(x->pointers, from, count),
                    move->number - passed * element->size);
}

typedef struct {
    Havoc havoc;
    Effects effects;
    Heap *heap;
    State before;
    const Type *element;
    Ptr to, from; /* the second is NO_PTR for zeros */
    Int size;
} ElementBlock;

/* How many elements behind the start of the block the address lies. */
static Int rank_in(const ElementBlock *block, Ptr address)
{
    Pointers *pointers = block->heap->pointers;
    Int element = ptr_element(pointers, address);
    return exact_difference(pointers, element, ptr_element(pointers, block->to));
}

/* Whether the block has the first so many bytes of the element at the address. */
static Bit block_reaches(const ElementBlock *block, Ptr address, int64_t bytes)
{
    Pointers *pointers = block->heap->pointers;
    Int start = exact_product(pointers, rank_in(block, address), block->element->size);
    return exact_at_most(pointers, exact_sum(pointers, start, exact_constant(pointers, bytes)),
                         block->size);
}

static Bit block_may_write(const Havoc *havoc, Ptr address)
{
    const ElementBlock *block = havoc->context;
    Pointers *pointers = block->heap->pointers;
    Bit is_same = ptr_same_object(pointers, address, block->to);
    if (is_same == BIT_FALSE)
        return is_same;
    Bit facts[] = {is_same, exact_at_most(pointers, NO_INT, rank_in(block, address)),
                   block_reaches(block, address, 1)};
    return bit_all(pointers->circuit, facts, COUNT_OF(facts));
}

static Term block_writes(const Havoc *havoc, Ptr address, Term unknown)
{
    const ElementBlock *block = havoc->context;
    Heap *heap = block->heap;
    Term value = unknown;
    Bit is_whole = block_reaches(block, address, block->element->size);
    if (block->from != NO_PTR) /* a lone field is an array of one */
        is_whole = bit_and(
            heap->circuit, is_whole,
            bit_or(heap->circuit, ptr_starts_element(heap->pointers, block->from, block->element),
                   bit_and(heap->circuit, ptr_fits(heap->pointers, block->from, block->element),
                           exact_at_most(heap->pointers, rank_in(block, address), NO_INT))));
    if (block->from == NO_PTR && unknown.width != STRING_WIDTH)
        return term_choose(
            heap, is_whole,
            (Term){unknown.width ? int_constant(heap->integers, unknown.width, 0) : NULL_PTR,
                   unknown.width},
            unknown);
    VEC_EACH (cell, block->element->cells) {
        Bit is_here = cell->kind != CELL_BYTES && cell_width(cell) == unknown.width
                          ? ptr_starts_element(heap->pointers,
                                               ptr_move(heap->pointers, address, -cell->offset),
                                               block->element)
                          : BIT_FALSE;
        if (is_here == BIT_FALSE)
            continue;
        Ptr source = ptr_move(
            heap->pointers, ptr_other_element(heap->pointers, block->from, rank_in(block, address)),
            cell->offset);
        value = term_choose(heap, bit_and(heap->circuit, is_here, is_whole),
                            heap_read(heap, block->before, source, unknown.width), value);
    }
    return value;
}

const Type *element_of_block(Execution *x, const Instruction *block)
{
    int64_t size = instruction_writes(x->body->function, x->body->targets, block).size;
    VEC_EACH (place, x->body->targets[block->operands.items[0]].places)
        if (place_is_indexed(&x->body->universe, *place) &&
            (size == COMPUTED_SIZE ? !place_is_in_bytes(*place) || place_starts_struct(*place)
                                   : place->offset + size > place->root->size))
            return place->root;
    return NULL;
}

static Int bytes_from(Execution *x, Ptr p, const Type *element)
{
    Int capacity = ptr_capacity(x->pointers, p);
    Int rest =
        exact_difference(x->pointers, capacity,
                         exact_product(x->pointers, ptr_element(x->pointers, p), element->size));
    return int_choose(&x->logic->integers, ptr_starts_element(x->pointers, p, element), rest,
                      exact_constant(x->pointers, element->size));
}

static void require_elements(Execution *x, const ElementBlock *block, Ptr p, Bit is_empty)
{
    execution_require(x, RULE_INVALID_DEREF,
                      bit_or(x->circuit, is_empty, heap_is_live(x->heap, x->control.state, p)),
                      "the pointer leads to a live object");
    execution_require(
        x, RULE_UNSUPPORTED,
        bit_or(x->circuit, is_empty, ptr_starts_element(x->pointers, p, block->element)),
        "a memcpy or memset that does not cover whole elements");
    Bit fits = bit_and(x->circuit, exact_at_most(x->pointers, NO_INT, ptr_element(x->pointers, p)),
                       exact_at_most(x->pointers, block->size, bytes_from(x, p, block->element)));
    execution_require(x, RULE_OUT_OF_BOUNDS, bit_or(x->circuit, is_empty, fits),
                      "the block lies within its array");
}

/* Each element is asked about through one that stands for all. */
static void require_block_assignable(Execution *x, const ElementBlock *block)
{
    Ptr any =
        ptr_other_element(x->pointers, block->to, int_unknown(&x->logic->integers, EXACT_WIDTH));
    if (x->region && x->has_goals)
        VEC_EACH (cell, block->element->cells)
            execution_require(
                x, RULE_ASSIGNS,
                bit_implies(x->circuit, block_may_write(&block->havoc, any),
                            may_assign(x, ptr_move(x->pointers, any, cell->offset), cell->size)),
                "the write is within what the function assigns");
}

static Int size_of_block(Execution *x, const Instruction *instruction, const ElementBlock *block)
{
    if (instruction->opcode != OP_COPY || instruction->number != COPY_WHAT_FITS)
        return exact_count(x, operand(x, instruction, 2));
    Int held = bytes_from(x, block->from, block->element),
        room = bytes_from(x, block->to, block->element);
    return int_choose(&x->logic->integers, exact_at_most(x->pointers, held, room), held, room);
}

bool execute_block_of_elements(Execution *x, const Instruction *instruction)
{
    const Type *element = element_of_block(x, instruction);
    if (!element)
        return false;
    bool is_copy = instruction->opcode == OP_COPY;
    ElementBlock *block = NEW(x->arena, ElementBlock);
    *block = (ElementBlock){.havoc = {&block->effects, .may_write = block_may_write,
                                      .writes = block_writes, .context = block},
                            .heap = x->heap,
                            .before = x->control.state,
                            .element = element,
                            .to = operand(x, instruction, 0).id,
                            .from = is_copy ? operand(x, instruction, 1).id : NO_PTR};
    block->size = size_of_block(x, instruction, block);
    VEC_EACH (cell, element->cells)
        VEC_PUSH(x->arena, block->effects.writes, (Place){element, cell->offset});
    Bit is_empty = exact_at_most(x->pointers, block->size, NO_INT);
    require_elements(x, block, block->to, is_empty);
    if (is_copy && instruction->number == COPY_WHAT_FITS)
        execution_require(x, RULE_INVALID_DEREF,
                          heap_is_live(x->heap, x->control.state, block->from),
                          "the pointer leads to a live object");
    else if (is_copy)
        require_elements(x, block, block->from, is_empty);
    else
        execution_require(x, RULE_UNSUPPORTED,
                          bit_not(int_nonzero(&x->logic->integers, operand(x, instruction, 1).id)),
                          "a memset of elements with a byte that is not 0");
    if (is_copy && instruction->number == COPY_APART && x->task->gives_verdict)
        doubt(x, DOUBT_APART, bit_not(ptr_same_object(x->pointers, block->to, block->from)));
    require_block_assignable(x, block);
    x->control.state = heap_havoc(x->heap, x->control.state, &block->havoc);
    return true;
}

static Bit frees_nothing(const Havoc *havoc, Ptr object)
{
    (void)havoc, (void)object;
    return BIT_FALSE;
}

/* The graphs account for the few nodes of one element, so with more they must start afresh. */
void forget_paths_through(Execution *x, Ptr array)
{
    Effects *effects = NEW(x->arena, Effects);
    VEC_EACH (element, x->body->universe.indexed)
        if ((*element)->kind == TYPE_STRUCT &&
            ptr_has_root(x->pointers, array, &(Types){(const Type **)element, 1, 1}) != BIT_FALSE)
            VEC_PUSH(x->arena, effects->frees, *element);
    if (effects->frees.count == 0)
        return;
    Havoc *havoc =
        arena_copy(x->arena, &(Havoc){effects, .may_free = frees_nothing}, sizeof *havoc);
    x->control.state = heap_join(x->heap, ptr_is_only_element(x->pointers, array), x->control.state,
                                 heap_havoc(x->heap, x->control.state, havoc));
}

void assume_whole_product(Execution *x, const Instruction *allocation, Ptr object)
{
    if (!x->body->universe.has_arrays || allocation->opcode != OP_ALLOC ||
        !(allocation->number & ALLOC_ZEROED))
        return;
    const Instruction *size = &x->body->function->values.items[allocation->operands.items[0]];
    if (size->opcode != OP_OPERATOR || size->operator!= OPERATOR_MUL ||
                                       size->location.line != allocation->location.line ||
                                       size->location.column != allocation->location.column)
        return;
    Int product =
        int_arithmetic(&x->logic->integers, OPERATOR_MUL, exact_count(x, operand(x, size, 0)),
                       exact_count(x, operand(x, size, 1)));
    Bit facts[] = {
        int_compare(&x->logic->integers, OPERATOR_EQ, product, ptr_capacity(x->pointers, object)),
        exact_at_most(x->pointers, product, exact_constant(x->pointers, MAX_CAPACITY))};
    execution_assume(x, bit_or(x->circuit, ptr_is_null(x->pointers, object),
                               bit_all(x->circuit, facts, COUNT_OF(facts))));
}

/* Unless the contract says what it owns, a function frees whole arrays of those that it is given.
 * Callers list that as an assumption. */
void assume_first_element(Execution *x, Ptr p)
{
    const Contract *contract = x->body->function->contract;
    if (x->body->universe.indexed.count == 0 || (contract && speaks_of_ownership(contract)))
        return;
    EACH_CASE (c, x->pointers, p) {
        const Atom *atom = case_atom(x->pointers, c);
        if (atom->kind == ATOM_VALUE && atom->epoch == 0 && atom->object == c->atom)
            execution_assume(
                x, bit_implies(x->circuit, c->guard,
                               ptr_is_first_element(x->pointers,
                                                    ptr_name(x->pointers, c->atom, c->delta))));
    }
}

typedef struct {
    Havoc havoc;
    Effects effects;
    Heap *heap;
    Ptr start;
    Int size;
} ZeroFill;

static Bit fill_may_write(const Havoc *havoc, Ptr address)
{
    const ZeroFill *fill = havoc->context;
    return ptr_cell_is_touched(fill->heap->pointers, address, fill->start, 1);
}

static Term fill_writes(const Havoc *havoc, Ptr address, Term unknown)
{
    const ZeroFill *fill = havoc->context;
    Heap *heap = fill->heap;
    Pointers *pointers = heap->pointers;
    Int position = ptr_position(pointers, address);
    Int first = exact_difference(pointers, position, ptr_position(pointers, fill->start));
    Int end = exact_sum(pointers, first,
                        exact_constant(pointers, unknown.width == STRING_WIDTH
                                                     ? 1
                                                     : heap_size_of(heap, unknown.width)));
    Bit is_inside = bit_and(heap->circuit, exact_at_most(pointers, NO_INT, first),
                            exact_at_most(pointers, end, fill->size));
    Term zero = {unknown.width ? int_constant(heap->integers, unknown.width, 0) : NULL_PTR,
                 unknown.width};
    return term_choose(heap, is_inside, zero, unknown);
}

static bool is_number_cell(Place place)
{
    return place_cell(place) && place_cell(place)->kind == CELL_INT;
}

void overwrite_array(Execution *x, const Instruction *block, Ptr address, Int size)
{
    const Instruction *byte = &x->body->function->values.items[block->operands.items[1]];
    if (size == NO_INT || block->opcode != OP_FILL || byte->opcode != OP_CONSTANT ||
        byte->number != 0) {
        x->control.state = heap_havoc_cell(x->heap, x->control.state, address, 8, UNBOUNDED_SIZE);
        return;
    }
    ZeroFill *fill = NEW(x->arena, ZeroFill);
    *fill = (ZeroFill){.havoc = {&fill->effects, .may_write = fill_may_write, .writes = fill_writes,
                                 .context = fill},
                       .heap = x->heap,
                       .start = address,
                       .size = size};
    EACH_CASE (c, x->pointers, address)
        for (uint32_t i = 0; i < case_atom(x->pointers, c)->places->count; i++)
            if (place_is_in_bytes(case_place(x->pointers, c, i)) ||
                is_number_cell(case_place(x->pointers, c, i)))
                places_add(x->arena, &fill->effects.writes,
                           place_rounded(case_place(x->pointers, c, i)));
    x->control.state =
        heap_havoc(x->heap, heap_havoc_cell(x->heap, x->control.state, address, 8, UNBOUNDED_SIZE),
                   &fill->havoc);
}

void note_constant_index(Execution *x, const Instruction *access)
{
    const Instruction *move = &x->body->function->values.items[access->operands.items[0]];
    if (x->logic->range_facts.count == 0 || move->opcode == OP_INDEX)
        return;
    uint32_t width = access->opcode == OP_LOAD ? access->width : operand(x, access, 1).width;
    const Type *pointee = x->body->targets[access->operands.items[0]].pointee;
    if (move->opcode == OP_OFFSET && move->array_size > 0)
        note_index(x->pointers, exact_constant(x->pointers, (move->number - move->array_start) /
                                                                heap_size_of(x->heap, width)));
    else if (move->opcode != OP_OFFSET &&
             (type_is_number(pointee) || types_have(&x->body->universe.indexed, pointee)))
        note_index(x->pointers, exact_constant(x->pointers, 0));
}
