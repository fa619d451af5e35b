/* Pairs the variables of the source with their slots, and readies the slots for mem2reg.
 *
 * mem2reg may put any value for an uninitialised one, so each slot first gets a `freeze undef`,
 * which it leaves alone. It names its phis after their slot, so a name of the form "$7." carries
 * a variable's index through it. */
#include <llvm-c/DebugInfo.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/ir/enclosure.h"
#include "frontend/ir/prepare.h"
#include "frontend/ir/signature.h"

static bool is_access_to(LLVMValueRef user, LLVMValueRef slot)
{
    return LLVMIsALoadInst(user) || (LLVMIsAStoreInst(user) && LLVMGetOperand(user, 0) != slot);
}

static LLVMTypeRef accessed_type(LLVMValueRef access)
{
    return LLVMTypeOf(LLVMIsALoadInst(access) ? access : LLVMGetOperand(access, 0));
}

/* As mem2reg judges it. */
static bool is_promotable(LLVMValueRef slot)
{
    ValueShape shape;
    if (!LLVMIsAAllocaInst(slot) || !shape_of_ir_type(LLVMGetAllocatedType(slot), &shape) ||
        ir_is_dynamic_slot(slot))
        return false;
    IR_EACH_USE (use, slot) {
        LLVMValueRef user = LLVMGetUser(use);
        if (!is_access_to(user, slot) || accessed_type(user) != LLVMGetAllocatedType(slot))
            return false;
    }
    return true;
}

/* clang passes the pointers of atomic operations through a slot as integers. With the conversions
 * written out, the slot can go. */
static void spell_out_conversion(Module *module, LLVMValueRef slot, LLVMValueRef access)
{
    LLVMTypeRef pointer = LLVMGetAllocatedType(slot), integer = accessed_type(access);
    if (LLVMGetTypeKind(pointer) != LLVMPointerTypeKind ||
        LLVMGetTypeKind(integer) != LLVMIntegerTypeKind)
        return;
    LLVMPositionBuilderBefore(module->editor, access);
    if (LLVMIsAStoreInst(access)) {
        LLVMValueRef value = LLVMGetOperand(access, 0);
        LLVMSetOperand(access, 0, LLVMBuildIntToPtr(module->editor, value, pointer, ""));
        return;
    }
    LLVMValueRef loaded = LLVMBuildLoad2(module->editor, pointer, slot, "");
    LLVMReplaceAllUsesWith(access, LLVMBuildPtrToInt(module->editor, loaded, integer, ""));
    LLVMInstructionEraseFromParent(access);
}

static void make_accesses_plain(Module *module, LLVMValueRef slot)
{
    IrValues accesses = {0};
    IR_EACH_USE (use, slot)
        if (is_access_to(LLVMGetUser(use), slot))
            VEC_PUSH(module->ast->scratch, accesses, LLVMGetUser(use));
    bool is_atomic = ir_name_starts(slot, ".atomictmp") || ir_name_starts(slot, "atomic-temp");
    VEC_EACH (access, accesses) {
        LLVMSetVolatile(*access, false);
        if (is_atomic)
            spell_out_conversion(module, slot, *access);
    }
}

static void store_uninitialised(Module *module, LLVMValueRef slot, LLVMValueRef before)
{
    LLVMPositionBuilderBefore(module->editor, before);
    LLVMValueRef undefined = LLVMGetUndef(LLVMGetAllocatedType(slot));
    LLVMBuildStore(module->editor, LLVMBuildFreeze(module->editor, undefined, ""), slot);
}

/* The parameters come first in AstBody.locals, and the others in the order of their declarations.
 */
static AstLocal *find_local(Module *module, const AstBody *body, LLVMValueRef declare)
{
    enum { NAME_OPERAND = 1 };
    LLVMValueRef name_node = LLVMGetOperand(LLVMGetOperand(declare, 1), NAME_OPERAND);
    unsigned length = 0;
    const char *name = name_node ? LLVMGetMDString(name_node, &length) : NULL;
    Location location = module_location(module, declare);
    VEC_EACH (each, body->locals) {
        AstLocal *local = *each;
        if (name && local->variable && !local->address && local->location.line == location.line &&
            (location.column == 0 || local->location.column == location.column) &&
            strlen(local->name) == length && memcmp(local->name, name, length) == 0)
            return local;
    }
    return NULL;
}

static bool holds(const Module *module, LLVMValueRef address, const Type *type)
{
    if (!LLVMIsAAllocaInst(address))
        return LLVMIsAArgument(address) && ir_is_pointer(address) && !type_is_scalar(type);
    LLVMTypeRef held = LLVMGetAllocatedType(address);
    return (int64_t)LLVMABISizeOfType(module->layout, held) == type->size &&
           (LLVMGetTypeKind(held) == LLVMPointerTypeKind) == (type->kind == TYPE_POINTER);
}

static void name_after(LLVMValueRef value, uint32_t variable)
{
    char name[16];
    LLVMSetValueName2(value, name, (size_t)snprintf(name, sizeof name, "$%u.", variable));
}

static void name_values(Module *module, LLVMValueRef slot, const Variable *variable)
{
    name_after(slot, module->variables.count);
    IR_EACH_USE (use, slot) {
        LLVMValueRef user = LLVMGetUser(use);
        LLVMValueRef value = LLVMIsAStoreInst(user) ? LLVMGetOperand(user, 0) : NULL;
        if (LLVMIsAInstruction(value) && !LLVMIsAAllocaInst(value) && !ir_name_starts(value, "$"))
            name_after(value, module->variables.count);
    }
    VEC_PUSH(module->ast->scratch, module->variables, variable);
}

const Variable *prepared_variable(const Module *module, LLVMValueRef value)
{
    if (!ir_name_starts(value, "$"))
        return NULL;
    char *rest;
    unsigned long index = strtoul(ir_name(value) + 1, &rest, 10);
    return *rest == '.' && index < module->variables.count ? module->variables.items[index] : NULL;
}

static void add_slot(Module *module, LLVMValueRef address, StackSlot slot)
{
    map_put(module->ast->scratch, &module->slot_by_address, &address, sizeof address,
            module->slots.count);
    VEC_PUSH(module->ast->scratch, module->slots, slot);
}

static void declare_in_memory(Module *module, const AstLocal *local, LLVMValueRef address,
                              LLVMValueRef declare)
{
    add_slot(module, address, (StackSlot){local, scope_of_instruction(declare)});
    if (!LLVMIsAAllocaInst(address))
        return;
    if (local->block.extent.start.line || ir_is_dynamic_slot(address)) {
        scope_take_in_users(module, scope_of_instruction(declare), address);
        prepare_notice(module, LIFETIME_START, address, declare);
    }
    if (local->is_in_loop && clang_Cursor_isNull(clang_Cursor_getVarDeclInitializer(local->cursor)))
        prepare_notice(module, LIFETIME_RENEWAL, address, declare);
}

/* A variable is uninitialised anew each time that its declaration is reached. */
static void read_declaration(Module *module, const AstBody *body, LLVMValueRef declare)
{
    LLVMValueRef wrapped = LLVMGetOperand(declare, 0);
    LLVMValueRef address = LLVMGetNumOperands(wrapped) == 1 ? LLVMGetOperand(wrapped, 0) : NULL;
    AstLocal *local = address ? find_local(module, body, declare) : NULL;
    if (local && LLVMIsAAllocaInst(address) && ir_is_dynamic_slot(address)) {
        declare_in_memory(module, local, address, declare);
        return;
    }
    if (!local || !holds(module, address, local->variable->type))
        return;
    local->address = address;
    local->in_memory = !is_promotable(address);
    if (local->in_memory) {
        declare_in_memory(module, local, address, declare);
        return;
    }
    if (local->cursor.kind != CXCursor_ParmDecl)
        store_uninitialised(module, address, declare);
    name_values(module, address, local->variable);
}

/* clang calls each array of variable length "vla". */
static bool may_be_slot_of(Module *module, const AstBody *body, LLVMValueRef slot,
                           const AstLocal *local)
{
    if (!local->variable || local->address || !local->block.extent.start.line)
        return false;
    const Type *type = local->variable->type;
    bool is_dynamic = ir_is_dynamic_slot(slot);
    if (!ir_is_named_after(slot, is_dynamic ? "vla" : local->name) ||
        (is_dynamic ? type->kind != TYPE_ARRAY || type->length : !holds(module, slot, type)))
        return false;
    Enclosure enclosure = enclosure_of(body, local->block, NULL);
    IR_EACH_USE (use, slot)
        if (!enclosure_may_hold(module, &enclosure, LLVMGetUser(use)))
            return false;
    return true;
}

/* The debug information lacks a variable whose declaration is always jumped over. */
static void find_undeclared(Module *module, const AstBody *body, LLVMValueRef slot)
{
    if (map_get(&module->slot_by_address, &slot, sizeof slot) != MAP_ABSENT || is_promotable(slot))
        return;
    VEC_EACH (local, body->locals)
        if (may_be_slot_of(module, body, slot, *local)) {
            add_slot(module, slot, (StackSlot){.local = *local});
            return;
        }
}

void prepare_variables(Module *module, AstBody *body, LLVMValueRef function)
{
    IrValues slots = {0}, declares = {0};
    IR_EACH_BLOCK (block, function)
        IR_EACH_INSTRUCTION (instruction, block) {
            if (LLVMIsAAllocaInst(instruction))
                VEC_PUSH(module->ast->scratch, slots, instruction);
            else if (ir_calls(instruction, "llvm.dbg.declare"))
                VEC_PUSH(module->ast->scratch, declares, instruction);
        }
    VEC_EACH (slot, slots) {
        make_accesses_plain(module, *slot);
        if (is_promotable(*slot))
            store_uninitialised(module, *slot, LLVMGetNextInstruction(*slot));
    }
    VEC_EACH (declare, declares) {
        read_declaration(module, body, *declare);
        LLVMInstructionEraseFromParent(*declare);
    }
    VEC_EACH (slot, slots)
        find_undeclared(module, body, *slot);
}
