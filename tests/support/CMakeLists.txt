heapcheck_unit_tests(USES support)
