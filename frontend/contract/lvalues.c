/* Members, elements and dereferences. An lvalue is a base and an offset until it is read, so that
 * `p->a.b` comes to one load and `&p->a.b` to none. */
#include <string.h>

#include "frontend/contract/checker.h"

/* How far an object of this type reaches: a flexible array has no end, and nor has void. */
static int64_t extent(const Type *type)
{
    if (type->size == 0)
        return UNBOUNDED_SIZE;
    bool is_flexible = type->kind == TYPE_STRUCT && type->cells.count > 0 &&
                       VEC_LAST(type->cells).size >= UNBOUNDED_SIZE;
    return is_flexible ? UNBOUNDED_SIZE : type->size;
}

Operand lvalue_at(const Expr *base, const Type *type)
{
    return (Operand){.expr = base, .type = type, .size = extent(type)};
}

static const Expr *pointer_into(Checker *checker, Node node, Operand lvalue, const Type *target)
{
    if (lvalue.expr->sort == SORT_SET)
        fail(checker, node,
             "of a set, only a pointer field has a value; for any other use '\\forall'");
    return expr_offset(checker->arena, lvalue.expr, lvalue.offset, pointer_to(checker, target));
}

const Expr *address_of(Checker *checker, Node node, Operand lvalue)
{
    if (!lvalue.type && lvalue.expr->kind == EXPR_LOCAL)
        fail(checker, node, "'%s' has no address, since the code never takes it",
             quote(checker, node));
    if (!lvalue.type || lvalue.bit_field)
        fail(checker, node, "'%s' has no address", quote(checker, node));
    return pointer_into(checker, node, lvalue, lvalue.type);
}

static const Expr *shifted(Checker *checker, Operator shift, const Expr *value, int64_t bits)
{
    if (bits == 0)
        return value;
    return expr_arithmetic(checker->arena, shift, value,
                           expr_constant(checker->arena, value->type, bits));
}

static const Expr *read_bit_field(Checker *checker, Node node, Operand field)
{
    const AnnotationScope *scope = checker->scope;
    int64_t size = field.size, width = field.bit_field->bit_width;
    int64_t before = field.bit_field->bit_offset, after = 8 * size - before - width;
    int64_t below = scope->is_big_endian ? after : before, spare = 8 * size - width - below;
    if (size > 8 || (size & (size - 1)) || after < 0)
        fail(checker, node, "a contract cannot read the packed bit-field '%s'",
             quote(checker, node));
    bool is_signed = field.type->is_signed;
    const Type *cell = scope->integer_type(scope->context, size, is_signed);
    const Expr *bits = expr_load(checker->arena, pointer_into(checker, node, field, cell), cell);
    if (is_signed) {
        bits = shifted(checker, OPERATOR_SHL, bits, spare);
        bits = shifted(checker, OPERATOR_ASHR, bits, spare + below);
    } else {
        int64_t mask = (int64_t)(UINT64_MAX >> (64 - width));
        bits = shifted(checker, OPERATOR_LSHR, bits, below);
        if (spare > 0)
            bits = expr_arithmetic(checker->arena, OPERATOR_AND, bits,
                                   expr_constant(checker->arena, cell, mask));
    }
    return expr_convert(checker->arena, bits,
                        width < 8 * int_type(checker)->size ? int_type(checker) : field.type);
}

static bool is_in_local(const Expr *address)
{
    return address->kind == EXPR_OFFSET ? is_in_local(address->a) : address->kind == EXPR_ADDRESS;
}

const Expr *value_of(Checker *checker, Node node, Operand operand)
{
    const Type *type = operand.type;
    if (!type)
        return operand.expr;
    if (operand.expr->sort == SORT_SET && type->kind == TYPE_POINTER)
        return slots_of_field(checker, operand);
    if (type->kind == TYPE_FUNCTION)
        return address_of(checker, node, operand);
    if (type->kind == TYPE_ARRAY)
        return pointer_into(checker, node, operand, type->target);
    if (type->kind == TYPE_STRUCT || type->kind == TYPE_UNION)
        fail(checker, node, "'%s' is a whole '%s'; name a member, or take its address with '&'",
             quote(checker, node), type->name);
    if ((type->kind != TYPE_INT && type->kind != TYPE_POINTER) || type->size > 8)
        fail(checker, node,
             "'%s' is a '%s'; contracts speak only of pointers and integers of up to 64 bits",
             quote(checker, node), type->name);
    const Expr *value = operand.bit_field
                            ? read_bit_field(checker, node, operand)
                            : expr_load(checker->arena, address_of(checker, node, operand), type);
    /* A local means its present value, wherever it is kept. */
    bool is_present = node.state == STATE_OLD && is_in_local(operand.expr);
    return is_present ? expr_here(checker->arena, value) : value;
}

Operand check_dereference(Checker *checker, Node node)
{
    Node inner = part(node, node.at.syntax->a);
    const Expr *pointer = checker->clause == CLAUSE_ASSIGNS ? check_pointers(checker, inner)
                                                            : check_pointer(checker, inner);
    return lvalue_at(pointer, pointer->type->target);
}

/* Moves the lvalue to its member `name`, which may lie within anonymous members. */
static bool find_member(Operand *lvalue, const char *name)
{
    VEC_EACH (member, lvalue->type->members) {
        Operand inner = lvalue_at(lvalue->expr, member->type);
        inner.offset = lvalue->offset + member->offset;
        if (member->name ? strcmp(member->name, name) != 0 : !find_member(&inner, name))
            continue;
        if (member->bit_width) {
            const Cell *cell = type_cell_at(lvalue->type, member->offset);
            inner.size = cell && cell->kind == CELL_INT ? cell->size : member->type->size;
            inner.bit_field = member;
        }
        *lvalue = inner;
        return true;
    }
    return false;
}

static void list_members(Arena *arena, const Type *type, Strings *names)
{
    VEC_EACH (member, type->members) {
        if (member->name)
            VEC_PUSH(arena, *names, member->name);
        else
            list_members(arena, member->type, names);
    }
}

static const char *member_advice(Checker *checker, const Type *type, const char *name)
{
    enum { MOST_LISTED = 8 };
    Arena *arena = checker->arena;
    Strings names = {0};
    list_members(arena, type, &names);
    const char *advice = did_you_mean(checker, name, &names);
    VEC_EACH (cell, type->cells) {
        const char *dot = strrchr(cell->path, '.');
        if (!advice && dot && strcmp(dot + 1, name) == 0)
            advice = arena_format(arena, "; did you mean '%s'?", cell->path);
    }
    if (advice || names.count == 0)
        return advice ? advice : "";
    advice = "; it has";
    for (uint32_t i = 0; i < names.count && i < MOST_LISTED; i++)
        advice = arena_format(arena, "%s%s '%s'", advice, i ? "," : "", names.items[i]);
    return arena_format(arena, "%s%s", advice, names.count > MOST_LISTED ? " and more" : "");
}

static Operand select_member(Checker *checker, Node name, Operand from)
{
    const Type *type = from.type;
    const char *text = name.at.syntax->token->text;
    if (type->kind != TYPE_STRUCT && type->kind != TYPE_UNION)
        fail_at_operator(checker, name, "'%s' is not a struct, so it has no member '%s'",
                         type->name, text);
    if (type->size == 0 && type->members.count == 0)
        fail_at_operator(checker, name, "'%s' is incomplete; include the header that defines it",
                         type->name);
    if (!find_member(&from, text))
        fail_at_operator(checker, name, "'%s' has no member '%s'%s", type->name, text,
                         member_advice(checker, type, text));
    return from;
}

/* NULL if it is anything else. */
static const Expr *constant_index(Checker *checker, Node where)
{
    const Expr *index = is_range(where) ? NULL : check_value(checker, where);
    return index && index->kind == EXPR_CONSTANT && index->sort == SORT_INT ? index : NULL;
}

/* The element that the SYNTAX_INDEX `node` picks, given the first. */
static Operand select_element(Checker *checker, Node node, Operand first, int64_t length)
{
    const Syntax *syntax = node.at.syntax;
    if (!syntax->b) {
        if (checker->clause != CLAUSE_ASSIGNS)
            fail_at_operator(checker, node, "'[..]' stands only in 'assigns'");
        return (Operand){.expr = first.expr,
                         .type = checker->scope->void_type,
                         .offset = first.offset,
                         .size = length ? length * first.type->size : UNBOUNDED_SIZE};
    }
    Node where = part(node, syntax->b);
    const Expr *index = constant_index(checker, where);
    if (!index)
        return lvalue_at(check_elements(checker, node, address_of(checker, node, first), where),
                         first.type);
    if (first.type->size == 0)
        fail_at_operator(checker, node, "'%s' has no size, so it cannot be indexed",
                         first.type->name);
    int64_t number = expr_constant_value(index), most = UNBOUNDED_SIZE / first.type->size;
    if (length ? number < 0 || number >= length : number < -most || number > most)
        fail(checker, where, "the index %lld is out of bounds", (long long)number);
    first.offset += number * first.type->size;
    return first;
}

static Operand select_from_array(Checker *checker, Node node, Operand array)
{
    Operand first = lvalue_at(array.expr, array.type->target);
    first.offset = array.offset;
    return select_element(checker, node, first, array.type->length);
}

Operand check_index(Checker *checker, Node node)
{
    Node left = part(node, node.at.syntax->a);
    Operand base = check_operand(checker, left);
    if (base.type && base.type->kind == TYPE_ARRAY)
        return select_from_array(checker, node, base);
    const Expr *pointer = value_of(checker, left, base);
    if (pointer->sort != SORT_POINTER)
        fail(checker, left, "'%s' is %s, not an array or a pointer", quote(checker, left),
             describe(checker, pointer));
    return select_element(checker, node, lvalue_at(pointer, pointer->type->target), 0);
}

Operand follow_path(Checker *checker, Node path, Operand from)
{
    path = member_argument_of(checker, path);
    const Syntax *syntax = path.at.syntax;
    enter(checker, path);
    if (syntax->kind == SYNTAX_NAME) {
        from = select_member(checker, path, from);
    } else if (syntax->kind == SYNTAX_MEMBER && token_is(syntax->token, ".")) {
        from = follow_path(checker, part(path, syntax->a), from);
        from = follow_path(checker, part(path, syntax->b), from);
    } else if (syntax->kind == SYNTAX_INDEX) {
        from = follow_path(checker, part(path, syntax->a), from);
        if (from.type->kind != TYPE_ARRAY)
            fail(checker, path, "'%s' is not an array", quote(checker, part(path, syntax->a)));
        Node index = part(path, syntax->b);
        if (syntax->b && !constant_index(checker, index))
            fail(checker, index, "here an index must be an integer constant, and '%s' is not",
                 quote(checker, index));
        from = select_from_array(checker, path, from);
    } else {
        fail(checker, path,
             "a field's name is needed here, such as 'next' or 'link.next', not '%s'",
             quote(checker, path));
    }
    leave(checker);
    return from;
}

Operand check_member(Checker *checker, Node node)
{
    const Syntax *syntax = node.at.syntax;
    Node left = part(node, syntax->a);
    Operand base = check_operand(checker, left);
    bool is_record = base.type && (base.type->kind == TYPE_STRUCT || base.type->kind == TYPE_UNION);
    bool is_arrow = token_is(syntax->token, "->");
    if (is_record && is_arrow)
        fail(checker, left, "'%s' is a '%s', not a pointer; use '.', or pass '&%s'",
             quote(checker, left), base.type->name, quote(checker, left));
    if (!is_record) {
        const Expr *pointer = value_of(checker, left, base);
        if (!pointer->type || pointer->sort == SORT_INT)
            fail(checker, left, "'%s' is %s, which has no members", quote(checker, left),
                 describe(checker, pointer));
        if (!is_arrow)
            fail_at_operator(checker, node, "'%s' is %s; did you mean '->'?", quote(checker, left),
                             describe(checker, pointer));
        base = lvalue_at(pointer, pointer->type->target);
    }
    return follow_path(checker, part(node, syntax->b), base);
}
