pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET GLOBAL sqlite3>=3.31)
pkg_check_modules(BLAKE2 REQUIRED IMPORTED_TARGET GLOBAL libb2)
heapcheck_component(cache USES support solver PkgConfig::SQLITE PkgConfig::BLAKE2)

file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/*)
set(version_file ${CMAKE_CURRENT_BINARY_DIR}/engine_version.c)
set(version_script ${PROJECT_SOURCE_DIR}/cmake/EngineVersion.cmake)
add_custom_command(OUTPUT ${version_file}
                   COMMAND ${CMAKE_COMMAND} -DSOURCES=${PROJECT_SOURCE_DIR}/src
                           -DOUTPUT=${version_file} -P ${version_script}
                   DEPENDS ${engine_sources} ${version_script} VERBATIM)
target_sources(cache PRIVATE ${version_file})
