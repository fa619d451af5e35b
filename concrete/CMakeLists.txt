heapcheck_component(concrete USES program m)
