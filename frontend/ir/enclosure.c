/* LLVM's C interface has no getter for a scope's parent, so that is read as an operand. */
#include "frontend/ir/enclosure.h"

#include <llvm-c/DebugInfo.h>

bool scope_is_function(LLVMMetadataRef scope)
{
    return scope && LLVMGetMetadataKind(scope) == LLVMDISubprogramMetadataKind;
}

/* NULL for a function. */
static LLVMMetadataRef parent_of(LLVMContextRef context, LLVMMetadataRef scope)
{
    enum { PARENT_OPERAND = 1 };
    if (scope_is_function(scope))
        return NULL;
    return LLVMValueAsMetadata(LLVMGetOperand(LLVMMetadataAsValue(context, scope), PARENT_OPERAND));
}

/* Where the file's name changes, the scope gets a wrapper that is no block. */
LLVMMetadataRef scope_of_instruction(LLVMValueRef instruction)
{
    LLVMMetadataRef location = LLVMInstructionGetDebugLoc(instruction);
    LLVMMetadataRef scope = location ? LLVMDILocationGetScope(location) : NULL;
    while (scope && LLVMGetMetadataKind(scope) == LLVMDILexicalBlockFileMetadataKind)
        scope = parent_of(LLVMGetTypeContext(LLVMTypeOf(instruction)), scope);
    return scope;
}

static bool is_within(const Module *module, LLVMMetadataRef inner, LLVMMetadataRef outer)
{
    while (inner && inner != outer)
        inner = parent_of(module->context, inner);
    return inner != NULL;
}

void scope_take_in_users(Module *module, LLVMMetadataRef scope, LLVMValueRef slot)
{
    IR_EACH_USE (use, slot) {
        LLVMValueRef user = LLVMGetUser(use);
        LLVMMetadataRef place = LLVMInstructionGetDebugLoc(user);
        if (place && LLVMIsACallInst(user) && !is_within(module, scope_of_instruction(user), scope))
            LLVMInstructionSetDebugLoc(user, LLVMDIBuilderCreateDebugLocation(
                                                 module->context, LLVMDILocationGetLine(place),
                                                 LLVMDILocationGetColumn(place), scope, NULL));
    }
}

Enclosure enclosure_of(const AstBody *body, SourceBlock block, LLVMMetadataRef scope)
{
    bool needs_extent = !scope || block.has_no_scope;
    if (body->is_renumbered)
        return (Enclosure){.scope = scope, .is_vague = needs_extent};
    return (Enclosure){scope, block.extent, needs_extent && block.is_in_macro};
}

/* What ends in a macro's argument is said to end where the macro starts, so the end counts. On a
 * very long line there are no columns. */
static bool may_span(SourceExtent extent, Location location)
{
    if (!extent.end.line)
        return true;
    if (location.file != extent.start.file || !location.column)
        return location.file != extent.start.file ||
               (extent.start.line <= location.line && location.line <= extent.end.line);
    return location_compare(extent.start, location) <= 0 &&
           location_compare(location, extent.end) <= 0;
}

static bool is_same_extent(SourceExtent a, SourceExtent b)
{
    return location_compare(a.start, b.start) == 0 && location_compare(a.end, b.end) == 0;
}

/* Several literals may have the place: those of one macro, or one within another. */
bool enclosure_of_literal(Module *module, const AstBody *body, LLVMValueRef first,
                          Enclosure *enclosure)
{
    Location location = module_location(module, first);
    LLVMMetadataRef scope = scope_of_instruction(first);
    bool is_found = false, is_inner = false;
    *enclosure = (Enclosure){.scope = scope};
    VEC_EACH (literal, body->literals) {
        if (location.line && !body->is_renumbered && !may_span(literal->extent, location))
            continue;
        Enclosure own = enclosure_of(body, literal->block, scope);
        if (is_found && !is_same_extent(own.extent, enclosure->extent))
            own = (Enclosure){scope, .is_vague = literal->block.has_no_scope};
        own.is_vague |= enclosure->is_vague;
        *enclosure = own;
        is_found = true;
        is_inner |= literal->block.extent.start.line != 0;
    }
    return is_inner || (scope && !scope_is_function(scope));
}

bool enclosure_may_hold(Module *module, const Enclosure *enclosure, LLVMValueRef instruction)
{
    return !module_location(module, instruction).line ||
           enclosure_holds(module, enclosure, instruction);
}

bool enclosure_holds(Module *module, const Enclosure *enclosure, LLVMValueRef instruction)
{
    Location location = module_location(module, instruction);
    return location.line && may_span(enclosure->extent, location) &&
           (!enclosure->scope ||
            is_within(module, scope_of_instruction(instruction), enclosure->scope));
}
