heapcheck_component(suggest USES driver concrete contract)
