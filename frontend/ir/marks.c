/* Finds the blocks that head the source's loops, and the calls that stand for its annotations.
 *
 * Which blocks are heads in the end depends on what lowering drops, and with `goto` on the order of
 * the blocks. So in a function that loops, every join gets a Mark. */
#include <string.h>

#include "frontend/ir/prepare.h"
#include "frontend/ir/signature.h"

typedef struct {
    LLVMBasicBlockRef block;
    uint32_t predecessors;
    Location start; /* of the loop statement or label that clang says it heads */
    bool is_label;
    const AstLoop *loop;
} Site;

typedef struct {
    Module *module;
    Symbol *symbol;
    const AstBody *body;
    VEC(Site) sites; /* the blocks, in clang's order, which is that of the source */
    Map site_by_block;
    bool goes_back;
} Marker;

static Site *site_of(const Marker *m, LLVMBasicBlockRef block)
{
    return &m->sites.items[map_get(&m->site_by_block, &block, sizeof block)];
}

/* A branch back to a loop's head has a node that lists itself, the loop's start and its end. */
static Location loop_start(Module *module, LLVMValueRef branch)
{
    const char kind[] = "llvm.loop";
    LLVMValueRef node =
        LLVMGetMetadata(branch, LLVMGetMDKindIDInContext(module->context, kind, sizeof kind - 1));
    if (!node || LLVMGetNumOperands(node) < 2)
        return (Location){0};
    return module_metadata_location(module, LLVMValueAsMetadata(LLVMGetOperand(node, 1)));
}

static void survey_block(Marker *m, Site *site)
{
    LLVMValueRef first = LLVMGetFirstInstruction(site->block);
    if (ir_calls(first, "llvm.dbg.label")) {
        site->is_label = true;
        site->start = module_location(m->module, first);
    }
    LLVMValueRef branch = LLVMGetBasicBlockTerminator(site->block);
    for (unsigned i = 0; i < LLVMGetNumSuccessors(branch); i++) {
        Site *target = site_of(m, LLVMGetSuccessor(branch, i));
        target->predecessors++;
        m->goes_back |= target <= site;
        if (target <= site && !target->start.line)
            target->start = loop_start(m->module, branch);
    }
}

static void survey(Marker *m, LLVMValueRef function)
{
    Arena *scratch = m->module->ast->scratch;
    IR_EACH_BLOCK (block, function) {
        map_put(scratch, &m->site_by_block, &block, sizeof block, m->sites.count);
        VEC_PUSH(scratch, m->sites, (Site){.block = block});
    }
    VEC_EACH (site, m->sites)
        survey_block(m, site);
}

static Location first_location(const Marker *m, const Site *site)
{
    IR_EACH_INSTRUCTION (instruction, site->block) {
        Location location = module_location(m->module, instruction);
        if (location.line)
            return location;
    }
    return (Location){0};
}

/* The loops of one macro all start at one place, and come in the same order here and there. */
static bool starts_loop(const Site *site, const AstLoop *loop)
{
    return site->is_label == loop->is_label && site->start.line == loop->start.line &&
           (site->start.column == loop->start.column || site->start.column == 0);
}

/* For a loop that never goes round, whose invariants must hold all the same. */
static bool may_start_loop(const Marker *m, const Site *site, const AstLoop *loop)
{
    const char *name = LLVMGetBasicBlockName(site->block);
    if (site->start.line ||
        !(strncmp(name, "while.", 6) == 0 || strncmp(name, "for.cond", 8) == 0 ||
          strncmp(name, "do.body", 7) == 0))
        return false;
    Location location = first_location(m, site);
    return strncmp(name, "while.end", 9) != 0 && location_compare(loop->start, location) <= 0 &&
           location_compare(location, loop->end) <= 0;
}

static void match_loop(Marker *m, const AstLoop *loop)
{
    Site *found = NULL;
    VEC_EACH (site, m->sites)
        if (!found && !site->loop && starts_loop(site, loop))
            found = site;
    if (loop->annotations.count)
        VEC_EACH (site, m->sites)
            if (!found && !site->loop && may_start_loop(m, site, loop))
                found = site;
    if (found)
        found->loop = loop;
}

static void insert_mark(Marker *m, Mark mark, AstLocal *scope, LLVMValueRef before)
{
    Module *module = m->module;
    Arena *scratch = module->ast->scratch;
    VEC_EACH (local, m->body->locals)
        if ((*local)->address && scope_find(scope, (*local)->name, false) == *local)
            VEC_PUSH(scratch, mark.locals, *local);
    LLVMPositionBuilderBefore(module->editor, before);
    IrValues arguments = {0};
    VEC_PUSH(scratch, arguments,
             LLVMConstInt(LLVMInt32TypeInContext(module->context), module->marks.count, false));
    VEC_EACH (local, mark.locals) {
        LLVMValueRef value = (*local)->address;
        if (!(*local)->in_memory)
            value = LLVMBuildLoad2(module->editor, LLVMGetAllocatedType(value), value, "");
        VEC_PUSH(scratch, arguments, value);
    }
    LLVMBuildCall2(module->editor, LLVMGlobalGetValueType(module->marker), module->marker,
                   arguments.items, arguments.count, "");
    VEC_PUSH(scratch, module->marks, mark);
}

static Viewpoint viewpoint_in(const Marker *m, const Annotation *annotation, AstLocal *scope)
{
    Viewpoint view =
        signature_viewpoint(m->module, m->symbol, m->symbol->cursor, annotation->location);
    view.in_body = true;
    view.locals = scope;
    return view;
}

static LoopHead read_loop(Marker *m, const AstLoop *loop)
{
    LoopHead head = {.location = loop->start};
    VEC_EACH (annotation, loop->annotations) {
        Viewpoint view = viewpoint_in(m, *annotation, loop->scope);
        AnnotationScope scope = scope_from(&view);
        if (!annotation_read_loop(m->module->attachments.reader, *annotation, &scope, &head))
            m->symbol->has_bad_annotations = true;
    }
    return head;
}

static void mark_site(Marker *m, const Site *site, Mark mark, AstLocal *scope)
{
    LLVMValueRef first = LLVMGetFirstInstruction(site->block);
    while (LLVMIsAPHINode(first))
        first = LLVMGetNextInstruction(first);
    mark.is_loop_head = true;
    insert_mark(m, mark, scope, first);
}

/* The invariants of a loop in dead code are read too, for their errors. */
static void mark_loop(Marker *m, const AstLoop *loop)
{
    Mark mark = {.loop = read_loop(m, loop)};
    VEC_EACH (site, m->sites)
        if (site->loop == loop)
            mark_site(m, site, mark, loop->scope);
}

/* A join that is no loop or label of the source has the scope of the last one before it. */
static void mark_other_joins(Marker *m)
{
    AstLocal *scope = m->body->statements.count ? m->body->statements.items[0].scope : NULL;
    VEC_EACH (site, m->sites) {
        if (site->loop)
            scope = site->loop->scope;
        else if (site->predecessors > 1)
            mark_site(m, site, (Mark){.loop.location = first_location(m, site)}, scope);
    }
}

/* The annotations of a loop that runs are never passed over in silence. */
static bool has_lost_invariants(const Marker *m, const Checkpoint *checkpoint)
{
    if (checkpoint->annotation->place != PLACE_LOOP)
        return false;
    VEC_EACH (site, m->sites)
        if (site->loop == &m->body->loops.items[checkpoint->statement.loop])
            return false;
    return true;
}

static Mark read_checkpoint(Marker *m, const Checkpoint *checkpoint)
{
    Mark mark = {.has_lost_invariants = has_lost_invariants(m, checkpoint)};
    Viewpoint view = viewpoint_in(m, checkpoint->annotation, checkpoint->statement.scope);
    AnnotationScope scope = scope_from(&view);
    if (!annotation_read_assertions(m->module->attachments.reader, checkpoint->annotation, &scope,
                                    &mark.assertions))
        m->symbol->has_bad_annotations = true;
    return mark;
}

/* A macro may use its argument, and the annotation in it, any number of times. */
static void mark_checkpoint(Marker *m, const Checkpoint *checkpoint, IrValues calls)
{
    Mark mark = read_checkpoint(m, checkpoint);
    VEC_EACH (call, calls) {
        uint64_t index = LLVMConstIntGetZExtValue(LLVMGetOperand(*call, 0));
        if (m->module->attachments.checkpoints.items[index].annotation == checkpoint->annotation)
            insert_mark(m, mark, checkpoint->statement.scope, *call);
    }
}

static void mark_checkpoints(Marker *m)
{
    const Attachments *attachments = &m->module->attachments;
    IrValues calls = {0};
    VEC_EACH (site, m->sites)
        IR_EACH_INSTRUCTION (call, site->block)
            if (ir_calls(call, CHECKPOINT_FUNCTION) && LLVMGetNumArgOperands(call) == 1 &&
                LLVMIsAConstantInt(LLVMGetOperand(call, 0)) &&
                LLVMConstIntGetZExtValue(LLVMGetOperand(call, 0)) < attachments->checkpoints.count)
                VEC_PUSH(m->module->ast->scratch, calls, call);
    VEC_EACH (checkpoint, attachments->checkpoints)
        if (checkpoint->function == m->symbol)
            mark_checkpoint(m, checkpoint, calls);
    VEC_EACH (call, calls) {
        LLVMReplaceAllUsesWith(*call, LLVMConstNull(LLVMTypeOf(*call)));
        LLVMInstructionEraseFromParent(*call);
    }
}

void prepare_marks(Module *module, Symbol *symbol, LLVMValueRef function)
{
    Marker m = {.module = module, .symbol = symbol, .body = symbol->body};
    survey(&m, function);
    VEC_EACH (loop, m.body->loops)
        match_loop(&m, loop);
    VEC_EACH (loop, m.body->loops)
        mark_loop(&m, loop);
    if (m.goes_back)
        mark_other_joins(&m);
    if (symbol->has_inner_annotations)
        mark_checkpoints(&m);
}
