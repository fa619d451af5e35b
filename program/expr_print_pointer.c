/* Offsets and loads back as C: members by name where the types allow, container_of for the way up,
 * and failing both an index into bytes. */
#include "program/expr_phrase.h"

/* The way from an object to a part of it: ".link.next", "[1]", or "" for the object itself. */
typedef struct {
    const char *text;
    const Type *type;
} Path;

/* With no `wanted`, any part will do. Unless `exactly`, so will a scalar that is read alike. */
static bool fits(const Type *type, const Type *wanted, bool exactly)
{
    if (!wanted || type == wanted)
        return true;
    return !exactly && type->kind == wanted->kind && type->size == wanted->size;
}

static Path path_to(Arena *arena, const Type *type, int64_t offset, const Type *wanted,
                    bool exactly)
{
    if (offset == 0 && fits(type, wanted, exactly))
        return (Path){"", type};
    if (type->kind == TYPE_ARRAY && type->target->size > 0) {
        int64_t index = offset / type->target->size;
        Path rest = path_to(arena, type->target, offset % type->target->size, wanted, exactly);
        if (rest.text && (type->length == 0 || index < type->length))
            return (Path){arena_format(arena, "[%lld]%s", (long long)index, rest.text), rest.type};
    }
    VEC_EACH (member, type->members) {
        if (member->bit_width || offset < member->offset)
            continue;
        Path rest = path_to(arena, member->type, offset - member->offset, wanted, exactly);
        if (rest.text && member->name)
            return (Path){arena_format(arena, ".%s%s", member->name, rest.text), rest.type};
        if (rest.text && *rest.text)
            return rest;
    }
    return (Path){0};
}

const char *link_field_name(Arena *arena, const Type *node, int64_t offset)
{
    return path_to(arena, node, offset, type_cell_at(node, offset)->type, true).text + 1;
}

static const Type *unless_void(const Type *type)
{
    return type && type->kind != TYPE_VOID ? type : NULL;
}

/* "struct node **" for a target of struct node *. */
static const char *pointer_name(Printer *printer, const Type *target)
{
    const char *stars = "*";
    for (; target && target->kind == TYPE_POINTER; target = target->target)
        stars = arena_format(printer->arena, "%s*", stars);
    if (target && (target->kind == TYPE_ARRAY || target->kind == TYPE_FUNCTION ||
                   target->kind == TYPE_FLOAT || target->is_bool))
        printer->failed = true;
    return arena_format(printer->arena, "%s %s",
                        target ? phrase_name(printer, target->name) : "void", stars);
}

static Phrase cast(Printer *printer, Phrase pointer, const Type *target)
{
    return (Phrase){.text = arena_format(printer->arena, "(%s)%s", pointer_name(printer, target),
                                         phrase_within(printer, pointer, LEVEL_PREFIX)),
                    .level = LEVEL_PREFIX,
                    .target = unless_void(target)};
}

/* The lvalue at the end of `path` from what `pointer` points to. */
static Phrase lvalue(Printer *printer, Phrase pointer, Path path)
{
    Arena *arena = printer->arena;
    if (pointer.level == LEVEL_PREFIX && pointer.text[0] == '&')
        return phrase_typed(arena_format(arena, "%s%s", pointer.text + 1, path.text), LEVEL_POSTFIX,
                            path.type);
    if (path.text[0] == '.')
        return phrase_typed(arena_format(arena, "%s->%s",
                                         phrase_within(printer, pointer, LEVEL_POSTFIX),
                                         path.text + 1),
                            LEVEL_POSTFIX, path.type);
    const char *inner = phrase_within(printer, pointer, LEVEL_PREFIX);
    if (path.text[0])
        return phrase_typed(arena_format(arena, "(*%s)%s", inner, path.text), LEVEL_POSTFIX,
                            path.type);
    return phrase_typed(arena_format(arena, "*%s", inner), LEVEL_PREFIX, path.type);
}

static Phrase address(Printer *printer, const char *lvalue_text, const Type *type)
{
    return (Phrase){.text = arena_format(printer->arena, "&%s", lvalue_text),
                    .level = LEVEL_PREFIX,
                    .target = type};
}

/* `target` may be NULL, for any. */
static Phrase displaced(Printer *printer, Phrase base, int64_t bytes, const Type *target)
{
    Arena *arena = printer->arena;
    if (bytes == 0 && (!target || target == base.target))
        return base;
    Path path = {0};
    if (bytes >= 0 && base.target)
        path = path_to(arena, base.target, bytes, target, true);
    if (path.text)
        return address(printer, lvalue(printer, base, path).text, path.type);
    if (bytes <= 0 && target && target->kind == TYPE_STRUCT)
        path = path_to(arena, target, -bytes, base.target, true);
    if (path.text && path.text[0])
        return (Phrase){.text = arena_format(arena, "container_of(%s, %s, %s)", base.text,
                                             phrase_name(printer, target->name), path.text + 1),
                        .level = LEVEL_POSTFIX,
                        .target = target};
    if (bytes != 0)
        base = address(printer,
                       arena_format(arena, "((char *)%s)[%lld]",
                                    phrase_within(printer, base, LEVEL_PREFIX), (long long)bytes),
                       NULL);
    return cast(printer, base, target);
}

Phrase phrase_address(Printer *printer, const Expr *expr, const Type *hint)
{
    if (expr->kind == EXPR_GLOBAL)
        return address(printer, phrase_name(printer, expr->global->name), expr->global->type);
    if (expr->kind == EXPR_ADDRESS)
        return address(printer, phrase_name(printer, expr->variable->name), expr->variable->type);
    const Type *target = unless_void(expr->type->target);
    return displaced(printer, phrase_of(printer, expr->a), expr->number,
                     target ? target : unless_void(hint));
}

Phrase phrase_pointer(Printer *printer, const Expr *expr, const Type *target)
{
    Phrase phrase = expr->kind == EXPR_OFFSET ? phrase_address(printer, expr, target)
                                              : phrase_of(printer, expr);
    if (!target || phrase.target == unless_void(target) ||
        (expr->kind == EXPR_CONSTANT && expr->number == 0))
        return phrase;
    return target->kind == TYPE_VOID ? cast(printer, phrase, NULL)
                                     : displaced(printer, phrase, 0, target);
}

void phrase_pointer_pair(Printer *printer, const Expr *a, const Expr *b, Phrase pair[2])
{
    const Expr *both[] = {a, b};
    int first = a->kind == EXPR_OFFSET && !unless_void(a->type->target), second = !first;
    pair[first] = phrase_of(printer, both[first]);
    pair[second] = both[second]->kind == EXPR_OFFSET
                       ? phrase_address(printer, both[second], pair[first].target)
                       : phrase_of(printer, both[second]);
    if (pair[0].target && pair[1].target && pair[0].target != pair[1].target)
        pair[1] = cast(printer, pair[1], NULL);
}

Phrase phrase_load(Printer *printer, const Expr *expr)
{
    const Expr *from = expr->a;
    /* The text would mean the local's present value; at entry it had none. */
    if (printer->state == EXPR_OLD &&
        (from->kind == EXPR_OFFSET ? from->a : from)->kind == EXPR_ADDRESS)
        printer->failed = true;
    bool is_member = from->kind == EXPR_OFFSET && from->number >= 0;
    Phrase base = phrase_of(printer, is_member ? from->a : from);
    int64_t offset = is_member ? from->number : 0;
    for (int exactly = 1; exactly >= 0 && base.target; exactly--) {
        Path path = path_to(printer->arena, base.target, offset, expr->type, exactly);
        if (path.text)
            return lvalue(printer, base, path);
    }
    const Type *own = is_member ? from->type->target : NULL;
    Path path = own ? path_to(printer->arena, own, 0, expr->type, false) : (Path){0};
    if (path.text)
        return lvalue(printer, displaced(printer, base, offset, own), path);
    return lvalue(printer, displaced(printer, base, offset, expr->type), (Path){"", expr->type});
}
