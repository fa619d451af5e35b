heapcheck_unit_tests(USES solver)

# For tests/e2e/test_certify.py. It lies beside heapcheck, where the frontend's module is.
add_executable(heapcheck-faulty-kernel faulty_kernel_main.c ${PROJECT_SOURCE_DIR}/cli/heapcheck_main.c)
target_link_libraries(heapcheck-faulty-kernel PRIVATE cli)
target_link_options(heapcheck-faulty-kernel PRIVATE LINKER:--wrap=kernel_add_clause)
set_target_properties(heapcheck-faulty-kernel PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
