heapcheck_component(driver USES abstraction cache frontend report ${CMAKE_DL_LIBS})
