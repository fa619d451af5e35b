heapcheck_unit_tests(USES cli cache_fixtures)
