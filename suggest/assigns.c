/* Starts from everything that the function might write, and drops each item that runs do not need.
 * Dropping the wide items first leaves the narrow ones. */
#include "suggest/assigns.h"

#include <string.h>

enum { MOST_ITEMS = 5 };

typedef enum {
    WIDTH_SET,       /* nodes(head, next) */
    WIDTH_OBJECT,    /* *q */
    WIDTH_SET_FIELD, /* nodes(head, next)->next */
    WIDTH_NEIGHBOUR, /* p->next->prev */
    WIDTH_FIELD,     /* p->next */
    WIDTH_COUNT,
} Width;

typedef struct {
    const char *text;
    Width width;
} AssignsItem;

typedef struct {
    Study *study;
    const Trial *trial;
    VEC(AssignsItem) items;
} Collector;

static void offer(Collector *collector, Width width, const char *text)
{
    VEC_EACH (item, collector->items)
        if (strcmp(item->text, text) == 0)
            return;
    if (study_read(collector->study, STUDY_TEXT(collector->study, "/*@ assigns %s; */", text)))
        VEC_PUSH(collector->study->arena, collector->items, (AssignsItem){text, width});
}

/* A store through a T ** does not say which link it is to. */
static bool may_write(const Study *study, const Type *type, const Member *member)
{
    unsigned uses = usage_at(&study->usage, (Spot){type, member->offset}, member->type->size);
    return uses || (member->offset == 0 && member->type->kind == TYPE_POINTER);
}

static void offer_fields(Collector *collector, Width width, const char *pointer, const Type *type)
{
    VEC_EACH (member, type->members)
        if (member->name && may_write(collector->study, type, member))
            offer(collector, width, text_field(collector->study->arena, pointer, member->name));
}

static void offer_object(Collector *collector, Width width, const char *pointer, const Type *type)
{
    Study *study = collector->study;
    offer_fields(collector, width, pointer, type);
    if (type->kind == TYPE_STRUCT && study->usage.frees && pointer[0] != '&')
        offer(collector, width == WIDTH_FIELD ? WIDTH_OBJECT : WIDTH_SET_FIELD,
              STUDY_TEXT(study, "{%s}", pointer));
    if (width == WIDTH_FIELD)
        offer(collector, type->kind == TYPE_STRUCT ? WIDTH_OBJECT : WIDTH_FIELD,
              text_target(study->arena, pointer));
    if (type->kind == TYPE_INT)
        offer(collector, WIDTH_SET,
              STUDY_TEXT(study, "%s[..]", text_conjunct(study->arena, pointer)));
}

static void offer_node(Collector *collector, const char *pointer, const Structure *structure)
{
    Study *study = collector->study;
    offer_object(collector, WIDTH_FIELD, pointer, structure->node);
    VEC_EACH (link, structure->layout->forward)
        offer_object(collector, WIDTH_NEIGHBOUR, text_field(study->arena, pointer, *link),
                     structure->node);
    if (structure->layout->back)
        offer_object(collector, WIDTH_NEIGHBOUR,
                     text_field(study->arena, pointer, structure->layout->back), structure->node);
}

static void offer_subject(Collector *collector, int index)
{
    const Subject *subject = &collector->study->subjects.items[index];
    const Role *role = collector->trial->assignment.roles[index];
    const Structure *structure = structure_at(&collector->trial->structures,
                                              role->other == NO_SUBJECT ? index : role->other);
    if (subject->kind != SUBJECT_NODE)
        offer_object(collector, WIDTH_FIELD, subject->text, subject->target);
    if (!structure || subject->kind == SUBJECT_END || subject->kind == SUBJECT_PLAIN)
        return;
    offer_node(collector, subject->kind == SUBJECT_QUEUE ? structure->first : subject->text,
               structure);
    if (structure->subject == index && structure->is_input) {
        offer_fields(collector, WIDTH_SET_FIELD, structure->nodes, structure->node);
        offer(collector, WIDTH_SET, structure->members);
    }
}

static bool covers(const Collector *collector, const bool *dropped, Strings *kept)
{
    *kept = (Strings){0};
    for (uint32_t i = 0; i < collector->items.count; i++)
        if (!dropped[i])
            VEC_PUSH(collector->study->arena, *kept, collector->items.items[i].text);
    if (kept->count == 0)
        VEC_PUSH(collector->study->arena, *kept, "\\nothing");
    return !study_refute(collector->study,
                         &(Draft){.requires = collector->trial->requires, .assigns = *kept});
}

/* Drops what it can of these items, by halves. */
static void drop_among(const Collector *collector, bool *dropped, const uint32_t *items,
                       uint32_t count)
{
    Strings kept;
    for (uint32_t i = 0; i < count; i++)
        dropped[items[i]] = true;
    if (count == 0 || covers(collector, dropped, &kept))
        return;
    for (uint32_t i = 0; i < count; i++)
        dropped[items[i]] = false;
    if (count == 1)
        return;
    drop_among(collector, dropped, items, count / 2);
    drop_among(collector, dropped, items + count / 2, count - count / 2);
}

static Strings narrowed(const Collector *collector, const Width order[WIDTH_COUNT])
{
    Arena *arena = collector->study->arena;
    bool *dropped = NEW_ARRAY(arena, bool, collector->items.count);
    Indices queue = {0};
    for (int i = 0; i < WIDTH_COUNT; i++)
        for (uint32_t item = 0; item < collector->items.count; item++)
            if (collector->items.items[item].width == order[i])
                VEC_PUSH(arena, queue, item);
    drop_among(collector, dropped, queue.items, queue.count);
    Strings kept;
    covers(collector, dropped, &kept);
    return kept;
}

Strings guess_assigns(Study *study, const Trial *trial)
{
    static const Width orders[][WIDTH_COUNT] = {
        {WIDTH_SET, WIDTH_OBJECT, WIDTH_SET_FIELD, WIDTH_NEIGHBOUR, WIDTH_FIELD},
        {WIDTH_SET, WIDTH_NEIGHBOUR, WIDTH_FIELD, WIDTH_SET_FIELD, WIDTH_OBJECT},
        {WIDTH_NEIGHBOUR, WIDTH_FIELD, WIDTH_SET_FIELD, WIDTH_OBJECT, WIDTH_SET}};
    Collector collector = {study, trial, {0}};
    for (int i = 0; i < (int)study->subjects.count; i++)
        if (!study->subjects.items[i].of_result)
            offer_subject(&collector, i);
    VEC_EACH (global, study->usage.globals) {
        if (!is_nameable(study->function, *global))
            continue;
        offer_fields(&collector, WIDTH_FIELD, text_address(study->arena, (*global)->name),
                     (*global)->type);
        offer(&collector, (*global)->type->members.count ? WIDTH_OBJECT : WIDTH_FIELD,
              (*global)->name);
    }
    Strings assigns;
    if (!covers(&collector, NEW_ARRAY(study->arena, bool, collector.items.count), &assigns))
        return (Strings){0};
    for (size_t i = 0; i < COUNT_OF(orders) && (i == 0 || assigns.count > MOST_ITEMS); i++)
        assigns = narrowed(&collector, orders[i]);
    return assigns;
}

bool assigns_nothing(const Strings *assigns)
{
    return assigns->count == 1 && strcmp(assigns->items[0], "\\nothing") == 0;
}
