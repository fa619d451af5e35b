heapcheck_component(abstraction USES program concrete cache solver)
