/* A value goes by its variable's name and its number. Constants, parameters and addresses are
 * written where they are used. */
#include "program/dump.h"

#include <inttypes.h>

static const char *const opcode_names[] = {
    [OP_PHI] = "phi",       [OP_SELECT] = "select", [OP_OFFSET] = "offset",
    [OP_INDEX] = "index",   [OP_LOAD] = "load",     [OP_STORE] = "store",
    [OP_COPY] = "copy",     [OP_FILL] = "fill",     [OP_ALLOC] = "alloc",
    [OP_FREE] = "free",     [OP_TOUCH] = "touch",   [OP_ANY] = "any",
    [OP_OPAQUE] = "opaque", [OP_CALL] = "call",     [OP_ASSERT] = "assert",
    [OP_ASSUME] = "assume", [OP_JUMP] = "jump",     [OP_UNSUPPORTED] = "unsupported",
    [OP_BRANCH] = "branch", [OP_RETURN] = "return", [OP_STOP] = "stop",
    [OP_FAIL] = "fail",
};

static const char *const operator_names[] = {
    "add",  "sub",  "mul", "udiv", "sdiv", "urem", "srem", "and", "or",   "xor",  "shl",
    "lshr", "ashr", "eq",  "ne",   "ult",  "ule",  "slt",  "sle", "zext", "sext", "trunc",
};

static void dump_global_name(const Global *global, Text *text)
{
    if (global->name)
        text_format(text, "@%s", global->name);
    else
        text_format(text, "@%u", global->id);
}

static void dump_value(const Function *function, ValueId id, Text *text)
{
    const Instruction *value = &function->values.items[id];
    if (value->opcode == OP_CONSTANT && value->is_pointer && value->number == 0)
        text_add(text, "NULL");
    else if (value->opcode == OP_CONSTANT)
        text_format(text, value->is_pointer ? "poison(%" PRId64 ")" : "%" PRId64, value->number);
    else if (value->opcode == OP_UNINITIALISED)
        text_add(text, "uninitialised");
    else if (value->opcode == OP_PARAM)
        text_add(text, function->parameters.items[value->number]->name);
    else if (value->opcode == OP_GLOBAL)
        dump_global_name(value->global, text);
    else if (value->opcode == OP_FUNCTION)
        text_format(text, "@%s", value->function->name);
    else if (value->opcode == OP_LOCAL)
        text_format(text, "&%s", value->text);
    else
        text_format(text, "%s%%%u", value->variable ? value->variable->name : "", id);
}

static void dump_bindings(const Function *function, Bindings bindings, Text *text)
{
    VEC_EACH (binding, bindings) {
        text_format(text, "%s%s %s ", binding == bindings.items ? " with " : ", ",
                    binding->variable->name, binding->in_memory ? "at" : "=");
        dump_value(function, binding->value, text);
    }
}

static void dump_details(const Instruction *instruction, Text *text)
{
    Opcode opcode = instruction->opcode;
    if (opcode == OP_OFFSET || opcode == OP_INDEX)
        text_format(text, ", %" PRId64, instruction->number);
    if (opcode == OP_ALLOC)
        text_format(text, "%s%s", instruction->number & ALLOC_ZEROED ? " zeroed" : "",
                    instruction->number & ALLOC_NEVER_FAILS ? " never failing" : "");
    if (opcode == OP_TOUCH && instruction->number)
        text_add(text, " writing");
    if (opcode == OP_OPAQUE && instruction->number)
        text_add(text, " determined");
    if (instruction->type)
        text_format(text, " as %s", instruction->type->name);
    if (instruction->text)
        text_format(text, " \"%s\"", instruction->text);
    if (instruction->clause)
        text_format(text, " \"%s\"", instruction->clause->text);
}

static void dump_instruction(const Function *function, const Block *block, ValueId id, Text *text)
{
    const Instruction *instruction = &function->values.items[id];
    text_add(text, "    ");
    if (instruction->is_pointer || instruction->width) {
        dump_value(function, id, text);
        text_add(text, " = ");
    }
    if (instruction->opcode == OP_OPERATOR)
        text_add(text, operator_names[instruction->operator]);
    else
        text_add(text, opcode_names[instruction->opcode]);
    if (instruction->width > 1)
        text_format(text, ".%u", instruction->width);
    if (instruction->function)
        text_format(text, " %s", instruction->function->name);
    VEC_EACH (operand, instruction->operands) {
        text_add(text, operand == instruction->operands.items ? " " : ", ");
        dump_value(function, *operand, text);
    }
    dump_details(instruction, text);
    dump_bindings(function, instruction->bindings, text);
    if (id == VEC_LAST(block->instructions))
        VEC_EACH (successor, block->successors)
            text_format(text, " b%u", *successor);
    text_format(text, "  ; %u:%u\n", instruction->location.line, instruction->location.column);
}

static void dump_block(const Function *function, BlockId id, Text *text)
{
    const Block *block = &function->blocks.items[id];
    text_format(text, "  b%u:", id);
    VEC_EACH (predecessor, block->predecessors)
        text_format(text, "%s b%u", predecessor == block->predecessors.items ? " from" : "",
                    *predecessor);
    if (block->loop) {
        text_format(text, "\n    loop at %u:%u", block->loop->location.line,
                    block->loop->location.column);
        dump_bindings(function, block->loop->bindings, text);
        VEC_EACH (clause, block->loop->invariants)
            text_format(text, "\n    invariant %s", clause->text);
        if (block->loop->variant)
            text_format(text, "\n    variant %s", block->loop->variant->text);
    }
    text_add(text, "\n");
    VEC_EACH (value, block->instructions)
        dump_instruction(function, block, *value, text);
}

static void dump_contract(const Contract *contract, Text *text)
{
    VEC_EACH (clause, contract->requires)
        text_format(text, "  requires %s\n", clause->text);
    VEC_EACH (clause, contract->ensures)
        text_format(text, "  ensures %s\n", clause->text);
    if (contract->has_assigns)
        text_format(text, "  assigns %u items\n", contract->assigns.count);
    if (contract->trusted)
        text_add(text, "  trusted\n");
}

void function_dump(const Function *function, Text *text)
{
    text_format(text, "%s%s(", function->is_checked ? "checked " : "", function->name);
    VEC_EACH (parameter, function->parameters)
        text_format(text, "%s%s: %s", parameter == function->parameters.items ? "" : ", ",
                    (*parameter)->name, (*parameter)->type->name);
    text_format(text, "): %s  ; %s:%u\n", function->result->name, function->location.file,
                function->location.line);
    if (function->contract)
        dump_contract(function->contract, text);
    VEC_EACH (value, function->values)
        if (value->opcode == OP_LOCAL)
            text_format(text, "  local %s: %s\n", value->text, value->type->name);
    for (BlockId id = 0; id < function->blocks.count; id++)
        dump_block(function, id, text);
}

void global_dump(const Global *global, Text *text)
{
    dump_global_name(global, text);
    text_format(text, ": %s%s%s", global->is_constant ? "constant " : "", global->type->name,
                global->is_defined ? " = {" : "");
    VEC_EACH (value, global->initial) {
        text_format(text, "%s%" PRId64 ": ", value == global->initial.items ? "" : ", ",
                    value->offset);
        if (value->global)
            dump_global_name(value->global, text);
        if (value->function)
            text_format(text, "@%s", value->function->name);
        if (value->number)
            text_format(text, "%s%" PRId64, value->global ? "+" : "", value->number);
    }
    text_add(text, global->is_defined ? "}\n" : "\n");
}

void type_dump(const Type *type, Text *text)
{
    static const char *const kinds[] = {"pointer", "int", "bytes"};
    text_format(text, "%s: %" PRId64 " bytes\n", type->name, type->size);
    VEC_EACH (cell, type->cells) {
        text_format(text, "  %" PRId64 "+", cell->offset);
        if (cell->size != UNBOUNDED_SIZE)
            text_format(text, "%" PRId64, cell->size);
        text_format(text, " %s %s%s\n", kinds[cell->kind], cell->path,
                    cell->hides_links ? " hiding links" : "");
    }
}

void program_dump(const Program *program, Text *text)
{
    VEC_EACH (type, program->types)
        if ((*type)->kind == TYPE_STRUCT && (*type)->size > 0)
            type_dump(*type, text);
    VEC_EACH (global, program->globals)
        global_dump(*global, text);
    VEC_EACH (function, program->functions) {
        text_add(text, "\n");
        function_dump(*function, text);
    }
}
