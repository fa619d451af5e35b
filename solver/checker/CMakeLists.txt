# The checker links the reader, and none of the solver's reasoning.
heapcheck_component(solver_checker USES solver_smtlib)

add_executable(heapcheck-check-proof check_proof_main.c)
target_link_libraries(heapcheck-check-proof PRIVATE solver_checker)
install(TARGETS heapcheck-check-proof)
