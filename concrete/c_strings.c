/* Chooses, measures and compares the C strings of a run.
 *
 * A string that nothing has read yet becomes one free character and a fixed tail. Comparing or
 * measuring it then gives a term and forks nothing. Only a comparison with a longer string that is
 * already known, such as a literal, goes byte by byte. */
#include "concrete/c_strings.h"

#include "concrete/choice.h"
#include "concrete/memory.h"
#include "concrete/number.h"

enum { LENGTHS_TRIED = 6 };

int64_t array_room(Machine *machine, Value pointer)
{
    const Cell *cell = cell_at(machine, pointer);
    int64_t room = room_at(machine, pointer);
    if (is_behind_header(machine, pointer))
        return room;
    if (!cell || cell->kind == CELL_POINTER || cell->hides_links)
        return 0;
    int64_t in_cell =
        object_of(machine, pointer)->start + cell->offset + cell->size - pointer.number;
    return room < in_cell ? room : in_cell;
}

static Value byte_at(Machine *machine, Value string, int64_t index)
{
    Value address = value_plus(string, index);
    if (room_at(machine, address) == 0 || index > LONGEST_BUFFER)
        end_run(machine, ENDING_ABANDONED);
    machine->steps += 2;
    return read_memory(machine, address, 1, false, machine->now);
}

/* Where a byte that is still open comes from, through any copies; NULL if it is not open. */
static Value open_origin(Machine *machine, Value address)
{
    const Write *write = find_write(machine, address, 1, machine->now);
    while (write && write->kind == WRITE_COPY) {
        address = value_plus(write->value, address.number - write->offset);
        write = find_write(machine, address, 1, write->time - 1);
    }
    const Object *object = object_of(machine, address);
    bool is_open =
        !write && !machine->input && !object->is_zeroed && !has_initialiser(machine, object);
    return is_open ? address : number_value(0);
}

static bool is_open(Machine *machine, Value string, int64_t index)
{
    return !is_null(open_origin(machine, value_plus(string, index)));
}

/* Ends the string at `length` or as soon after as can be, unless something ends it before. */
static void close_string(Machine *machine, Value string, int64_t length)
{
    int64_t room = array_room(machine, string);
    if (length > LONGEST_STRING)
        lengthen_string(machine, string, length);
    for (int64_t i = room > 1; i < room && i <= LONGEST_STRING; i++) {
        Value origin = open_origin(machine, value_plus(string, i));
        bool ends = i >= length || i + 1 == room;
        if (!is_null(origin))
            set_initial(machine, origin, 1, WRITE_INT, number_value(ends ? 0 : 'a'));
        Value byte = byte_at(machine, string, i);
        if (is_null(byte) || is_opaque(machine, byte))
            return;
    }
}

/* One length serves all the strings of a run: 1, or a number that the code mentions. */
static int64_t usual_length(Machine *machine)
{
    if (machine->string_length > 0 || machine->input)
        return machine->string_length;
    int64_t lengths[LENGTHS_TRIED] = {1};
    uint32_t count = 1;
    for (uint32_t i = machine->survey->numbers.count; i-- > 0 && count < LENGTHS_TRIED - 1;) {
        int64_t number = machine->survey->numbers.items[i];
        if (number > 1 && number < LONGEST_STRING)
            lengths[count++] = number;
    }
    lengths[count++] = LONGEST_STRING;
    uint32_t compared = machine->survey->lengths.count,
             option = choose_among(machine, count + compared);
    return machine->string_length = option == 0 ? 1
                                    : option <= compared
                                        ? machine->survey->lengths.items[option - 1]
                                        : lengths[option - compared];
}

static bool is_nul(Machine *machine, Value byte)
{
    return decide_comparison(machine, OPERATOR_EQ, 8, byte, number_value(0), WANT_EITHER);
}

static Value widened(Machine *machine, Operator comparison, Value a, Value b, uint32_t width)
{
    Value truth = apply_operator(machine, comparison, (Widths){8, 1}, a, b);
    return apply_operator(machine, OPERATOR_ZEXT, (Widths){1, width}, truth, number_value(0));
}

/* How many bytes after that one are known to be the same, as in the tail of a long string. */
static int64_t repeats_after(Machine *machine, Value address)
{
    const Write *write = find_write(machine, address, 1, machine->now);
    int64_t count =
        write && write->kind == WRITE_FILL ? write->offset + write->size - address.number : 1;
    return count > 1 && find_write(machine, address, count, machine->now) == write ? count - 1 : 0;
}

/* `is_measured` if the length is asked for. */
static int64_t extent_within(Machine *machine, Value string, int64_t most, bool is_measured)
{
    for (int64_t length = 0; length < most; length++) {
        if (length > 0 && is_open(machine, string, length))
            close_string(machine, string, is_measured ? usual_length(machine) : 1);
        Value byte = byte_at(machine, string, length);
        if (is_opaque(machine, byte))
            return -1;
        if (length == 0 ? is_null(byte) : is_nul(machine, byte))
            return length;
        length += length == 1 ? repeats_after(machine, value_plus(string, 1)) : 0;
    }
    return most;
}

int64_t string_extent(Machine *machine, Value string)
{
    return extent_within(machine, string, INT64_MAX, false);
}

int64_t string_extent_within(Machine *machine, Value string, int64_t most)
{
    return extent_within(machine, string, most, false);
}

int64_t unterminated_length(Machine *machine, Value string, int64_t most)
{
    int64_t length = 0;
    for (; length < most && !is_open(machine, string, length); length++) {
        Value byte = byte_at(machine, string, length);
        if (is_null(byte) || is_opaque(machine, byte) || length == LONGEST_BUFFER)
            return -1;
    }
    return length;
}

/* Where the string's second byte comes from, if nothing is known from there to its `length`. */
static Value open_tail(Machine *machine, Value string, int64_t length)
{
    Value none = number_value(0);
    if (length < 2 || length > LONGEST_BUFFER || array_room(machine, string) <= length)
        return none;
    Value tail = value_plus(string, 1);
    const Object *object = object_of(machine, tail);
    bool is_input = object->born == object->escaped && is_open(machine, string, 1);
    return is_input && !find_write(machine, tail, length, machine->now) ? tail : none;
}

void lengthen_string(Machine *machine, Value string, int64_t length)
{
    int64_t room = array_room(machine, string);
    length = length < room ? length : room - 1;
    Value tail = open_tail(machine, string, length);
    if (is_null(tail))
        return;
    set_initial(machine, tail, length - 1, WRITE_FILL, number_value('a'));
    set_initial(machine, value_plus(string, length), 1, WRITE_INT, number_value(0));
    Value first = byte_at(machine, string, 0);
    if (!is_opaque(machine, first) &&
        !decide_comparison(machine, OPERATOR_EQ, 8, first, number_value('a'), WANT_TRUE))
        decide_comparison(machine, OPERATOR_EQ, 8, first, number_value(0), WANT_FALSE);
}

void offer_long_string(Machine *machine, Value string, int64_t length)
{
    if (!machine->guesses_opaque && !is_null(open_tail(machine, string, length)) &&
        choose_rarely(machine, 2))
        lengthen_string(machine, string, length);
}

Value string_length(Machine *machine, Value string, int64_t most)
{
    uint32_t width = 8 * (uint32_t)machine->program->pointer_size;
    int64_t extent = extent_within(machine, string, most, true);
    if (extent <= 0)
        return extent < 0 ? new_opaque(machine, width) : number_value(0);
    Value has_first =
        widened(machine, OPERATOR_NE, byte_at(machine, string, 0), number_value(0), width);
    return apply_operator(machine, OPERATOR_MUL, (Widths){width, width}, has_first,
                          number_value((uint64_t)extent));
}

bool pin_string(Machine *machine, Value string, const char *wish, char text[LONGEST_STRING + 1])
{
    int64_t room = array_room(machine, string);
    for (int64_t i = 0;; i++) {
        if (!wish && i > 0 && is_open(machine, string, i))
            close_string(machine, string, 1);
        Value byte = byte_at(machine, string, i);
        if (is_opaque(machine, byte) || i > LONGEST_STRING)
            return false;
        if (wish) {
            uint8_t wanted = i + 1 == room ? 0 : (uint8_t)*wish;
            decide_comparison(machine, OPERATOR_EQ, 8, byte, number_value(wanted), WANT_TRUE);
            wish += *wish != 0;
        }
        text[i] = (char)fix_number(machine, byte, 0);
        if (!text[i])
            return true;
    }
}

int64_t find_character(Machine *machine, Value string, Value wanted)
{
    for (int64_t i = 0;; i++) {
        if (i > 1 && is_open(machine, string, i))
            close_string(machine, string, i);
        Value byte = byte_at(machine, string, i);
        if (decide_comparison(machine, OPERATOR_EQ, 8, byte, wanted, WANT_EITHER))
            return i;
        if (is_nul(machine, byte))
            return -1;
    }
}

static Value sign_of_difference(Machine *machine, Value x, Value y)
{
    Value above = widened(machine, OPERATOR_ULT, y, x, 32);
    return apply_operator(machine, OPERATOR_SUB, (Widths){32, 32}, above,
                          widened(machine, OPERATOR_ULT, x, y, 32));
}

static Value lower_case(Machine *machine, Value byte)
{
    Widths narrow = {8, 8};
    Value rank = apply_operator(machine, OPERATOR_SUB, narrow, byte, number_value('A'));
    Value is_upper = widened(machine, OPERATOR_ULT, rank, number_value(26), 8);
    return apply_operator(
        machine, OPERATOR_ADD, narrow, byte,
        apply_operator(machine, OPERATOR_MUL, narrow, is_upper, number_value(32)));
}

/* Whether the two are known to be alike after byte `index`. Where both are open, they are made so.
 */
static bool have_same_rest(Machine *machine, Value a, Value b, int64_t index, Comparison how)
{
    for (int64_t i = index + 1; i < how.most; i++) {
        if (room_at(machine, value_plus(a, i)) == 0 || room_at(machine, value_plus(b, i)) == 0)
            return false;
        Value sides[] = {a, b};
        for (int side = 0; side < 2; side++) {
            Value origin = open_origin(machine, value_plus(sides[side], i));
            if (!is_null(origin) &&
                (is_open(machine, sides[!side], i) || (!object_of(machine, sides[!side])->global &&
                                                       is_null(byte_at(machine, sides[!side], i)))))
                set_initial(machine, origin, 1, WRITE_INT, number_value(0));
        }
        if (is_open(machine, a, i) || is_open(machine, b, i))
            return false;
        Value x = byte_at(machine, a, i);
        if (!same_value(x, byte_at(machine, b, i)))
            return false;
        if (how.stops_at_nul && is_null(x))
            break;
    }
    return true;
}

Value compare_strings(Machine *machine, Value a, Value b, Comparison how)
{
    /* Byte by byte, a random run would hardly ever come to a match. */
    bool wants_match =
        how.wants_match || (machine->chooser.strategy == CHOOSE_AT_RANDOM && by_chance(machine, 6));
    for (int64_t i = 0; i < how.most && !same_value(a, b); i++) {
        Value x = byte_at(machine, a, i), y = byte_at(machine, b, i);
        if (is_opaque(machine, x) || is_opaque(machine, y))
            return new_opaque(machine, 32);
        if (how.ignores_case) {
            x = lower_case(machine, x);
            y = lower_case(machine, y);
        }
        if (wants_match)
            decide_comparison(machine, OPERATOR_EQ, 8, x, y, WANT_TRUE);
        if ((how.stops_at_nul && (is_null(x) || is_null(y))) ||
            have_same_rest(machine, a, b, i, how) ||
            !decide_comparison(machine, OPERATOR_EQ, 8, x, y, WANT_EITHER))
            return sign_of_difference(machine, x, y);
        if (how.stops_at_nul && y.object == TERM && x.object == TERM && is_nul(machine, x))
            break;
    }
    return number_value(0);
}

void offer_keywords(Machine *machine, Value string)
{
    if (array_room(machine, string) < 2 || !is_open(machine, string, 1))
        return;
    uint32_t option = choose_among(machine, 1 + machine->survey->keywords.count);
    if (option > 0)
        compare_strings(machine, string,
                        global_address(machine, machine->survey->keywords.items[option - 1]),
                        (Comparison){.most = INT64_MAX, .stops_at_nul = true, .wants_match = true});
}
