find_package(Threads REQUIRED)
heapcheck_unit_tests(USES heapcheck-solver Threads::Threads)
