/* Links, and the predicates and sets that follow them. */
#include "frontend/contract/checker.h"

#include "program/unions.h"

static void add_field(Checker *checker, Node path, Link *link, int64_t offset)
{
    const Cell *cell = type_cell_at(link->node, offset);
    if (!cell || cell->kind != CELL_POINTER)
        fail(checker, path, "'%s' lies in a union or a long array, so it cannot be a link",
             quote(checker, path));
    uint32_t position = link->fields.count;
    VEC_EACH (field, link->fields)
        if (*field == offset)
            fail(checker, path, "'%s' is named twice in the link", cell->path);
    VEC_PUSH(checker->arena, link->fields, offset);
    for (; position > 0 && link->fields.items[position - 1] > offset; position--)
        link->fields.items[position] = link->fields.items[position - 1];
    link->fields.items[position] = offset;
}

static bool leads_to(const Type *field, const Type *node)
{
    return field->kind == TYPE_POINTER && field->target == node;
}

/* Names the first real link at or after `offset`, or failing that any. */
static const char *link_advice(Checker *checker, const Type *node, int64_t offset)
{
    const Cell *best = NULL;
    VEC_EACH (cell, node->cells)
        if (leads_to(cell->type, node) && (!best || best->offset < offset))
            best = cell;
    return best ? arena_format(checker->arena, "; did you mean '%s'?", best->path) : "";
}

/* link = path | link "|" link. An array of links stands for all of its elements. */
static void add_link(Checker *checker, Node node, Link *link)
{
    node = member_argument_of(checker, node);
    const Syntax *syntax = node.at.syntax;
    if (syntax->kind == SYNTAX_BINARY && token_is(syntax->token, "|")) {
        enter(checker, node);
        add_link(checker, part(node, syntax->a), link);
        add_link(checker, part(node, syntax->b), link);
        leave(checker);
        return;
    }
    Operand field = follow_path(checker, node, lvalue_at(NULL, link->node));
    bool is_array = field.type->kind == TYPE_ARRAY && field.type->length > 0;
    const Type *each = is_array ? field.type->target : field.type;
    if (!leads_to(each, link->node))
        fail_at_operator(checker, node, "a link must point to '%s', but '%s' is a '%s'%s",
                         link->node->name, spell(checker->arena, syntax->first, syntax->last),
                         field.type->name, link_advice(checker, link->node, field.offset));
    for (int64_t i = 0; i < (is_array ? field.type->length : 1); i++)
        add_field(checker, node, link, field.offset + i * each->size);
}

static const Link *check_link(Checker *checker, Node call, uint32_t position, const Type *type,
                              bool one_field)
{
    Node node = part(call, call.at.syntax->items.items[position]);
    Link *link = NEW(checker->arena, Link);
    link->node = type;
    add_link(checker, node, link);
    if (one_field && link->fields.count > 1)
        fail(checker, node, "'%s' follows one field; over '%s' use 'tree', 'dag' or 'reach1'",
             call.at.syntax->token->text, quote(checker, node));
    return link;
}

/* The struct whose links are followed: that of the first pointer which is not plain NULL. */
static const Type *node_type(Checker *checker, Node first, const Expr *a, const Expr *b)
{
    const Type *type = a->kind == EXPR_CONSTANT && b ? b->type->target : a->type->target;
    if (type->kind == TYPE_POINTER && type->target->kind == TYPE_STRUCT)
        fail(checker, first,
             "links start at a pointer to a struct, but '%s' is %s; did you mean "
             "'*%s'?",
             quote(checker, first), describe(checker, a), quote(checker, first));
    if (type->kind != TYPE_STRUCT)
        fail(checker, first, "links start at a pointer to a struct, but '%s' is %s",
             quote(checker, first), describe(checker, a));
    return type;
}

const Expr *check_shape_at(Checker *checker, Node call, ExprKind kind, const Expr *root,
                           bool one_field)
{
    const Type *type = node_type(checker, part(call, call.at.syntax->items.items[0]), root, NULL);
    return expr_shape(checker->arena, kind, root, NULL,
                      check_link(checker, call, 1, type, one_field));
}

const Expr *check_shape(Checker *checker, Node call, ExprKind kind, uint32_t nodes, bool one_field)
{
    const Syntaxes *arguments = &call.at.syntax->items;
    Node first = part(call, arguments->items[0]);
    Expr shape = {.kind = kind,
                  .a = (kind == EXPR_NODES ? check_pointers : check_pointer)(checker, first)};
    if (shape.a->sort == SORT_SET) {
        const Expr *slots = as_slots(checker, shape.a);
        return expr_union_of(checker->arena, slots->variable, slots->a,
                             check_shape_at(checker, call, kind, slots->b->a, false));
    }
    if (nodes == 2 || kind == EXPR_REACH1) {
        Node second = part(call, arguments->items[nodes - 1]);
        shape.b = check_pointer(checker, second);
        check_same_pointers(checker, second, shape.a, shape.b);
    }
    const Type *type = node_type(checker, first, shape.a, shape.b);
    shape.link = check_link(checker, call, nodes, type, one_field);
    if (kind == EXPR_NODES || kind == EXPR_SEGMENT)
        shape.type = pointer_to(checker, type);
    if (kind == EXPR_DLIST || kind == EXPR_DRING) {
        shape.number = check_link(checker, call, 2, type, true)->fields.items[0];
        if (shape.number == shape.link->fields.items[0])
            fail(checker, part(call, arguments->items[2]),
                 "the back pointer must be another field than the forward one");
    }
    return expr_new(checker->arena, shape);
}
