heapcheck_unit_tests(USES cache)
target_include_directories(cache_fixtures PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
