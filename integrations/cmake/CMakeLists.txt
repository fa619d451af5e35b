# The way in for FetchContent, with SOURCE_SUBDIR integrations/cmake. heapcheck is built as a project
# of its own, so that the user's compiler, flags, target names and compile database stay apart from
# ours. If HEAPCHECK_EXECUTABLE names another heapcheck, nothing is built.
include(ExternalProject)
include("${CMAKE_CURRENT_LIST_DIR}/Heapcheck.cmake")

set(folder "${CMAKE_CURRENT_BINARY_DIR}/tool")
set(HEAPCHECK_EXECUTABLE "${folder}/heapcheck" CACHE FILEPATH "The heapcheck program")
if(HEAPCHECK_EXECUTABLE STREQUAL "${folder}/heapcheck")
  cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
  ExternalProject_Add(heapcheck_from_source
    SOURCE_DIR "${CMAKE_CURRENT_LIST_DIR}/../.."
    BINARY_DIR "${folder}"
    CMAKE_ARGS -DHEAPCHECK_TESTS=OFF
    BUILD_COMMAND "${CMAKE_COMMAND}" --build . --parallel ${cores} --target programs
    BUILD_ALWAYS ON
    INSTALL_COMMAND "")
endif()
