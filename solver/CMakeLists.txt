pkg_check_modules(GMP REQUIRED IMPORTED_TARGET GLOBAL gmp)

add_subdirectory(term)
add_subdirectory(smtlib)
add_subdirectory(checker)
heapcheck_component(solver USES solver_checker solver_smtlib support ${GMP_LDFLAGS})
target_include_directories(solver SYSTEM PUBLIC ${GMP_INCLUDE_DIRS})
add_subdirectory(library)

add_executable(heapcheck-solve solve_main.c)
target_link_libraries(heapcheck-solve PRIVATE solver)
install(TARGETS heapcheck-solve)

# Loading shared libraries takes longer than most queries, so the program is static where it can be.
include(CheckCSourceCompiles)
set(CMAKE_REQUIRED_LINK_OPTIONS -static)
set(CMAKE_REQUIRED_LIBRARIES ${GMP_LDFLAGS})
check_c_source_compiles("#include <gmp.h>\nint main(void) { return !gmp_version; }"
                        HEAPCHECK_STATIC_SOLVE)
if(HEAPCHECK_STATIC_SOLVE AND NOT HEAPCHECK_SANITIZE AND NOT HEAPCHECK_FUZZ)
  target_link_options(heapcheck-solve PRIVATE -static)
endif()
