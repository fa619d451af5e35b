/* Runs the reads and writes of library functions.
 *
 * Operand 0 of a touch is its place. In one that writes, the arguments of the call follow. */
#include "concrete/touch.h"

#include "concrete/access.h"
#include "concrete/c_strings.h"
#include "concrete/choice.h"
#include "concrete/execute.h"
#include "concrete/library.h"
#include "concrete/memory.h"
#include "concrete/native.h"
#include "concrete/number.h"
#include "concrete/overrun.h"

static const Widths wide = {64, 64};

static Value count_of(Machine *machine, const Instruction *touch)
{
    return frame_value(machine, top_frame(machine), touch_count(touch));
}

static Value plus(Machine *machine, Value count, int64_t more)
{
    return apply_operator(machine, OPERATOR_ADD, wide, count, number_value((uint64_t)more));
}

/* Of a string whose extent is settled, in 64 bits. */
static Value wide_length(Machine *machine, Value string, int64_t most)
{
    uint32_t width = 8 * (uint32_t)machine->program->pointer_size;
    Value length = string_length(machine, string, most);
    return width == 64 ? length
                       : apply_operator(machine, OPERATOR_ZEXT, (Widths){width, 64}, length,
                                        number_value(0));
}

/* A byte that is still open may be the NUL, so only what the run has written can lack one. */
static void check_terminated(Machine *machine, MemoryAccess access)
{
    if (!has_limit(machine, access) || machine->guesses_opaque)
        return;
    int64_t room = known_room(machine, access);
    int64_t length = unterminated_length(machine, access.address, room < 0 ? LONGEST_BUFFER : room);
    if (length < 0 || (room >= 0 && length < room))
        return;
    for (int64_t i = 0; i < length; i++) {
        Value byte = read_memory(machine, value_plus(access.address, i), 1, false, machine->now);
        if (decide_comparison(machine, OPERATOR_EQ, 8, byte, number_value(0), WANT_EITHER))
            return;
    }
    access.is_text = true;
    check_bounds(machine, access, number_value((uint64_t)length + 1));
}

/* A count that is negative is refused by the system, or means none. */
static void check_count(Machine *machine, MemoryAccess access)
{
    Value count = count_of(machine, access.instruction);
    if (is_opaque(machine, count) ||
        !(has_limit(machine, access) || access.instruction->array_size > 0))
        return;
    if (!decide_comparison(machine, OPERATOR_SLE, 64, number_value(0), count, WANT_TRUE))
        end_run(machine, ENDING_ABANDONED);
    check_bounds(machine, access, count);
}

/* What strcpy and its kin are asked to do. */
typedef struct {
    Value from;
    int64_t most;    /* characters */
    int64_t skipped; /* at the destination */
    bool is_duplicate, pads;
} StringCopy;

static bool find_string_copy(Machine *machine, MemoryAccess to, StringCopy *copy)
{
    const Instruction *touch = to.instruction;
    copy->is_duplicate = is_call_of(touch, " strdup strndup ");
    copy->pads = is_call_of(touch, " strncpy stpncpy ");
    uint32_t source = copy->is_duplicate ? 1 : 2;
    if (!(copy->is_duplicate || copy->pads ||
          is_call_of(touch, " strcpy stpcpy strcat strncat strlcpy ")) ||
        touch->operands.count <= source ||
        is_opaque(machine, operand_value(machine, touch, touch->operands.count - 1)))
        return false;
    copy->from = pointer_operand(machine, touch, source);
    copy->most = count_operand(machine, touch, source + 1) - is_call_of(touch, " strlcpy ");
    copy->skipped = is_call_of(touch, " strcat strncat ") ? string_extent(machine, to.address) : 0;
    /* An extent is an upper bound: a string whose first character is NUL is shorter. */
    if (copy->skipped > 0 &&
        fix_number(machine, string_length(machine, to.address, INT64_MAX), 1) == 0)
        copy->skipped = 0;
    return copy->skipped >= 0 && copy->most >= 0;
}

static bool copies_string(Machine *machine, MemoryAccess to)
{
    StringCopy copy;
    if (!find_string_copy(machine, to, &copy))
        return false;
    int64_t filling = known_room(machine, to) - copy.skipped;
    /* strncpy leaves no NUL after a string that fills its count. */
    if (copy.pads || filling <= copy.most)
        offer_long_string(machine, copy.from,
                          copy.pads && filling > copy.most ? copy.most : filling);
    offer_keywords(machine, copy.from);
    int64_t length = string_extent_within(machine, copy.from, copy.most);
    if (length < 0)
        return false;
    if (copy.is_duplicate) {
        Value size = plus(machine, wide_length(machine, copy.from, length), 1);
        object_of(machine, to.address)->size = size;
        object_of(machine, to.address)->is_measured = true;
    } else if (!copy.pads && has_limit(machine, to)) {
        check_bounds(machine, to,
                     plus(machine, wide_length(machine, copy.from, length), copy.skipped + 1));
    }
    Value place = value_plus(to.address, copy.skipped);
    if (length >= array_room(machine, place) && !copy.pads &&
        fix_number(machine, wide_length(machine, copy.from, length), 0) == 0)
        length = 0;
    int64_t size = copy.pads ? copy.most : length + 1;
    if (array_room(machine, place) < size)
        end_run(machine, ENDING_ABANDONED);
    write_memory(machine, place, size, WRITE_FILL, number_value(0));
    copy_memory(machine, place, copy.from, length);
    return true;
}

/* Making the arguments long fixes them, which closes other paths. So a run that does so ends here,
 * whether or not the text fits. */
static void check_formatted(Machine *machine, MemoryAccess to)
{
    const Instruction *touch = to.instruction;
    bool is_bounded = touch_count(touch) != NO_VALUE;
    if (!is_call_of(touch, " sprintf snprintf ") || machine->guesses_opaque ||
        !has_limit(machine, to))
        return;
    Value most = is_bounded ? count_of(machine, touch) : number_value(UINT64_MAX);
    int64_t room = known_room(machine, to);
    if (is_opaque(machine, most) ||
        (most.object != TERM && room >= 0 && (uint64_t)most.number <= (uint64_t)room) ||
        (!machine->input && !choose_rarely(machine, 2)))
        return;
    Value count =
        number_value((uint64_t)longest_output(machine, touch, is_bounded ? 3 : 2, room) + 1);
    check_bounds(machine, to,
                 decide_comparison(machine, OPERATOR_ULE, 64, count, most, WANT_TRUE) ? count
                                                                                      : most);
    if (!machine->input)
        end_run(machine, ENDING_REJECTED);
}

/* The bytes that an unknown write may change. Beyond the array, that is only what a count says. */
static int64_t written_size(Machine *machine, MemoryAccess to)
{
    const Instruction *touch = to.instruction;
    int64_t room = array_room(machine, to.address);
    Value count =
        touch_count(touch) != NO_VALUE ? count_of(machine, touch) : number_value((uint64_t)room);
    if (count.object == TERM || count.number < 0)
        return room;
    bool may_run_on = touch->touch_size == TOUCH_ALL && !object_of(machine, to.address)->is_aliased;
    int64_t most = may_run_on ? room_at(machine, to.address) : room;
    return count.number < most ? count.number : most;
}

static void overwrite(Machine *machine, MemoryAccess to)
{
    const Instruction *touch = to.instruction;
    const Global *global = operand_source(machine, touch, 0)->global;
    bool is_errno = global && global->type == machine->program->int_type;
    int64_t room = array_room(machine, to.address);
    if (room == 0 && room_at(machine, to.address) > 0)
        end_run(machine, ENDING_ABANDONED);
    check_write(machine, touch, to.address, room);
    if (!is_errno && is_call_of(touch, " realloc reallocarray ")) {
        Value old = value_plus(pointer_operand(machine, touch, 1), to.address.number);
        int64_t held = room_at(machine, old);
        /* What is moved may be an array of pointers, whose targets must not seem lost. */
        copy_memory(machine, to.address, old, held < room ? held : room);
    } else if (is_errno || !copies_string(machine, to)) {
        if (!is_errno)
            check_formatted(machine, to);
        if (room == 0)
            end_run(machine, ENDING_ABANDONED);
        write_memory(machine, to.address, written_size(machine, to), WRITE_OPAQUE, number_value(0));
    }
}

void execute_touch(Machine *machine, const Instruction *touch)
{
    bool writes = touch->number == 1;
    MemoryAccess access = {
        touch, 0, follow_pointer(machine, touch, operand_value(machine, touch, 0)),
        writes &&
            is_call_of(
                touch,
                " strcpy stpcpy strcat strncat strlcpy strncpy stpncpy sprintf snprintf fgets ")};
    /* The size of a duplicate may have been guessed, and is known only once it is copied. */
    if (writes && is_call_of(touch, " strdup strndup ") && room_at(machine, access.address) == 0)
        object_of(machine, access.address)->size = number_value(1);
    if (touch->touch_size == TOUCH_ALL)
        check_count(machine, access);
    else if (touch->touch_size == TOUCH_STRING)
        check_terminated(machine, access);
    if (room_at(machine, access.address) == 0 && !has_limit(machine, access))
        end_run(machine, ENDING_ABANDONED);
    if (writes)
        overwrite(machine, access);
}
