heapcheck_unit_tests(USES contract)
