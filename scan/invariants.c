/* A reading is walked once for each head, and all its claims are then judged on that walk. */
#include "scan/invariants.h"

#include <string.h>

enum { MOST_FIELDS = 48, MOST_LAYOUTS = 8, MOST_CLAIMS = 4000, MOST_NODES = 200 };

typedef VEC(HeadField) HeadFields;

typedef struct {
    Arena *arena;
    Invariants *invariants;
    Sequence *sequence;
    const HeadReading *reading;
    uint32_t head;
    Value flaw, wanted;
} HeadWalk;

static const Cell *cell_named(const Type *type, const char *path)
{
    VEC_EACH (cell, type->cells)
        if (path && strcmp(cell->path, path) == 0)
            return cell;
    return NULL;
}

static void add_claim(Arena *arena, Invariants *invariants, ClaimKind kind, HeadField field)
{
    VEC_PUSH(arena, invariants->claims,
             (HeadClaim){kind, invariants->readings.count, field, false});
}

static bool points_to_link(const Cell *cell, const Type *node)
{
    return cell->kind == CELL_POINTER && cell->type->target->kind == TYPE_POINTER &&
           cell->type->target->target == node;
}

static void add_claims(Arena *arena, Invariants *invariants, const HeadReading *reading,
                       HeadFields fields)
{
    const Type *node = reading->node;
    bool is_list = reading->layout->shape == SHAPE_LIST;
    add_claim(arena, invariants, CLAIM_SHAPE, reading->first);
    if (reading->layout->back)
        add_claim(arena, invariants, CLAIM_BACK,
                  (HeadField){.cell = cell_named(node, reading->layout->back)});
    VEC_EACH (cell, node->cells)
        if (is_list && points_to_link(cell, node))
            add_claim(arena, invariants, CLAIM_BACK_LINK, (HeadField){.cell = cell});
    VEC_EACH (field, fields) {
        const Cell *cell = field->cell;
        if (cell == reading->first.cell && field->global == reading->first.global)
            continue;
        if (cell->kind == CELL_INT && cell->type->kind == TYPE_INT && !cell->type->is_bool)
            add_claim(arena, invariants, CLAIM_COUNT, *field);
        else if (is_list && cell->kind == CELL_POINTER && cell->type->target == node)
            add_claim(arena, invariants, CLAIM_LAST, *field);
        else if (is_list && points_to_link(cell, node))
            add_claim(arena, invariants, CLAIM_END, *field);
    }
}

/* The offset in the field's object of an embedded node that the field lies in, or -1. */
static int64_t node_around(Arena *arena, const Type *whole, const Cell *cell, const Type *node)
{
    Offsets offsets = {0};
    type_offsets_of(arena, whole, node, &offsets);
    VEC_EACH (offset, offsets)
        if (cell->offset >= *offset && cell->offset < *offset + node->size)
            return *offset;
    return -1;
}

static void add_readings(Arena *arena, Invariants *invariants, const Type *head, HeadField first,
                         HeadFields fields)
{
    const Type *node = first.cell->type->target;
    int64_t around = node_around(arena, head ? head : first.global->type, first.cell, node);
    Layouts layouts = layouts_of(arena, node);
    for (uint32_t i = 0; i < layouts.count && i < MOST_LAYOUTS; i++) {
        HeadReading reading = {head, first, node, &layouts.items[i], .has_sentinel = around >= 0};
        VEC_EACH (path, reading.layout->forward)
            VEC_PUSH(arena, reading.links, cell_named(node, *path)->offset);
        bool fits =
            !reading.has_sentinel || (reading.layout->shape == SHAPE_RING &&
                                      first.cell->offset == around + reading.links.items[0]);
        if (!fits || reading.layout->shape == SHAPE_DAG || invariants->claims.count > MOST_CLAIMS)
            continue;
        reading.first_claim = invariants->claims.count;
        add_claims(arena, invariants, &reading, fields);
        reading.end_claim = invariants->claims.count;
        VEC_PUSH(arena, invariants->readings, reading);
    }
}

static void read_head(Arena *arena, Invariants *invariants, const Type *head, HeadFields fields)
{
    VEC_EACH (field, fields) {
        const Cell *cell = field->cell;
        if (cell->kind == CELL_POINTER && cell->type->target != head &&
            is_linked(cell->type->target))
            add_readings(arena, invariants, head, *field, fields);
    }
}

static void add_fields(Arena *arena, HeadFields *fields, const Global *global, const Type *type)
{
    VEC_EACH (cell, type->cells)
        if (cell->kind != CELL_BYTES && fields->count < MOST_FIELDS)
            VEC_PUSH(arena, *fields, (HeadField){global, cell});
}

Invariants invariants_new(Arena *arena, const ScannedModule *module)
{
    const Program *program = module->program;
    Invariants invariants = {.is_read = NEW_ARRAY(arena, bool, program->types.count)};
    HeadFields fields = {0};
    VEC_EACH (each, program->globals) {
        const Global *global = *each;
        if (global->unit == 0 && global->name && global->is_defined && !global->is_constant &&
            !global->is_local && !is_library_state(global))
            add_fields(arena, &fields, global, global->type);
    }
    read_head(arena, &invariants, NULL, fields);
    return invariants;
}

static Value address_of(Sequence *sequence, HeadField field, uint32_t head)
{
    return (Value){field.global ? sequence_global(sequence, field.global).object : head,
                   field.cell->offset};
}

static Value plus(Value pointer, int64_t bytes)
{
    return (Value){pointer.object, pointer.number + bytes};
}

static bool holds_value(HeadWalk *survey, Value address, const Cell *cell, Value wanted)
{
    Value value;
    survey->flaw = address;
    survey->wanted = wanted;
    return sequence_peek(survey->sequence, address, cell, &value) && same_value(value, wanted);
}

static Value first_link(const HeadWalk *survey)
{
    return address_of(survey->sequence, survey->reading->first, survey->head);
}

static bool was_walked(const HeadWalk *survey, Value node)
{
    VEC_EACH (known, survey->invariants->walked)
        if (same_value(*known, node))
            return true;
    return false;
}

/* Lists the nodes from the link at that address on, and says whether they have the shape. */
static bool walk_from(HeadWalk *survey, Value link)
{
    const HeadReading *reading = survey->reading;
    Invariants *invariants = survey->invariants;
    bool is_ring = reading->layout->shape == SHAPE_RING;
    Value node;
    survey->flaw = link;
    if (!sequence_peek(survey->sequence, link, reading->first.cell, &node))
        return false;
    if (same_value(node, (Value){0}))
        return !is_ring || invariants->walked.count == 0;
    if (reading->has_sentinel ? same_value(plus(node, reading->links.items[0]), first_link(survey))
                              : is_ring && invariants->walked.count > 0 &&
                                    same_value(node, invariants->walked.items[0]))
        return true;
    if (was_walked(survey, node) || invariants->walked.count == MOST_NODES ||
        !sequence_object(survey->sequence, node.object).is_live)
        return false;
    VEC_PUSH(survey->arena, invariants->walked, node);
    VEC_EACH (offset, reading->links)
        if (!walk_from(survey, plus(node, *offset)))
            return false;
    return true;
}

static bool points_back(HeadWalk *survey, const HeadClaim *claim, Value node, Value link)
{
    const Cell *back = claim->field.cell;
    Value next;
    if (!sequence_peek(survey->sequence, link, survey->reading->first.cell, &next) || !next.object)
        return true;
    return holds_value(survey, plus(next, back->offset), back,
                       claim->kind == CLAIM_BACK ? node : link);
}

static bool all_point_back(HeadWalk *survey, const HeadClaim *claim)
{
    const HeadReading *reading = survey->reading;
    Value first = first_link(survey);
    if ((reading->has_sentinel || claim->kind == CLAIM_BACK_LINK) &&
        !points_back(survey, claim, plus(first, -reading->links.items[0]), first))
        return false;
    VEC_EACH (node, survey->invariants->walked)
        VEC_EACH (offset, reading->links)
            if (!points_back(survey, claim, *node, plus(*node, *offset)))
                return false;
    return true;
}

static bool claim_holds(HeadWalk *survey, const HeadClaim *claim)
{
    if (claim->kind == CLAIM_SHAPE)
        return true;
    if (claim->kind == CLAIM_BACK || claim->kind == CLAIM_BACK_LINK)
        return all_point_back(survey, claim);

    uint32_t count = survey->invariants->walked.count;
    Value last = count > 0 ? VEC_LAST(survey->invariants->walked) : (Value){0};
    Value wanted = claim->kind == CLAIM_COUNT  ? (Value){0, count}
                   : claim->kind == CLAIM_LAST ? last
                   : count > 0                 ? plus(last, survey->reading->links.items[0])
                                               : first_link(survey);
    return holds_value(survey, address_of(survey->sequence, claim->field, survey->head),
                       claim->field.cell, wanted);
}

static void survey_head(HeadWalk *survey, Standings *standings)
{
    Invariants *invariants = survey->invariants;
    bool is_walked = false, has_shape = false;
    Value misshapen = {0};
    for (uint32_t i = survey->reading->first_claim; i < survey->reading->end_claim; i++) {
        if (invariants->claims.items[i].is_refuted)
            continue;
        if (!is_walked) {
            invariants->walked.count = 0;
            has_shape = walk_from(survey, first_link(survey));
            misshapen = survey->flaw;
            is_walked = true;
        }
        ClaimState *standing = &standings->items[i];
        standing->heads++;
        standing->nodes += invariants->walked.count;

        if (has_shape && claim_holds(survey, &invariants->claims.items[i]))
            continue;
        standing->fails = true;
        standing->is_empty = invariants->walked.count == 0;
        standing->head = survey->head;
        standing->wanted = survey->wanted;
        standing->flaw = has_shape ? survey->flaw : misshapen;
    }
}

static bool is_head(const ObjectState *state, uint32_t mark)
{
    return (state->marks & mark) && state->is.is_live && !state->is.global &&
           (state->is.type->kind == TYPE_STRUCT ||
            (state->is.type->kind == TYPE_POINTER && state->is.holding == HELD_BY_CALLER));
}

void evaluate_claims(Arena *arena, Invariants *invariants, const ScannedModule *module,
                     Sequence *sequence, const HeapGraph *heap, uint32_t mark, Standings *standings)
{
    VEC_EACH (state, heap->objects) {
        if (!is_head(state, mark) || invariants->is_read[state->is.type->id])
            continue;
        invariants->is_read[state->is.type->id] = true;
        HeadFields fields = {0};
        add_fields(arena, &fields, NULL, state->is.type);
        read_head(arena, invariants, state->is.type, fields);
    }
    standings->count = 0;
    while (standings->count < invariants->claims.count)
        VEC_PUSH(arena, *standings, (ClaimState){0});

    VEC_EACH (reading, invariants->readings) {
        HeadWalk survey = {arena, invariants, sequence, reading, .head = 0};
        if (!reading->head)
            survey_head(&survey, standings);
        else if (!reading->has_sentinel || !role_of(module, reading->head)->is_node)
            for (survey.head = 0; survey.head < heap->objects.count; survey.head++)
                if (heap->objects.items[survey.head].is.type == reading->head &&
                    is_head(&heap->objects.items[survey.head], mark))
                    survey_head(&survey, standings);
    }
}

static bool finds_more(const Standings *standings, const HeadReading *a, const HeadReading *b)
{
    ClaimState of_a = standings->items[a->first_claim], of_b = standings->items[b->first_claim];
    return a->head == b->head && a->first.global == b->first.global &&
           a->first.cell == b->first.cell && !of_a.fails && !of_b.fails && of_a.nodes > of_b.nodes;
}

void refute_partial_readings(Invariants *invariants, const Standings *standings)
{
    VEC_EACH (reading, invariants->readings) {
        bool is_partial = false;
        if (standings->items[reading->first_claim].nodes == 0)
            continue;
        VEC_EACH (other, invariants->readings)
            is_partial |= finds_more(standings, other, reading);
        for (uint32_t i = reading->first_claim; is_partial && i < reading->end_claim; i++)
            invariants->claims.items[i].is_refuted = true;
    }
}

static const char *field_text(Arena *arena, HeadField field, const char *name)
{
    const char *path = field.cell->path;
    if (field.global)
        return arena_format(arena, "%s%s%s", field.global->name, *path && *path != '[' ? "." : "",
                            path);
    return *path ? arena_format(arena, "%s->%s", name, path) : arena_format(arena, "*%s", name);
}

const char *claim_text(Arena *arena, const Invariants *invariants, const HeadClaim *claim,
                       const char *name)
{
    static const char *const shapes[] = {
        [SHAPE_LIST] = "list", [SHAPE_RING] = "ring", [SHAPE_TREE] = "tree"};
    const HeadReading *reading = &invariants->readings.items[claim->reading];
    const char *first = field_text(arena, reading->first, name), *link = reading->layout->link;
    const char *field = field_text(arena, claim->field, name), *back = claim->field.cell->path;
    Shape shape = reading->layout->shape;
    switch (claim->kind) {
    case CLAIM_SHAPE:
        return arena_format(arena, "%s(%s, %s)", shapes[shape], first, link);
    case CLAIM_BACK:
        return shape == SHAPE_TREE
                   ? arena_format(arena, "knows_parents(%s, %s, %s, %s)", first,
                                  reading->layout->forward.items[0],
                                  VEC_LAST(reading->layout->forward), back)
                   : arena_format(arena, "d%s(%s, %s, %s)", shapes[shape], first, link, back);
    case CLAIM_BACK_LINK:
        return arena_format(arena, "\\forall n \\in nodes(%s, %s); *n->%s == n", first, link, back);
    case CLAIM_COUNT:
        return arena_format(arena, "%s == \\card(nodes(%s, %s))%s", field, first, link,
                            reading->has_sentinel ? " - 1" : "");
    default:
        return arena_format(arena, "%s(%s, %s, %s)",
                            claim->kind == CLAIM_LAST ? "is_last" : "is_end", field, first, link);
    }
}

NodeCount node_count_of(const Invariants *invariants, Sequence *sequence, const HeadClaim *claim,
                        uint32_t head)
{
    const HeadReading *reading = &invariants->readings.items[claim->reading];
    return (NodeCount){address_of(sequence, claim->field, head),
                       address_of(sequence, reading->first, head), claim->field.cell->size,
                       reading->links, reading->has_sentinel};
}
