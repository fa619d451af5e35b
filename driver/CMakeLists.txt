heapcheck_component(driver USES abstraction frontend ${CMAKE_DL_LIBS})
