# One ctest test for each file of labelled cases.

find_package(Python3 COMPONENTS Interpreter)
if(NOT Python3_FOUND)
  message(${if_tool_is_missing} "Python is missing, so the labelled cases cannot be scored")
  return()
endif()

file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.c)
foreach(file ${files})
  string(REGEX REPLACE "\\.c$" "" name ${file})
  # The timeout is generous, so that no verdict depends on the machine or on the sanitizers.
  add_test(NAME cases/${name} COMMAND Python3::Interpreter ${PROJECT_SOURCE_DIR}/tests/e2e/score.py
           --timeout=120 $<TARGET_FILE:heapcheck> ${CMAKE_CURRENT_SOURCE_DIR}/${file})
endforeach()
