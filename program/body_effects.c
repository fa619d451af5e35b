/* A flow-insensitive points-to analysis. Each local, allocation and call is an abstract object with
 * a bit of its own, and what is done to those alone is nothing to the caller. */
#include "program/body_effects.h"

#include "program/pointees.h"

enum { FIRST_SITE = 2 * PARAMETER_BITS + 1, SITES = 64 - FIRST_SITE };
/* A longer list would tell a caller little. */
enum { MAX_CELLS = 256, MAX_FREED_TYPES = 64, MAX_GLOBALS = 32 };

typedef struct {
    Arena *arena;
    const Function *function;
    const CallTargets *targets;
    const Pointee *pointees;
    SideEffects *effects;
    PointsTo *values;
    uint8_t *sites;           /* for each value */
    PointsTo contents[SITES]; /* the pointers that are stored in each */
    PointsTo on_heap, escaped, returned;
    bool has_grown;
} EffectsReader;

static void grow(EffectsReader *r, PointsTo *set, PointsTo more)
{
    r->has_grown |= (more & ~*set) != 0;
    *set |= more;
}

static PointsTo site_of(const EffectsReader *r, const Instruction *value)
{
    return NEW_OBJECTS << r->sites[value - r->function->values.items];
}

static PointsTo loaded_from(const EffectsReader *r, PointsTo address)
{
    PointsTo found = (address & (ELSEWHERE | BEHIND_PARAMETERS)) | (address & AT_PARAMETERS)
                                                                       << PARAMETER_BITS;
    for (PointsTo sites = address >> FIRST_SITE; sites; sites &= sites - 1)
        found |= r->contents[__builtin_ctzll(sites)];
    return found;
}

static PointsTo behind(const EffectsReader *r, PointsTo address)
{
    PointsTo found = loaded_from(r, address);
    for (PointsTo before = 0; found != before;) {
        before = found;
        found |= loaded_from(r, found);
    }
    return found;
}

static void store_into(EffectsReader *r, PointsTo address, PointsTo value)
{
    for (PointsTo sites = address >> FIRST_SITE; sites; sites &= sites - 1)
        grow(r, &r->contents[__builtin_ctzll(sites)], value);
    if (address & OLD_OBJECTS)
        grow(r, &r->escaped, value);
}

static void add_global(EffectsReader *r, const Global *global)
{
    VEC_EACH (known, r->effects->globals)
        if (*known == global)
            return;
    if (r->effects->globals.count == MAX_GLOBALS)
        r->effects->does_anything = true;
    else
        VEC_PUSH(r->arena, r->effects->globals, global);
}

static void add_cell(EffectsReader *r, TypedCell cell)
{
    SideEffects *effects = r->effects;
    effects->writes_untyped |= effects->cells.count == MAX_CELLS;
    if (effects->writes_untyped)
        return;
    VEC_EACH (known, effects->cells)
        if (known->type == cell.type && known->offset == cell.offset)
            return;
    VEC_PUSH(r->arena, effects->cells, cell);
}

static void add_freed_type(EffectsReader *r, const Type *type)
{
    SideEffects *effects = r->effects;
    effects->frees_untyped |= !type || effects->freed_types.count == MAX_FREED_TYPES;
    if (effects->frees_untyped)
        return;
    VEC_EACH (known, effects->freed_types)
        if (*known == type)
            return;
    VEC_PUSH(r->arena, effects->freed_types, type);
}

/* Notes which object is written. Says whether the cells matter too. */
static bool note_written_object(EffectsReader *r, ValueId address)
{
    const Global *global = address_root(r->function, address)->global;
    if (global && !global->is_constant)
        add_global(r, global);
    else if (!global)
        r->effects->written |= r->values[address] & OLD_OBJECTS;
    return !global && (r->values[address] & OLD_OBJECTS);
}

/* With no `cell`, anything from the address on may be overwritten. */
static void note_write(EffectsReader *r, ValueId address, const Cell *cell)
{
    Pointee at = r->pointees[address];
    PointsTo old = r->values[address] & OLD_OBJECTS;
    if (!note_written_object(r, address))
        return;
    if (cell && !type_is_character(at.type)) {
        add_cell(r, (TypedCell){at.type, cell->offset});
        return;
    }
    r->effects->blurred |= old & AT_PARAMETERS;
    if (!(old & ~AT_PARAMETERS))
        return;
    if (!at.type || at.type->size == 0 || !type_cell_at(at.type, at.offset))
        r->effects->writes_untyped = true;
    else
        VEC_EACH (each, at.type->cells)
            if (each->offset + each->size > at.offset)
                add_cell(r, (TypedCell){at.type, each->offset});
}

/* A block that starts in an array of plain data is taken to stay inside it. */
static void note_block_write(EffectsReader *r, ValueId address)
{
    Pointee at = r->pointees[address];
    const Cell *cell = pointee_cell(at, 1, false);
    note_write(r, address, cell && cell->kind == CELL_BYTES && at.offset > 0 ? cell : NULL);
}

static void note_free(EffectsReader *r, ValueId pointer)
{
    PointsTo old = r->values[pointer] & OLD_OBJECTS;
    r->effects->freed |= old;
    if (old & ~AT_PARAMETERS)
        add_freed_type(r, r->pointees[pointer].type);
}

static void read_store(EffectsReader *r, const Instruction *store)
{
    ValueId address = store->operands.items[0];
    const Instruction *value = &r->function->values.items[store->operands.items[1]];
    Pointee at = r->pointees[address];
    const Cell *cell = pointee_cell(at, (value->width + 7) / 8, value->is_pointer);
    if (!cell && value->is_pointer && type_is_character(at.type))
        r->effects->writes_untyped |= (r->values[address] & OLD_OBJECTS) != 0;
    note_write(r, address, cell);
    store_into(r, r->values[address], r->values[store->operands.items[1]]);
}

/* A pointer that comes from no cell for one, as with va_arg, may be any. */
static PointsTo read_load(EffectsReader *r, const Instruction *load)
{
    ValueId address = load->operands.items[0];
    const Global *global = address_root(r->function, address)->global;
    const Type *type = r->pointees[address].type;
    if (global)
        r->effects->follows_globals |= load->is_pointer && global->name && !global->is_constant;
    else if (type && type->kind == TYPE_STRUCT)
        r->effects->read |= r->values[address] & OLD_OBJECTS;
    return loaded_from(r, r->values[address]) |
           (pointee_cell(r->pointees[address], 0, true) ? 0 : ELSEWHERE);
}

/* A callee's objects in the caller's terms. It gets its further arguments from elsewhere. */
static PointsTo in_caller(const EffectsReader *r, const Instruction *call, PointsTo in_callee)
{
    PointsTo found = (in_callee & ELSEWHERE) | (in_callee & NEW_OBJECTS ? site_of(r, call) : 0);
    for (uint32_t i = 0; i < call->operands.count - !call->function; i++) {
        PointsTo argument = r->values[call->operands.items[i]];
        if (in_callee & at_parameter(i))
            found |= argument;
        if (in_callee & at_parameter(i) << PARAMETER_BITS)
            found |= behind(r, argument);
    }
    if (in_callee & ELSEWHERE)
        VEC_EACH (binding, call->bindings)
            found |= r->values[binding->value];
    return found;
}

/* Says whether the callee's typed cells may be among the caller's old objects. */
static bool pass_arguments(EffectsReader *r, const Instruction *call, const Function *callee)
{
    const SideEffects *inner = callee->side_effects;
    bool writes_old = false;
    for (uint32_t i = 0; i < call->operands.count && i < callee->parameters.count; i++) {
        ValueId argument = call->operands.items[i];
        if (inner->freed & at_parameter(i))
            note_free(r, argument);
        if (inner->blurred & at_parameter(i))
            note_block_write(r, argument);
        if (inner->written & at_parameter(i))
            writes_old |= note_written_object(r, argument);
    }
    return writes_old;
}

static PointsTo call_body(EffectsReader *r, const Instruction *call, const Function *callee)
{
    SideEffects *effects = r->effects;
    const SideEffects inner = *callee->side_effects;
    PointsTo written = in_caller(r, call, inner.written & ~AT_PARAMETERS) & OLD_OBJECTS;
    PointsTo freed = in_caller(r, call, inner.freed & ~AT_PARAMETERS) & OLD_OBJECTS;
    bool writes_old = pass_arguments(r, call, callee) || written;
    effects->written |= written;
    effects->freed |= freed;
    effects->read |= in_caller(r, call, inner.read) & OLD_OBJECTS;
    effects->writes_untyped |= writes_old && inner.writes_untyped;
    effects->frees_untyped |= freed && inner.frees_untyped;
    effects->does_anything |= inner.does_anything;
    effects->follows_globals |= inner.follows_globals;
    effects->unseen = effects->unseen ? effects->unseen : inner.unseen;
    effects->sink = effects->sink ? effects->sink : inner.sink;
    if (callee != r->function) {
        for (uint32_t i = 0; writes_old && i < inner.cells.count; i++)
            add_cell(r, inner.cells.items[i]);
        for (uint32_t i = 0; freed && i < inner.freed_types.count; i++)
            add_freed_type(r, inner.freed_types.items[i]);
        VEC_EACH (global, inner.globals)
            add_global(r, *global);
    }
    store_into(r,
               in_caller(r, call, inner.written) | site_of(r, call) |
                   (inner.globals.count ? ELSEWHERE : 0),
               in_caller(r, call, inner.stored));
    return in_caller(r, call, inner.returned);
}

/* The default for code that is not seen: it changes and frees what its arguments reach. */
static PointsTo call_unseen(EffectsReader *r, const Instruction *call, const char *name)
{
    SideEffects *effects = r->effects;
    PointsTo handed = ELSEWHERE;
    effects->unseen = effects->unseen ? effects->unseen : name;
    VEC_EACH (binding, call->bindings)
        handed |= r->values[binding->value] | behind(r, r->values[binding->value]);
    for (uint32_t i = 0; i < call->bindings.count; i++) {
        ValueId argument = call->bindings.items[i].value;
        const Type *type = call->bindings.items[i].variable->type->target;
        const Instruction *root = address_root(r->function, argument);
        if (!is_writable(call, i) || root->opcode == OP_CONSTANT)
            continue;
        note_block_write(r, argument);
        if (!root->global)
            note_free(r, argument);
        type = root->global ? root->global->type : makes_local(root) ? root->type : type;
        if (type->kind == TYPE_FUNCTION || type_may_hold_pointers(type)) {
            PointsTo reached = behind(r, r->values[argument]);
            effects->does_anything |= type->kind == TYPE_FUNCTION || (reached & OLD_OBJECTS);
            store_into(r, r->values[argument] | reached, handed);
        }
    }
    return handed;
}

/* Of a contract with no body, only that it assigns nothing is made use of. */
static PointsTo call_contract(EffectsReader *r, const Instruction *call, const Contract *contract)
{
    r->effects->does_anything |= !contract->has_assigns;
    VEC_EACH (item, contract->assigns) {
        if (item->base->kind == EXPR_GLOBAL)
            add_global(r, item->base->global);
        else
            r->effects->does_anything = true;
    }
    PointsTo handed = in_caller(r, call, OLD_OBJECTS | NEW_OBJECTS);
    store_into(r, site_of(r, call) | (contract->assigns.count ? ELSEWHERE : 0), handed);
    return handed;
}

static PointsTo read_call(EffectsReader *r, const Instruction *call)
{
    const CallTargets *targets = &r->targets[call - r->function->values.items];
    PointsTo result = targets->is_open ? call_unseen(r, call, "a callback") : 0;
    if (targets->sink && !r->effects->sink)
        r->effects->sink = targets->sink->name;
    r->on_heap |= site_of(r, call);
    VEC_EACH (each, targets->callees) {
        const Function *callee = *each;
        const Contract *contract = callee->contract;
        if (contract && (contract->trusted || !callee->side_effects))
            result |= call_contract(r, call, contract);
        else
            result |= callee->side_effects ? call_body(r, call, callee)
                                           : call_unseen(r, call, callee->name);
    }
    return result;
}

static PointsTo address_of(const Global *global)
{
    return global->is_constant && !type_may_hold_pointers(global->type) ? 0 : ELSEWHERE;
}

static PointsTo read_value(EffectsReader *r, const Instruction *value)
{
    const ValueId *operands = value->operands.items;
    PointsTo found = 0;
    switch (value->opcode) {
    case OP_CONSTANT:
    case OP_UNINITIALISED:
    case OP_FUNCTION:
        return 0;
    case OP_PARAM:
        return at_parameter(value->number);
    case OP_GLOBAL:
        return address_of(value->global);
    case OP_ALLOC:
        r->on_heap |= makes_local(value) ? 0 : site_of(r, value);
        return site_of(r, value);
    case OP_LOCAL:
        return site_of(r, value);
    case OP_OFFSET:
    case OP_INDEX:
        /* The struct around a parameter's target is more than that. */
        found = r->values[operands[0]];
        return found | (value->number < 0 && value->type ? loaded_from(r, found & OLD_OBJECTS) : 0);
    case OP_PHI:
    case OP_SELECT:
        VEC_EACH (operand, value->operands)
            found |= r->values[*operand];
        return found;
    case OP_LOAD:
        return read_load(r, value);
    case OP_CALL:
        return read_call(r, value);
    default:
        return ELSEWHERE;
    }
}

static void read_effect(EffectsReader *r, const Instruction *value)
{
    const ValueId *operands = value->operands.items;
    if (value->opcode == OP_STORE)
        read_store(r, value);
    if (value->opcode == OP_COPY)
        store_into(r, r->values[operands[0]], loaded_from(r, r->values[operands[1]]));
    if (value->opcode == OP_COPY || value->opcode == OP_FILL ||
        (value->opcode == OP_TOUCH && value->number == 1))
        note_block_write(r, operands[0]);
    if (value->opcode == OP_FREE && value->number == 0)
        note_free(r, operands[0]);
    if (value->opcode == OP_RETURN && value->operands.count > 0)
        grow(r, &r->returned, r->values[operands[0]]);
    r->effects->does_anything |=
        ((value->opcode == OP_FREE || value->opcode == OP_ALLOC) && (value->number & IN_POOL)) ||
        (value->opcode == OP_UNSUPPORTED && value->number != OBSTACLE_VALUE);
}

static bool comes_back(const CallTargets *targets)
{
    VEC_EACH (callee, targets->callees)
        if (!(*callee)->side_effects || (*callee)->side_effects->returns)
            return true;
    return targets->is_open || targets->sink;
}

/* Whether a run can get from the start of the block to a return. Past an obstacle it may. */
static bool leads_to_return(const EffectsReader *r, const Block *block, const bool *known)
{
    VEC_EACH (id, block->instructions) {
        const Instruction *value = &r->function->values.items[*id];
        if (value->opcode == OP_CALL && !starts_thread(value) && !comes_back(&r->targets[*id]))
            return false;
        if (value->opcode == OP_RETURN ||
            (value->opcode == OP_UNSUPPORTED && value->number != OBSTACLE_VALUE))
            return true;
    }
    VEC_EACH (successor, block->successors)
        if (known[*successor])
            return true;
    return false;
}

static const bool *find_returning_blocks(Arena *scratch, const EffectsReader *r)
{
    bool *known = NEW_ARRAY(scratch, bool, r->function->blocks.count);
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (BlockId id = r->function->blocks.count; id-- > 0;)
            if (!known[id] && leads_to_return(r, &r->function->blocks.items[id], known))
                has_grown = known[id] = true;
    }
    return known;
}

static void read_instruction(EffectsReader *r, ValueId id)
{
    const Instruction *value = &r->function->values.items[id];
    if (value->is_pointer || value->opcode == OP_CALL || value->opcode == OP_LOAD) {
        PointsTo found = read_value(r, value);
        grow(r, &r->values[id], value->is_pointer ? found : 0);
    }
    read_effect(r, value);
}

/* Once an object of the function's own has escaped, anything may be stored in it. */
static void read_once(EffectsReader *r, const bool *is_returning)
{
    const Function *function = r->function;
    for (ValueId id = 0; id < function->values.count; id++)
        if (function->values.items[id].opcode <= OP_LOCAL)
            read_instruction(r, id);
    for (BlockId block = 0; block < function->blocks.count; block++)
        if (is_returning[block])
            VEC_EACH (id, function->blocks.items[block].instructions)
                read_instruction(r, *id);
    grow(r, &r->escaped, behind(r, r->escaped & ~OLD_OBJECTS));
    store_into(r, r->escaped & ~OLD_OBJECTS, ELSEWHERE);
}

static PointsTo for_callers(const EffectsReader *r, PointsTo own)
{
    return (own & OLD_OBJECTS) | (own & r->on_heap ? NEW_OBJECTS : 0);
}

/* What it stores it may find again behind a parameter or elsewhere. */
static void conclude(EffectsReader *r)
{
    SideEffects *effects = r->effects;
    effects->returned |= for_callers(r, r->returned);
    effects->stored |= for_callers(r, r->escaped | behind(r, r->returned & ~OLD_OBJECTS));
    if (effects->written & ~AT_PARAMETERS)
        effects->written |= effects->stored & OLD_OBJECTS;
    if (effects->freed & ~AT_PARAMETERS)
        effects->freed |= effects->stored & OLD_OBJECTS;
    if (effects->returned & (BEHIND_PARAMETERS | ELSEWHERE))
        effects->returned |= effects->stored;
}

static bool say_the_same(const SideEffects *a, const SideEffects *b)
{
    return a->written == b->written && a->freed == b->freed && a->stored == b->stored &&
           a->returned == b->returned && a->read == b->read && a->blurred == b->blurred &&
           a->cells.count == b->cells.count && a->freed_types.count == b->freed_types.count &&
           a->globals.count == b->globals.count && a->writes_untyped == b->writes_untyped &&
           a->frees_untyped == b->frees_untyped && a->does_anything == b->does_anything &&
           a->returns == b->returns && a->unseen == b->unseen && a->sink == b->sink &&
           a->follows_globals == b->follows_globals;
}

bool add_body_effects(Arena *arena, const Function *function, const CallTargets *targets,
                      SideEffects *effects)
{
    Arena *scratch = arena_child(arena);
    const SideEffects before = *effects;
    EffectsReader r = {.arena = arena,
                       .function = function,
                       .targets = targets,
                       .pointees = find_pointees(scratch, function),
                       .effects = effects,
                       .values = NEW_ARRAY(scratch, PointsTo, function->values.count),
                       .sites = NEW_ARRAY(scratch, uint8_t, function->values.count),
                       .has_grown = true};
    for (ValueId id = 0, count = 0; id < function->values.count; id++) {
        Opcode opcode = function->values.items[id].opcode;
        if (opcode == OP_LOCAL || opcode == OP_ALLOC || opcode == OP_CALL)
            r.sites[id] = (uint8_t)(count++ % SITES);
    }
    const bool *is_returning = find_returning_blocks(scratch, &r);
    effects->returns = is_returning[0];
    effects->is_a_check = false;
    for (BlockId block = 0; block < function->blocks.count; block++)
        effects->is_a_check |= effects->returns && !is_returning[block];
    while (r.has_grown && !effects->does_anything) {
        r.has_grown = false;
        read_once(&r, is_returning);
    }
    conclude(&r);
    arena_free(scratch);
    return !say_the_same(&before, effects);
}
