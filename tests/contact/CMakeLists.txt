heapcheck_unit_tests(USES solver)
