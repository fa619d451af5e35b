# libFuzzer targets for the readers of users' text.
if(NOT HEAPCHECK_FUZZ)
  return()
endif()

add_executable(contact_fuzz contact_fuzz.c)
target_link_libraries(contact_fuzz PRIVATE solver -fsanitize=fuzzer)

add_executable(contract_fuzz contract_fuzz.c ../contract/world.c)
target_link_libraries(contract_fuzz PRIVATE contract -fsanitize=fuzzer)

add_executable(smtlib_fuzz smtlib_fuzz.c)
target_link_libraries(smtlib_fuzz PRIVATE solver solver_checker -fsanitize=fuzzer)
