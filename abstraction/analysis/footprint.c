/* Both directions start from the regions of a list of clauses: the sets and the single objects that
 * they name outside any quantifier. */
#include "abstraction/analysis/footprint.h"

#include "abstraction/analysis/pointer_type.h"
#include "program/expr.h"

enum { MAX_REGIONS = 24, MAX_REACH_DEPTH = 4 };

bool globals_have(const Globals *globals, const Global *global)
{
    VEC_EACH (known, *globals)
        if (*known == global)
            return true;
    return false;
}

bool globals_add(Arena *arena, Globals *globals, const Global *global)
{
    if (globals_have(globals, global))
        return false;
    VEC_PUSH(arena, *globals, global);
    return true;
}

static bool is_typed_pointer(const Expr *expr)
{
    return expr->type && expr->type->kind == TYPE_POINTER && expr->kind != EXPR_CONSTANT &&
           expr->type->target->kind != TYPE_FUNCTION;
}

static void add_region(Arena *arena, Exprs *regions, const Expr *region)
{
    if (!is_typed_pointer(region) || expr_has(region, KIND(EXPR_BOUND)) ||
        regions->count == MAX_REGIONS)
        return;
    VEC_EACH (known, *regions)
        if (expr_equal(*known, region))
            return;
    VEC_PUSH(arena, *regions, region);
}

static void find_regions(Arena *arena, const Expr *expr, Exprs *regions)
{
    int64_t offset = 0;
    if (!expr || expr->kind == EXPR_OLD)
        return;
    if (expr->link)
        add_region(arena, regions, expr_shape(arena, EXPR_NODES, expr->a, NULL, expr->link));
    else if (expr->kind == EXPR_LOAD)
        add_region(arena, regions, expr_base(expr->a, &offset));
    else if ((expr->kind == EXPR_VALID || expr->kind == EXPR_FRESH) &&
             expr->a->sort == SORT_POINTER)
        add_region(arena, regions, expr->a);
    find_regions(arena, expr->a, regions);
    find_regions(arena, expr->b, regions);
    find_regions(arena, expr->c, regions);
}

static Exprs regions_of(Arena *arena, const Clauses *clauses)
{
    Exprs regions = {0};
    VEC_EACH (clause, *clauses)
        find_regions(arena, clause->predicate, &regions);
    return regions;
}

static void add_item(Arena *arena, Frame *frame, const Expr *base)
{
    const Type *type = base->type->target;
    bool has_size = type->size > 1;
    VEC_PUSH(arena, frame->items,
             (Assignable){base, 0, has_size ? type->size : UNBOUNDED_SIZE, .whole = true});
}

static const Expr *address_of_global(Arena *arena, const Program *program, const Global *global)
{
    return expr_new(arena, (Expr){.kind = EXPR_GLOBAL,
                                  .global = global,
                                  .type = pointer_type(arena, program, global->type)});
}

const Frame *frame_as_written(Arena *arena, const Contract *contract)
{
    Frame *frame = NEW(arena, Frame);
    VEC_EACH (item, contract->assigns)
        VEC_PUSH(arena, frame->items, *item);
    return frame;
}

/* The structs around the members of each set, where the `requires` says that there are such. */
static void add_containers(Arena *arena, Frame *frame, const Contract *contract,
                           const Exprs *regions)
{
    Exprs parts = {0};
    Types seen = {0};
    VEC_EACH (clause, contract->requires)
        expr_list_parts(arena, clause->predicate, &parts);
    VEC_EACH (part, parts) {
        const Expr *container = (*part)->kind == EXPR_VALID ? (*part)->a : NULL;
        if (!container || container->kind != EXPR_OFFSET || container->a->kind != EXPR_BOUND ||
            !types_add(arena, &seen, container->type->target))
            continue;
        VEC_EACH (set, *regions)
            if ((*set)->sort == SORT_SET && (*set)->type->target == container->a->type->target)
                VEC_PUSH(arena, frame->items,
                         (Assignable){*set, container->number, container->type->target->size,
                                      .whole = true});
    }
}

static bool has_item_in(Arena *arena, const Frame *frame, const Type *root)
{
    VEC_EACH (item, frame->items) {
        Offsets offsets = {0};
        const Type *type = item->base->type->target;
        if (item->base->kind != EXPR_GLOBAL && type->size > 1)
            type_offsets_of(arena, root, type, &offsets);
        if (offsets.count > 0)
            return true;
    }
    return false;
}

const Frame *frame_from_requires(Arena *arena, const Program *program, const Function *function,
                                 const Effects *effects, const Globals *written, bool is_untyped)
{
    Frame *frame = NEW(arena, Frame);
    Exprs regions = regions_of(arena, &function->contract->requires);
    for (uint32_t i = 0; i < function->parameters.count; i++)
        add_region(arena, &regions, expr_param(arena, function->parameters.items[i]->type, i));
    VEC_EACH (region, regions)
        if ((*region)->kind != EXPR_GLOBAL)
            add_item(arena, frame, *region);
    add_containers(arena, frame, function->contract, &regions);
    VEC_EACH (place, effects->writes)
        if (!has_item_in(arena, frame, place->root) &&
            !(is_untyped && place->root == program->bytes))
            types_add(arena, &frame->exempt, place->root);
    VEC_EACH (root, effects->frees)
        if (!has_item_in(arena, frame, *root) && !(is_untyped && *root == program->bytes))
            types_add(arena, &frame->exempt, *root);
    VEC_EACH (global, *written)
        add_item(arena, frame, address_of_global(arena, program, *global));
    return frame;
}

const Frame *frame_without_lone_pointers(Arena *arena, const Frame *frame)
{
    Frame *tighter = NEW(arena, Frame);
    tighter->items = frame->items;
    VEC_EACH (exempt, frame->exempt)
        if ((*exempt)->kind != TYPE_POINTER)
            VEC_PUSH(arena, tighter->exempt, *exempt);
    return tighter->exempt.count < frame->exempt.count ? tighter : NULL;
}

static bool only_promises_new_objects(Arena *arena, const Contract *contract)
{
    bool promises = false;
    VEC_EACH (clause, contract->ensures) {
        promises |= expr_has(clause->predicate, KIND(EXPR_FRESH));
        if (expr_has(clause->predicate, KIND(EXPR_OLD) | KIND(EXPR_FREED)))
            return false;
    }
    Exprs regions = regions_of(arena, &contract->ensures);
    VEC_EACH (region, regions)
        promises &= expr_has(*region, KIND(EXPR_RESULT));
    return promises;
}

const Frame *frame_of_builder(Arena *arena, const Contract *contract, const Frame *frame)
{
    if (!only_promises_new_objects(arena, contract))
        return NULL;
    Frame *tighter = NEW(arena, Frame);
    VEC_EACH (item, frame->items)
        if (item->base->kind == EXPR_GLOBAL)
            VEC_PUSH(arena, tighter->items, *item);
    return tighter;
}

const Frame *frame_seen_from(Universe *universe, const Frame *frame, const Types *known)
{
    Arena *arena = universe->arena;
    Frame *wider = NEW(arena, Frame);
    wider->items = frame->items;
    VEC_EACH (exempt, frame->exempt) {
        VEC_EACH (place, *universe_places(universe, *exempt)) {
            if (place->root != *exempt && types_have(known, place->root))
                continue;
            if (place->root == *exempt || (place->offset == 0 && (*exempt)->kind == TYPE_STRUCT))
                types_add(arena, &wider->exempt, place->root);
            VEC_EACH (cell, place->root->cells)
                if (cell->offset >= place->offset && cell->offset < place->offset + (*exempt)->size)
                    places_add(arena, &wider->exempt_cells, (Place){place->root, cell->offset});
        }
    }
    return wider;
}

/* What lies behind a void * or an incomplete type is not known. */
static bool is_opaque(const Type *pointee)
{
    return pointee->kind == TYPE_VOID ||
           (pointee->kind == TYPE_STRUCT && pointee->size == 0 && pointee->members.count == 0);
}

/* The functions that add what is reached say whether that has a bound at all. */
static bool exempt_pointee(Universe *universe, Frame *frame, const Type *pointee);

static bool exempt_targets(Universe *universe, Frame *frame, const Type *type)
{
    if (type->kind == TYPE_POINTER)
        return exempt_pointee(universe, frame, type->target);
    if (type->kind == TYPE_ARRAY)
        return exempt_targets(universe, frame, type->target);
    VEC_EACH (member, type->members)
        if (!exempt_targets(universe, frame, member->type))
            return false;
    return true;
}

static bool exempt_object(Universe *universe, Frame *frame, const Type *type)
{
    return !types_add(universe->arena, &frame->exempt, universe_root_for(universe, type)) ||
           exempt_targets(universe, frame, type);
}

/* A pointer to a struct leads to the object around it, and one to a scalar to that cell alone. */
static bool exempt_pointee(Universe *universe, Frame *frame, const Type *pointee)
{
    if (is_opaque(pointee) || pointee->kind == TYPE_FUNCTION)
        return pointee->kind == TYPE_FUNCTION;
    VEC_EACH (place, *universe_places(universe, pointee)) {
        if (pointee->kind != TYPE_STRUCT && place->root != universe_root_for(universe, pointee))
            places_add(universe->arena, &frame->exempt_cells, *place);
        else if (!exempt_object(universe, frame, place->root))
            return false;
    }
    return true;
}

static bool add_reach(Universe *universe, Frame *frame, const Expr *pointer, unsigned depth);

static bool add_object(Universe *universe, Frame *frame, const Expr *pointer, unsigned depth)
{
    Arena *arena = universe->arena;
    const Type *type = pointer->type->target;
    Link *link = NEW(arena, Link);
    link->node = type;
    VEC_EACH (cell, type->cells)
        if (cell->kind == CELL_POINTER && cell->type->target == type)
            VEC_PUSH(arena, link->fields, cell->offset);
    bool is_node = link->fields.count > 0;
    VEC_EACH (place, *universe_places(universe, type))
        if (is_node && place->root != type)
            return exempt_pointee(universe, frame, type);
    add_item(arena, frame, is_node ? expr_shape(arena, EXPR_NODES, pointer, NULL, link) : pointer);
    VEC_EACH (cell, type->cells) {
        if (cell->kind == CELL_BYTES && !exempt_targets(universe, frame, cell->type))
            return false;
        if (cell->kind != CELL_POINTER || cell->type->target == type)
            continue;
        const Expr *field =
            expr_offset(arena, pointer, cell->offset, universe->program->void_pointer);
        if (!add_reach(universe, frame, expr_load(arena, field, cell->type),
                       is_node ? MAX_REACH_DEPTH : depth + 1))
            return false;
    }
    return true;
}

/* The struct around a pointer, or NULL if there is none. */
static const Expr *container(Universe *universe, const Expr *pointer, Place place)
{
    Arena *arena = universe->arena;
    const Type *type = pointer_type(arena, universe->program, place.root);
    const Expr *start = expr_new(
        arena, (Expr){.kind = EXPR_OFFSET, .type = type, .a = pointer, .number = -place.offset});
    return expr_choice(arena, expr_unary(arena, EXPR_VALID, start), start,
                       expr_constant(arena, type, 0));
}

static bool add_reach(Universe *universe, Frame *frame, const Expr *pointer, unsigned depth)
{
    const Type *type = pointer->type->target;
    if (depth == MAX_REACH_DEPTH || is_opaque(type) || type->kind == TYPE_FUNCTION)
        return exempt_pointee(universe, frame, type);
    if (depth == 0 || type->kind == TYPE_STRUCT)
        VEC_EACH (place, *universe_places(universe, type))
            if (place->root->kind == TYPE_STRUCT && place->root != type &&
                !add_object(universe, frame, container(universe, pointer, *place),
                            MAX_REACH_DEPTH - 1))
                return false;
    return add_object(universe, frame, pointer, depth);
}

const Frame *frame_from_reach(Universe *universe, const Function *function, const Globals *named)
{
    Arena *arena = universe->arena;
    const Program *program = universe->program;
    Frame *frame = NEW(arena, Frame);
    for (uint32_t i = 0; i < function->parameters.count; i++) {
        const Type *type = function->parameters.items[i]->type;
        if (type->kind == TYPE_POINTER &&
            !add_reach(universe, frame, expr_param(arena, type, i), 0))
            return NULL;
    }
    if (function->role == ROLE_UNSEEN)
        return frame;
    VEC_EACH (global, *named)
        if ((*global)->name &&
            !add_object(universe, frame, address_of_global(arena, program, *global), 0))
            return NULL;
    VEC_EACH (global, program->globals)
        if ((*global)->name && !globals_have(named, *global) &&
            !exempt_object(universe, frame, (*global)->type))
            return NULL;
    VEC_EACH (type, program->unused_globals)
        if (!exempt_object(universe, frame, *type))
            return NULL;
    return frame;
}

static const Expr *lies_in(Arena *arena, const Expr *pointer, const Expr *region)
{
    return region->sort == SORT_SET ? expr_binary(arena, EXPR_MEMBER, pointer, region)
                                    : expr_compare(arena, OPERATOR_EQ, pointer, region);
}

static const Expr *hangs_off(Arena *arena, const Program *program, const Expr *object,
                             const Expr *region, const Cell *cell)
{
    Variable *owner = NEW(arena, Variable);
    *owner = (Variable){.name = "owner", .type = region->type};
    bool is_set = region->sort == SORT_SET;
    const Expr *field = expr_offset(arena, is_set ? expr_bound(arena, owner) : region, cell->offset,
                                    program->void_pointer);
    const Expr *held =
        expr_compare(arena, OPERATOR_EQ, expr_load(arena, field, cell->type), object);
    return is_set ? expr_quantifier(arena, EXPR_EXISTS, owner, region, held) : held;
}

static void add_ways_among(Arena *arena, AllocationPost *post, const Expr *region)
{
    const Expr *object = expr_bound(arena, post->object);
    const Type *type = region->type->target;
    Offsets offsets = {0};
    if (type->kind == TYPE_VOID || place_fits((Place){post->root, 0}, type))
        VEC_PUSH(arena, offsets, 0);
    else if (type->kind == TYPE_STRUCT)
        type_offsets_of(arena, post->root, type, &offsets);
    VEC_EACH (offset, offsets)
        VEC_PUSH(arena, post->ways,
                 lies_in(arena,
                         *offset ? expr_offset(arena, object, *offset, region->type) : object,
                         region));
}

static void add_ways_off(Arena *arena, const Program *program, AllocationPost *post,
                         const Expr *region)
{
    const Expr *object = expr_bound(arena, post->object);
    const Type *type = region->type->target;
    VEC_EACH (cell, type->cells) {
        if (cell->kind != CELL_POINTER || (region->sort == SORT_SET && type == post->root))
            continue;
        const Type *held = cell->type->target;
        if (held->kind == TYPE_VOID ? post->root != type : place_fits((Place){post->root, 0}, held))
            VEC_PUSH(arena, post->ways, hangs_off(arena, program, object, region, cell));
    }
}

AllocationPosts allocation_posts_from_ensures(Arena *arena, const Program *program,
                                              const Function *function, const Types *allocates,
                                              bool is_narrow)
{
    AllocationPosts posts = {0};
    Exprs regions = regions_of(arena, &function->contract->ensures);
    if (function->result->kind == TYPE_POINTER)
        add_region(arena, &regions,
                   expr_new(arena, (Expr){.kind = EXPR_RESULT, .type = function->result}));
    VEC_EACH (root, *allocates) {
        Variable *object = NEW(arena, Variable);
        *object = (Variable){.name = "object", .type = pointer_type(arena, program, *root)};
        AllocationPost post = {*root, object, {0}};
        VEC_EACH (region, regions)
            add_ways_among(arena, &post, *region);
        if (!is_narrow || post.ways.count == 0 || (*root)->kind != TYPE_STRUCT)
            VEC_EACH (region, regions)
                add_ways_off(arena, program, &post, *region);
        VEC_PUSH(arena, posts, post);
    }
    return posts;
}
