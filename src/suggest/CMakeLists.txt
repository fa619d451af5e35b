heapcheck_component(suggest USES abstraction concrete contract)
