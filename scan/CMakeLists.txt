heapcheck_component(scan USES concrete suggest)
