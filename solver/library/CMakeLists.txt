# The installed library. It holds all of the solver, and exports only what its header declares.
add_library(heapcheck-solver SHARED library.c)
target_link_libraries(heapcheck-solver PRIVATE solver)
target_include_directories(heapcheck-solver INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_options(heapcheck-solver PRIVATE
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(heapcheck-solver PROPERTIES
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      PUBLIC_HEADER heapcheck-solver.h)

# The pkg-config file finds the rest from its own place, so it holds for any prefix.
file(RELATIVE_PATH includes_from_libraries
     ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(heapcheck-solver.pc.in heapcheck-solver.pc @ONLY)

install(TARGETS heapcheck-solver LIBRARY COMPONENT library PUBLIC_HEADER COMPONENT library)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/heapcheck-solver.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT library)

add_executable(heapcheck-solver-example EXCLUDE_FROM_ALL example.c)
target_link_libraries(heapcheck-solver-example PRIVATE heapcheck-solver)
install(FILES example.c DESTINATION ${CMAKE_INSTALL_DOCDIR}/library COMPONENT library)
