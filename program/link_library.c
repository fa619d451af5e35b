/* The C library's own state: errno, and the arrays that it lends objects from.
 *
 * One file may read what a call in another overwrites, so a unit that is read for linking has every
 * such write. Here those are taken out that nothing in the linked program can notice, since they
 * would only burden its proofs. The others are allowed by each `assigns`. */
#include <string.h>

#include "program/expr.h"
#include "program/linker.h"

static const Global *state_at(const Function *function, ValueId address)
{
    const Global *global = function->values.items[address].global;
    return global && is_library_state(global) ? global : NULL;
}

static bool is_write(const Instruction *instruction)
{
    return instruction->opcode == OP_STORE ||
           (instruction->opcode == OP_TOUCH && instruction->number == 1);
}

static void note_uses(const Function *function, bool *is_noticed, bool *is_written)
{
    VEC_EACH (value, function->values) {
        VEC_EACH (operand, value->operands) {
            const Global *state = state_at(function, *operand);
            bool writes = is_write(value) && operand == value->operands.items;
            if (state)
                (writes ? is_written : is_noticed)[state->id] = true;
        }
    }
}

/* What is taken out becomes a constant that nothing uses, so that no value changes its id. */
static void drop_writes(Function *function, const bool *is_noticed)
{
    const Instruction nothing = {.opcode = OP_CONSTANT, .is_pointer = true};
    VEC_EACH (block, function->blocks) {
        uint32_t kept = 0;
        VEC_EACH (id, block->instructions) {
            Instruction *value = &function->values.items[*id];
            const Global *state =
                is_write(value) ? state_at(function, value->operands.items[0]) : NULL;
            if (state && !is_noticed[state->id])
                *value = nothing;
            else
                block->instructions.items[kept++] = *id;
        }
        block->instructions.count = kept;
    }
    VEC_EACH (value, function->values)
        if (value->global && is_library_state(value->global) && !is_noticed[value->global->id])
            *value = nothing;
}

static void allow_writes(ProgramLinker *linker, const Global *state)
{
    const Type *pointer = linker->program->void_pointer;
    VEC_EACH (type, linker->program->types)
        if ((*type)->kind == TYPE_POINTER && (*type)->target == state->type)
            pointer = *type;
    bool is_array = state->type->kind == TYPE_ARRAY;
    Assignable item = {
        expr_new(linker->arena, (Expr){.kind = EXPR_GLOBAL, .type = pointer, .global = state}),
        .size = is_array ? UNBOUNDED_SIZE : state->type->size, .is_field = is_array};
    VEC_EACH (function, linker->program->functions) {
        Contract *contract = (Contract *)(*function)->contract;
        if (contract && contract->has_assigns)
            VEC_PUSH(linker->arena, contract->assigns, item);
    }
}

static void drop_globals(Program *program, const bool *is_noticed)
{
    uint32_t kept = 0;
    VEC_EACH (each, program->globals) {
        Global *global = (Global *)*each;
        if (is_library_state(global) && !is_noticed[global->id])
            continue;
        global->id = kept;
        program->globals.items[kept++] = global;
    }
    program->globals.count = kept;
}

void linker_settle_library_state(ProgramLinker *linker)
{
    Program *program = linker->program;
    bool *is_noticed = NEW_ARRAY(linker->scratch, bool, program->globals.count);
    bool *is_written = NEW_ARRAY(linker->scratch, bool, program->globals.count);
    VEC_EACH (function, program->functions)
        note_uses(*function, is_noticed, is_written);
    VEC_EACH (import, linker->imports) {
        const Global *named =
            import->layout == &expr_layout ? ((const Expr *)import->object)->global : NULL;
        if (named)
            is_noticed[named->id] = true;
    }
    VEC_EACH (function, program->functions)
        drop_writes((Function *)*function, is_noticed);
    VEC_EACH (global, program->globals)
        if (is_library_state(*global) && is_noticed[(*global)->id] &&
            (is_written[(*global)->id] || (*global)->name))
            allow_writes(linker, *global);
    drop_globals(program, is_noticed);
}
