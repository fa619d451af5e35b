/* Each part of a result, field by field. */
#include "report/codec.h"

#include <string.h>

static void code_note(Codec *codec, Note *note)
{
    codec_location(codec, &note->location);
    codec_required_string(codec, &note->text);
}

static void code_assumption(Codec *codec, Assumption *assumption)
{
    assumption->kind =
        (AssumptionKind)codec_bounded(codec, assumption->kind, ASSUMPTION_KIND_COUNT - 1);
    codec_location(codec, &assumption->location);
    codec_required_string(codec, &assumption->text);
    codec_string(codec, &assumption->function);
    codec_location(codec, &assumption->via);
}

static void code_arrow(Codec *codec, Arrow *arrow)
{
    codec_required_string(codec, &arrow->name);
    arrow->target =
        (int32_t)codec_bounded(codec, (uint64_t)arrow->target - POINTS_NOWHERE, INT32_MAX) +
        POINTS_NOWHERE;
    codec_string(codec, &arrow->inner);
    arrow->highlighted = codec_bounded(codec, arrow->highlighted, true);
}

static void code_node(Codec *codec, PictureNode *node)
{
    codec_required_string(codec, &node->name);
    codec_string(codec, &node->type);
    codec_string(codec, &node->data);
    node->freed = codec_bounded(codec, node->freed, true);
    node->highlighted = codec_bounded(codec, node->highlighted, true);
    CODEC_VECTOR(codec, node->links, code_arrow);
}

static void code_step(Codec *codec, Step *step)
{
    codec_location(codec, &step->location);
    codec_required_string(codec, &step->text);
    CODEC_VECTOR(codec, step->heap.variables, code_arrow);
    CODEC_VECTOR(codec, step->heap.nodes, code_node);
    codec_strings(codec, &step->heap.lines);
}

static void code_finding(Codec *codec, Finding *finding)
{
    finding->rule = (Rule)codec_bounded(codec, finding->rule, RULE_COUNT - 1);
    finding->verdict = (Verdict)codec_bounded(codec, finding->verdict, VERDICT_ASSUMED);
    codec_location(codec, &finding->location);
    codec_required_string(codec, &finding->message);
    CODEC_VECTOR(codec, finding->story, code_step);
    CODEC_VECTOR(codec, finding->notes, code_note);
}

static void code_seconds(Codec *codec, double *seconds)
{
    uint64_t bits;
    memcpy(&bits, seconds, sizeof bits);
    bits = codec_bounded(codec, bits, UINT64_MAX);
    memcpy(seconds, &bits, sizeof bits);
}

void codec_function(Codec *codec, FunctionResult *function)
{
    if (codec->reading)
        *function = (FunctionResult){0};
    codec_required_string(codec, &function->name);
    codec_location(codec, &function->location);
    function->verdict = (Verdict)codec_bounded(codec, function->verdict, VERDICT_ASSUMED);
    CODEC_VECTOR(codec, function->findings, code_finding);
    CODEC_VECTOR(codec, function->assumptions, code_assumption);
    CODEC_VECTOR(codec, function->notes, code_note);
    CODEC_VECTOR(codec, function->invariants, code_note);
    codec_number(codec, &function->obligations);
    codec_number(codec, &function->cache_hits);
    code_seconds(codec, &function->seconds);
}

void codec_functions(Codec *codec, FunctionResults *functions)
{
    CODEC_VECTOR(codec, *functions, codec_function);
}
