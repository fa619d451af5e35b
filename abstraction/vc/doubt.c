/* A formula does not know where in an array a pointer is. What it has instead is each atom's room:
 * so many bytes from it on are inside its array, under a condition. */
#include "abstraction/vc/doubt.h"

#include "program/size.h"

void doubt(Execution *x, DoubtKind kind, Bit holds)
{
    Bit fails = bit_and(x->circuit, x->was_live, bit_not(holds));
    if (x->has_goals && fails != BIT_FALSE)
        VEC_PUSH(x->arena, x->vc->doubts, (Doubt){kind, x->location, fails});
}

static Int constant_like(Execution *x, Term like, int64_t number)
{
    return int_constant(&x->logic->integers, like.width, (uint64_t)number);
}

/* The bytes from the place to the end of its array or field, if the type tells. */
static int64_t room_at(Place place)
{
    const Cell *cell = place_cell(place);
    return cell && cell->size < UNBOUNDED_SIZE ? cell->offset + cell->size - place.offset : 0;
}

/* Of a pointer with one case: the bytes that it has if its atom has its room. */
static int64_t room_of(const Execution *x, const Case *c)
{
    const Atom *atom = case_atom(x->pointers, c);
    int64_t least = UNBOUNDED_SIZE;
    for (uint32_t i = 0; i < atom->places->count; i++) {
        Place place = case_place(x->pointers, c, i);
        int64_t room = atom->is_loose && place_is_in_bytes(place) ? 0 : room_at(place);
        if (room == 0 && place_is_in_bytes(place) && c->delta >= 0)
            room = atom->room - c->delta;
        least = room < least ? room : least;
    }
    return least;
}

typedef struct {
    int64_t size;
    bool is_loose;
} Span;

/* Outside arrays a block may run over several fields, which the formula follows. */
static bool spans_by_type(const void *context, Place place)
{
    const Span *span = context;
    if (!place_is_in_bytes(place))
        return place.offset + span->size <= place.root->size;
    return !span->is_loose && room_at(place) >= span->size;
}

static Bit has_bytes(Execution *x, Ptr p, int64_t size)
{
    Bit lacks = BIT_FALSE;
    EACH_CASE (c, x->pointers, p) {
        const Atom *atom = case_atom(x->pointers, c);
        if (atom->places->count == 0 || (c->delta >= 0 && c->delta + size <= atom->room))
            continue;
        Bit has = ptr_is_at(x->pointers, ptr_name(x->pointers, c->atom, c->delta), spans_by_type,
                            &(Span){size, atom->is_loose});
        lacks = bit_or(x->circuit, lacks, bit_and(x->circuit, c->guard, bit_not(has)));
    }
    return bit_not(lacks);
}

static void give_room(Execution *x, Ptr p, int64_t room, Bit has_room)
{
    EACH_CASE (c, x->pointers, p) {
        if (c->atom < x->first_new_atom)
            continue;
        x->pointers->atoms.items[c->atom].room = room;
        x->pointers->atoms.items[c->atom].lacks_room = bit_not(has_room);
    }
}

static void doubt_step(Execution *x, const Instruction *move, Ptr stepped)
{
    int64_t room = UNBOUNDED_SIZE;
    EACH_CASE (c, x->pointers, operand(x, move, 0).id)
        room = room_of(x, c) < room ? room_of(x, c) : room;
    Bit is_inside = move->number >= 0 && move->number < room ? BIT_TRUE : BIT_FALSE;
    if (move->opcode == OP_INDEX) {
        Term index = operand(x, move, 1);
        int64_t length = move->number > 0 ? room / move->number : 0;
        is_inside = length <= 1 ? BIT_FALSE
                                : int_compare(&x->logic->integers, OPERATOR_ULT, index.id,
                                              constant_like(x, index, length));
    }
    doubt(x, DOUBT_INDEX, is_inside);
    give_room(x, stepped,
              move->opcode == OP_INDEX ? move->number
              : is_inside == BIT_TRUE  ? room - move->number
                                       : UNBOUNDED_SIZE,
              bit_or(x->circuit, is_inside, bit_new(x->circuit)));
}

static int64_t element_size(const Type *type)
{
    return type->kind == TYPE_ARRAY ? element_size(type->target) : type->size > 0 ? type->size : 1;
}

/* Of a parameter the formula knows all that there is to know, so that needs no benefit of doubt. */
static Bit has_zero_factor(Execution *x, ValueId size)
{
    const Instruction *value = &x->body->function->values.items[size];
    Bit has = BIT_FALSE;
    if (value->opcode == OP_PARAM || value->opcode == OP_CONSTANT)
        return bit_not(int_nonzero(&x->logic->integers, x->values[size].id));
    Operator operation = value->operator;
    if (value->opcode == OP_OPERATOR &&
        (operation == OPERATOR_MUL || operation == OPERATOR_ZEXT || operation == OPERATOR_SEXT))
        VEC_EACH (factor, value->operands)
            has = bit_or(x->circuit, has, has_zero_factor(x, *factor));
    return has;
}

/* Whoever gets it as a void * answers for needing any bytes of it. */
static bool may_need_bytes(const Program *program, const Function *function,
                           const Instruction *allocation)
{
    VEC_EACH (user, function->values)
        VEC_EACH (used, user->operands)
            if (&function->values.items[*used] == allocation && user->opcode != OP_FREE &&
                user->opcode != OP_OPERATOR &&
                (function->result != program->void_pointer ||
                 (user->opcode != OP_RETURN && user->opcode != OP_PHI)))
                return true;
    return false;
}

static void doubt_allocation(Execution *x, const Instruction *allocation, Ptr object)
{
    const Function *function = x->body->function;
    Term size = operand(x, allocation, 0);
    int64_t least = least_size(function, allocation->operands.items[0]);
    bool is_constant = function->values.items[allocation->operands.items[0]].opcode == OP_CONSTANT;
    int64_t room = least > 0 || is_constant ? least : element_size(allocation->type);
    Bit has_room =
        int_compare(&x->logic->integers, OPERATOR_ULE, constant_like(x, size, room), size.id);
    give_room(x, object, room, has_room);
    x->pointers->atoms.items[x->first_new_atom].is_empty =
        has_zero_factor(x, allocation->operands.items[0]);
    if (has_room != BIT_TRUE && may_need_bytes(x->body->program, function, allocation))
        doubt(x, DOUBT_SIZE, has_room);
}

static void doubt_block(Execution *x, const Instruction *block)
{
    const Instruction *count = &x->body->function->values.items[block->operands.items[2]];
    int64_t size =
        count->opcode == OP_CONSTANT && count->number >= 0 ? count->number : UNBOUNDED_SIZE;
    for (uint32_t i = 0; i < (block->opcode == OP_COPY ? 2U : 1U); i++) {
        const Type *pointee = x->body->targets[block->operands.items[i]].pointee;
        if (!pointee || size > pointee->size)
            doubt(x, DOUBT_LIBRARY, has_bytes(x, operand(x, block, i).id, size));
    }
}

static bool is_in_array(const void *context, Place place)
{
    const Cell *cell = place_cell(place);
    (void)context;
    return cell && cell->kind == CELL_BYTES && cell->type->kind != TYPE_STRUCT &&
           cell->type->kind != TYPE_UNION;
}

/* A model does not say how much of a string or a buffer is touched. A literal has its NUL. */
static void doubt_touch(Execution *x, const Instruction *touch)
{
    const Instruction *source = &x->body->function->values.items[touch->operands.items[0]];
    const Type *pointee = x->body->targets[touch->operands.items[0]].pointee;
    bool is_literal = source->opcode == OP_GLOBAL && source->global->is_constant;
    bool is_untyped = touch->type || touch->is_open_ended;
    Bit is_buffer =
        is_untyped ? BIT_TRUE : ptr_is_at(x->pointers, operand(x, touch, 0).id, is_in_array, NULL);
    bool is_typed = !is_untyped && pointee && pointee->kind != TYPE_ARRAY &&
                    pointee->kind != TYPE_STRUCT && pointee->size > 1;
    if (!is_literal && !is_typed)
        doubt(x, DOUBT_LIBRARY, bit_not(is_buffer));
}

void note_doubts(Execution *x, ValueId id)
{
    const Instruction *value = &x->body->function->values.items[id];
    switch (value->opcode) {
    case OP_OFFSET:
    case OP_INDEX:
        if (x->body->targets[id].is_step)
            doubt_step(x, value, x->values[id].id);
        break;
    case OP_LOAD:
    case OP_STORE: {
        uint32_t width = value->opcode == OP_LOAD ? value->width : operand(x, value, 1).width;
        doubt(x, DOUBT_INDEX, has_bytes(x, operand(x, value, 0).id, heap_size_of(x->heap, width)));
        break;
    }
    case OP_ALLOC:
        if (!makes_local(value))
            doubt_allocation(x, value, x->values[id].id);
        break;
    case OP_COPY:
    case OP_FILL:
        doubt_block(x, value);
        break;
    case OP_TOUCH:
        doubt_touch(x, value);
        break;
    case OP_CALL:
        note_doubts_of_call(x, id);
        break;
    case OP_OPERATOR:
        if (value->operator>= OPERATOR_UDIV && value->operator<= OPERATOR_SREM)
            doubt(x, DOUBT_DIVISOR, int_nonzero(&x->logic->integers, operand(x, value, 1).id));
        break;
    default:
        break;
    }
}
