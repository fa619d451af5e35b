/* Outcomes as bytes, in both directions: see report/codec.h. */
#include "driver/check/outcome.h"

FunctionOutcome outcome_describe(Arena *arena, const Function *function)
{
    FunctionOutcome outcome = {.result = {.name = function->name,
                                          .location = function->location,
                                          .verdict = VERDICT_ASSUMED},
                               .has_body = function->blocks.count > 0,
                               .is_static = function->is_static,
                               .is_weak = function->is_weak};
    if (function->contract) {
        outcome.contract = function->contract->location;
        outcome.terms = terms_of(arena, function->contract);
    }
    return outcome;
}

void codec_function_outcome(Codec *codec, FunctionOutcome *outcome)
{
    codec_function(codec, &outcome->result);
    codec_number(codec, &outcome->has_body);
    codec_number(codec, &outcome->is_static);
    codec_number(codec, &outcome->is_weak);
    codec_string(codec, &outcome->contract.file);
    codec_number(codec, &outcome->contract.line);
    codec_terms(codec, &outcome->terms);
    codec_string(codec, &outcome->reproducer);
    codec_number(codec, &outcome->status);
    codec_bytes(codec, &outcome->key, sizeof outcome->key);
}

void codec_file_outcome(Codec *codec, FileOutcome *outcome)
{
    uint32_t count = outcome->functions.count;
    codec_number(codec, &count);
    for (uint32_t i = 0; i < count && !codec->damaged; i++) {
        if (codec->reading)
            VEC_PUSH(codec->arena, outcome->functions, (FunctionOutcome){0});
        codec_function_outcome(codec, &outcome->functions.items[i]);
    }
    codec_diagnostics(codec, &outcome->errors);
    codec_strings(codec, &outcome->passed_over);
    codec_diagnostics(codec, &outcome->left_out);
}
