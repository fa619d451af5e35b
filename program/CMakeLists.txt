heapcheck_component(program USES support)
