/* A stub has a C name of its own and takes the real one as its symbol, so its types need agree with
 * the user's declaration only as far as the ABI goes. */
#include <dlfcn.h>
#include <inttypes.h>
#include <string.h>

#include "report/reproducer/writer.h"

enum { LEAST_STORAGE = 256 };

const Type any_word = {.kind = TYPE_INT, .size = sizeof(uint64_t)};

static bool is_in_c_library(const char *name)
{
    return dlsym(RTLD_DEFAULT, name) != NULL || strcmp(name, "atexit") == 0;
}

void open_stub(Writer *writer, const char *name, const char *result, const char *parameters)
{
    const char *head = arena_format(writer->arena, "%shc_stub%zu(%s)", result, writer->out.length,
                                    *parameters ? parameters : "void");
    text_format(&writer->out, "\n%s __asm__(%s);\n%s\n{\n", head, c_string(writer->arena, name),
                head);
}

static const char *value_code(const Writer *writer, const StandIn *call, Value value,
                              const Type *type)
{
    if (type->kind != TYPE_POINTER)
        return c_number(writer->arena, value, type);
    for (uint32_t i = 0; call && value.object > POISON && i < call->arguments.count; i++)
        if (call->arguments.items[i].object == value.object)
            return arena_format(writer->arena, "hc_passed%u + %" PRId64, i,
                                value.number - call->arguments.items[i].number);
    return arena_format(writer->arena, "HC_WORD(%s)", pointer_anywhere(writer, value));
}

static void write_return(Writer *writer, const char *indent, const char *word, const Type *type)
{
    if (type->kind == TYPE_FLOAT)
        text_format(&writer->out, "%sreturn HC_FROM_BITS(%s, %s);\n", indent, c_scalar_type(type),
                    word);
    else
        text_format(&writer->out, "%sreturn %s(%s);\n", indent,
                    type->kind == TYPE_POINTER ? "HC_POINTER" : "", word);
}

static void write_recorded_call(Writer *writer, const StandIn *call, uint32_t turn)
{
    const FailedRun *run = writer->run;
    const Type *pointer = run->program->void_pointer;
    text_format(&writer->out, "    if (turn == %u) {\n", turn);
    for (uint32_t id = 0; id < writer->turns.count; id++)
        if (run->objects.items[id].born == call->time)
            text_format(&writer->out, "        hc_hand_over(%u);\n", writer->turns.items[id]);
    const RunEvent *event = &run->input->events.items[call->first_event];
    for (; event->kind != EVENT_VALUE; event++) {
        if (event->kind == EVENT_FREE)
            text_format(&writer->out, "        doomed = hc_union(doomed, hc_just(%s));\n",
                        value_code(writer, call, event->value, pointer));
        else
            text_format(&writer->out, "        hc_write(%s, %" PRId64 ", %s);\n",
                        value_code(writer, call, event->address, pointer), event->cell->size,
                        value_code(writer, call, event->value, event->cell->type));
    }
    text_add(&writer->out, "        hc_free_all(doomed);\n");
    write_return(writer, "        ", value_code(writer, call, event->value, call->callee->result),
                 call->callee->result);
    text_add(&writer->out, "    }\n");
}

/* A mended function may hand over other objects than the failing run did, so what the callee
 * promises to free is worked out anew. Says whether that keeps the promise. */
static bool write_promised_frees(Writer *writer, const Function *callee, const Expr *promise)
{
    if (promise->kind == EXPR_AND) {
        bool keeps_first = write_promised_frees(writer, callee, promise->a);
        return write_promised_frees(writer, callee, promise->b) && keeps_first;
    }
    const char *members =
        promise->kind == EXPR_FREED ? members_at_call(writer->arena, callee, promise->a) : NULL;
    if (members)
        text_format(&writer->out, "    doomed = hc_union(doomed, %s);\n", members);
    return members != NULL;
}

static void write_contract_stub(Writer *writer, const Function *callee)
{
    Arena *arena = writer->arena;
    Text parameters = {.arena = arena}, words = {.arena = arena};
    for (uint32_t i = 0; i < callee->parameters.count; i++) {
        const Type *type = callee->parameters.items[i]->type;
        const char *name = arena_format(arena, "hc_raw%u", i);
        text_format(&parameters, "%s%s%s", i ? ", " : "", c_scalar_type(type), name);
        text_format(&words, "    hc_word hc_passed%u = %s;\n", i, c_word(arena, name, type));
    }
    open_stub(writer, callee->name, c_scalar_type(callee->result), text_string(&parameters));
    text_format(&writer->out,
                "    static int calls;\n    int turn = calls++;\n    hc_set doomed = hc_empty;\n%s",
                text_string(&words));
    write_requires(writer, callee, "    ", "\n");
    bool only_frees = true;
    VEC_EACH (clause, callee->contract->ensures)
        only_frees &= write_promised_frees(writer, callee, clause->predicate);
    uint32_t turn = 0;
    VEC_EACH (call, writer->run->stand_ins)
        if (call->callee == callee)
            write_recorded_call(writer, call, turn++);
    if (!only_frees)
        text_format(&writer->out, "    hc_leave_record(%s);\n", c_string(arena, callee->name));
    text_add(&writer->out, "    hc_free_all(doomed);\n    return 0;\n}\n");
}

static bool is_from(const Instruction *site, Opcode opcode, const char *name)
{
    return site->opcode == opcode && site->text && strcmp(site->text, name) == 0;
}

/* Some instruction that stands for a call of `name`, or NULL. */
static const Instruction *find_use(const Program *program, Opcode opcode, const char *name)
{
    VEC_EACH (function, program->functions)
        VEC_EACH (value, (*function)->values)
            if (is_from(value, opcode, name))
                return value;
    return NULL;
}

static bool is_answer_of(const RunEvent *event, const char *name)
{
    const Instruction *site = event->site;
    return is_from(site, OP_ANY, name) || (is_from(site, OP_OPAQUE, name) && site->width > 1);
}

static bool has_answer_that_matters(const FailedRun *run, const char *name)
{
    VEC_EACH (event, run->input->events)
        if (is_answer_of(event, name) && event->matters)
            return true;
    return false;
}

static bool is_callback(const FailedRun *run, const RunEvent *event)
{
    VEC_EACH (call, run->stand_ins)
        if (call->site == event->site && call->callee->role != ROLE_CALLBACK)
            return false;
    return event->site->opcode == OP_CALL && event->kind == EVENT_VALUE;
}

void write_answers(Writer *writer, const char *name, const Type *type, int afterwards)
{
    uint32_t turn = 0;
    text_add(&writer->out, "    static int calls;\n    switch (calls++) {\n");
    VEC_EACH (event, writer->run->input->events) {
        if (name ? !is_answer_of(event, name) : !is_callback(writer->run, event))
            continue;
        text_format(&writer->out, "    case %u:\n", turn++);
        const Type *given = event->site->is_pointer ? writer->run->program->void_pointer : type;
        write_return(writer, "        ", value_code(writer, NULL, event->value, given), type);
    }
    text_format(&writer->out, "    }\n    return %d;\n}\n", afterwards);
}

int64_t largest_allocation(const FailedRun *run, const char *name)
{
    int64_t size = 0;
    VEC_EACH (object, run->objects)
        if (object->made_by && is_from(object->made_by, OP_ALLOC, name) &&
            object->size.object != TERM && object->size.number > size)
            size = object->size.number;
    return size > 0 ? size : LEAST_STORAGE;
}

/* A stream is an allocation that can fail and leak, and no file of the user's is touched. */
static const char *stream_body(const Program *program, const char *name)
{
    if (!find_use(program, OP_ALLOC, "fopen"))
        return NULL;
    return strcmp(name, "fopen") == 0    ? "return hc_open_stream()"
           : strcmp(name, "fclose") == 0 ? "hc_close_stream(first);\n    return 0"
                                         : NULL;
}

/* As with `frees`, the pool is taken to be the first argument. */
static const char *release_body(const Writer *writer, const char *name)
{
    Text body = {.arena = writer->arena};
    uint32_t turn = 0;
    text_add(&body, "static int calls;\n    hc_release_pool(first);\n");
    VEC_EACH (event, writer->run->input->events)
        if (is_from(event->site, OP_FREE, name) && ++turn && event->value.object > POISON)
            text_format(&body, "    if (calls == %u)\n        heapcheck_free(%s);\n", turn - 1,
                        pointer_anywhere(writer, event->value));
    text_add(&body, "    calls++;\n    return 0");
    return text_string(&body);
}

static const char *plain_body(const Writer *writer, const char *name)
{
    const Program *program = writer->run->program;
    const Instruction *alloc = find_use(program, OP_ALLOC, name);
    if (strcmp(name, "reach_error") == 0 || strcmp(name, "__VERIFIER_error") == 0)
        return "hc_fail(\"the error is reached\")";
    if (strcmp(name, "__VERIFIER_assume") == 0)
        return "if (!(unsigned)HC_WORD(first))\n        hc_finish(0);\n    return 0";
    if (stream_body(program, name))
        return stream_body(program, name);
    if (alloc && (alloc->number & IN_POOL))
        return arena_format(writer->arena, "return hc_allocate_in(first, %" PRId64 ")",
                            largest_allocation(writer->run, name));
    if (find_use(program, OP_FREE, name) && (find_use(program, OP_FREE, name)->number & IN_POOL))
        return release_body(writer, name);
    if (alloc)
        return arena_format(writer->arena, "return hc_allocate(%" PRId64 ", %d, 1)",
                            largest_allocation(writer->run, name),
                            (alloc->number & ALLOC_ZEROED) != 0);
    if (find_use(program, OP_STOP, name))
        return "hc_finish(0)";
    return find_use(program, OP_FREE, name) ? "heapcheck_free(first);\n    return 0" : "return 0";
}

/* A lock whose making is said to succeed must really be made, since the library's own code uses it.
 */
static bool makes_lock(const char *name)
{
    const char *last_word = strrchr(name, '_');
    return last_word && strcmp(last_word, "_init") == 0 && is_in_c_library(name);
}

static void write_lock_stub(Writer *writer, const char *name, const Type *type)
{
    const char *answer = arena_format(writer->arena, "hc_answer%zu", writer->out.length);
    text_format(&writer->out, "\nstatic int %s(void)\n{\n", answer);
    write_answers(writer, name, type, 0);
    open_stub(writer, name, "int ", "void *lock, void *options");
    text_format(&writer->out,
                "    extern void *hc_look_up(void *, const char *) __asm__(\"dlsym\");\n"
                "    int (*real)(void *, void *), error = %s();\n"
                "    *(void **)&real = hc_look_up((void *)-1L /* RTLD_NEXT */, %s);\n"
                "    return error ? error : real(lock, options);\n}\n",
                answer, c_string(writer->arena, name));
}

static void write_function_stub(Writer *writer, const char *name)
{
    const FailedRun *run = writer->run;
    VEC_EACH (function, run->program->functions) {
        if ((*function)->contract && strcmp((*function)->name, name) == 0) {
            write_contract_stub(writer, *function);
            return;
        }
    }
    bool is_answered = has_answer_that_matters(run, name);
    if (is_in_c_library(name) && !is_answered && !stream_body(run->program, name))
        return;
    const Instruction *any = find_use(run->program, OP_ANY, name);
    if (any && makes_lock(name)) {
        write_lock_stub(writer, name, any->type);
    } else if (any || is_answered) {
        const Type *type = any && any->type ? any->type : &any_word;
        open_stub(writer, name, c_scalar_type(type), "");
        write_answers(writer, name, type, 0);
    } else {
        open_stub(writer, name, "void *", "void *first");
        text_format(&writer->out, "    %s;\n}\n", plain_body(writer, name));
    }
}

static void write_storage(Writer *writer, const char *name)
{
    int64_t size = LEAST_STORAGE;
    VEC_EACH (global, writer->run->program->globals)
        if ((*global)->name && strcmp((*global)->name, name) == 0 && (*global)->type->size > size)
            size = (*global)->type->size;
    text_format(&writer->out,
                "\nchar hc_storage%zu[%" PRId64 "] __asm__(%s) __attribute__((aligned)) = {0};\n",
                writer->out.length, size, c_string(writer->arena, name));
}

void write_stubs(Writer *writer)
{
    const Program *program = writer->run->program;
    text_add(&writer->out, "\nstatic hc_word hc_callback(void)\n{\n");
    write_answers(writer, NULL, program->int_type, 0);
    VEC_EACH (name, program->external_functions) {
        const Handout *handout = program_handout(program, *name);
        if (handout)
            write_handout_stub(writer, handout);
        else
            write_function_stub(writer, *name);
    }
    VEC_EACH (name, program->external_variables)
        if (!is_in_c_library(*name))
            write_storage(writer, *name);
}
