cmake_minimum_required(VERSION 3.20)
project(heapcheck VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Proves contracts about linked structures in C")

option(HEAPCHECK_WERROR "Treat compiler warnings as errors" OFF)
option(HEAPCHECK_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(HEAPCHECK_TESTS "Build the tests, if the tools for them are there" ON)
option(HEAPCHECK_REQUIRE_TESTS "Fail if a tool for the tests is missing" OFF)
option(HEAPCHECK_FUZZ "Build the libFuzzer targets; needs clang" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

find_package(PkgConfig REQUIRED)
include(GNUInstallDirs)
include(cmake/Components.cmake)
include(cmake/Embed.cmake)

set(components support solver cache program frontend concrete abstraction report driver suggest scan cli)
foreach(component frontend/contract ${components})
  add_subdirectory(${component})
endforeach()

# All that is installed, without the tests.
add_custom_target(programs)
add_dependencies(programs heapcheck heapcheck-solve heapcheck-check-proof heapcheck-solver)

add_subdirectory(packaging)

if(HEAPCHECK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
