# One ctest test for each test_*.py. They drive the built programs as a user would.

# Debian's pytest is preferred to one that comes earlier on the PATH: its Python has the packages
# that scripts/test installs.
find_program(PYTEST NAMES pytest-3 pytest)
if(NOT PYTEST)
  message(${if_tool_is_missing} "pytest is missing, so the end-to-end tests cannot run")
  return()
endif()

file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file ${files})
  get_filename_component(name ${file} NAME_WE)
  string(REGEX REPLACE "^test_" "e2e/" name ${name})
  add_test(NAME ${name} COMMAND ${PYTEST} -q -p no:cacheprovider ${file})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
    "HEAPCHECK_BUILD=${PROJECT_BINARY_DIR};PYTHONDONTWRITEBYTECODE=1;PYTEST_DISABLE_PLUGIN_AUTOLOAD=1")
endforeach()
