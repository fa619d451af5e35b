add_library(abstraction_subjects STATIC ../concrete/subject.c)
target_link_libraries(abstraction_subjects PUBLIC abstraction frontend PkgConfig::CMOCKA)
target_compile_definitions(abstraction_subjects
                           PUBLIC SUBJECTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/data")

heapcheck_unit_tests(USES abstraction_subjects)
