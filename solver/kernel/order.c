/* Which literal to cut on: the variable most active in recent conflicts, else the oldest required.
 *
 * A variable enters the heap with its first conflict, so an easy query never pays for one. */
#include "solver/kernel/state.h"

static const float ACTIVITY_LIMIT = 1e30F;

static float activity_at(const Kernel *kernel, uint32_t place)
{
    return kernel->variables.items[kernel->heap.items[place]].activity;
}

static void put(Kernel *kernel, uint32_t place, uint32_t variable)
{
    kernel->heap.items[place] = variable;
    kernel->variables.items[variable].heap_place = place;
}

static void sift_up(Kernel *kernel, uint32_t place, uint32_t variable)
{
    float activity = kernel->variables.items[variable].activity;
    for (; place > 1 && activity_at(kernel, place / 2) < activity; place /= 2)
        put(kernel, place, kernel->heap.items[place / 2]);
    put(kernel, place, variable);
}

static uint32_t take_most_active(Kernel *kernel)
{
    uint32_t top = kernel->heap.items[1], last = VEC_POP(kernel->heap), place = 1;
    float activity = kernel->variables.items[last].activity;
    for (uint32_t child; (child = 2 * place) < kernel->heap.count; place = child) {
        if (child + 1 < kernel->heap.count &&
            activity_at(kernel, child + 1) > activity_at(kernel, child))
            child++;
        if (activity_at(kernel, child) <= activity)
            break;
        put(kernel, place, kernel->heap.items[child]);
    }
    put(kernel, place, last);
    kernel->variables.items[top].heap_place = 0;
    return top;
}

void order_insert(Kernel *kernel, uint32_t variable)
{
    VEC_PUSH(kernel->arena, kernel->heap, variable);
    sift_up(kernel, kernel->heap.count - 1, variable);
}

void order_bump(Kernel *kernel, uint32_t variable)
{
    VariableState *bumped = &kernel->variables.items[variable];
    bumped->activity += kernel->bump;
    if (bumped->heap_place)
        sift_up(kernel, bumped->heap_place, variable);
}

/* Later bumps weigh more, which is the same as letting all earlier ones fade. */
void order_decay(Kernel *kernel)
{
    kernel->bump /= TUNE_DECAY_PERCENT / 100.F;
    if (kernel->bump < ACTIVITY_LIMIT)
        return;
    VEC_EACH (variable, kernel->variables)
        variable->activity /= ACTIVITY_LIMIT;
    kernel->bump /= ACTIVITY_LIMIT;
}

static Literal cut_on(const Kernel *kernel, uint32_t variable)
{
    Literal literal = 2 * variable + kernel->variables.items[variable].negated_first;
    return kernel->values[literal] == TRUTH_OPEN ? literal : LITERAL_FALSE;
}

Literal order_next_cut(Kernel *kernel)
{
    while (kernel->heap.count > 1) {
        Literal cut = cut_on(kernel, take_most_active(kernel));
        if (cut)
            return cut;
    }
    for (; kernel->next_required < kernel->required.count; kernel->next_required++) {
        Literal cut = cut_on(kernel, kernel->required.items[kernel->next_required]);
        if (cut)
            return cut;
    }
    return LITERAL_FALSE;
}
