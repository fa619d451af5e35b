/* Computes library functions such as atoi and strstr by calling our own C library. For that their
 * arguments are pinned: fixed to plain values.
 *
 * Pinning an input closes the paths that its other values would take later on. So a run either pins
 * or leaves all these results opaque, and the search tries both. */
#include "concrete/native.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "concrete/c_strings.h"
#include "concrete/choice.h"
#include "concrete/execute.h"
#include "concrete/library.h"
#include "concrete/number.h"

enum { NUMBERS_TRIED = 12, LONGEST_NUMBER = 24 };

static bool may_pin(Machine *machine)
{
    if (machine->input)
        return true;
    if (machine->pinning == PINNING_OPEN)
        machine->pinning = choose_rarely(machine, 12) ? PINNING_ALLOWED : PINNING_REFUSED;
    machine->missed_paths = true;
    return machine->pinning == PINNING_ALLOWED;
}

static bool is_string_operand(Machine *machine, const Instruction *call, uint32_t index)
{
    return index < call->operands.count && operand_source(machine, call, index)->is_pointer;
}

static bool read_number(Machine *machine, const Instruction *call, uint64_t *result)
{
    char wish[LONGEST_NUMBER] = "", text[LONGEST_STRING + 1];
    if (!machine->input) {
        const Survey *survey = machine->survey;
        uint32_t count =
            survey->numbers.count < NUMBERS_TRIED ? survey->numbers.count : NUMBERS_TRIED;
        snprintf(wish, sizeof wish, "%" PRId64,
                 survey->numbers.items[choose_among(machine, count)]);
    }
    if (!pin_string(machine, pointer_operand(machine, call, 0), wish, text))
        return false;
    *result = (uint64_t)strtoll(text, NULL, 10);
    return true;
}

/* A pointer comes as two values: where it is in the string, and whether it is not NULL. */
static bool search_string(Machine *machine, const Instruction *call, uint64_t *result)
{
    char wanted[LONGEST_STRING + 1] = "", text[LONGEST_STRING + 1];
    Value second = operand_value(machine, call, 1);
    if (is_opaque(machine, second))
        return false;
    if (!is_string_operand(machine, call, 1))
        wanted[0] = (char)fix_number(machine, second, 0);
    else if (!pin_string(machine, pointer_operand(machine, call, 1), NULL, wanted))
        return false;
    /* The wish keeps a first character, which other tests may have looked at. */
    char wish[LONGEST_STRING + 2] = "a";
    memcpy(wish + 1, wanted, sizeof wanted);
    uint32_t option = choose_among(machine, 3);
    if (!pin_string(machine, pointer_operand(machine, call, 0), option ? wish + option - 1 : NULL,
                    text))
        return false;
    if (is_call_of(call, " strspn strcspn ")) {
        *result = is_call_of(call, " strspn ") ? strspn(text, wanted) : strcspn(text, wanted);
        return true;
    }
    const char *found = is_call_of(call, " strstr ")    ? strstr(text, wanted)
                        : is_call_of(call, " strpbrk ") ? strpbrk(text, wanted)
                                                        : strrchr(text, wanted[0]);
    *result = call->width == 1 ? found != NULL : found ? (uint64_t)(found - text) : 0;
    return true;
}

/* How many characters a conversion without flags or a width gives, or -1. */
static int64_t converted_length(Machine *machine, const Instruction *call, uint32_t index,
                                char conversion)
{
    if (index >= call->operands.count ||
        (conversion == 's') != is_string_operand(machine, call, index))
        return -1;
    Value value = conversion == 's'
                      ? string_length(machine, pointer_operand(machine, call, index), INT64_MAX)
                      : operand_value(machine, call, index);
    if (is_opaque(machine, value))
        return -1;
    uint64_t bits = fix_number(machine, value, conversion == 's');
    switch (conversion) {
    case 's':
        return (int64_t)bits;
    case 'c':
        return 1;
    case 'd':
    case 'i':
        return snprintf(NULL, 0, "%" PRId64,
                        sign_extend(operand_source(machine, call, index)->width, bits));
    case 'u':
        return snprintf(NULL, 0, "%" PRIu64, bits);
    case 'x':
        return snprintf(NULL, 0, "%" PRIx64, bits);
    default:
        return -1;
    }
}

static bool measure_output(Machine *machine, const Instruction *call, uint64_t *result)
{
    char format[LONGEST_STRING + 1];
    uint32_t next = is_call_of(call, " printf ") ? 0 : is_call_of(call, " snprintf ") ? 2 : 1;
    if (!is_string_operand(machine, call, next) ||
        !pin_string(machine, pointer_operand(machine, call, next++), NULL, format))
        return false;
    for (const char *at = format; *at; at++) {
        int64_t length = 1;
        if (*at == '%' && *++at != '%') {
            at += strspn(at, "lz");
            length = converted_length(machine, call, next++, *at);
        }
        if (length < 0)
            return false;
        *result += (uint64_t)length;
    }
    return true;
}

/* Gives a number as many digits as it can have. */
static void lengthen_number(Machine *machine, Value number, uint32_t width, bool is_signed)
{
    uint64_t extreme = is_signed ? UINT64_C(1) << (width - 1) : truncate_to(width, UINT64_MAX);
    if (decide_comparison(machine, OPERATOR_EQ, width, number, number_value(extreme), WANT_TRUE))
        return;
    for (uint64_t power = UINT64_C(1000000000000000000); power > 1; power /= 10)
        if (power < extreme && decide_comparison(machine, is_signed ? OPERATOR_SLE : OPERATOR_ULE,
                                                 width, number_value(power), number, WANT_TRUE))
            return;
}

static int64_t longest_conversion(Machine *machine, const Instruction *call, uint32_t index,
                                  char conversion, int64_t room)
{
    if (index >= call->operands.count || is_opaque(machine, operand_value(machine, call, index)))
        return 0;
    if (!is_string_operand(machine, call, index))
        lengthen_number(machine, operand_value(machine, call, index),
                        operand_source(machine, call, index)->width,
                        conversion == 'd' || conversion == 'i');
    else if (conversion == 's')
        lengthen_string(machine, pointer_operand(machine, call, index), room);
    return converted_length(machine, call, index, conversion);
}

int64_t longest_output(Machine *machine, const Instruction *call, uint32_t position, int64_t room)
{
    char format[LONGEST_STRING + 1];
    int64_t total = 0;
    if (!is_string_operand(machine, call, position) ||
        !object_of(machine, pointer_operand(machine, call, position))->global ||
        !pin_string(machine, pointer_operand(machine, call, position++), NULL, format))
        return 0;
    for (char *at = format; *at; at++) {
        if (*at != '%' || *++at == '%') {
            total++;
            continue;
        }
        at += strspn(at, "#0-+ '");
        int64_t width = (int64_t)(strtoul(at, &at, 10) % LONGEST_BUFFER);
        bool is_cut = *at == '.' || *at == 'h';
        at += strspn(at, ".0123456789hlz");
        if (!*at || !strchr("diuxXcspfeg", *at))
            break;
        char conversion = (char)(*at == 'X' ? 'x' : *at);
        bool is_wide = conversion == 's' && at[-1] == 'l';
        int64_t length =
            is_cut || is_wide ? 0 : longest_conversion(machine, call, position, conversion, room);
        total += length > width ? length : width;
        position++;
    }
    return total;
}

bool compute_natively(Machine *machine, const Instruction *call, Value *result)
{
    uint64_t bits = 0;
    bool is_known = false;
    if (is_call_of(call, " atoi atol atoll "))
        is_known = may_pin(machine) && read_number(machine, call, &bits);
    else if (is_call_of(call, " strstr strpbrk strrchr strspn strcspn ") &&
             call->operands.count == 2)
        is_known = may_pin(machine) && search_string(machine, call, &bits);
    else if (is_call_of(call, " printf fprintf sprintf snprintf asprintf "))
        is_known = may_pin(machine) && measure_output(machine, call, &bits);
    *result = number_value(truncate_to(call->width, bits));
    return is_known;
}
