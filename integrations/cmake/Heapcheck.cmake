# heapcheck_add_check(NAME [ALL] [TEST] [ARGS argument...])
#
# Adds the target NAME, which runs heapcheck on the project's compile database, from the project's
# source folder, and fails when the gate does. ALL makes it part of the default build, TEST adds a
# ctest test of the same name, and ARGS are further options and paths for heapcheck.
#
# It runs HEAPCHECK_EXECUTABLE, which is looked for on the PATH unless it is set.
include_guard(GLOBAL)
if(CMAKE_VERSION VERSION_LESS 3.20)
  message(FATAL_ERROR "heapcheck_add_check needs CMake 3.20")
endif()

# CMAKE_EXPORT_COMPILE_COMMANDS would miss the targets that were made before it was set.
function(_heapcheck_export_compile_commands folder)
  get_property(targets DIRECTORY "${folder}" PROPERTY BUILDSYSTEM_TARGETS)
  set_property(TARGET ${targets} PROPERTY EXPORT_COMPILE_COMMANDS ON)
  get_property(children DIRECTORY "${folder}" PROPERTY SUBDIRECTORIES)
  foreach(child IN LISTS children)
    _heapcheck_export_compile_commands("${child}")
  endforeach()
endfunction()

function(heapcheck_add_check name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "ALL;TEST" "" "ARGS")
  if(ARG_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "heapcheck_add_check: put ARGS before ${ARG_UNPARSED_ARGUMENTS}")
  endif()
  if(NOT CMAKE_GENERATOR MATCHES "Ninja|Makefiles")
    message(FATAL_ERROR "heapcheck_add_check: only Ninja and Makefiles give a compile database")
  endif()
  find_program(HEAPCHECK_EXECUTABLE heapcheck REQUIRED)
  cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}"
                 CALL _heapcheck_export_compile_commands "${CMAKE_SOURCE_DIR}")

  set(command "${HEAPCHECK_EXECUTABLE}" -p "${CMAKE_BINARY_DIR}"
              --cache "${CMAKE_BINARY_DIR}/.heapcheck/cache.db" ${ARG_ARGS})
  set(all "")
  if(ARG_ALL)
    set(all ALL)
  endif()
  add_custom_target(${name} ${all} COMMAND ${command} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
                    COMMENT "Checking contracts with heapcheck" USES_TERMINAL VERBATIM)
  if(TARGET heapcheck_from_source)
    add_dependencies(${name} heapcheck_from_source)
  endif()
  if(ARG_TEST)
    add_test(NAME ${name} COMMAND ${command} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
  endif()
endfunction()
