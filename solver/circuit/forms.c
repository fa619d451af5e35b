/* Making a circuit's inequalities. A form is kept with its unknowns in order, its coefficients
 * coprime and the first of them positive, so that inequalities which say the same are one gate. */
#include "solver/circuit/gates.h"

#include <stdlib.h>

Unknown unknown_new(Circuit *circuit)
{
    VEC_PUSH(circuit->arena, circuit->unknowns, 0);
    return circuit->unknowns.count - 1;
}

static int by_variable(const void *a, const void *b)
{
    uint32_t one = ((const Monomial *)a)->variable, other = ((const Monomial *)b)->variable;
    return (one > other) - (one < other);
}

/* Sorts them and adds up those of one unknown. */
static void collect(Monomials *form)
{
    uint32_t kept = 0;
    if (form->count > 1)
        qsort(form->items, form->count, sizeof *form->items, by_variable);
    VEC_EACH (monomial, *form) {
        Monomial sum = *monomial;
        if (kept > 0 && form->items[kept - 1].variable == sum.variable)
            sum.coefficient += form->items[--kept].coefficient;
        assert(wide_magnitude(sum.coefficient) < MAX_COEFFICIENT);
        if (sum.coefficient != 0)
            form->items[kept++] = sum;
    }
    form->count = kept;
}

static uint32_t intern_form(Circuit *circuit, Monomials form)
{
    size_t size = form.count * sizeof *form.items;
    uint32_t known = map_get(&circuit->form_ids, form.items, size);
    if (known != MAP_ABSENT)
        return known;
    map_put(circuit->arena, &circuit->form_ids, form.items, size, circuit->forms.count);
    VEC_PUSH(circuit->arena, circuit->forms, form);
    return circuit->forms.count - 1;
}

static uint32_t intern_limit(Circuit *circuit, Wide limit)
{
    uint32_t known = map_get(&circuit->limit_ids, &limit, sizeof limit);
    if (known != MAP_ABSENT)
        return known;
    map_put(circuit->arena, &circuit->limit_ids, &limit, sizeof limit, circuit->limits.count);
    VEC_PUSH(circuit->arena, circuit->limits, limit);
    return circuit->limits.count - 1;
}

Bit bit_at_most(Circuit *circuit, const Monomial *monomials, size_t count, Wide limit)
{
    Monomials form = {0};
    int32_t common = 0;
    assert(wide_magnitude(limit) < MAX_LIMIT);
    for (size_t i = 0; i < count; i++)
        VEC_PUSH(circuit->arena, form, monomials[i]);
    collect(&form);
    VEC_EACH (monomial, form)
        common = (int32_t)greatest_common_divisor(monomial->coefficient, common);
    if (common == 0)
        return limit >= 0 ? BIT_TRUE : BIT_FALSE;
    bool is_negated = form.items[0].coefficient < 0;
    limit = wide_floor_quotient(limit, common);
    VEC_EACH (monomial, form)
        monomial->coefficient /= is_negated ? -common : common;
    uint32_t form_id = intern_form(circuit, form);
    return gate_at_most(circuit, form_id, intern_limit(circuit, is_negated ? -limit - 1 : limit)) ^
           is_negated;
}

Wide circuit_unknown_value(const Circuit *circuit, Unknown unknown)
{
    return circuit->unknowns.items[unknown];
}

bool inequality_holds(const Circuit *circuit, const Gate *gate)
{
    Wide sum = 0, product;
    VEC_EACH (monomial, circuit->forms.items[gate->form])
        if (__builtin_mul_overflow(circuit->unknowns.items[monomial->variable],
                                   monomial->coefficient, &product) ||
            __builtin_add_overflow(sum, product, &sum))
            return false;
    return sum <= circuit->limits.items[gate->limit];
}
