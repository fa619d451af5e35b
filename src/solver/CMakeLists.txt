heapcheck_component(solver USES support)
