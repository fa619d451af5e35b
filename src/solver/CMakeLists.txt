pkg_check_modules(GMP REQUIRED IMPORTED_TARGET GLOBAL gmp)
heapcheck_component(solver USES support PkgConfig::GMP)
