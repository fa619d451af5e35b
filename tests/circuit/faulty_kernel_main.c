/* Linked into a copy of heapcheck, so that its kernel takes long clauses for shorter than they are.
 */
#include "solver/kernel/kernel.h"

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
void __real_kernel_add_clause(Kernel *kernel, const Literal *literals, size_t count);
void __wrap_kernel_add_clause(Kernel *kernel, const Literal *literals, size_t count);

void __wrap_kernel_add_clause(Kernel *kernel, const Literal *literals, size_t count)
{
    __real_kernel_add_clause(kernel, literals, count > 2 ? 1 : count);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
