heapcheck_component(solver_term USES support)
