heapcheck_unit_tests(USES concrete frontend)
target_compile_definitions(concrete_fixtures PUBLIC
                           SUBJECTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/data")
