/* Prints a model as SMT-LIB definitions, or as a drawing for Graphviz. */
#include "solver/model/show.h"

#include <string.h>

#include "solver/smtlib/printable.h"
#include "support/watchdog.h"

void show_smtlib(const Values *values, NamedValues constants, Text *text)
{
    text_add(text, "(\n");
    VEC_EACH (constant, constants) {
        SmtSort sort = value_info(values, constant->value)->sort;
        text_add(text, "(define-fun ");
        printable_add(text, constant->name);
        text_add(text, " () ");
        printable_add(text, sort_info(values->sorts, sort)->name);
        text_add(text, " ");
        value_write(values, constant->value, text);
        text_add(text, ")\n");
    }
    text_add(text, ")\n");
}

typedef struct {
    Arena *arena;
    const Values *values;
    Text *labels; /* by value; those that are drawn have an arena */
    Indices drawn;
    Text name; /* scratch */
} Drawing;

/* Graphviz reads backslashes and HTML entities within quotes. */
static void add_escaped(Drawing *drawing, Text *text, const char *name)
{
    drawing->name.length = 0;
    printable_add(&drawing->name, name);
    for (const char *string = text_string(&drawing->name); *string; string++) {
        if (*string == '"' || *string == '\\')
            text_add(text, "\\");
        if (*string == '&')
            text_add(text, "&amp;");
        else
            text_append(text, (unsigned char)*string < ' ' ? " " : string, 1);
    }
}

static Text *draw(Drawing *drawing, SmtValue value)
{
    watchdog_count(8);
    Text *label = &drawing->labels[value];
    if (!label->arena) {
        label->arena = drawing->arena;
        VEC_PUSH(drawing->arena, drawing->drawn, value);
        const char *text = value_info(drawing->values, value)->text;
        if (text && strncmp(text, "(as ", 4) != 0)
            add_escaped(drawing, label, text);
    }
    return label;
}

static void draw_graph(Drawing *drawing, const NamedValue *graph, uint32_t number, Text *text)
{
    Members edges = value_info(drawing->values, graph->value)->parts;
    for (uint32_t i = 0; i < edges.count; i++) {
        const SmtValue *ends = value_info(drawing->values, edges.items[i])->parts.items;
        draw(drawing, ends[0]);
        draw(drawing, ends[1]);
        text_format(text, "  v%u -> v%u [color=\"/dark28/%u\", label=\"", ends[0], ends[1],
                    1 + number % 8);
        add_escaped(drawing, text, graph->name);
        text_add(text, "\"];\n");
    }
}

static void write_vertex(Drawing *drawing, SmtValue value, Text *text)
{
    const ValueInfo *info = value_info(drawing->values, value);
    SortKind kind = sort_info(drawing->values->sorts, info->sort)->kind;
    text_format(text, "  v%u [shape=%s, label=\"%s\"];\n", value,
                kind == SORT_KIND_NODE  ? "ellipse"
                : kind == SORT_KIND_SET ? "box"
                                        : "note",
                text_string(&drawing->labels[value]));
    for (uint32_t i = 0; i < info->parts.count; i++) {
        draw(drawing, info->parts.items[i]);
        text_format(text, "  v%u -> v%u [style=", info->parts.items[i], value);
        if (kind == SORT_KIND_SET)
            text_add(text, "dashed];\n");
        else
            text_format(text, "dotted, label=\"%u\"];\n", i);
    }
}

void show_dot(const Values *values, NamedValues constants, Text *text)
{
    Arena *arena = arena_child(values->arena);
    Drawing drawing = {
        arena, values, NEW_ARRAY(arena, Text, values->all.count), {0}, {.arena = arena}};
    text_add(text, "digraph model {\n");
    uint32_t graphs = 0;
    VEC_EACH (constant, constants) {
        if (sort_is_graph(values->sorts, value_info(values, constant->value)->sort)) {
            draw_graph(&drawing, constant, graphs++, text);
            continue;
        }
        Text *label = draw(&drawing, constant->value);
        if (label->length > 0)
            text_add(label, " = ");
        add_escaped(&drawing, label, constant->name);
    }
    for (uint32_t i = 0; i < drawing.drawn.count; i++)
        write_vertex(&drawing, drawing.drawn.items[i], text);
    text_add(text, "}\n");
    arena_free(arena);
}
