# All that needs libclang and LLVM is in a module, so that a run that parses nothing loads neither.
set(module_folder ${CMAKE_INSTALL_LIBDIR}/heapcheck)
file(RELATIVE_PATH module_from_program ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_LIBDIR}/heapcheck)
add_library(heapcheck-frontend MODULE ../driver/worker/module_main.c)
target_link_libraries(heapcheck-frontend PRIVATE frontend)
target_link_options(heapcheck-frontend PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(heapcheck-frontend PROPERTIES PREFIX "" INSTALL_RPATH_USE_LINK_PATH ON
                                                    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

heapcheck_component(cli USES driver cache frontend report scan suggest)
target_compile_definitions(driver PRIVATE HEAPCHECK_MODULE_NAME="heapcheck-frontend.so"
                                       HEAPCHECK_MODULE_FOLDER="${module_from_program}")
target_link_options(cli PUBLIC LINKER:--as-needed)

add_executable(heapcheck heapcheck_main.c)
target_link_libraries(heapcheck PRIVATE cli)
add_dependencies(heapcheck heapcheck-frontend)

install(TARGETS heapcheck)
install(TARGETS heapcheck-frontend DESTINATION ${module_folder})

# For the code that is checked; the module looks for them beside itself.
configure_file(../frontend/headers/omp.h ${PROJECT_BINARY_DIR}/heapcheck-headers/omp.h COPYONLY)
install(DIRECTORY ${PROJECT_BINARY_DIR}/heapcheck-headers DESTINATION ${module_folder})
